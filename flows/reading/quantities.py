"""Reads a number with its unit, or in words, for a range or a number item."""

import re

from flows.reading.label_matching import is_misspelt, units_in
from flows.reading.phrases import DIGITS, NUMBER, UNIT, Phrase, Phrases, all_play, lexicon
from instruments.items import Item, Kind

_SHORTEST_MISSPELT = 5  # "fire" and "nice" are no tries at five and nine


def quantity(core: Phrases, item: Item, question: Phrases, language: str) -> tuple[str, bool] | None:
    """The number in digits, which may be out of the item's range, and whether it is plainly what was meant."""
    known, first, rest = lexicon(language), core[0], core[1:]
    if len(core) == 1 and first.plays("means_none", "near_none") and not first.plays("idiom"):
        return "0", first.plays("means_none") and not _is_rating(item)
    if len(core) == 1 and not first.roles:
        meant = {
            n for word, n in known.numbers.items() if len(word) >= _SHORTEST_MISSPELT and is_misspelt(first.key, word)
        }
        return (str(meant.pop()), False) if len(meant) == 1 else None
    if len(core) == 3 and item.kind is Kind.RANGE and core[1].plays("out_of", "among"):
        point, top = (core[2], first) if core[1].plays("among") else (first, core[2])
        number = _digits(point, language)
        return (number, True) if number and _digits(top, language) == str(item.range[1]) else None
    if first.key in known.times:
        return _with_unit(str(known.times[first.key]), {"unit_times"}, rest, item, question)
    if (number := _digits(first, language)) is None:
        return None
    if rest and rest[0].plays("and_a_half"):
        number, rest = f"{number}.5", rest[1:]
    if not rest or (len(rest) == 1 and rest[0].key in [phrase.key for phrase in _counted(question)[:1]]):
        return number, True
    return _with_unit(number, units_in(rest[:1]), rest[1:], item, question) if rest[0].plays(UNIT) else None


def _digits(phrase: Phrase, language: str) -> str | None:
    if phrase.plays(DIGITS):
        return re.sub("[.,]0$", "", phrase.text.strip())
    number = lexicon(language).numbers.get(phrase.key) if phrase.plays(NUMBER) else None
    return None if number is None else str(number)


def _with_unit(number: str, unit: set[str], period: Phrases, item: Item, question: Phrases) -> tuple[str, bool] | None:
    """The unit must fit: "30 minutes" is no answer to "How many hours?", nor "2 a day" a total."""
    if period and not (len(period) == 2 and period[0].plays("per") and all_play(period[1:], UNIT)):
        return None
    counted = _counted(question)
    if wanted := units_in(counted[:1]) or units_in(counted[:2]):
        return (number, not period) if unit & wanted else None
    if "unit_points" in unit:
        return number, not period
    named = units_in(question)
    # Unasked, "2 minutes" may mean "wait".
    is_odd = "unit_minutes" in unit or (item.kind is Kind.RANGE and bool(unit & {"unit_years", "unit_percent"}))
    fits = named == unit if named else not (counted or is_odd)
    return number, fits and not period and not _is_rating(item)


def _counted(question: Phrases) -> Phrases:
    """What follows "how many" in the question."""
    return next((question[n + 1 :] for n, phrase in enumerate(question) if phrase.plays("how_many")), ())


def _is_rating(item: Item) -> bool:
    return bool(item.labels) or item.feedback
