"""Keeps Telegram's webhook pointed at us. Only asking shows that it is broken, or that another program has taken it."""

from datetime import datetime, timedelta

from telegram import Bot, WebhookInfo

from bot.channels.base import Backlog, Host
from bot.channels.telegram.updates import KINDS

WEBHOOK_PATH = "/hooks/telegram"
_RECENT = timedelta(minutes=5)  # Telegram tries again at least every two minutes, and never forgets an old error
TAKEN = (
    "Another program took over the Telegram bot, and may have been given families' messages. It has been taken back. "
    "Stop that program. If it is not yours, revoke the token in BotFather and set the new one."
)


class Webhook:
    """Our webhook as Telegram has it."""

    def __init__(self, bot: Bot, host: Host, public_url: str, secret: str) -> None:
        self._bot, self._host, self._url, self._secret = bot, host, public_url + WEBHOOK_PATH, secret

    async def register(self) -> None:
        await self._bot.set_webhook(self._url, allowed_updates=KINDS, secret_token=self._secret)

    async def examine(self) -> tuple[Backlog, str | None]:
        """Mends what registering again can mend, such as another secret. Returns the fault that was found."""
        info = await self._bot.get_webhook_info()
        if info.url != self._url or not set(KINDS) <= set(info.allowed_updates or KINDS):
            await self.register()
            await self._host.trouble("telegram webhook", TAKEN)
            return Backlog.UNKNOWN, "Another program keeps taking over the Telegram bot. Stop it."
        if fault := delivery_fault(info, self._host.clock.now()):
            await self.register()
            return Backlog.UNKNOWN, fault
        return Backlog.COMING if info.pending_update_count else Backlog.TAKEN_IN, None


def delivery_fault(info: WebhookInfo, now: datetime) -> str | None:
    if not (info.pending_update_count and info.last_error_date and now - info.last_error_date < _RECENT):
        return None
    return (
        f'Telegram cannot deliver messages to us, and drops each after 24 hours. It says: "{info.last_error_message}". '
        "Check the certificate, the firewall and the web server at CHECKBACK_PUBLIC_URL."
    )
