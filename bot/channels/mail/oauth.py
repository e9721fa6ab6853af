"""Access tokens for sending and reading, by OAuth's client credentials grant (RFC 6749, 4.4)."""

import asyncio
import re
import time
from typing import Any

import aiohttp

from bot import network
from bot.channels.base import TIMEOUT_SECONDS, Fate
from bot.channels.mail.refusals import MailFault
from bot.channels.mail.settings import OAuthSettings

_USUAL_LIFETIME, _RENEW_BEFORE = 3600, 300  # seconds
# By Microsoft's own code, or else by RFC 6749's.
_REMEDIES = {
    "AADSTS7000222": "MAIL_OAUTH_CLIENT_SECRET has expired. Ask IT for a new one",
    "AADSTS7000215": "MAIL_OAUTH_CLIENT_SECRET is wrong. Use the secret's value, and not its id",
    "AADSTS700016": "The tenant has no application with this MAIL_OAUTH_CLIENT_ID. Check it, and MAIL_OAUTH_TOKEN_URL",
    "AADSTS90002": "There is no such tenant. Check MAIL_OAUTH_TOKEN_URL",
    "invalid_client": "Check MAIL_OAUTH_CLIENT_ID and MAIL_OAUTH_CLIENT_SECRET. A secret can expire",
    "unauthorized_client": "Check MAIL_OAUTH_CLIENT_ID, and that the application may use client credentials",
    "invalid_scope": "Check MAIL_OAUTH_SCOPE",
}


class Tokens:
    """Keeps one token in memory, and renews it shortly before it ends."""

    def __init__(self, settings: OAuthSettings, way_out: network.Network) -> None:
        self._settings, self._network = settings, way_out
        self._token, self._good_until = "", 0.0
        self._renewing = asyncio.Lock()

    async def current(self) -> str:
        async with self._renewing:
            if not self._token or time.monotonic() >= self._good_until:
                self._token, lifetime = await self._fetch()
                self._good_until = time.monotonic() + max(lifetime - _RENEW_BEFORE, lifetime / 2)
            return self._token

    def forget(self) -> None:
        """For when a server has refused it: it may have been revoked, or be older than a permission."""
        self._token = ""

    async def _fetch(self) -> tuple[str, int]:
        status, answer = await self._ask()
        token, lifetime = answer.get("access_token"), str(answer.get("expires_in"))
        if status == 200 and token and isinstance(token, str):
            return token, int(lifetime) if lifetime.isdecimal() else _USUAL_LIFETIME
        if status == 429 or status >= 500:
            raise MailFault(Fate.BUSY, f"MAIL_OAUTH_TOKEN_URL is busy (HTTP {status}). If it goes on, ask IT")
        if "error" in answer:
            codes = [*re.findall("AADSTS[0-9]+", str(answer.get("error_description"))), str(answer["error"])]
            remedy = next((_REMEDIES[code] for code in codes if code in _REMEDIES), "Check the MAIL_OAUTH settings")
            raise MailFault(Fate.OUR_ACCOUNT, f"OAuth is refused. {remedy}")
        if status in (403, 407):
            raise MailFault(Fate.BUSY, f"MAIL_OAUTH_TOKEN_URL cannot be reached. {network.about_a_filter(status)}")
        raise MailFault(
            Fate.OUR_ACCOUNT,
            f"MAIL_OAUTH_TOKEN_URL gives no token (HTTP {status}). Copy the address again",
        )

    async def _ask(self) -> tuple[int, dict[str, Any]]:
        """A redirect is not followed, since it would take the secret along."""
        settings = self._settings
        form = {
            "grant_type": "client_credentials",
            "client_id": settings.client_id,
            "client_secret": settings.client_secret,
            "scope": settings.scope,
        }
        try:
            async with (
                self._network.session(TIMEOUT_SECONDS) as session,
                session.post(settings.token_url, data=form, allow_redirects=False) as response,
            ):
                answer = await response.json(content_type=None)
        except (aiohttp.ClientError, TimeoutError) as error:
            raise MailFault(Fate.BUSY, f"MAIL_OAUTH_TOKEN_URL cannot be reached. {network.explain(error)}") from None
        except ValueError:
            answer = None
        return response.status, answer if isinstance(answer, dict) else {}
