"""The Twilio account, as far as its API shows it, and a list of what it does not show."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from typing import Any
from urllib.parse import parse_qs, urldefrag

import aiohttp
from twilio.base.exceptions import TwilioException
from twilio.rest import Client

from bot.channels.base import TIMEOUT_SECONDS
from bot.channels.failures import failure
from bot.channels.sms.channel import INCOMING_PATH
from bot.channels.twilio_api import connect, why_unreadable
from bot.settings import TwilioSettings
from console.upkeep.doctor.findings import Finding, check, fix, ok
from scheduler.protocol.addresses import SMS

_RETRIES = "#rc=3&rp=ct,rt,5xx"
_BY_HAND = (
    "Turn on Advanced Opt-Out in a Messaging Service, with your crisis numbers in its HELP reply. Without it Twilio "
    "may answer HELP itself and never pass it on. Text HELP from a real phone, and see that an alert comes.",
    "In Advanced Opt-Out, remove YES, END, QUIT and CANCEL where local rules allow.",
    "Under Geo permissions, allow every country that the families' numbers are in.",
    "Leave message redaction off: texts sent during an outage are fetched from Twilio's log.",
    "Leave webhook signing on the auth token. Shared-key signing is refused.",
    "Answer the longest questionnaire quickly on a real phone, to try the loop guard. Twilio can turn the guard off.",
)
_BY_COUNTRY = {
    "DK": "In Denmark, send from a Danish mobile number, and try each carrier: some filter texts that hold links.",
    "GB": "In the UK, send from a UK number: carriers block foreign ones.",
    "NL": "In the Netherlands, ask Twilio whether automated texts need a +3197 number.",
    "IN": "Twilio has no two-way SMS in India, so replies will not arrive. Use Telegram.",
}


async def examine(settings: TwilioSettings, public_url: str | None, country: str) -> AsyncIterator[Finding]:
    client = connect(settings)
    try:
        async with asyncio.timeout(3 * TIMEOUT_SECONDS):
            findings = await _look(client, settings, public_url)
    except (aiohttp.ClientError, TimeoutError, TwilioException, ValueError, KeyError) as error:
        findings = [fix(f"{why_unreadable(error)}.")]
    finally:
        await client.http_client.close()
    for finding in (*findings, *map(check, _BY_HAND), *map(check, filter(None, [_BY_COUNTRY.get(country)]))):
        yield finding


def _remedy(code: str) -> Finding:
    known = failure(SMS, code)
    return fix(f"{known.why}." if known else f"Twilio error {code}.")


async def _look(client: Client, settings: TwilioSettings, public_url: str | None) -> list[Finding]:
    await client.messages.list_async(limit=1)
    findings = [ok("Twilio accepts the credentials, and its log can be read.")]
    try:
        findings += _account(await client.api.v2010.accounts(settings.account).fetch_async())
        findings += await (_service if settings.uses_service else _number)(client, settings, public_url)
    except (aiohttp.ClientError, TwilioException, ValueError, KeyError) as error:
        # Services have a host of their own. A 404 from any other says nothing about them.
        has_asked_their_host = "://messaging." in client.messaging.base_url
        if has_asked_their_host and getattr(error, "status", None) == 404 and "Services" in getattr(error, "uri", ""):
            return [*findings, fix("TWILIO_FROM is not a Messaging Service of this account. Correct it.")]
        findings.append(check("The account's settings cannot be read. See that the sender's webhook points here."))
    return findings


def _account(account: Any) -> Iterator[Finding]:
    if account.status != "active":
        yield _remedy("30002")
    if account.type == "Trial":
        yield _remedy("21608")


async def _number(client: Client, settings: TwilioSettings, public_url: str | None) -> list[Finding]:
    if not settings.sender.startswith("+"):
        return [check("See that the short code's webhook points here.")]
    numbers = await client.incoming_phone_numbers.list_async(phone_number=settings.sender, limit=1)
    if not numbers or not numbers[0].capabilities.get("sms"):
        return [_remedy("21606")]
    if numbers[0].sms_application_sid:
        return [
            fix("A TwiML App takes the number's texts, so its webhook is ignored. Set the number to use a webhook.")
        ]
    return [_webhook(numbers[0].sms_url, numbers[0].sms_method, public_url, "the number's")]


async def _service(client: Client, settings: TwilioSettings, public_url: str | None) -> list[Finding]:
    resource = client.messaging.v1.services(settings.sender)
    service = await resource.fetch_async()
    numbers, names = await resource.phone_numbers.list_async(limit=2), await resource.alpha_senders.list_async(limit=1)
    findings = []
    if not numbers:
        findings.append(fix("The Messaging Service has no phone number. Add one."))
    if len(numbers) > 1 and not service.sticky_sender:
        findings.append(fix("Turn on Sticky Sender, or a family will get its questions from several numbers."))
    if names:
        findings.append(fix("Remove the alphanumeric sender from the Messaging Service. It cannot receive replies."))
    if service.use_inbound_webhook_on_number:
        return [*findings, check("The service defers to each number's webhook. See that those point here.")]
    if not service.inbound_request_url:
        return [
            *findings,
            fix("The Messaging Service drops incoming texts unlogged. Make it defer to the sender's webhook."),
        ]
    return [*findings, _webhook(service.inbound_request_url, service.inbound_method, public_url, "the service's")]


def _webhook(given: str | None, method: str | None, public_url: str | None, whose: str) -> Finding:
    url, fragment = urldefrag(given or "")
    if public_url is None:
        return (
            check(f"Texts are polled, but {whose} webhook is set too. See that nothing else answers them.")
            if url
            else ok("Texts are polled.")
        )
    wanted = public_url + INCOMING_PATH
    retried_on = ",".join(parse_qs(fragment).get("rp", [])).split(",")
    if url != wanted or method != "POST":
        return fix(f"Set {whose} webhook for incoming messages to POST {wanted}{_RETRIES}")
    if not {"5xx", "all"} & set(retried_on):
        return fix(f"Twilio will not retry when we fail. End {whose} webhook with {_RETRIES}")
    return ok(f"Incoming texts go to {wanted}, with retries.")
