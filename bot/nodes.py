"""What the nodes of a study tell each other about its files, through the database.

Each node reads its own folder, so no file travels this way, only fingerprints. A request to reload names the files that
the asker saw, and a node takes up those files or none. The files *in force* are the last that any node took up or
started with. Only they may be used to amend timetables, and a node that runs others has the team told.
"""

import asyncio
import time
from dataclasses import asdict, dataclass, field, replace

from bot import carriers
from instruments.mistakes import InputError
from scheduler.protocol.folder import Edition
from scheduler.records import alerts
from storage import audit
from storage.audit import Actor
from storage.database import Database
from storage.tables import Carrier
from storage.transaction import Transaction

_ROW = "nodes"  # it is kept beside what the nodes share about each carrier
_LOOK_EVERY_SECONDS = 0.2
SILENT_AFTER_SECONDS, _SLOW_AFTER_SECONDS = 15.0, 120.0


@dataclass(frozen=True)
class Node:
    """What a node last said of itself."""

    files: str
    request: int  # the last that it has heard
    is_working: bool = False
    mistakes: list[str] = field(default_factory=list)  # why it refused that request
    amended: int = 0


@dataclass(frozen=True)
class Board:
    """What every node reads."""

    in_force: str = ""
    request: int = 0
    wanted: str = ""  # the files that the request names
    nodes: dict[str, Node] = field(default_factory=dict)


@dataclass(frozen=True)
class Replies:
    """How a request was answered, in sentences for whoever asked."""

    good: list[str]
    bad: list[str]


def read(tx: Transaction, lock: bool = False) -> Board:
    if lock:
        carriers.register(tx, [_ROW])
    row = tx.first(Carrier, lock=lock, channel=_ROW)
    facts = dict(row.facts) if row else {}
    nodes = {name: Node(**each) for name, each in facts.pop("nodes", {}).items()}
    return Board(**facts, nodes=nodes)


def _write(tx: Transaction, board: Board) -> None:
    carriers.remember(tx, _ROW, **asdict(board))


def join(tx: Transaction, name: str, files: str, is_alone: bool) -> int:
    """A node has started, and amended the timetables to its files. Returns the last request, which is not for it."""
    board = read(tx, lock=True)
    for other in list(board.nodes) if is_alone else ():
        leave(tx, other)
    put_in_force(tx, files)
    report(tx, name, Node(files, board.request))
    return board.request


def leave(tx: Transaction, name: str) -> None:
    board = read(tx, lock=True)
    _write(tx, replace(board, nodes={other: node for other, node in board.nodes.items() if other != name}))
    note_difference(tx, name, None)


def report(tx: Transaction, name: str, node: Node) -> None:
    board = read(tx, lock=True)
    _write(tx, replace(board, nodes=board.nodes | {name: node}))


def put_in_force(tx: Transaction, files: str) -> None:
    _write(tx, replace(read(tx, lock=True), in_force=files))


def note_difference(tx: Transaction, name: str, summary: str | None) -> None:
    """Tells the team that a node runs other files than those in force, or with no summary, that it no longer does."""
    if summary:
        alerts.about_service(tx, f"files:{name}", summary)
    else:
        alerts.resolve(tx, f"service:files:{name}")


def ask(tx: Transaction, actor: Actor, edition: Edition) -> int:
    """Asks every node to take these files up. Returns the request's number."""
    board = read(tx, lock=True)
    _write(tx, replace(board, request=board.request + 1, wanted=edition.fingerprint))
    audit.record(tx, actor, "reload asked", files=edition.fingerprint, before=board.in_force)
    return board.request + 1


def note_refusal(tx: Transaction, actor: Actor, error: InputError, **facts: str) -> None:
    audit.record(tx, actor, "reload refused", mistakes=str(error), **facts)


async def replies_to(database: Database, request: int, files: str) -> Replies:
    """Waits for every node. One that says nothing has been killed, and is struck off until it speaks again."""

    def look() -> dict[str, Node]:
        with database.read() as tx:
            return read(tx).nodes

    def strike_off(names: list[str]) -> None:
        with database.write() as tx:
            for name in names:
                leave(tx, name)

    began = time.monotonic()
    while True:
        nodes, waited = await asyncio.to_thread(look), time.monotonic() - began
        silent = [name for name, node in nodes.items() if node.request < request]
        is_working = any(node.is_working for name, node in nodes.items() if name not in silent)
        if not (silent and waited < SILENT_AFTER_SECONDS) and not (is_working and waited < _SLOW_AFTER_SECONDS):
            break
        await asyncio.sleep(_LOOK_EVERY_SECONDS)
    if silent:
        await asyncio.to_thread(strike_off, silent)
    return _in_words(nodes, silent, files)


def _in_words(nodes: dict[str, Node], silent: list[str], files: str) -> Replies:
    replies = Replies([], [])
    for name, node in nodes.items():
        if name in silent:
            replies.bad.append(f"The node {name} did not answer. If it has stopped, it reads the files when it starts.")
        elif node.is_working:
            replies.bad.append(f"The node {name} is still at work. The audit trail will show how it ends.")
        elif node.mistakes:
            replies.bad.extend([f"The node {name} goes on with its old files.", *node.mistakes])
        elif node.files != files:
            replies.bad.append(f"The node {name} has taken up the files of a later request.")
        else:
            checked = f" Timetables checked: {node.amended}." if node.amended else ""
            replies.good.append(f"The node {name} now runs these files.{checked}")
    return replies
