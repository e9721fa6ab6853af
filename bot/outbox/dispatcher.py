"""Empties one channel's outbox. Each channel has its own, so a slow carrier holds no other up."""

import asyncio
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import TypeVar

from bot.channels.base import Backlog, Channel, Outcome, Outgoing
from bot.conversation import Setup
from bot.logs import describe
from bot.outbox import handover
from bot.outbox.queue import AWAITED, LAST, URGENT
from bot.outbox.sends import Sends
from scheduler.records import alerts
from scheduler.timing.engine import STUCK_AFTER_SECONDS
from storage.tables import Message
from storage.transaction import Transaction
from storage.worker import STORE_FAILURES, StorageWorker

log = logging.getLogger(__name__)
_PUT_OFF = timedelta(minutes=5)
_MOST_IN_A_PASS = 16  # enough to keep up with the engine, and few, so that a reply never waits long behind a wave
_LONGEST_BACKLOG_SECONDS, _STOPPING_SECONDS = 120, 20
T = TypeVar("T")


class Dispatcher:
    """Takes one channel's due messages from the outbox, and has them sent."""

    def __init__(self, channel: Channel, setup: Setup, store: StorageWorker, on_trouble: Callable[[], None]) -> None:
        self.channel, self._setup, self._store = channel, setup, store
        self._sends = Sends(channel, store, self.wake, on_trouble)
        self._awake = asyncio.Event()
        self._task: asyncio.Task[None] | None = None
        self._started = self._last_pass = time.monotonic()

    @property
    def is_healthy(self) -> bool:
        return time.monotonic() - self._last_pass < STUCK_AFTER_SECONDS and not self._sends.are_refused

    def start(self) -> None:
        self._started = self._last_pass = time.monotonic()
        self._task = asyncio.create_task(self._run())

    def wake(self) -> None:
        self._awake.set()

    def note_report(self, outcome: Outcome) -> None:
        self._sends.note_report(outcome)

    async def stop(self) -> None:
        """Finishes the sends in hand, unless a server is very slow. The rest stay queued for the next start."""
        self._sends.is_stopping = True
        self.wake()
        await asyncio.gather(*filter(None, [self._task]))
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.gather(*self._sends.in_flight), _STOPPING_SECONDS)

    async def commit_and_send(self, turn: Callable[[Transaction], T]) -> T:
        """Runs a turn. Where there is room, the next message, which is usually its reply, is claimed with it."""
        if self._task and self._sends.room and not self._sends.is_stopping:
            job = self._store.run(lambda tx: (turn(tx), self._claim_next(tx)))
            self._sends.begin_once_claimed(job)
            with suppress(handover.CannotClaim):
                return (await asyncio.shield(job))[0]
        return await self._store.run(turn)

    async def drain(self) -> bool:
        """Sends all that can go now, and says whether there was anything."""
        moved = False
        while (await self._pass())[0] or self._sends.in_flight:
            moved = True
            await asyncio.gather(*self._sends.in_flight)
        return moved

    async def _run(self) -> None:
        while not self._sends.is_stopping:
            self._awake.clear()
            try:
                moved, wait = await self._pass()
            except Exception as error:
                if time.monotonic() - self._last_pass < 3:  # at first, and then not every second
                    log.error("The %s outbox is held up: %s", self.channel.name, describe(error))
                await asyncio.sleep(1)
                continue
            self._last_pass = time.monotonic()
            if not moved:
                with suppress(TimeoutError):
                    async with asyncio.timeout(wait):
                        await self._awake.wait()

    @property
    def _least_priority(self) -> int:
        """A reminder that went before their missed answer was taken in would make that answer too early to count."""
        is_behind = self.channel.backlog is Backlog.COMING
        return AWAITED if is_behind and time.monotonic() - self._started < _LONGEST_BACKLOG_SECONDS else LAST

    async def _pass(self) -> tuple[bool, float | None]:
        """Whether anything moved, and the seconds until the carrier has room."""
        await self._sends.renew_leases()
        room, down_to = (
            (self._sends.room, self._least_priority) if self._sends.room else (self._sends.room_for_the_urgent, URGENT)
        )
        most = int(min(room, max(1, self.channel.rate / 5), _MOST_IN_A_PASS))
        look = partial(handover.ready, channel=self.channel.name, most=most, down_to=down_to)
        ids = await self._store.peek(look) if most else []
        claims = await asyncio.gather(*map(self._claim, ids))
        waits = [
            (claim - self._store.database.now()).total_seconds() for claim in claims if isinstance(claim, datetime)
        ]
        if ids and not waits and not any(claims):
            await asyncio.sleep(0.01)  # all were dropped, or another node holds them
        return len(waits) < len(ids), min(waits, default=None)

    async def _claim(self, message_id: int) -> Outgoing | datetime | None:
        try:
            claim = await self._store.run(lambda tx: handover.claim(tx, self._setup, self.channel, message_id))
        except STORE_FAILURES:
            raise
        except Exception:
            log.exception("Message %s cannot be prepared. It is put off, and the rest go on.", message_id)
            await self._store.run(partial(_put_off, message_id=message_id))
            return None
        if isinstance(claim, Outgoing):
            self._sends.begin(claim)
        return claim

    def _claim_next(self, tx: Transaction) -> Outgoing | None:
        tx.now = self._store.database.now()  # a reply that came while the turn ran is earlier than the next question
        return handover.claim_next(tx, self._setup, self.channel, self._least_priority)


def _put_off(tx: Transaction, message_id: int) -> None:
    """Without loading the row, since that may be what failed."""
    row = Message.table.update().where(Message.table.c.id == message_id, Message.table.c.due_at.is_not(None))
    tx.connection.execute(row.values(due_at=tx.now + _PUT_OFF))
    alerts.about_service(tx, "outbox", "A message cannot be prepared for sending. The log says why.")
