"""Backups, restoring, and moving to another database."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from bot.outbox.recovery import forget_what_was_in_hand
from instruments.mistakes import InputError
from scheduler.timing.clock import Clock
from storage import audit, schema
from storage.audit import Actor
from storage.cipher import Cipher, WrongKeyError
from storage.copying import back_up, copy_rows, holds_data, snapshot
from storage.database import Database
from storage.engines import explain, make_engine, sqlite_path, sqlite_url
from storage.in_use import nobody_serving


@contextmanager
def _engine(url: str, write_ahead: bool = True) -> Iterator[sa.Engine]:
    engine = make_engine(url, write_ahead)
    try:
        yield engine
    finally:
        engine.dispose()


def make_backup(url: str, path: Path) -> int:
    with _engine(url) as engine:
        if (file := sqlite_path(engine)) and not file.exists():
            raise InputError(f"{file}: there is no database yet, so there is nothing to back up.")
        return back_up(engine, path)


def restore(url: str, cipher: Cipher, actor: Actor, file: Path, replace: bool, backups: Path) -> Path | None:
    """Returns where the data that it replaced was put."""
    stamp = f"{Clock().now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"
    with _verified_backup(file, cipher) as source, _engine(url) as engine, nobody_serving(engine, "restore"):
        kept = _make_room(engine, replace, backups / f"before-restore-{stamp}.db")
        with engine.begin() as target:
            copy_rows(source, target)
        with Database(url, cipher, Clock().now) as database, database.write() as tx:
            forget_what_was_in_hand(tx)
            audit.record(tx, actor, "restored from a backup", file=file.name)
    return kept


@contextmanager
def _verified_backup(file: Path, cipher: Cipher) -> Iterator[sa.Connection]:
    if not file.is_file():
        raise InputError(f"{file}: there is no such file. Name one that `checkback backup` wrote.")
    with _engine(sqlite_url(file), write_ahead=False) as engine:
        try:
            with snapshot(engine) as source:
                is_whole = source.scalar(sa.text("PRAGMA integrity_check")) == "ok" and schema.version_of(source)
                pepper = source.scalar(sa.text("SELECT pepper FROM vault")) if is_whole else None
        except sa.exc.DBAPIError:
            pepper = None
        if pepper is None:
            raise InputError(f"{file}: damaged, or not a Checkback backup. Nothing was changed. Try an earlier one.")
        try:
            cipher.unseal(pepper)
        except WrongKeyError:
            raise InputError(
                f"{file}: was made with another key. Nothing was changed. Set CHECKBACK_SECRET_KEY to that key."
            ) from None
        with snapshot(engine) as source:
            yield source


def _make_room(engine: sa.Engine, replace: bool, keep_at: Path) -> Path | None:
    """A database file too damaged to read is the usual reason for a restore, so it is moved aside whole."""
    file = sqlite_path(engine)
    try:
        with snapshot(engine) as present:
            is_used = holds_data(present)
    except sa.exc.DatabaseError:
        if file is None:
            raise
        is_used = True
    if not is_used:
        return None
    if not replace:
        raise InputError("The database already holds data. To replace it, add --replace; it is kept under backups/.")
    if file is None:
        back_up(engine, keep_at)
        return keep_at
    engine.dispose()
    keep_at.parent.mkdir(exist_ok=True)
    for suffix in ("", "-wal", "-shm"):
        if Path(f"{file}{suffix}").exists():
            shutil.move(f"{file}{suffix}", f"{keep_at}{suffix}")
    return keep_at


def copy_to(database: Database, actor: Actor, url: str) -> int:
    with (
        nobody_serving(database.engine, "copy it, or answers given meanwhile would be left behind"),
        _engine(url) as engine,
    ):
        try:
            with snapshot(engine) as target:
                is_used = holds_data(target)
        except sa.exc.DBAPIError as error:
            raise InputError(
                f"The target cannot be opened: {explain(error)}. Create the database, and check the URL."
            ) from None
        if is_used or engine.url == database.engine.url:
            raise InputError("The target database already holds a study. Use an empty database.")
        with database.write() as tx:
            audit.record(tx, actor, "copy to another database begun", to=engine.url.render_as_string())
        with snapshot(database.engine) as source, engine.begin() as target:
            return copy_rows(source, target)
