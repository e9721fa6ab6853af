"""Which number stands for which option when a list is shown as text.

Options are numbered from 1, unless their labels show numbers of their own. "3) 2=Mild" would leave a person two
numbers to choose from, so then the labels' numbers are the only ones that are shown and read. Neither kind of number
is ever stored: the option's code is.
"""

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

_N = r"(?P<number>[-+−]?\d{1,4})"
_FIRST_NUMBER = re.compile(rf"[(\[]?{_N}(?![.,:]?\d)")
_ONE_NUMBER = re.compile(r"(?P<before>\D*?)(?P<number>(?:(?<!\S)[-−])?\d{1,2})(?P<after>\D*)")


class Style(Enum):
    MARKED = auto()  # "2=Mild": the number can only be the option's name
    BESIDE = auto()  # "2 Mild", "Mild (2)": that, if the other labels are alike
    AMOUNT = auto()  # "2", "2 days": the number is the answer


_STYLES = [
    (style, re.compile(pattern, re.DOTALL))
    for style, pattern in (
        (Style.AMOUNT, rf"[(\[]?{_N}[.)\]]?(?P<words>)"),
        (Style.MARKED, rf"[(\[]{_N}[)\]][\s.:=–—-]*(?P<words>.+)"),
        (Style.MARKED, rf"{_N}[a-c]?(?:\s*(?:=|\.?\))\s*|\s*:(?!\d)\s*|\s+[–—-]\s*(?=[^\d\s]))(?P<words>.+)"),
        (Style.MARKED, rf"{_N}[a-c]?(?:\.\s+|[.,–—-]\s*(?=[^\d\s]))(?P<words>[^a-zæøå].*)"),  # not "2. klasse"
        (Style.BESIDE, rf"{_N}\s+\((?P<words>[^\d()][^()]*)\)"),
        (Style.BESIDE, rf"(?P<words>\D.*?)\s*[(\[]{_N}[)\]]"),
        (Style.BESIDE, rf"(?P<words>\D+?)\s*(?:=|:|\s[–—-]\s)\s*{_N}"),
        (Style.BESIDE, rf"{_N}\s+(?P<words>[^\W\d_a-zæøå]\D*)"),
        (Style.AMOUNT, rf"{_N}(?:\.?\s+|[.–—-]\s*)(?P<words>[^\W\d_]\D*)"),
    )
]


class OwnNumber(NamedTuple):
    number: int
    words: str
    style: Style


class Listed(NamedTuple):
    """An option as a person reads it."""

    number: int
    words: str  # the label, without a number that only names it
    line: str


def own_number(label: str) -> OwnNumber | None:
    for style, pattern in _STYLES:
        if match := pattern.fullmatch(label.strip()):
            return OwnNumber(_whole(match["number"]), match["words"].strip(), style)
    return None


def without_number(label: str, number: int) -> str:
    """The words of a label that shows `number`, which are none if that is all it shows. Any other label is itself."""
    own = own_number(label)
    is_named = own is not None and own.number == number and (own.style is not Style.AMOUNT or not own.words)
    return own.words if own and is_named else label


def listing(labels: Sequence[str], by_place: bool = False) -> tuple[Listed, ...]:
    """`by_place` is for a list that is numbered from 1 whatever it says, as our own are."""
    return _listing(tuple(labels), by_place)


def has_own_numbers(labels: Sequence[str]) -> bool:
    """Whether any option's number is not its place in the list."""
    return any(each.number != place for place, each in enumerate(listing(labels), 1))


@lru_cache(maxsize=4096)
def _listing(labels: tuple[str, ...], by_place: bool) -> tuple[Listed, ...]:
    owns = [None if by_place else own_number(label) for label in labels]
    found = [own for own in owns if own]
    is_marked = any(own.style is Style.MARKED for own in found)
    if not is_marked and len(found) < 2:
        return _by_place(labels) if by_place else _by_numbers_within(labels) or _by_place(labels)
    words = _words(labels, owns)
    is_scale = is_marked or words != list(labels)
    if len({own.number for own in found}) < len(found):
        return _by_place(words if is_marked else labels)  # two options show the same number, so none is shown
    numbers = _completed(labels, owns, is_marked)
    if numbers is None or not (is_scale or _clashes(owns)):
        return _by_place(labels)
    return tuple(map(Listed, numbers, words, map(_line, numbers, labels)))


def _by_place(labels: Sequence[str]) -> tuple[Listed, ...]:
    # "2 1 day" would be hard to read, so options that begin with a digit get a bracket.
    gap = ") " if any(label[:1].isdigit() for label in labels) else " "
    return tuple(Listed(place, label, f"{place}{gap}{label}") for place, label in enumerate(labels, 1))


def _by_numbers_within(labels: Sequence[str]) -> tuple[Listed, ...] | None:
    """For "Never 0", "Level 1: tense" or "2 🙂". Such a number may be anything, so it takes a whole run of them.

    Labels that differ only in it, such as the placeholders "Code 0" and "Code 1", are names and no scale.
    """
    matches = [_ONE_NUMBER.fullmatch(label.strip()) for label in labels]
    owns = [match and OwnNumber(_whole(match["number"]), "", Style.AMOUNT) for match in matches]
    steps = {second.number - first.number for first, second in pairwise(filter(None, owns))}
    if steps not in ({1}, {-1}) or not (owns[0] and owns[1] and _clashes(owns)):
        return None
    if (numbers := _completed(labels, owns, is_marked=False)) is None:
        return None
    if len({match.group("before", "after") for match in matches if match}) == 1:
        return None
    words = [
        (match["before"].strip() if match and not match["after"] else "") or label
        for match, label in zip(matches, labels, strict=True)
    ]
    are_distinct = len({each.casefold() for each in words}) == len(words)
    return tuple(map(Listed, numbers, words if are_distinct else labels, map(_line, numbers, labels)))


def _words(labels: Sequence[str], owns: Sequence[OwnNumber | None]) -> list[str]:
    """The labels stay whole where only their numbers tell them apart, as in "2 Days" and "3 Days"."""
    words = [(own and without_number(label, own.number)) or label for label, own in zip(labels, owns, strict=True)]
    return words if len({each.casefold() for each in words}) == len(words) else list(labels)


def _clashes(owns: Sequence[OwnNumber | None]) -> bool:
    """Whether an amount is also the place of another option."""
    return any(own and own.number != place and 1 <= own.number <= len(owns) for place, own in enumerate(owns, 1))


def _completed(labels: Sequence[str], owns: Sequence[OwnNumber | None], is_marked: bool) -> list[int] | None:
    """A number for every option. Without marks, `None` unless the labels that lack one fit in among the others."""
    known = {index: own.number for index, own in enumerate(owns) if own}
    for index, label in enumerate(labels):
        if index not in known and (start := _first_number(label)) is not None and start not in known.values():
            known[index] = start  # "3-5 days"
    first, last = min(known), max(known)
    step = -1 if known[first] > known[last] else 1
    # Among amounts, the next number would be taken for an amount: 5 for "Don't know", after "4 or more".
    end = len(labels) if is_marked else min(len(labels), last + 1 + (first > 0))
    far_off = 10 ** max(2, len(str(max(known.values()) + len(labels))))
    numbers: list[int] = []
    for index in range(len(labels)):
        if index in known:
            numbers.append(known[index])
            continue
        if index >= end:
            wanted = far_off - len(labels) + index
        elif index < first and (step < 0 or known[first] - first <= 1):
            wanted = known[first] - step * (first - index)
        else:
            wanted = numbers[-1] + step if numbers else 1
        taken = {*known.values(), *numbers}
        is_free = wanted not in taken and (wanted >= 0 or min(taken) < 0)
        if not (is_free or is_marked):
            return None
        numbers.append(wanted if is_free else max(taken) + 1)
    return numbers


def _line(number: int, label: str) -> str:
    return label if _first_number(label) == number else f"{number}) {label}"


def _first_number(label: str) -> int | None:
    return _whole(match["number"]) if (match := _FIRST_NUMBER.match(label)) else None


def _whole(digits: str) -> int:
    return int(digits.replace("−", "-"))
