"""Whether the data are locked, for every act that would change them."""

from instruments.mistakes import InputError
from storage.holding import hold_tables, share_table
from storage.tables import (
    Address,
    Allocation,
    Assessment,
    DataLock,
    Event,
    Exit,
    Participant,
    ParticipantStatus,
    StoredAnswer,
    StoredScore,
)
from storage.transaction import Transaction

# An act of the team begins by locking its participant, and a turn by locking its address.
_HELD = (Participant, Address, Assessment, StoredAnswer, StoredScore, Event, Exit, Allocation, DataLock)


def current_lock(tx: Transaction) -> DataLock | None:
    return tx.first(DataLock, lifted_at=None)


def settled_lock(tx: Transaction) -> DataLock | None:
    """The lock, for an act that depends on it: none is set or lifted until the act has been saved."""
    share_table(tx.connection, Participant.table.name)
    return current_lock(tx)


def require_unlocked(tx: Transaction) -> None:
    if lock := settled_lock(tx):
        raise InputError(
            f"The data were locked on {lock.at:%Y-%m-%d} by {lock.by}, so this cannot be changed. "
            "If it must be, run `checkback unlock --reason WHY` first."
        )


def hold_still(tx: Transaction) -> None:
    """For setting or lifting the lock: waits for every change under way, and makes later ones wait."""
    hold_tables(tx.connection, [kind.table.name for kind in _HELD])


def counted_status(participant: Participant) -> ParticipantStatus:
    """The status that the data set shows."""
    return participant.counted_as or participant.status


def counted_exit(tx: Transaction, participant: Participant) -> Exit | None:
    """The exit that the data set shows. One recorded under the lock waits until that is lifted."""
    has_left = counted_status(participant) is ParticipantStatus.WITHDRAWN
    return tx.first(Exit, participant_id=participant.id) if has_left else None
