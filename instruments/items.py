"""Items and their options, as an instrument file gives them."""

from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from instruments.expressions import Formula
from instruments.numbers import as_number, show_number
from instruments.validation import Id, Model, refuse
from instruments.wording import Text, is_language, parse_wording

MAX_OPTIONS = 98  # Telegram shows 100 buttons at most


class Kind(StrEnum):
    CHOICE = "choice"
    MULTIPLE = "multiple"
    RANGE = "range"
    NUMBER = "number"
    DATE = "date"
    TEXT = "text"
    LINK = "link"


def _code(text: str) -> str:
    if not text or any(char.isspace() for char in text):
        refuse(f"'{text}' cannot be a code. Use a number, or one word.")
    return text if (number := as_number(text)) is None else show_number(number)


def _exact(given: Any) -> Fraction:
    number = as_number(given) if isinstance(given, str) else None
    if number is None:
        refuse(f"'{given}' is not a number. Write it like 2 or 0.5.")
    return number


Code = Annotated[str, AfterValidator(_code)]
Exact = Annotated[Fraction, PlainValidator(_exact)]


class Option(Model):
    """One of the answers that an item offers."""

    value: Code | None = None
    not_applicable: bool = False
    exclusive: bool = False
    text: Text

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        """Languages stand beside the code: `{value: 0, en: Never}`."""
        texts = {key: text for key, text in data.items() if is_language(key) or text is None}
        rest = {key: value for key, value in data.items() if key not in texts}
        if not texts:
            return rest
        parse_wording(texts)
        return rest | {"text": texts}

    @model_validator(mode="after")
    def _has_a_code(self) -> Self:
        if (self.value is None) != self.not_applicable:
            refuse("an option needs either a 'value' or 'not_applicable: true'.")
        return self


def _distinct(options: tuple[Option, ...]) -> tuple[Option, ...]:
    if not 1 <= len(options) <= MAX_OPTIONS:
        refuse(f"give between 1 and {MAX_OPTIONS} options.")
    for index, option in enumerate(options):
        if any(option.value == earlier.value for earlier in options[:index]):
            refuse(f"the code {option.value} is used twice. Give each option its own.", index)
    return options


Options = Annotated[tuple[Option, ...], AfterValidator(_distinct)]

_KEYS_OF_KIND = {
    "options": {Kind.CHOICE, Kind.MULTIPLE},
    "range": {Kind.RANGE},
    "labels": {Kind.RANGE},
    "feedback": {Kind.RANGE},
    "once": {Kind.TEXT},
    "read": {Kind.TEXT},
    "min": {Kind.NUMBER},
    "max": {Kind.NUMBER},
    "decimals": {Kind.NUMBER},
}


class Item(Model):
    """One question of an instrument."""

    id: Id
    kind: Kind = Field(alias="type")
    text: Text
    intro: Text | None = None
    stem: Text | None = None
    once: bool = False
    read: bool = True  # by the team, as it comes in
    codes_needed: bool = False  # its options stand in for ones that the wording sheet has yet to give
    condition: Formula | None = Field(None, alias="if")
    optional: bool = False
    not_applicable: bool = False
    options: Options = ()
    range: tuple[int, int] = (0, 0)
    labels: dict[int, Text] = Field(default_factory=dict)
    feedback: bool = False
    min: Decimal | None = None
    max: Decimal | None = None
    decimals: int = Field(2, ge=0, le=6)

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        implied = Kind.CHOICE if "options" in data else Kind.RANGE if "range" in data else None
        return {"type": implied} | data if implied else data

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        for key, kinds in _KEYS_OF_KIND.items():
            if key in self.model_fields_set and self.kind not in kinds:
                refuse(f"'{key}' does not go with type '{self.kind}'. Remove it, or change the type.", key)
        if self.kind in (Kind.CHOICE, Kind.MULTIPLE) and not self.options:
            refuse(f"item '{self.id}' needs 'options'.")
        if self.kind is Kind.RANGE and not 0 < self.range[1] - self.range[0] <= 1000:
            refuse("'range' needs its lowest number and then its highest, at most 1000 apart: [1, 10].", "range")
        if any(not self.range[0] <= point <= self.range[1] for point in self.labels):
            refuse("'labels' names a number outside the range.", "labels")
        if self.min is not None and self.max is not None and self.min > self.max:
            refuse("'min' is above 'max'. Swap them.", "min")
        return self

    @cached_property
    def codes(self) -> tuple[str, ...]:
        """Every value that the item can take, or none where they cannot be listed."""
        if self.kind is Kind.RANGE:
            return tuple(str(point) for point in range(self.range[0], self.range[1] + 1))
        return tuple(option.value for option in self.options if option.value is not None)

    @cached_property
    def ends(self) -> tuple[Fraction, Fraction] | None:
        """The lowest and highest value, which reversal mirrors between."""
        if self.min is not None and self.max is not None:
            return Fraction(self.min), Fraction(self.max)
        numbers = [number for code in self.codes if (number := as_number(code)) is not None]
        return (min(numbers), max(numbers)) if numbers else None

    @property
    def is_numeric(self) -> bool:
        if self.kind is Kind.CHOICE:
            return all(as_number(code) is not None for code in self.codes)
        return self.kind in (Kind.RANGE, Kind.NUMBER)
