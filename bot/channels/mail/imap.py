"""The study's mailbox, opened read-only: the staff read it too, and must find it as it was."""

import asyncio
import imaplib
import socket
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from typing import Any, TypeVar

from imapclient import IMAPClient
from imapclient.exceptions import CapabilityError, LoginError

from bot.channels.base import Fate
from bot.channels.failures import Stage
from bot.channels.mail.oauth import Tokens
from bot.channels.mail.refusals import MailFault, unreachable_server
from bot.channels.mail.settings import Server
from bot.network import Network

LARGEST_MAIL = 36 * 2**20  # a file of 20 MB, in base64, with room to spare
_PATIENCE_SECONDS = 30
_MOST_IN_A_COMMAND = 500
T = TypeVar("T")


class Mailbox:
    """One folder on one connection. IMAPClient blocks, so it works in a thread. Every failure is a `MailFault`."""

    def __init__(self, client: IMAPClient, validity: int) -> None:
        self._client = client
        self.validity = validity  # a UID means something only together with this

    async def uids_after(self, uid: int) -> list[int]:
        """`n:*` always holds the last mail, even when its UID is below n."""
        found = await _in_thread(lambda: self._client.search(["UID", f"{uid + 1}:*"]))
        return sorted(each for each in found if each > uid)

    async def arrivals(self, uids: Sequence[int]) -> dict[int, datetime]:
        """When each arrived, by the server's clock. One that has been removed meanwhile is left out."""
        found: dict[int, dict[bytes, Any]] = {}
        for start in range(0, len(uids), _MOST_IN_A_COMMAND):
            some = uids[start : start + _MOST_IN_A_COMMAND]
            found |= await _in_thread(partial(self._client.fetch, some, ["INTERNALDATE"]))
        return {
            uid: found[uid][b"INTERNALDATE"].astimezone(UTC) for uid in uids if b"INTERNALDATE" in found.get(uid, ())
        }

    async def content(self, uid: int) -> bytes | None:
        """Its first `LARGEST_MAIL` bytes, or `None` if it is gone."""
        found = await _in_thread(lambda: self._client.fetch([uid], [f"BODY.PEEK[]<0.{LARGEST_MAIL}>"]))
        return next((value for name, value in found.get(uid, {}).items() if name.startswith(b"BODY[")), None)


@asynccontextmanager
async def open_mailbox(server: Server, network: Network, tokens: Tokens | None) -> AsyncIterator[Mailbox]:
    token = await tokens.current() if tokens else None
    client = await _in_thread(lambda: _connect(server, network))
    try:
        try:
            await _in_thread(lambda: _log_in(client, server, token))
        except MailFault:
            if tokens:
                tokens.forget()
            raise
        yield Mailbox(client, await _in_thread(lambda: _examine(client, server.folder)))
        with suppress(MailFault):
            await _in_thread(client.logout)
    finally:
        with suppress(OSError):  # this also frees a thread that is still waiting for the server
            client.socket().shutdown(socket.SHUT_RDWR)
        with suppress(OSError):
            client.shutdown()


async def _in_thread(work: Callable[[], T]) -> T:
    try:
        return await asyncio.to_thread(work)
    except (OSError, imaplib.IMAP4.abort) as error:
        raise MailFault(Fate.BUSY, unreachable_server("IMAP_URL", error), Stage.CONNECT) from None
    except imaplib.IMAP4.error as error:
        sentence = "The server in IMAP_URL refuses to be read. Check the port, and ask IT whether IMAP is switched on"
        raise MailFault(Fate.BUSY, sentence, Stage.DATA, str(error)) from None


def _connect(server: Server, network: Network) -> IMAPClient:
    context = network.ssl_context() if server.implicit_tls or server.needs_starttls else None
    client = IMAPClient(
        server.host, server.port, ssl=server.implicit_tls, ssl_context=context, timeout=_PATIENCE_SECONDS
    )
    client.normalise_times = False
    return client


def _log_in(client: IMAPClient, server: Server, token: str | None) -> None:
    username, password = server.username or "", server.password or ""
    try:
        if server.needs_starttls:
            client.starttls(client.ssl_context)
    except CapabilityError:
        raise MailFault(Fate.OUR_ACCOUNT, "The server in IMAP_URL offers no encryption. Try imaps://") from None
    try:
        if token:
            # A refusal comes as a second challenge, which must get an empty answer.
            answers = iter([f"user={username}\1auth=Bearer {token}\1\1"])
            client.sasl_login("XOAUTH2", lambda _: next(answers, ""))
        elif (username + password).isascii():
            client.login(username, password)
        else:
            client.plain_login(username, password)
    except LoginError as refusal:
        remedy = "Check the user and the password. Microsoft 365 needs OAuth, and Google an app password"
        if token:
            remedy = "Check the user, and that the application has IMAP.AccessAsApp and has been granted this mailbox"
        sentence = f"The server in IMAP_URL refuses the login. {remedy}"
        raise MailFault(Fate.OUR_ACCOUNT, sentence, Stage.LOGIN, str(refusal)) from None


def _examine(client: IMAPClient, folder: str) -> int:
    try:
        return int(client.select_folder(folder, readonly=True)[b"UIDVALIDITY"])
    except imaplib.IMAP4.abort:
        raise
    except imaplib.IMAP4.error as refusal:
        sentence = f"The folder '{folder}' cannot be opened. Check the end of IMAP_URL, and the user's right to it"
        raise MailFault(Fate.OUR_ACCOUNT, sentence, Stage.DATA, str(refusal)) from None
