"""Reads a reply as an answer. The whole reply must mean exactly one thing; otherwise the result is `None`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import lru_cache

from flows.dates import read_date
from flows.text import bare, tidy
from flows.vocabulary import Vocabulary, vocabulary
from instruments.answers import Answer, Status, answered
from instruments.items import Item, Kind, Option
from instruments.numbering import listing, without_number
from instruments.numbers import show_number

NOT_APPLICABLE = Answer(Status.NOT_APPLICABLE)
_LONGEST = 1000
_WHOLE = re.compile(r"#?(-?[0-9]{1,9})\)?")
_NUMBER_AND_LABEL = re.compile(r"\(?(-?[0-9]{1,9})(?:[ .):=,-]+|(?=[^0-9]))(.+)")
_LABEL_AND_NUMBER = re.compile(r"(.+?)[ :=,-]+?\(?((?<![^ (=])-[0-9]{1,9}|[0-9]{1,9})\)?")
_DECIMAL = re.compile(r"(-?)([0-9]{0,12})(?:[.,]([0-9]{1,12}))?")
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}([., ])[0-9]{3}(\1[0-9]{3}){0,3}")
_SPELLED_OUT = str.maketrans({"æ": "ae", "ø": "oe", "å": "aa", "é": "e", "ë": "e", "ï": "i", "'": "", ",": ""})


@dataclass(frozen=True, slots=True)
class Reader:
    """What a reply's meaning depends on, besides the item."""

    language: str
    today: date
    month_first: bool = False
    by_place: bool = False  # the options were numbered from 1, whatever numbers their labels show


def read_answer(text: str, item: Item, reader: Reader, labels: Sequence[str] = ()) -> Answer | None:
    """`labels` are the options as they were shown, with "does not apply" last where the item adds it."""
    known = vocabulary(reader.language)
    if item.not_applicable and bare(text) in known.not_applicable:
        return NOT_APPLICABLE
    if item.kind is Kind.TEXT:
        return answered(text) if tidy(text) else None
    if len(text) > _LONGEST:
        return None
    if item.kind is Kind.CHOICE:
        index = read_option(text, labels, known, reader.by_place)
        return None if index is None else choose(item, [index])
    if item.kind is Kind.MULTIPLE:
        return choose(item, _read_options(text, labels, known, reader.by_place))
    value = _read_value(bare(text), item, reader, known)
    return None if value is None else answered(value)


def choose(item: Item, indexes: Sequence[int]) -> Answer | None:
    """The answer that these options make, unless they contradict each other."""
    chosen: list[Option | None] = [item.options[i] if i < len(item.options) else None for i in sorted(set(indexes))]
    codes = [option.value for option in chosen if option and option.value is not None]
    stands_alone = len(codes) < len(chosen) or any(option.exclusive for option in chosen if option)
    if not chosen or (stands_alone and len(chosen) > 1):
        return None
    return answered(" ".join(codes)) if codes else NOT_APPLICABLE


def read_option(text: str, labels: Sequence[str], known: Vocabulary, by_place: bool = False) -> int | None:
    meanings = option_meanings(text, labels, known, by_place)
    return meanings.pop() if len(meanings) == 1 else None


def option_meanings(text: str, labels: Sequence[str], known: Vocabulary, by_place: bool = False) -> set[int]:
    """Every option, counted from 0, that the reply could mean."""
    reply, listed = bare(text), listing(labels, by_place)
    indexes = {each.number: index for index, each in enumerate(listed)}
    if min(indexes, default=0) < 0:
        reply = reply.removeprefix("+")
    meanings = by_label(text, labels, known)
    if (number := _whole(reply, known)) is not None and number in indexes:
        meanings.add(indexes[number])
    for number, label in _pairs(reply):
        if number in indexes and indexes[number] in by_label(label, labels, known):
            meanings.add(indexes[number])
    return meanings


def by_label(text: str, labels: Sequence[str], known: Vocabulary) -> set[int]:
    """A label may be given with or without a number of its own."""
    return _by_words(text, labels, known) or _by_words(text, [each.words for each in listing(labels)], known)


def _by_words(text: str, labels: Sequence[str], known: Vocabulary) -> set[int]:
    reply, plain = _label_form(text), [_label_form(label) for label in labels]
    if found := {index for index, label in enumerate(plain) if label == reply}:
        return found
    synonyms = next((group for group in (known.yes, known.no) if bare(text) in group), frozenset())
    return {index for index, label in enumerate(labels) if bare(label) in synonyms} if synonyms else set()


def _label_form(text: str) -> str:
    return _short_label_form(text) if len(text) < 200 else bare(text)


@lru_cache(maxsize=4096)
def _short_label_form(text: str) -> str:
    """Commas go, except between digits, where they change a number."""
    return re.sub(r"(?<=[0-9]),(?=[0-9])", ".", bare(text)).translate(_SPELLED_OUT).replace(" - ", "-")


def _pairs(reply: str) -> list[tuple[int, str]]:
    """A number and a label together, in either order. Digits on both sides are a range or a decimal instead."""
    pairs = []
    if (match := _NUMBER_AND_LABEL.fullmatch(reply)) and not re.match(r"-?[0-9]+[.,-][0-9]", reply):
        pairs.append((int(match[1]), match[2]))
    if (match := _LABEL_AND_NUMBER.fullmatch(reply)) and not match[1][-1].isdigit():
        pairs.append((int(match[2]), match[1]))
    return pairs


def _whole(reply: str, known: Vocabulary) -> int | None:
    return int(match[1]) if (match := _WHOLE.fullmatch(reply)) else known.numbers.get(reply)


def _read_options(text: str, labels: Sequence[str], known: Vocabulary, by_place: bool) -> list[int]:
    if (single := read_option(text, labels, known, by_place)) is not None:
        return [single]
    reply = bare(text)
    for word in known.conjunctions:
        reply = reply.replace(f" {word} ", ",")
    pieces = [piece.strip() for piece in re.split(r"[,;+&]", reply) if piece.strip()]
    pieces = [part for piece in pieces for part in (piece.split() if re.fullmatch("[0-9 ]+", piece) else [piece])]
    found = [read_option(piece, labels, known, by_place) for piece in pieces]
    return [] if None in found else [index for index in found if index is not None]


def _read_value(reply: str, item: Item, reader: Reader, known: Vocabulary) -> str | None:
    if item.kind is Kind.DATE:
        day = read_date(reply, reader.language, reader.today, reader.month_first)
        return day.isoformat() if day else None
    if item.kind is Kind.RANGE:
        point = _read_point(reply, item, reader.language, known)
        return str(point) if point is not None and item.range[0] <= point <= item.range[1] else None
    number = _read_number(reply, item.decimals, known)
    if number is None or (item.min is not None and number < item.min) or (item.max is not None and number > item.max):
        return None
    return show_number(number)


def _read_point(reply: str, item: Item, language: str, known: Vocabulary) -> int | None:
    for separator in ("/", *(f" {phrase} " for phrase in known.out_of)):
        point, _, top = reply.partition(separator)
        if _whole(top.strip(), known) == item.range[1] and (found := _whole(point.strip(), known)) is not None:
            return found
    points = list(item.labels)
    labels = [without_number(label.text(language), point) or str(point) for point, label in item.labels.items()]
    meanings = {points[index] for index in by_label(reply, labels, known)}
    meanings |= {n for n, label in _pairs(reply) if n in [points[index] for index in by_label(label, labels, known)]}
    if (number := _whole(reply, known)) is not None:
        meanings.add(number)
    return meanings.pop() if len(meanings) == 1 else None


def _read_number(reply: str, decimals: int, known: Vocabulary) -> Fraction | None:
    if reply in known.numbers:
        return Fraction(known.numbers[reply])
    if _GROUPED.fullmatch(reply):
        # 1.500 is one and a half to some and fifteen hundred to others, unless only whole numbers will do.
        return None if decimals else Fraction(re.sub("[., ]", "", reply))
    match = _DECIMAL.fullmatch(reply)
    if not match or not (match[2] or match[3]) or len((match[3] or "").rstrip("0")) > decimals:
        return None
    return Fraction(f"{match[1]}{match[2] or 0}.{match[3] or 0}")
