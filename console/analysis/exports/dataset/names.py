"""Names that a format accepts. Each depends on its own column only, so it is the same in every export."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from console.analysis.exports.dataset.columns import Column

_MARK_LENGTH = 4


@dataclass(frozen=True)
class Naming:
    longest: int = 1000
    reserved: str = ""  # a pattern
    is_plain: bool = False  # in lower case, and never two underscores together

    def candidates(self, key: str, name: str) -> Iterator[str]:
        name = re.sub("_+", "_", name.lower()) if self.is_plain else name
        name = name if name[:1].isalpha() else f"v{name}"
        if len(name) <= self.longest and not re.fullmatch(self.reserved, name, re.IGNORECASE):
            yield name
        for attempt in count():
            mark = hashlib.sha256(f"{attempt} {key}".encode()).hexdigest()[:_MARK_LENGTH]
            yield f"{_squeezed(name, self.longest - _MARK_LENGTH - 1)}_{mark}"


def named(columns: Sequence[Column], naming: Naming) -> list[Column]:
    names: dict[str, str] = {}
    taken: set[str] = set()
    for column in sorted(columns, key=_precedence):
        wanted = naming.candidates(column.key, column.full_name)
        names[column.key] = next(name for name in wanted if name.lower() not in taken)
        taken.add(names[column.key].lower())
    return [replace(column, name=names[column.key]) for column in columns]


def _precedence(column: Column) -> tuple[bool, bool, bool, str]:
    """Where two want one name, whatever its case, the row's own facts come first, and then items and scores."""
    return column.gives_way, not column.key.startswith(":"), not column.is_measure, column.key


def _squeezed(name: str, length: int) -> str:
    """Takes letters off the longest word, again and again. An item's number is kept whole."""
    words = [word for word in name.split("_") if word]
    while len("_".join(words)) > length:
        longest = max(range(len(words)), key=lambda n: (not re.fullmatch(r".?[0-9]+.?", words[n]), len(words[n])))
        if len(words[longest]) == 1:
            break
        words[longest] = words[longest][:-1]
    return "_".join(words)[:length].rstrip("_")
