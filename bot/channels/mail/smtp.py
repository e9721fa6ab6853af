"""One talk with the SMTP server, stage by stage, so that a refusal can be laid at the right door."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress

import aiosmtplib

from bot.channels.base import Fate
from bot.channels.failures import Stage
from bot.channels.mail.oauth import Tokens
from bot.channels.mail.refusals import MailFault, of_refusal, unreachable_server
from bot.channels.mail.settings import MailSettings

# RFC 5321, 4.5.3.2. Giving up sooner on a server that is still scanning a mail would deliver it twice.
_COMMAND_SECONDS, _DATA_SECONDS = 5 * 60, 10 * 60
_GREETING_SECONDS, _QUIT_SECONDS = 60, 2


class Submission:
    """A connection that is ready for a mail's recipient. Every failure is a `MailFault`."""

    def __init__(self, server: aiosmtplib.SMTP) -> None:
        self._server = server

    async def address_to(self, recipient: str) -> None:
        with _at(Stage.RECIPIENT):
            await self._server.rcpt(recipient)

    async def hand_over(self, content: bytes) -> None:
        with _at(Stage.DATA):
            await self._server.data(content, timeout=_DATA_SECONDS)


@asynccontextmanager
async def submission(
    settings: MailSettings, tokens: Tokens | None, patience: float = _COMMAND_SECONDS
) -> AsyncIterator[Submission]:
    smtp = settings.smtp
    server = aiosmtplib.SMTP(
        hostname=smtp.host,
        port=smtp.port,
        use_tls=smtp.implicit_tls,
        start_tls=False,
        tls_context=settings.network.ssl_context() if smtp.implicit_tls or smtp.needs_starttls else None,
        timeout=patience,
    )
    try:
        with _at(Stage.CONNECT):
            await server.connect(timeout=min(patience, _GREETING_SECONDS))
        server.timeout = patience
        if smtp.needs_starttls:
            with _at(Stage.TLS):
                await server.starttls()
        if smtp.username:
            with _at(Stage.LOGIN):
                await _log_in(server, smtp.username, smtp.password or "", tokens)
        with _at(Stage.SENDER):
            await server.mail(settings.sender)
        yield Submission(server)
        with suppress(aiosmtplib.SMTPException, OSError):  # the mail is theirs by now
            await server.quit(timeout=_QUIT_SECONDS)
    finally:
        server.close()


async def _log_in(server: aiosmtplib.SMTP, username: str, password: str, tokens: Tokens | None) -> None:
    if tokens is None:
        await server.login(username, password)
        return
    try:
        await server.auth_xoauth2(username, await tokens.current())
    except aiosmtplib.SMTPAuthenticationError:
        tokens.forget()
        if not server.is_connected:
            raise
        await server.auth_xoauth2(username, await tokens.current())


@contextmanager
def _at(stage: Stage) -> Iterator[None]:
    try:
        yield
    except aiosmtplib.SMTPResponseException as refusal:
        if not 400 <= refusal.code < 600:
            raise MailFault(Fate.BUSY, "The server in SMTP_URL does not speak SMTP. Check the port", stage) from None
        stage = Stage.CONNECT if isinstance(refusal, aiosmtplib.SMTPHeloError) else stage
        outcome = of_refusal(stage, refusal.code, refusal.message)
        raise MailFault(outcome.fate, outcome.code, stage, f"{refusal.code} {refusal.message}") from None
    except OSError as error:
        raise MailFault(Fate.BUSY, unreachable_server("SMTP_URL", error), stage) from None
    except aiosmtplib.SMTPException:  # it lacks an extension that this stage needs
        outcome = of_refusal(stage, None, "")
        raise MailFault(outcome.fate, outcome.code, stage) from None
