"""Connections to SQLite and PostgreSQL, set up so that a commit is durable and writers do not trample each other."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from instruments.mistakes import InputError
from storage.columns import from_json

READ_ONLY = "checkback_read_only"
_SQLITE_PRAGMAS = ("synchronous=FULL", "foreign_keys=ON", "secure_delete=ON", "cache_size=-16000")
_BUSY_SECONDS = 60


class KeptConnection:
    """A connection that stays open between transactions.

    For one thread's many short transactions. SQLite drops a connection's cache whenever another has written.
    """

    def __init__(self, engine: sa.Engine, read_only: bool = False) -> None:
        self._engine, self._options = engine, {READ_ONLY: read_only}
        self._connection: sa.Connection | None = None

    @contextmanager
    def begin(self) -> Iterator[sa.Connection]:
        self._connection = self._connection or self._engine.connect().execution_options(**self._options)
        try:
            with self._connection.begin():
                yield self._connection
        except sa.exc.DBAPIError:
            self.close()  # a failed commit can leave its transaction open, and the pool rolls that back
            raise

    def close(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None


def make_engine(url: str, write_ahead: bool = True) -> sa.Engine:
    """Without `write_ahead` a SQLite database stays one file, as a backup must."""
    parsed = _parse(url)
    if parsed.get_backend_name() == "sqlite":
        return _sqlite(parsed, write_ahead)
    return sa.create_engine(
        parsed.set(drivername="postgresql+psycopg"),
        hide_parameters=True,
        connect_args={"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 30000},
    )


@contextmanager
def open_engine(url: str, write_ahead: bool = True) -> Iterator[sa.Engine]:
    engine = make_engine(url, write_ahead)
    try:
        yield engine
    finally:
        engine.dispose()


def sqlite_url(path: Path) -> str:
    return sa.URL.create("sqlite", database=str(path)).render_as_string()


def sqlite_path(engine: sa.Engine) -> Path | None:
    return Path(engine.url.database or "") if engine.dialect.name == "sqlite" else None


def explain(error: sa.exc.DBAPIError) -> str:
    """The driver's first line. Later lines can quote a row."""
    return str(error.orig).strip().partition("\n")[0] or type(error.orig).__name__


def _parse(url: str) -> sa.URL:
    try:
        parsed = sa.make_url(url)
    except (sa.exc.ArgumentError, ValueError):
        parsed = None
    if not parsed or parsed.get_backend_name() not in ("sqlite", "postgresql", "postgres") or not parsed.database:
        raise InputError("The database URL must look like postgresql://USER@HOST/NAME or sqlite:///PATH.")
    return parsed


def _sqlite(url: sa.URL, write_ahead: bool) -> sa.Engine:
    options = {"timeout": _BUSY_SECONDS, "cached_statements": 512}
    engine = sa.create_engine(url, hide_parameters=True, json_deserializer=from_json, connect_args=options)

    @sa.event.listens_for(engine, "do_connect")
    def keep_private(*_: Any) -> None:
        path = Path(url.database or "")
        if path.parent.is_dir() and not path.exists():
            path.touch(mode=0o600)

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.isolation_level = None  # the driver would begin no transaction before a SELECT
        for pragma in ("journal_mode=WAL", *_SQLITE_PRAGMAS) if write_ahead else _SQLITE_PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        # A deferred transaction that reads and then writes fails at once if another has committed meanwhile.
        statement = "BEGIN" if connection.get_execution_options().get(READ_ONLY) else "BEGIN IMMEDIATE"
        try:
            connection.connection.cursor().execute(statement)
        except sqlite3.Error as error:
            raise sa.exc.DBAPIError.instance(statement, None, error, sqlite3.Error) from error

    return engine
