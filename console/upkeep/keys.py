"""Changes the study's key, in the database and in `.env`."""

import os
import re
import secrets
from pathlib import Path

from bot.settings import ENV_FILE, MAX_ENV_BYTES, Settings
from instruments.files import read_text
from instruments.mistakes import InputError
from scheduler.timing.clock import Clock
from storage.audit import Actor
from storage.cipher import Cipher, WrongKeyError
from storage.database import Database
from storage.in_use import nobody_serving
from storage.rotation import rotate_key

KEY, NEW_KEY = "CHECKBACK_SECRET_KEY", "CHECKBACK_NEW_SECRET_KEY"


def change_key(settings: Settings, actor: Actor) -> Path | None:
    """The new key is on disk before it is used, so a crash at any point leaves a key that works: run it again.

    Returns the file that keeps the old key, or `None` when the key comes from the environment.
    """
    env, in_file, old = settings.folder / ENV_FILE, KEY not in os.environ, Cipher(settings.get(KEY))
    new_key = settings.get(NEW_KEY)
    if not new_key and not in_file:
        raise InputError(f"{KEY} comes from the environment. Set {NEW_KEY} too: `openssl rand -hex 32` makes one.")
    new_key = new_key or secrets.token_hex(32)
    new = Cipher(new_key, NEW_KEY)
    if new.name == old.name:
        raise InputError(f"{NEW_KEY} is the key already in use. Choose another.")
    with _open_with_either(settings, old, new) as database, nobody_serving(database.engine, "change the key"):
        if in_file:
            _set_in_file(env, {NEW_KEY: new_key})
        if database.cipher is old:
            rotate_key(database, actor, new)
        if not database.compact():
            raise InputError(
                "The database is too busy or too full to be rewritten, so it may hold copies under the old key. "
                "Make room for a second copy of it, and run `checkback rotate-key` again."
            )
    if not in_file:
        return None
    retired = env.with_name(f"{ENV_FILE}.old-key-{old.name}")
    _write_privately(
        retired, f"# Backups made before {Clock().now():%Y-%m-%d %H:%M} UTC need this.\n{KEY}={settings.get(KEY)}\n"
    )
    _set_in_file(env, {KEY: new_key, NEW_KEY: None})
    return retired


def _open_with_either(settings: Settings, old: Cipher, new: Cipher) -> Database:
    try:
        return Database(settings.database_url, old, Clock().now, settings.backups)
    except WrongKeyError:
        return Database(settings.database_url, new, Clock().now, settings.backups)


def _set_in_file(env: Path, values: dict[str, str | None]) -> None:
    lines = read_text(env, ENV_FILE, MAX_ENV_BYTES).splitlines()
    for name, value in values.items():
        is_it = re.compile(rf"\s*(export\s+)?{name}\s*=", re.IGNORECASE).match
        place = next((index for index, line in enumerate(lines) if is_it(line)), len(lines))
        lines = [
            *lines[:place],
            *([f"{name}={value}"] if value else []),
            *(line for line in lines[place:] if not is_it(line)),
        ]
    _write_privately(env, "\n".join([*lines, ""]))


def _write_privately(path: Path, text: str) -> None:
    path = path.resolve()
    unfinished = path.with_name(f"{path.name}.unfinished")
    with os.fdopen(os.open(unfinished, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    unfinished.replace(path)
    if hasattr(os, "O_DIRECTORY"):
        folder = os.open(path.parent, os.O_DIRECTORY)
        os.fsync(folder)
        os.close(folder)
