"""Sends text, buttons and charts. Always as plain text, so that nothing a family wrote becomes markup."""

import asyncio
import json
import os
import warnings
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from telegram import Bot
from telegram.error import BadRequest, Conflict, Forbidden, InvalidToken, RetryAfter, TelegramError

from bot.channels.base import Fate, Outcome, Outgoing
from bot.channels.failures import failure
from bot.channels.telegram.transport import NotSent
from bot.charts import render_chart
from flows.state import Button
from scheduler.protocol.addresses import TELEGRAM

_LONGEST_CAPTION = 1024
_NO_PREVIEW = json.dumps({"is_disabled": True})
os.environ.setdefault("PTB_TIMEDELTA", "true")  # the library warns on every wait until this is chosen
warnings.filterwarnings("ignore", "Please use 'Bot.(sendMessage|getUpdates)'")


async def send(bot: Bot, message: Outgoing) -> Outcome:
    try:
        sent_at = await _post(bot, message)
    except TelegramError as error:
        return of_error(error)
    return Outcome(Fate.DELIVERED, carrier_time=sent_at)


def of_error(error: TelegramError) -> Outcome:
    """A refusal that is not in the table is never put down to the family."""
    if isinstance(error, RetryAfter):
        wait = error.retry_after if isinstance(error.retry_after, timedelta) else timedelta(seconds=error.retry_after)
        return Outcome(Fate.BUSY, "HTTP 429", wait=wait, slow_down=True)
    if isinstance(error, NotSent):
        return Outcome(Fate.BUSY, error.message)
    if known := failure(TELEGRAM, said="unauthorized" if isinstance(error, InvalidToken) else error.message):
        return Outcome(known.fate, known.why)
    if isinstance(error, BadRequest | Forbidden):
        return Outcome(Fate.REJECTED, "HTTP 400" if isinstance(error, BadRequest) else "HTTP 403")
    return Outcome(Fate.UNKNOWN, type(error).__name__)


def why_unusable(error: TelegramError) -> str:
    """For the team, when a call that sends nothing has failed."""
    if isinstance(error, Conflict):
        return "Another program reads this Telegram bot's updates. Stop it, and use a separate bot for staging."
    if (outcome := of_error(error)).fate is Fate.OUR_ACCOUNT:
        return f"{outcome.code}."
    if isinstance(error, BadRequest):
        return f"Telegram refuses our request: {error.message}. Check CHECKBACK_PUBLIC_URL."
    return f"Telegram cannot be reached. {error.message}."


async def _post(bot: Bot, message: Outgoing) -> datetime:
    """Returns Telegram's time. Text goes as plain JSON: the library's objects cost as much as the rest of a turn."""
    if message.chart:
        picture, caption = await asyncio.to_thread(render_chart, message.chart), message.text[:_LONGEST_CAPTION]
        return (await bot.send_photo(message.to, picture, caption=caption, filename="chart.png")).date
    keyboard = json.dumps({"inline_keyboard": _rows(message.buttons)}) if message.buttons else None
    given = {"chat_id": message.to, "text": message.text, "reply_markup": keyboard, "link_preview_options": _NO_PREVIEW}
    return datetime.fromtimestamp((await bot.do_api_request("sendMessage", given))["date"], UTC)


def _rows(buttons: Sequence[Button]) -> list[list[dict[str, str]]]:
    """Numbers stand in even rows of up to six, and words get a row each."""
    keys = [{"text": button.label, "callback_data": button.value} for button in buttons]
    count = next((index for index, each in enumerate(buttons) if not each.label.lstrip("-").isdigit()), len(keys))
    width = -(-count // -(-count // 6)) if count else 1
    rows = [keys[start : min(start + width, count)] for start in range(0, count, width)]
    return [*rows, *([key] for key in keys[count:])]
