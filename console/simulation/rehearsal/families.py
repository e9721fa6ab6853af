"""A made-up family: its roster row, its people and their habits."""

from dataclasses import dataclass, field
from datetime import datetime
from random import Random

from console.simulation.made_up_answers import Made
from console.simulation.made_up_families import Row
from console.simulation.rehearsal.evidence import Occasion

Form = dict[str, Made]  # by item
_WEEKS_TO_IMPROVE = 18


@dataclass(eq=False)
class Family:
    """A made-up child and the people who answer about them.

    Each has a generator of its own, so that what one does hardly depends on the others.
    """

    number: int
    row: Row
    random: Random
    came_at: datetime
    severity: float  # from 0 to 1: where among the codes their answers lie at first
    relief: float  # how far that falls in time, in either arm
    people: dict[str, "Person"] = field(default_factory=dict)
    settled: dict[tuple[str, str, str], Form] = field(default_factory=dict)  # by timepoint, role and instrument
    participant_id: int = 0
    is_in: bool = False  # past the intake, and randomised where the study does that
    has_left: bool = False

    @property
    def study_id(self) -> str:
        return self.row["id"]

    def recovery(self, now: datetime) -> float:
        """From 0 to 1: how much of their relief has come."""
        return min((now - self.came_at).days / 7 / _WEEKS_TO_IMPROVE, 1)

    def level(self, now: datetime) -> float:
        return self.severity - self.relief * self.recovery(now)


@dataclass(eq=False)
class Person:
    family: Family
    role: str
    keenness: float  # the chance that one invitation or reminder gets them going
    stops_at: int | None  # how many invitations and reminders they put up with
    phone: str = ""  # their own or a shared one. The roster may have it wrong
    chat: str = ""  # on Telegram
    ignores: dict[Occasion, bool] = field(default_factory=dict)
    forms: dict[tuple[Occasion, str], Form] = field(default_factory=dict)
