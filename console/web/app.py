"""Puts the console and its API on the service's web application."""

from collections.abc import AsyncIterator
from functools import partial

from aiohttp import web

from bot.reloading import Reloader
from bot.service import Service
from bot.settings import Settings
from console.views import handouts
from console.web.api.routes import Api
from console.web.calls import Site
from console.web.gateway import Gateway
from console.web.pages import (
    accounts,
    answers,
    case,
    data,
    details,
    group_note,
    intake,
    participants,
    progress,
    study,
    today,
    trail,
)
from console.web.rendering import FILES, Renderer
from console.web.sign_in import SignIn
from storage.transaction import Transaction

_MODULES = (today, participants, group_note, details, case, answers, intake, progress, data, study, trail, accounts)
ROUTES = [route for module in _MODULES for route in module.ROUTES]


def add_console(app: web.Application, service: Service, site: Site, reloader: Reloader | None = None) -> None:
    """Without a `reloader`, as in the demo, the study's files cannot be changed."""
    pages = Renderer(site)
    sign_in = SignIn(service, pages)
    gateway = Gateway(service, site, pages, sign_in.to_stranger, reloader)
    app.add_routes([web.route(each.method, site.base + each.path, partial(gateway.serve, each)) for each in ROUTES])
    app.add_routes([web.static(f"{site.base}/static", FILES / "static")])
    if site.visitor is None:
        app.add_routes([*sign_in.routes(), *Api(service).routes()])


def add_served_console(settings: Settings, files: str, node: str, app: web.Application, service: Service) -> None:
    """`files` is the fingerprint of the study's files. The node listens for reloads for as long as it serves pages."""
    telegram, twilio = settings.telegram, settings.twilio
    reloader = Reloader(service, settings.folder, files, node)

    async def reloading(_: web.Application) -> AsyncIterator[None]:
        async with reloader.running():
            yield

    def bot_name(tx: Transaction) -> str | None:
        return handouts.known_bot_name(tx, telegram) if telegram else None

    app.cleanup_ctx.append(reloading)
    site = Site(service.setup, sms_sender=twilio.sender if twilio else "", bot_name=bot_name)
    add_console(app, service, site, reloader)
