"""Keeps other writers out of whole tables until a transaction ends. SQLite has one writer at a time, and needs none."""

from collections.abc import Sequence

import sqlalchemy as sa

from instruments.mistakes import InputError

_TRIES = 100
_TIMED_OUT = "55P03"


def hold_tables(connection: sa.Connection, names: Sequence[str]) -> None:
    """Waits for whoever has written to them or locked one of their rows. Readers are not held up."""
    if connection.dialect.name == "sqlite":
        return
    quoted = [connection.dialect.identifier_preparer.quote(name) for name in names]
    usual = connection.scalar(sa.select(sa.func.current_setting("lock_timeout")))
    for _ in range(_TRIES):
        try:
            with connection.begin_nested():
                connection.execute(sa.text(f"LOCK TABLE {quoted[0]} IN EXCLUSIVE MODE"))
                # A writer that has a later table may want the first. We give way before that counts as a deadlock.
                connection.execute(sa.select(sa.func.set_config("lock_timeout", "200ms", True)))
                connection.execute(sa.text(f"LOCK TABLE {', '.join(quoted)} IN EXCLUSIVE MODE"))
                connection.execute(sa.select(sa.func.set_config("lock_timeout", usual, True)))
            return
        except sa.exc.OperationalError as error:
            if getattr(error.orig, "sqlstate", None) != _TIMED_OUT:
                raise
    raise InputError("Something else keeps writing to the database, so nothing was changed. Try again in a minute.")


def share_table(connection: sa.Connection, name: str) -> None:
    """Waits for whoever holds the table, and makes the next to hold it wait for us."""
    if connection.dialect.name != "sqlite":
        connection.execute(sa.text(f"LOCK TABLE {name} IN ROW SHARE MODE"))
