"""Whether a message may still go, decided at the moment of sending."""

from datetime import datetime, timedelta

from bot.conversation import Conversation
from bot.outbox.queue import SCHEDULED
from scheduler.protocol.addresses import SMS, VOICE
from scheduler.records import plain_messages
from scheduler.records.people import may_be_asked, zone_of
from storage.tables import (
    Address,
    AddressState,
    Alert,
    AlertState,
    Assessment,
    AssessmentState,
    Message,
    Participant,
    Purpose,
    Respondent,
    RespondentStatus,
)

OVER_THE_LIMIT = "over the daily limit"
# Twilio fails messages once more than 30 have each followed the one before within 30 seconds.
LOOP_GUARD_PAUSE = timedelta(seconds=31)
LONGEST_STREAK = 28
# A reply goes at any hour. One that an outage has held up for longer than this waits for allowed hours.
STILL_A_REPLY = timedelta(minutes=30)
_CRISIS_ALLOWANCE = 20
CODE_LASTS = timedelta(minutes=10)
_STALE_AFTER = {Purpose.CODE: CODE_LASTS, Purpose.NOTE: timedelta(days=7)}


def reason_to_drop(conversation: Conversation, message: Message) -> str | None:
    address, now = conversation.address, conversation.tx.now
    if message.purpose is Purpose.TEAM:
        return "already acknowledged" if message.channel == VOICE and not _is_awaited(conversation, message) else None
    allowance = conversation.setup.study.chat.daily_limit + (
        _CRISIS_ALLOWANCE if message.purpose is Purpose.CRISIS else 0
    )
    if address.sent_on == now.date() and address.sent_count >= allowance:
        return OVER_THE_LIMIT
    if message.purpose is Purpose.CRISIS:
        return None
    if address.state is AddressState.OPTED_OUT and not message.extras.get("farewell"):
        return "opted out"
    if address.state is AddressState.UNREACHABLE and not (address.retry_at and address.retry_at <= now):
        return "unreachable"
    if message.prompt not in (None, address.prompt):
        return "a newer question took its place"
    if message.purpose is Purpose.TELL:
        return plain_messages.reason_to_drop(conversation.tx, message, conversation.present)
    if message.prompt is None and now - message.at > _STALE_AFTER.get(message.purpose, timedelta(days=1)):
        return "too old"
    return _no_longer_wanted(conversation, message)


def allowed_from(conversation: Conversation, message: Message) -> datetime:
    now = conversation.tx.now
    if _goes_at_any_hour(message, now) or message.respondent_id is None:
        return now
    return conversation.setup.next_allowed(conversation.tx, conversation.tx.get(Respondent, message.respondent_id))


def loop_guard_ends(address: Address, message: Message, now: datetime) -> datetime:
    must_pause = address.channel == SMS and streak_of(address, now) >= LONGEST_STREAK
    if must_pause and address.last_sent_at and message.purpose is not Purpose.CRISIS:
        return address.last_sent_at + LOOP_GUARD_PAUSE
    return now


def streak_of(address: Address, now: datetime) -> int:
    return address.streak if address.last_sent_at and now - address.last_sent_at < LOOP_GUARD_PAUSE else 0


def is_last_before_pause(address: Address, now: datetime) -> bool:
    return address.channel == SMS and streak_of(address, now) == LONGEST_STREAK - 1


def valid_for(conversation: Conversation, message: Message) -> timedelta | None:
    """How long the carrier may keep it queued: not past allowed hours, and not past the window."""
    tx = conversation.tx
    if _goes_at_any_hour(message, tx.now) or message.respondent_id is None:
        return None
    limits = plain_messages.deadlines(tx, message)
    limits += [tx.get(Assessment, message.assessment_id).closes_at] if message.assessment_id else []
    if not limits:
        return None
    respondent = tx.get(Respondent, message.respondent_id)
    role = conversation.setup.study.roles.get(respondent.role)
    if role:
        limits.append(role.hours.end_of(tx.now, zone_of(tx.get(Participant, respondent.participant_id))))
    return min(limits) - tx.now


def _is_awaited(conversation: Conversation, call: Message) -> bool:
    return any(conversation.tx.first(Alert, id=number, state=AlertState.OPEN) for number in call.extras["notices"])


def _goes_at_any_hour(message: Message, now: datetime) -> bool:
    is_reply = message.any_hour_until is not None and now <= message.any_hour_until
    return is_reply or message.purpose in (Purpose.CRISIS, Purpose.TEAM)


def _no_longer_wanted(conversation: Conversation, message: Message) -> str | None:
    tx = conversation.tx
    if message.respondent_id is None or (message.assessment_id is None and message.purpose is not Purpose.NOTE):
        return None
    respondent = next((each for _, each in conversation.users if each.id == message.respondent_id), None)
    if respondent is None:
        return "their address has changed"
    if message.assessment_id is None:
        return None if respondent.status is RespondentStatus.ACTIVE else "withdrawn"
    if not may_be_asked(tx, respondent):
        return "paused or withdrawn"
    is_scheduled = message.purpose in SCHEDULED
    if is_scheduled or message.prompt is not None:
        assessment = tx.get(Assessment, message.assessment_id)
        is_open = assessment.state is AssessmentState.OPEN and assessment.closes_at > tx.now
        if not (is_open or (not is_scheduled and conversation.is_being_revised(assessment))):
            return "no longer open"
    return (
        "a conversation has begun"
        if is_scheduled and not message.attempts and conversation.free_at() > tx.now
        else None
    )
