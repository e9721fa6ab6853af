"""The files of a picture message. They are fetched from Twilio's API only, whatever address a webhook names."""

import base64
import re
from collections.abc import Mapping

from twilio.rest import Client

from bot.channels.base import LARGEST_FILE, TOO_LARGE, Attached, CannotBeKept
from bot.settings import TwilioSettings

_MOST_FILES = 10
_KINDS = {"image": "picture", "audio": "voice message", "video": "video"}
_MEDIA_ID = re.compile(r"/Media/(\w+)$")


def attached_to(message_id: str, count: str | None, webhook: Mapping[str, str]) -> tuple[Attached, ...]:
    """Twilio's list of messages gives only a count. Then a file is known by its place."""
    found = []
    for place in range(min(int(count), _MOST_FILES) if count and count.isdecimal() else 0):
        named = _MEDIA_ID.search(webhook.get(f"MediaUrl{place}", ""))
        kind = _KINDS.get(webhook.get(f"MediaContentType{place}", "").partition("/")[0], "file")
        found.append(Attached(kind, f"{message_id}/{named[1] if named else place}"))
    return tuple(found)


async def fetch(client: Client, settings: TwilioSettings, source: str) -> bytes:
    """Twilio redirects to where the file is kept. aiohttp does not take our password to another host."""
    message_id, _, media_id = source.rpartition("/")
    if media_id.isdecimal():
        media_id = (await client.messages(message_id).media.list_async(limit=_MOST_FILES))[int(media_id)].sid
    url = f"{client.api.base_url}/2010-04-01/Accounts/{settings.account}/Messages/{message_id}/Media/{media_id}"
    headers = {"Authorization": "Basic " + base64.b64encode(f"{settings.account}:{settings.token}".encode()).decode()}
    content = bytearray()
    async with settings.network.session() as session, session.get(url, headers=headers) as response:
        response.raise_for_status()
        async for piece in response.content.iter_any():
            content += piece
            if len(content) > LARGEST_FILE:
                raise CannotBeKept(TOO_LARGE)
    return bytes(content)
