"""The timetable, and what was answered."""

from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import UniqueConstraint

from instruments.answers import Status
from storage.columns import Record, Sealed, partial_index, table


@table("definitions", UniqueConstraint("digest"))
@dataclass(eq=False)
class Definition(Record):
    """An instrument exactly as it was asked."""

    instrument: str
    version: str
    digest: str
    body: str


class AssessmentState(StrEnum):
    PLANNED = "planned"
    OPEN = "open"
    COMPLETE = "complete"
    PARTIAL = "partial"
    MISSED = "missed"
    CANCELLED = "cancelled"


@table(
    "assessments",
    UniqueConstraint("participant_id", "role", "timepoint", "occurrence"),
    partial_index("ix_assessments_wake_at", "wake_at", where="wake_at IS NOT NULL"),
    participant_id="participants",
    address_id="addresses",
)
@dataclass(eq=False)
class Assessment(Record):
    """One respondent's instruments at one timepoint."""

    participant_id: int
    role: str
    timepoint: str
    occurrence: int
    due: date
    opens_at: datetime
    closes_at: datetime
    instruments: list[str]
    definitions: list[str]  # a digest for each instrument
    unblinding: list[str] = field(default_factory=list)  # instruments whose presence gives the arm away
    windows: dict[str, list[str]] = field(default_factory=dict)  # for analysis, each with its first and last day
    state: AssessmentState = AssessmentState.PLANNED
    reason: str = ""  # why it did not end complete
    wake_at: datetime | None = None  # when the engine must next look at it
    address_id: int | None = None  # where it was last offered
    position: str | None = None
    invited_at: datetime | None = None
    reminded_through: datetime | None = None
    helper_reminded_through: datetime | None = None
    escalated_through: datetime | None = None
    switched_through: datetime | None = None
    reopened_until: datetime | None = None
    begun_at: datetime | None = None
    ended_at: datetime | None = None
    remind_at: datetime | None = None  # one more reminder, because they said LATER
    follow_up_from: datetime | None = None  # the reminders began again, at a new address
    diary: str = ""  # for one of a timepoint's `days`, that timepoint's id as it is written

    @property
    def is_blinded(self) -> bool:
        """That it exists at all gives the arm away."""
        return set(self.instruments) <= set(self.unblinding)


@table(
    "answers",
    partial_index(
        "uq_answers_current", "assessment_id", "instrument", "item", where="replaced_at IS NULL", unique=True
    ),
    partial_index("ix_answers_replaced", "assessment_id", where="replaced_at IS NOT NULL"),
    assessment_id="assessments",
    respondent_id="respondents",
)
@dataclass(eq=False)
class StoredAnswer(Record):
    """One answer to one item. Never overwritten: a correction marks the row as replaced and adds another."""

    assessment_id: int
    instrument: str
    version: str
    item: str
    kind: str
    status: Status
    answered_at: datetime
    channel: str
    respondent_id: int | None
    shared_address: bool = False
    code: str | None = None
    text: Sealed[str | None] = None  # free text and dates
    asked_at: datetime | None = None
    message_id: int | None = None
    entered_by: str | None = None  # a member of the team, when the respondent did not enter it
    replaced_at: datetime | None = None


@table("scores", UniqueConstraint("assessment_id", "instrument", "scale"), assessment_id="assessments")
@dataclass(eq=False)
class StoredScore(Record):
    assessment_id: int
    instrument: str
    scale: str
    value: str | None
    band: str | None = None
