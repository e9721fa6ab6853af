"""What the made-up people saw and did. They write it down themselves, so it owes nothing to what was stored."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple


class Occasion(NamedTuple):
    """An assessment, as the exports name it."""

    participant: str
    timepoint: str
    role: str
    occurrence: int


@dataclass(slots=True)
class Line:
    """One message on a handset. `number` is ours for a message that we sent, and 0 for one that they wrote."""

    at: datetime
    text: str
    number: int = 0
    role: str = ""  # whom it was for, and empty for the team
    purpose: str = ""
    about: str = ""  # INSTRUMENT.ITEM, for a question
    chart: dict[str, Any] | None = None
    subject: str = ""


@dataclass(slots=True)
class Given:
    """A reply that was meant as an answer."""

    occasion: Occasion
    at: datetime
    number: int  # as in (3/20)
    question: str  # all that the screen showed after that
    option: int | None = None  # the number beside the option that they chose
    value: str | None = None  # for a question without options. With neither, they skipped it
    after_back: bool = False
    place: int = 0  # of that option in the list, from 1


@dataclass
class Evidence:
    """`handsets` is by channel and address."""

    handsets: dict[tuple[str, str], list[Line]] = field(default_factory=lambda: defaultdict(list))
    given: list[Given] = field(default_factory=list)
    entered: dict[tuple[Occasion, str, str], str] = field(default_factory=dict)  # codes, by instrument and item
    misdirected: list[Occasion] = field(default_factory=list)  # asked on a phone that is not theirs
