"""Participants, the people who answer about them, and how those are reached."""

from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Index, UniqueConstraint

from storage.columns import Record, Sealed, table


class ParticipantStatus(StrEnum):
    ACTIVE = "active"
    PAUSED = "paused"
    WITHDRAWN = "withdrawn"


@table("participants", UniqueConstraint("study_id"))
@dataclass(eq=False)
class Participant(Record):
    study_id: str
    language: str
    timezone: str
    enrolled_at: datetime
    status: ParticipantStatus = ParticipantStatus.ACTIVE
    name: Sealed[str] = ""
    date_of_birth: Sealed[str] = ""
    top_problem: Sealed[str] = ""
    attributes: Sealed[dict[str, str]] = field(default_factory=dict)
    site: str = ""  # a copy of the attribute, so that lists can be narrowed without decrypting
    therapist: str = ""  # likewise: the user whose case this is
    planned_with: str = ""  # the digest of the study files that its timetable came from
    erased_at: datetime | None = None
    counted_as: ParticipantStatus | None = None  # an earlier status, which a lock or an erasure keeps in the data set
    kept: Sealed[dict[str, str] | None] = None  # what was worked out from an identity before it was erased


@table("consents", Index(None, "participant_id"), participant_id="participants")
@dataclass(eq=False)
class Consent(Record):
    participant_id: int
    kind: str
    given_by: Sealed[str]
    version: str
    given_on: date
    recorded_by: str
    withdrawn_at: datetime | None = None
    signer: str = ""  # which of the signatures that its step asks for


@table("allocations", UniqueConstraint("participant_id"), participant_id="participants")
@dataclass(eq=False)
class Allocation(Record):
    participant_id: int
    arm: Sealed[str]
    strata: Sealed[dict[str, str]]
    source: str
    allocated_at: datetime


@table("events", UniqueConstraint("participant_id", "name", "number"), participant_id="participants")
@dataclass(eq=False)
class Event(Record):
    participant_id: int
    name: str
    number: int
    day: date
    at: datetime | None = None


class RespondentStatus(StrEnum):
    ACTIVE = "active"
    WITHDRAWN = "withdrawn"
    REPLACED = "replaced"


@table("respondents", Index(None, "participant_id"), participant_id="participants")
@dataclass(eq=False)
class Respondent(Record):
    participant_id: int
    role: str
    code: Sealed[str]
    name: Sealed[str] = ""
    language: str | None = None
    chosen_language: str | None = None  # from LANGUAGE; a roster that is read again does not undo it
    status: RespondentStatus = RespondentStatus.ACTIVE
    password: Sealed[str] = ""  # an Argon2 hash, where the web form asks for one


@table(
    "contacts",
    UniqueConstraint("respondent_id", "channel"),
    Index(None, "address_id"),
    respondent_id="respondents",
    address_id="addresses",
)
@dataclass(eq=False)
class Contact(Record):
    respondent_id: int
    address_id: int
    channel: str
    lent: bool = False  # the helper's address, used by a respondent who has none
    confirmed_at: datetime | None = None


@table("links", UniqueConstraint("lookup"), Index(None, "respondent_id"), respondent_id="respondents")
@dataclass(eq=False)
class Link(Record):
    kind: str
    respondent_id: int
    lookup: bytes
    token: Sealed[str]
    expires_at: datetime
    payload: Sealed[dict[str, Any]] = field(default_factory=dict)
