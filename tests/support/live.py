"""The real channels, routes and background loops in this process, against the stand-in carriers."""

from contextlib import AsyncExitStack
from datetime import timedelta

import aiohttp

from bot.channels.configured import configured_channels
from bot.service import Service
from bot.serving import listening
from bot.settings import Settings
from bot.web import make_app
from scheduler.timing.clock import MovableClock
from storage.cipher import Cipher
from storage.database import Database
from tests.support.carriers import Carriers, eventually, free_port
from tests.support.folders import KEY, PARENT, local
from tests.support.world import Store

CHAT = "7000000001"


class Live(Store):
    def __init__(self, folder, url, now=None):
        self.folder, self.url = folder, url
        self.clock = MovableClock(now or local("2027-02-01 12:00"), ticking=True)
        self.database = Database(url, Cipher(KEY), self.clock.now)
        self.carriers = Carriers(self.clock.now)
        self.twilio, self.telegram, self.mail = self.carriers.twilio, self.carriers.telegram, self.carriers.mail
        self.port, self.changed_settings, self.services = free_port(), {}, []
        self.public_url = f"http://127.0.0.1:{self.port}"
        self._running = AsyncExitStack()
        folder.parents_only()
        folder.append("study.yaml", "  repeat_guard: 0 seconds\n")

    @property
    def settings(self):
        public = {
            "CHECKBACK_PUBLIC_URL": self.public_url or "",
            "CHECKBACK_SECRET_KEY": KEY,
            "CHECKBACK_DATABASE_URL": self.url,
        }
        return self.carriers.settings() | public | self.changed_settings

    async def start(self, at=None):
        await self.stop()
        if at:
            self.clock.move_to(local(at))
        self.twilio.webhook = self.public_url and f"{self.public_url}/hooks/sms"
        await self.add_node(self.port)

    async def add_node(self, port=0):
        settings = Settings(self.folder.path, self.settings)
        service = Service(self.study, self.database, self.clock, configured_channels(settings), settings.public_url)
        self._running.push_async_callback(service.stop)
        await service.prepare()
        await self._running.enter_async_context(listening(make_app(service), "127.0.0.1", port))
        await service.start()
        self.services.append(service)

    async def stop(self):
        await self._running.aclose()
        self.services.clear()

    async def get(self, path):
        async with aiohttp.ClientSession() as session, session.get(f"http://127.0.0.1:{self.port}{path}") as response:
            return response.status, await response.read()

    def skip(self, **time):
        self.clock.move_to(self.clock.now() + timedelta(**time))
        for service in self.services:
            service.engine.wake()

    async def outbox_shows(self, *states):
        """Waits until the latest outgoing messages are in these states."""
        await eventually(
            lambda: tuple(row["state"] for row in self.export("messages", direction="out"))[-len(states) :] == states
        )

    async def ask_by_sms(self):
        self.enrol()
        await self.start("2027-02-15 10:00")
        await self.twilio.hears(PARENT, "Reply 1")
        self.skip(seconds=2)
        await self.twilio.text(PARENT, "1")
        await self.twilio.hears(PARENT, "How big")
        await eventually(lambda: self.export("messages", direction="out")[-1]["state"] in ("sent", "delivered"))
        self.skip(seconds=2)

    async def ask_by_telegram(self):
        self.enrol()
        await self.start()
        await self.telegram.write(CHAT, f"/start {self.link()}")
        await self.outbox_shows("delivered")
        self.skip(days=14)
        await self.telegram.hears(CHAT, "Reply 1")
        await self.telegram.tap(CHAT, "Start")
        await self.telegram.hears(CHAT, "How big")
        await self.outbox_shows("delivered")
