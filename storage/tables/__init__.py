"""Every table. A change here needs a migration: tests/storage/test_migrations.py compares the two."""

from storage.tables.accounts import FailedAttempt, Pass, PassKind, Submission, User, UserRole
from storage.tables.assessments import Assessment, AssessmentState, Definition, StoredAnswer, StoredScore
from storage.tables.conduct import DataLock, Decision, Draw, Exit, ExitKind, Scheme, SignedDocument, Verdict
from storage.tables.messages import Address, AddressState, Attachment, Carrier, Message, MessageState, Purpose
from storage.tables.oversight import Alert, AlertKind, AlertNote, AlertState, AuditEntry, Level, PassedOn, Vault
from storage.tables.people import (
    Allocation,
    Consent,
    Contact,
    Event,
    Link,
    Participant,
    ParticipantStatus,
    Respondent,
    RespondentStatus,
)

__all__ = [
    "Address",
    "AddressState",
    "Alert",
    "AlertKind",
    "AlertNote",
    "AlertState",
    "Allocation",
    "Assessment",
    "AssessmentState",
    "Attachment",
    "AuditEntry",
    "Carrier",
    "Consent",
    "Contact",
    "DataLock",
    "Decision",
    "Definition",
    "Draw",
    "Event",
    "Exit",
    "ExitKind",
    "FailedAttempt",
    "Level",
    "Link",
    "Message",
    "MessageState",
    "Participant",
    "ParticipantStatus",
    "Pass",
    "PassKind",
    "PassedOn",
    "Purpose",
    "Respondent",
    "RespondentStatus",
    "Scheme",
    "SignedDocument",
    "StoredAnswer",
    "StoredScore",
    "Submission",
    "User",
    "UserRole",
    "Vault",
    "Verdict",
]
