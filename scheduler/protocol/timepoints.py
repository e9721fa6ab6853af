"""Timepoints and derived outcomes, as `study.yaml` gives them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from instruments.expressions import Formula
from instruments.shorthand import names_in
from instruments.validation import Id, Model, refuse
from scheduler.protocol.local_time import DaySpan, Duration, Span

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


class Timepoint(Model):
    """An occasion in the protocol, and who is asked what at it."""

    id: str = Field(min_length=1, max_length=60)
    after: str  # an event, or TIMEPOINT.ROLE for the day on which that assessment was finished
    at: Span = NO_TIME
    weeks: tuple[Annotated[int, Field(ge=0, le=1500)], ...] = ()
    early: Span = NO_TIME
    late: Span = Duration(7, "day")
    until: Name | None = None
    consent: Id | None = None  # the one intake step that it needs; by default, every consent
    after_exit: bool = False
    windows: dict[Id, Window] = Field(default_factory=dict)
    follow_up: tuple[FollowUp, ...] | None = None
    condition: Formula | None = Field(None, alias="if")
    ask: tuple[Ask, ...] = Field(min_length=1)

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        is_event = isinstance(after := data.get("after"), str) and "." not in after
        return data | {"after": data["after"].lower()} if is_event else data

    @model_validator(mode="after")
    def _has_one_rhythm(self) -> Self:
        if self.weeks and "at" in self.model_fields_set:
            refuse("give either 'at' or 'weeks', not both.", "weeks")
        if len(self.weeks) > 1 and "{week}" not in self.id:
            refuse("each week needs an id of its own. Put {week} in it, as in week_{week}.", "id")
        if not self.id.replace("{week}", "0" if self.weeks else "{}").isidentifier():
            refuse(f"'{self.id}' cannot be an id. Use letters, digits, underscores and, with 'weeks', {{week}}.", "id")
        for key in ("at", "early", "late"):
            if not (span := getattr(self, key)).is_calendar and span.length.days:
                refuse("hours count from an event's time of day. For a day or more, use days, weeks or months.", key)
        return self

    def occasions(self) -> list[tuple[str, Duration]]:
        weekly = [(self.id.replace("{week}", str(week)), Duration(week, "week")) for week in self.weeks]
        return weekly or [(self.id, self.at)]

    @property
    def roles(self) -> list[str]:
        return list(dict.fromkeys(role for ask in self.ask for role in ask.of))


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
