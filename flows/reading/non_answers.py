"""Tells apart the replies that are no answer. Nobody reads these, so each test fails on any word it does not know."""

import re

from flows.reading.guesses import Asked, guess
from flows.reading.phrases import (
    BREAK,
    CALENDAR,
    DIGITS,
    NO,
    NUMBER,
    QUERY,
    SCALE,
    STAR,
    UNIT,
    UNKNOWN,
    YES,
    Phrase,
    Phrases,
    all_play,
    any_plays,
    cut_wording,
    key_of,
    without,
)
from flows.reading.small_talk import HARMLESS
from instruments.items import Kind

_SMALL = (
    *(*HARMLESS, QUERY, STAR, UNIT, UNKNOWN),
    *("okay", "lead", "doubt", "stress", "shift", "small", "either", "also", "negation", "corrects", "second_thought"),
    *("out_of", "among", "above", "at_least", "below", "at_most", "and_a_half", "per"),
)
_LONGEST_LABEL = 5  # words of a longer label could be put together to say something new
_PHONE_NUMBER = 7
_LONGEST_DATE = 8
_MOST_QUOTED = 3


def is_correction(phrases: Phrases, asked: Asked) -> bool:
    """Whether it mends the answer before. "2 sorry 3" mends itself, and is a slip."""
    said = without(phrases, BREAK, "hum", "thanks")
    values = [n for n, phrase in enumerate(said) if _is_any_value(phrase, asked) and not (n == 0 and phrase.plays(NO))]
    marks = [n for n, phrase in enumerate(said) if phrase.plays(STAR, "corrects", "second_thought")]
    if not marks or (values and values[0] < marks[0] < values[-1]):
        return False
    if any_plays(said, STAR):
        return said[0].plays(STAR) != said[-1].plays(STAR) or (bool(values) and says_only_values(phrases, asked))
    if any_plays(said, "corrects"):
        if not values:
            return all_play(said, "corrects", "second_thought")
        return marks[0] == 0 or says_only_values(phrases, asked)
    return bool(values) and marks[0] < values[0] and says_only_values(phrases, asked)


def says_only_values(phrases: Phrases, asked: Asked) -> bool:
    return not any_plays(phrases, "idiom") and all(
        phrase.plays(*_SMALL, "verb", "aside") or _is_any_value(phrase, asked) for phrase in phrases
    )


def does_not_know(phrases: Phrases) -> bool:
    return any_plays(phrases, UNKNOWN) and all_play(phrases, UNKNOWN, QUERY, *HARMLESS, "apology", "doubt", "lead")


def is_confused(phrases: Phrases, asked: Asked) -> bool:
    if any_plays(phrases, QUERY) and all_play(phrases, QUERY, BREAK, "hum", "apology"):
        return True
    rest = without(phrases, "confused", "asks", "topic", "apology", QUERY, *HARMLESS)
    if not rest:
        return any_plays(phrases, "confused", "asks")
    ours = {word for text in (asked.question, *asked.labels) for word in key_of(text).split()}
    quoted = key_of(rest).split()
    return any_plays(phrases, "asks") and len(quoted) <= _MOST_QUOTED and ours.issuperset(quoted)


def is_slip(phrases: Phrases, asked: Asked) -> bool:
    said = without(phrases, BREAK)
    if any_plays(said, "idiom") or _holds_a_phone_number(said, asked):
        return False
    if not said or (len(said) == 1 and re.fullmatch("[a-z]{1,2}", said[0].text.strip())):
        return True
    if not all(phrase.plays(*_SMALL) or _is_value(phrase, asked) for phrase in said):
        return False
    # Small words can add up to "not ok", "please no" or "one more day".
    if any(_is_value(phrase, asked) and not phrase.plays(NO, "negation", "ordinary") for phrase in said):
        is_denied = any_plays(said, "negation") and any_plays(said, "okay", "praise", "state")
        return any_plays(said, DIGITS) or not is_denied
    if any_plays(said, NO, "negation"):
        return len(said) == 1 and (said[0].plays("small") or (said[0].plays(NO) and " " not in said[0].key))
    tries = ("hum", "okay", "thanks", "doubt")
    if len(said) == 1:
        return said[0].plays(*tries, "small", "ordinary")
    return any_plays(said, *tries) and all_play(said, *HARMLESS, *tries)


def _is_any_value(phrase: Phrase, asked: Asked) -> bool:
    """A correction is of the question before, whose options we do not have."""
    return _is_value(phrase, asked) or (phrase.plays(SCALE) and not phrase.plays("near_none", "filler", "okay"))


def _is_value(phrase: Phrase, asked: Asked) -> bool:
    """Whether it could be part of an answer. "All the time", where no option says so, tells us something new."""
    if phrase.plays(NUMBER, YES, NO) or (phrase.plays(SCALE) and guess([phrase], asked)):
        return True
    if asked.item.kind is Kind.DATE and phrase.plays(CALENDAR, "ago", "two_days_ago"):
        return True
    language = asked.reader.language
    anchors = [key_of(cut_wording(label.text(language), language)) for label in asked.item.labels.values()]
    if phrase.key in anchors or phrase.plays(*_SMALL):
        return phrase.key in anchors or any(phrase.key == key_of(label) for label in asked.labels)
    labels = [key_of(label).split() for label in asked.labels]
    return any(len(label) <= _LONGEST_LABEL and set(phrase.key.split()) <= set(label) for label in labels)


def _holds_a_phone_number(phrases: Phrases, asked: Asked) -> bool:
    digits = sum(char.isdigit() for phrase in phrases if phrase.plays(DIGITS) for char in phrase.key)
    return digits > _LONGEST_DATE if asked.item.kind is Kind.DATE else digits >= _PHONE_NUMBER
