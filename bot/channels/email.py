"""Mail to families and to the research team, over SMTP."""

from email.message import EmailMessage
from email.utils import format_datetime, make_msgid, parseaddr

import aiosmtplib

from bot.channels.base import TIMEOUT_SECONDS, Channel, Fate, Outcome, Outgoing
from bot.settings import MailSettings, is_loopback
from scheduler.protocol.addresses import EMAIL


def connection(settings: MailSettings) -> aiosmtplib.SMTP:
    """Off this machine, a server that offers no encryption is refused."""
    return aiosmtplib.SMTP(
        hostname=settings.host,
        port=settings.port,
        username=settings.username,
        password=settings.password,
        use_tls=settings.implicit_tls,
        start_tls=not settings.implicit_tls and not is_loopback(settings.host),
        timeout=TIMEOUT_SECONDS,
    )


def explain(error: Exception) -> str:
    if isinstance(error, aiosmtplib.SMTPAuthenticationError):
        return "The mail server refuses the user or the password in SMTP_URL"
    if isinstance(error, aiosmtplib.SMTPSenderRefused):
        return "The mail server refuses SMTP_FROM"
    if "starttls" in str(error).lower() or "certificate" in str(error).lower():
        return "The mail server offers no encryption that can be trusted. Check its name in SMTP_URL, or try smtps://"
    return "The mail server cannot be reached, or refuses the mail. Check the host and the port in SMTP_URL"


class MailChannel(Channel):
    """Sends mail over SMTP."""

    def __init__(self, settings: MailSettings) -> None:
        super().__init__(EMAIL, most_at_once=3)
        self._settings = settings

    async def send(self, message: Outgoing) -> Outcome:
        """When in doubt it is sent again: two copies of an alert do less harm than none."""
        try:
            async with connection(self._settings) as server:
                await server.send_message(self._mail(message))
        except aiosmtplib.SMTPRecipientsRefused as refusal:
            is_final = all(each.code >= 500 for each in refusal.recipients)
            return Outcome(Fate.UNREACHABLE if is_final else Fate.BUSY, "the mail server refuses the address")
        except (aiosmtplib.SMTPException, OSError) as error:
            is_ours = isinstance(error, aiosmtplib.SMTPResponseException) and error.code >= 500
            return Outcome(Fate.OUR_ACCOUNT if is_ours else Fate.BUSY, explain(error))
        return Outcome(Fate.DELIVERED)

    def _mail(self, message: Outgoing) -> EmailMessage:
        mail = EmailMessage()
        mail["From"], mail["To"] = self._settings.sender, message.to
        mail["Subject"] = " ".join(message.subject.split())
        mail["Date"] = format_datetime(message.handed_at)
        mail["Message-ID"] = make_msgid(domain=parseaddr(self._settings.sender)[1].rpartition("@")[2])
        mail["Auto-Submitted"] = "auto-generated"
        mail.set_content(message.text)
        return mail
