"""Lets a running node take up edited study files when it is told to. `bot.nodes` says how it is told.

A node has one `Setup`, which all its parts share. A reload puts another study into it, between two transactions, and
then amends the timetables as a start does. A conversation is in the database, with the questions that it began with,
so it goes on.
"""

import asyncio
import logging
import signal
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from bot import nodes, team
from bot.logs import describe
from bot.service import Service
from bot.serving import NO_WAY_TO_TEAM
from instruments.mistakes import InputError
from scheduler.protocol.folder import Edition, fingerprint, load_to_serve
from scheduler.protocol.study import Study
from scheduler.records.lock_status import settled_lock
from scheduler.timing.amendments import adopt_instruments, amend
from storage import audit
from storage.audit import SYSTEM, Actor
from storage.transaction import Transaction
from storage.worker import STORE_FAILURES

log = logging.getLogger(__name__)
_LOOK_EVERY_SECONDS = 1
_AT_ONCE = 20  # timetables in one transaction; few, so that a cry for help never waits long behind an amendment
_OTHER_FILES = "Its study folder holds other files than the one where the reload was asked for. Copy them there."
_A_BUG = "Reading the files failed in a way that it should not. The node's log says how."


class Reloader:
    """Keeps one node's study in step with the files that are in force."""

    def __init__(self, service: Service, folder: Path, files: str, name: str) -> None:
        """`files` is the fingerprint of those that the service was started with."""
        self.service, self.folder, self.files, self.name = service, folder, files, name
        self.editing = asyncio.Lock()  # held by whoever writes into the folder
        self._answered = 0
        self._told_of: str | None = None  # the files in force when the team was last told how this node stands
        self._refused = ""  # the last files in force that it found in its folder and could not take up

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        await self.join()
        self.service.repeat(_LOOK_EVERY_SECONDS, self.look)
        if hasattr(signal, "SIGHUP"):  # not on Windows
            asyncio.get_running_loop().add_signal_handler(signal.SIGHUP, lambda: self.service.spawn(self.hang_up()))
        try:
            yield
        finally:
            with suppress(*STORE_FAILURES, InputError):  # then it is struck off at the next reload
                await self.service.store.run(partial(nodes.leave, name=self.name))

    async def join(self) -> None:
        store = self.service.store
        self._answered = await store.run(lambda tx: nodes.join(tx, self.name, self.files, store.database.is_sqlite))

    async def ask(self, actor: Actor) -> nodes.Replies:
        """Has every node take up the files in this node's folder. Raises `InputError` if they are invalid."""
        store = self.service.store
        try:
            edition = await asyncio.to_thread(self.load, self.folder)
        except InputError as error:
            await store.run(partial(nodes.note_refusal, actor=actor, error=error, node=self.name))
            raise
        request = await store.run(lambda tx: nodes.ask(tx, actor, edition))
        return await nodes.replies_to(store.database, request, edition.fingerprint)

    async def hang_up(self) -> None:
        """A signal has nobody to answer to but the log."""
        try:
            replies = await self.ask(replace(SYSTEM, reason="SIGHUP"))
        except InputError as error:
            log.error("The files were not taken up, and the old ones stay in use.\n%s", error)
        except Exception as error:
            log.error("The reload failed: %s", describe(error))
        else:
            log.log(logging.ERROR if replies.bad else logging.INFO, "\n".join([*replies.good, *replies.bad]))

    def load(self, folder: Path) -> Edition:
        """With the refusals of a start."""
        edition = load_to_serve(folder)
        if not team.can_reach_team(replace(self.service.setup, study=edition.study)):
            raise InputError(NO_WAY_TO_TEAM)
        return edition

    async def look(self) -> None:
        """Answers a new request. Otherwise it catches up with the other nodes as soon as its folder lets it."""
        board = await self.service.store.peek(nodes.read)
        if board.request != self._answered:
            await self._answer(board.request, board.wanted)
        elif board.in_force not in (self.files, self._refused) and await self._folder_holds(board.in_force):
            is_done = await self._answer(board.request, board.in_force)
            self._refused = "" if is_done else board.in_force
        elif self._told_of != board.in_force:
            await self._tell_how_it_stands(board.in_force)

    async def _folder_holds(self, files: str) -> bool:
        return await asyncio.to_thread(fingerprint, self.folder) == files

    async def _answer(self, request: int, files: str) -> bool:
        store = self.service.store
        await store.run(partial(nodes.report, name=self.name, node=nodes.Node(self.files, request, is_working=True)))
        amended, mistakes = 0, list[str]()
        try:
            amended = await self._take_up(files)
        except STORE_FAILURES:
            raise  # the request stands, and is answered once the store is back
        except Exception as error:
            refusal = error if isinstance(error, InputError) else InputError(_A_BUG)
            log.error("The reload was refused.\n%s", refusal, exc_info=refusal is not error)
            await store.run(partial(nodes.note_refusal, actor=SYSTEM, error=refusal, node=self.name))
            mistakes = str(refusal).splitlines()
        answer = nodes.Node(self.files, request, mistakes=mistakes, amended=amended)
        await store.run(partial(nodes.report, name=self.name, node=answer))
        self._answered, self._told_of = request, None
        return not mistakes

    async def _take_up(self, files: str) -> int:
        """Returns how many timetables were checked."""
        service = self.service
        edition = await asyncio.to_thread(self.load, self.folder) if await self._folder_holds(files) else None
        if edition is None or edition.fingerprint != files:
            raise InputError(_OTHER_FILES)
        study = edition.study
        await service.store.run(partial(self._adopt, edition=edition))
        # As a job of its own, and only once the last is committed: no transaction then sees two studies.
        await service.store.run(lambda tx: setattr(service.setup, "study", study))
        self.files, amended = files, 0
        while some := await service.store.run(partial(self._amend_some, study=study)):
            amended += some
        await service.trouble("ringing", team.CANNOT_RING if team.cannot_ring(service.setup) else None)
        service.wake()
        log.info("The study's files were taken up. The timetables of %s participants were checked.", amended)
        return amended

    def _adopt(self, tx: Transaction, edition: Edition) -> None:
        nodes.put_in_force(tx, edition.fingerprint)
        if not settled_lock(tx):
            adopt_instruments(tx, edition.study)
        audit.record(tx, SYSTEM, "study reloaded", node=self.name, files=edition.fingerprint, before=self.files)

    def _amend_some(self, tx: Transaction, study: Study) -> int:
        """It stops if other files have come into force, or two nodes would undo each other's work for ever."""
        return amend(tx, study, _AT_ONCE) if nodes.read(tx, lock=True).in_force == self.files else 0

    async def _tell_how_it_stands(self, in_force: str) -> None:
        summary = None
        if in_force != self.files:
            summary = (
                f"The node {self.name} runs other study files than the latest, so families may be asked or told "
                "different things. Give every node the same study folder, and run `checkback reload`."
            )
            log.error(summary)
        await self.service.store.run(partial(nodes.note_difference, name=self.name, summary=summary))
        self._told_of = in_force
        self.service.wake()
