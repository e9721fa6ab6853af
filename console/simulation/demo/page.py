"""The demo in a browser: three phones, the team's console, and a button that moves time on."""

import asyncio
import os
import sys
import threading
import webbrowser
from contextlib import AsyncExitStack
from pathlib import Path

import click
import jinja2
from aiohttp import web

from bot.charts import render_chart
from bot.serving import listening, stop_signal
from bot.web import make_app
from console.simulation.demo.other_families import VISITOR
from console.simulation.demo.preparing import SITE, Choice, demo_trial
from console.simulation.demo.trial import DemoTrial, Overview
from console.web.app import add_console
from console.web.calls import Site
from instruments.mistakes import InputError
from storage.tables import AlertKind, Level

USUAL_PORT = 8000
_HOST = "127.0.0.1"
_NUMBER = "+447700900123"  # from the range that is kept for drama
_FILES = Path(__file__).with_name("assets")
_POLICY = {"Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'", "Cache-Control": "no-store"}


class DemoPage:
    """Serves the demo's page and its buttons."""

    def __init__(self, trial: DemoTrial) -> None:
        self._trial = trial
        self._opened_at = trial.sandbox.clock.now()
        self._one_at_a_time = asyncio.Lock()
        environment = jinja2.Environment(loader=jinja2.FileSystemLoader(_FILES), autoescape=True, trim_blocks=True)
        self._template = environment.get_template("index.html")

    def app(self) -> web.Application:
        service = self._trial.sandbox.service
        app, role = make_app(service), f"{{role:{'|'.join(self._trial.people)}}}"
        app.add_routes(
            [
                web.get("/", self._show),
                web.get(f"/chart/{role}/{{index:[0-9]{{1,6}}}}.png", self._chart),
                web.post(f"/write/{role}", self._write),
                web.post("/jump", self._jump),
                web.static("/static", _FILES / "static"),
            ]
        )
        add_console(app, service, Site(service.setup, "/console", _NUMBER, visitor=VISITOR))
        return app

    async def _show(self, _: web.Request) -> web.Response:
        overview = await self._trial.overview()
        values = {
            "trial": self._trial,
            "people": self._trial.people.values(),
            "overview": overview,
            "done": self._progress(overview),
        }
        return web.Response(text=self._template.render(values, site=SITE), content_type="text/html", headers=_POLICY)

    async def _chart(self, request: web.Request) -> web.Response:
        bubbles, index = self._trial.bubbles(request.match_info["role"]), int(request.match_info["index"])
        if index >= len(bubbles) or (chart := bubbles[index].chart) is None:
            raise web.HTTPNotFound
        return web.Response(body=await asyncio.to_thread(render_chart, chart), content_type="image/png")

    async def _write(self, request: web.Request) -> web.Response:
        role, form = request.match_info["role"], await request.post()
        buttons = (button for bubble in self._trial.bubbles(role) for button in bubble.buttons)
        async with self._one_at_a_time:
            if pressed := next((button for button in buttons if button.value == form.get("button")), None):
                await self._trial.sandbox.tap(self._trial.people[role].address, pressed)
            elif "rest" in form:
                await self._trial.answer_the_rest(role)
            elif text := str(form.get("text", "")).strip():
                await self._trial.write(role, text)
        raise web.HTTPSeeOther("/")

    async def _jump(self, _: web.Request) -> web.Response:
        async with self._one_at_a_time:
            await self._trial.jump()
        raise web.HTTPSeeOther("/")

    def _progress(self, overview: Overview) -> dict[str, bool]:
        trial = self._trial
        news = [bubble for role, count in trial.played_before.items() for bubble in trial.bubbles(role)[count:]]
        return {
            "answered": any(not bubble.is_ours for bubble in news),
            "chart": any(bubble.chart for bubble in news),
            "silence": any(alert.kind is AlertKind.NO_RESPONSE for alert in overview.alerts),
            "read": any(
                each.kind is AlertKind.MESSAGE and each.raised_at >= self._opened_at for each in overview.alerts
            ),
            "danger": any(alert.level is Level.URGENT for alert in overview.alerts),
        }


async def serve_page(choice: Choice, port: int | None, open_browser: bool) -> None:
    click.echo("Playing the trial so far. It takes a few seconds.", err=True)
    async with AsyncExitStack() as stack:
        stopping = stack.enter_context(stop_signal())
        page = DemoPage(await stack.enter_async_context(demo_trial(choice, in_browser=True)))
        try:
            bound = await stack.enter_async_context(listening(page.app(), _HOST, USUAL_PORT if port is None else port))
        except InputError:
            if port is not None:
                raise
            bound = await stack.enter_async_context(listening(page.app(), _HOST, 0))
        url = f"http://{_HOST}:{bound}/"
        click.echo(
            f"The demo is at {url}\nThe families are made up, and nothing leaves this machine. Ctrl-C ends it.",
            err=True,
        )
        if open_browser and _has_a_screen():
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        await stopping.wait()


def _has_a_screen() -> bool:
    """Without one, Python would start a text browser on top of our own output."""
    is_graphical = sys.platform != "linux" or any(name in os.environ for name in ("DISPLAY", "WAYLAND_DISPLAY"))
    return is_graphical and sys.stderr.isatty()
