"""Receives from Telegram by webhook, or by polling where there is no public address."""

import asyncio
import hmac
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from aiohttp import web
from telegram import LinkPreviewOptions
from telegram.error import BadRequest, Conflict, InvalidToken, TelegramError

from bot import carriers
from bot.channels.base import (
    LARGEST_FILE,
    TIMEOUT_SECONDS,
    TOO_LARGE,
    Backlog,
    CannotBeKept,
    Channel,
    Host,
    Incoming,
    Outcome,
    Outgoing,
)
from bot.channels.telegram import sending
from bot.channels.telegram.transport import connect
from bot.channels.telegram.updates import KINDS, Blocking, Unreadable, read_update
from bot.channels.telegram.webhook import TAKEN, WEBHOOK_PATH, Webhook
from bot.logs import describe
from bot.settings import TelegramSettings
from flows.state import Reading
from scheduler.protocol.addresses import TELEGRAM

_LONG_POLL = timedelta(seconds=8)
_RETRY_SECONDS, _EXAMINE_SECONDS = 3, 15
_FIRST_TRY_SECONDS = 5
_PATIENCE, _PATIENCE_WITH_NETWORK = timedelta(seconds=25), timedelta(minutes=1)
_QUIET_AFTER_CONFLICT = timedelta(minutes=1)  # two readers take turns, so one good poll shows nothing
_NO_PREVIEW = LinkPreviewOptions(is_disabled=True)
_UNREADABLE = "A message came from Telegram in a form that we cannot read, and is lost. Checkback may need an upgrade."


class TelegramChannel(Channel):
    """Sends and receives through a Telegram bot."""

    def __init__(self, settings: TelegramSettings, public_url: str | None) -> None:
        super().__init__(TELEGRAM, settings.rate, most_at_once=100)
        self._bot, self._bot_id = connect(settings), settings.token.partition(":")[0]
        self._public_url = public_url
        self._is_registered = False
        self._offset: int | None = None
        self._conflict_at: datetime | None = None

    def routes(self) -> list[web.RouteDef]:
        return [web.post(WEBHOOK_PATH, self._on_update)]

    async def start(self, host: Host) -> None:
        self._host = host
        self._secret = await host.store.read(lambda tx: tx.cipher.lookup("telegram webhook", self._bot_id).hex())
        self._webhook = Webhook(self._bot, host, self._public_url, self._secret) if self._public_url else None
        self.backlog = Backlog.COMING

    async def listen(self) -> None:
        with suppress(Exception):  # whatever it is, the rounds meet it again and report it, and SMS goes on
            async with asyncio.timeout(_FIRST_TRY_SECONDS):
                await self._keep_in_touch(timedelta())
        self._host.repeat(0, self._round)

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
        await asyncio.sleep(await self._keep_in_touch(_LONG_POLL))

    async def _keep_in_touch(self, wait: timedelta) -> float:
        """Returns the seconds to rest before the next round."""
        try:
            if not self._is_registered:
                await self._register()
            return await (self._examine(self._webhook) if self._webhook else self._poll(wait))
        except TelegramError as error:
            await self._failed(error)
        except Exception as error:  # the updates stay with Telegram, and hold up all that come after them
            await self._host.hears(TELEGRAM, f"Telegram's messages cannot be taken in ({describe(error)}).", _PATIENCE)
            raise
        return _RETRY_SECONDS

    async def _register(self) -> None:
        me = await self._bot.get_me()
        await self._host.store.run(lambda tx: carriers.remember(tx, TELEGRAM, **{self._bot_id: me.username}))
        await (self._webhook.register() if self._webhook else self._bot.delete_webhook())
        self._is_registered = True

    async def _examine(self, webhook: Webhook) -> float:
        backlog, fault = await webhook.examine()
        if backlog is not Backlog.COMING or self.backlog is not Backlog.TAKEN_IN:  # a busy bot often has a few waiting
            self.backlog = backlog
        await self._host.hears(TELEGRAM, fault, _PATIENCE)
        return _RETRY_SECONDS if self.backlog is Backlog.COMING else _EXAMINE_SECONDS

    async def _poll(self, wait: timedelta) -> float:
        """Our own loop, on plain JSON. The library's confirms updates unstored, and one odd update fails its batch."""
        if not await self._host.leads(TELEGRAM, _LONG_POLL + timedelta(seconds=4)):
            self._offset, self.backlog = None, Backlog.TAKEN_IN
            await self._host.hears(TELEGRAM, None)
            return _RETRY_SECONDS
        seconds = int(wait.total_seconds()) if self.backlog is Backlog.TAKEN_IN else 0
        asked = {"offset": self._offset, "timeout": seconds, "allowed_updates": KINDS}
        updates = await self._bot.do_api_request("getUpdates", asked, read_timeout=seconds + TIMEOUT_SECONDS)
        self._offset = None
        await self._take(updates)
        # Only ever from the latest batch: a remembered offset would discard updates once ids begin anew.
        self._offset = updates[-1]["update_id"] + 1 if updates else None
        if not updates:
            self.backlog = Backlog.TAKEN_IN
        if not self._conflict_at or abs(self._host.clock.now() - self._conflict_at) > _QUIET_AFTER_CONFLICT:
            await self._host.hears(TELEGRAM, None)
        return 0

    async def _failed(self, error: TelegramError) -> None:
        self.backlog = Backlog.UNKNOWN
        if isinstance(error, Conflict):
            self._conflict_at = self._host.clock.now()
            if "webhook" in error.message.lower():
                self._is_registered = False
                await self._host.trouble("telegram webhook", TAKEN)
        may_pass = not isinstance(error, Conflict | InvalidToken | BadRequest)
        await self._host.hears(TELEGRAM, sending.why_unusable(error), _PATIENCE_WITH_NETWORK if may_pass else _PATIENCE)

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
            elif isinstance(found, Unreadable):
                await self._host.trouble("telegram update", _UNREADABLE)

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
                    f"{asked['text']}\n\n✓ {message.text}",
                    message.sender,
                    asked["message_id"],
                    link_preview_options=_NO_PREVIEW,
                )
