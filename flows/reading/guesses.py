"""What a few phrases, with nothing around them, name as an answer, and whether that is plain or only likely."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from flows.dates import likely_date, weekdays
from flows.reading.label_matching import Label, Match, in_band, is_misspelt, match_label
from flows.reading.phrases import (
    BREAK,
    DIGITS,
    NUMBER,
    Phrases,
    all_play,
    any_plays,
    cut_wording,
    key_of,
    lexicon,
    typed,
    without,
)
from flows.reading.quantities import quantity
from flows.reading.replies import Reader, choose, option_meanings, read_answer
from flows.vocabulary import vocabulary
from instruments.answers import Answer, answered
from instruments.items import Item, Kind
from instruments.numbering import listing

_LONGEST_OPTION = 8


@dataclass(frozen=True)
class Asked:
    """The open question, as the person saw it."""

    item: Item
    reader: Reader
    shown: Sequence[str]

    @cached_property
    def labels(self) -> list[Label]:
        return [cut_wording(each.words, self.reader.language) for each in listing(self.shown, self.reader.by_place)]

    @cached_property
    def numbers(self) -> list[int]:
        """The one that stood beside each option."""
        return [each.number for each in listing(self.shown, self.reader.by_place)]

    @cached_property
    def english_labels(self) -> list[Label]:
        texts = [option.text.texts.get("en", "") for option in self.item.options]
        return [cut_wording(each.words, self.reader.language) for each in listing(texts)]

    @cached_property
    def question(self) -> Phrases:
        language, wordings = self.reader.language, (self.item.stem, self.item.text)
        return cut_wording(" ".join(wording.text(language) for wording in wordings if wording), language)

    def read(self, text: str) -> Answer | None:
        return read_answer(text, self.item, self.reader, self.shown)


@dataclass(frozen=True, slots=True)
class Guess:
    answer: Answer
    is_plain: bool


def guess(core: Phrases, asked: Asked) -> Guess | None:
    if not key_of(core):
        return None
    found = _guess(core, asked)
    return None if found and _is_none_and_some(found.answer, asked) else found


def _guess(core: Phrases, asked: Asked) -> Guess | None:
    if answer := asked.read(typed(core)):
        return _doubted(core, asked, answer)
    if core[0].plays(BREAK) or core[-1].plays(BREAK):
        return None
    if asked.item.kind is Kind.DATE:
        return _date(core, asked)
    if asked.item.kind in (Kind.RANGE, Kind.NUMBER):
        found = quantity(core, asked.item, asked.question, asked.reader.language)
        answer = asked.read(found[0]) if found else None
        return Guess(answer, found[1]) if found and answer else None
    matches = [one] if (one := _option(core, asked)) else _several(core, asked)
    answer = choose(asked.item, [match.position for match in matches])
    return Guess(answer, all(match.is_plain for match in matches)) if answer else None


def _is_none_and_some(answer: Answer, asked: Asked) -> bool:
    """Such an option stands alone, even if its author forgot to mark it `exclusive`."""
    codes = (answer.value or "").split()
    chosen = (label for option, label in zip(asked.item.options, asked.labels, strict=False) if option.value in codes)
    return len(codes) > 1 and any(all_play(label, "means_none", "near_none") for label in chosen)


def _doubted(core: Phrases, asked: Asked, answer: Answer) -> Guess | None:
    """The strict reader's answer, unless the reply has a second meaning that it does not see."""
    if asked.item.kind is Kind.RANGE and any_plays(core, "either") and any_plays(core, "out_of"):
        return None  # in Dutch, "7 of 10" is "7 or 10"
    if asked.numbers != list(range(1, len(asked.numbers) + 1)):
        return Guess(answer, True)  # the labels' own numbers were the only ones shown
    # Among 1, 2, "3-10" and "over 10", a 4 is the fourth option and also the third.
    band = in_band(without(core, BREAK), asked.labels, asked.reader.language)
    if band is not None and (counted := choose(asked.item, [band])) and counted != answer:
        return Guess(counted, False)
    return Guess(answer, True)


def _option(core: Phrases, asked: Asked) -> Match | None:
    language = asked.reader.language
    known, key = lexicon(language), key_of(core)
    if meanings := option_meanings(typed(core), asked.shown, vocabulary(language), asked.reader.by_place):
        return Match(meanings.pop(), True) if len(meanings) == 1 else None
    if found := match_label(core, asked.labels, language):
        return found
    if language != "en" and (found := match_label(core, asked.english_labels, language)):
        return found
    if (band := in_band(core, asked.labels, language)) is not None:
        return Match(band, False)
    if 0 < known.ordinals.get(key, 0) <= len(asked.labels):
        return Match(known.ordinals[key] - 1, False)
    return _number_and_label(core, asked)


def _number_and_label(core: Phrases, asked: Asked) -> Match | None:
    """Each bears the other out, as in "2 somtimes"."""
    for number, rest in ((core[0], core[1:]), (core[-1], core[:-1])):
        found = match_label(without(rest, BREAK), asked.labels, asked.reader.language) if number.plays(DIGITS) else None
        if found and number.key == str(asked.numbers[found.position]):
            return found
    return None


def _several(core: Phrases, asked: Asked) -> list[Match]:
    """Every phrase must be part of an option, or stand between two."""
    if asked.item.kind is not Kind.MULTIPLE:
        return []
    matches, start = [], 0
    while start < len(core):
        ends = range(min(len(core), start + _LONGEST_OPTION), start, -1)
        spans = ((end, core[start:end]) for end in ends if not (core[start].plays(BREAK) or core[end - 1].plays(BREAK)))
        end, match = next(((end, found) for end, span in spans if (found := _option(span, asked))), (start + 1, None))
        if match:
            # "GP 2" may be two visits.
            is_a_count = core[start].plays(NUMBER) and start > 0 and not core[start - 1].plays(DIGITS, BREAK, "also")
            matches.append(Match(match.position, match.is_plain and not (is_a_count or core[start].plays("article"))))
        elif run := _run_of_options(core[start].key, asked.numbers):
            matches += [Match(asked.numbers.index(number), False) for number in run]
        elif not _stands_between(core, start):
            return []
        start = end
    return matches


def _run_of_options(digits: str, shown: Sequence[int]) -> Sequence[int]:
    """What "1-3", "1/3" and "1.3" probably are."""
    if not re.fullmatch(r"[0-9]{1,2}(-[0-9]{1,2}|([.,/][0-9]{1,2})+)", digits):
        return []
    numbers = [int(number) for number in re.split("[-.,/]", digits)]
    if not all(number in shown for number in numbers):
        return []
    return [number for number in shown if numbers[0] <= number <= numbers[1]] if "-" in digits else numbers


def _stands_between(core: Phrases, index: int) -> bool:
    """A dash does not: it may mean all the options from one to the other."""
    phrase = core[index]
    return (
        0 < index < len(core) - 1 and phrase.key != "-" and (phrase.key == "/" or phrase.plays(BREAK, "also", "lead"))
    )


def _date(core: Phrases, asked: Asked) -> Guess | None:
    reader = asked.reader
    if len(core) > 1 and core[0].plays("before_date"):
        return guess(core[1:], asked)
    if (weekday := weekdays(reader.language).get(typed(core[:1]))) is not None:
        found = guess(core[2:] if all_play(core[1:2], BREAK) else core[1:], asked)
        day = found and found.answer.value and date.fromisoformat(found.answer.value)
        return found if day and day.weekday() == weekday else None
    if (days := _days_ago(core, reader.language)) is not None:
        return Guess(answered((reader.today - timedelta(days)).isoformat()), False)
    likely = likely_date(typed(core), reader.language, reader.today, reader.month_first)
    return Guess(answered(likely.isoformat()), False) if likely else _misspelt_day(core, asked)


def _days_ago(core: Phrases, language: str) -> int | None:
    if len(core) == 1 and core[0].plays("two_days_ago"):
        return 2
    if len(core) == 3 and core[1].plays("unit_days") and core[2].plays("ago"):
        count = core[0].key
        return int(count) if count.isdecimal() and len(count) < 4 else lexicon(language).numbers.get(count)
    return None


def _misspelt_day(core: Phrases, asked: Asked) -> Guess | None:
    days = (day for day in vocabulary(asked.reader.language).days_ago if is_misspelt(key_of(core), day))
    answer = asked.read(next(days, ""))
    return Guess(answer, False) if answer else None
