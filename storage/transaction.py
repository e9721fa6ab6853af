"""One unit of work: rows as dataclasses, over SQLAlchemy Core statements that are built once."""

from datetime import datetime
from operator import attrgetter
from typing import Any

import sqlalchemy as sa

from storage import row_statements
from storage.cipher import Cipher, keyed_hash
from storage.columns import R, Record, ciphers
from storage.statements import Cursor, Prepared

_ID = attrgetter("id")


class Transaction:
    """One unit of work on the database.

    A row is one object for the whole transaction, so no copy of it can go stale.

    A search that is made again is answered from memory, until its table is written or a row lock is taken.
    """

    def __init__(self, connection: sa.Connection, now: datetime, pepper: bytes) -> None:
        self.now = now
        self.audit_queue: list[Any] = []  # written last, so that the trail's lock is held briefly
        self._connection, self._cursor, self._pepper = connection, Cursor(connection), pepper
        self._has_row_locks = connection.dialect.name != "sqlite"
        self._loaded: dict[tuple[type, int], Any] = {}
        self._locked: set[Record] = set()
        self._searches: dict[type, dict[tuple[Any, ...], list[Any]]] = {}

    @property
    def connection(self) -> sa.Connection:
        """For any other statement. It may write anything, so earlier searches are forgotten."""
        self._searches.clear()
        self._locked.clear()
        return self._connection

    def seal(self, *parts: str) -> bytes:
        """A keyed hash that makes a change evident. Unlike a lookup, it outlives a change of key."""
        return keyed_hash(self._pepper, "\x1f".join(parts))

    @property
    def cipher(self) -> Cipher:
        return ciphers[self._connection.dialect]

    def get(self, kind: type[R], row_id: int, lock: bool = False) -> R:
        record: R | None = self._loaded.get((kind, row_id))
        if record is None or (lock and self._has_row_locks and record not in self._locked):
            record = self.first(kind, lock=lock, id=row_id)
        if record is None:
            raise LookupError(f"{kind.table.name} has no row {row_id}")
        return record

    def try_lock(self, kind: type[R], row_id: int) -> R | None:
        """`None` while another node holds the row. Background work skips it, and so never deadlocks with a turn."""
        if not self._has_row_locks or self._loaded.get((kind, row_id)) in self._locked:
            return self.get(kind, row_id)
        return next(
            iter(self._hold(self.select(kind, row_statements.select_unlocked(kind.table), row_id=row_id))), None
        )

    def first(self, kind: type[R], /, lock: bool = False, **equal: Any) -> R | None:
        found = self._find(kind, lock, equal)
        return found[0] if found else None

    def all(self, kind: type[R], /, lock: bool = False, **equal: Any) -> list[R]:
        """The rows, oldest first, whose columns have these values."""
        return self._find(kind, lock, equal).copy()

    def select(self, kind: type[R], statement: Prepared | sa.Executable, /, **parameters: Any) -> list[R]:
        if isinstance(statement, Prepared):
            return [self._remember(kind, row) for row in self._cursor.named_rows(statement, parameters)]
        result = self.connection.execute(statement, parameters)
        return [self._remember(kind, dict(zip(result.keys(), row, strict=True))) for row in result]

    def rows(self, query: Prepared, /, **parameters: Any) -> list[list[Any]]:
        return self._cursor.rows(query, parameters)

    def column(self, query: Prepared, /, **parameters: Any) -> list[Any]:
        return [row[0] for row in self._cursor.rows(query, parameters)]

    def add(self, record: R) -> R:
        self._add(record, ignoring_conflicts=False)
        return record

    def add_if_new(self, record: Record) -> bool:
        """False when a unique key is taken. A failed statement would end the transaction on PostgreSQL."""
        self._add(record, ignoring_conflicts=True)
        return bool(record.id)

    def change(self, record: Record, **values: Any) -> dict[str, Any]:
        """Writes what differs, and returns the values that it replaced."""
        before = {name: old for name, value in values.items() if (old := getattr(record, name)) != value}
        if before:
            changed = {name: values[name] for name in before}
            self._searches.pop(type(record), None)
            self._cursor.run(row_statements.update(record.table, tuple(changed)), changed | {"row_id": record.id})
            vars(record).update(changed)
        return before

    def delete(self, record: Record) -> None:
        self._searches.pop(type(record), None)
        self._cursor.run(row_statements.delete(record.table), {"row_id": record.id})
        self._loaded.pop((type(record), record.id), None)

    def forget(self) -> None:
        """Frees the rows loaded so far. For long jobs, between one participant and the next."""
        for remembered in (self._loaded, self._locked, self._searches):
            remembered.clear()

    def _find(self, kind: type[R], lock: bool, equal: dict[str, Any]) -> list[R]:
        if lock and self._has_row_locks:
            return self._hold(self._search(kind, True, equal))
        searches, key = self._searches.setdefault(kind, {}), tuple(equal.items())
        if key not in searches:
            searches[key] = self._search(kind, False, equal)
        return searches[key]

    def _search(self, kind: type[R], lock: bool, equal: dict[str, Any]) -> list[R]:
        shape = tuple([(name, value is None) for name, value in equal.items()])
        rows = self._cursor.named_rows(row_statements.select(kind.table, shape, lock), equal)
        return sorted([self._remember(kind, row) for row in rows], key=_ID)

    def _hold(self, records: list[R]) -> list[R]:
        """Whoever had the lock before us may have changed what we found earlier."""
        self._searches.clear()
        self._locked.update(records)
        return records

    def _add(self, record: Record, ignoring_conflicts: bool) -> None:
        self._searches.pop(type(record), None)
        record.id = self._cursor.insert(
            row_statements.insert(record.table, self._has_row_locks, ignoring_conflicts), vars(record)
        )
        if record.id:
            self._loaded[type(record), record.id] = record
            self._locked.add(record)

    def _remember(self, kind: type[R], values: dict[str, Any]) -> R:
        record: R | None = self._loaded.get((kind, values["id"]))
        if record is None:
            record = self._loaded[kind, values["id"]] = object.__new__(kind)
            record.__dict__ = values
        else:
            vars(record).update(values)
        return record
