from datetime import timedelta

import pytest

from tests.support.carriers import eventually
from tests.support.folders import family
from tests.support.mailbox import JONAS, ImapServer


class Post:
    """A running study that asks Jonas by mail, and reads its mailbox whenever a test says so."""

    def __init__(self, live, imap):
        self.live, self.imap = live, imap

    async def invite(self, phone=""):
        self.live.enrol(family(parent_phone=phone, parent_email=JONAS))
        await self.live.start("2027-02-15 10:00")
        [invitation] = await self.live.mail.hears("Here is your link")
        await self.live.outbox_shows("delivered")
        return invitation

    async def receive(self, *mails):
        self.live.skip(seconds=5)
        for mail in mails:
            await self.imap.put(mail, self.live.clock.now())
        await self.read()

    async def read(self):
        await self.live.services[0].channels[-1].reader.poll()

    async def sent_to(self, address):
        """Once the outbox is empty."""
        await eventually(
            lambda: not self.live.export("messages", state="queued") + self.live.export("messages", state="sending")
        )
        return [mail for mail in self.live.mail.mails if mail["To"] == address]

    def heard(self):
        return [row["text"] for row in self.live.export("messages", direction="in")]

    def ago(self, **time):
        return self.live.clock.now() - timedelta(**time)


@pytest.fixture
async def post(live):
    live.folder.edit("study.yaml", "[telegram, sms]", "[email, sms]")
    live.folder.append("study.yaml", "web_form: {lead_from: 1}\n")
    async with ImapServer() as imap:
        live.changed_settings["IMAP_URL"] = imap.url
        yield Post(live, imap)
        await live.stop()
