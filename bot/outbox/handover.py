"""Claims a message for sending. The claim is committed before the carrier is called, so a crash leaves a trace."""

from dataclasses import replace
from datetime import datetime, timedelta

import sqlalchemy as sa

from bot import carriers
from bot.channels.base import TIMEOUT_SECONDS, Channel, Outgoing
from bot.conversation import Conversation, Setup
from bot.outbox import gate
from bot.outbox.outcomes import mark_crisis
from bot.outbox.queue import FOR_THE_TEAM, LAST, SCHEDULED, URGENT, cancel, unsent, wake_assessments
from flows.state import Button, Chat, Phase
from flows.text import tidy
from scheduler.records import alerts
from scheduler.records.people import zone_of
from scheduler.timing.follow_up import covered_by_a_reminder
from storage.statements import Prepared
from storage.tables import (
    Address,
    Alert,
    AlertKind,
    Assessment,
    Level,
    Message,
    MessageState,
    Participant,
    Purpose,
)
from storage.transaction import Transaction
from storage.worker import STORE_FAILURES

LEASE = timedelta(seconds=2 * TIMEOUT_SECONDS)
IN_DOUBT = (MessageState.SENDING, MessageState.UNKNOWN)
_messages, _earlier = Message.table.c, Message.table.alias("earlier").c
# Without the `+ 0`, SQLite walks the address's whole history instead of the index of what is unsent.
_IS_BLOCKED = sa.exists().where(
    _earlier.address_id == _messages.address_id,
    _earlier.due_at.is_not(None),
    _earlier.id + 0 < _messages.id,
    _earlier.priority != FOR_THE_TEAM,
)
_STANDS_ALONE = sa.or_(_messages.priority <= FOR_THE_TEAM, _messages.purpose == Purpose.CODE)
_READY = Prepared(
    sa.select(_messages.id)
    .where(_messages.channel == sa.bindparam("channel"), _messages.due_at <= sa.bindparam("now"))
    .where(_messages.priority <= sa.bindparam("down_to"), sa.or_(_STANDS_ALONE, ~_IS_BLOCKED))
    .order_by(_messages.priority, _messages.due_at)
    .limit(sa.bindparam("most"))
)
_NEXT_DUE = Prepared(sa.select(sa.func.min(_messages.due_at)).where(_messages.due_at > sa.bindparam("now")))
_KNOWN_IDS = (
    sa.select(_messages.external_id)
    .where(_messages.address_id == sa.bindparam("address_id"), _messages.external_id.is_not(None))
    .order_by(_messages.id.desc())
    .limit(300)
)


class CannotClaim(Exception):
    """The turn is not at fault, and must be run again alone."""


def ready(tx: Transaction, channel: str, most: int, down_to: int = LAST) -> list[int]:
    """The first message of each family's queue, if it is due and of priority `down_to` or higher.

    A crisis text, an alert and a one-time code wait behind nothing.
    """
    return tx.column(_READY, channel=channel, now=tx.now, most=most, down_to=down_to)


def next_due(tx: Transaction) -> datetime | None:
    moment: datetime | None = tx.column(_NEXT_DUE, now=tx.now)[0]
    return moment


def claim(tx: Transaction, setup: Setup, channel: Channel, message_id: int) -> Outgoing | datetime | None:
    """The message to send, the time when the carrier will have room for it, or nothing to do."""
    address = tx.try_lock(Address, tx.get(Message, message_id).address_id)
    message = address and tx.get(Message, message_id, lock=True)
    if not address or not message or message.due_at is None or message.due_at > tx.now:
        return None
    conversation = Conversation(tx, setup, address)
    if message.state in IN_DOUBT and channel.can_look_up:
        tx.change(message, state=MessageState.UNKNOWN, due_at=tx.now + LEASE)
        return to_look_up(conversation, message)
    if not _passes(conversation, message):
        return None
    seconds_each = 1 / channel.rate
    burst = channel.burst / 2 if message.purpose in SCHEDULED else channel.burst
    if wait := carriers.take_turn(
        tx, channel.name, channel.cost(message.text), seconds_each, message.priority == URGENT, burst
    ):
        return wait
    _hand_over(conversation, message)
    return _outgoing(conversation, message)


def claim_next(tx: Transaction, setup: Setup, channel: Channel, down_to: int) -> Outgoing | None:
    """For the end of a turn, which has already loaded all that its reply's claim needs."""
    try:
        first = ready(tx, channel.name, 1, down_to)
        claimed = claim(tx, setup, channel, first[0]) if first else None
    except STORE_FAILURES:
        raise
    except Exception as error:
        raise CannotClaim from error
    return claimed if isinstance(claimed, Outgoing) else None


def renew_lease(tx: Transaction, message_id: int, attempt: int) -> None:
    """For a send that is still under way. A mail server may take ten minutes to say yes."""
    message = tx.first(Message, lock=True, id=message_id)
    if message and message.state in IN_DOUBT and message.attempts == attempt:
        tx.change(message, due_at=tx.now + LEASE)


def to_look_up(conversation: Conversation, message: Message) -> Outgoing:
    known = conversation.tx.connection.scalars(_KNOWN_IDS, {"address_id": conversation.address.id})
    others = frozenset([*known, *message.extras.get("ids", ())])
    if message.state is MessageState.SENT:  # we know which it is, and want to know how far it has come
        others -= {message.external_id}
    return replace(_outgoing(conversation, message), in_doubt=True, known_ids=others)


def _passes(conversation: Conversation, message: Message) -> bool:
    tx = conversation.tx
    if reason := gate.reason_to_drop(conversation, message):
        cancel(tx, message, reason)
        mark_crisis(tx, message, undelivered=True)
        if reason == gate.OVER_THE_LIMIT:
            _report_limit(conversation, message)
        return False
    if (allowed := gate.allowed_from(conversation, message)) > tx.now:
        if message.purpose in SCHEDULED and not message.attempts:
            cancel(tx, message, "outside allowed hours")
        else:
            extras = message.extras | {"waits_for_them": True}
            tx.change(message, state=MessageState.QUEUED, due_at=allowed, extras=extras, note="outside allowed hours")
        return False
    if (ends := gate.loop_guard_ends(conversation.address, message, tx.now)) > tx.now:
        tx.change(message, due_at=ends, note="pausing for the loop guard")
        return False
    return True


def _report_limit(conversation: Conversation, message: Message) -> None:
    """What was scheduled waits for the next day, when the count starts again."""
    tx, respondent = conversation.tx, next(iter(conversation.present), None)
    if message.purpose in SCHEDULED:
        tomorrow = tx.now.replace(hour=0, minute=0, second=0, microsecond=0) + timedelta(days=1)
        tx.change(message, state=MessageState.QUEUED, due_at=tomorrow)
    summary = "The daily limit of messages to this address is reached, so it gets no more today."
    alert = Alert(
        AlertKind.NEEDS_HELP,
        Level.NORMAL,
        f"limit:{conversation.address.id}",
        summary,
        tx.now,
        address_id=conversation.address.id,
    )
    if respondent:
        alert.participant_id, alert.role = respondent.participant_id, respondent.role
    alerts.raise_alert(tx, alert, is_ongoing=True)


def _hand_over(conversation: Conversation, message: Message) -> None:
    tx, address = conversation.tx, conversation.address
    if message.purpose in SCHEDULED and not message.attempts:
        _take_effect(conversation, message)
    elif message.purpose in (Purpose.NOTE, Purpose.TELL) and not message.attempts:
        _await_their_reply(conversation, message)
    is_same_day = address.sent_on == tx.now.date()
    tx.change(
        address,
        prompted_at=address.prompted_at or (tx.now if message.prompt == address.prompt else None),
        active_at=address.active_at if message.prompt is None else tx.now,
        streak=gate.streak_of(address, tx.now) + 1,
        last_sent_at=tx.now,
        sent_on=tx.now.date(),
        sent_count=address.sent_count * is_same_day + (not message.attempts),
    )
    tx.change(
        message, state=MessageState.SENDING, attempts=message.attempts + 1, handed_at=tx.now, due_at=tx.now + LEASE
    )


def _await_their_reply(conversation: Conversation, message: Message) -> None:
    """What comes back after the team's own message is for the team, unless a question is about to follow it."""
    address = conversation.address
    if not any(each.prompt == address.prompt for each in unsent(conversation.tx, address)):
        conversation.pause()
        chat = conversation.chat
        is_reply_awaited = (
            message.purpose is Purpose.NOTE or "?" in tidy(message.text) or (chat.noted and not chat.only_told)
        )
        conversation.save(replace(chat, noted=True, only_told=not is_reply_awaited, unclear=0, choosing_language=False))


def _take_effect(conversation: Conversation, message: Message) -> None:
    """An invitation or a reminder sets aside whatever was open at the address."""
    tx, address, extras = conversation.tx, conversation.address, message.extras
    chat = replace(conversation.chat, unclear=0, choosing_language=False, resting=False, noted=False, guess="")
    if phase := extras.get("phase"):
        is_welcomed, choices = chat.welcomed or phase != Phase.CODE, tuple(extras.get("choices", ()))
        chat = Chat(Phase(phase), chat.stopped, is_welcomed, choices=choices, finished=chat.finished)
        conversation.save(chat, assessment_id=message.assessment_id, prompt=address.prompt + 1, prompted_at=None)
        tx.change(message, prompt=address.prompt)
    else:
        conversation.save(replace(chat, phase=Phase.PAUSED) if chat.phase is Phase.ASKING else chat)
    for number in extras.get("invites", ()):
        tx.change(tx.get(Assessment, number, lock=True), address_id=address.id)
    for number in extras.get("covers", ()):
        tx.change(tx.get(Assessment, number, lock=True), remind_at=None)
    for effect, column in (("covers", "reminded_through"), ("helps", "helper_reminded_through")):
        for assessment in (tx.get(Assessment, number, lock=True) for number in extras.get(effect, ())):
            zone = zone_of(tx.get(Participant, assessment.participant_id))
            tx.change(
                assessment, **{column: covered_by_a_reminder(conversation.setup.follow_up(assessment), tx.now, zone)}
            )
    if message.purpose is Purpose.REMINDER:
        wake_assessments(tx, message)


def _outgoing(conversation: Conversation, message: Message) -> Outgoing:
    extras = message.extras
    return Outgoing(
        id=message.id,
        attempt=message.attempts,
        to=conversation.address.value,
        text=message.text,
        handed_at=message.handed_at or conversation.tx.now,
        valid_for=gate.valid_for(conversation, message),
        buttons=tuple(Button(label, f"{message.prompt}:{value}") for label, value in extras.get("buttons", ())),
        chart=extras.get("chart"),
        subject=extras.get("subject", ""),
    )
