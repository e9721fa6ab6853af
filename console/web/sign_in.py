"""The only pages that a stranger can reach: signing in, and setting an account up from its link."""

import re
from typing import Any
from urllib.parse import parse_qsl, urlencode

import pyotp
from aiohttp import web

from bot import passwords
from bot.service import Service
from console.accounts import passes, signing_in
from console.web.gateway import SESSION_COOKIE, csrf_token, is_our_form
from console.web.rendering import Renderer, errors_of
from instruments.mistakes import InputError
from storage.tables import PassKind

_WRONG = "The name, the password or the code is not right. A code works only once: wait for the next one."
_LOCKED = "There have been too many tries with this name. Wait 15 minutes, or ask an admin to reset the account."
_OWN_PATH = re.compile(r"(/[\w%.-]+)+", re.ASCII)
_BROWSERS = ("Firefox", "Edg", "Chrome", "Safari")
_SYSTEMS = ("Android", "iPhone", "iPad", "Windows", "Mac", "Linux")


class SignIn:
    """Serves the pages for signing in and for setting an account up."""

    def __init__(self, service: Service, pages: Renderer) -> None:
        self._store, self._pages, self._issuer = service.store, pages, f"Checkback {service.setup.study.id}"

    def routes(self) -> list[web.RouteDef]:
        link = "/set-up/{secret:[0-9a-f]+}"
        return [web.post("/sign-in", self._sign_in), web.get(link, self._set_up), web.post(link, self._set_up)]

    async def to_stranger(self, request: web.Request) -> web.Response:
        """An interview can outlast a session, and cannot be held again. So what was typed waits in the sign-in page."""
        typed, told = {"next": request.rel_url.raw_path}, ""
        if request.method == "POST" and (held := await _unsaved(request)):
            typed["held"], told = held, "Your session had ended. Sign in here, and you can save what you typed."
        elif request.method == "POST":
            typed, told = {}, "Your session had ended, so nothing was changed. Sign in, and do it again."
        status = 200 if request.path == "/" else 401
        return self._page("sign_in.html", status, errors={"": told} if told else {}, typed=typed)

    async def _sign_in(self, request: web.Request) -> web.Response:
        typed = await _fields(request)
        name, code, browser = typed.get("name", "").strip().casefold(), typed.get("code", ""), _browser(request)
        stored = await self._store.run(lambda tx: signing_in.begin_attempt(tx, name))
        if stored is None:
            return self._page("sign_in.html", 429, errors={"": _LOCKED}, typed=typed)
        proven = stored if await passwords.matches(stored, typed.get("password", "")) else ""
        if secret := await self._store.run(lambda tx: signing_in.sign_in(tx, name, proven, code, browser)):
            return self._admit(
                secret, typed["next"] if _OWN_PATH.fullmatch(typed.get("next", "")) else "/", typed.get("held", "")
            )
        return self._page("sign_in.html", 401, errors={"": _WRONG}, typed=typed | {"code": ""})

    async def _set_up(self, request: web.Request) -> web.Response:
        link, typed = request.match_info["secret"], await _fields(request)
        if (found := await self._store.read(lambda tx: passes.find(tx, PassKind.SETUP, link))) is None:
            return self._page("sign_in.html", 404, errors={"": "That link has been used, or has expired."})
        user, errors, browser = found[1], {}, _browser(request)
        if request.method == "POST":
            try:
                signing_in.require_good_password(typed.get("password", ""), typed.get("again", ""), user.name)
                hashed, code = await passwords.hash_password(typed["password"]), typed.get("code", "")
                return self._admit(
                    await self._store.run(lambda tx: signing_in.set_up(tx, link, hashed, code, browser)), "/"
                )
            except InputError as error:
                errors = errors_of(error)
        uri = pyotp.TOTP(user.totp_secret).provisioning_uri(name=user.name, issuer_name=self._issuer)
        return self._page("set_up.html", 422 if errors else 200, user=user, uri=uri, errors=errors)

    def _admit(self, secret: str, path: str, held: str = "") -> web.Response:
        fields = [*parse_qsl(held, keep_blank_values=True), ("csrf", csrf_token(secret))]
        response = self._page("unsaved.html", 200, path=path, fields=fields) if held else self._pages.redirect(path)
        self._pages.set_cookie(response, SESSION_COOKIE, secret)
        return response

    def _page(self, template: str, status: int, **values: Any) -> web.Response:
        return self._pages.respond(self._pages.html(template, values), status)


async def _fields(request: web.Request) -> dict[str, str]:
    """With no session there is no token, so we go by the browser's word that the form was ours."""
    if request.method == "POST" and request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        raise web.HTTPForbidden(text="Sign in from the console's own page.")
    return {
        name: value[: None if name == "held" else 500].replace("\0", "")
        for name, value in (await request.post()).items()
        if isinstance(value, str)
    }


async def _unsaved(request: web.Request) -> str:
    """Only a form that was ours, in a session that this browser had. A file cannot be held."""
    is_plain = request.content_type == "application/x-www-form-urlencoded"
    if not (is_plain and request.cookies.get(SESSION_COOKIE)) or request.path == "/sign-out":
        return ""
    posted = await request.post()
    fields = [(name, str(value)) for name, value in posted.items() if name != "csrf"]
    return urlencode(fields) if is_our_form(request, str(posted.get("csrf", ""))) else ""


def _browser(request: web.Request) -> str:
    agent = request.headers.get("User-Agent", "")
    found = (next((name for name in names if name in agent), "") for names in (_BROWSERS, _SYSTEMS))
    return " on ".join(filter(None, found)).replace("Edg", "Edge") or "A browser"
