"""The registry of our own texts, from `locale/en/messages.toml`: a lasting id and a note for each."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

LOCALE = Path(__file__).parent.parent / "locale"
SOURCE_LANGUAGE = "en"
FIELD = re.compile(r"\{([^{}]*)\}")


@dataclass(frozen=True)
class Message:
    """One text of ours. The registry's first lines explain each key."""

    id: str
    text: str
    seen_in: str
    note: str
    counts: str = ""
    names: Sequence[str] = ()
    retired: bool = False

    @property
    def fields(self) -> list[str]:
        return FIELD.findall(self.text)

    @property
    def goes_by_sms(self) -> bool:
        return self.seen_in == "chat"


@cache
def registry() -> dict[str, Message]:
    """By id, with the retired ones."""
    entries = tomllib.loads((LOCALE / SOURCE_LANGUAGE / "messages.toml").read_text(encoding="utf-8"))
    return {name: Message(name, **entry) for name, entry in entries.items()}


@cache
def in_use() -> dict[str, Message]:
    """By English text, which is how the code asks for one."""
    return {message.text: message for message in registry().values() if not message.retired}
