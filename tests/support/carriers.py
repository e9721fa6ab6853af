"""Stand-ins for Twilio, Telegram and a mail server, on loopback, for the real client libraries to talk to."""

import asyncio
import email
import email.policy
import itertools
import json
import os
import socket
import time
from collections import defaultdict, deque
from contextlib import suppress
from email.utils import format_datetime
from xml.etree import ElementTree

import aiohttp
from aiohttp import web
from aiosmtpd.smtp import SMTP
from twilio.request_validator import RequestValidator

ACCOUNT, AUTH_TOKEN, OUR_NUMBER = "AC" + "a1" * 16, "twilio-test-token", "+4520300000"
BOT_TOKEN = "99:telegram-test-token"


async def eventually(look, seconds=30):
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline, "waited in vain"
        await asyncio.sleep(0.01)
    return found


_WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
_PORTS = itertools.cycle(range(15_000 + 500 * _WORKER, 15_500 + 500 * _WORKER))


def free_port():
    """From below the range that the system hands out, so that it is still free after a restart."""
    for port in itertools.islice(_PORTS, 500):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise OSError("no free port")


class StandIn:
    """`faults` spoil one send each. While `down`, every call gets a 503, or the status of a web filter."""

    def __init__(self, now):
        self.now, self.faults, self.down, self.webhook = now, deque(), False, None
        self.inbox, self.calls = defaultdict(list), []

    async def open(self, routes):
        @web.middleware
        async def outage(request, handler):
            if self.down:
                return web.Response(status=503 if self.down is True else self.down, text="<h1>Blocked</h1>")
            return await handler(request)

        app = web.Application(middlewares=[outage])
        app.add_routes(routes)
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.05, handler_cancellation=True)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", 0).start()
        self.url = f"http://127.0.0.1:{self._runner.addresses[0][1]}"
        self._session = aiohttp.ClientSession(connector=aiohttp.TCPConnector(force_close=True))
        return self

    async def close(self):
        await self._session.close()
        await self._runner.cleanup()

    async def post(self, url, **options):
        """The status, or 0 when nobody answers."""
        assert url.startswith("http://127.0.0.1:")
        try:
            async with self._session.post(url, **options) as response:
                return response.status
        except aiohttp.ClientError:
            return 0

    def texts(self, address):
        return [each["text"] for each in self.inbox[address]]

    async def hears(self, address, part, times=1):
        await eventually(lambda: sum(part in text for text in self.texts(address)) >= times)


class Twilio(StandIn):
    """Faults: ("refuse", status, code), ("fail", code), ("hang up",) after taking it, and ("hang", event)."""

    def __init__(self, now):
        super().__init__(now)
        self.log, self.lists, self.sends_callbacks, self._sids = [], [], True, itertools.count(1)
        self._callbacks, self.call_faults = set(), deque()
        self.can_list = asyncio.Event()
        self.can_list.set()

    async def open(self):
        base = f"/2010-04-01/Accounts/{ACCOUNT}"
        self.resources, self.media, self.rung = {}, {}, []
        routes = [web.post(f"{base}/Messages.json", self._create), web.get(f"{base}/Messages.json", self._list)]
        routes += [web.get(f"{base}/Messages/{{sid}}.json", self._fetch)]
        routes += [web.post(f"{base}/Calls.json", self._ring), web.get(f"{base}/Calls.json", self._list_calls)]
        routes += [
            web.get(f"{base}/Messages/{{sid}}/Media/{{media}}", self._media),
            web.get("/files/{media}", self._file),
        ]
        return await super().open([*routes, web.get("/{rest:.*}", self._resource)])

    async def text(self, sender, body, **more):
        entry = self.record(sender, OUR_NUMBER, body, "inbound", "received")
        self.last_form = {"MessageSid": entry["sid"], "From": sender, "To": OUR_NUMBER, "Body": body} | more
        return await self.signed(self.webhook, self.last_form) if self.webhook else 0

    async def signed(self, url, form, token=AUTH_TOKEN):
        signature = RequestValidator(token).compute_signature(url, form)
        return await self.post(url, data=form, headers={"X-Twilio-Signature": signature})

    def record(self, sender, to, body, direction, status, code=None):
        when = format_datetime(self.now())
        entry = {"sid": f"SM{next(self._sids):032x}", "from": sender, "to": to, "body": body, "direction": direction}
        self.log.append(entry | {"status": status, "error_code": code, "date_created": when, "date_sent": when})
        return self.log[-1]

    async def report(self, number, status, code=""):
        """Calls back about the `number`th accepted send."""
        call = [call for call in self.calls if "sid" in call][number]
        form = {"MessageSid": call["sid"], "MessageStatus": status} | ({"ErrorCode": str(code)} if code else {})
        return await self.signed(call["StatusCallback"], form)

    def _refusal(self, request):
        if request.headers.get("Authorization") != aiohttp.helpers.encode_basic_auth(ACCOUNT, AUTH_TOKEN):
            return web.json_response({"code": 20003, "message": "no"}, status=401)
        return None

    async def _create(self, request):
        form = dict(await request.post()) | {"at": time.monotonic()}
        self.calls.append(form)
        kind, *details = self.faults.popleft() if self.faults else ("",)
        if kind == "hang":
            await details[0].wait()
        if (refusal := self._refusal(request)) is not None:
            return refusal
        if kind == "refuse":
            return web.json_response({"code": details[1], "message": f"about {form['To']}"}, status=details[0])
        status, code = ("undelivered", details[0]) if kind == "fail" else ("delivered", None)
        entry = self.record(OUR_NUMBER, form["To"], form["Body"], "outbound-api", status, code)
        form["sid"] = entry["sid"]
        if not code:
            self.inbox[form["To"]].append({"text": form["Body"]})
        if self.sends_callbacks and "StatusCallback" in form:
            report = {"MessageSid": entry["sid"], "MessageStatus": status, "ErrorCode": str(code or "")}
            self._callbacks.add(task := asyncio.create_task(self.signed(form["StatusCallback"], report)))
            task.add_done_callback(self._callbacks.discard)
        if kind == "hang up":
            request.transport.abort()
        return web.json_response(entry | {"status": "queued", "error_code": None}, status=201)

    async def _fetch(self, request):
        return web.json_response(next(each for each in self.log if each["sid"] == request.match_info["sid"]))

    async def _list(self, request):
        await self.can_list.wait()
        if (refusal := self._refusal(request)) is not None:
            return refusal
        query = request.query
        self.lists.append(dict(query))
        found = [
            e
            for e in reversed(self.log)
            if query.get("To", e["to"]) == e["to"] and query.get("From", e["from"]) == e["from"]
        ]
        start, size = int(query.get("Skip", 0)), int(query.get("PageSize", 50))
        following = str(request.rel_url.update_query(Skip=start + size)) if len(found) > start + size else None
        return web.json_response({"messages": found[start : start + size], "next_page_uri": following, "uri": ""})

    async def in_call(self, url, **form):
        """What Twilio is told to do next in a call."""
        headers = {"X-Twilio-Signature": RequestValidator(AUTH_TOKEN).compute_signature(url, form)}
        async with self._session.post(url, data=form, headers=headers) as response:
            assert response.content_type == "text/xml"
            return ElementTree.fromstring(await response.text())

    async def _ring(self, request):
        form = dict(await request.post())
        kind, *details = self.call_faults.popleft() if self.call_faults else ("",)
        if kind == "refuse":
            return web.json_response({"code": details[1], "message": "no"}, status=details[0])
        call = {"sid": f"CA{next(self._sids):032x}", "status": "queued", "date_created": format_datetime(self.now())}
        self.rung.append(form | call)
        if kind == "hang up":
            request.transport.abort()
        return web.json_response(call, status=201)

    async def _list_calls(self, request):
        found = [each for each in reversed(self.rung) if each["To"] == request.query["To"]]
        return web.json_response({"calls": found, "next_page_uri": None, "uri": ""})

    async def _media(self, request):
        if (refusal := self._refusal(request)) is not None:
            return refusal
        raise web.HTTPTemporaryRedirect(f"/files/{request.match_info['media']}")

    async def _file(self, request):
        found = self.media.get(request.match_info["media"])
        return web.Response(body=found, status=200 if found else 404)

    async def _resource(self, request):
        if (refusal := self._refusal(request)) is not None:
            return refusal
        found = self.resources.get(request.path.replace(ACCOUNT, "ACCOUNT"))
        return web.json_response(found or {"code": 20404, "message": "no"}, status=200 if found else 404)

    async def close(self):
        await asyncio.gather(*self._callbacks)
        await super().close()


class Telegram(StandIn):
    """Faults: (status, description) or (429, description, seconds). `broken` maps a method to such a refusal."""

    def __init__(self, now):
        super().__init__(now)
        self.ids, self.pending, self.secret, self.broken = itertools.count(5000), deque(), "", {}
        self.tapped, self.files = {}, {}
        self.facts = {"getMe": {"id": 99, "is_bot": True, "first_name": "Harbour", "username": "harbour_bot"}}

    async def open(self):
        return await super().open(
            [web.post("/bot{token}/{method}", self._call), web.get("/file/{bot}/{name}", self._file)]
        )

    async def _file(self, request):
        return web.Response(body=self.files[request.match_info["name"]])

    def message(self, chat, kind="private", **content):
        return {"message_id": 1, "date": int(self.now().timestamp()), "chat": {"id": int(chat), "type": kind}} | content

    async def write(self, chat, text):
        return await self.update(message=self.message(chat, text=text))

    async def tap(self, chat, label):
        shown = next(each for each in reversed(self.inbox[chat]) if label in each["buttons"])
        message = self.message(chat, text=shown["text"], reply_markup=shown["markup"])
        user = {"id": int(chat), "is_bot": False, "first_name": "Anyone"}
        query = {"id": str(next(self.ids)), "from": user, "chat_instance": "1", "message": message}
        self.tapped[chat] = {"update_id": next(self.ids), "callback_query": query | {"data": shown["buttons"][label]}}
        return await self.update(**self.tapped[chat])

    async def update(self, **content):
        self.last_update = {"update_id": next(self.ids)} | content
        if not self.webhook:
            return self.pending.append(self.last_update)
        return await self.deliver(self.last_update)

    async def deliver(self, update, secret=None):
        return await self.post(
            self.webhook, json=update, headers={"X-Telegram-Bot-Api-Secret-Token": secret or self.secret}
        )

    def called(self, method):
        return [given for name, given in self.calls if name == method]

    async def _call(self, request):
        method, given = request.match_info["method"], dict(await request.post())
        self.calls.append((method, given))
        fault = self.broken.get(method) or (
            self.faults.popleft() if self.faults and method.startswith("send") else None
        )
        fault = (401, "Unauthorized") if request.match_info["token"] != BOT_TOKEN else fault
        if fault:
            more = {"parameters": {"retry_after": fault[2]}} if len(fault) > 2 else {}
            return web.json_response({"ok": False, "description": fault[1]} | more, status=fault[0])
        return web.json_response({"ok": True, "result": await self._result(method, given)})

    async def _result(self, method, given):
        if method in ("setWebhook", "deleteWebhook"):
            self.webhook, self.secret = given.get("url"), given.get("secret_token", "")
        if method == "getWebhookInfo":
            waiting = {"has_custom_certificate": False, "pending_update_count": 0}
            return {"url": self.webhook or ""} | waiting | self.facts.get(method, {})
        if method == "getFile":
            return {"file_id": given["file_id"], "file_unique_id": "u", "file_path": given["file_id"]}
        if method == "getUpdates":
            return await self._updates(int(given.get("offset", 0)), float(given["timeout"]))
        if method not in ("sendMessage", "sendPhoto"):
            return self.facts.get(method, True)
        markup = json.loads(given.get("reply_markup", "{}"))
        buttons = {key["text"]: key["callback_data"] for row in markup.get("inline_keyboard", []) for key in row}
        photo = given["photo"].file.read() if "photo" in given else None
        shown = {"text": given.get("text") or given["caption"], "buttons": buttons, "markup": markup, "photo": photo}
        self.inbox[given["chat_id"]].append(shown)
        return self.message(given["chat_id"])

    async def _updates(self, offset, seconds):
        self.pending = deque(update for update in self.pending if update["update_id"] >= offset)
        deadline = time.monotonic() + min(seconds, 0.3)
        while not self.pending and time.monotonic() < deadline:
            await asyncio.sleep(0.01)
        return list(self.pending)


class MailServer:
    def __init__(self):
        self.mails, self.refusals = [], deque()

    async def open(self):
        loop = asyncio.get_running_loop()
        self._server = await loop.create_server(lambda: SMTP(self, hostname="localhost"), "127.0.0.1", 0)
        self.url = f"smtp://127.0.0.1:{self._server.sockets[0].getsockname()[1]}"
        return self

    async def handle_DATA(self, server, session, envelope):
        if self.refusals:
            return self.refusals.popleft()
        self.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    async def hears(self, part):
        return await eventually(lambda: [mail for mail in self.mails if part in mail.get_content()])

    async def close(self):
        self._server.close()


class Carriers:
    def __init__(self, now):
        self.twilio, self.telegram, self.mail = Twilio(now), Telegram(now), MailServer()

    async def __aenter__(self):
        for each in (self.twilio, self.telegram, self.mail):
            await each.open()
        return self

    async def __aexit__(self, *_):
        for each in (self.twilio, self.telegram, self.mail):
            await each.close()

    def settings(self):
        return {
            "TWILIO_ACCOUNT_SID": ACCOUNT,
            "TWILIO_AUTH_TOKEN": AUTH_TOKEN,
            "TWILIO_FROM": OUR_NUMBER,
            "TWILIO_API_URL": self.twilio.url,
            "TWILIO_SEGMENTS_PER_SECOND": "10000",
            "TELEGRAM_BOT_TOKEN": BOT_TOKEN,
            "TELEGRAM_API_URL": self.telegram.url,
            "TELEGRAM_MESSAGES_PER_SECOND": "10000",
            "SMTP_URL": self.mail.url,
            "SMTP_FROM": "Harbour study <bot@example.org>",
        }
