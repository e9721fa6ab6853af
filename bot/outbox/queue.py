"""Adds messages to the outbox, and takes them out unsent."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from flows.sms import plain_typography, segments
from scheduler.protocol.addresses import SMS, TELEGRAM
from storage.statements import Prepared
from storage.tables import Address, Assessment, AssessmentState, Message, MessageState, Purpose
from storage.transaction import Transaction

SCHEDULED = (Purpose.INVITATION, Purpose.REMINDER)
URGENT, FOR_THE_TEAM, AWAITED, LAST = range(4)  # priorities
_PRIORITIES = {Purpose.CRISIS: URGENT, Purpose.TEAM: FOR_THE_TEAM}
_PRIORITIES |= dict.fromkeys((Purpose.REPLY, Purpose.CHART, Purpose.CODE), AWAITED)
_LONGEST = {SMS: 1500, TELEGRAM: 4000}
_messages = Message.table.c
_UNSENT = Prepared(
    sa.select(Message.table).where(_messages.address_id == sa.bindparam("address_id"), _messages.due_at.is_not(None))
)


def enqueue(
    tx: Transaction, address: Address, purpose: Purpose, text: str, extras: dict[str, Any], **fields: Any
) -> None:
    """A text too long for the carrier is split, and its last part carries the buttons and the effects."""
    text = plain_typography(text) if address.channel == SMS else text
    parts = list(_split(text, _LONGEST.get(address.channel, len(text))))
    for number, part in enumerate(parts, 1):
        is_last = number == len(parts)
        own = {name: value for name, value in extras.items() if is_last or name in ("alerts", "farewell")}
        message = Message(address.id, address.channel, purpose, MessageState.QUEUED, tx.now, part, own, **fields)
        message.priority, message.due_at = fields.get("priority", _PRIORITIES.get(purpose, LAST)), tx.now
        message.prompt = message.prompt if is_last else None
        message.segments = segments(part) if address.channel == SMS else 0
        tx.add(message)


def unsent(tx: Transaction, address: Address) -> list[Message]:
    return tx.select(Message, _UNSENT, address_id=address.id)


def cancel(tx: Transaction, message: Message, why: str) -> None:
    tx.change(message, state=MessageState.CANCELLED, due_at=None, note=why)
    if message.purpose in SCHEDULED or "invites" in message.extras:
        wake_assessments(tx, message)


def wake_assessments(tx: Transaction, message: Message) -> None:
    for assessment in _concerned(tx, message):
        if assessment.state is AssessmentState.OPEN:
            tx.change(assessment, wake_at=tx.now)


def make_way_for_reply(tx: Transaction, address: Address) -> Message | None:
    """The person is here: no reminder is needed, and what waits for a retry or for morning can go at once.

    Returns the message with the open prompt, if the carrier has not yet said that it has it.
    """
    unsettled = None
    for message in unsent(tx, address):
        if message.purpose in SCHEDULED and not message.attempts:
            cancel(tx, message, "they wrote first")
            continue
        if message.state is MessageState.QUEUED and message.extras.get("waits_for_them"):
            tx.change(message, due_at=tx.now, any_hour_until=message.due_at and max(message.due_at, tx.now))
        only_repeats_it = address.prompted_at is not None and not message.attempts
        unsettled = message if message.prompt == address.prompt and not only_repeats_it else unsettled
    return unsettled


def _concerned(tx: Transaction, message: Message) -> list[Assessment]:
    listed = {number for effect in ("invites", "covers", "helps") for number in message.extras.get(effect, ())}
    return [tx.get(Assessment, number, lock=True) for number in sorted(listed)]


def _split(text: str, longest: int) -> Iterator[str]:
    while len(text) > longest:
        cut = next((at for mark in ("\n\n", "\n", " ") if (at := text.rfind(mark, longest // 4, longest)) > 0), longest)
        yield text[:cut]
        text = text[cut:].lstrip()
    yield text
