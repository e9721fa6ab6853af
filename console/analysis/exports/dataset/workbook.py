"""The data set as an Excel workbook, with the codebook on a second sheet."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path
from typing import Any

from console.analysis.exports.cells import Cell, safe_cell
from console.analysis.exports.dataset.codebook import codebook_rows
from console.analysis.exports.dataset.columns import Type
from console.analysis.exports.dataset.names import Naming, named
from console.analysis.exports.dataset.table import Table
from instruments.mistakes import InputError

MOST_ROWS, MOST_COLUMNS = 2**20 - 1, 2**14
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write(table: Table, data: Path) -> None:
    from openpyxl import Workbook

    if table.length > MOST_ROWS or len(table.columns) > MOST_COLUMNS:
        raise InputError(f"{table.length} rows of {len(table.columns)} columns do not fit in Excel. Use --format csv.")
    columns, book = named(table.columns, Naming()), Workbook(write_only=True)
    sheet, codebook = book.create_sheet("data"), book.create_sheet("codebook")
    sheet.freeze_panes, codebook.freeze_panes = "D2", "B2"
    sheet.append([column.name for column in columns])
    for row in table.rows():
        sheet.append([_cell(sheet, row[each.key], each.type) if each.key in row else None for each in columns])
    for letter, width in zip("ABCDEFG", (40, 40, 25, 60, 10, 60, 60), strict=True):
        codebook.column_dimensions[letter].width = width
    for line in codebook_rows(columns):
        codebook.append(list(_texts(codebook, line)))
    book.save(data)


def _texts(sheet: Any, cells: Iterable[Cell]) -> Iterator[object]:
    return (_cell(sheet, str(cell), Type.TEXT) if cell else None for cell in cells)


def _cell(sheet: Any, value: str, kind: Type) -> object:
    from openpyxl.cell import WriteOnlyCell

    if kind is Type.NUMBER:
        return float(value) if "." in value else int(value)
    if kind is Type.DATE:
        return date.fromisoformat(value)
    cell = WriteOnlyCell(sheet, safe_cell(_NOT_XML.sub("\ufffd", value)))
    cell.data_type = "s"  # or else "#N/A" becomes an error
    return cell
