"""Lets `telegram.Bot` talk over aiohttp, which is several times faster than its default transport."""

import re
from typing import Any

import aiohttp
from telegram import Bot
from telegram.error import NetworkError
from telegram.request import BaseRequest, RequestData
from yarl import URL

from bot.channels.base import TIMEOUT_SECONDS, Fate
from bot.channels.failures import of_http_status
from bot.network import Network, explain, was_never_sent
from bot.settings import TelegramSettings

_TELEGRAMS_OWN = re.compile(rb'\s*\{.*?"ok"\s*:', re.DOTALL)


class NotSent(NetworkError):
    """Telegram cannot have the request. The text says why, for the team."""


class AiohttpRequest(BaseRequest):
    """Makes `telegram.Bot`'s HTTP requests with aiohttp."""

    def __init__(self, network: Network) -> None:
        self._network = network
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
        self._session = self._session or self._network.session()
        seconds = read_timeout if isinstance(read_timeout, int | float) else TIMEOUT_SECONDS
        timeout, is_download = aiohttp.ClientTimeout(total=seconds, sock_connect=5), method == "GET"
        try:
            async with self._session.request(
                method, url, data=_body(request_data), timeout=timeout, allow_redirects=is_download
            ) as response:
                status, content = response.status, await response.read()
        # The causes are dropped because their text holds the URL, and the URL holds the token.
        except (aiohttp.ClientError, TimeoutError) as error:
            raise (NotSent if was_never_sent(error) else NetworkError)(explain(error)) from None
        # The library would take a web filter's 403 for a family's block, and its 404 for a wrong token.
        if not is_download and not _TELEGRAMS_OWN.match(content) and (outcome := of_http_status(status, False)):
            raise (NetworkError if outcome.fate is Fate.UNKNOWN else NotSent)(outcome.code)
        return status, content


def connect(settings: TelegramSettings) -> Bot:
    """Close it with `bot.request.shutdown()`."""
    request = AiohttpRequest(settings.network)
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
