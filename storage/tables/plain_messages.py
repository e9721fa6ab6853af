"""What the study's `tell` plans for each participant, and what became of it."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import Index

from storage.columns import Record, partial_index, table


class PlainState(StrEnum):
    PLANNED = "planned"  # until its message is known to have arrived
    SENT = "sent"
    PERHAPS_SENT = "perhaps_sent"  # it fell due between a backup and its restore
    NOT_SENT = "not_sent"
    CANCELLED = "cancelled"


@table(
    "plain_messages",
    Index(None, "participant_id"),
    Index(None, "message_id"),
    partial_index("ix_plain_messages_wake_at", "wake_at", where="wake_at IS NOT NULL"),
    participant_id="participants",
    respondent_id="respondents",
    message_id="messages",
)
@dataclass(eq=False)
class PlainMessage(Record):
    """One message to one role. Once it has gone it is never planned again, so it records what they were told."""

    participant_id: int
    role: str
    timepoint: str  # empty for the news that an appointment has moved
    occurrence: int
    event: str
    day: date  # the event's
    time: str  # the event's, such as 14:30, if it has one
    is_reminder: bool  # it is about something that is still to come
    texts: list[dict[str, str]]  # each by language, with its fields unfilled
    due_at: datetime
    closes_at: datetime
    unblinding: bool = False
    moved_from: str = ""  # the day and the time that they were last told, in ISO form
    state: PlainState = PlainState.PLANNED
    reason: str = ""  # why it waits or was not sent, in words for the team
    wake_at: datetime | None = None
    respondent_id: int | None = None  # who held the role when it went
    message_id: int | None = None
