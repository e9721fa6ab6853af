"""Mail to families and to the research team, and what comes back."""

import asyncio
from contextlib import suppress
from functools import partial

from bot.channels.base import CannotBeKept, Channel, Fate, Host, Outcome, Outgoing
from bot.channels.mail import outgoing
from bot.channels.mail.oauth import Tokens
from bot.channels.mail.reading import Reader
from bot.channels.mail.refusals import MailFault
from bot.channels.mail.settings import MailSettings
from bot.channels.mail.smtp import submission
from scheduler.protocol.addresses import EMAIL, read_mailbox
from storage.tables import Purpose

_POLL_SECONDS, _FIRST_READ_SECONDS = 60, 5
_MOST_CONNECTIONS = 3  # Microsoft 365 allows no more


class MailChannel(Channel):
    """Sends mail over SMTP, and reads replies and bounces over IMAP."""

    def __init__(self, settings: MailSettings, public_url: str | None) -> None:
        # A third of a minute's allowance may go at once and the rest is spread, so no minute holds more than all of it.
        burst = settings.per_minute / 3
        super().__init__(EMAIL, (settings.per_minute - burst) / 60, _MOST_CONNECTIONS, burst=burst)
        self.reads_mail = settings.imap is not None
        self._settings, self._public_url = settings, public_url
        self._tokens = Tokens(settings.oauth, settings.network) if settings.oauth else None
        self.reader: Reader | None = None

    async def start(self, host: Host) -> None:
        """What came while we were away is read first, since it may be a STOP."""
        self._host = host
        if self._settings.imap:
            self.reader = Reader(self._settings, self._settings.imap, self._tokens, host)
            with suppress(TimeoutError):
                await asyncio.wait_for(self.reader.poll(), _FIRST_READ_SECONDS)

    async def listen(self) -> None:
        if self.reader:
            self._host.repeat(_POLL_SECONDS, self.reader.poll)

    async def send(self, message: Outgoing) -> Outcome:
        """When in doubt it is sent again: two copies of an alert do less harm than none."""
        try:
            read_mailbox(message.to)
        except ValueError:  # the team has answered a mail whose sender is no address
            return Outcome(Fate.UNREACHABLE, "It is not an e-mail address")
        if message.id:
            label = await self._host.store.run(partial(outgoing.label, message_id=message.id))
        else:  # word of a breakdown, which is in no outbox and must go without the database
            label = outgoing.Label(outgoing.new_id(), Purpose.TEAM, None)
        content = outgoing.compose(self._settings, self._public_url, message, label)
        try:
            async with submission(self._settings, self._tokens) as server:
                await server.address_to(message.to)
                await server.hand_over(content)
        except MailFault as fault:
            return fault.outcome
        return Outcome(Fate.DELIVERED)

    async def fetch(self, source: str) -> bytes:
        if self.reader is None:
            raise CannotBeKept("IMAP_URL is no longer set")
        return await self.reader.file(source)
