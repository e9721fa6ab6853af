"""What each column holds, under the name and the codes that the format gave it."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from console.analysis.exports.cells import Row, write_table
from console.analysis.exports.dataset.columns import Column


def codebook_rows(columns: Iterable[Column]) -> Iterator[Row]:
    yield ("name", "full_name", "section", "label", "type", "values", "note")
    for column in columns:
        values = " | ".join(f"{code} = {text}" for code, text in column.labels.items())
        yield (column.name, column.full_name, column.section, column.label, column.type.value, values, column.note)


def write_csv(path: Path, rows: Iterable[Row]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        write_table(file, rows)
