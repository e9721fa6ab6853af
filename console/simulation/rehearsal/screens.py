"""Whether a stored answer is what somebody saw and chose, judged by the study's own wording."""

import re
from collections.abc import Sequence
from functools import cache

from console.simulation.rehearsal.evidence import Given
from flows.catalogue import catalogue
from flows.messages import FIELD
from flows.sms import plain_typography
from flows.writing import ascii_digits
from instruments.items import Item
from instruments.numbering import own_number
from instruments.wording import Wording

_END_OF_LINE = r" *(?:\n|\Z)"


class Recogniser:
    """Knows some of our messages on a screen, however the study words them.

    A short rewording may also be part of a question, so it counts only on a line of its own.
    """

    def __init__(self, languages: Sequence[str], english: Sequence[str], whole_lines: bool = True) -> None:
        fields = {name: "{}" for text in english for name in FIELD.findall(text)}
        texts = (catalogue(language).say(text, **fields) for language in languages for text in english)
        start, end = ("^", " *$") if whole_lines else ("", "")
        self._pattern = re.compile(f"{start}(?:{'|'.join(map(_pattern, texts))}){end}", re.MULTILINE)

    def sees(self, screen: str) -> bool:
        return self._pattern.search(plain_typography(ascii_digits(screen))) is not None


def shows(given: Given, item: Item) -> bool:
    return _question(item.stem, item.text).match(plain_typography(given.question)) is not None


def means(given: Given, item: Item, status: str, value: str | None) -> bool:
    """For an option, the label beside the number that they chose must be the stored code's label."""
    if given.option is None and given.value is None:
        return status in ("skipped", "declined")
    if given.option is None:
        return status == "answered" and value == given.value
    labels = (option.text for option in item.options if status == "answered" and option.value == value)
    return any(_option(given.option, label).search(plain_typography(given.question)) for label in labels)


def choice(given: Given) -> str:
    beside = re.findall(rf"^{given.option}\)? .*", given.question, re.MULTILINE)
    return str(beside[-1] if beside else given.option or given.value or "SKIP")


@cache
def _question(stem: Wording | None, text: Wording) -> re.Pattern[str]:
    return re.compile(r"\s*" + r"\s+".join(_any_of(each) for each in (stem, text) if each) + _END_OF_LINE)


@cache
def _option(number: int, label: Wording) -> re.Pattern[str]:
    """A label that begins with its own number has no other, and one that shares its number is shown without."""
    words = Wording({key: own.words if (own := own_number(text)) else text for key, text in label.texts.items()})
    either = f"(?:{_any_of(label)}|{_any_of(words)})"
    return re.compile(rf"\n(?:{number}\)?\s+|(?=[(\[+]?{number}(?!\d))){either}{_END_OF_LINE}")


def _any_of(wording: Wording) -> str:
    """In any language."""
    return f"(?:{'|'.join(map(_pattern, wording.texts.values()))})"


def _pattern(text: str) -> str:
    """Anything may stand for a field such as {child}. Any space will do, since a long text is cut at one."""
    words = plain_typography(ascii_digits(FIELD.sub("{}", text))).split()
    return r"\s+".join(map(re.escape, words)).replace(re.escape("{}"), ".*")
