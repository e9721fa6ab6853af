"""The number that a person sees beside an option is the one that means it."""

from itertools import permutations

import pytest

from flows.reading.meanings import Sense, chosen_from, meaning_as_shown
from flows.reading.replies import Reader
from instruments.numbering import listing
from tests.flows.reading.test_meanings import TODAY, choice, item, meaning, table

SEVERITY = "0=None|1=Slight|2=Mild|3=Severe"
CHANGE = "-2 = Worse|-1|0|+1|+2 = Better"


@pytest.mark.parametrize(
    ("labels", "lines"),
    [
        ("Never|Often", "1 Never|2 Often"),
        (f"{SEVERITY}|Does not apply", f"{SEVERITY}|4) Does not apply"),
        ("Never (0)|Often (1)|Unsure", "0) Never (0)|1) Often (1)|99) Unsure"),
        ("3=Always|Often|Rarely|0=Never|Unsure", "3=Always|2) Often|1) Rarely|0=Never|4) Unsure"),
        ("None|1=Mild", "0) None|1=Mild"),
        ("Yes|No|99 = Unsure", "1) Yes|2) No|99 = Unsure"),
        ("No pain|1|2|Worst", "0) No pain|1|2|3) Worst"),
        ("0|1|2 or more|Unsure|Rather not say", "0|1|2 or more|98) Unsure|99) Rather not say"),
        ("0 days|1 day|2 days", "0 days|1 day|2 days"),
        ("0. klasse|1. klasse", "0. klasse|1. klasse"),
        ("0. None|1a. More|1b. Less", "1 None|2 More|3 Less"),
        ("1 Hour|1 Day", "1) 1 Hour|2) 1 Day"),
        ("None|1 - 2 days|3-5 days", "1) None|2) 1 - 2 days|3) 3-5 days"),
        ("Never 0|Rarely 1|Often 2|Unsure", "0) Never 0|1) Rarely 1|2) Often 2|99) Unsure"),
        ("Code 0|Code 1", "1 Code 0|2 Code 1"),
        ("Level 0: calm|Level 1: tense", "0) Level 0: calm|1) Level 1: tense"),
        ("0 🙂|1 😐|2 🙁", "0 🙂|1 😐|2 🙁"),
        ("Under 7|Over 8", "1 Under 7|2 Over 8"),
        ("Under 2|Over 5", "1 Under 2|2 Over 5"),
        ("8:00|9:00", "1) 8:00|2) 9:00"),
        ("15 minutes|30 minutes", "1) 15 minutes|2) 30 minutes"),
    ],
)
def test_a_list_shows_one_number_for_each_option_and_that_number_chooses_it(labels, lines):
    listed = listing(labels.split("|"))
    assert [each.line for each in listed] == lines.split("|")
    for place, each in enumerate(listed, 1):
        assert meaning(str(each.number), choice(labels)).answer.value == str(place)


@pytest.mark.parametrize("style", ["{n}={w}", "{n} - {w}", "({n}) {w}", "{n}. {w}", "{n}: {w}", "{n} {w}", "{w} ({n})"])
def test_own_numbers_hold_in_any_order_and_with_gaps(style):
    for order in permutations([(0, "Never"), (1, "Rarely"), (3, "Often")]):
        labels = [style.format(n=number, w=words) for number, words in order]
        asked = choice("|".join(labels))
        for place, (number, words) in enumerate(order, 1):
            for text in (str(number), words, labels[place - 1], f"{number} {words}", f"{number} thanks"):
                found = meaning(text, asked)
                assert (found.sense, found.answer.value) == (Sense.ANSWER, str(place)), (labels, text)
        assert meaning("2", asked).answer is None


@pytest.mark.parametrize(
    ("asked", "sense", "value", "text"),
    table(
        (choice(SEVERITY), Sense.ANSWER, "3", "two | २ | Mild (2)"),
        (choice(SEVERITY), Sense.LIKELY, "4", "sevre | 3 sevre"),
        (choice(SEVERITY), Sense.SLIP, None, "4 | 3 mild"),
        (choice(SEVERITY, "multiple"), Sense.ANSWER, "2 4", "1, 3 | slight and severe"),
        (choice(SEVERITY, "multiple"), Sense.LIKELY, "2 3 4", "1-3"),
        (choice(CHANGE), Sense.ANSWER, "1", "-2 | worse | worse -2"),
        (choice("Never 0|Rarely 1|Often 2"), Sense.ANSWER, "2", "1 | rarely | Rarely 1"),
        (choice(CHANGE), Sense.ANSWER, "5", "2 | +2"),
        (item("range", range=[0, 3], labels={0: "0 = calm"}), Sense.ANSWER, "0", "calm"),
    ),
)
def test_other_ways_of_answering_go_by_the_same_numbers(asked, sense, value, text):
    found = meaning(text, asked)
    assert (found.sense, found.answer and found.answer.value) == (sense, value)


@pytest.mark.parametrize("text", ["- 2", "minus 2", "-2 thanks"])
def test_a_minus_is_never_dropped(text):
    found = meaning(text, choice(CHANGE))
    assert found.sense is not Sense.ANSWER or found.answer.value == "1"


def test_our_own_lists_are_numbered_from_one_whatever_they_say():
    assert chosen_from("2", ["Alma (2)", "Alma (1)"], Reader("en", TODAY)) == 1


@pytest.mark.parametrize(
    ("labels", "saw_own_numbers", "text", "sense", "value"),
    [
        (SEVERITY, False, "4", Sense.ANSWER, "4"),
        (SEVERITY, False, "0", Sense.ANSWER, "1"),
        (SEVERITY, False, "mild", Sense.ANSWER, "3"),
        (SEVERITY, False, "2", Sense.LIKELY, "2"),
        (SEVERITY, True, "2", Sense.ANSWER, "3"),
        ("None|Slight|Mild", True, "2", Sense.LIKELY, "2"),
    ],
)
def test_a_question_sent_with_other_numbers_is_never_misread(labels, saw_own_numbers, text, sense, value):
    found = meaning_as_shown(text, choice(labels), Reader("en", TODAY), labels.split("|"), saw_own_numbers)
    assert (found.sense, found.answer.value) == (sense, value)
