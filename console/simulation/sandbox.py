"""The real service, with a clock that can be moved and carriers that deliver into memory."""

import itertools
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from bot.channels.base import Channel, Fate, Incoming, Outcome, Outgoing
from bot.channels.sms.inbound import as_incoming
from bot.service import Service
from flows.state import Button, Form
from scheduler.protocol.addresses import EMAIL, SMS, TELEGRAM
from scheduler.protocol.study import Study
from scheduler.timing.clock import MovableClock
from storage.database import Database


@dataclass
class Bubble:
    """One message on a handset."""

    text: str
    at: datetime
    is_ours: bool
    buttons: tuple[Button, ...] = ()
    chart: dict[str, Any] | None = None
    subject: str = ""


class MemoryChannel(Channel):
    """A carrier that delivers to handsets in memory."""

    def __init__(self, name: str, handsets: dict[str, list[Bubble]]) -> None:
        super().__init__(name)
        self.handsets = handsets

    async def send(self, message: Outgoing) -> Outcome:
        bubble = Bubble(message.text, message.handed_at, True, message.buttons, message.chart, message.subject)
        self.handsets[message.to].append(bubble)
        return Outcome(Fate.DELIVERED)


class Sandbox:
    """The real service, cut off from every carrier, for the demo and the tests."""

    def __init__(
        self,
        study: Study,
        database: Database,
        clock: MovableClock,
        channel_type: type[MemoryChannel] = MemoryChannel,
        public_url: str | None = None,
    ) -> None:
        self.clock = clock
        self.handsets: dict[str, list[Bubble]] = defaultdict(list)
        self.channels = {name: channel_type(name, self.handsets) for name in (SMS, TELEGRAM, EMAIL)}
        self.service = Service(study, database, clock, list(self.channels.values()), public_url)
        self._ids = itertools.count(int(clock.now().timestamp() * 1000))

    @property
    def messages_so_far(self) -> int:
        return sum(map(len, self.handsets.values()))

    async def write(self, channel: str, sender: str, text: str) -> None:
        what = (sender, str(next(self._ids)), text, self.clock.now())
        await self.deliver(as_incoming(*what) if channel == SMS else Incoming(channel, *what))

    async def tap(self, sender: str, button: Button) -> None:
        what = (sender, str(next(self._ids)), button.label, self.clock.now())
        await self.deliver(Incoming(TELEGRAM, *what, form=Form.BUTTON, button=button.value))

    async def deliver(self, incoming: Incoming) -> None:
        self.handsets[incoming.sender].append(Bubble(incoming.text, incoming.at, is_ours=False))
        await self.service.receive([incoming])
        await self.service.catch_up()

    async def run_until(self, moment: datetime) -> None:
        """Lives through the time between, stopping at everything that falls due."""
        while (due := await self.service.catch_up()) and due <= moment:
            self._move_on(due)
        self._move_on(moment)
        await self.service.catch_up()

    async def jump(self, not_past: datetime | None = None) -> bool:
        """Moves on until somebody gets a message. False when nobody does."""
        before = self.messages_so_far
        while (due := await self.service.catch_up()) and self.messages_so_far == before and due <= (not_past or due):
            self._move_on(due)
        return self.messages_so_far > before

    def _move_on(self, moment: datetime) -> None:
        self.clock.move_to(max(moment, self.clock.now()))
