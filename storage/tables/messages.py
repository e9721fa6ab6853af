"""Addresses and their conversations, every message in or out, and the carriers' shared state."""

from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Index, UniqueConstraint

from storage.columns import Record, Sealed, partial_index, table


class AddressState(StrEnum):
    REACHABLE = "reachable"
    OPTED_OUT = "opted_out"
    UNREACHABLE = "unreachable"


@table("addresses", UniqueConstraint("lookup"))
@dataclass(eq=False)
class Address(Record):
    """A phone number, a Telegram chat or a mailbox, with the state of its conversation.

    Its row lock keeps turns and sends at one address in order.
    """

    channel: str
    lookup: bytes
    value: Sealed[str]
    state: AddressState = AddressState.REACHABLE
    consent_at: datetime | None = None  # the latest STOP or START
    retry_at: datetime | None = None  # when an unreachable address is worth another try
    chat: dict[str, Any] = field(default_factory=dict)
    assessment_id: int | None = None
    prompt: int = 0  # counts questions and invitations; buttons and queued messages carry it
    prompted_at: datetime | None = None  # when the open prompt was handed to the carrier
    active_at: datetime | None = None
    last_reply: Sealed[dict[str, Any]] = field(default_factory=dict)
    wrong_codes: int = 0
    last_sent_at: datetime | None = None
    streak: int = 0  # quick sends in a row, which Twilio's loop guard counts
    sent_on: date | None = None
    sent_count: int = 0
    received_on: date | None = None
    received_count: int = 0
    assured_at: datetime | None = None  # when we last said that a person will read what they wrote
    assured_count: int = 0  # how often in a row, each within a day of the last


class Purpose(StrEnum):
    INCOMING = "incoming"
    CRISIS = "crisis"
    TEAM = "team"
    REPLY = "reply"
    CHART = "chart"
    INVITATION = "invitation"
    REMINDER = "reminder"
    CODE = "code"  # one-time, for the web form
    NOTE = "note"  # written by the team
    TELL = "tell"  # a plain message of the study's


class MessageState(StrEnum):
    RECEIVED = "received"
    QUEUED = "queued"
    SENDING = "sending"
    UNKNOWN = "unknown"
    SENT = "sent"
    DELIVERED = "delivered"
    FAILED = "failed"
    CANCELLED = "cancelled"


@table(
    "messages",
    UniqueConstraint("channel", "external_id"),
    Index(None, "address_id"),
    Index(None, "respondent_id"),
    partial_index("ix_messages_outbox", "channel", "priority", "due_at", where="due_at IS NOT NULL"),
    partial_index("ix_messages_unsent", "address_id", "due_at", where="due_at IS NOT NULL"),
    address_id="addresses",
    respondent_id="respondents",
    assessment_id="assessments",
)
@dataclass(eq=False)
class Message(Record):
    """One message, in or out.

    The outbox is the rows with a `due_at`. While a message is being sent, that is the end of its lease.
    """

    address_id: int
    channel: str
    purpose: Purpose
    state: MessageState
    at: datetime
    text: Sealed[str]
    extras: Sealed[dict[str, Any]] = field(default_factory=dict)
    respondent_id: int | None = None
    assessment_id: int | None = None
    external_id: str | None = None
    prompt: int | None = None
    priority: int = 0
    due_at: datetime | None = None
    any_hour_until: datetime | None = None
    attempts: int = 0
    segments: int = 0  # of an SMS that we send; kept in the clear, so that the bill can be added up
    handed_at: datetime | None = None
    note: str = ""  # how an incoming text was read, or why an outgoing one was held or failed


@table(
    "attachments",
    Index(None, "message_id"),
    partial_index("ix_attachments_due_at", "due_at", where="due_at IS NOT NULL"),
    message_id="messages",
)
@dataclass(eq=False)
class Attachment(Record):
    """A picture, a voice message or another file that came with a message. It is fetched after the turn."""

    message_id: int
    kind: str
    source: Sealed[str]  # what the carrier knows it by
    due_at: datetime | None = None  # the next try at fetching it
    attempts: int = 0
    trouble: str = ""  # why it is not kept
    media_type: str = ""  # told from its first bytes, once it is kept
    content: Sealed[str | None] = None  # base64


@table("carriers", UniqueConstraint("channel"))
@dataclass(eq=False)
class Carrier(Record):
    """What all nodes must agree on about a channel: its pace, and who polls it from where."""

    channel: str
    free_at: datetime
    fetched_through: datetime
    poller: str = ""
    poller_until: datetime | None = None
    facts: dict[str, Any] = field(default_factory=dict)
