"""What a reply to an open question comes to: an answer, a likely one, a slip, or something for a person to read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache

from flows.reading.guesses import Asked, guess
from flows.reading.non_answers import does_not_know, is_confused, is_correction, is_slip, says_only_values
from flows.reading.phrases import DIGITS, NUMBER, SCALE, STAR, Phrases, any_plays, cut
from flows.reading.remarks import find_answer
from flows.reading.replies import Reader, read_answer
from flows.reading.small_talk import is_courtesy, says_nothing, yes_or_no
from instruments.answers import Answer
from instruments.items import Item, Kind
from instruments.numbering import has_own_numbers

__all__ = [
    "Meaning",
    "Sense",
    "chosen_from",
    "is_courtesy",
    "meaning_as_shown",
    "meaning_of",
    "says_nothing",
    "yes_or_no",
]

_LONGEST = 1000
_MOST_PHRASES = 60  # the search grows faster than the text


class Sense(Enum):
    ANSWER = auto()  # one plain meaning, which is stored
    LIKELY = auto()  # put back as "Did you mean ...?"
    SLIP = auto()  # a try at an answer that cannot be used, and says nothing else
    CORRECTION = auto()  # of the answer before, such as "*3"
    DOES_NOT_KNOW = auto()
    CONFUSED = auto()  # they ask what the question means, and say nothing else
    OTHER = auto()  # a person must read it


@dataclass(frozen=True, slots=True)
class Meaning:
    sense: Sense
    answer: Answer | None = None  # for ANSWER and LIKELY
    has_remark: bool = False  # beside the answer stand words that a person must read


def meaning_of(text: str, item: Item, reader: Reader, labels: Sequence[str] = ()) -> Meaning:
    """`labels` are the options as they were shown, with "does not apply" last where the item adds it."""
    if _is_plain_number(text, labels) and (answer := read_answer(text, item, reader, labels)):
        return Meaning(Sense.ANSWER, answer)
    asked = Asked(item, reader, labels)
    phrases = cut(text, reader.language) if len(text) <= _LONGEST else []
    if item.kind is Kind.TEXT:
        return _free_text(text, phrases, asked)
    if len(text) > _LONGEST or len(phrases) > _MOST_PHRASES:
        return Meaning(Sense.OTHER)
    # The strict reader drops asterisks, and would take "*3" for 3.
    has_star = any_plays(phrases, STAR)
    if not has_star and (whole := guess(phrases, asked)) and whole.is_plain:
        return Meaning(Sense.ANSWER, whole.answer)
    if is_correction(phrases, asked):
        return Meaning(Sense.CORRECTION, has_remark=not says_only_values(phrases, asked))
    if not has_star and (found := find_answer(phrases, asked)):
        is_plain = found.is_plain and not is_courtesy(text, reader.language)  # "good, thanks" may be only that
        return Meaning(Sense.ANSWER if is_plain else Sense.LIKELY, found.answer, found.has_remark)
    if does_not_know(phrases):
        return Meaning(Sense.DOES_NOT_KNOW)
    if is_confused(phrases, asked):
        return Meaning(Sense.CONFUSED)
    return Meaning(Sense.SLIP if is_slip(phrases, asked) else Sense.OTHER)


def meaning_as_shown(text: str, item: Item, reader: Reader, labels: Sequence[str], saw_own_numbers: bool) -> Meaning:
    """For a question that may have been sent with other numbers than it would have now.

    An earlier release numbered every list from 1, and a translation may lack the numbers that its original shows.
    """
    now = meaning_of(text, item, reader, labels)
    if saw_own_numbers == has_own_numbers(labels):
        return now
    if saw_own_numbers:
        return replace(now, sense=Sense.LIKELY) if now.sense is Sense.ANSWER else now
    then = meaning_of(text, item, replace(reader, by_place=True), labels)
    if then.answer is None:
        return now
    return then if now.answer in (None, then.answer) else replace(then, sense=Sense.LIKELY)


def chosen_from(text: str, labels: Sequence[str], reader: Reader) -> int | None:
    """Which entry of one of our own numbered lists a reply plainly is, counted from 0."""
    meaning = meaning_of(text, _list_of(len(labels)), replace(reader, by_place=True), labels)
    is_plain = meaning.sense is Sense.ANSWER and not meaning.has_remark
    return int(meaning.answer.value or 0) if is_plain and meaning.answer else None


@cache
def _list_of(count: int) -> Item:
    options = [{"value": str(index), "en": "-"} for index in range(count)]
    return Item.model_validate({"id": "list", "text": "-", "options": options})


def _is_plain_number(text: str, labels: Sequence[str]) -> bool:
    """Most replies are, and they need none of the word lists."""
    return text.strip().isdecimal() and not any(label.isdecimal() for label in labels)


def _free_text(text: str, phrases: Phrases, asked: Asked) -> Meaning:
    # "sorry, no" is an answer here.
    is_marked = any_plays(phrases, DIGITS) or (
        any_plays(phrases, NUMBER, SCALE) and any_plays(phrases, STAR, "corrects")
    )
    if is_marked and is_correction(phrases, asked) and says_only_values(phrases, asked):
        return Meaning(Sense.CORRECTION)
    answer = asked.read(text)
    return Meaning(Sense.ANSWER, answer) if answer else Meaning(Sense.SLIP)
