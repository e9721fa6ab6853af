"""The routes that carriers, monitors and families' browsers call."""

import asyncio
import logging
from collections.abc import Awaitable, Callable

import sqlalchemy as sa
from aiohttp import web

from bot.charts import CHART_PATH, render_chart
from bot.form.routes import PRIVATE, WebForm
from bot.logs import describe
from bot.service import Service
from scheduler.records.links import CHART_LINK, find_link

log = logging.getLogger(__name__)
MAX_REQUEST_BYTES = 256 * 1024


def make_app(service: Service) -> web.Application:
    async def health(_: web.Request) -> web.Response:
        stuck = service.stuck_parts()
        warnings = service.watch.warnings
        return web.json_response({"ok": not stuck, "stuck": stuck, "warnings": warnings}, status=503 if stuck else 200)

    async def chart(request: web.Request) -> web.Response:
        link = await service.store.read(lambda tx: find_link(tx, CHART_LINK, request.match_info["token"]))
        if link is None:
            raise web.HTTPNotFound(text="This link has expired.", headers=PRIVATE)
        return web.Response(
            body=await asyncio.to_thread(render_chart, link.payload), content_type="image/png", headers=PRIVATE
        )

    app = web.Application(client_max_size=MAX_REQUEST_BYTES, middlewares=[_storage_failures])
    app.add_routes([web.get("/health", health), web.get(CHART_PATH + "{token}", chart), *WebForm(service).routes()])
    app.add_routes([route for channel in service.channels for route in channel.routes()])
    return app


@web.middleware
async def _storage_failures(
    request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
) -> web.StreamResponse:
    """Nothing is acknowledged that was not stored: on a 5xx the carrier tries again."""
    try:
        return await handler(request)
    except sa.exc.SQLAlchemyError as error:
        log.error("A request was refused, because it could not be stored: %s", describe(error))
        raise web.HTTPServiceUnavailable(text="Storage is failing. Try again.") from None
