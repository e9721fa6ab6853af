"""Fetches the pictures and voice messages that families send, and keeps them encrypted for the team.

A turn only notes that there is a file, so that a slow download holds up neither the reply nor the alert.
"""

import asyncio
import base64
import logging
from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from typing import NamedTuple

import sqlalchemy as sa

from bot.channels.base import Attached, CannotBeKept, Channel
from bot.logs import describe
from storage.tables import Attachment, Message
from storage.transaction import Transaction
from storage.worker import StorageWorker

log = logging.getLogger(__name__)
_MOST_A_DAY = 30  # from one address, so that a stranger cannot fill the disk
_MOST_ATTEMPTS, _FETCH_SECONDS = 12, 60
_FIRST_WAIT, _LONGEST_WAIT = timedelta(minutes=1), timedelta(hours=6)
# What a browser may be told that a file is. The sender's own word for it is not trusted.
_SIGNATURES = (
    (0, b"\xff\xd8\xff", "image/jpeg"),
    (0, b"\x89PNG\r\n", "image/png"),
    (0, b"GIF8", "image/gif"),
    (8, b"WEBP", "image/webp"),
    (0, b"OggS", "audio/ogg"),
    (8, b"WAVE", "audio/wav"),
    (0, b"ID3", "audio/mpeg"),
    (0, b"#!AMR", "audio/amr"),
    (4, b"ftypM4A", "audio/mp4"),
    (4, b"ftyphei", "image/heic"),
    (4, b"ftyp", "video/mp4"),
    (0, b"%PDF-", "application/pdf"),
)
_attachments, _messages = Attachment.table.c, Message.table.c
_DUE = sa.select(_attachments.id).where(_attachments.due_at <= sa.bindparam("now")).order_by(_attachments.due_at)


class _Wanted(NamedTuple):
    channel: str
    source: str


def expect(tx: Transaction, message: Message, attached: Sequence[Attached]) -> None:
    if not attached:
        return
    lately = (_messages.address_id == message.address_id, _messages.at > tx.now - timedelta(days=1))
    count = tx.connection.scalar(sa.select(sa.func.count()).join_from(Attachment.table, Message.table).where(*lately))
    for number, each in enumerate(attached, (count or 0) + 1):
        if number > _MOST_A_DAY:
            tx.add(Attachment(message.id, each.kind, "", trouble=f"more than {_MOST_A_DAY} came in one day"))
        else:
            tx.add(Attachment(message.id, each.kind, each.source, due_at=tx.now))


async def fetch_due(store: StorageWorker, channels: Sequence[Channel]) -> None:
    """Safe to run twice at once, and on several nodes."""
    by_name = {channel.name: channel for channel in channels}
    for number in await store.read(lambda tx: list(tx.connection.scalars(_DUE, {"now": tx.now}))):
        if wanted := await store.run(partial(_claim, number=number)):
            await _fetch(store, number, by_name.get(wanted.channel), wanted.source)


async def _fetch(store: StorageWorker, number: int, channel: Channel | None, source: str) -> None:
    try:
        if channel is None:
            raise CannotBeKept("its channel is switched off")
        content = await asyncio.wait_for(channel.fetch(source), _FETCH_SECONDS)
    except CannotBeKept as refusal:
        await store.run(partial(_settle, number=number, trouble=str(refusal)))
    except Exception as error:
        log.warning("Attachment %s cannot be fetched yet: %s", number, describe(error))
    else:
        encoded = base64.b64encode(content).decode()
        await store.run(partial(_settle, number=number, content=encoded, media_type=_media_type(content)))


def _claim(tx: Transaction, number: int) -> _Wanted | None:
    """The next try is booked first, so a failure or a crash needs no more bookkeeping."""
    attachment = tx.first(Attachment, lock=True, id=number)
    if attachment is None or attachment.due_at is None or attachment.due_at > tx.now:
        return None
    if attachment.attempts >= _MOST_ATTEMPTS:
        _settle(tx, number, trouble="the carrier would not hand it over")
        return None
    wait = min(_FIRST_WAIT * 2**attachment.attempts, _LONGEST_WAIT)
    tx.change(attachment, attempts=attachment.attempts + 1, due_at=tx.now + wait)
    return _Wanted(tx.get(Message, attachment.message_id).channel, attachment.source)


def _settle(tx: Transaction, number: int, **outcome: str) -> None:
    """The family may have been erased meanwhile, and the row with them."""
    if attachment := tx.first(Attachment, lock=True, id=number):
        tx.change(attachment, due_at=None, source="", **outcome)


def _media_type(content: bytes) -> str:
    found = (name for offset, mark, name in _SIGNATURES if content.startswith(mark, offset))
    return next(found, "application/octet-stream")
