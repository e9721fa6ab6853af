"""What texts and calls through Twilio share: the client, and knowing that a webhook is Twilio's."""

import logging
import re
from collections.abc import Mapping

from aiohttp import web
from twilio.http.async_http_client import AsyncTwilioHttpClient
from twilio.request_validator import RequestValidator
from twilio.rest import Client

from bot.channels.base import Outgoing
from bot.settings import TwilioSettings

log = logging.getLogger(__name__)


def connect(settings: TwilioSettings) -> Client:
    """Call it inside the running loop. Retries stay off: they would post a message again after a 500."""
    client = Client(settings.account, settings.token, http_client=AsyncTwilioHttpClient())
    if settings.api_url:
        client.region = client.edge = None  # from the environment they would rewrite even this host
        client.api.base_url = client.messaging.base_url = settings.api_url
    return client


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
