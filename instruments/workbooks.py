"""The cells of an xlsx file, as text."""

import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from typing import Any, BinaryIO

from instruments.mistakes import InputError

MAX_UNPACKED_BYTES = 500 * 2**20
UNCALCULATED = "#FORMULA!"
_CHUNK = 2**20


class Workbook:
    """An Excel file, read as text."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        import openpyxl

        self._name = name
        with self._readable():
            archive = zipfile.ZipFile(file)
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{name}: unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB. Split it.")
            self._values = openpyxl.load_workbook(file, read_only=True, data_only=True)
            # Reading the formulas doubles the time, so it is done only for a file that has any.
            self._formulas = openpyxl.load_workbook(file, read_only=True) if _has_formulas(archive) else None
            self.titles = [sheet.title for sheet in self._values.worksheets if sheet.sheet_state == "visible"]

    def rows(self, title: str) -> Iterator[list[str]]:
        with self._readable():
            sheets: list[Any] = [book[title] for book in (self._values, self._formulas) if book]
            for sheet in sheets:
                sheet.reset_dimensions()  # some programs understate them
            for cells, *formulas in zip(sheets[0].iter_rows(), *(sheet.values for sheet in sheets[1:]), strict=True):
                yield list(map(_text, cells, formulas[0] if formulas else [None] * len(cells)))

    @contextmanager
    def _readable(self) -> Iterator[None]:
        warnings.filterwarnings("ignore", module="openpyxl")
        try:
            yield
        except InputError:
            raise
        except Exception:  # openpyxl lets out whatever its zip and XML readers raise
            raise InputError(f"{self._name}: not a readable .xlsx file. Save it again as .xlsx or CSV.") from None


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    for name in (name for name in archive.namelist() if "worksheets/" in name):
        with archive.open(name) as sheet:
            tail = b""
            while chunk := sheet.read(_CHUNK):
                if any(mark in tail + chunk for mark in (b"</f>", b"<f ", b":f>")):
                    return True
                tail = chunk[-4:]
    return False


def _text(cell: Any, formula: Any) -> str:
    value = cell.value
    if value is None:
        return UNCALCULATED if formula is not None and cell.data_type == "n" else ""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        shown_as = cell.number_format if cell.has_style else ""  # a number shown as 007 is the id 007
        return str(int(value)).zfill(len(shown_as) if set(shown_as) == {"0"} else 0)
    return unicodedata.normalize("NFC", str(value))
