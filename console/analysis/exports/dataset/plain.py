"""The data set as CSV, with a script that reads it into R and applies the labels."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from console.analysis.exports.cells import Row, safe_cell
from console.analysis.exports.dataset.codebook import codebook_rows, write_csv
from console.analysis.exports.dataset.columns import Column, Type
from console.analysis.exports.dataset.names import Naming, named
from console.analysis.exports.dataset.table import Table

Guarded = dict[str, list[int]]  # by a column's key, the rows in which its text got an apostrophe
_CLASSES = {Type.NUMBER: "numeric", Type.TEXT: "character", Type.DATE: "Date"}
_OPENING = """\
# Reads the data set into `dataset`, and applies its labels. It needs no packages.
# Run it with source(FILE, chdir = TRUE), or from the folder that holds the data.
# Numeric codes stay numbers, with `label` and `labels` attributes as haven gives them. Other codes become factors.

described <- function(x, label, codes = NULL, labels = NULL, as_factor = FALSE) {
  if (as_factor) {
    others <- setdiff(x[!is.na(x)], codes)
    x <- factor(x, c(codes, others), make.unique(c(labels, others)))
  } else if (length(codes)) {
    attr(x, "labels") <- stats::setNames(if (is.numeric(x)) as.numeric(codes) else codes, labels)
  }
  attr(x, "label") <- label
  x
}

# In these rows the file has an apostrophe before the text, so that a spreadsheet does not run it as a formula.
as_written <- function(x, rows) replace(x, rows, sub("^'", "", x[rows]))
"""


def write(table: Table, data: Path, codebook: Path, script: Path) -> None:
    columns = named(table.columns, Naming())
    guarded: Guarded = {column.key: [] for column in columns if column.type is Type.TEXT}
    write_csv(data, csv_rows(columns, _noting_guards(table.rows(), guarded)))
    write_csv(codebook, codebook_rows(columns))
    script.write_text("\n".join(_script(columns, data.name, guarded)) + "\n", encoding="ascii")


def csv_rows(columns: Sequence[Column], rows: Iterable[dict[str, str]]) -> Iterator[Row]:
    yield [column.name for column in columns]
    keys = [column.key for column in columns]
    yield from (list(map(row.get, keys)) for row in rows)


def _noting_guards(rows: Iterable[dict[str, str]], guarded: Guarded) -> Iterator[dict[str, str]]:
    """The file alone cannot tell our apostrophe from one that a family wrote."""
    for number, row in enumerate(rows, 1):
        for key in row.keys() & guarded.keys():
            if safe_cell(row[key]) != row[key]:
                guarded[key].append(number)
        yield row


def _script(columns: Sequence[Column], file_name: str, guarded: Guarded) -> Iterator[str]:
    yield _OPENING
    yield "classes <- c("
    yield ",\n".join(f"  {_quoted(column.name)} = {_quoted(_CLASSES[column.type])}" for column in columns)
    yield ")"
    yield f"dataset <- utils::read.csv(\n  {_quoted(file_name)},"
    yield '  colClasses = classes, na.strings = "", check.names = FALSE, encoding = "UTF-8"\n)\n'
    for column in columns:
        arguments = [cell := f"dataset[[{_quoted(column.name)}]]", _quoted(column.label)]
        if rows := guarded.get(column.key):
            yield textwrap.fill(", ".join(map(str, rows)), 120, initial_indent="rows <- c(") + ")"
            yield f"{cell} <- as_written({cell}, rows)"
        if column.labels:
            arguments += [_vector(column.labels), _vector(column.labels.values())]
            arguments += ["TRUE"] if column.type is Type.TEXT and (column.is_choice or not column.is_measure) else []
        yield f"{cell} <- described({', '.join(arguments)})"


def _vector(texts: Iterable[str]) -> str:
    return f"c({', '.join(map(_quoted, texts))})"


def _quoted(text: str) -> str:
    """In ASCII, because R reads a script in the machine's own encoding."""
    return f'"{"".join(map(_escaped, text))}"'


def _escaped(char: str) -> str:
    if char in '"\\':
        return f"\\{char}"
    return char if " " <= char <= "~" else f"\\U{{{ord(char) or 0xFFFD:x}}}"
