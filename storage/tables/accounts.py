"""The team's accounts, and what signs them in."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Index, UniqueConstraint

from storage.columns import Record, Sealed, table


class UserRole(StrEnum):
    ADMIN = "admin"
    COORDINATOR = "coordinator"
    THERAPIST = "therapist"
    ANALYST = "analyst"
    MONITOR = "monitor"


@table("users", UniqueConstraint("name"))
@dataclass(eq=False)
class User(Record):
    name: str
    role: UserRole
    created_at: datetime
    site: str = ""
    password: Sealed[str] = ""  # an Argon2 hash; empty until the account is set up
    totp_secret: Sealed[str] = ""
    totp_step: int = 0  # of the last code used, so that none works twice
    disabled_at: datetime | None = None


class PassKind(StrEnum):
    SESSION = "session"
    SETUP = "setup"
    API = "api"


@table("passes", UniqueConstraint("digest"), Index(None, "user_id"), user_id="users")
@dataclass(eq=False)
class Pass(Record):
    """A session, a set-up link or an API token. Only a hash of the secret is kept."""

    user_id: int
    kind: PassKind
    digest: bytes
    created_at: datetime
    expires_at: datetime
    used_at: datetime
    label: str
    scopes: list[str]


@table("failed_attempts", Index(None, "subject"))
@dataclass(eq=False)
class FailedAttempt(Record):
    subject: bytes  # a keyed hash of what is being guessed at
    at: datetime


@table("submissions", UniqueConstraint("digest"))
@dataclass(eq=False)
class Submission(Record):
    """A form that was sent lately, and where it led, so that sending it again does nothing more."""

    digest: bytes
    at: datetime
    outcome: Sealed[list[str]]  # the next page, and the news on it
