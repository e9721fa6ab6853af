"""Reads what is new in the study's mailbox, and hands each reply and each bounce to the service.

The bookmark moves only after a mail's turn is stored, so nothing is lost. A mail that is read twice is known by its
fingerprint, so nothing counts twice.
"""

import asyncio
import email
import hashlib
import logging
from dataclasses import asdict, dataclass, replace
from datetime import datetime, timedelta
from email.parser import BytesHeaderParser
from functools import partial

from bot import carriers
from bot.channels.base import LARGEST_FILE, TOO_LARGE, CannotBeKept, Fate, Host
from bot.channels.failures import Stage
from bot.channels.mail import bounces, contents, replies
from bot.channels.mail.imap import LARGEST_MAIL, Mailbox, open_mailbox
from bot.channels.mail.oauth import Tokens
from bot.channels.mail.refusals import MailFault
from bot.channels.mail.settings import MailSettings, Server
from bot.logs import describe
from scheduler.protocol.addresses import EMAIL
from storage.transaction import Transaction

log = logging.getLogger(__name__)
_LEASE = timedelta(seconds=150)
_CLOCK_SKEW_SECONDS = 600


@dataclass(frozen=True)
class Bookmark:
    """How far the mailbox has been read. Times are in seconds since 1970.

    UIDs tell what is new. Where they cannot, at the first look and after the server has renumbered its mail, those
    up to `found_there` are judged by their date instead.
    """

    mailbox: str  # a digest of the server, the user and the folder
    read_at: float
    new_from: float
    validity: int | None = None
    uid: int = 0
    found_there: int = 0
    newest: float | None = None  # all that arrived before it has been dealt with, by the server's own clock

    def starting_over(self, validity: int, last_uid: int) -> "Bookmark":
        new_from = self.new_from if self.newest is None else self.newest
        return replace(self, new_from=new_from, validity=validity, uid=0, found_there=last_uid)


class Reader:
    """Reads the mailbox for whichever node leads."""

    def __init__(self, settings: MailSettings, server: Server, tokens: Tokens | None, host: Host) -> None:
        self._open = partial(open_mailbox, server, settings.network, tokens)
        self._sender, self._host = settings.sender, host
        self._mailbox = hashlib.sha256(f"{server.host} {server.username} {server.folder}".encode()).hexdigest()[:16]
        self._reading = asyncio.Lock()
        self._fault: str | None = None

    async def poll(self) -> None:
        async with self._reading:
            is_ours = await self._host.leads(EMAIL, _LEASE)
            if is_ours or self._fault:  # a node that has lost the lead is no longer deaf
                self._fault = await self._try_to_read() if is_ours else None
                await self._host.hears(EMAIL, self._fault)

    async def file(self, source: str) -> bytes:
        """The file that `replies.as_incoming` has named."""
        name, validity, uid, index = source.split(":")
        async with self._open() as mailbox:
            is_same = (name, int(validity)) == (self._mailbox, mailbox.validity)
            content = await mailbox.content(int(uid)) if is_same else None
        if content is None:
            raise CannotBeKept("its mail has been moved; look for it in the study's mailbox")
        file = await asyncio.to_thread(_file_in, content, int(index))
        if len(file) > LARGEST_FILE or len(content) >= LARGEST_MAIL:
            raise CannotBeKept(TOO_LARGE)
        return file

    async def _try_to_read(self) -> str | None:
        try:
            await self._read()
        except MailFault as fault:
            return f"{fault}."
        except Exception as error:
            log.exception("Reading the mail failed.")
            return f"Reading the mail fails ({describe(error)}). See the log."
        return None

    async def _read(self) -> None:
        bookmark = await self._host.store.run(self._load)
        async with self._open() as mailbox:
            if bookmark.validity != mailbox.validity:
                bookmark = bookmark.starting_over(mailbox.validity, max(await mailbox.uids_after(0), default=0))
            await self._read_on(mailbox, bookmark)

    async def _read_on(self, mailbox: Mailbox, bookmark: Bookmark) -> None:
        """A mail that the server will not hand over keeps the bookmark back, but not the mails behind it."""
        began, newest = self._host.clock.now().timestamp(), bookmark.newest or 0
        withheld: list[datetime] = []
        for uid, arrived in (await mailbox.arrivals(await mailbox.uids_after(bookmark.uid))).items():
            bookmark, at = replace(bookmark, uid=uid), arrived.timestamp()
            if uid <= bookmark.found_there and at < bookmark.new_from:
                newest = max(newest, min(at + 1, bookmark.new_from))
                continue
            try:
                await self._take(mailbox, uid, arrived)
            except MailFault as fault:
                if fault.stage is Stage.CONNECT:
                    raise
                withheld.append(arrived)
            newest = max(newest, min(at, began))
            if not withheld:
                await self._save(bookmark)
            if not await self._host.leads(EMAIL, _LEASE):
                return
        if withheld:
            which = f"the mail that came at {withheld[0]:%Y-%m-%d %H:%M} UTC"
            raise MailFault(Fate.BUSY, f"The server will not hand over {which}. Read it there, and move it away")
        await self._save(replace(bookmark, read_at=began, newest=newest))

    async def _take(self, mailbox: Mailbox, uid: int, arrived: datetime) -> None:
        if (content := await mailbox.content(uid)) is None:
            return
        source = f"{self._mailbox}:{mailbox.validity}:{uid}"
        bounce, incoming = await asyncio.to_thread(self._understand, content, source, arrived)
        if bounce and bounce.outcome is None:
            return
        if bounce and (returned := await self._host.store.run(partial(bounces.take_back, bounce=bounce))):
            await self._host.report(*returned)
        elif incoming:
            await self._host.receive([incoming])

    def _understand(
        self, content: bytes, source: str, arrived: datetime
    ) -> tuple[bounces.Bounce | None, replies.IncomingMail | None]:
        """A mail that cannot be taken apart must not hold up those behind it."""
        now = self._host.clock.now()
        try:
            mail = email.message_from_bytes(content)
            bounce = bounces.read_bounce(mail)
            if not bounce and replies.is_our_own(mail, self._sender):
                return None, None
            incoming = replies.as_incoming(mail, source, arrived, now, is_whole=len(content) < LARGEST_MAIL)
        except Exception:
            log.exception("A mail cannot be taken apart. It is passed on as it is.")
            return None, replies.as_unreadable(BytesHeaderParser().parsebytes(content), content, arrived, now)
        if bounce:
            return bounce, replace(incoming, author=replies.Author.MACHINE, answers=bounce.about)
        return None, incoming

    def _load(self, tx: Transaction) -> Bookmark:
        """What is new counts from the first try, even if the mailbox only opens days later."""
        stored, now = carriers.recall(tx, EMAIL, "bookmark"), tx.now.timestamp()
        if stored and stored["mailbox"] == self._mailbox:
            return Bookmark(**stored)
        if stored is None:
            bookmark = Bookmark(self._mailbox, now, now)
        elif stored["validity"] is None:  # a mistake in IMAP_URL has been corrected
            bookmark = Bookmark(self._mailbox, stored["read_at"], stored["new_from"])
        else:
            bookmark = Bookmark(self._mailbox, stored["read_at"], stored["read_at"] - _CLOCK_SKEW_SECONDS)
        carriers.remember(tx, EMAIL, bookmark=asdict(bookmark))
        return bookmark

    async def _save(self, bookmark: Bookmark) -> None:
        await self._host.store.run(lambda tx: carriers.remember(tx, EMAIL, bookmark=asdict(bookmark)))


def _file_in(content: bytes, index: int) -> bytes:
    _, part = list(contents.files_of(email.message_from_bytes(content)))[index]
    return contents.content_of(part)
