"""Whether the data are locked, for every act that would change them."""

from instruments.mistakes import InputError
from storage.tables import DataLock
from storage.transaction import Transaction


def current_lock(tx: Transaction) -> DataLock | None:
    return tx.first(DataLock, lifted_at=None)


def require_unlocked(tx: Transaction) -> None:
    if lock := current_lock(tx):
        raise InputError(
            f"The data were locked on {lock.at:%Y-%m-%d} by {lock.by}, so this cannot be changed. "
            "If it must be, run `checkback unlock --reason WHY` first."
        )
