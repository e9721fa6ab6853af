"""Reads Telegram's updates. They are taken as plain JSON, so that one of an unknown shape cannot halt the channel."""

from datetime import UTC, datetime
from typing import Any, NamedTuple

from bot.channels.base import Attached, Incoming
from flows.state import Form
from scheduler.protocol.addresses import TELEGRAM

KINDS = ("message", "edited_message", "callback_query", "my_chat_member")
Json = dict[str, Any]
_FILES = {
    "photo": "picture",
    "voice": "voice message",
    "audio": "recording",
    "video": "video",
    "video_note": "video",
    "animation": "video",
    "sticker": "sticker",
    "document": "file",
}
_READABLE = {
    "sticker": ("emoji",),
    "contact": ("first_name", "last_name", "phone_number"),
    "venue": ("title", "address"),
    "location": ("latitude", "longitude"),
    "poll": ("question",),
}


class Blocking(NamedTuple):
    chat: str
    blocked: bool


class Unreadable:
    """Somebody wrote something, and we cannot tell who."""


def read_update(update: Any, bot_id: str, now: datetime) -> Incoming | Blocking | Unreadable | None:
    try:
        return _read(update, bot_id, now)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, OSError):
        message = update.get("message") if isinstance(update, dict) else None
        return Unreadable() if isinstance(message, dict) and (message.get("text") or message.get("caption")) else None


def _read(update: Json, bot_id: str, now: datetime) -> Incoming | Blocking | None:
    # After a quiet week the ids begin anew, so an id alone could be mistaken for an old update.
    name = f"{bot_id}:{int(update['update_id'])}"
    if query := update.get("callback_query"):
        chat = _private_chat(query["message"]) if query.get("message") else str(int(query["from"]["id"]))
        data = str(query.get("data", ""))
        external_id = f"{name}:{str(query['id']).encode().hex()[:64]}"
        return (
            Incoming(TELEGRAM, chat, external_id, _label(query), now, form=Form.BUTTON, button=data) if chat else None
        )
    if member := update.get("my_chat_member"):
        chat = _private_chat(member)
        return Blocking(chat, member["new_chat_member"]["status"] == "kicked") if chat else None
    message = update.get("message") or update["edited_message"]
    if not (chat := _private_chat(message)):
        return None
    form = Form.EDIT if "edited_message" in update else Form.TEXT if "text" in message else Form.MEDIA
    date = message.get("edit_date") or message.get("date")
    date = date if isinstance(date, int) and 0 < date < 2**33 else 0  # an odd date must not cost the message
    text = str(message.get("text", message.get("caption", ""))) or _in_words(message)
    text = text.encode(errors="replace").decode()  # JSON can hold half an emoji, which cannot be stored
    sent_at = datetime.fromtimestamp(date, UTC) if date else None
    attached = _attached(message) if form is Form.MEDIA else ()
    return Incoming(TELEGRAM, chat, f"{name}:{date}", text, now, sent_at, form, attached=attached)


def _attached(message: Json) -> tuple[Attached, ...]:
    """A picture comes in several sizes, the largest last. A file that is oddly described must not cost the message."""
    for key, kind in _FILES.items():
        file = message[key][-1] if isinstance(message.get(key), list) and message[key] else message.get(key)
        if isinstance(file, dict) and "file_id" in file:
            return (Attached(kind, str(file["file_id"])),)
    return ()


def _in_words(message: Json) -> str:
    """What can be read of a message that has neither text nor a caption."""
    held = ((message[key], names) for key, names in _READABLE.items() if isinstance(message.get(key), dict))
    return " ".join(str(part[name]) for part, names in held for name in names if name in part)


def _private_chat(holder: Json) -> str | None:
    return str(int(holder["chat"]["id"])) if holder["chat"].get("type") == "private" else None


def _label(query: Json) -> str:
    """What the pressed button said, as far as the update shows."""
    rows = query.get("message", {}).get("reply_markup", {}).get("inline_keyboard", [])
    labels = (button["text"] for row in rows for button in row if button.get("callback_data") == query.get("data"))
    return str(next(labels, str(query.get("data", "")).partition(":")[2]))
