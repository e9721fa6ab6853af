"""One xlsx cell as text, and what its format shows of it."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time
from functools import lru_cache
from typing import Any

UNCALCULATED = "#FORMULA!"
_PIECE = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|.', re.IGNORECASE)
_PERCENT = "percentages were read as fractions, so 50% is 0.5"
_ROUNDED = "the format hides decimals, which were read"
_DECORATED = "the format shows something other than the cell holds. What it holds was read"
_YEARLESS = "a date is shown without its year. Check the year, and that a date was meant"


@dataclass(frozen=True)
class Look:
    """What somebody sees of a cell beyond its value."""

    shown: str = ""  # where the format adds to it, as when 7 is shown as MM-007
    caution: str = ""  # where reading the value is not reading what is shown
    is_struck: bool = False


def text_of(cell: Any, formula: Any) -> str:
    value = cell.value
    if value is None:
        return UNCALCULATED if formula is not None and cell.data_type == "n" else ""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, float) and value != int(value):
        value = float(f"{value:.15g}")  # all that a spreadsheet shows of a formula's 2.9999999999999996 is 3
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        shown_as = cell.number_format if cell.has_style else ""  # a number shown as 007 is the id 007
        return str(int(value)).zfill(len(shown_as) if set(shown_as) == {"0"} else 0)
    return unicodedata.normalize("NFC", str(value))


def look_of(cell: Any, text: str) -> Look | None:
    """`None` for a cell that looks like its text."""
    value = cell.value
    is_struck = isinstance(value, list) and any(getattr(run, "font", None) and run.font.strike for run in value)
    shown = caution = ""
    with suppress(IndexError):  # some programs name a style that they have not saved
        if cell.has_style:
            is_struck = is_struck or bool(cell.font.strike)
            if (code := cell.number_format) != "General":
                shown, caution = _formatted(value, text, code)
    return Look(shown, caution, is_struck) if caution or is_struck else None


def _formatted(value: Any, text: str, code: str) -> tuple[str, str]:
    sections = _sections(code)
    if isinstance(value, datetime):
        signs = "".join(piece for piece in sections[0] if len(piece) == 1).lower()
        return "", _YEARLESS if "d" in signs and "y" not in signs else ""
    if not any(sections):
        return "", _DECORATED
    if isinstance(value, str):
        pieces = next((each for each in sections if "@" in each), ["@"])
        shown = "".join(text if piece == "@" else _literal(piece) for piece in pieces).strip()
    elif isinstance(value, bool) or not isinstance(value, int | float):
        return "", ""
    elif "%" in sections[0]:
        return "", _PERCENT
    elif {".", ",", "/", "E", "@"} & set(sections[0]):
        return "", ""
    elif re.search(r"\[[<>=]", code):
        return "", _DECORATED
    elif not text.isdigit():
        return "", _ROUNDED if "." in text and "General" not in sections[0] else ""
    else:
        shown = _with_digits(sections[0], str(int(text)))
    return ("", "") if shown == text.strip() else (shown, _DECORATED)


@lru_cache(maxsize=256)
def _sections(code: str) -> list[list[str]]:
    """A format has one for positive numbers, and may have others for negative ones, zero and text."""
    sections: list[list[str]] = [[]]
    for piece in _PIECE.findall(code):
        if piece == ";":
            sections.append([])
        else:
            sections[-1].append("General" if piece.lower() == "general" else piece)
    return sections


def _with_digits(pieces: list[str], digits: str) -> str:
    """The places are filled from the right, and the first takes all the digits that are left."""
    places = [index for index, piece in enumerate(pieces) if piece in ("0", "#", "?", "General")]
    shown = [_literal(piece) for piece in pieces]
    for index in reversed(places):
        taken = digits if index == places[0] else digits[-1:]
        shown[index], digits = taken or "0" * (pieces[index] == "0"), digits.removesuffix(taken)
    return "".join(shown).strip()


def _literal(piece: str) -> str:
    if len(piece) == 1:
        return piece
    return piece[1:-1] if piece[0] == '"' else piece[1:] if piece[0] == "\\" else ""
