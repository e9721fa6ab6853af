"""The study folder that a command works in."""

import getpass
import io
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import click

from instruments.mistakes import InputError

if TYPE_CHECKING:
    from bot.settings import Settings
    from console.analysis.exports.cells import Row
    from scheduler.protocol.study import Study
    from storage.audit import Actor
    from storage.cipher import Cipher
    from storage.database import Database
    from storage.transaction import Transaction

_CONTROLS = re.compile(r"\r(?!\n)|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202d\u202e]")

dry_run_option = click.option("--dry-run", is_flag=True, help="Show what would happen, and change nothing.")
encoding_option = click.option(
    "--encoding", metavar="NAME", help="For a CSV file in a code page other than Western European, such as cp1250."
)
reason_option = click.option("--reason", default="", help="Why. It goes into the audit trail.")


class Workspace:
    """A study folder with its settings and its database, each opened when first needed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @cached_property
    def study(self) -> "Study":
        from scheduler.protocol.loading import load_study

        try:
            return load_study(self.folder)
        except InputError as error:
            raise self._with_unread_files(error) from None

    def _with_unread_files(self, error: InputError) -> InputError:
        """A file that seems to be missing is often there, with .txt added by an editor."""
        from console.authoring.file_review import unread_files

        return InputError(*error.mistakes, *unread_files(self.folder))

    @cached_property
    def settings(self) -> "Settings":
        from bot.settings import Settings

        return Settings(self.folder)

    @property
    def cipher(self) -> "Cipher":
        from storage.cipher import Cipher

        return Cipher(self.settings.get("CHECKBACK_SECRET_KEY"))

    @property
    def study_if_sound(self) -> "Study | None":
        """An alert must be readable, and an export possible, while somebody has the study's files half edited."""
        try:
            return self.study
        except InputError:
            return None

    @property
    def timezone(self) -> str:
        return study.timezone if (study := self.study_if_sound) else "UTC"

    def open(self) -> "Database":
        from scheduler.protocol.loading import require_study
        from scheduler.timing.clock import Clock
        from storage.cipher import WrongKeyError
        from storage.database import Database

        try:
            require_study(self.folder)
        except InputError as error:
            raise self._with_unread_files(error) from None
        try:
            return Database(self.settings.database_url, self.cipher, Clock().now, self.settings.backups)
        except WrongKeyError as error:
            if not self.settings.get("CHECKBACK_NEW_SECRET_KEY"):
                raise
            raise InputError(
                str(error), "A change of key may have been cut short. Run `checkback rotate-key` again."
            ) from None

    @contextmanager
    def change(self, dry_run: bool = False) -> Iterator["Transaction"]:
        with self.open() as database, database.rehearse() if dry_run else database.write() as tx:
            yield tx

    @property
    def has_database(self) -> bool:
        from bot.settings import DATABASE_FILE

        return bool(self.settings.get("CHECKBACK_DATABASE_URL")) or (self.folder / DATABASE_FILE).exists()

    def find(self, path: Path) -> Path:
        """A file named on the command line is looked for here, and then in the study folder."""
        return path if path.exists() or not (self.folder / path).exists() else self.folder / path


pass_workspace = click.make_pass_decorator(Workspace)


def actor(reason: str = "", stated_name: str | None = None) -> "Actor":
    from storage.audit import Actor

    try:
        account = getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        account = "unnamed user"
    return Actor(stated_name, reason, account) if stated_name else Actor(account, reason)


def harmless(text: str) -> str:
    """With the characters that a terminal would obey spelled out, so that what somebody typed stays text."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def tell(*lines: str) -> None:
    for line in lines:
        click.echo(harmless(line), err=True)


def print_table(rows: Iterable["Row"], for_excel: bool = False) -> None:
    from console.analysis.exports.cells import write_table

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
    if sys.stdout.isatty():  # a file or a pipe gets the text as it was written
        rows = ([harmless(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    if for_excel:
        sys.stdout.write("\ufeff")
    write_table(sys.stdout, rows)
    sys.stdout.flush()
