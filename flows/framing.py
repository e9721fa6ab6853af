"""Finds the answer in a reply that holds more: politeness around it, or a remark beside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from flows.guesses import Asked, guess
from flows.phrases import (
    BREAK,
    DIGITS,
    EMOJI,
    NO,
    NUMBER,
    QUERY,
    SCALE,
    SMILE,
    STAR,
    THUMB_DOWN,
    THUMB_UP,
    UNIT,
    UNKNOWN,
    YES,
    Phrase,
    Phrases,
    all_play,
    any_plays,
    without,
)
from flows.small_talk import HARMLESS
from instruments.answers import Answer
from instruments.items import Kind

_DOUBTS = ("doubt", QUERY, UNKNOWN)
_BEFORE = (*HARMLESS, *_DOUBTS, EMOJI, YES, "lead", "okay", "stress", "article")
_AFTER = (*HARMLESS, *_DOUBTS, EMOJI, "second_thought")
_OVERTURNS = ("negation", "corrects", "second_thought", NO, UNKNOWN, STAR, THUMB_DOWN)
_UNSETTLES = ("doubt", "shift", "retracts", "either", "confused", QUERY)
_PAUSES = (BREAK, SMILE, EMOJI, THUMB_UP)
_MOST_PADDING = 8
_LONGEST_HEAD = 16
_LONGEST_MENTION = 5


@dataclass(frozen=True, slots=True)
class Found:
    answer: Answer
    is_plain: bool
    has_remark: bool


def find_answer(phrases: Phrases, asked: Asked) -> Found | None:
    return (
        _padded(phrases, asked)
        or _echoed(phrases, asked)
        or _repeated(phrases, asked)
        or _before_a_remark(phrases, asked)
        or _after_a_remark(phrases, asked)
    )


def _padded(phrases: Phrases, asked: Asked) -> Found | None:
    """The longest core is tried first, because a label may hold a word that is elsewhere filler."""
    for start, end in sorted(_cores(phrases), key=lambda core: core[0] - core[1]):
        before, core, after = phrases[:start], phrases[start:end], phrases[end:]
        if found := guess(core, asked):
            if _names_another(before, found.answer, asked) or _names_another(after, found.answer, asked):
                return None
            is_plain = found.is_plain and not _casts_doubt(before, core, after, asked)
            return Found(found.answer, is_plain, any_plays([*before, *after], EMOJI))
    return None


def _cores(phrases: Phrases) -> Iterator[tuple[int, int]]:
    def may_follow(n: int) -> bool:
        # "2 ok" is an answer, and "never ok" is not.
        return phrases[n].plays(*_AFTER) or (phrases[n].plays("okay", YES) and phrases[n - 1].plays(DIGITS, BREAK))

    size = len(phrases)
    before = len(list(takewhile(lambda phrase: phrase.plays(*_BEFORE), phrases[:_MOST_PADDING])))
    after = len(list(takewhile(may_follow, range(size - 1, 0, -1)[:_MOST_PADDING])))
    return ((start, end) for start in range(before + 1) for end in range(size - after, size + 1) if start < end)


def _casts_doubt(before: Phrases, core: Phrases, after: Phrases, asked: Asked) -> bool:
    if any_plays([*before, *after], *_DOUBTS, "stress", "second_thought"):
        return True
    if any_plays(before, "article") and not core[0].plays(DIGITS):
        return True
    if (before or after) and all_play(core, "article"):
        return not all_play([*before, *after], BREAK, SMILE, "thanks")
    item = asked.item
    may_be_negative = item.range[0] < 0 or (item.kind is Kind.NUMBER and (item.min is None or item.min < 0))
    return may_be_negative and bool(before) and before[-1].key == "-"


def _echoed(phrases: Phrases, asked: Asked) -> Found | None:
    """A yes or no that echoes the question: "yes he did", "no she hasn't"."""
    said = without(phrases, *_PAUSES, "thanks", "hum")
    head, echo = said[:1], said[1:]
    if not (
        any_plays(head, YES, NO) and any_plays(echo[:1], "subject") and all_play(echo, "subject", "verb", "negation")
    ):
        return None
    negations = sum(phrase.plays("negation") for phrase in echo)
    if negations != head[0].plays(NO) or any_plays(echo, SCALE) or not (found := guess(head, asked)):
        return None
    return Found(found.answer, found.is_plain and len(echo) > 1, any_plays(phrases, EMOJI))


def _repeated(phrases: Phrases, asked: Asked) -> Found | None:
    said = without(phrases, BREAK)
    found = guess(said[:1], asked) if len(said) == 2 and said[0].key == said[1].key else None
    return Found(found.answer, False, False) if found else None


def _before_a_remark(phrases: Phrases, asked: Asked) -> Found | None:
    """A remark must be set off from the answer. Otherwise "2 boys hit him" would be one."""
    for split in range(min(len(phrases) - 1, _LONGEST_HEAD), 0, -1):
        head, remark = phrases[:split], phrases[split:]
        said = without(remark, *_PAUSES)
        if not said or head[-1].plays(*_PAUSES):
            continue
        is_set_off = _is_pause(remark) or remark[0].plays("aside")
        is_word = not any_plays(head, DIGITS) and not head[-1].plays(YES, NO)
        runs_on = not is_word and said[0].plays("subject") and head[-1].plays(DIGITS, YES, NO)
        qualifies = head[-1].plays(YES) and all_play(said, SCALE, *HARMLESS)
        if not (is_set_off or runs_on or qualifies) or not (found := _padded(head, asked)):
            continue
        if said[0].plays(UNIT, "either") or _overturns(remark, found.answer, asked):
            return None
        # "Sometimes, he hits me" may be one sentence.
        may_be_a_sentence = is_word and remark[0].key in ",." and said[0].plays("subject")
        is_plain = found.is_plain and is_set_off and not may_be_a_sentence and not any_plays(remark, *_UNSETTLES)
        return Found(found.answer, is_plain, True)
    return None


def _is_pause(remark: Phrases) -> bool:
    """A hyphen or an apostrophe inside a word is none: "7-year-old"."""
    first = remark[0]
    is_joint = first.text in ("-", "'", "_") and len(remark) > 1 and not remark[1].text.startswith(" ")
    return first.plays(*_PAUSES, QUERY) and not is_joint


def _after_a_remark(phrases: Phrases, asked: Asked) -> Found | None:
    """Only ever likely, and only for digits: "bad week, 8"."""
    for split in range(max(1, len(phrases) - _LONGEST_HEAD), len(phrases)):
        remark, tail = phrases[:split], phrases[split:]
        is_set_off = _is_pause(tail) or tail[0].plays("so")
        if is_set_off and any_plays(tail, DIGITS) and (found := _padded(tail, asked)):
            if all_play(remark, *HARMLESS, "shift", "small") or _overturns(remark, found.answer, asked):
                return None
            return Found(found.answer, False, True)
    return None


def _overturns(remark: Phrases, answer: Answer, asked: Asked) -> bool:
    numbers = (phrase for n, phrase in enumerate(remark) if phrase.plays(NUMBER) and not _is_article(remark, n))
    return any_plays(remark, *_OVERTURNS) or any(numbers) or _names_another(remark, answer, asked)


def _is_article(phrases: Phrases, n: int) -> bool:
    return phrases[n].plays("article") and n + 1 < len(phrases) and not phrases[n + 1].plays(UNIT, BREAK, "either")


def _names_another(phrases: Phrases, answer: Answer, asked: Asked) -> bool:
    for start in range(len(phrases)):
        for end in range(start + 1, min(len(phrases), start + _LONGEST_MENTION) + 1):
            span = phrases[start:end]
            if _is_inert(span[0]) or _is_inert(span[-1]) or (len(span) == 1 and span[0].plays("article")):
                continue
            if (found := guess(span, asked)) and found.answer != answer:
                return True
    return False


def _is_inert(phrase: Phrase) -> bool:
    return phrase.plays(*_PAUSES, QUERY)
