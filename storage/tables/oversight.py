"""Alerts, the audit trail, and the secret that the trail is sealed with."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Index

from storage.columns import Record, Sealed, partial_index, table


class AlertKind(StrEnum):
    NO_RESPONSE = "no_response"
    SAFETY = "safety"
    OPTED_OUT = "opted_out"
    UNREACHABLE = "unreachable"
    NOT_OFFERED = "not_offered"
    NEEDS_HELP = "needs_help"
    MESSAGE = "message"
    FORM_DUE = "form_due"
    INTAKE = "intake"
    SERVICE = "service"


class Level(StrEnum):
    URGENT = "urgent"
    NORMAL = "normal"


class AlertState(StrEnum):
    OPEN = "open"
    ACKNOWLEDGED = "acknowledged"
    CLOSED = "closed"


@table(
    "alerts",
    Index(None, "participant_id"),
    Index(None, "topic"),
    partial_index("ix_alerts_notify_at", "notify_at", where="notify_at IS NOT NULL"),
    participant_id="participants",
    assessment_id="assessments",
    address_id="addresses",
)
@dataclass(eq=False)
class Alert(Record):
    """Something that a member of the team must act on."""

    kind: AlertKind
    level: Level
    topic: str  # alerts with one topic are the same matter, and are not raised twice at once
    summary: str  # it leaves the system, so it holds no name, address or answer
    raised_at: datetime
    participant_id: int | None = None
    role: str = ""
    assessment_id: int | None = None
    address_id: int | None = None
    detail: Sealed[str] = ""
    crisis_undelivered: bool = False
    state: AlertState = AlertState.OPEN
    notify_at: datetime | None = None
    notices: int = 0
    acknowledged_at: datetime | None = None
    acknowledged_by: str | None = None
    closed_at: datetime | None = None
    closed_by: str | None = None
    assigned_to: str | None = None
    also_about: list[int] = field(default_factory=list)  # other participants whom the writer may have meant


@table(
    "passed_on",
    Index(None, "alert_id"),
    Index(None, "message_id"),
    alert_id="alerts",
    message_id="messages",
    participant_id="participants",
)
@dataclass(eq=False)
class PassedOn(Record):
    """A family's message that an alert puts in front of the team.

    One that may be about children at several sites has a row for each site, under one of its children.
    """

    alert_id: int
    message_id: int
    at: datetime
    participant_id: int | None
    read_at: datetime | None = None


@table("alert_notes", Index(None, "alert_id"), alert_id="alerts")
@dataclass(eq=False)
class AlertNote(Record):
    alert_id: int
    at: datetime
    by: str
    text: Sealed[str]


@table("audit_entries", Index(None, "study_id"))
@dataclass(eq=False)
class AuditEntry(Record):
    at: datetime
    actor: str
    action: str
    study_id: str
    detail: Sealed[dict[str, Any] | None]  # the reason, and the values before and after; erasure empties it
    detail_seal: bytes
    seal: bytes


@table("vault")
@dataclass(eq=False)
class Vault(Record):
    """One row. Failing to decrypt it is how a wrong key is noticed."""

    pepper: Sealed[str]
    created_at: datetime
    audit_head: bytes
    moved_to: str = ""  # where the study went, if this database was left behind
    left_behind: list[str] = field(default_factory=list)  # the databases that the study was moved from


@table("keyless_backups")
@dataclass(eq=False)
class KeylessBackup(Record):
    """A backup that waits to be written into the audit trail, which takes the key."""

    at: datetime
    by: str
    file: str
