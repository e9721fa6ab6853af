"""The sends that one channel has in hand: each calls the carrier, and records what became of it."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine
from datetime import datetime, timedelta
from typing import Any

from bot.channels.base import Channel, Fate, Outcome, Outgoing
from bot.logs import describe
from bot.outbox import outcomes
from storage.worker import StorageWorker

log = logging.getLogger(__name__)
_REFUSED_FOR = timedelta(minutes=10)
_SETTLE_ATTEMPTS = 10


class Sends:
    """One channel's sends that are under way."""

    def __init__(
        self, channel: Channel, store: StorageWorker, on_landing: Callable[[], None], on_trouble: Callable[[], None]
    ) -> None:
        self._channel, self._store, self._on_landing, self._on_trouble = channel, store, on_landing, on_trouble
        self.in_flight: set[asyncio.Task[None]] = set()
        self.is_stopping = False
        self._settling = 0  # of those in flight, how many the carrier has answered
        self._refusals: tuple[datetime, datetime] | None = None  # the first and the latest of an unbroken run

    @property
    def room(self) -> int:
        return max(0, self._channel.most_at_once - len(self.in_flight) + self._settling)

    @property
    def are_refused(self) -> bool:
        """The carrier has taken nothing for a long time."""
        if self._refusals is None:
            return False
        first, latest = self._refusals
        return latest - first >= _REFUSED_FOR and self._store.database.now() - latest < 2 * _REFUSED_FOR

    def begin(self, message: Outgoing) -> None:
        self._launch(self._send(message))

    def begin_once_claimed(self, job: Awaitable[tuple[Any, Outgoing | None]]) -> None:
        """It takes its room at once. A committed claim is sent even if whoever asked for the job has gone."""
        self._launch(self._send_if_claimed(job))

    def _launch(self, send: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(send)
        self.in_flight.add(task)
        task.add_done_callback(self._landed)

    def _landed(self, task: asyncio.Task[None]) -> None:
        self.in_flight.discard(task)
        self._on_landing()

    async def _send_if_claimed(self, job: Awaitable[tuple[Any, Outgoing | None]]) -> None:
        try:
            _, claim = await job
        except Exception:  # whoever asked for the job gets it too
            return
        if claim:
            await self._send(claim)

    async def _send(self, message: Outgoing) -> None:
        channel = self._channel
        try:
            outcome = await (channel.look_up if message.in_doubt else channel.send)(message)
        except Exception as error:
            log.exception("Sending message %s failed.", message.id)
            outcome = Outcome(Fate.REJECTED if message.chart else Fate.UNKNOWN, describe(error))
        self._note_refusals(outcome)
        self._settling += 1
        await self._settle(message, outcome)
        self._settling -= 1
        if outcome.fate not in (Fate.ACCEPTED, Fate.DELIVERED):
            log.warning("Message %s by %s: %s %s", message.id, channel.name, outcome.fate.name.lower(), outcome.code)
            self._on_trouble()

    def _note_refusals(self, outcome: Outcome) -> None:
        if outcome.fate in (Fate.BUSY, Fate.UNKNOWN, Fate.OUR_ACCOUNT):
            now = self._store.database.now()
            is_run = self._refusals and now - self._refusals[1] < 2 * _REFUSED_FOR
            self._refusals = (self._refusals[0] if self._refusals and is_run else now, now)
        elif outcome.fate is not Fate.NOT_FOUND:
            self._refusals = None

    async def _settle(self, message: Outgoing, outcome: Outcome) -> None:
        """Worth a few tries: an outcome that is lost means a look-up, or on Telegram a repeat."""
        for _ in range(1 if self.is_stopping else _SETTLE_ATTEMPTS):
            try:
                await self._store.run(
                    lambda tx: outcomes.settle(tx, message.id, message.attempt, outcome, self._channel.can_look_up)
                )
                return
            except Exception as error:
                log.error("The outcome of message %s cannot be stored: %s", message.id, describe(error))
                await asyncio.sleep(2)
