"""What must be let go of when a node starts alone, when the clock is set back, or when a backup is restored."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from bot.outbox.handover import LEASE
from scheduler.protocol.study import Study
from scheduler.records.plain_messages import give_up_after_restore
from storage.tables import Address, Alert, Assessment, AssessmentState, Carrier, Level, Message, MessageState, Purpose
from storage.transaction import Transaction

_SKEW = timedelta(seconds=2)  # between nodes
_messages, _alerts = Message.table.c, Alert.table.c


def release_leases(tx: Transaction) -> None:
    """For a node that knows it is alone: whatever was in hand died with the process before it."""
    is_in_hand = _messages.state.in_((MessageState.SENDING, MessageState.UNKNOWN))
    in_hand = Message.table.update().where(_messages.due_at.is_not(None), is_in_hand)
    tx.connection.execute(in_hand.values(state=MessageState.UNKNOWN, due_at=tx.now))
    tx.connection.execute(Carrier.table.update().values(poller_until=None))


def latest_message_at(tx: Transaction) -> datetime | None:
    moment: datetime | None = tx.connection.scalar(sa.select(_messages.at).order_by(_messages.id.desc()).limit(1))
    return moment


def after_clock_was_set_back(tx: Transaction, study: Study) -> None:
    """Brings forward what was dated by a clock that ran ahead. It changes nothing if the clock has been right."""
    is_from_the_future = sa.or_(_messages.at > tx.now + _SKEW, _messages.handed_at > tx.now + _SKEW)
    unsent = Message.table.update().where(_messages.due_at.is_not(None), is_from_the_future)
    tx.connection.execute(unsent.where(_messages.state == MessageState.QUEUED).values(due_at=tx.now))
    tx.connection.execute(unsent.where(_messages.state != MessageState.QUEUED).values(due_at=tx.now + LEASE))
    next_repeat = study.safety.repeat_every.later_than(tx.now, ZoneInfo(study.timezone))
    waiting = Alert.table.update().where(_alerts.notify_at > tx.now)
    tx.connection.execute(waiting.where(_alerts.notices == 0).values(notify_at=tx.now))
    is_put_off = sa.and_(_alerts.level == Level.URGENT, _alerts.notify_at > next_repeat)
    tx.connection.execute(waiting.where(is_put_off).values(notify_at=next_repeat))
    addresses = Address.table
    # Or a STOP would look older than the START before it.
    tx.connection.execute(addresses.update().where(addresses.c.consent_at > tx.now + _SKEW).values(consent_at=tx.now))


def forget_what_was_in_hand(tx: Transaction) -> None:
    """After a restore, conversations have gone on without us.

    Texts sent since the backup are fetched again, but they answer questions that this database never asked. So no
    question counts as open, no old button works, and what was queued is dropped, since it has most likely been sent.
    """
    is_stale = sa.and_(_messages.due_at.is_not(None), _messages.purpose.not_in((Purpose.TEAM, Purpose.CRISIS)))
    dropped = {"state": MessageState.CANCELLED, "due_at": None, "note": "restored from a backup"}
    tx.connection.execute(Message.table.update().where(is_stale).values(dropped))
    give_up_after_restore(tx)
    addresses, assessments = Address.table, Assessment.table
    tx.connection.execute(addresses.update().values(prompted_at=None, prompt=addresses.c.prompt + 100_000))
    tx.connection.execute(
        assessments.update().where(assessments.c.state == AssessmentState.OPEN).values(wake_at=tx.now)
    )
