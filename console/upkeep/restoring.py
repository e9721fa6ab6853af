"""Puts a backup in place, whole or not at all.

The backup is upgraded and made ready in a file of its own. One transaction, or one rename, then puts it in place.
"""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from bot.outbox.recovery import forget_what_was_in_hand
from console.upkeep.undone import undone
from instruments.mistakes import InputError
from scheduler.timing.clock import Clock
from storage import audit, schema
from storage.audit import Actor
from storage.cipher import Cipher, WrongKeyError
from storage.copying import back_up, copy_rows, holds_data, snapshot
from storage.database import Database
from storage.engines import open_engine, sqlite_path, sqlite_url
from storage.holding import hold_tables
from storage.in_use import nobody_serving
from storage.tables import Pass, PassKind, Vault

_UNKNOWN = (
    "What this undoes cannot be listed, because there was no database that could be read. "
    "Check your own records for draws, withdrawals, erasures and disabled accounts since the backup."
)


def restore(
    url: str, cipher: Cipher, actor: Actor, file: Path, replace: bool, backups: Path
) -> tuple[Path | None, list[str]]:
    """Returns where the data that it replaced was put, and a line for each kind of thing that it undid."""
    keep_at = backups / f"before-restore-{Clock().now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}.db"
    with _verified_backup(file, cipher) as source, open_engine(url) as engine, nobody_serving(engine, "restore"):
        ours = sqlite_path(engine)
        with _draft_for(ours.resolve() if ours else backups / "postgresql") as draft:
            if ours and _is_damaged(engine):
                _require_leave(replace, [])
                _make_ready(source, draft, cipher, actor, file, [_UNKNOWN])
                engine.dispose()
                _swap_files(draft, ours, keep_at)
                return keep_at, [_UNKNOWN]
            with engine.begin() as target:
                if is_used := holds_data(target):
                    hold_tables(target, sa.inspect(target).get_table_names())
                lost = undone(target, source) if is_used else [_UNKNOWN]
                _require_leave(replace or not is_used, lost)
                _make_ready(source, draft, cipher, actor, file, lost)
                if is_used:
                    back_up(engine, keep_at)
                with open_engine(sqlite_url(draft)) as ready, snapshot(ready) as rows:
                    copy_rows(rows, target)
            return keep_at if is_used else None, lost


@contextmanager
def _draft_for(path: Path) -> Iterator[Path]:
    """A restore that was killed leaves its draft, which is a whole copy of the data. The next one removes it."""
    scratch = path.with_name(f"{path.name}-restoring")
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(mode=0o700, parents=True)
    try:
        yield scratch / "draft.db"
    finally:
        shutil.rmtree(scratch)


def _require_leave(may_replace: bool, lost: list[str]) -> None:
    if not may_replace:
        raise InputError(
            "The database already holds data. To replace it, add --replace; it is kept under backups/.",
            *(line.replace("This undoes", "It would undo").replace("This brings", "It would bring") for line in lost),
        )


def _make_ready(source: sa.Connection, draft: Path, cipher: Cipher, actor: Actor, file: Path, lost: list[str]) -> None:
    with open_engine(sqlite_url(draft)) as engine, engine.begin() as copy:
        copy_rows(source, copy)
        schema.migrate(copy, schema.VERSION)
        copy.execute(Vault.table.update().values(moved_to=""))
    with Database(sqlite_url(draft), cipher, Clock().now) as database, database.write() as tx:
        forget_what_was_in_hand(tx)
        tx.connection.execute(Pass.table.delete().where(Pass.table.c.kind == PassKind.SESSION))
        audit.record(tx, actor, "restored from a backup", file=file.name, undone=lost)


def _is_damaged(engine: sa.Engine) -> bool:
    try:
        with snapshot(engine) as present:
            return bool(present.scalar(sa.text("PRAGMA integrity_check")) != "ok")
    except sa.exc.DatabaseError:
        return True


def _swap_files(draft: Path, ours: Path, keep_at: Path) -> None:
    """The damaged file stays until the last step: were it missing, the next command would begin an empty study."""
    keep_at.parent.mkdir(exist_ok=True)
    shutil.copy2(ours, keep_at)
    for suffix in ("-wal", "-shm"):
        if Path(f"{ours}{suffix}").exists():
            shutil.move(f"{ours}{suffix}", f"{keep_at}{suffix}")
    draft.replace(ours.resolve())


@contextmanager
def _verified_backup(file: Path, cipher: Cipher) -> Iterator[sa.Connection]:
    if not file.is_file():
        raise InputError(f"{file}: there is no such file. Name one that `checkback backup` wrote.")
    with open_engine(sqlite_url(file), write_ahead=False) as engine:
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
