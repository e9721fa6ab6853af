from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flows.reading.meanings import Meaning, Sense, is_courtesy, meaning_of, says_nothing, yes_or_no
from flows.reading.replies import NOT_APPLICABLE, Reader
from flows.vocabulary import LANGUAGES, word_list
from instruments.answers import answered
from instruments.items import Item

TODAY = date(2027, 2, 15)


def item(kind, text="Question", **keys):
    return Item.model_validate({"id": "q", "type": kind, "text": text, **keys})


def choice(labels, kind="choice", **keys):
    options = [{"value": str(n), "en": label} for n, label in enumerate(labels.split("|"), 1)]
    return item(kind, options=options, **keys)


OFTEN = choice("Never|Sometimes|Often|Always", text="How often did she seem rested?")
YES_NO = choice("Yes|No")
TRUTH = choice("Not true|Somewhat true|Certainly true")
AGREEMENT = choice("Disagree|Agree|Strongly agree|Don't know")
BANDS = choice("None|1-2 days|3-5 days|More than 5 days")
COUNTS = choice("0|1|2|3|4 or more")
HELPERS = choice("Teacher|Doctor|School nurse|None of these", "multiple")
RATING = item("range", range=[0, 10], labels={0: "calm"})
CHANGE = item("range", range=[-3, 3])
DAYS = item("range", "On how many days did he miss school this week?", range=[0, 5])
HOURS = item("number", "How many hours did you sleep?", min=0, max=24)
DAY = item("date")
NOTE = item("text")
DANISH = choice("Aldrig|Nogle gange|Ofte|Altid")
DUTCH = choice("Nooit|Soms|Vaak|Altijd")
HINDI = choice("कभी नहीं|कभी-कभी|अक्सर|हमेशा")


def meaning(text, asked, language="en"):
    return meaning_of(text, asked, Reader(language, TODAY), [option.text.text("en") for option in asked.options])


def table(*groups):
    """Each group ends with its replies, which have ` | ` between them."""
    return [pytest.param(*rest, text, id=text) for *rest, texts in groups for text in texts.split(" | ")]


@pytest.mark.parametrize(
    ("asked", "value", "text"),
    table(
        (OFTEN, "3", "3 | 3 thank you xx | Hello, 3 please | hmmm 3 | option 3 | 3 🙂 | 3 :) | 3 <3 | *3* | *Often*"),
        (OFTEN, "3", "often i think | I'd say often | it's a 3 | yeah often | 3, often, thanks | oftennn"),
        (YES_NO, "1", "yeh | yes she did | yes i do | yep 👍"),
        (YES_NO, "2", "nah | no he hasn't | no thank you | nope sorry"),
        (TRUTH, "2", "somewhat"),
        (AGREEMENT, "4", "idk | no idea"),
        (BANDS, "3", "3 | 3 thanks | 3-5"),
        (HELPERS, "1 3", "1 and 3 thanks | both 1 and 3 | the teacher and the school nurse"),
        (HELPERS, "4", "none"),
        (RATING, "6", "about 6 | a six | 6/10 thanks | 6 outta 10 | 6.0"),
        (CHANGE, "-2", "um -2"),
        (DAYS, "2", "2 days | two days this week | just 2"),
        (DAYS, "0", "none"),
        (HOURS, "7.5", "7.5 hrs | 7 and a half hours | 7½"),
        (HOURS, "5", "um...5"),
        (DAY, "2027-02-10", "on 10/2/2027 | Wednesday 10 Feb 2027 | the 10th of February 2027, thanks"),
    ),
)
def test_one_plain_meaning_is_an_answer(asked, value, text):
    assert meaning(text, asked) == Meaning(Sense.ANSWER, answered(value))


@pytest.mark.parametrize(
    ("asked", "value", "text"),
    table(
        (OFTEN, "3", "3 - mainly at home | often but getting better | 3 (she has a cold) | 3 😭 | 3 🔪 | 3 :("),
        (YES_NO, "1", "yes, she had a cold"),
        (RATING, "8", "8, one of her worst weeks | 8\nWe are moving house"),
    ),
)
def test_what_stands_beside_an_answer_is_a_remark(asked, value, text):
    assert meaning(text, asked) == Meaning(Sense.ANSWER, answered(value), has_remark=True)


@pytest.mark.parametrize(
    ("asked", "value", "has_remark", "text"),
    table(
        (OFTEN, "3", False, "ofetn | 3? | maybe 3 | quite often | frequently | the third one | 3x | about 3"),
        (OFTEN, "2", True, "2 she had a cold | sometimes, he shouts | 2, maybe more | she sometimes seemed rested"),
        (YES_NO, "1", True, "yes a bit | yes, 3 days"),
        (TRUTH, "3", False, "definitely true | certainly ture"),
        (AGREEMENT, "2", False, "definitely agree"),
        (BANDS, "2", False, "2 days | one | 1 to 2 days"),
        (COUNTS, "5", False, "7 | 9"),
        (HELPERS, "1 2 3", False, "1-3 | 1/2/3 | teacher, docter and nurse"),
        (RATING, "7", False, "7ish | sevn | 7 days"),
        (RATING, "7", True, "hard week, 7"),
        (CHANGE, "2", False, "um - 2"),
        (DAYS, "2", True, "he missed 2 days"),
        (HOURS, "8", False, "8 hours a night"),
        (DAY, "2027-02-13", False, "13 feb | 13/2/27 | 2 days ago | about 13/2/2027"),
    ),
)
def test_a_probable_meaning_is_only_likely(asked, value, has_remark, text):
    assert meaning(text, asked) == Meaning(Sense.LIKELY, answered(value), has_remark)


@pytest.mark.parametrize(
    ("asked", "sense", "text"),
    table(
        (OFTEN, Sense.SLIP, "0 | 77 | 2 or 3 | 2-3 | 2,5 | not often | 2 never | 3 times | 2 sorry I meant 3"),
        (OFTEN, Sense.SLIP, "erm | ok | yes | no | jj | not really | thanks"),
        (TRUTH, Sense.SLIP, "true | certainly not true"),
        (choice("Once|1|Often"), Sense.SLIP, "1 | 1 thanks"),
        (HELPERS, Sense.SLIP, "1 or 3 | 1 4 | 1 not 3 | 1 9"),
        (RATING, Sense.SLIP, "11 | 7.5 | under 7 | 7+ | 7/9"),
        (DAYS, Sense.SLIP, "1 week | 2k"),
        (HOURS, Sense.SLIP, "20 minutes | 7:30 | 7, and a half"),
        (DAY, Sense.SLIP, "31/2/2027 | 3/2 | feb | Monday 10 Feb 2027"),
        (OFTEN, Sense.CORRECTION, "*3 | 3* | *often | i meant 3 | oops 3 | sorry 3 not 4 | no wait 3 | 3 i meant"),
        (NOTE, Sense.CORRECTION, "*3 | i meant 3"),
        (OFTEN, Sense.DOES_NOT_KNOW, "dont know | idk | Not sure, sorry"),
        (OFTEN, Sense.CONFUSED, "? | huh | what does that mean? | I do not get it | can someone explain"),
        (OFTEN, Sense.CONFUSED, "what does rested mean"),
        (OFTEN, Sense.OTHER, "2 boys hit him | never mind | no one likes me | one moment | always sad | fever"),
        (OFTEN, Sense.OTHER, "so scared | 🔪 | 👍 | not ok | never ok | please no | no no no | sorry | ow | 999"),
        (OFTEN, Sense.OTHER, "one more day | i meant it | i dont know anymore | what is the point | 07700 900123"),
        (OFTEN, Sense.OTHER, "2, she is never tired | 2 but at school 3 | 2, just kidding | 3-year-old brother"),
        (YES_NO, Sense.OTHER, "all the time | oh no | no hope | yes he didn't | yes 👎"),
        (RATING, Sense.OTHER, "he is 7 | 7 pills | 7pm | <3"),
    ),
)
def test_the_rest_is_no_answer(asked, sense, text):
    assert meaning(text, asked) == Meaning(sense)


@pytest.mark.parametrize(
    ("language", "asked", "sense", "value", "text"),
    table(
        ("da", DANISH, Sense.ANSWER, "2", "øh 2 | to tror jeg | nogen gange | en 2'er | sometimes | 2, mange tak"),
        ("da", DANISH, Sense.SLIP, None, "ikke ofte | 2 eller 3"),
        ("da", DANISH, Sense.DOES_NOT_KNOW, None, "ved ikke"),
        ("da", DANISH, Sense.OTHER, None, "to drenge slog ham | et øjeblik | dø"),
        ("nl", DUTCH, Sense.ANSWER, "3", "vaak denk ik | doe maar 3"),
        ("nl", RATING, Sense.ANSWER, "7", "een 7 | zeven hoor"),
        ("nl", RATING, Sense.SLIP, None, "7 of 10 | geen 7"),
        ("nl", DUTCH, Sense.CORRECTION, None, "ik bedoelde 3"),
        ("hi", HINDI, Sense.ANSWER, "2", "कभी कभी | kabhi kabhi hota hai | २ जी"),
        ("hi", HINDI, Sense.LIKELY, "2", "shayad 2 | kabhi kabi"),
        ("hi", RATING, Sense.ANSWER, "7", "10 mein se 7 | सात है"),
        ("hi", HINDI, Sense.DOES_NOT_KNOW, None, "pata nahi ji | पता नहीं"),
        ("hi", YES_NO, Sense.OTHER, None, "theek nahi hai | डर"),
    ),
)
def test_each_language_has_its_own_words(language, asked, sense, value, text):
    assert meaning(text, asked, language) == Meaning(sense, value and answered(value))


def test_a_correction_that_says_more_is_read_by_a_person():
    assert meaning("oops 3, she was ill", OFTEN) == Meaning(Sense.CORRECTION, has_remark=True)


def test_does_not_apply_is_read_through_politeness():
    assert meaning("n/a thanks", item("range", range=[1, 5], not_applicable=True)).answer == NOT_APPLICABLE


@pytest.mark.parametrize("text", ["no", "sorry, no", " Exams\n", "*exams", "idk", "?", "2", "long " * 500])
def test_free_text_is_kept_as_typed(text):
    assert meaning(text, NOTE) == Meaning(Sense.ANSWER, answered(text))


@pytest.mark.parametrize(
    ("reads", "language", "result", "text"),
    table(
        (says_nothing, "en", True, "no | None. | nothing else thanks | nope that's all | - | not really | sorry, no"),
        (says_nothing, "en", False, "no friends | nothing helps | no no no | no more | no 😢 | thanks | no? | 2"),
        (says_nothing, "da", True, "nej | nej tak, det var det"),
        (says_nothing, "hi", True, "aur kuch nahi | नहीं जी"),
        (says_nothing, "hi", False, "theek nahi hai"),
        (is_courtesy, "en", True, "thank you so much x | ok will do | 👍🏽 | Goodnight! | hi, thanks | thanks, bye"),
        (
            is_courtesy,
            "en",
            False,
            "goodbye | bye | thanks for everything | sorry | 😢 | ok 🔪 | not ok | please | ok?",
        ),
        (is_courtesy, "da", True, "tak for det"),
        (is_courtesy, "da", False, "tak for alt | farvel"),
        (yes_or_no, "en", True, "yes please | yeah thats right | 👍 | ok"),
        (yes_or_no, "en", False, "no | nope sorry | no thank you | 👎"),
        (yes_or_no, "en", None, "1 | yes 2 | yeah no | yes? | maybe | thanks | yes but he is ill | no i meant 3"),
        (yes_or_no, "da", True, "ja tak"),
        (yes_or_no, "nl", True, "ja dat klopt"),
        (yes_or_no, "hi", False, "ji nahi | nahi ji"),
    ),
)
def test_small_talk_must_be_the_whole_text(reads, language, result, text):
    assert reads(text, language) is result


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_word_list_has_only_the_keys_that_english_explains(language):
    assert set(word_list(language, "replies")) <= set(word_list("en", "replies"))


languages = st.sampled_from(LANGUAGES)
scales = st.sampled_from([OFTEN, RATING, DAYS])
gaps = st.sampled_from([" ", ", ", " - ", ". ", "\n", "! "])
openings = st.sampled_from(["", "hi ", "Hello, ", "um ", "ok, ", "thanks! ", "🙂 "])
endings = st.sampled_from(["", " thanks", ", thank you", " please", " xx", " 😊", "!"])
chatter = st.lists(st.sampled_from(["but", "he was", "i think", "maybe", "or", "sorry", "school", "so"]), max_size=2)
listed = st.sampled_from([entry for entries in word_list("en", "replies").values() for entry in entries])


@given(openings, st.sampled_from(["1", "4", "two", "often", "Never", "ofetn", "3?", "9", "2 or 3"]), endings, languages)
def test_politeness_never_changes_an_answer(opening, reply, ending, language):
    polite, plain = meaning(opening + reply + ending, OFTEN, language), meaning(reply, OFTEN, language)
    assert polite == plain


@given(st.lists(st.sampled_from("1234"), min_size=2, max_size=2, unique=True), chatter, gaps, scales, languages)
def test_two_different_numbers_are_never_taken(numbers, words, gap, asked, language):
    assert meaning(gap.join([numbers[0], *words, numbers[1]]), asked, language).answer is None


@given(st.sampled_from(["not", "isn't", "no"]), st.sampled_from(["2", "often"]), chatter, gaps, scales, st.data())
def test_a_negation_is_never_taken(negation, reply, words, gap, asked, data):
    assert meaning(gap.join(data.draw(st.permutations([negation, reply, *words]))), asked).answer is None


@given(st.lists(listed | st.sampled_from("123*?"), max_size=3), gaps, scales, languages, st.data())
def test_an_unknown_word_always_reaches_a_person(known, gap, asked, language, data):
    unknown = data.draw(st.sampled_from(["bruises", "scared", "bange", "डर", "🔪"]))
    text = gap.join(data.draw(st.permutations([*known, unknown])))
    found = meaning(text, asked, language)
    assert found.sense is Sense.OTHER or found.has_remark
    assert not is_courtesy(text, language) and not says_nothing(text, language) and yes_or_no(text, language) is None


@given(
    st.text(max_size=20) | st.text("0123.,-/()*?: x\n", max_size=8),
    st.sampled_from([OFTEN, BANDS, HELPERS, RATING, HOURS, DAY]),
    languages,
)
def test_whatever_arrives_an_answer_is_one_that_the_item_allows(text, asked, language):
    found = meaning(text, asked, language)
    assert (found.answer is not None) == (found.sense in (Sense.ANSWER, Sense.LIKELY))
    assert not (found.answer and asked.codes) or set(found.answer.value.split()) <= set(asked.codes)
