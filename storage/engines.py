"""Connections to SQLite and PostgreSQL, set up so that a commit is durable and writers do not trample each other."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import sqlalchemy as sa

from instruments.mistakes import InputError
from storage.columns import from_json

READ_ONLY = "checkback_read_only"
_SQLITE_PRAGMAS = ("synchronous=FULL", "foreign_keys=ON", "secure_delete=ON", "cache_size=-16000")
_BUSY_SECONDS = 60
_CONNECTING = {
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "tcp_user_timeout": 30000,
    "client_encoding": "utf8",  # or a database in SQL_ASCII would hand text back as bytes
}
# The server's own side of the same. By default it keeps a vanished client's locks for two hours.
_SERVER_KEEPALIVE = "SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3"
# A pooler or a frozen machine keeps the connection alive. A node never pauses this long within a transaction.
_NEVER_IDLE = "SET idle_in_transaction_session_timeout = '15s'"
_BAD_URL = "The database URL must look like postgresql://USER@HOST/NAME or sqlite:///PATH."


class KeptConnection:
    """A connection that stays open between transactions.

    For one thread's many short transactions. SQLite drops a connection's cache whenever another has written.
    """

    def __init__(self, engine: sa.Engine, read_only: bool = False) -> None:
        self._engine, self._options = engine, {READ_ONLY: read_only}
        self._connection: sa.Connection | None = None

    @contextmanager
    def begin(self) -> Iterator[sa.Connection]:
        try:
            connection = self._connection or self._open()
            with connection.begin():
                yield connection
        except sa.exc.DBAPIError as error:
            self.close()  # a failed commit can leave its transaction open
            if is_read_only(error):
                self._engine.dispose()  # a new connection may find the new primary
            raise

    def close(self) -> None:
        if self._connection:
            if self._engine.dialect.name != "sqlite":
                self._connection.invalidate()  # its time-out must not reach whoever would get it from the pool
            self._connection.close()
            self._connection = None

    def _open(self) -> sa.Connection:
        connection = self._connection = self._engine.connect().execution_options(**self._options)
        if self._engine.dialect.name != "sqlite":
            connection.exec_driver_sql(_NEVER_IDLE)
            connection.commit()
        return connection


def make_engine(url: str, write_ahead: bool = True) -> sa.Engine:
    """Without `write_ahead` a SQLite database stays one file, as a backup must."""
    parsed = _parse(url)
    return _sqlite(parsed, write_ahead) if parsed.get_backend_name() == "sqlite" else _postgresql(parsed)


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


def is_read_only(error: BaseException) -> bool:
    """A standby, a demoted primary, or a hosted database that is nearly full."""
    return getattr(getattr(error, "orig", None), "sqlstate", None) == "25006"


def _parse(url: str) -> sa.URL:
    try:
        has_several_hosts = url.startswith("postgres") and "," in urlsplit(url).netloc.rpartition("@")[2]
    except ValueError:  # such as [::1]:5432,[::2]:5432
        has_several_hosts = "," in url
    try:
        parsed = _with_several_hosts(url) if has_several_hosts else sa.make_url(url)
    except (sa.exc.ArgumentError, ValueError):
        parsed = None
    if not parsed or parsed.get_backend_name() not in ("sqlite", "postgresql", "postgres") or not parsed.database:
        raise InputError(_BAD_URL)
    return parsed


def _with_several_hosts(url: str) -> sa.URL:
    """libpq's way to name a primary and its standbys, which SQLAlchemy takes only as a query."""
    import psycopg

    try:
        given = psycopg.conninfo.conninfo_to_dict("postgresql://" + url.partition("://")[2])
    except psycopg.ProgrammingError:
        raise InputError(_BAD_URL) from None
    query = {"target_session_attrs": "read-write"} | {name: str(value) for name, value in given.items()}
    user, password, name = (query.pop(part, None) for part in ("user", "password", "dbname"))
    return sa.URL.create("postgresql", user, password, database=name, query=query)


def _postgresql(url: sa.URL) -> sa.Engine:
    options = {name: value for name, value in _CONNECTING.items() if name not in url.query}
    try:
        engine = sa.create_engine(url.set(drivername="postgresql+psycopg"), hide_parameters=True, connect_args=options)
    except sa.exc.ArgumentError:
        raise InputError(_BAD_URL) from None

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.execute(_SERVER_KEEPALIVE)
        connection.commit()

    return engine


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
