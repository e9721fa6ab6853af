"""Sends through the `twilio` package, and receives by webhook and by listing."""

import asyncio
import math
import time
from collections.abc import Mapping
from contextlib import suppress

from aiohttp import web

from bot.channels.base import TIMEOUT_SECONDS, Backlog, Channel, Host, Incoming, Outcome, Outgoing
from bot.channels.sms import media, statuses
from bot.channels.sms.inbound import as_incoming
from bot.channels.sms.listing import POLLING_LEASE, Listing
from bot.channels.sms.receipts import Receipts
from bot.channels.twilio_api import attempt_in, attempt_query, connect, verified
from bot.settings import TwilioSettings
from flows.sms import segments
from scheduler.protocol.addresses import SMS

INCOMING_PATH, STATUS_PATH = "/hooks/sms", "/hooks/sms/status"
_LONGEST_VALIDITY, _SHORTEST_VALIDITY = 36_000, 60
_POLL_SECONDS, _CATCH_UP_SECONDS, _FIRST_FETCH_SECONDS = 3, 60, 5


class SmsChannel(Channel):
    """Sends and receives SMS through Twilio."""

    def __init__(self, settings: TwilioSettings, public_url: str | None) -> None:
        super().__init__(SMS, settings.rate, can_look_up=True)
        self._settings, self._public_url = settings, public_url
        self._client = connect(settings)
        self._polled_at = -math.inf

    def cost(self, text: str) -> int:
        return segments(text)

    def routes(self) -> list[web.RouteDef]:
        return [web.post(INCOMING_PATH, self._on_text), web.post(STATUS_PATH, self._on_status)]

    async def start(self, host: Host) -> None:
        """Missed texts come first: a reminder sent before them would make their answers too early to count."""
        self._host = host
        self._listing = Listing(self._client, self._settings, host, has_webhook=bool(self._public_url))
        self._receipts = Receipts(self._client, self._settings, host)
        self.backlog = Backlog.COMING
        with suppress(TimeoutError):  # a long log is read once the routes are being served
            await asyncio.wait_for(self._read_log(), _FIRST_FETCH_SECONDS)

    async def listen(self) -> None:
        self._host.repeat(_POLL_SECONDS, self._poll_texts)
        self._host.repeat(_CATCH_UP_SECONDS if self._public_url else 3 * _POLL_SECONDS, self._receipts.poll)

    async def send(self, message: Outgoing) -> Outcome:
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):  # the client ignores its own time-out
                sent = await self._client.messages.create_async(**self._form(message))
        except Exception as error:
            return statuses.of_refusal(error, message.to, self._host.country)
        return statuses.of_record(sent, self._host.country)

    async def look_up(self, message: Outgoing) -> Outcome:
        return await self._receipts.find(message)

    async def fetch(self, source: str) -> bytes:
        return await media.fetch(self._client, self._settings, source)

    async def close(self) -> None:
        await self._client.http_client.close()

    async def _poll_texts(self) -> None:
        """Behind a webhook that works, the log is only a safety net."""
        is_behind = self.backlog is not Backlog.TAKEN_IN
        is_needed = is_behind or not self._public_url or self._listing.is_webhook_failing
        if not is_needed and time.monotonic() - self._polled_at < _CATCH_UP_SECONDS:
            return
        self._polled_at = time.monotonic()
        if is_behind or await self._host.leads(SMS, POLLING_LEASE):
            await self._read_log()

    async def _read_log(self) -> None:
        is_read = await self._listing.fetch_texts(were_we_listening=self.backlog is Backlog.TAKEN_IN)
        self.backlog = Backlog.TAKEN_IN if is_read else Backlog.UNKNOWN

    def _form(self, message: Outgoing) -> dict[str, object]:
        sender = "messaging_service_sid" if self._settings.uses_service else "from_"
        form: dict[str, object] = {"to": message.to, "body": message.text, sender: self._settings.sender}
        form["smart_encoded"] = False  # we straighten quotes ourselves, so a look-up can compare bodies
        if message.valid_for is not None:
            seconds = int(message.valid_for.total_seconds())
            form["validity_period"] = max(_SHORTEST_VALIDITY, min(seconds, _LONGEST_VALIDITY))
        if self._public_url:
            form["status_callback"] = f"{self._public_url}{STATUS_PATH}?{attempt_query(message)}"
        return form

    async def _on_text(self, request: web.Request) -> web.Response:
        form = await verified(request, self._settings, self._public_url)
        if not form.get("From") or not form.get("MessageSid"):
            raise web.HTTPBadRequest(text="From and MessageSid are needed.")
        await self._host.receive([self._incoming(form)])
        return web.Response(text="<Response></Response>", content_type="text/xml")

    def _incoming(self, form: Mapping[str, str]) -> Incoming:
        attached = media.attached_to(form["MessageSid"], form.get("NumMedia"), form)
        what = (form["From"], form["MessageSid"], form.get("Body", ""), self._host.clock.now())
        return as_incoming(*what, attached=attached, opt_out_type=form.get("OptOutType", ""))

    async def _on_status(self, request: web.Request) -> web.Response:
        form = await verified(request, self._settings, self._public_url)
        if attempt := attempt_in(request):
            status, code, sid, to = (form.get(name, "") for name in ("MessageStatus", "ErrorCode", "MessageSid", "To"))
            outcome = statuses.of_status(status, code, sid, to, self._host.country)
            await self._host.report(*attempt, outcome)
        return web.Response(status=204)
