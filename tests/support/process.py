"""The installed command as a process of its own, on the real clock, against the stand-in carriers."""

import asyncio
import os
import sys
from datetime import timedelta
from pathlib import Path

import aiohttp

from scheduler.timing.clock import Clock
from tests.support.carriers import free_port
from tests.support.folders import ZONE, family
from tests.support.live import Live

CHECKBACK = str(Path(sys.executable).with_name("checkback"))


class Node:
    def __init__(self, deployment, port):
        self.deployment, self.port, self.process, self.log = deployment, port, None, ""

    async def start(self):
        environment = {"PATH": os.environ["PATH"]} | self.deployment.settings
        words = ["-C", str(self.deployment.folder.path), "serve", "--port", str(self.port)]
        self.process = await asyncio.create_subprocess_exec(
            CHECKBACK, *words, env=environment, stderr=asyncio.subprocess.PIPE
        )
        self._reader = asyncio.create_task(self._read_log())
        return self

    async def _read_log(self):
        async for line in self.process.stderr:
            self.log += line.decode()

    async def health(self):
        try:
            async with (
                aiohttp.ClientSession() as session,
                session.get(f"http://127.0.0.1:{self.port}/health") as response,
            ):
                return response.status
        except aiohttp.ClientError:
            return 0

    async def reports(self, status=200):
        async with asyncio.timeout(60):
            while await self.health() != status:
                assert self.process.returncode is None, self.log
                await asyncio.sleep(0.05)

    async def ended(self):
        await self._reader
        return await self.process.wait()

    async def kill(self):
        if self.process.returncode is None:
            self.process.kill()
        await self.ended()


class Deployment(Live):
    """Week 2 fell due yesterday, and parents may be asked at any hour."""

    def __init__(self, folder, url):
        super().__init__(folder, url, Clock().now())
        folder.edit("study.yaml", "hours: 09:00-21:00", "hours: 00:00-24:00")
        self.nodes = []

    def family(self, study_id="H1", **changes):
        randomised = self.clock.now().astimezone(ZONE).date() - timedelta(days=15)
        return family(study_id, randomised=randomised.isoformat(), **changes)

    async def serve(self):
        self.twilio.webhook = f"{self.public_url}/hooks/sms"
        self.nodes.append(await Node(self, free_port() if self.nodes else self.port).start())
        return self.nodes[-1]
