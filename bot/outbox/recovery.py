"""What must be let go of when a node starts alone, or when a backup is restored."""

import sqlalchemy as sa

from scheduler.records.plain_messages import give_up_after_restore
from storage.tables import Address, Assessment, AssessmentState, Carrier, Message, MessageState, Purpose
from storage.transaction import Transaction

_messages = Message.table.c


def release_leases(tx: Transaction) -> None:
    """For a node that knows it is alone: whatever was in hand died with the process before it."""
    is_in_hand = _messages.state.in_((MessageState.SENDING, MessageState.UNKNOWN))
    in_hand = Message.table.update().where(_messages.due_at.is_not(None), is_in_hand)
    tx.connection.execute(in_hand.values(state=MessageState.UNKNOWN, due_at=tx.now))
    tx.connection.execute(Carrier.table.update().values(poller_until=None))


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
