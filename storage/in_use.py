"""Tells whether a node is serving a database."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from instruments.mistakes import InputError
from storage.engines import sqlite_path

_SERVING = 0x636B6231


@contextmanager
def serving_lock(engine: sa.Engine, when_alone: Callable[[], None]) -> Iterator[Callable[[], None]]:
    """PostgreSQL may have any number of nodes, and SQLite one. No other starts while `when_alone` runs.

    Yields a function to call now and then: PostgreSQL forgets the lock when it restarts or fails over.
    """
    if path := sqlite_path(engine):
        with _file_lock(
            path, "`checkback serve` is already running on this database. For several nodes, use PostgreSQL."
        ):
            when_alone()
            yield lambda: None
        return
    with _advisory(engine) as connection:
        is_alone = connection.scalar(sa.select(sa.func.pg_try_advisory_lock(_SERVING)))
        connection.execute(sa.select(sa.func.pg_advisory_lock_shared(_SERVING)))
        if is_alone:
            when_alone()
            connection.execute(sa.select(sa.func.pg_advisory_unlock(_SERVING)))
        with ExitStack() as later:
            yield _Hold(engine, connection, later).keep


@dataclass
class _Hold:
    """A node's share of the lock, which it takes again on a new connection once the old one is no use."""

    engine: sa.Engine
    connection: sa.Connection | None
    connections: ExitStack

    def keep(self) -> None:
        with suppress(sa.exc.DBAPIError):
            if self.connection and not self.connection.scalar(sa.select(sa.func.pg_is_in_recovery())):
                return
        self.connection = None
        self.connections.close()
        connection = self.connections.enter_context(_advisory(self.engine))
        if connection.scalar(sa.select(sa.func.pg_try_advisory_lock_shared(_SERVING))):
            self.connection = connection


@contextmanager
def nobody_serving(engine: sa.Engine, task: str) -> Iterator[None]:
    refusal = f"`checkback serve` is running on this database. Stop it on every node, and then {task}."
    if path := sqlite_path(engine):
        with _file_lock(path, refusal):
            yield
        return
    with _advisory(engine) as connection:
        if not connection.scalar(sa.select(sa.func.pg_try_advisory_lock(_SERVING))):
            raise InputError(refusal)
        yield


@contextmanager
def _file_lock(database_file: Path, refusal: str) -> Iterator[None]:
    """SQLite's own locking on a file beside the database: it works everywhere, and dies with the process."""
    with closing(sqlite3.connect(f"{database_file}-lock", timeout=0.5, isolation_level=None)) as connection:
        try:
            connection.execute("PRAGMA journal_mode=MEMORY")
            connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            raise InputError(refusal) from None
        yield


@contextmanager
def _advisory(engine: sa.Engine) -> Iterator[sa.Connection]:
    connection = engine.connect().execution_options(isolation_level="AUTOCOMMIT")
    try:
        yield connection
    finally:
        connection.invalidate()  # closing the session frees its locks, even if the server has gone meanwhile
