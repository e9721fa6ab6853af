"""The conduct of a trial: signed documents, decisions, exits, the randomisation and the lock."""

from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Index, UniqueConstraint

from storage.columns import Record, Sealed, table


@table("documents", UniqueConstraint("consent_id"), consent_id="consents")
@dataclass(eq=False)
class SignedDocument(Record):
    consent_id: int
    media_type: str
    content: Sealed[str]  # base64


class Verdict(StrEnum):
    APPROVED = "approved"
    RETURNED = "returned"
    RESUBMITTED = "resubmitted"


@table("decisions", Index(None, "participant_id"), participant_id="participants")
@dataclass(eq=False)
class Decision(Record):
    participant_id: int
    step: str
    verdict: Verdict
    by: str
    at: datetime
    note: Sealed[str] = ""


class ExitKind(StrEnum):
    INELIGIBLE = "ineligible"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"
    LOST = "lost"
    DIED = "died"


@table("exits", UniqueConstraint("participant_id"), participant_id="participants")
@dataclass(eq=False)
class Exit(Record):
    participant_id: int
    kind: ExitKind
    day: date
    step: str  # the intake step that they had reached, or empty once they were past them all
    reason: Sealed[str]
    recorded_by: str
    withdrawn_before: list[str]  # the roles that had already withdrawn, and stay so if the exit is undone


@table("schemes", UniqueConstraint("version"))
@dataclass(eq=False)
class Scheme(Record):
    """A way of randomising, fixed at its first use. Its row lock keeps draws in order."""

    version: str
    rules: dict[str, Any]
    seed: Sealed[str]
    created_at: datetime
    lists: Sealed[dict[str, list[str]]] = field(default_factory=dict)  # uploaded arms, by stratum


@table("draws", UniqueConstraint("number"), scheme_id="schemes")
@dataclass(eq=False)
class Draw(Record):
    """It outlives the erasure of its participant, or the draws after it could not be verified."""

    number: int
    scheme_id: int
    study_id: str
    strata: Sealed[dict[str, str]]
    arm: Sealed[str]
    at: datetime
    by: str


@table("data_locks")
@dataclass(eq=False)
class DataLock(Record):
    at: datetime
    by: str
    checksum: str
    lifted_at: datetime | None = None
    parts: dict[str, str] = field(default_factory=dict)  # the digests that the checksum is made of
