"""Notices whatever stops us hearing or sending, fails `/health`, and tells the team by a way that still works."""

import asyncio
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING

from bot import team
from bot.channels.base import Backlog, Channel, Fate, Outgoing
from bot.outbox.healing import close_what_has_healed
from bot.outbox.recovery import after_clock_was_set_back, latest_message_at
from scheduler.records import alerts
from storage.tables import Alert
from storage.transaction import Transaction

if TYPE_CHECKING:
    from bot.service import Service

log = logging.getLogger(__name__)
_SAY_AGAIN_AFTER = timedelta(minutes=1)
_LONGEST_HOLD = timedelta(hours=1)
_BREAKDOWN_AFTER, _BREAKDOWN_REPEATS = timedelta(seconds=20), timedelta(hours=1)
_SMALL_STEP, _LARGE_STEP = timedelta(seconds=2), timedelta(minutes=1)
_LARGE_STEP_WHILE_STOPPED = timedelta(minutes=10)


@dataclass
class _Fault:
    since: datetime
    summary: str
    told_at: datetime | None = None


class Watch:
    """One node's watch over itself."""

    def __init__(self, service: "Service") -> None:
        self._service, self._clock = service, service.clock
        self._not_hearing: dict[str, _Fault | None] = {}
        self._breakdown: _Fault | None = None
        self._behind_since: datetime | None = None
        self._latest_time = service.clock.now()
        self._is_team_cut_off = False

    @property
    def stuck(self) -> list[str]:
        deaf = [f"{name} inbox" for name, fault in self._not_hearing.items() if fault and fault.told_at]
        return [*deaf, *(["team"] if self._is_team_cut_off else [])]

    @property
    def warnings(self) -> list[str]:
        """Faults that may yet pass, as well as those that have lasted."""
        return [fault.summary for fault in self._not_hearing.values() if fault]

    def may_close_windows(self) -> bool:
        """An answer that was sent in time may still be with a carrier. It is waited for, but not for ever."""
        if all(channel.backlog is Backlog.TAKEN_IN for channel in self._service.channels):
            self._behind_since = None
            return True
        self._behind_since = self._behind_since or self._clock.now()
        return self._has_passed(_LONGEST_HOLD, self._behind_since)

    async def hears(self, channel: str, summary: str | None, patience: timedelta) -> None:
        """A channel's word on its latest try at listening. A fault counts once it has lasted for `patience`."""
        fault, topic = self._not_hearing.get(channel), f"{channel}{alerts.NOT_HEARING}"
        if summary is None:
            if channel not in self._not_hearing or (fault and fault.told_at):  # an earlier run may have raised it
                await self._service.trouble(topic, None)
            self._not_hearing[channel] = None
            return
        if fault is None:
            log.warning("%s", summary)
            since = None if channel in self._not_hearing else await self._reported_before_the_start(topic)
            fault = self._not_hearing[channel] = _Fault(since - patience if since else self._clock.now(), summary)
        fault.summary = summary
        if self._has_passed(patience, fault.since) and self._has_passed(_SAY_AGAIN_AFTER, fault.told_at):
            fault.told_at = self._clock.now()
            await self._service.trouble(topic, f"Messages by {channel} are not reaching us. {summary}")

    async def mind_the_clock(self) -> None:
        """Whatever was due in a moment would otherwise wait for the clock to catch up."""
        now = self._clock.now()
        step = self._latest_time - now
        if step >= _SMALL_STEP:
            self._service.engine.start_intervals_anew()
            await self._service.store.run(partial(after_clock_was_set_back, study=self._service.setup.study))
        if step >= _LARGE_STEP:
            await self._report_set_back(step)
        self._latest_time = now  # last, so that all this is tried again if the store fails

    async def mind_the_past(self) -> None:
        """At the start. A clock that was set back while no node ran shows only in what is stored."""
        latest = await self._service.store.read(latest_message_at)
        if latest and (step := latest - self._clock.now()) >= _LARGE_STEP_WHILE_STOPPED:
            await self._report_set_back(step)

    async def try_the_store(self) -> None:
        """Without this, a database that takes no writes would look sound until a family wrote."""
        await self._service.store.probe()
        await self._look_after_the_team()

    async def report_breakdown(self) -> None:
        """No alert can be raised without the database and the scheduler, so the team is written to directly."""
        service, fault = self._service, self._breakdown
        if cause := service.store.fault:
            summary = f"Nothing can be stored: {cause.rstrip('.')}."
        elif not service.engine.is_healthy:
            summary = "The scheduler has stopped."
        else:
            if fault and fault.told_at:
                since = f"{fault.since:%Y-%m-%d %H:%M} UTC"
                await self._report_anew("breakdown", f"The service works again. From {since}: {fault.summary}")
            self._breakdown = None
            return
        fault = self._breakdown = fault or _Fault(self._clock.now(), summary)
        if self._has_passed(_BREAKDOWN_AFTER, fault.since) and self._has_passed(_BREAKDOWN_REPEATS, fault.told_at):
            notices = team.breakdown_notices(service.setup, summary, self._clock.now())
            has_gone = await _send_directly(service.channels, notices)
            fault.told_at = self._clock.now() - (timedelta() if has_gone else _BREAKDOWN_REPEATS - _SAY_AGAIN_AFTER)

    async def _reported_before_the_start(self, topic: str) -> datetime | None:
        """A restart does not make an old fault new, so it must not buy minutes of good health."""
        alert = await self._service.store.read(lambda tx: tx.first(Alert, topic=f"service:{topic}", closed_at=None))
        return alert.raised_at if alert else None

    async def _look_after_the_team(self) -> None:
        store, setup = self._service.store, self._service.setup

        def review(tx: Transaction) -> bool:
            close_what_has_healed(tx, setup.channels)
            return team.is_cut_off(tx, setup)

        self._is_team_cut_off = await store.run(review)
        if self._is_team_cut_off:
            await store.run(partial(team.try_to_get_through, setup=setup))

    async def _report_set_back(self, step: timedelta) -> None:
        summary = (
            f"This machine's clock was set back by {round(step / timedelta(minutes=1))} minutes. The service goes "
            "on, but times recorded around now may be out of order. Ask IT to check its time server."
        )
        await self._report_anew("clock", summary)

    async def _report_anew(self, topic: str, summary: str) -> None:
        """For an event. An alert about the last one, which nobody has closed, must not hide it."""
        await self._service.trouble(topic, None)
        await self._service.trouble(topic, summary)

    def _has_passed(self, length: timedelta, since: datetime | None) -> bool:
        return since is None or abs(self._clock.now() - since) >= length


async def _send_directly(channels: Sequence[Channel], notices: Sequence[tuple[str, Outgoing]]) -> bool:
    """Whether any of them was taken."""
    by_name = {channel.name: channel for channel in channels}
    results = await asyncio.gather(*(by_name[name].send(notice) for name, notice in notices), return_exceptions=True)
    fates = [each.fate for each in results if not isinstance(each, BaseException)]
    has_gone = Fate.ACCEPTED in fates or Fate.DELIVERED in fates
    log.error("The service has broken down. The team %s told.", "was" if has_gone else "could not be")
    return has_gone
