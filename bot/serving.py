"""`checkback serve`: starts a node in the right order, and stops it without losing the work in hand."""

import asyncio
import logging
import signal
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager, suppress
from functools import partial

import aiohttp
from aiohttp import web

from bot import team
from bot.channels.configured import configured_channels
from bot.network import Network, explain
from bot.outbox.recovery import release_leases
from bot.service import Service
from bot.settings import Settings
from bot.web import make_app
from instruments.mistakes import InputError
from scheduler.protocol.study import Study
from scheduler.timing.clock import Clock
from storage.database import Database
from storage.in_use import serving_lock

log = logging.getLogger(__name__)
_KEEP_LOCK_SECONDS, _BEAT_SECONDS = 3, 60
NO_WAY_TO_TEAM = (
    "There is no way to reach the research team, so a cry for help would go unheard. Give somebody under 'team' in "
    "study.yaml an 'email' and set SMTP_URL and SMTP_FROM, or give them a 'phone' and set up Twilio."
)


async def serve(
    study: Study,
    settings: Settings,
    database: Database,
    clock: Clock,
    host: str,
    port: int,
    add_pages: Callable[[web.Application, Service], None],
) -> None:
    heartbeat_url = settings.heartbeat_url
    async with AsyncExitStack() as stack:
        keep_lock = stack.enter_context(serving_lock(database.engine, partial(_take_over, database)))
        stopping = stack.enter_context(stop_signal())
        service = Service(study, database, clock, configured_channels(settings), settings.public_url)
        stack.push_async_callback(service.stop)
        if not team.can_reach_team(service.setup):
            raise InputError(NO_WAY_TO_TEAM)
        await service.watch.mind_the_past()
        await service.prepare()
        if team.cannot_ring(service.setup):
            log.warning(team.CANNOT_RING)
        await service.trouble("ringing", team.CANNOT_RING if team.cannot_ring(service.setup) else None)
        add_pages(app := make_app(service), service)
        await stack.enter_async_context(listening(app, host, port))
        await service.start()
        service.repeat(_KEEP_LOCK_SECONDS, partial(asyncio.to_thread, keep_lock))
        if heartbeat_url:
            service.repeat(_BEAT_SECONDS, partial(_beat, service, settings.network, heartbeat_url))
        _announce(service, host, port, heartbeat_url)
        await stopping.wait()
        log.info("Stopping, once the work in hand is done.")


@asynccontextmanager
async def listening(app: web.Application, host: str, port: int) -> AsyncIterator[int]:
    """Yields the port. There is no access log, because a link's token is part of its path."""
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=10)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port, backlog=1024).start()
        except OSError as error:
            raise InputError(f"Cannot listen on {host}:{port}: {error.strerror}. Choose another with --port.") from None
        yield runner.addresses[0][1]
    finally:
        await runner.cleanup()


@contextmanager
def stop_signal() -> Iterator[asyncio.Event]:
    stopping, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError):  # Windows
            loop.add_signal_handler(number, stopping.set)
    yield stopping


def _take_over(database: Database) -> None:
    with database.write() as tx:
        release_leases(tx)


def _announce(service: Service, host: str, port: int, heartbeat_url: str | None) -> None:
    setup = service.setup
    mode = "webhooks" if setup.public_url else "polling"
    log.info(
        "Serving '%s' on %s:%s. Channels: %s (%s).", setup.study.id, host, port, ", ".join(sorted(setup.channels)), mode
    )
    for name, role in setup.study.roles.items():
        if name in setup.study.roles_asked and setup.family_channels.isdisjoint(role.channels):
            log.warning("No channel of the role '%s' has settings, so they cannot be asked.", name)
    if any(member.email and member.email.endswith("@example.org") for member in setup.study.team):
        log.warning("A team member's address is at example.org, where nobody reads it. Correct 'team' in study.yaml.")
    if setup.study.web_form and not setup.public_url:
        log.warning("CHECKBACK_PUBLIC_URL is not set, so the web form is off and families get no e-mail.")
    if not heartbeat_url:
        log.warning("CHECKBACK_HEARTBEAT_URL is not set, so nobody will notice if this process dies.")


async def _beat(service: Service, network: Network, url: str) -> None:
    if service.stuck_parts():
        return
    try:
        async with network.session(10) as session:
            await session.get(url, raise_for_status=True)
    except (aiohttp.ClientError, TimeoutError) as error:
        log.warning("The heartbeat could not be sent. %s.", explain(error))
