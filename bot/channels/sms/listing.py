"""Reads Twilio's log: for texts whose webhook was lost, for sends in doubt, and for failures that nobody reported."""

import asyncio
import logging
from contextlib import aclosing
from datetime import UTC, datetime, timedelta
from typing import Any

from twilio.rest import Client

from bot import carriers
from bot.channels.base import TIMEOUT_SECONDS, Fate, Host, Incoming, Outcome, Outgoing
from bot.channels.sms import errors, media
from bot.channels.sms.inbound import as_incoming
from bot.logs import describe
from bot.settings import TwilioSettings
from flows.text import words
from scheduler.protocol.addresses import SMS

log = logging.getLogger(__name__)
_OVERLAP = timedelta(minutes=10)  # how soon a text is listed is not documented
_SAVE_EVERY = timedelta(minutes=1)
_CLOCK_SKEW = timedelta(minutes=1)
_LEASE = timedelta(seconds=10)
_STATUS_FOR = timedelta(hours=12)
_LONG_FETCH_SECONDS = 120
_FAILURES_BEFORE_ALARM = 5


class Listing:
    """Reads Twilio's log of messages, to find what its webhooks did not tell us."""

    def __init__(self, client: Client, settings: TwilioSettings, host: Host) -> None:
        self._client, self._settings, self._host = client, settings, host
        self._failures = 0

    async def poll_texts(self) -> None:
        if await self._host.leads(SMS, _LEASE):
            await self.fetch_texts(_LONG_FETCH_SECONDS)

    async def fetch_texts(self, seconds: float) -> None:
        began = self._host.clock.now()
        through, earliest = await self._host.store.read(lambda tx: carriers.fetch_window(tx, SMS))
        since = max(min(through, began) - _OVERLAP, earliest)
        try:
            records = await self._since(since, seconds, **self._ours("to"))
        except Exception as error:
            await self._failed(error)
            return
        texts = [self._incoming(record) for record in reversed(records) if self._is_for_us(record)]
        seen = await self._host.store.read(lambda tx: carriers.seen(tx, SMS, [text.external_id for text in texts]))
        await self._host.receive(sorted((t for t in texts if t.external_id not in seen), key=lambda text: text.at))
        if abs(began - through) > _SAVE_EVERY:
            await self._host.store.run(lambda tx: carriers.mark_fetched(tx, SMS, began))
            await self._host.trouble("sms listing", None)
        self._failures = 0

    async def poll_statuses(self) -> None:
        since = self._host.clock.now() - _STATUS_FOR
        unconfirmed = await self._host.store.read(lambda tx: carriers.unconfirmed(tx, SMS, since))
        if not unconfirmed or not await self._host.leads(SMS, _LEASE):
            return
        oldest = min(each.handed_at for each in unconfirmed.values()) - _CLOCK_SKEW
        for record in await self._since(oldest, _LONG_FETCH_SECONDS, **self._ours("from_")):
            outcome = errors.of_status(str(record.status), str(record.error_code), record.sid)
            if (sent := unconfirmed.get(record.sid)) and outcome.fate is not Fate.ACCEPTED:
                await self._host.report(sent.id, sent.attempts, outcome)

    async def find(self, message: Outgoing) -> Outcome:
        """No date filter is used: whether a message that is still queued passes one is not documented."""
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):
                records = await self._client.messages.list_async(to=message.to, limit=100)
        except Exception as error:
            return Outcome(Fate.UNKNOWN, f"look-up failed: {describe(error)}")
        for record in records:
            is_new = record.sid not in message.known_ids and _time_of(record) >= message.handed_at - _CLOCK_SKEW
            if is_new and words(record.body or "") == words(message.text):
                return errors.of_status(str(record.status), str(record.error_code), record.sid)
        return Outcome(Fate.NOT_FOUND)

    async def _since(self, since: datetime, seconds: float, **where: str) -> list[Any]:
        """Newest first. The filter knows whole UTC days only, so paging stops once it is past `since`."""
        day = since.astimezone(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
        records = []
        async with asyncio.timeout(seconds):
            stream = await self._client.messages.stream_async(date_sent_after=day, page_size=100, **where)
            async with aclosing(stream):
                async for record in stream:
                    if (record.date_sent or _time_of(record)) < since.replace(microsecond=0):
                        break
                    records.append(record)
        return records

    def _ours(self, side: str) -> dict[str, str]:
        """The list cannot be filtered by Messaging Service, so with one it is filtered here."""
        return {} if self._settings.uses_service else {side: self._settings.sender}

    def _is_for_us(self, record: Any) -> bool:
        ours = not self._settings.uses_service or record.messaging_service_sid == self._settings.sender
        return bool(ours and record.direction == "inbound" and record.status != "receiving")

    def _incoming(self, record: Any) -> Incoming:
        what = (record.from_, record.sid, record.body or "", self._host.clock.now(), _time_of(record))
        attached = media.attached_to(record.sid, record.num_media, {})
        return as_incoming(*what, attached=attached, is_machine_made=str(record.error_code) == errors.MACHINE_MADE)

    async def _failed(self, error: Exception) -> None:
        self._failures += 1
        if self._failures in (1, _FAILURES_BEFORE_ALARM):
            log.warning("Cannot list Twilio's messages (%s). Trying again.", describe(error))
        if self._failures == _FAILURES_BEFORE_ALARM:
            summary = "Twilio's list of messages cannot be read, so replies may be waiting. Run `checkback doctor`."
            await self._host.trouble("sms listing", summary)


def _time_of(record: Any) -> datetime:
    moment: datetime = record.date_created or record.date_sent
    return moment
