"""Asks Twilio what became of our texts: those in doubt, and those that no callback has reported on."""

import asyncio
from datetime import datetime, timedelta
from typing import Any

from twilio.base.exceptions import TwilioRestException
from twilio.rest import Client

from bot import carriers
from bot.channels.base import TIMEOUT_SECONDS, Fate, Host, Outcome, Outgoing
from bot.channels.sms import statuses
from bot.channels.sms.listing import POLLING_LEASE, records_since, time_of
from bot.channels.twilio_api import why_unreadable
from bot.settings import TwilioSettings
from flows.text import words
from scheduler.protocol.addresses import SMS

_CLOCK_SKEW = timedelta(minutes=1)
# Some networks never send a receipt. So the older a text is, the less often we ask: up to this age, this often.
_ASKING = {
    timedelta(minutes=3): timedelta(),
    timedelta(hours=1): timedelta(minutes=5),
    timedelta(hours=12): timedelta(hours=1),
}
_MOST_ONE_BY_ONE = 20


class Receipts:
    """Finds our own texts in Twilio's log."""

    def __init__(self, client: Client, settings: TwilioSettings, host: Host) -> None:
        self._client, self._settings, self._host = client, settings, host
        self._asked_at: dict[timedelta, datetime] = {}

    async def poll(self) -> None:
        host, now = self._host, self._host.clock.now()
        ages = [age for age, every in _ASKING.items() if abs(now - self._asked_at.get(age, now - every)) >= every]
        unconfirmed = await host.store.read(lambda tx: carriers.unconfirmed(tx, SMS, now - max(ages)))
        if not unconfirmed or not await host.leads(SMS, POLLING_LEASE):
            return
        for record in await self._records_of(unconfirmed):
            outcome = statuses.of_record(record, host.country)
            if (sent := unconfirmed.get(record.sid)) and outcome.fate is not Fate.ACCEPTED:
                await host.report(sent.id, sent.attempts, outcome)
        self._asked_at |= dict.fromkeys(ages, now)

    async def find(self, message: Outgoing) -> Outcome:
        """No date filter is used: whether a message that is still queued passes one is not documented."""
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):
                records = await self._client.messages.list_async(to=message.to, limit=100)
        except Exception as error:
            return Outcome(Fate.UNKNOWN, f"look-up failed: {why_unreadable(error)}")
        for record in records:
            is_new = record.sid not in message.known_ids and time_of(record) >= message.handed_at - _CLOCK_SKEW
            if is_new and words(record.body or "") == words(message.text):
                return statuses.of_record(record, self._host.country)
        return Outcome(Fate.NOT_FOUND)

    async def _records_of(self, unconfirmed: dict[str, Any]) -> list[Any]:
        if len(unconfirmed) <= _MOST_ONE_BY_ONE:
            return [record for sid in unconfirmed if (record := await self._record(sid))]
        oldest = min(each.handed_at for each in unconfirmed.values())
        return await records_since(self._client, self._settings, oldest - _CLOCK_SKEW, "from_")

    async def _record(self, sid: str) -> Any:
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):
                return await self._client.messages(sid).fetch_async()
        except TwilioRestException as refusal:
            if refusal.status != 404:  # somebody has deleted it from the log
                raise
