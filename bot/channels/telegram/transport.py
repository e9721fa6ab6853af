"""Lets `telegram.Bot` talk over aiohttp, which is several times faster than its default transport."""

from typing import Any

import aiohttp
from telegram import Bot
from telegram.error import NetworkError
from telegram.request import BaseRequest, RequestData
from yarl import URL

from bot.channels.base import TIMEOUT_SECONDS
from bot.logs import describe
from bot.settings import TelegramSettings


class NotSent(NetworkError):
    """No connection was made, so Telegram cannot have the request."""


class AiohttpRequest(BaseRequest):
    """Makes `telegram.Bot`'s HTTP requests with aiohttp."""

    def __init__(self) -> None:
        self._session: aiohttp.ClientSession | None = None

    @property
    def read_timeout(self) -> float:
        return TIMEOUT_SECONDS

    async def initialize(self) -> None:
        """The session is made on first use, so that the bot can start while Telegram is down."""

    async def shutdown(self) -> None:
        if self._session:
            await self._session.close()
            self._session = None

    async def do_request(
        self,
        url: str,
        method: str,
        request_data: RequestData | None = None,
        read_timeout: Any = None,
        *_: Any,
        **__: Any,
    ) -> tuple[int, bytes]:
        self._session = self._session or aiohttp.ClientSession(cookie_jar=aiohttp.DummyCookieJar())
        seconds = read_timeout if isinstance(read_timeout, int | float) else TIMEOUT_SECONDS
        timeout = aiohttp.ClientTimeout(total=seconds, sock_connect=5)
        try:
            async with self._session.request(method, url, data=_body(request_data), timeout=timeout) as response:
                return response.status, await response.read()
        # The causes are dropped because their text holds the URL, and the URL holds the token.
        except (aiohttp.ClientConnectorError, aiohttp.ConnectionTimeoutError):
            raise NotSent("no connection") from None
        except (aiohttp.ClientError, TimeoutError) as error:
            raise NetworkError(describe(error)) from None


def connect(settings: TelegramSettings) -> Bot:
    """Close it with `bot.request.shutdown()`."""
    request = AiohttpRequest()
    urls = {"base_url": f"{settings.api_url}/bot", "base_file_url": f"{settings.api_url}/file/bot"}
    return Bot(settings.token, urls["base_url"], urls["base_file_url"], request, request)


def _body(data: RequestData | None) -> aiohttp.FormData | aiohttp.Payload | None:
    if data is None:
        return None
    if not data.contains_files:  # yarl quotes in C, and aiohttp's own forms in Python
        fields = URL.build(query=data.json_parameters).raw_query_string
        return aiohttp.BytesPayload(fields.encode(), content_type="application/x-www-form-urlencoded")
    form = aiohttp.FormData(data.json_parameters)
    for name, (filename, content, content_type) in data.multipart_data.items():
        form.add_field(name, content, filename=filename, content_type=content_type)
    return form
