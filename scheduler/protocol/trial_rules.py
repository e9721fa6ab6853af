"""The way into a trial, its randomisation, its measures and its report, as `study.yaml` gives them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from instruments.expressions import Expression, Formula
from instruments.validation import Id, Model, refuse
from scheduler.protocol.timepoints import ONE_OR_MORE, Ids, Name

ATTESTED = "participation"  # the kind of consent that a roster records, which stands for every consent step


class Step(Model):
    """One step of the way into a trial."""

    id: Id
    title: str = ""
    condition: Formula | None = Field(None, alias="if")
    requires: Formula | None = None  # false is an exit
    waits_for: Formula | None = None
    consent_from: Annotated[tuple[Name, ...], ONE_OR_MORE] = ()
    document: bool = False
    approval: bool = False
    records: Name | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if [bool(self.requires), bool(self.waits_for), bool(self.consent_from), self.approval].count(True) != 1:
            refuse("a step needs exactly one of 'requires', 'waits_for', 'consent_from' and 'approval'.")
        if self.document and not self.consent_from:
            refuse("'document' goes with 'consent_from'.", "document")
        if self.records and not (self.consent_from or self.approval):
            refuse("only a consent or an approval records an event.", "records")
        return self

    @property
    def name(self) -> str:
        return self.title or self.id.replace("_", " ").capitalize()

    def expressions(self) -> dict[str, Expression]:
        given = {"if": self.condition, "requires": self.requires, "waits_for": self.waits_for}
        return {key: expression for key, expression in given.items() if expression}


class Intake(Model):
    id_prefix: str = Field("P", pattern=r"^[A-Za-z][A-Za-z0-9-]{0,19}$")
    steps: tuple[Step, ...] = ()


class Randomisation(Model):
    """How a study allocates its arms."""

    method: Literal["blocks", "minimisation", "list"]
    version: str = "1"
    records: Name = "randomised"
    strata: dict[Name, Formula] = Field(default_factory=dict)
    ratio: dict[str, Annotated[int, Field(ge=1, le=20)]] = Field(default_factory=dict)
    block_sizes: tuple[Annotated[int, Field(ge=2, le=200)], ...] = ()
    chance: Decimal | None = Field(None, gt=Decimal("0.5"), le=1)

    @model_validator(mode="after")
    def _fits_its_method(self) -> Self:
        for key, method, example in (("block_sizes", "blocks", "[4, 6]"), ("chance", "minimisation", "0.8")):
            if self.method == method and not getattr(self, key):
                refuse(f"the method '{method}' needs '{key}', such as {example}.", "method")
            if self.method != method and getattr(self, key):
                refuse(f"'{key}' goes with the method '{method}'. Remove it.", key)
        return self


class Course(Model):
    """One score or item over time. Forms that share a key are listed together."""

    title: str
    of: Name
    instrument: Ids
    score: Id = "total"


class Measure(Model):
    """A score or an item under a short name. Listing several forms declares that they measure it alike."""

    title: str = ""
    of: Name
    instrument: Ids = Field(min_length=1)
    score: Id = "total"


class Analysed(Model):
    """Who counts in the primary analysis: those with this measure at any of these timepoints, within the window."""

    measure: Name
    at: Ids = Field(min_length=1)
    window: Id | None = None


class AdverseEvents(Model):
    instrument: Id
    by: Ids = ()


class Report(Model):
    target: int | None = Field(None, ge=1)
    baseline: dict[str, Formula] = Field(default_factory=dict)  # by the row's title
    courses: tuple[Course, ...] = ()
    exclusions: dict[str, Formula] = Field(default_factory=dict)  # by the reason's title
    adherence: Id | None = None  # a derived outcome
    analysed: Analysed | None = None
    harms: Ids = ()
    adverse_events: AdverseEvents | None = None

    def formulas(self) -> Iterator[tuple[tuple[str, ...], Expression]]:
        """Each with its place in `study.yaml`."""
        for key, rows in (("baseline", self.baseline), ("exclusions", self.exclusions)):
            yield from ((("report", key, title), formula) for title, formula in rows.items())
