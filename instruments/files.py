"""Reads text files in the encodings that editors and spreadsheets save."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from instruments.mistakes import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN_PUNCTUATION = "‘’“”„–—…€£«»´°§•®©™±\u00a0"
_SAVE_AS_UTF8 = "Save it as UTF-8 (in Excel: 'CSV UTF-8') and try again."
_SCANS = (b"%PDF", b"\xff\xd8\xff", b"\x89PNG")
_SCAN_AGAIN = "Scan or photograph it at a lower resolution, or in black and white."
_CHUNK = _LONGEST_LINE = 4 * 2**20
_MOST_GUESSED = 12


@contextmanager
def opened(path: Path, name: str, limit: int, if_too_large: str = "") -> Iterator[BinaryIO]:
    """A file that can be read more than once, even if it is a pipe."""
    try:
        file: BinaryIO = path.open("rb")
    except FileNotFoundError:
        twins = (each.name for each in sorted(path.parent.glob("*")) if each.stem == path.name)
        twin = next(twins, None)
        remedy = f"Did you mean {twin}?" if twin else "Check the name and the folder."
        raise InputError(f"{name}: there is no such file. {remedy}") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror}). Check the file and its permissions.") from None
    with file:
        file = file if path.is_file() else io.BytesIO(file.read(limit + 1))
        if file.seek(0, io.SEEK_END) > limit:
            file.seek(0)
            usual = (
                _SCAN_AGAIN if file.read(8).startswith(_SCANS) else "Check that it is the right file, or shorten it."
            )
            raise InputError(f"{name}: larger than the limit of {limit // 2**20} MB. {if_too_large or usual}")
        file.seek(0)
        yield file


def read_text(path: Path, name: str, limit: int) -> str:
    with opened(path, name, limit) as file:
        return "".join(TextFile(file, name).lines())


class TextFile:
    """A text file, decoded as its author most likely saved it.

    `guessed` holds words whose letters rest on taking it for Windows-1252: other code pages can look the same.
    """

    def __init__(self, file: BinaryIO, name: str, encoding: str | None = None) -> None:
        self._file, self._name = file, name
        self.guessed: dict[str, None] = {}
        self._encoding = _marked(file.read(200)) or encoding or ("utf-8" if self._is_utf8() else self._western())

    def lines(self) -> Iterator[str]:
        """In composed Unicode, with plain line ends."""
        for number, line in enumerate(self._decoded(self._encoding), 1):
            if "\0" in line or len(line) >= _LONGEST_LINE:
                raise InputError(f"{self._name}: this is not a text file. {_SAVE_AS_UTF8}")
            yield unicodedata.normalize("NFC", line.lstrip("\ufeff") if number == 1 else line)

    def _decoded(self, encoding: str) -> Iterator[str]:
        self._file.seek(0)
        try:
            text = io.TextIOWrapper(self._file, encoding)
        except LookupError:
            raise InputError(f"'{encoding}' is not an encoding. Examples: cp1250, cp1252, mac_roman.") from None
        try:
            yield from iter(lambda: text.readline(_LONGEST_LINE), "")
        except UnicodeError:
            raise InputError(f"{self._name}: the text is damaged, or in another encoding. {_SAVE_AS_UTF8}") from None
        finally:
            if not text.closed:
                text.detach()

    def _is_utf8(self) -> bool:
        self._file.seek(0)
        try:
            for _ in codecs.iterdecode(iter(lambda: self._file.read(_CHUNK), b""), "utf-8"):
                pass
        except UnicodeDecodeError:
            return False
        return True

    def _western(self) -> str:
        """Windows-1252, but only where the result looks like Western European text: any bytes decode as something."""
        for number, latin in enumerate(self._decoded("latin-1"), 1):
            if latin.isascii():
                continue
            raw = latin.encode("latin-1")
            line = raw.decode("cp1252", errors="replace")
            if "\ufffd" not in raw.decode("utf-8", errors="replace") or not _plausible(line):
                raise InputError(
                    f"{self._name}:{number}: the encoding is mixed, or neither UTF-8 nor Western European, "
                    f"so letters could be misread. {_SAVE_AS_UTF8}"
                )
            for word in re.findall(r"\w+", line):
                if not word.isascii() and len(self.guessed) < _MOST_GUESSED:
                    self.guessed[word] = None
        return "cp1252"


def _marked(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _plausible(line: str) -> bool:
    run = 0
    for before, char, after in zip(" " + line, line, line[1:] + " ", strict=False):
        run = run + 1 if char.isalpha() and not char.isascii() else 0
        if char.isascii():
            continue
        if char in _WESTERN_PUNCTUATION:
            if after.isalpha() and (char in "£®©±" or (before.isalpha() and char not in "’´–—…\u00a0")):
                return False
        elif not char.isalpha() or char in "ªºµƒˆ" or run > 3 or (char.isupper() and before.islower()):
            return False
    return True
