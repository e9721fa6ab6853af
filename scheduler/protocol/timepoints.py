"""Timepoints and derived outcomes, as `study.yaml` gives them."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from instruments.expressions import Formula
from instruments.shorthand import names_in
from instruments.validation import Id, Model, refuse
from instruments.wording import Text
from scheduler.protocol.local_time import DaySpan, Duration, Offset, Span

COMPLETE = "complete"  # as in TIMEPOINT.ROLE.complete
Action = Literal["remind", "try_another_channel", "alert_team"]
NO_TIME = Duration(0, "day")
LOWER = BeforeValidator(lambda given: given.lower() if isinstance(given, str) else given)
ONE_OR_MORE = BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
Name = Annotated[Id, LOWER]  # events, roles and attributes head roster columns, which match in any case
Ids = Annotated[tuple[Id, ...], ONE_OR_MORE]


class Ask(Model):
    instrument: Ids = Field(min_length=1)  # or batteries
    of: Annotated[tuple[Name, ...], ONE_OR_MORE] = Field(min_length=1)
    condition: Formula | None = Field(None, alias="if")


class Tell(Model):
    """A plain message, which asks nothing. Its text may use {date}, {time} and {child}."""

    to: Annotated[tuple[Name, ...], ONE_OR_MORE] = Field(min_length=1)
    text: Text
    condition: Formula | None = Field(None, alias="if")


class FollowUp(Model):
    """One step in following up a silence: counted from the invitation, or back from the window's end."""

    after: Span | None = None
    before_closing: Span | None = None
    do: Action

    @model_validator(mode="after")
    def _is_counted_one_way(self) -> Self:
        if (self.after is None) == (self.before_closing is None):
            refuse("give either 'after' or 'before_closing', like {after: 2 days, do: remind}.")
        if self.before_closing and not self.before_closing.count:
            refuse(
                "'before_closing' cannot be zero, since nothing can be answered by then. Try '2 days'.",
                "before_closing",
            )
        return self

    @property
    def is_calendar(self) -> bool:
        return all(span.is_calendar for span in (self.after, self.before_closing) if span)


class Window(Model):
    early: DaySpan = NO_TIME
    late: DaySpan


def _with_spans_of_days(given: Any) -> Any:
    """`1-14` stands for each of those days."""
    days: list[Any] = []
    for each in given if isinstance(given, list) else [given]:
        span = re.fullmatch(r"([0-9]{1,4}) *[-–] *([0-9]{1,4})", str(each))
        if span and int(span[1]) > int(span[2]):
            refuse(f"'{each}' runs backwards. Write it like 1-14.")
        days += range(int(span[1]), int(span[2]) + 1) if span else [each]
    return days


class Timepoint(Model):
    """An occasion in the protocol, and who is asked or told what at it."""

    id: str = Field(min_length=1, max_length=60)
    after: str  # an event, or TIMEPOINT.ROLE for the day on which that assessment was finished
    at: Offset = NO_TIME
    weeks: tuple[Annotated[int, Field(ge=0, le=1500)], ...] = ()
    days: Annotated[tuple[Annotated[int, Field(ge=0, le=1500)], ...], BeforeValidator(_with_spans_of_days)] = ()
    early: Span = NO_TIME
    late: Span = Duration(7, "day")
    until: Name | None = None
    consent: Id | None = None  # the one intake step that it needs; by default, every consent
    after_exit: bool = False
    windows: dict[Id, Window] = Field(default_factory=dict)
    follow_up: tuple[FollowUp, ...] | None = None
    condition: Formula | None = Field(None, alias="if")
    ask: tuple[Ask, ...] = ()
    tell: tuple[Tell, ...] = ()

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        data = {"late": "0 days"} | data if "days" in data else data
        is_event = isinstance(after := data.get("after"), str) and "." not in after
        return data | {"after": data["after"].lower()} if is_event else data

    @model_validator(mode="after")
    def _has_one_rhythm(self) -> Self:
        unit, numbers = self._series
        if self.weeks and self.days:
            refuse("give either 'weeks' or 'days', not both.", "days")
        if numbers and "at" in self.model_fields_set:
            refuse(f"give either 'at' or '{unit}s', not both.", f"{unit}s")
        if len(numbers) > 1 and f"{{{unit}}}" not in self.id:
            refuse(f"each {unit} needs an id of its own. Put {{{unit}}} in it, as in {unit}_{{{unit}}}.", "id")
        if not self.occasions()[0][0].isidentifier():
            allowed = "letters, digits, underscores and, with 'weeks', {week} or, with 'days', {day}"
            refuse(f"'{self.id}' cannot be an id. Use {allowed}.", "id")
        for key in ("at", "early", "late"):
            if not (span := getattr(self, key)).is_calendar and abs(span.length).days:
                refuse("hours count from an event's time of day. For a day or more, use days, weeks or months.", key)
        return self

    @model_validator(mode="after")
    def _asks_or_tells(self) -> Self:
        if not (self.ask or self.tell):
            refuse("'ask' is missing or empty. Add it, or add 'tell' for a message that asks nothing.", "ask")
        if self.at.count < 0 and not self.tell:
            refuse("only a timepoint with 'tell' can have a negative 'at'. To ask before the event, use 'early'.", "at")
        if self.at.count < 0 and "." in self.after:
            refuse("nobody knows beforehand when an assessment will end. Count back from an event instead.", "at")
        if self.tell and self.after_exit:
            refuse("a family that has left is told nothing. Give 'tell' a timepoint without 'after_exit'.", "tell")
        for key in ("early", "windows", "follow_up"):
            if key in self.model_fields_set and getattr(self, key) and not self.ask:
                refuse(f"'{key}' is for questions, and this timepoint asks none. Remove it.", key)
        return self

    def occasions(self) -> list[tuple[str, Duration]]:
        unit, numbers = self._series
        series = [(self.id.replace(f"{{{unit}}}", str(number)), Duration(number, unit)) for number in numbers]
        return series or [(self.id, self.at)]

    @property
    def _series(self) -> tuple[str, tuple[int, ...]]:
        return ("day", self.days) if self.days else ("week", self.weeks)

    @property
    def roles(self) -> list[str]:
        """Those who are asked."""
        return list(dict.fromkeys(role for ask in self.ask for role in ask.of))

    @property
    def roles_told(self) -> list[str]:
        return list(dict.fromkeys(role for tell in self.tell for role in tell.to))


def _with_ranges(given: Any) -> Any:
    return [name for each in given for name in names_in(str(each))] if isinstance(given, list) else given


class Derived(Model):
    """An outcome across assessments. With `at` it has a value at each of those timepoints, which it calls `this`."""

    formula: Formula | None = None
    count: Formula | None = None
    at: Ids = ()
    any_item: Annotated[tuple[Id, ...], BeforeValidator(_with_ranges)] = ()

    @model_validator(mode="after")
    def _has_one_method(self) -> Self:
        if (self.formula is None) == (self.count is None):
            refuse("a derived outcome needs exactly one of 'formula' and 'count'.")
        return self

    @property
    def method(self) -> str:
        return "formula" if self.formula else "count"

    @property
    def expression(self) -> Formula:
        found: Formula = getattr(self, self.method)
        return found

    def names(self, at: str, item: str = "item") -> dict[str, str]:
        """What each name in the expression stands for, at one timepoint and for one of `any_item`."""
        return {name: self._resolve(name, at, item) for name in self.expression.names}

    def every_name(self) -> list[str]:
        found = (self.names(at, item) for at in self.at or ("this",) for item in self.any_item or ("item",))
        return list(dict.fromkeys(name for names in found for name in names.values()))

    def _resolve(self, name: str, at: str, item: str) -> str:
        parts = name.split(".")
        first, last = at if parts[0] == "this" else parts[0], item if parts[-1] == "item" else parts[-1]
        return ".".join([first, *parts[1:-1], last]) if len(parts) > 1 else name
