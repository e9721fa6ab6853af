"""Finds codes such as 777 for 'declined' that the source's own logic treats as amounts."""

import re
from collections.abc import Collection, Iterator

from instruments.answers import Answer, answered, value_of
from instruments.importers.form import Notes
from instruments.items import Item, Kind
from instruments.numbering import listing
from instruments.numbers import as_number
from instruments.schema import Instrument
from instruments.scoring import score

_USUAL = re.compile(r"-?(5{2,}|6{2,}|7{2,}|8{2,}|9{2,}|9+[5-8])|-?[7-9]|-1")
_NO_ANSWER = re.compile(
    r"(i )?(do not|don.?t) know|declined?( to answer)?|refused?|prefer not to \w+|not applicable|n/a"
)


def refusal_codes(codes: Collection[str]) -> list[str]:
    """The customary ones, where they stand apart from the item's other codes."""
    numbers = {code: number for code in codes if (number := as_number(code)) is not None}
    others = [number for code, number in numbers.items() if not _USUAL.fullmatch(code)]
    if not others:
        return []
    low, high = min(others), max(others)
    while high + 1 in numbers.values():
        high += 1
    return [code for code, number in numbers.items() if not low <= number <= high]


def _refusals_of(item: Item) -> list[str]:
    listed = zip(item.options, listing([option.text.text("en") for option in item.options]), strict=True)
    worded = [str(option.value) for option, each in listed if _NO_ANSWER.fullmatch(each.words.casefold())]
    return list(dict.fromkeys([*refusal_codes(item.codes), *worded]))


def note_refusals(instrument: Instrument, notes: Notes) -> None:
    used = {name for scale in instrument.scores.values() for name in scale.parts}
    usual = {item.id: answered(_ordinary(item)) for item in instrument.items if item.id in used}
    for item in instrument.items:
        if item.kind is Kind.CHOICE and (codes := _refusals_of(item)):
            what = f"as in the source, the code {' or '.join(codes)}"
            for name in _scores_moved(instrument, usual, item, codes) if item.id in used else ():
                notes.check(item.id, f"{what} is counted in '{name}'. If it means 'no answer', correct the score.")
            for name in _items_opened(instrument, item, codes):
                notes.check(name, f"{what} of an earlier item counts as an amount in the condition, and meets it.")


def _scores_moved(instrument: Instrument, usual: dict[str, Answer], item: Item, refusals: list[str]) -> Iterator[str]:
    """Those that a refusal takes beyond what any real answer gives."""
    results = {code: score(instrument, usual | {item.id: answered(code)}) for code in item.codes}
    blank = score(instrument, {name: answer for name, answer in usual.items() if name != item.id})
    for name in blank:
        found = {code: n for code in item.codes if (n := as_number(results[code][name] or "")) is not None}
        real = [number for code, number in found.items() if code not in refusals]
        counted = (found[code] for code in refusals if code in found and results[code][name] != blank[name])
        if real and any(not min(real) <= number <= max(real) for number in counted):
            yield name


def _ordinary(item: Item) -> str:
    refusals = _refusals_of(item)
    return max((code for code in item.codes if code not in refusals), key=lambda code: code != "0", default="1")


def _items_opened(instrument: Instrument, item: Item, refusals: list[str]) -> Iterator[str]:
    cases = [{item.id: value_of(item, answered(code))} for code in refusals]
    for later in instrument.items:
        if (condition := later.condition) and item.id in condition.names:
            ordered = [t for t in condition.tests() if t.names == (item.id,) and re.search("[<>]", t.source)]
            if any(condition.value(case) is not False and any(t.holds(case) for t in ordered) for case in cases):
                yield later.id
