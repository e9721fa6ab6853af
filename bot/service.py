"""One running node: channels, turns, the engine and the outbox, around one storage thread."""

import asyncio
import logging
import secrets
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from bot import attachments, carriers, digest, reachability, team
from bot.channels.base import Channel, Fate, Incoming, Outcome
from bot.conversation import Setup
from bot.logs import describe
from bot.outbox import handover, outcomes
from bot.outbox.dispatcher import Dispatcher
from bot.outbox.recovery import after_clock_was_set_back
from bot.prompts import plain
from bot.prompts.tend import tend, upcoming
from bot.turn.receiving import take_in
from bot.watch import Watch
from flows.state import Reading
from instruments.mistakes import InputError
from scheduler.protocol.study import Study
from scheduler.records import alerts
from scheduler.records.links import delete_expired_links
from scheduler.records.people import address_for
from scheduler.timing.amendments import amend
from scheduler.timing.clock import Clock
from scheduler.timing.engine import Engine
from storage.columns import Record
from storage.database import Database
from storage.tables import Assessment, Level, PlainMessage
from storage.transaction import Transaction
from storage.worker import STORE_FAILURES, StorageWorker

log = logging.getLogger(__name__)
_ROUND = 10  # assessments per pass; few, so that a reply never waits long behind a wave of prompts
_FETCH_EVERY_SECONDS, _PROBE_EVERY_SECONDS, _LOOK_EVERY_SECONDS = 30, 20, 2
_PUT_OFF = timedelta(minutes=5)


class Service:
    """One running node."""

    def __init__(
        self, study: Study, database: Database, clock: Clock, channels: Sequence[Channel], public_url: str | None = None
    ) -> None:
        reads_mail = any(channel.reads_mail for channel in channels)
        self.setup = Setup(study, frozenset(channel.name for channel in channels), public_url, reads_mail)
        self.clock, self.channels = clock, channels
        self.store = StorageWorker(database)
        self.engine = Engine(clock, self._do_what_is_due)
        self._dispatchers = [Dispatcher(channel, self.setup, self.store, self.engine.wake) for channel in channels]
        self.watch = Watch(self)
        self._node = secrets.token_hex(8)
        self._tasks: set[asyncio.Task[None]] = set()

    @property
    def country(self) -> str:
        return self.setup.study.country

    async def prepare(self) -> None:
        """Applies amendments, and takes in what arrived while no node was running."""
        if amended := await self.store.run(self._prepare):
            log.info("The study's files have changed. The timetables of %s participants were checked.", amended)
        await asyncio.gather(*(channel.start(self) for channel in self.channels))

    async def start(self) -> None:
        await asyncio.gather(*(channel.listen() for channel in self.channels))
        self.engine.every(timedelta(hours=1), self._keep_house)
        self.engine.every(timedelta(minutes=1), self.send_digest)
        self.repeat(_FETCH_EVERY_SECONDS, self.fetch_attachments)
        self.repeat(_PROBE_EVERY_SECONDS, self.watch.try_the_store)
        self.repeat(_LOOK_EVERY_SECONDS, self.watch.report_breakdown)
        self.engine.start()
        for dispatcher in self._dispatchers:
            dispatcher.start()

    async def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        await self.engine.stop()
        await asyncio.gather(*(dispatcher.stop() for dispatcher in self._dispatchers))
        await asyncio.gather(*(channel.close() for channel in self.channels))
        if not self.store.database.is_sqlite and not self.store.fault:
            with suppress(*STORE_FAILURES, InputError):
                await self.store.run(partial(carriers.resign, node=self._node))
        await self.store.close()

    def stuck_parts(self) -> list[str]:
        stuck = [f"{each.channel.name} outbox" for each in self._dispatchers if not each.is_healthy]
        parts = {"scheduler": not self.engine.is_healthy, "storage": self.store.fault is not None}
        return [*(name for name, is_stuck in parts.items() if is_stuck), *stuck, *self.watch.stuck]

    async def catch_up(self) -> datetime | None:
        """Does everything that is due now, and says when more will be. For a clock that is moved by hand."""
        while True:
            due = await self._do_what_is_due()
            moved = [await dispatcher.drain() for dispatcher in self._dispatchers]
            if not any(moved) and (due is None or due > self.clock.now()):
                return min(filter(None, (due, await self.store.peek(handover.next_due))), default=None)

    async def receive(self, messages: Sequence[Incoming]) -> list[Reading | None]:
        taken = await take_in(self.store, self.setup, self._dispatchers, messages)
        for dispatcher in self._dispatchers:
            if any(message.channel == dispatcher.channel.name for message in messages):
                dispatcher.wake()
        if any(each.wakes_engine for each in taken):
            self.engine.wake()
        if any(message.attached for message in messages):
            self.spawn(self.fetch_attachments())
        return [each.reading for each in taken]

    def wake(self) -> None:
        """For whoever has changed the store from outside a turn."""
        self.engine.wake()
        for dispatcher in self._dispatchers:
            dispatcher.wake()

    async def fetch_attachments(self) -> None:
        await attachments.fetch_due(self.store, self.channels)

    async def send_digest(self) -> None:
        if self.setup.study.digest_at is not None and await self.store.read(partial(digest.is_due, setup=self.setup)):
            await self.store.run(partial(digest.send, setup=self.setup))

    async def report(self, message_id: int, attempt: int, outcome: Outcome) -> None:
        channel = await self.store.run(lambda tx: outcomes.settle(tx, message_id, attempt, outcome, can_look_up=True))
        for dispatcher in self._dispatchers:
            if dispatcher.channel.name == channel:
                dispatcher.note_report(outcome)
        if outcome.fate not in (Fate.ACCEPTED, Fate.DELIVERED):
            log.warning("Message %s: %s %s", message_id, outcome.fate.name.lower(), outcome.code)
            self.engine.wake()

    async def set_blocked(self, channel: str, address: str, blocked: bool) -> None:
        def record(tx: Transaction) -> None:
            if blocked:
                reachability.mark_unreachable(tx, address_for(tx, channel, address), "the bot is blocked")
            else:
                reachability.mark_reachable(tx, address_for(tx, channel, address))

        await self.store.run(record)

    async def leads(self, channel: str, lease: timedelta) -> bool:
        """Whether this node is the one to poll the carrier."""
        return self.store.database.is_sqlite or await self.store.run(
            lambda tx: carriers.lead(tx, channel, self._node, lease)
        )

    async def trouble(self, topic: str, summary: str | None) -> None:
        """Tells the team about a fault in the service, or with no summary, that it has passed."""
        if summary:
            await self.store.run(lambda tx: alerts.about_service(tx, topic, summary))
        else:
            await self.store.run(lambda tx: alerts.resolve(tx, f"service:{topic}"))

    async def hears(self, channel: str, fault: str | None, patience: timedelta = timedelta(minutes=5)) -> None:
        """A channel's word after each try at listening. A fault that outlasts `patience` fails `/health`."""
        await self.watch.hears(channel, fault, patience)

    async def acknowledge_call(self, message_id: int) -> str:
        """Somebody who was rung has pressed 1. Returns what to tell them."""
        return await self.store.run(partial(team.acknowledge_call, message_id=message_id))

    def spawn(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def repeat(self, seconds: float, work: Callable[[], Awaitable[None]]) -> None:
        async def for_ever() -> None:
            while True:
                try:
                    await work()
                except Exception as error:
                    log.warning("A background task failed, and will be tried again: %s", describe(error))
                    await asyncio.sleep(3)
                await asyncio.sleep(seconds)

        self.spawn(for_ever())

    def _prepare(self, tx: Transaction) -> int:
        carriers.register(tx, self.setup.channels)
        after_clock_was_set_back(tx, self.setup.study)
        return amend(tx, self.setup.study)

    async def _do_what_is_due(self) -> datetime | None:
        await self.watch.mind_the_clock()
        if self.store.failure:
            await self.store.probe()
        to_tell, soonest, notice = await self.store.peek(
            lambda tx: (plain.upcoming(tx, _ROUND), upcoming(tx, _ROUND), team.next_notice(tx))
        )
        now = self.clock.now()
        # A plain message goes first, so that an invitation is the last thing on the screen.
        await asyncio.gather(*(self._tend(PlainMessage, plain.tend, number) for number, at in to_tell if at <= now))
        due = [assessment_id for assessment_id, wake_at in soonest if wake_at <= now]
        work = partial(tend, may_close=self.watch.may_close_windows())
        await asyncio.gather(*(self._tend(Assessment, work, number) for number in due))
        if notice and notice <= now:
            # Ordinary alerts wait for the end of a wave, so that an outage brings one summary.
            for level in (Level.URGENT,) if due else Level:
                await self.store.run(partial(team.notify, setup=self.setup, level=level))
        for dispatcher in self._dispatchers:
            dispatcher.wake()
        return min(filter(None, (notice, *(at for _, at in (*to_tell[:1], *soonest[:1])))), default=None)

    async def _tend(self, kind: type[Record], work: Callable[[Transaction, Setup, int], None], number: int) -> None:
        try:
            await self.store.run(lambda tx: work(tx, self.setup, number))
        except STORE_FAILURES:
            raise
        except Exception:
            log.exception("%s %s cannot be handled. It is put off, and the rest go on.", kind.__name__, number)
            await self.store.run(partial(_put_off, kind=kind, number=number))

    async def _keep_house(self) -> None:
        await self.store.run(delete_expired_links)


def _put_off(tx: Transaction, kind: type[Record], number: int) -> None:
    table = kind.table
    tx.connection.execute(table.update().where(table.c.id == number).values(wake_at=tx.now + _PUT_OFF))
    alerts.about_service(
        tx, "scheduler", "An assessment or a planned message cannot be handled, and is held up. The log says why."
    )
