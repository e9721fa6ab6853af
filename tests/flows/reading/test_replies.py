from datetime import date

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from flows.commands import read_command
from flows.reading.replies import Reader, read_answer
from tests.support.instruments import item

TODAY = date(2027, 2, 15)
ZEROS = "0٠۰०০０"  # Latin, Arabic, Persian, Devanagari, Bengali, full width


def choice(*labels, kind="choice"):
    options = ", ".join(f'{{value: c{n}, en: "{label}"}}' for n, label in enumerate(labels, 1))
    return item(f"type: {kind}, options: [{options}]")


TRUTH = choice("Not true", "Somewhat true", "True")
RATING = item("range: [0, 10], labels: {0: calm}")
HOURS = item("type: number, min: 0, max: 5000")
SEVERAL = choice("Head", "Arms and legs", "Tummy", kind="multiple")
DAY = item("type: date")


def read(text, asked, language="en", month_first=False):
    answer = read_answer(text, asked, Reader(language, TODAY, month_first), [o.text.text("en") for o in asked.options])
    return answer and answer.value


def cases(*groups):
    return [pytest.param(asked, text, value, id=text) for asked, value, texts in groups for text in texts]


@pytest.mark.parametrize(
    ("asked", "text", "value"),
    cases(
        (
            TRUTH,
            "c2",
            ["2", " 2. ", "2)", "(2)", "#2", "two", "Two!", "2️⃣", "२\u200d", "somewhat  TRUE", "“somewhat true”"],
        ),
        (
            TRUTH,
            "c2",
            ["2 somewhat true", "2 - Somewhat true", "2.somewhat true", "2somewhat true", "somewhat true (2)"],
        ),
        (TRUTH, "c1", ["not true"]),
        (
            TRUTH,
            None,
            ["0", "4", "-2", "+2", "2?", "²", "2.0", ".2", "1_0", "1 2", "2 or 3", "2-3", "2,3", "22", "", "👍"],
        ),
        (
            TRUTH,
            None,
            ["somewhat", "very true", "not somewhat true", "3 not true", "2\nSent from my phone", "true?", "yes"],
        ),
        (choice("Yes", "No"), "c1", ["y", "Yep.", "1 yeah"]),
        (choice("Yes", "No"), None, ["ok", "yes and no", "2 yes", "no idea"]),
        (choice("0", "1", "2-3"), None, ["3) 2-3", "2) 1"]),
        (choice("0", "1", "2-3"), "c3", ["2", "2-3", "2 - 3"]),
        (choice("0", "1", "2-3"), "c2", ["1"]),
        (choice("Don't know", "Yes, often"), "c1", ["don’t know", "dont know"]),
        (RATING, "7", ["7", "07", "7/10", "7 / 10", "seven out of ten", "７"]),
        (RATING, "10", ["🔟", "1️⃣0️⃣", "10/10"]),
        (RATING, "0", ["0", "zero", "calm", "0 = calm"]),
        (RATING, None, ["11", "-1", "7/9", "7.5", "7-8", "7ish", "1 0", "about 7", "7 calm", "½"]),
        (item("range: [-3, 3]"), "-2", ["-2", "−2"]),
        (HOURS, "0.5", [".5", ",5", "0,50"]),
        (HOURS, "7.25", ["7.25", "७,२५"]),
        (HOURS, None, ["1.500", "1,500", "7:30", "7.125", "1e3", "-1", "5001", "7 hours", "."]),
        (item("type: number, decimals: 0"), "1500", ["1500", "1.500", "1,500", "1 500"]),
        (SEVERAL, "c1 c3", ["1 3", "3,1", "1 and 3", "head, tummy", "1+3", "one & three"]),
        (SEVERAL, "c2", ["arms and legs", "2, 2"]),
        (SEVERAL, None, ["13", "1-3", "1 or 3", "1 4", "head, knee"]),
        (DAY, "2027-02-03", ["2027-02-03", "3/2/2027", "03.02.2027", "3 Feb 2027", "February 3rd, 2027"]),
        (DAY, "2027-02-14", ["yesterday"]),
        (DAY, None, ["3/2", "3/2/27", "30/2/2027", "2/13/2027", "last week"]),
    ),
)
def test_a_reply_means_one_thing_or_nothing(asked, text, value):
    assert read(text, asked) == value


@pytest.mark.parametrize(
    ("language", "text", "value"),
    [
        ("da", "to", "2"),
        ("en", "to", None),
        ("nl", "Één", "1"),
        ("hi", "पांच", "5"),
        ("hi", "saat", "7"),
        ("da", "7 ud af 10", "7"),
    ],
)
def test_number_words_follow_the_language(language, text, value):
    assert read(text, RATING, language) == value


def test_labels_are_read_in_any_script_and_spelling():
    assert read("हां।", choice("हाँ", "नहीं"), "hi") == "c1"
    assert read("kaempe", choice("Lille", "Kæmpe"), "da") == "c2"


def test_dates_follow_the_country_and_the_language():
    assert read("3/2/2027", DAY, month_first=True) == "2027-03-02"
    assert read("3. maj 2027", DAY, "da") == "2027-05-03"


@given(
    number=st.integers(0, 10),
    zero=st.sampled_from(ZEROS),
    before=st.text(" \n\u200e\u200b\u00a0", max_size=3),
    after=st.text(" .!\n\u200d\ufe0f", max_size=3),
)
def test_a_number_is_read_in_any_script_whatever_invisible_marks_surround_it(number, zero, before, after):
    digits = "".join(chr(ord(zero) + int(digit)) for digit in str(number))
    assert read(before + digits + after, RATING) == str(number)


@given(first=st.integers(0, 9), second=st.integers(0, 9), between=st.text(" ,.-/or&+x\n", min_size=1, max_size=4))
def test_two_numbers_are_never_one_choice(first, second, between):
    assert read(f"{first}{between}{second}", TRUTH) is None
    assert read(f"{first}{between}{second}", RATING) is None


@given(number=st.integers(1, 3), word=st.text("abcdfghjkpqxz", min_size=1, max_size=8), in_front=st.booleans())
def test_a_digit_is_never_pulled_out_of_other_text(number, word, in_front):
    assert read(f"{word} {number}" if in_front else f"{number} {word}", TRUTH) is None


@given(
    text=st.text(max_size=30) | st.text("0123456789.,-/() #", max_size=8),
    asked=st.sampled_from([TRUTH, RATING, SEVERAL]),
)
def test_whatever_arrives_the_result_is_a_code_of_the_item_or_nothing(text, asked):
    assert set((read(text, asked) or "").split()) <= set(asked.codes)


@given(text=st.text(min_size=1))
def test_free_text_is_kept_exactly(text):
    assume(any(char.isalnum() for char in text))
    assert read(text, item("type: text")) == text


@pytest.mark.parametrize(
    ("text", "language", "command"),
    [
        *[
            (text, "en", "stop")
            for text in ("STOP", "Stop.", "stop please", "Please stop texting me", "wrong number", "afmeld")
        ],
        *[
            (text, "en", None)
            for text in ("I can't stop worrying", "don't stop", "back pain", "skipped school", "tilbage")
        ],
        *[
            (text, "en", "help")
            for text in ("help", "HELP!!", "help help", "please help me", "/help@study_bot", "hjælp")
        ],
        ("Spring over", "da", "skip"),
        ("HJAELP", "da", "help"),
        ("back", "da", "back"),
        ("terug", "nl", "back"),
        ("बाद में", "hi", "later"),
        ("छोड़ें", "hi", "skip"),
    ],
)
def test_a_command_is_the_whole_message(text, language, command):
    assert read_command(text, language, ("en", "da")) == command
