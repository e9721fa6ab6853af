"""Sends through the `twilio` package, and receives by webhook and by listing."""

import asyncio
import logging
import re
from collections.abc import Mapping

import aiohttp
from aiohttp import web
from twilio.base.exceptions import TwilioRestException
from twilio.http.async_http_client import AsyncTwilioHttpClient
from twilio.request_validator import RequestValidator
from twilio.rest import Client

from bot.channels.base import TIMEOUT_SECONDS, Channel, Fate, Host, Incoming, Outcome, Outgoing
from bot.channels.sms import errors
from bot.channels.sms.inbound import as_incoming
from bot.channels.sms.listing import Listing
from bot.logs import describe
from bot.settings import TwilioSettings
from flows.sms import segments
from scheduler.protocol.addresses import SMS

log = logging.getLogger(__name__)
INCOMING_PATH, STATUS_PATH = "/hooks/sms", "/hooks/sms/status"
_LONGEST_VALIDITY, _SHORTEST_VALIDITY = 36_000, 60
_POLL_SECONDS, _CATCH_UP_SECONDS, _FIRST_FETCH_SECONDS = 3, 60, 5


def connect(settings: TwilioSettings) -> Client:
    """Call it inside the running loop. Retries stay off: they would post a message again after a 500."""
    client = Client(settings.account, settings.token, http_client=AsyncTwilioHttpClient())
    if settings.api_url:
        client.region = client.edge = None  # from the environment they would rewrite even this host
        client.api.base_url = client.messaging.base_url = settings.api_url
    return client


class SmsChannel(Channel):
    """Sends and receives SMS through Twilio."""

    def __init__(self, settings: TwilioSettings, public_url: str | None) -> None:
        super().__init__(SMS, settings.rate, can_look_up=True)
        self._settings, self._public_url = settings, public_url
        self._validator = RequestValidator(settings.token)
        self._client = connect(settings)

    def cost(self, text: str) -> int:
        return segments(text)

    def routes(self) -> list[web.RouteDef]:
        return [web.post(INCOMING_PATH, self._on_text), web.post(STATUS_PATH, self._on_status)]

    async def start(self, host: Host) -> None:
        """Missed texts come first: a reminder sent before them would make their answers too early to count."""
        self._host = host
        self._listing = Listing(self._client, self._settings, host)
        await self._listing.fetch_texts(_FIRST_FETCH_SECONDS)

    async def listen(self) -> None:
        self._host.repeat(_CATCH_UP_SECONDS if self._public_url else _POLL_SECONDS, self._listing.poll_texts)
        self._host.repeat(_CATCH_UP_SECONDS if self._public_url else 3 * _POLL_SECONDS, self._listing.poll_statuses)

    async def send(self, message: Outgoing) -> Outcome:
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):  # the client ignores its own time-out
                sent = await self._client.messages.create_async(**self._form(message))
        except TwilioRestException as refusal:
            return errors.of_refusal(refusal.status, str(refusal.code))
        except aiohttp.ClientConnectorError:
            return Outcome(Fate.BUSY, "no connection")
        except Exception as error:
            return Outcome(Fate.UNKNOWN, describe(error))
        return errors.of_status(str(sent.status), str(sent.error_code), sent.sid)

    async def look_up(self, message: Outgoing) -> Outcome:
        return await self._listing.find(message)

    async def close(self) -> None:
        await self._client.http_client.close()

    def _form(self, message: Outgoing) -> dict[str, object]:
        sender = "messaging_service_sid" if self._settings.uses_service else "from_"
        form: dict[str, object] = {"to": message.to, "body": message.text, sender: self._settings.sender}
        form["smart_encoded"] = False  # we straighten quotes ourselves, so a look-up can compare bodies
        if message.valid_for is not None:
            seconds = int(message.valid_for.total_seconds())
            form["validity_period"] = max(_SHORTEST_VALIDITY, min(seconds, _LONGEST_VALIDITY))
        if self._public_url:
            form["status_callback"] = f"{self._public_url}{STATUS_PATH}?m={message.id}&a={message.attempt}"
        return form

    async def _on_text(self, request: web.Request) -> web.Response:
        form = await self._verified(request)
        if not form.get("From") or not form.get("MessageSid"):
            raise web.HTTPBadRequest(text="From and MessageSid are needed.")
        await self._host.receive([self._incoming(form)])
        return web.Response(text="<Response></Response>", content_type="text/xml")

    def _incoming(self, form: Mapping[str, str]) -> Incoming:
        has_media = form.get("NumMedia", "0") not in ("", "0")
        what = (form["From"], form["MessageSid"], form.get("Body", ""), self._host.clock.now())
        return as_incoming(*what, has_media=has_media, opt_out_type=form.get("OptOutType", ""))

    async def _on_status(self, request: web.Request) -> web.Response:
        form = await self._verified(request)
        if match := re.fullmatch("m=([0-9]{1,9})&a=([0-9]{1,9})", request.query_string):
            outcome = errors.of_status(
                form.get("MessageStatus", ""), form.get("ErrorCode", ""), form.get("MessageSid", "")
            )
            await self._host.report(int(match[1]), int(match[2]), outcome)
        return web.Response(status=204)

    async def _verified(self, request: web.Request) -> Mapping[str, str]:
        """The URL is built from our own setting, because a proxy's headers can be wrong or forged."""
        signature = request.headers.get("X-Twilio-Signature", "")
        if not (signature.isascii() and signature and self._public_url):
            raise web.HTTPForbidden
        try:
            form = {name: value for name, value in (await request.post()).items() if isinstance(value, str)}
            is_genuine = self._validator.validate(self._public_url + request.raw_path, form, signature)
        except (ValueError, LookupError):
            is_genuine = False
        if not is_genuine:
            log.warning("Refused a call to %s: wrong signature. Check CHECKBACK_PUBLIC_URL.", request.path)
            raise web.HTTPForbidden
        return form
