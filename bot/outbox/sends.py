"""The sends that one channel has in hand: each calls the carrier, and records what became of it."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from bot.channels.base import Channel, Fate, Outcome, Outgoing
from bot.channels.failures import BLAME, Blame
from bot.logs import describe
from bot.outbox import handover, outcomes
from storage.worker import StorageWorker

log = logging.getLogger(__name__)
_REFUSED_FOR = timedelta(minutes=10)
_SETTLE_ATTEMPTS = 10
_KEPT_FOR_THE_URGENT = 5


@dataclass
class _Run:
    """An unbroken run of failures that are no recipient's fault."""

    first: datetime | None = None
    latest: datetime | None = None

    def note(self, outcome: Outcome, now: datetime) -> None:
        if BLAME.get(outcome.fate) in (Blame.ACCOUNT, Blame.NETWORK):
            self.first, self.latest = self.first if self._goes_on(now) else now, now
        elif outcome.fate is not Fate.NOT_FOUND:
            self.first = self.latest = None

    def is_long(self, now: datetime) -> bool:
        return bool(self.first and self.latest and self.latest - self.first >= _REFUSED_FOR and self._goes_on(now))

    def _goes_on(self, now: datetime) -> bool:
        return self.latest is not None and now - self.latest < 2 * _REFUSED_FOR


class Sends:
    """One channel's sends that are under way."""

    def __init__(
        self, channel: Channel, store: StorageWorker, on_landing: Callable[[], None], on_trouble: Callable[[], None]
    ) -> None:
        self._channel, self._store, self._on_landing, self._on_trouble = channel, store, on_landing, on_trouble
        self.in_flight: set[asyncio.Task[None]] = set()
        self.is_stopping = False
        self._settling = 0  # of those in flight, how many the carrier has answered
        self._leased_at: dict[tuple[int, int], datetime] = {}  # by message and attempt
        # Twilio can accept every text and report each as failed, so the two are counted apart.
        self._refusals, self._failed_reports = _Run(), _Run()

    @property
    def room(self) -> int:
        return max(0, self.room_for_the_urgent - _KEPT_FOR_THE_URGENT)

    @property
    def room_for_the_urgent(self) -> int:
        return max(0, self._channel.most_at_once + _KEPT_FOR_THE_URGENT - len(self.in_flight) + self._settling)

    @property
    def are_refused(self) -> bool:
        """The carrier has taken or delivered nothing for a long time."""
        now = self._store.database.now()
        return self._refusals.is_long(now) or self._failed_reports.is_long(now)

    def note_report(self, outcome: Outcome) -> None:
        if outcome.fate is not Fate.ACCEPTED:
            self._failed_reports.note(outcome, self._store.database.now())

    async def renew_leases(self) -> None:
        """So that neither we nor another node take a slow send for a lost one."""
        now = self._store.database.now()
        for key in [key for key, leased_at in self._leased_at.items() if abs(now - leased_at) > handover.LEASE / 3]:
            if key in self._leased_at:
                self._leased_at[key] = now
                await self._store.run(partial(handover.renew_lease, message_id=key[0], attempt=key[1]))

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
        channel, key = self._channel, (message.id, message.attempt)
        self._leased_at[key] = self._store.database.now()
        try:
            outcome = await (channel.look_up if message.in_doubt else channel.send)(message)
        except Exception as error:
            log.exception("Sending message %s failed.", message.id)
            outcome = Outcome(Fate.REJECTED if message.chart else Fate.UNKNOWN, describe(error))
        finally:
            self._leased_at.pop(key, None)
        self._refusals.note(outcome, self._store.database.now())
        self._settling += 1
        await self._settle(message, outcome)
        self._settling -= 1
        if outcome.fate not in (Fate.ACCEPTED, Fate.DELIVERED):
            log.warning("Message %s by %s: %s %s", message.id, channel.name, outcome.fate.name.lower(), outcome.code)
            self._on_trouble()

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
