"""Closes the alerts about sending whose cause has gone. One that stayed open would hide the next fault of its kind."""

from datetime import timedelta

import sqlalchemy as sa

from scheduler.records import alerts
from storage.tables import Alert, Message, MessageState, Purpose
from storage.transaction import Transaction

_BAD_NEWS_WITHIN = timedelta(minutes=10)  # a bounce or a failed delivery is reported after the send has succeeded
_MEMBER = f"service:{alerts.FAILING_MEMBER}"
_alerts, _messages = Alert.table.c, Message.table.c


def failing_members(tx: Transaction) -> list[int]:
    """The ids of the team's addresses that alerts do not reach."""
    query = sa.select(_alerts.topic).where(_alerts.closed_at.is_(None), _alerts.topic.startswith(_MEMBER))
    return [int(topic.removeprefix(_MEMBER)) for topic in tx.connection.scalars(query)]


def member_was_reached(tx: Transaction, message: Message) -> None:
    """A relay takes mail for a dead mailbox too. So after a bounce it takes `close_what_has_healed` to tell."""
    if message.address_id in failing_members(tx):
        failed = _latest(tx, _messages.address_id == message.address_id, _messages.state == MessageState.FAILED)
        if not (failed and failed.extras.get("bounced")):
            alerts.resolve(tx, f"{_MEMBER}{message.address_id}")


def follows_a_failure(tx: Transaction, message: Message) -> bool:
    """Whether the notice before it, to the same member of the team, has failed too."""
    is_theirs = (_messages.address_id == message.address_id, _messages.purpose == Purpose.TEAM)
    before = _latest(tx, *is_theirs, _messages.id < message.id)
    return before is not None and before.state is MessageState.FAILED


def close_what_has_healed(tx: Transaction, channels: frozenset[str]) -> None:
    """By a send that went well, was made after the last failure, and has had time to come back."""
    is_old_enough = _messages.handed_at <= tx.now - _BAD_NEWS_WITHIN
    for number in failing_members(tx):
        is_delivered = sa.and_(_messages.state == MessageState.DELIVERED, is_old_enough)
        last = _latest(tx, _messages.address_id == number, sa.or_(is_delivered, _messages.state == MessageState.FAILED))
        if last and last.state is MessageState.DELIVERED:
            alerts.resolve(tx, f"{_MEMBER}{number}")
    for channel in sorted(channels):
        if alert := tx.first(Alert, lock=False, topic=f"service:{channel}", closed_at=None):
            is_held = _latest(tx, _messages.channel == channel, _messages.due_at.is_not(None), _messages.attempts > 0)
            last = _latest(tx, _messages.channel == channel, is_old_enough)
            has_gone = last and last.state in (MessageState.SENT, MessageState.DELIVERED)
            if last and last.handed_at and has_gone and last.handed_at > alert.raised_at and not is_held:
                alerts.resolve(tx, alert.topic)


def _latest(tx: Transaction, *conditions: sa.ColumnElement[bool]) -> Message | None:
    number = tx.connection.scalar(sa.select(_messages.id).where(*conditions).order_by(_messages.id.desc()).limit(1))
    return tx.get(Message, number) if number else None
