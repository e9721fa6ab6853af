"""Rings the team about urgent alerts, through Twilio's Calls API.

Voicemail and call screening pick up as a person does. So only a key acknowledges, and until it is pressed the call
names nobody, not even the study. Twilio's machine detection stays off: it is slow, and wrong too often.
"""

import asyncio
from datetime import timedelta

from aiohttp import web
from twilio.twiml.voice_response import VoiceResponse

from bot.channels.base import TIMEOUT_SECONDS, Channel, Fate, Host, Outcome, Outgoing
from bot.channels.failures import failure
from bot.channels.twilio_api import attempt_in, attempt_query, connect, of_error, verified
from bot.logs import describe
from bot.settings import TwilioSettings
from scheduler.protocol.addresses import VOICE

ALERT_PATH, STATUS_PATH = "/hooks/voice/alert", "/hooks/voice/alert/status"
_SPEAKER = {"voice": "Polly.Amy", "language": "en-GB"}
_ASK = "This is Checkback, with an urgent alert for the research team. Press 1 if you are taking it on."
_GIVE_UP = "The alert is not acknowledged. Please open the console. Goodbye."
_TIMES_ASKED, _KEY_SECONDS = 2, 10
_CLOCK_SKEW = timedelta(minutes=1)


class VoiceChannel(Channel):
    """Makes calls, and answers Twilio's questions about what to say in them."""

    def __init__(self, settings: TwilioSettings, caller: str, public_url: str) -> None:
        super().__init__(VOICE, rate=1, can_look_up=True)
        self._settings, self._caller, self._public_url = settings, caller, public_url
        self._client = connect(settings)

    def routes(self) -> list[web.RouteDef]:
        return [web.post(ALERT_PATH, self._on_answer), web.post(STATUS_PATH, self._on_status)]

    async def start(self, host: Host) -> None:
        self._host = host

    async def send(self, message: Outgoing) -> Outcome:
        url, status_url = (f"{self._public_url}{path}?{attempt_query(message)}" for path in (ALERT_PATH, STATUS_PATH))
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):
                call = await self._client.calls.create_async(
                    to=message.to, from_=self._caller, url=url, status_callback=status_url
                )
        except Exception as error:
            return of_error(VOICE, error, Fate.REJECTED)
        return _of_status(str(call.status), call.sid)

    async def look_up(self, message: Outgoing) -> Outcome:
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):
                calls = await self._client.calls.list_async(to=message.to, from_=self._caller, limit=20)
        except Exception as error:
            return Outcome(Fate.UNKNOWN, f"look-up failed: {describe(error)}")
        for call in calls:
            if call.sid not in message.known_ids and call.date_created >= message.handed_at - _CLOCK_SKEW:
                return _of_status(str(call.status), call.sid)
        return Outcome(Fate.NOT_FOUND)

    async def close(self) -> None:
        await self._client.http_client.close()

    async def _on_answer(self, request: web.Request) -> web.Response:
        form, speech = await verified(request, self._settings, self._public_url), VoiceResponse()
        if (attempt := attempt_in(request)) is None:
            raise web.HTTPBadRequest
        asked = int(request.query.get("asked", 0))
        if form.get("Digits") == "1":
            speech.say(await self._host.acknowledge_call(attempt[0]), **_SPEAKER)
        elif asked < _TIMES_ASKED:
            again = f"{self._public_url}{ALERT_PATH}?m={attempt[0]}&a={attempt[1]}&asked={asked + 1}"
            keys = speech.gather(action=again, num_digits=1, timeout=_KEY_SECONDS, action_on_empty_result=True)
            keys.say(_ASK, **_SPEAKER)
        else:
            speech.say(_GIVE_UP, **_SPEAKER)
        return web.Response(text=str(speech), content_type="text/xml")

    async def _on_status(self, request: web.Request) -> web.Response:
        form = await verified(request, self._settings, self._public_url)
        if attempt := attempt_in(request):
            await self._host.report(*attempt, _of_status(form.get("CallStatus", ""), form.get("CallSid", "")))
        return web.Response(status=204)


def _of_status(status: str, sid: str) -> Outcome:
    if known := failure(VOICE, status):
        return Outcome(known.fate, status if known.fate is Fate.UNANSWERED else known.why, sid)
    return Outcome(Fate.DELIVERED if status == "completed" else Fate.ACCEPTED, external_id=sid)
