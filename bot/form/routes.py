"""The web form's routes. A GET changes nothing, and every answer is saved before the next page is shown."""

import asyncio
import base64
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from aiohttp import web

from bot import passwords, reachability
from bot.charts import render_chart
from bot.conversation import FORM_PATH, STOP_PATH, Conversation
from bot.form import pages, turn, verification
from bot.form.pages import Page
from bot.form.visit import Visit, cookie_name, find_visit, find_writer
from bot.service import Service
from bot.turn.completion import put_off
from scheduler.protocol.addresses import WEB
from scheduler.records.links import STOP_LINK, find_link
from storage.tables import Address, AddressState, Link, Respondent
from storage.transaction import Transaction

if TYPE_CHECKING:
    import jinja2

_FILES = Path(__file__).with_name("assets")
_POLICY = (
    "default-src 'none'; style-src 'self'; img-src data:; form-action 'self'; frame-ancestors 'self'; base-uri 'none'"
)
PRIVATE = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer", "X-Robots-Tag": "noindex"}
_HEADERS = PRIVATE | {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"}
_LONGEST_TEXT = 5000


class WebForm:
    """Serves the web form's pages."""

    def __init__(self, service: Service) -> None:
        self._service, self._setup = service, service.setup

    def routes(self) -> list[web.RouteDef]:
        form, stop = (f"{path}{{token:[A-Za-z0-9-]+}}" for path in (FORM_PATH, STOP_PATH))
        routes = [
            web.get(form, self._show),
            web.post(form, self._act),
            web.get(stop, self._stop),
            web.post(stop, self._stop),
        ]
        return [*routes, web.get("/form.css", _style)]

    async def _show(self, request: web.Request) -> web.Response:
        def look(tx: Transaction) -> Page:
            visit = self._visit(tx, request, to_change=False)
            return pages.page_for(visit, visit.proof.payload if visit.proof else {}) if visit else self._expired(tx)

        return await _render(await self._service.store.read(look))

    async def _act(self, request: web.Request) -> web.Response:
        posted = await request.post()
        fields = {name: value[:_LONGEST_TEXT] for name, value in posted.items() if isinstance(value, str)}
        picked = {str(index): index for index in range(100)}
        ticks = tuple(sorted({picked[each] for each in map(str, posted.getall("picked", ())) if each in picked}))
        attempt = await self._attempt(request, fields) if fields.get("do") == "enter" else None

        def act(tx: Transaction) -> Page | Link | None:
            visit = self._visit(tx, request, to_change=True)
            return _act(visit, fields, ticks, attempt) if visit else self._too_late(tx, fields)

        outcome = await self._service.store.run(act)
        self._service.wake()
        if isinstance(outcome, Page):
            return await _render(outcome)
        response = web.Response(status=303, headers=_HEADERS | {"Location": request.match_info["token"]})
        if outcome:
            is_secure = (self._setup.public_url or "").startswith("https")
            response.set_cookie(
                cookie_name(outcome.respondent_id), outcome.token, httponly=True, samesite="Lax", secure=is_secure
            )
        return response

    async def _attempt(self, request: web.Request, fields: dict[str, str]) -> verification.Attempt:
        def look(tx: Transaction) -> tuple[verification.Challenge | None, str]:
            visit = self._visit(tx, request, to_change=False)
            return (verification.challenge(visit), visit.respondent.password) if visit else (None, "")

        (asked, stored), password = await self._service.store.read(look), fields.get("password", "")
        is_right = bool(asked and asked.needs_password and await passwords.matches(stored, password))
        is_new = asked and asked.chooses_password and len(password) >= verification.SHORTEST_PASSWORD
        new = await passwords.hash_password(password) if is_new else ""
        return verification.Attempt(fields.get("code", ""), fields.get("enrolment_code", ""), is_right, new)

    async def _stop(self, request: web.Request) -> web.Response:
        posted = await request.post()
        is_one_click = posted.get("List-Unsubscribe") == "One-Click"  # RFC 8058
        wish = "stop" if is_one_click else posted.get("do")

        def work(tx: Transaction) -> Page:
            if (link := find_link(tx, STOP_LINK, request.match_info["token"])) is None:
                return self._expired(tx)
            mailbox = tx.get(Address, link.payload["address"], lock=bool(wish))
            if wish:
                (reachability.opt_in if wish == "start" else reachability.opt_out)(tx, mailbox, tx.now)
            context = Conversation(tx, self._setup, mailbox).context(tx.get(Respondent, link.respondent_id))
            return Page("stop.html", context, {"is_stopped": mailbox.state is AddressState.OPTED_OUT})

        store = self._service.store
        return await _render(await (store.run(work) if wish else store.read(work)))

    def _visit(self, tx: Transaction, request: web.Request, to_change: bool) -> Visit | None:
        return find_visit(tx, self._setup, request.match_info["token"], request.cookies, to_change)

    def _too_late(self, tx: Transaction, fields: dict[str, str]) -> Page:
        """The link ended while their page was open, perhaps by a withdrawal. What they wrote is still heard."""
        page, found = self._expired(tx), find_writer(tx, self._setup, fields.get("writer", ""))
        if found is None or turn.is_flooding(found[0]):
            return page
        return replace(page, values={"notice": turn.overhear(*found, _submission(fields, ()))})

    def _expired(self, tx: Transaction) -> Page:
        conversation = Conversation(tx, self._setup, Address(WEB, b"", ""))
        conversation.users = []
        return Page("expired.html", conversation.context(None), status=404)


def _act(
    visit: Visit, fields: dict[str, str], picked: tuple[int, ...], attempt: verification.Attempt | None
) -> Page | Link | None:
    """A page to show at once, a new proof, or nothing: then the browser asks for the next page."""
    wish, tx = fields.get("do", ""), visit.conversation.tx
    if turn.is_flooding(visit.conversation):
        return replace(pages.verify(visit, verification.Refusal.TOO_MANY), status=429)
    if attempt and visit.assignment:
        outcome = verification.enter(visit, attempt)
        return outcome if isinstance(outcome, Link) else pages.verify(visit, outcome, fields)
    if wish == "send" and visit.assignment:
        return pages.verify(visit, refusal) if (refusal := verification.send_code(visit)) else None
    if wish == "leave" and visit.proof:
        if assignment := visit.assignment:
            put_off(visit.conversation, assignment)
        tx.delete(visit.proof)
        return Page("left.html", visit.context)
    if wish in visit.conversation.setup.study.languages and visit.proof:
        tx.change(visit.respondent, chosen_language=wish)
    if wish:
        turn.tell(visit, {"resuming": wish != "continue"})
        return None
    notice = turn.take_web_turn(visit, _submission(fields, picked))
    turn.tell(visit, notice)
    return None if visit.proof else pages.page_for(visit, notice)


def _submission(fields: dict[str, str], picked: tuple[int, ...]) -> turn.Submission:
    typed = fields.get("typed", "").replace("\r\n", "\n").strip()
    return turn.Submission(fields.get("item", ""), fields.get("button", ""), typed, picked)


async def _style(_: web.Request) -> web.FileResponse:
    return web.FileResponse(_FILES / "form.css")


async def _render(page: Page) -> web.Response:
    chart = page.values.get("notice", {}).get("chart")
    picture = base64.b64encode(await asyncio.to_thread(render_chart, chart)).decode() if chart else ""
    text = (
        _templates()
        .get_template(page.template)
        .render(page.values, context=page.context, say=page.context.voice.say, picture=picture)
    )
    return web.Response(text=text, status=page.status, content_type="text/html", headers=_HEADERS)


@cache
def _templates() -> "jinja2.Environment":
    import jinja2

    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FILES), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
