"""The study's mailbox on a real IMAP server, a token server, and made-up mails to put there."""

import asyncio
import base64
import itertools
from argparse import ArgumentParser
from contextlib import AsyncExitStack, suppress
from email import policy
from email.message import EmailMessage

from aiohttp import web
from imapclient import IMAPClient
from proxyprotocol.sock import SocketInfoLocal
from pymap.backend.dict import DictBackend
from pymap.imap import IMAPServer, IMAPService
from pysasl.hashing import Cleartext

from bot.serving import listening

USER, PASSWORD, JONAS = "bot@example.org", "imap-test-password", "jonas@example.org"
_NUMBERS = itertools.count()


def letter(text, sender=JONAS, subject="Re: Harbour study", subtype="plain", charset="utf-8", **headers):
    mail = EmailMessage(policy.SMTP)
    mail["From"], mail["To"], mail["Subject"] = sender, USER, subject
    mail["Message-ID"] = f"<{next(_NUMBERS)}@example.net>"
    for name, value in headers.items():
        mail[name.replace("_", "-")] = value
    mail.set_content(text, subtype=subtype, charset=charset)
    return mail


def bounce(message_id, status="5.1.1", action="failed", recipient=JONAS, diagnosis="550 no"):
    """As RFC 3464 has it."""
    return f"""From: MAILER-DAEMON@example.org
Subject: Undelivered
Message-ID: <{next(_NUMBERS)}@example.org>
Auto-Submitted: auto-replied
Content-Type: multipart/report; report-type=delivery-status; boundary=b

--b

It did not arrive.
--b
Content-Type: message/delivery-status

Reporting-MTA: dns; example.org

Final-Recipient: rfc822; {recipient}
Action: {action}
Status: {status}
Diagnostic-Code: smtp; {diagnosis}

--b
Content-Type: text/rfc822-headers

Message-ID: {message_id}

--b--
""".replace("\n", "\r\n").encode()


class ImapServer:
    """pymap. It knows no XOAUTH2, so a login with one of `tokens` is turned into one by password on the way in."""

    def __init__(self):
        self.tokens, self._stack = set(), AsyncExitStack()

    async def __aenter__(self):
        await self.empty()
        listener = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        self._stack.callback(listener.close)
        self.port = listener.sockets[0].getsockname()[1]
        self.url = f"imap://bot%40example.org:{PASSWORD}@127.0.0.1:{self.port}"
        return self

    async def __aexit__(self, *_):
        await self._stack.aclose()

    async def empty(self):
        """As after a move to another server: no mail, and another UIDVALIDITY."""
        parser = ArgumentParser()
        parser.set_defaults(debug=False)
        IMAPService.add_arguments(parser)
        DictBackend.add_subparser("dict", parser.add_subparsers())
        given = parser.parse_args(["--no-tls", "dict", "--demo-user", USER, "--demo-password", PASSWORD])
        backend, config = await DictBackend.init(given, hash_context=Cleartext(), invalid_user_sleep=0)
        self._server = IMAPServer(backend.login, config)

    async def put(self, mail, at):
        await self._do(lambda client: client.append("INBOX", bytes(mail), msg_time=at))

    async def unread(self):
        return await self._do(lambda client: client.folder_status("INBOX", ["UNSEEN"])[b"UNSEEN"])

    async def _do(self, work):
        def in_thread():
            with IMAPClient("127.0.0.1", self.port, ssl=False) as client:
                client.login(USER, PASSWORD)
                return work(client)

        return await asyncio.to_thread(in_thread)

    async def _serve(self, reader, writer):
        inner = asyncio.StreamReader()
        passing = asyncio.create_task(self._pass_on(reader, writer, inner))
        with suppress(ConnectionError, asyncio.CancelledError):
            await self._server(inner, writer, SocketInfoLocal(writer))
        passing.cancel()

    async def _pass_on(self, reader, writer, inner):
        with suppress(ConnectionError):
            while line := await reader.readline():
                if line.endswith(b"AUTHENTICATE XOAUTH2\r\n"):
                    writer.write(b"+ \r\n")
                    is_known = base64.b64decode(await reader.readline()) in map(xoauth2, self.tokens)
                    line = line.split()[0] + f' LOGIN "{USER}" {PASSWORD if is_known else "wrong"}\r\n'.encode()
                inner.feed_data(line)
        inner.feed_eof()


def xoauth2(token):
    return f"user={USER}\1auth=Bearer {token}\1\1".encode()


class TokenServer:
    """Adds each token that it gives to `good`. `refusal` is a status and a body to answer with instead."""

    def __init__(self, good):
        self.good, self.requests, self.refusal, self.lifetime = good, [], None, 3600

    async def __aenter__(self):
        app = web.Application()
        app.add_routes([web.post("/token", self._give)])
        self._listening = listening(app, "127.0.0.1", 0)
        self.settings = {
            "MAIL_OAUTH_TOKEN_URL": f"http://127.0.0.1:{await self._listening.__aenter__()}/token",
            "MAIL_OAUTH_CLIENT_ID": "the-application",
            "MAIL_OAUTH_CLIENT_SECRET": "oauth-test-secret",
        }
        return self

    async def __aexit__(self, *error):
        await self._listening.__aexit__(*error)

    async def _give(self, request):
        self.requests.append(dict(await request.post()))
        if self.refusal:
            return web.json_response(self.refusal[1], status=self.refusal[0])
        self.good.add(token := f"token-{len(self.requests)}")
        return web.json_response({"access_token": token, "expires_in": self.lifetime})
