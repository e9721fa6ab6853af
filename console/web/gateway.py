"""The one way to a page's function: a live session, the role's right, and for a POST the form's own token."""

import hashlib
import hmac
import secrets
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial
from typing import Any
from urllib.parse import quote, unquote

from aiohttp import web
from multidict import MultiDict

from bot.reloading import Reloader
from bot.service import Service
from console.accounts import passes, signing_in
from console.accounts.access import Access, Forbidden, Unknown, Viewer
from console.web import submissions
from console.web.calls import Call, Download, Go, Handler, Route, Show, Site, Undo, Upload
from console.web.on_files import OnFiles
from console.web.rendering import Renderer, errors_of
from instruments.mistakes import InputError
from scheduler.records.lock_status import current_lock
from storage.tables import AuditEntry, Level, Participant, PassKind
from storage.transaction import Transaction
from trial.registration import FieldError

SESSION_COOKIE, _NEWS_COOKIE = "checkback_session", "checkback_news"
MAX_UPLOAD_BYTES = 12 * 2**20
_REFUSALS = {
    403: ("Your role does not allow this", "Ask an admin if you need it."),
    404: ("There is no such page", "It does not exist, or it is not among your participants."),
    400: ("This form is out of date", "Nothing was changed. Go back, reload the page, and try again."),
    413: ("That file is too large", "Nothing was changed. A roster may be up to 2 MB, and other files 10 MB."),
}


@dataclass(frozen=True)
class Caller:
    viewer: Viewer
    number: int  # of their session or token
    scopes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Errand:
    caller: Caller
    request: web.Request
    form: MultiDict[str] = field(default_factory=MultiDict)
    files: dict[str, Upload] = field(default_factory=dict)
    mistakes: dict[str, Any] = field(default_factory=dict)


async def identify(service: Service, kind: PassKind, secret: str) -> Caller | None:
    found = await service.store.read(lambda tx: passes.find(tx, kind, secret)) if secret else None
    if found is None:
        return None
    held, user = found
    if service.clock.now() - held.used_at > timedelta(minutes=1):
        await service.store.run(lambda tx: passes.mark_used(tx, held.id))
    return Caller(
        Viewer(user.name, user.role, user.site, held.label * (kind is PassKind.API)), held.id, tuple(held.scopes)
    )


async def note_refusal(service: Service, viewer: Viewer, route: str, request: web.Request) -> None:
    """It goes under the child's id if there is such a child, whoever's they are."""

    def note(tx: Transaction) -> None:
        named = request.match_info.get("id", "").replace("\0", "")
        study_id = named if named and tx.first(Participant, study_id=named) else ""
        Access(tx, service.setup.study, viewer).note_look("access refused", study_id, route=f"{request.method} {route}")

    await service.store.run(note)


class Gateway:
    """Checks each request to the console, and runs its page's function in a transaction."""

    def __init__(
        self,
        service: Service,
        site: Site,
        pages: Renderer,
        to_stranger: Callable[[web.Request], Awaitable[web.Response]],
        reloader: Reloader | None = None,
    ) -> None:
        self._reloader = reloader
        self._service, self._site, self._pages, self._to_stranger = service, site, pages, to_stranger

    async def serve(self, route: Route, request: web.Request) -> web.Response:
        visitor, secret = self._site.visitor, request.cookies.get(SESSION_COOKIE, "")
        caller = Caller(visitor, 0) if visitor else await identify(self._service, PassKind.SESSION, secret)
        if caller is None:
            return await self._to_stranger(request)
        try:
            caller.viewer.require(route.right, to_change=route.writes or route.method == "POST")
            if "%00" in request.raw_path:  # PostgreSQL cannot even look for it
                raise Unknown
            errand = await _read_form(caller, request) if route.method == "POST" else _Errand(caller, request)
            return await self._attempt(route, errand)
        except Forbidden:
            status = 403
        except Unknown:
            status = 404
        except (web.HTTPBadRequest, web.HTTPRequestEntityTooLarge) as refusal:
            status = refusal.status
        if status in (403, 404):
            await note_refusal(self._service, caller.viewer, route.path, request)
        shown = Show("refused.html", dict(zip(("heading", "remedy"), _REFUSALS[status], strict=True)))
        return await self._run(lambda call: shown, _Errand(caller, request), status=status)

    async def _attempt(self, route: Route, errand: _Errand) -> web.Response:
        digest = submissions.digest_of(errand.request.path, errand.form, errand.files) if route.writes else ""
        try:
            if route.needs_code(errand.form) and not self._site.visitor:
                await self._require_code(errand, digest)
            handler = partial(submissions.act_once, route.handler, digest) if digest else route.handler
            try:
                return await self._run(handler, errand, route.writes)
            except OnFiles as wanted:
                result = await wanted.do(self._reloader)
                return await self._run(lambda call: result, errand)
        except Undo as undone:
            shown = undone.shown
            return await self._run(lambda call: shown, errand)
        except InputError as error:
            if route.again is None:
                raise
            mistakes = {"errors": errors_of(error), "typed": errand.form, "failed": errand.form.get("form", "")}
            return await self._run(route.again, replace(errand, mistakes=mistakes), status=422)

    async def _require_code(self, errand: _Errand, digest: str) -> None:
        """In a transaction of its own, so that a wrong one is counted although the act is refused."""

        def check(tx: Transaction) -> str:
            is_repeat = bool(digest) and submissions.was_sent(tx, digest)
            return "" if is_repeat else signing_in.confirm(tx, errand.caller.viewer.name, errand.form.get("code", ""))

        if refusal := await self._service.store.run(check):
            raise FieldError({"code": refusal})

    async def _run(self, handler: Handler, errand: _Errand, writes: bool = False, status: int = 200) -> web.Response:
        store, work = self._service.store, partial(self._call, handler, errand, writes)
        result, looks = await (store.run(work) if writes else store.read(work))
        if looks:  # recorded before anything is shown
            await store.run(lambda tx: tx.audit_queue.extend(looks))
        if writes:
            self._service.wake()
        response = self._respond(result, status)
        if isinstance(result, str) and _NEWS_COOKIE in errand.request.cookies:
            response.del_cookie(_NEWS_COOKIE)
        return response

    def _call(
        self, handler: Handler, errand: _Errand, writes: bool, tx: Transaction
    ) -> tuple[str | Go | Download, list[AuditEntry]]:
        request, viewer = errand.request, errand.caller.viewer
        access = Access(tx, self._site.setup.study, viewer, to_change=writes)
        result = handler(
            Call(
                self._site,
                access,
                request.match_info,
                request.query,
                errand.form,
                errand.files,
                errand.caller.number,
                f"{request.scheme}://{request.host}",
            )
        )
        looks = [] if writes else tx.audit_queue
        if not isinstance(result, Show):
            return result, looks
        frame = {
            "viewer": viewer,
            "csrf": csrf_token(request.cookies.get(SESSION_COOKIE, "")),
            "once": secrets.token_hex(8),
            "news": unquote(request.cookies.get(_NEWS_COOKIE, "")),
            "urgent": len(access.alerts(level=Level.URGENT, closed_at=None)),
            "lock": current_lock(tx),
            "now": tx.now,
            "query": request.query,
            "is_demo": self._site.visitor is not None,
        }
        return self._pages.html(result.template, frame | errand.mistakes | result.values), looks

    def _respond(self, result: str | Go | Download, status: int) -> web.Response:
        if isinstance(result, str):
            return self._pages.respond(result, status)
        if isinstance(result, Download):
            saving = {"Content-Disposition": f'attachment; filename="{quote(result.name)}"'} if result.name else {}
            headers = self._pages.headers(result.policy) | saving | {"Content-Type": result.media_type}
            return web.Response(body=result.content, headers=headers)
        response = self._pages.redirect(result.path)
        if result.news:
            self._pages.set_cookie(response, _NEWS_COOKIE, quote(result.news[:900]))
        return response


async def _read_form(caller: Caller, request: web.Request) -> _Errand:
    errand = _Errand(caller, request)
    try:
        posted = await request.clone(client_max_size=MAX_UPLOAD_BYTES).post()
    except ValueError:  # not in the encoding that it claims
        raise web.HTTPBadRequest from None
    for name, value in posted.items():
        if isinstance(value, web.FileField):
            with value.file:
                errand.files[name] = Upload(value.filename, value.file.read())
        elif isinstance(value, str):
            errand.form.add(name, value.replace("\0", ""))
    if not is_our_form(request, errand.form.get("csrf", "")):
        raise web.HTTPBadRequest
    return errand


def is_our_form(request: web.Request, token: str) -> bool:
    return hmac.compare_digest(
        token.encode(errors="replace"), csrf_token(request.cookies.get(SESSION_COOKIE, "")).encode()
    )


def csrf_token(session: str) -> str:
    return hmac.new(session.encode(errors="replace"), b"csrf", hashlib.sha256).hexdigest()
