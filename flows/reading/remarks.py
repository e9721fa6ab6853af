"""Finds the answer in a reply that also holds the person's own words."""

from flows.reading.guesses import Asked, guess
from flows.reading.padding import PAUSES, Found, is_part_of_a_label, names_another, padded
from flows.reading.phrases import (
    BREAK,
    DIGITS,
    EMOJI,
    NO,
    NUMBER,
    QUERY,
    SCALE,
    STAR,
    THUMB_DOWN,
    UNIT,
    UNKNOWN,
    YES,
    Phrases,
    all_play,
    any_plays,
    key_of,
    without,
)
from flows.reading.small_talk import HARMLESS
from instruments.answers import Answer

_OVERTURNS = ("negation", "takes_back", "and_a_half", "corrects", "second_thought", NO, UNKNOWN, STAR, THUMB_DOWN)
_UNSETTLES = ("doubt", "shift", "retracts", "either", "confused", QUERY)
_LONGEST_HEAD = 16
_STEM = 4


def find_answer(phrases: Phrases, asked: Asked) -> Found | None:
    return (
        padded(phrases, asked)
        or _echoed(phrases, asked)
        or _repeated(phrases, asked)
        or _before_a_remark(phrases, asked)
        or _after_a_remark(phrases, asked)
        or _in_the_questions_words(phrases, asked)
    )


def _echoed(phrases: Phrases, asked: Asked) -> Found | None:
    """A yes or no that echoes the question: "yes he did", "no she hasn't"."""
    said = without(phrases, *PAUSES, "thanks", "hum")
    head, echo = said[:1], said[1:]
    if not (
        any_plays(head, YES, NO) and any_plays(echo[:1], "subject") and all_play(echo, "subject", "verb", "negation")
    ):
        return None
    negations = sum(phrase.plays("negation") for phrase in echo)
    if negations != head[0].plays(NO) or any_plays(echo, SCALE) or not (found := guess(head, asked)):
        return None
    return Found(found.answer, found.is_plain and " " in key_of(echo), any_plays(phrases, EMOJI))


def _repeated(phrases: Phrases, asked: Asked) -> Found | None:
    said = without(phrases, BREAK)
    found = guess(said[:1], asked) if len(said) == 2 and said[0].key == said[1].key else None
    return Found(found.answer, False, False) if found else None


def _before_a_remark(phrases: Phrases, asked: Asked) -> Found | None:
    """A remark must be set off from the answer. Otherwise "2 boys hit him" would be one."""
    for split in range(min(len(phrases) - 1, _LONGEST_HEAD), 0, -1):
        head, remark = phrases[:split], phrases[split:]
        said = without(remark, *PAUSES)
        if not said or head[-1].plays(*PAUSES):
            continue
        is_set_off = _is_pause(remark) or remark[0].plays("aside")
        is_word = not any_plays(head, DIGITS) and not head[-1].plays(YES, NO)
        runs_on = not is_word and said[0].plays("subject", "narrows") and head[-1].plays(DIGITS, YES, NO)
        qualifies = head[-1].plays(YES) and _says_how_much(said)
        if not (is_set_off or runs_on or qualifies) or not (found := padded(head, asked)):
            continue
        if qualifies and said[0].plays(NUMBER):
            return Found(found.answer, False, True)
        if said[0].plays(UNIT, "either") or _overturns(remark, found.answer, asked):
            return None
        # "Sometimes, he hits me" may be one sentence.
        may_be_a_sentence = is_word and remark[0].key in ",." and said[0].plays("subject")
        is_unsettled = may_be_a_sentence or any_plays(remark, *_UNSETTLES) or is_part_of_a_label(head, asked)
        is_plain = found.is_plain and is_set_off and not is_unsettled
        return Found(found.answer, is_plain, True)
    return None


def _says_how_much(said: Phrases) -> bool:
    """After a yes: "a bit", "3 days"."""
    return all_play(said, SCALE, *HARMLESS) or (len(said) == 2 and said[0].plays(NUMBER) and said[1].plays(UNIT))


def _is_pause(remark: Phrases) -> bool:
    """A hyphen or an apostrophe inside a word is none: "7-year-old"."""
    first = remark[0]
    is_joint = first.text in ("-", "'", "_") and len(remark) > 1 and not remark[1].text.startswith(" ")
    return first.plays(*PAUSES, QUERY) and not is_joint


def _after_a_remark(phrases: Phrases, asked: Asked) -> Found | None:
    """Only ever likely, and only for digits: "bad week, 8"."""
    for split in range(max(1, len(phrases) - _LONGEST_HEAD), len(phrases)):
        remark, tail = phrases[:split], phrases[split:]
        is_set_off = _is_pause(tail) or tail[0].plays("so")
        if is_set_off and any_plays(tail, DIGITS) and (found := padded(tail, asked)):
            if all_play(remark, *HARMLESS, "shift", "small") or _overturns(remark, found.answer, asked):
                return None
            return Found(found.answer, False, True)
    return None


def _in_the_questions_words(phrases: Phrases, asked: Asked) -> Found | None:
    """Only ever likely: "he missed 3 days", to "How many days did he miss?"."""
    stems = {word[:_STEM] for word in key_of(asked.question).split()}
    for start, phrase in enumerate(phrases):
        end = start + (2 if phrase.plays(NUMBER) else 1)
        core, rest = phrases[start:end], [*phrases[:start], *phrases[end:]]
        if phrase.plays(YES, NO, "idiom") or (phrase.plays(NUMBER) and not any_plays(core[1:], UNIT)):
            continue
        own_words = without(rest, *HARMLESS, "subject", "verb")
        is_ours = all(word[:_STEM] in stems for word in key_of(own_words).split())
        if is_ours and (found := guess(core, asked)) and not _overturns(rest, found.answer, asked):
            return Found(found.answer, False, True)
    return None


def _overturns(remark: Phrases, answer: Answer, asked: Asked) -> bool:
    numbers = (phrase for n, phrase in enumerate(remark) if phrase.plays(NUMBER) and not _is_no_number(remark, n))
    return any_plays(remark, *_OVERTURNS) or any(numbers) or names_another(remark, answer, asked)


def _is_no_number(phrases: Phrases, n: int) -> bool:
    return phrases[n].plays("ordinary") and n + 1 < len(phrases) and not phrases[n + 1].plays(UNIT, BREAK, "either")
