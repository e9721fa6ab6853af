"""Copies a whole database, between SQLite and PostgreSQL either way. Nothing is decrypted, so no key is needed.

A backup is such a copy in a SQLite file, whatever the study runs on.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from instruments.mistakes import InputError
from storage import schema
from storage.engines import READ_ONLY, make_engine, sqlite_url
from storage.tables import Vault

_BATCH = 1000
_SIGNS_OF_USE = ("participants", "messages", "users", "schemes")


@contextmanager
def snapshot(engine: sa.Engine) -> Iterator[sa.Connection]:
    """One consistent view, which holds no writer up."""
    options = {READ_ONLY: True} if engine.dialect.name == "sqlite" else {"isolation_level": "REPEATABLE READ"}
    with engine.connect().execution_options(**options) as connection:
        yield connection


def back_up(engine: sa.Engine, path: Path) -> int:
    """The file appears only once it is whole. Returns the number of rows."""
    if path.exists():
        raise InputError(f"{path}: already exists, and a backup never overwrites. Choose another name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f"{path.name}.{os.getpid()}.unfinished")
    target = make_engine(sqlite_url(unfinished), write_ahead=False)
    try:
        with snapshot(engine) as source, target.begin() as copy:
            count = copy_rows(source, copy)
        target.dispose()
        unfinished.rename(path)
    finally:
        target.dispose()
        unfinished.unlink(missing_ok=True)
    return count


def holds_data(connection: sa.Connection) -> bool:
    if schema.version_of(connection) is None:
        return False
    return any(
        connection.scalar(sa.select(sa.exists(sa.select(1).select_from(sa.table(name))))) for name in _SIGNS_OF_USE
    )


def copy_rows(source: sa.Connection, target: sa.Connection) -> int:
    """Makes `target` hold exactly what `source` holds, at the same schema version, within the target's transaction."""
    if (version := schema.version_of(source)) is None:
        raise InputError("There is no study data to copy. Check CHECKBACK_DATABASE_URL and the folder.")
    theirs = _reflect(source)
    _clear(target, theirs)
    schema.migrate(target, version)
    ours, count = _reflect(target), 0
    for table in ours.sorted_tables:
        if table.name != "alembic_version":
            count += _copy_table(source, theirs.tables[table.name], target, table)
    return count


def _reflect(connection: sa.Connection) -> sa.MetaData:
    """The tables as they are, which may be those of an older release."""
    metadata = sa.MetaData()
    metadata.reflect(connection)
    return metadata


def _clear(target: sa.Connection, source_tables: sa.MetaData) -> None:
    present = _reflect(target)
    if foreign := sorted(set(present.tables) - set(source_tables.tables) - set(Vault.table.metadata.tables)):
        raise InputError(f"The target database holds other tables, such as '{foreign[0]}'. Use an empty database.")
    present.drop_all(target)


def _copy_table(source: sa.Connection, theirs: sa.Table, target: sa.Connection, ours: sa.Table) -> int:
    count = 0
    rows = source.execute(sa.select(theirs).order_by(theirs.c.id).execution_options(yield_per=_BATCH))
    for batch in rows.mappings().partitions():
        target.execute(ours.insert(), [{name: _portable(value) for name, value in row.items()} for row in batch])
        count += len(batch)
    if target.dialect.name == "postgresql" and count:
        sequence = sa.func.pg_get_serial_sequence(ours.name, "id")
        target.execute(sa.select(sa.func.setval(sequence, sa.func.max(ours.c.id))))
    if target.scalar(sa.select(sa.func.count()).select_from(ours)) != count:
        raise InputError(f"The copy of '{ours.name}' is incomplete, so nothing was changed. Check the target database.")
    return count


def _portable(value: Any) -> Any:
    """SQLite keeps UTC without saying so, and PostgreSQL answers in the session's zone."""
    if not isinstance(value, datetime):
        return value
    return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)
