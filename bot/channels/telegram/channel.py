"""Receives from Telegram by webhook, or by polling where there is no public address."""

import asyncio
import hmac
import logging
from contextlib import suppress
from datetime import timedelta
from typing import Any

from aiohttp import web
from telegram.error import BadRequest, Conflict, InvalidToken, TelegramError

from bot import carriers
from bot.channels.base import (
    LARGEST_FILE,
    TIMEOUT_SECONDS,
    TOO_LARGE,
    CannotBeKept,
    Channel,
    Host,
    Incoming,
    Outcome,
    Outgoing,
)
from bot.channels.telegram import sending
from bot.channels.telegram.transport import connect
from bot.channels.telegram.updates import KINDS, Blocking, read_update
from bot.settings import TelegramSettings
from flows.state import Reading
from scheduler.protocol.addresses import TELEGRAM

log = logging.getLogger(__name__)
WEBHOOK_PATH = "/hooks/telegram"
_LONG_POLL = timedelta(seconds=8)
_RETRY_SECONDS = 3
_FIRST_TRY_SECONDS = 5
_FAILURES_BEFORE_ALARM = 20
_TWO_READERS = "Another program reads this Telegram bot's updates. Stop it, and use a separate bot for staging."


class TelegramChannel(Channel):
    """Sends and receives through a Telegram bot."""

    def __init__(self, settings: TelegramSettings, public_url: str | None) -> None:
        super().__init__(TELEGRAM, settings.rate, most_at_once=100)
        self._bot, self._bot_id = connect(settings), settings.token.partition(":")[0]
        self._public_url = public_url
        self._is_registered = False
        self._offset: int | None = None
        self._failures = 0

    def routes(self) -> list[web.RouteDef]:
        return [web.post(WEBHOOK_PATH, self._on_update)]

    async def start(self, host: Host) -> None:
        self._host = host
        self._secret = await host.store.read(lambda tx: tx.cipher.lookup("telegram webhook", self._bot_id).hex())

    async def listen(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(_FIRST_TRY_SECONDS):
                await self._keep_in_touch(timedelta())
        self._host.repeat(_RETRY_SECONDS if self._public_url else 0, self._round)

    async def send(self, message: Outgoing) -> Outcome:
        return await sending.send(self._bot, message)

    async def fetch(self, source: str) -> bytes:
        try:
            file = await self._bot.get_file(source)
        except BadRequest as refusal:
            if "too big" in refusal.message.lower():
                raise CannotBeKept(TOO_LARGE) from None
            raise
        if (file.file_size or 0) > LARGEST_FILE:
            raise CannotBeKept(TOO_LARGE)
        return bytes(await file.download_as_bytearray(read_timeout=4 * TIMEOUT_SECONDS))

    async def close(self) -> None:
        await self._bot.request.shutdown()

    async def _round(self) -> None:
        if not await self._keep_in_touch(_LONG_POLL):
            await asyncio.sleep(_RETRY_SECONDS)

    async def _keep_in_touch(self, wait: timedelta) -> bool:
        """False when it is better to rest before the next round."""
        try:
            if not self._is_registered:
                await self._register()
            is_busy = not self._public_url and await self._poll(wait)
        except TelegramError as error:
            await self._failed(error)
            return False
        if self._failures:
            self._failures = 0
            self.warnings.clear()
            await self._host.trouble("telegram updates", None)
        return is_busy

    async def _register(self) -> None:
        me = await self._bot.get_me()
        await self._host.store.run(lambda tx: carriers.remember(tx, TELEGRAM, **{self._bot_id: me.username}))
        if self._public_url:
            url = self._public_url + WEBHOOK_PATH
            await self._bot.set_webhook(url, allowed_updates=KINDS, secret_token=self._secret)
        else:
            await self._bot.delete_webhook()
        self._is_registered = True

    async def _poll(self, wait: timedelta) -> bool:
        """Our own loop: the library's confirms updates before they are stored."""
        if not await self._host.leads(TELEGRAM, _LONG_POLL + timedelta(seconds=4)):
            self._offset = None
            return False
        updates = await self._bot.get_updates(
            self._offset, timeout=wait, allowed_updates=KINDS, read_timeout=TIMEOUT_SECONDS
        )
        self._offset = None
        await self._take([update.to_dict() for update in updates])
        # Only ever from the latest batch: a remembered offset would discard updates once ids begin anew.
        self._offset = updates[-1].update_id + 1 if updates else None
        return True

    async def _failed(self, error: TelegramError) -> None:
        self._failures += 1
        known = {Conflict: _TWO_READERS, InvalidToken: f"{sending.BAD_TOKEN}."}.get(type(error))
        summary = known or "Telegram cannot be reached, or refuses our address. Run `checkback doctor`."
        self.warnings[:] = [summary]
        if self._failures == 1:
            log.warning(summary)
        if self._failures == (3 if known else _FAILURES_BEFORE_ALARM):
            await self._host.trouble("telegram updates", summary)

    async def _on_update(self, request: web.Request) -> web.Response:
        given = request.headers.get("X-Telegram-Bot-Api-Secret-Token", "")
        if not (given.isascii() and hmac.compare_digest(given, self._secret)):
            raise web.HTTPForbidden
        try:
            update = await request.json()
        except (ValueError, RecursionError):
            update = None  # anything but 200 would hold up the chat's queue at Telegram
        await self._take([update])
        return web.Response()

    async def _take(self, updates: list[Any]) -> None:
        now = self._host.clock.now()
        read = [(update, read_update(update, self._bot_id, now)) for update in updates]
        messages = [(update, found) for update, found in read if isinstance(found, Incoming)]
        readings = await self._host.receive([message for _, message in messages])
        for (update, message), reading in zip(messages, readings, strict=True):
            if query := update.get("callback_query"):
                self._host.spawn(self._acknowledge(query, message, reading))
        for _, found in read:
            if isinstance(found, Blocking):
                await self._host.set_blocked(TELEGRAM, found.chat, found.blocked)

    async def _acknowledge(self, query: dict[str, Any], message: Incoming, reading: Reading | None) -> None:
        """A tap leaves no trace in the chat, so the question is edited to show it. Neither call may undo an answer."""
        with suppress(TelegramError):
            await self._bot.answer_callback_query(query["id"])
        asked = query.get("message") or {}
        if "text" not in asked or reading not in (Reading.ANSWER, Reading.COMMAND, Reading.OLD_BUTTON):
            return
        with suppress(TelegramError):
            if reading is Reading.OLD_BUTTON:
                await self._bot.edit_message_reply_markup(message.sender, asked["message_id"])
            else:
                await self._bot.edit_message_text(
                    f"{asked['text']}\n\n✓ {message.text}", message.sender, asked["message_id"]
                )
