"""What texts and calls through Twilio share: the client, its errors, and knowing that a webhook is Twilio's."""

import logging
import re
from collections.abc import Mapping

import aiohttp
from aiohttp import web
from twilio.base.exceptions import TwilioRestException
from twilio.http.async_http_client import AsyncTwilioHttpClient
from twilio.request_validator import RequestValidator
from twilio.rest import Client

from bot.channels.base import Fate, Outcome, Outgoing
from bot.channels.failures import failure, of_http_status
from bot.logs import describe
from bot.network import about_a_filter, explain, was_never_sent
from bot.settings import TwilioSettings
from scheduler.protocol.addresses import SMS

log = logging.getLogger(__name__)


def connect(settings: TwilioSettings) -> Client:
    """Call it inside the running loop. Retries stay off: they would post a message again after a 500."""
    http = AsyncTwilioHttpClient(pool_connections=False)
    http.session = settings.network.session()
    client = Client(settings.account, settings.token, http_client=http)
    if settings.api_url:
        client.region = client.edge = None  # from the environment they would rewrite even this host
        client.api.base_url = settings.api_url
        client.messaging.base_url = settings.api_url.replace("://api.", "://messaging.")  # each region has both
    return client


def of_error(channel: str, error: Exception, otherwise: Fate) -> Outcome:
    """What it means that Twilio did not take a text or a call. `otherwise` is for a code that we do not know."""
    if isinstance(error, TwilioRestException):
        # The library gives the HTTP status as the code where the answer holds none.
        is_twilios = str(error.code) != str(error.status)
        return of_http_status(error.status, is_twilios) or of_code(channel, str(error.code), otherwise)
    return Outcome(Fate.BUSY, explain(error)) if was_never_sent(error) else Outcome(Fate.UNKNOWN, describe(error))


def of_code(channel: str, code: str, otherwise: Fate, sid: str | None = None) -> Outcome:
    if known := failure(channel, code):
        return Outcome(known.fate, f"error {code}. {known.why}", sid, known.wait)
    return Outcome(otherwise, f"error {code}", sid)


def why_unreadable(error: Exception) -> str:
    """For a look at Twilio's records that failed. A listing raises with the response as its second argument."""
    if isinstance(error, aiohttp.ClientError | OSError):
        return f"Twilio cannot be reached. {explain(error)}"
    response = error.args[1] if len(error.args) > 1 else None
    status = error.status if isinstance(error, TwilioRestException) else getattr(response, "status_code", 200)
    if known := failure(SMS, {401: "20003", 404: "20404"}.get(status, str(getattr(error, "code", "")))):
        return known.why
    if status < 500 and status != 429 and '"code"' not in getattr(response, "text", ""):
        return f"Twilio cannot be reached. {about_a_filter(status)}"
    return f"Twilio gave an answer that was not expected (HTTP {status}). Try again later"


async def verified(request: web.Request, settings: TwilioSettings, public_url: str | None) -> Mapping[str, str]:
    """A webhook's form. The URL is built from our own setting, because a proxy's headers can be wrong or forged."""
    signature = request.headers.get("X-Twilio-Signature", "")
    if not (signature.isascii() and signature and public_url):
        raise web.HTTPForbidden
    try:
        form = {name: value for name, value in (await request.post()).items() if isinstance(value, str)}
        is_genuine = RequestValidator(settings.token).validate(public_url + request.raw_path, form, signature)
    except (ValueError, LookupError):
        is_genuine = False
    if not is_genuine:
        log.warning("Refused a call to %s: wrong signature. Check CHECKBACK_PUBLIC_URL.", request.path)
        raise web.HTTPForbidden
    return form


def attempt_query(message: Outgoing) -> str:
    """Names one try at one message, in the addresses that Twilio calls back."""
    return f"m={message.id}&a={message.attempt}"


def attempt_in(request: web.Request) -> tuple[int, int] | None:
    match = re.match("m=([0-9]{1,9})&a=([0-9]{1,9})(&|$)", request.query_string)
    return (int(match[1]), int(match[2])) if match else None
