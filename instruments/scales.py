"""How one score is worked out, as an instrument file gives it."""

from fractions import Fraction
from typing import Self

from pydantic import Field, model_validator

from instruments.expressions import Formula
from instruments.items import Code, Exact
from instruments.validation import Id, Model, refuse


class Scale(Model):
    """One score of an instrument, and how it is worked out."""

    sum: tuple[Id, ...] = ()
    mean: tuple[Id, ...] = ()
    formula: Formula | None = None
    needs_key: bool = False
    reverse: tuple[Id, ...] = ()
    recode: dict[Code, Exact] = Field(default_factory=dict)
    min_answered: int | None = Field(None, ge=1)
    fill: Exact | None = None
    not_asked: Exact | None = None
    by: Id | None = None
    norms: dict[Code, tuple[Exact, Exact]] = Field(default_factory=dict)
    places: int | None = Field(None, alias="round", ge=0, le=10)
    lookup: dict[Code, Code] = Field(default_factory=dict)
    bands: dict[Id, dict[str, Exact]] = Field(default_factory=dict)
    chart: tuple[int, int] | None = None
    hidden: bool = False

    @model_validator(mode="after")
    def _has_one_method(self) -> Self:
        if [bool(self.sum), bool(self.mean), self.formula is not None, self.needs_key].count(True) != 1:
            refuse("a score needs exactly one of 'sum', 'mean' and 'formula'.")
        for key in ("reverse", "recode", "min_answered", "fill", "not_asked"):
            if not (self.sum or self.mean) and key in self.model_fields_set:
                refuse(f"'{key}' goes with 'sum' or 'mean'.", key)
        if self.min_answered and self.min_answered > len(self.parts):
            refuse(f"'min_answered' is more than the {len(self.parts)} items of this score.", "min_answered")
        if bool(self.by) != bool(self.norms) or any(deviation <= 0 for _, deviation in self.norms.values()):
            refuse("'by' names a group, and 'norms' gives each group's [mean, standard deviation]. Give both.")
        if self.chart and self.chart[0] >= self.chart[1]:
            refuse("'chart' needs the lowest score and then the highest: [0, 40].", "chart")
        return self

    @property
    def method(self) -> str:
        return "formula" if self.formula else "sum" if self.sum else "mean"

    @property
    def parts(self) -> tuple[str, ...]:
        return self.formula.names if self.formula else self.sum or self.mean

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*self.parts, self.by) if self.by else self.parts

    def band(self, system: str, value: Fraction) -> str | None:
        """Each band is given by its lowest score."""
        reached = [(lowest, name) for name, lowest in self.bands[system].items() if lowest <= value]
        return max(reached)[1] if reached else None
