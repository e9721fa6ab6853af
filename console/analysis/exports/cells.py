"""Writes tables as CSV that a spreadsheet can open safely."""

import csv
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import TextIO
from zoneinfo import ZoneInfo

Cell = str | int | None
Row = Sequence[Cell]
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@＝＋－＠]")


def write_table(output: TextIO, rows: Iterable[Row]) -> None:
    """The first row is the header."""
    csv.writer(output).writerows(map(safe_cell, row) for row in rows)


def safe_cell(value: Cell) -> Cell:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers never do."""
    is_formula = isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value)
    return f"'{value}" if is_formula else value


def local_time(moment: datetime | None, timezone: str) -> str | None:
    return moment.astimezone(ZoneInfo(timezone)).isoformat(timespec="seconds") if moment else None
