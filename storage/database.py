"""Opens a study's database: creates or migrates it, checks the key, and hands out transactions."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Self

import sqlalchemy as sa

from instruments.mistakes import InputError
from storage import audit, schema
from storage.cipher import Cipher
from storage.columns import ciphers
from storage.compacting import compact
from storage.copying import back_up, snapshot
from storage.engines import explain, make_engine
from storage.statements import Cursor, Prepared
from storage.tables import KeylessBackup, Vault
from storage.transaction import Transaction

_PEPPER = sa.select(Vault.table.c.pepper)
_KEY_CHECK = Prepared(_PEPPER.add_columns(Vault.table.c.moved_to))
BACKED_UP = "backup made"


class Database:
    """A study's open database."""

    def __init__(self, url: str, cipher: Cipher, now: Callable[[], datetime], backups: Path | None = None) -> None:
        """`backups` is where an older database is copied to before it is migrated."""
        self._backups = backups
        self.engine = make_engine(url)
        self.now = now
        ciphers[self.engine.dialect] = cipher
        try:
            self._pepper = self._prepare()
            self._catch_up()
        except sa.exc.DBAPIError as error:
            self.close()
            raise InputError(
                f"The database cannot be opened: {explain(error)}. "
                "Check CHECKBACK_DATABASE_URL, the folder's permissions and the free space."
            ) from None
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def is_sqlite(self) -> bool:
        return self.engine.dialect.name == "sqlite"

    @property
    def cipher(self) -> Cipher:
        return ciphers[self.engine.dialect]

    @contextmanager
    def write(self) -> Iterator[Transaction]:
        with self.engine.begin() as connection:
            self.check_key(connection)
            tx = self.transaction(connection)
            yield tx
            audit.flush(tx)

    @contextmanager
    def rehearse(self) -> Iterator[Transaction]:
        """Like `write`, and then undone."""
        with self.engine.connect() as connection:
            yield self.transaction(connection)
            connection.rollback()

    @contextmanager
    def read(self) -> Iterator[Transaction]:
        with snapshot(self.engine) as connection:
            yield self.transaction(connection)

    def transaction(self, connection: sa.Connection) -> Transaction:
        return Transaction(connection, self.now(), self._pepper)

    def check_key(self, connection: sa.Connection) -> None:
        """The key may have been changed since we opened, or the study moved. Nothing must be written then."""
        for _, moved_to in Cursor(connection).rows(_KEY_CHECK, {}):
            if moved_to:
                raise InputError(
                    f"This database was left behind when the study moved to {moved_to}. Set CHECKBACK_DATABASE_URL "
                    "to that. If the move was given up, run `checkback backup FILE` and then "
                    "`checkback restore FILE --replace` here."
                )

    def compact(self) -> bool:
        """Removes old copies of what was erased or encrypted again. False if it could not finish."""
        return compact(self.engine)

    def close(self) -> None:
        self.engine.dispose()

    def _prepare(self) -> bytes:
        with snapshot(self.engine) as connection:
            version = schema.version_of(connection)
            # The key is checked before any migration, so that a wrong one changes nothing.
            pepper = connection.scalar(_PEPPER) if version else None
        if version not in (None, schema.VERSION) and self._backups:
            back_up(
                self.engine,
                self._backups / f"before-upgrade-{version}-{self.now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}.db",
            )
        if version != schema.VERSION or pepper is None:
            with schema.upgrading(self.engine) as connection:
                pepper = connection.scalar(_PEPPER) or self._found_vault(connection)
        return bytes.fromhex(pepper)

    def _catch_up(self) -> None:
        """Refuses a database that was left behind, and puts backups made without the key into the audit trail."""
        with self.read() as tx:
            self.check_key(tx.connection)
            if not tx.first(KeylessBackup):
                return
        # A full disk must not stop anybody reading. The entries are then written at a later opening.
        with suppress(sa.exc.OperationalError), self.write() as tx:
            for backup in tx.all(KeylessBackup, lock=True):
                actor = audit.Actor(backup.by, "made without the key, so the name and the time are taken on trust")
                audit.record(tx, actor, f"{BACKED_UP} without the key", file=backup.file, at=backup.at)
                tx.delete(backup)

    def _found_vault(self, connection: sa.Connection) -> str:
        pepper = secrets.token_hex(32)
        tx = Transaction(connection, self.now(), bytes.fromhex(pepper))
        tx.add(Vault(pepper, tx.now, audit.head_seal(tx, b"")))
        return pepper
