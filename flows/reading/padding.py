"""Finds the answer in a reply that also holds politeness, filler, hedges or emoji."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from flows.reading.guesses import Asked, guess
from flows.reading.phrases import (
    BREAK,
    DIGITS,
    EMOJI,
    NO,
    QUERY,
    SCALE,
    SMILE,
    THUMB_UP,
    UNKNOWN,
    YES,
    Phrase,
    Phrases,
    all_play,
    any_plays,
    key_of,
    typed,
)
from flows.reading.small_talk import HARMLESS
from instruments.answers import Answer
from instruments.items import Item, Kind

_DOUBTS = ("doubt", QUERY, UNKNOWN)
_BEFORE = (*HARMLESS, *_DOUBTS, EMOJI, YES, "lead", "okay", "stress", "article")
_AFTER = (*HARMLESS, *_DOUBTS, EMOJI, "apology")


PAUSES = (BREAK, SMILE, EMOJI, THUMB_UP)
_MOST_PADDING = 8

_LONGEST_MENTION = 5


@dataclass(frozen=True, slots=True)
class Found:
    answer: Answer
    is_plain: bool
    has_remark: bool


def padded(phrases: Phrases, asked: Asked) -> Found | None:
    """The longest core is tried first, because a label may hold a word that is elsewhere filler."""
    for start, end in sorted(_cores(phrases), key=lambda core: core[0] - core[1]):
        before, core, after = phrases[:start], phrases[start:end], phrases[end:]
        if found := guess(core, asked):
            if core[0].plays(NO) and (any_plays(before[-1:], "okay") or any_plays([*before, *after], "please")):
                return None  # "please no", and in Hindi's order "ok not"
            if names_another(before, found.answer, asked) or names_another(after, found.answer, asked):
                return None
            is_plain = found.is_plain and not _casts_doubt(before, core, after, asked)
            return Found(found.answer, is_plain, any_plays([*before, *after], EMOJI))
    return None


def _cores(phrases: Phrases) -> Iterator[tuple[int, int]]:
    def may_follow(n: int) -> bool:
        phrase, previous = phrases[n], phrases[n - 1]
        if phrase.plays(YES):
            return previous.plays(DIGITS, BREAK, SCALE)
        # "2 ok" is an answer. "never ok" and "2k" are not.
        is_apart = phrase.text.startswith(" ") and previous.plays(DIGITS, BREAK, "thanks")
        return phrase.plays(*_AFTER) or (phrase.plays("okay", "after_number") and is_apart)

    size = len(phrases)
    before = len(list(takewhile(lambda phrase: phrase.plays(*_BEFORE), phrases[:_MOST_PADDING])))
    after = len(list(takewhile(may_follow, range(size - 1, 0, -1)[:_MOST_PADDING])))
    return (
        (start, end)
        for start in range(before + 1)
        for end in range(size - after, size + 1)
        if start < end and not (start and phrases[start].key in ".,")
    )


def _casts_doubt(before: Phrases, core: Phrases, after: Phrases, asked: Asked) -> bool:
    item, around = asked.item, [*before, *after]
    if any_plays(around, *_DOUBTS) or (any_plays(around, "apology") and not all_play(core, NO)):
        return True
    if any_plays(around, "rough") and item.kind not in (Kind.RANGE, Kind.NUMBER):
        return True
    if any_plays(before, "narrows") and any(any_plays(label, DIGITS) for label in asked.labels):
        return True  # "just 1" counts something
    if is_part_of_a_label(core, asked) and not all_play(around, *PAUSES, "thanks", "please", "hum"):
        return True
    if any_plays(before, "article", "stress") and not core[0].plays(DIGITS):
        return True
    if all_play(core, "ordinary") and any_plays(before, "lead"):
        return True
    if min(asked.numbers, default=0) < 0 and typed(before).endswith("-"):
        return True
    return item.kind in (Kind.RANGE, Kind.NUMBER) and _may_be_a_sign(before, core, item)


def _may_be_a_sign(before: Phrases, core: Phrases, item: Item) -> bool:
    """Whether the mark before a number could be its minus or its decimal point."""
    mark, is_number = typed(before)[-2:], item.kind is Kind.NUMBER
    if mark.endswith("-"):
        return item.range[0] < 0 or (is_number and (item.min is None or item.min < 0))
    return is_number and mark != ".." and mark.endswith((".", ",")) and not core[0].text.startswith(" ")


def is_part_of_a_label(core: Phrases, asked: Asked) -> bool:
    """Whether more words could make it another option, as "definitely agree" may be Strongly agree."""
    key, labels = key_of(core), [key_of(label) for label in asked.labels]
    return key in labels and any(key != label and f" {key} " in f" {label} " for label in labels)


def names_another(phrases: Phrases, answer: Answer, asked: Asked) -> bool:
    for start in range(len(phrases)):
        for end in range(start + 1, min(len(phrases), start + _LONGEST_MENTION) + 1):
            span = phrases[start:end]
            if _is_inert(span[0]) or _is_inert(span[-1]) or (len(span) == 1 and span[0].plays("ordinary")):
                continue
            if (found := guess(span, asked)) and found.answer != answer:
                return True
    return False


def _is_inert(phrase: Phrase) -> bool:
    return phrase.plays(*PAUSES, QUERY)
