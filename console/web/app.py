"""Puts the console and its API on the service's web application."""

from functools import partial

from aiohttp import web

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
    today,
    trail,
)
from console.web.rendering import FILES, Renderer
from console.web.sign_in import SignIn
from storage.transaction import Transaction

_MODULES = (today, participants, group_note, details, case, answers, intake, progress, data, trail, accounts)
ROUTES = [route for module in _MODULES for route in module.ROUTES]


def add_console(app: web.Application, service: Service, site: Site) -> None:
    pages = Renderer(site)
    sign_in = SignIn(service, pages)
    gateway = Gateway(service, site, pages, sign_in.to_stranger)
    app.add_routes([web.route(each.method, site.base + each.path, partial(gateway.serve, each)) for each in ROUTES])
    app.add_routes([web.static(f"{site.base}/static", FILES / "static")])
    if site.visitor is None:
        app.add_routes([*sign_in.routes(), *Api(service).routes()])


def add_served_console(settings: Settings, app: web.Application, service: Service) -> None:
    telegram, twilio = settings.telegram, settings.twilio

    def bot_name(tx: Transaction) -> str | None:
        return handouts.known_bot_name(tx, telegram) if telegram else None

    add_console(app, service, Site(service.setup, sms_sender=twilio.sender if twilio else "", bot_name=bot_name))
