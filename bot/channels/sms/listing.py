"""Reads Twilio's log for texts that no webhook brought."""

import asyncio
from contextlib import aclosing
from datetime import UTC, datetime, timedelta
from typing import Any

from twilio.rest import Client

from bot import carriers
from bot.channels.base import Host, Incoming
from bot.channels.sms import media
from bot.channels.sms.inbound import as_incoming
from bot.channels.twilio_api import why_unreadable
from bot.settings import TwilioSettings
from scheduler.protocol.addresses import SMS

POLLING_LEASE = timedelta(seconds=10)
_OVERLAP = timedelta(minutes=10)  # how soon a text is listed is not documented
_SAVE_EVERY = timedelta(minutes=1)
_PAGE_SECONDS = 30
_MACHINE_MADE = "30039"
_PATIENCE, _PATIENCE_WITH_WEBHOOK = timedelta(seconds=30), timedelta(minutes=5)
_MISSED_BEFORE_ALARM = 3
_WEBHOOK_TAKES = timedelta(seconds=20)  # a newer text may have its webhook on the way, or have come as we started
_NO_WEBHOOK = (
    "Twilio's webhook no longer brings us texts. They are fetched from its log instead, so none is lost. "
    "Run `checkback doctor`."
)


class Listing:
    """Takes in the texts in Twilio's log that we do not have yet."""

    def __init__(self, client: Client, settings: TwilioSettings, host: Host, has_webhook: bool) -> None:
        self._client, self._settings, self._host, self._has_webhook = client, settings, host, has_webhook
        self._listed: set[str] = set()
        self._missed = 0  # texts in a row that the webhook should have brought
        self._may_be_reported = True  # an earlier run may have raised the alert

    @property
    def is_webhook_failing(self) -> bool:
        return self._missed >= _MISSED_BEFORE_ALARM

    async def fetch_texts(self, were_we_listening: bool) -> bool:
        """False if the log could not be read."""
        host, began = self._host, self._host.clock.now()
        through, earliest = await host.store.read(lambda tx: carriers.fetch_window(tx, SMS))
        since = max(min(through, began) - _OVERLAP, earliest)
        try:
            listed = await records_since(self._client, self._settings, since, "to")
        except Exception as error:
            fault = f"Twilio's log cannot be read, so texts may be waiting. {why_unreadable(error)}."
            await host.hears(SMS, fault, _PATIENCE_WITH_WEBHOOK if self._has_webhook else _PATIENCE)
            return False
        records = [record for record in reversed(listed) if self._is_for_us(record)]
        seen = await host.store.read(lambda tx: carriers.seen(tx, SMS, [record.sid for record in records]))
        texts = (self._incoming(record) for record in records if record.sid not in seen)
        await host.receive(sorted(texts, key=lambda text: text.at))
        if self._has_webhook and were_we_listening:
            await self._judge_webhook(records, seen)
        self._listed = {record.sid for record in records}
        # The next look begins no later than the newest text, by Twilio's own clock. If ours is fast, it would
        # otherwise begin in Twilio's future, and find nothing.
        reached = min(began, max((time_of(record) + _OVERLAP for record in listed), default=through))
        if abs(reached - through) > _SAVE_EVERY:
            await host.store.run(lambda tx: carriers.mark_fetched(tx, SMS, reached))
        await host.hears(SMS, None)
        return True

    async def _judge_webhook(self, records: list[Any], seen: set[str]) -> None:
        """Twilio calls no webhook for a text that it takes for a machine's."""
        was_failing, has_worked = self.is_webhook_failing, False
        for record in records:
            if record.sid not in self._listed and str(record.error_code) != _MACHINE_MADE:
                is_overdue = self._host.clock.now() - time_of(record) > _WEBHOOK_TAKES
                self._missed = 0 if record.sid in seen else self._missed + is_overdue
                has_worked = record.sid in seen
        if self.is_webhook_failing and not was_failing:
            await self._host.trouble("sms webhook", _NO_WEBHOOK)
            self._may_be_reported = True
        elif has_worked and self._may_be_reported:
            await self._host.trouble("sms webhook", None)
            self._may_be_reported = False

    def _is_for_us(self, record: Any) -> bool:
        ours = not self._settings.uses_service or record.messaging_service_sid == self._settings.sender
        return bool(ours and record.direction == "inbound" and record.status != "receiving")

    def _incoming(self, record: Any) -> Incoming:
        what = (record.from_, record.sid, record.body or "", self._host.clock.now(), time_of(record))
        attached = media.attached_to(record.sid, record.num_media, {})
        return as_incoming(*what, attached=attached, is_machine_made=str(record.error_code) == _MACHINE_MADE)


async def records_since(client: Client, settings: TwilioSettings, since: datetime, our_side: str) -> list[Any]:
    """Newest first. The filter knows whole UTC days only, so paging stops once it is past `since`.

    The list cannot be filtered by Messaging Service. A long one may take any time, as long as its pages keep coming.
    """
    day = since.astimezone(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
    ours = {} if settings.uses_service else {our_side: settings.sender}
    records = []
    async with asyncio.timeout(_PAGE_SECONDS) as deadline:
        stream = await client.messages.stream_async(date_sent_after=day, page_size=100, **ours)
        async with aclosing(stream):
            async for record in stream:
                if (record.date_sent or time_of(record)) < since.replace(microsecond=0):
                    break
                records.append(record)
                deadline.reschedule(asyncio.get_running_loop().time() + _PAGE_SECONDS)
    return records


def time_of(record: Any) -> datetime:
    moment: datetime = record.date_created or record.date_sent
    return moment
