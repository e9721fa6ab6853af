"""Wakes the work that is due.

Due times are indexed rows in our own tables. APScheduler holds only a few jobs, in memory: the next due time, a
sweep that notices what other processes have written, and housekeeping. So no prompt can be lost with a job.
"""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from apscheduler.schedulers.asyncio import AsyncIOScheduler

from scheduler.timing.clock import Clock

log = logging.getLogger(__name__)
SWEEP = timedelta(seconds=1)
STUCK_AFTER_SECONDS = 60

# Does some of what is due, and returns when it should be called again.
Work = Callable[[], Awaitable[datetime | None]]


class Engine:
    """Runs the scheduler's passes when something falls due."""

    def __init__(self, clock: Clock, work: Work) -> None:
        self._clock, self._work = clock, work
        # By default APScheduler drops a job that is one second late.
        self._scheduler = AsyncIOScheduler(timezone=UTC, job_defaults={"misfire_grace_time": None, "coalesce": True})
        self._awake = asyncio.Event()
        self._task: asyncio.Task[None] | None = None
        self._stopping = False
        self._last_pass = time.monotonic()

    @property
    def is_healthy(self) -> bool:
        return self._task is not None and time.monotonic() - self._last_pass < STUCK_AFTER_SECONDS

    def start(self) -> None:
        self.every(SWEEP, self._ring)
        self._scheduler.start()
        self._last_pass = time.monotonic()
        self._task = asyncio.create_task(self._run())
        self.wake()

    def every(self, interval: timedelta, job: Callable[[], Awaitable[None]]) -> None:
        self._scheduler.add_job(job, "interval", seconds=interval.total_seconds())

    def start_intervals_anew(self) -> None:
        """APScheduler keeps each job's next time by the wall clock, so a clock that is set back puts them all off."""
        for job in self._scheduler.get_jobs():
            job.modify(next_run_time=Clock().now())

    def wake(self) -> None:
        self._awake.set()

    async def stop(self) -> None:
        """Lets the pass in hand finish."""
        if self._task:
            self._stopping = True
            self._scheduler.shutdown(wait=False)
            self.wake()
            await self._task

    async def _ring(self) -> None:
        self.wake()

    async def _woken(self) -> bool:
        """False when it is time to stop. The time-out is the event loop's, which no change of the clock can move."""
        with suppress(TimeoutError):
            async with asyncio.timeout(3 * SWEEP.total_seconds()):
                await self._awake.wait()
        return not self._stopping

    async def _run(self) -> None:
        is_failing = False
        while await self._woken():
            self._awake.clear()
            try:
                due = await self._work()
            except Exception as error:
                if not is_failing:  # once, not every second
                    log.error("A scheduler pass failed. It will be tried again.", exc_info=error)
                is_failing = True
                continue
            is_failing = False
            self._last_pass = time.monotonic()
            if due and not self._stopping:
                self._wake_in(due - self._clock.now())

    def _wake_in(self, delay: timedelta) -> None:
        if delay <= timedelta():
            self.wake()
        elif delay < 2 * SWEEP:
            # APScheduler runs on real time, whichever clock the study runs on.
            self._scheduler.add_job(self._ring, "date", run_date=Clock().now() + delay, id="due", replace_existing=True)
