"""Makes a backup, and puts it in the audit trail."""

from pathlib import Path

import sqlalchemy as sa

from bot.settings import Settings
from instruments.mistakes import InputError
from scheduler.timing.clock import Clock
from storage import audit, schema
from storage.audit import Actor
from storage.cipher import Cipher
from storage.copying import back_up, snapshot
from storage.database import BACKED_UP, Database
from storage.engines import open_engine, sqlite_path
from storage.tables import KeylessBackup


def make_backup(url: str, path: Path) -> int:
    with open_engine(url) as engine:
        if (file := sqlite_path(engine)) and not file.exists():
            raise InputError(f"{file}: there is no database yet, so there is nothing to back up.")
        return back_up(engine, path)


def record_backup(settings: Settings, actor: Actor, path: Path) -> bool:
    """False if it could not be. A backup never upgrades the database, and is good even if nothing can be written."""
    file = str(path.absolute())
    try:
        with open_engine(settings.database_url) as engine:
            with snapshot(engine) as connection:
                if schema.version_of(connection) != schema.VERSION:
                    return False
            if not _record_with_key(settings, actor, file):
                with engine.begin() as connection:
                    connection.execute(KeylessBackup.table.insert().values(at=Clock().now(), by=actor.name, file=file))
    except sa.exc.DBAPIError:
        return False
    return True


def _record_with_key(settings: Settings, actor: Actor, file: str) -> bool:
    try:
        database = Database(settings.database_url, Cipher(settings.get("CHECKBACK_SECRET_KEY")), Clock().now)
    except InputError:
        return False
    with database, database.write() as tx:
        audit.record(tx, actor, BACKED_UP, file=file)
    return True
