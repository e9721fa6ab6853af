"""`checkback reload`: tells every running node to take up the files of a study folder."""

import asyncio
from pathlib import Path

from bot import nodes
from instruments.mistakes import InputError
from scheduler.protocol.folder import load_to_serve
from storage.audit import Actor
from storage.database import Database
from storage.in_use import nobody_serving

_REFUSED = "The files were not taken up, and `serve` goes on with the old ones."
_NOT_SERVING = "The files are valid, but `checkback serve` is not running. It reads them when it starts."


def reload_study(database: Database, folder: Path, actor: Actor) -> nodes.Replies:
    try:
        edition = load_to_serve(folder)
    except InputError as error:
        with database.write() as tx:
            nodes.note_refusal(tx, actor, error)
        raise InputError(_REFUSED, *error.mistakes) from None
    if not _is_served(database):
        return nodes.Replies([_NOT_SERVING], [])
    with database.write() as tx:
        request = nodes.ask(tx, actor, edition)
    replies = asyncio.run(nodes.replies_to(database, request, edition.fingerprint))
    if not (replies.good or replies.bad):
        raise InputError("No node answered. If `checkback serve` is still starting, try again in a moment.")
    return replies


def _is_served(database: Database) -> bool:
    try:
        with nobody_serving(database.engine, "reload"):
            return False
    except InputError:
        return True
