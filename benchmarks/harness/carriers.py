"""One stand-in for Telegram and Twilio, on loopback. It does little, since it shares the machine with the bot."""

import asyncio
import base64
import hmac
import itertools
import json
import time
from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any, NamedTuple

import aiohttp
from aiohttp import web
from yarl import URL

from benchmarks.harness.battery import BOT_TOKEN

_ACCOUNT, _AUTH_TOKEN = "AC" + "b" * 32, "benchmark-token"
_ME = {"id": 99, "is_bot": True, "first_name": "Benchmark", "username": "benchmark_bot"}
_UNTHROTTLED = "1000000"


class Heard(NamedTuple):
    text: str
    at: float


class Carriers:
    def __init__(self, session: aiohttp.ClientSession) -> None:
        self.url = self.webhook = self.secret = ""
        self.handsets: dict[str, asyncio.Queue[Heard]] = defaultdict(asyncio.Queue)
        self.invitations: list[tuple[str, float]] = []  # to whom, and when
        self._session, self._ids = session, itertools.count(1)
        self._reports: set[asyncio.Task[None]] = set()
        self._few_at_once = asyncio.Semaphore(20)

    def settings(self) -> dict[str, str]:
        return {
            "TELEGRAM_BOT_TOKEN": BOT_TOKEN,
            "TELEGRAM_API_URL": self.url,
            "TELEGRAM_MESSAGES_PER_SECOND": _UNTHROTTLED,
            "TWILIO_ACCOUNT_SID": _ACCOUNT,
            "TWILIO_AUTH_TOKEN": _AUTH_TOKEN,
            "TWILIO_FROM": "+4520100001",
            "TWILIO_API_URL": self.url,
            "TWILIO_SEGMENTS_PER_SECOND": _UNTHROTTLED,
        }

    async def write(self, bot_url: str, chat: str, text: str) -> None:
        number, user = next(self._ids), {"id": int(chat), "is_bot": False, "first_name": "Jonas"}
        update = {"update_id": number, "message": _message(number, chat, user) | {"text": text}}
        headers = {"X-Telegram-Bot-Api-Secret-Token": self.secret}
        async with self._session.post(f"{bot_url}/hooks/telegram", json=update, headers=headers) as response:
            await response.read()

    async def all_reported(self) -> None:
        await asyncio.gather(*self._reports)

    def routes(self) -> list[web.RouteDef]:
        messages = f"/2010-04-01/Accounts/{_ACCOUNT}/Messages.json"
        telegram = web.post(f"/bot{BOT_TOKEN}/{{method}}", self._telegram)
        return [telegram, web.post(messages, self._twilio), web.get(messages, self._empty_list)]

    async def _telegram(self, request: web.Request) -> web.Response:
        method, given = request.match_info["method"], await _parameters(request)
        result: Any = _ME if method == "getMe" else True
        if method == "getWebhookInfo":
            result = {"url": self.webhook, "has_custom_certificate": False, "pending_update_count": 0}
        if method == "setWebhook":
            self.webhook, self.secret = given["url"], given["secret_token"]
        elif method == "sendMessage":
            chat, markup = str(given["chat_id"]), given.get("reply_markup")
            self._deliver(chat, given["text"])
            result = _message(next(self._ids), chat, _ME) | {"text": given["text"]}
            if markup:  # Telegram sends the buttons back, and the libraries parse them
                result["reply_markup"] = json.loads(markup) if isinstance(markup, str) else markup
        return web.json_response({"ok": True, "result": result})

    async def _twilio(self, request: web.Request) -> web.Response:
        given, sid = await _parameters(request), f"SM{next(self._ids):032x}"
        self._deliver(given["To"], given["Body"])
        self._reports.add(task := asyncio.create_task(self._report_delivery(given["StatusCallback"], sid)))
        task.add_done_callback(self._reports.discard)
        now = time.strftime("%a, %d %b %Y %H:%M:%S +0000", time.gmtime())
        record = {"sid": sid, "status": "queued", "to": given["To"], "body": given["Body"], "error_code": None}
        return web.json_response(record | {"date_created": now, "date_updated": now}, status=201)

    def _deliver(self, to: str, text: str) -> None:
        self.handsets[to].put_nowait(heard := Heard(text, time.perf_counter()))
        if "We have questions" in text:
            self.invitations.append((to, heard.at))

    async def _report_delivery(self, url: str, sid: str) -> None:
        form = {"MessageSid": sid, "MessageStatus": "delivered"}
        signed = url + "".join(name + value for name, value in form.items())
        signature = base64.b64encode(hmac.digest(_AUTH_TOKEN.encode(), signed.encode(), "sha1")).decode()
        headers = {"X-Twilio-Signature": signature, "Content-Type": "application/x-www-form-urlencoded"}
        body = "&".join(map("=".join, form.items()))
        async with self._few_at_once, self._session.post(url, data=body, headers=headers):
            pass

    async def _empty_list(self, _: web.Request) -> web.Response:
        return web.json_response({"messages": [], "next_page_uri": None, "uri": ""})


@asynccontextmanager
async def stand_in() -> AsyncIterator[Carriers]:
    connector = aiohttp.TCPConnector(limit=0)
    async with aiohttp.ClientSession(connector=connector, raise_for_status=True) as session:
        carriers, app = Carriers(session), web.Application()
        app.add_routes(carriers.routes())
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)
        await runner.setup()
        try:
            await web.TCPSite(runner, "127.0.0.1", 0, backlog=1024).start()
            carriers.url = f"http://127.0.0.1:{runner.addresses[0][1]}"
            yield carriers
        finally:
            await runner.cleanup()


async def _parameters(request: web.Request) -> dict[str, Any]:
    body = (await request.read()).decode()
    return (
        json.loads(body)
        if request.content_type == "application/json"
        else dict(URL.build(query_string=body, encoded=True).query)
    )


def _message(number: int, chat: str, sender: dict[str, Any]) -> dict[str, Any]:
    return {
        "message_id": number,
        "date": int(time.time()),
        "chat": {"id": int(chat), "type": "private"},
        "from": sender,
    }
