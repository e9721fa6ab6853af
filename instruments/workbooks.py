"""The cells of an xlsx file as text, and how its sheets are laid out."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, BinaryIO, NamedTuple

from instruments.cell_formats import UNCALCULATED, Look, look_of, text_of
from instruments.mistakes import InputError

__all__ = ["UNCALCULATED", "Layout", "Merge", "Workbook"]

MAX_UNPACKED_BYTES = 500 * 2**20
_CHUNK = 2**20
_FORMULA = re.compile(rb"</f>|<f |:f>")
_STRIKE = re.compile(rb"[<:]strike")
_LAID_OUT = re.compile(rb"hidden=.[1t]|mergeCell")
_OTHER_ARCHIVES = {
    "content.xml": "an OpenDocument file",
    "word/document.xml": "a Word document",
    "xl/workbook.bin": "a binary Excel file",
    "Index/Document.iwa": "a Numbers or Pages file",
}


class Merge(NamedTuple):
    """Merged cells, counted from 1."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Layout:
    """What a sheet shows otherwise than as plain rows. Rows and columns are counted from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    filtered_rows: range = range(0)  # those that a filter which is switched on may have hidden
    merges: list[Merge] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)  # the cells that have one


class Workbook:
    """An Excel file, read as text."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        import openpyxl

        self._name = name
        with self._readable():
            self._archive = archive = zipfile.ZipFile(file)
            parts = archive.namelist()
            if other := next((kind for part, kind in _OTHER_ARCHIVES.items() if part in parts), None):
                raise InputError(f"{name}: this is {other}, which cannot be read. Save the table as .xlsx or CSV.")
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{name}: unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB. Split it.")
            # Reading formulas, or the fonts within a cell, doubles the time. So it is done only where there are any.
            has_struck_words = any(self._holds(part, _STRIKE) for part in parts if "sharedStrings" in part)
            has_formulas = any(self._holds(part, _FORMULA) for part in parts if "worksheets/" in part)
            self._values = openpyxl.load_workbook(file, read_only=True, data_only=True, rich_text=has_struck_words)
            self._formulas = openpyxl.load_workbook(file, read_only=True) if has_formulas else None
            self.titles = [sheet.title for sheet in self._values.worksheets if sheet.sheet_state == "visible"]
            self.hidden_titles = [sheet.title for sheet in self._values.worksheets if sheet.title not in self.titles]

    def rows(self, title: str) -> Iterator[list[str]]:
        return (texts for texts, _ in self._read(title))

    def rows_with_looks(self, title: str) -> Iterator[tuple[list[str], dict[int, Look]]]:
        """With each row, the cells that look unlike their text, by index."""
        with self._readable():
            for texts, cells in self._read(title):
                yield texts, {n: look for n, text in enumerate(texts) if text and (look := look_of(cells[n], text))}

    def _read(self, title: str) -> Iterator[tuple[list[str], Any]]:
        with self._readable():
            sheets: list[Any] = [book[title] for book in (self._values, self._formulas) if book]
            for sheet in sheets:
                sheet.reset_dimensions()  # some programs understate them
            for cells, *formulas in zip(sheets[0].iter_rows(), *(sheet.values for sheet in sheets[1:]), strict=True):
                yield list(map(text_of, cells, formulas[0] if formulas else [None] * len(cells))), cells

    def layout(self, title: str) -> Layout:
        """openpyxl leaves all this out when it streams a sheet, so it is taken from the sheet's XML."""
        from openpyxl.utils import range_boundaries

        sheet: Any = self._values[title]
        with self._readable():
            part, layout = sheet._worksheet_path, Layout()
            layout.comments = list(self._comments(part))
            if not self._holds(part, _LAID_OUT):
                return layout
            row = 0
            for tag, element in self._elements(part):
                is_hidden = element.get("hidden") in ("1", "true")
                if tag == "row":
                    row = int(element.get("r", row + 1))
                    layout.hidden_rows.update([row] if is_hidden else [])
                elif tag == "col" and is_hidden:
                    layout.hidden_columns.append(range(int(element.get("min")), int(element.get("max")) + 1))
                elif tag == "mergeCell":
                    left, top, right, bottom = range_boundaries(element.get("ref"))
                    layout.merges.append(Merge(top or 1, bottom or row, left or 1, right or 1))
            for each in (part, *self._related(part, "/table")):
                layout.filtered_rows = layout.filtered_rows or self._filtered(each)
            return layout

    def _filtered(self, part: str) -> range:
        from openpyxl.utils import range_boundaries

        is_on = False
        for tag, element in self._elements(part):
            is_on = is_on or tag == "filterColumn"
            if tag == "autoFilter" and is_on and element.get("ref"):
                _, top, _, bottom = range_boundaries(element.get("ref"))
                return range(top or 1, (bottom or 2**20) + 1)
        return range(0)

    def _comments(self, part: str) -> Iterator[str]:
        for each in self._related(part, "/comments"):
            yield from (element.get("ref", "") for tag, element in self._elements(each) if tag == "comment")

    def _related(self, part: str, kind: str) -> list[str]:
        from openpyxl.packaging.relationship import get_dependents

        folder, _, file = part.rpartition("/")
        parts, index = self._archive.namelist(), f"{folder}/_rels/{file}.rels"
        related: Any = get_dependents(self._archive, index) if index in parts else ()
        return [each.target for each in related if each.Type.endswith(kind) and each.target in parts]

    def _elements(self, part: str) -> Iterator[tuple[str, Any]]:
        from openpyxl.xml.functions import iterparse

        with self._archive.open(part) as source:
            for _, element in iterparse(source):
                yield element.tag.rpartition("}")[2], element
                element.clear()

    def _holds(self, part: str, pattern: re.Pattern[bytes]) -> bool:
        with self._archive.open(part) as source:
            tail = b""
            while chunk := source.read(_CHUNK):
                if pattern.search(tail + chunk):
                    return True
                tail = chunk[-16:]
        return False

    @contextmanager
    def _readable(self) -> Iterator[None]:
        warnings.filterwarnings("ignore", module="openpyxl")
        try:
            yield
        except InputError:
            raise
        except Exception:  # openpyxl lets out whatever its zip and XML readers raise
            raise InputError(f"{self._name}: not a readable .xlsx file. Save it again as .xlsx or CSV.") from None
