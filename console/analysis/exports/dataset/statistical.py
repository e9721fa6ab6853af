"""The data set for SPSS and for Stata, with variable and value labels."""

import math
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from console.analysis.exports.dataset.codebook import codebook_rows, write_csv
from console.analysis.exports.dataset.columns import Column, Type, is_whole, recoding
from console.analysis.exports.dataset.names import Naming, named
from console.analysis.exports.dataset.table import Table
from instruments.mistakes import InputError

_SPSS = Naming(64, "all|and|by|eq|ge|gt|le|lt|ne|not|or|to|with")
_STATA = Naming(
    32,
    "aggregate|array|boolean|break|byte|case|catch|class|colvector|complex|const|continue|default|delegate|delete|do|"
    "double|else|eltypedef|end|enum|explicit|export|external|float|for|friend|function|global|goto|if|in|inline|int|"
    "local|long|null|pragma|protected|quad|rowvector|short|str[0-9#]*|strl|typedef|typename|using|virtual|with",
)
_LONGEST_TEXT = 32_767
_SPSS_EPOCH, _UNIX_EPOCH = date(1582, 10, 14), date(1970, 1, 1)


def write_sav(table: Table, data: Path, codebook: Path) -> None:
    import pyreadstat

    columns = named(table.columns, _SPSS)
    frame = _frame(table, columns, {}, _SPSS_EPOCH)
    try:
        pyreadstat.write_sav(frame, data, row_compress=True, **_spss_metadata(columns, frame))
    except pyreadstat.ReadstatError as error:
        raise InputError(
            f"{data.name} cannot be written: {error}. Check the free space, or use --format csv."
        ) from None
    write_csv(codebook, codebook_rows(columns))


def write_dta(table: Table, data: Path, codebook: Path) -> None:
    """With pandas, because pyreadstat makes a long variable's set of labels a name that is too long for Stata."""
    import pandas as pd

    worded = (each for each in table.columns if each.is_choice and each.type is Type.TEXT)
    numbers = {each.key: recoding(each, is_whole) for each in worded}
    columns = [_numbered(each, numbers.get(each.key)) for each in named(table.columns, _STATA)]
    frame, dates = (
        _frame(table, columns, numbers, _UNIX_EPOCH),
        [each.name for each in columns if each.type is Type.DATE],
    )
    frame.assign(**{name: pd.to_datetime(frame[name], unit="s") for name in dates}).to_stata(
        data,
        version=118,
        write_index=False,
        time_stamp=table.made_at,
        convert_dates=dict.fromkeys(dates, "td"),
        variable_labels={column.name: _cut(column.label, 320, 80) for column in columns},
        value_labels={column.name: labels for column in columns if (labels := _stata_labels(column))},
    )
    write_csv(codebook, codebook_rows(columns))


def _frame(table: Table, columns: Sequence[Column], numbers: Mapping[str, Mapping[str, str]], epoch: date) -> Any:
    """Dates are seconds from `epoch`: as objects, a column with no date in it would be taken for text."""
    import pandas as pd

    types = {column.key: column.type for column in columns}
    texts = {key: [""] * table.length for key, kind in types.items() if kind is Type.TEXT}
    figures = {key: array("d", [math.nan]) * table.length for key in types.keys() - texts.keys()}
    for index, row in enumerate(table.rows()):
        for key, value in row.items():
            if key in texts:
                texts[key][index] = _cut(value.replace("\0", "\ufffd"), _LONGEST_TEXT)
            elif types[key] is Type.DATE:
                figures[key][index] = (date.fromisoformat(value) - epoch).total_seconds()
            else:
                figures[key][index] = float(numbers.get(key, {}).get(value, value))
    series = {key: pd.Series(each, dtype=object) for key, each in texts.items()}
    series |= {key: pd.Series(each, dtype="float64") for key, each in figures.items()}
    return pd.DataFrame({column.name: series[column.key] for column in columns})


def _spss_metadata(columns: Sequence[Column], frame: Any) -> dict[str, Any]:
    is_nominal = {each.name: each.is_choice or each.type is Type.TEXT for each in columns}
    return {
        "column_labels": [_cut(each.label, 255) for each in columns],
        "variable_value_labels": {
            each.name: _spss_labels(each) for each in columns if each.labels and not each.is_multiple
        },
        "variable_format": {each.name: form for each in columns if (form := _spss_format(each, frame[each.name]))},
        "variable_measure": {name: "nominal" if nominal else "scale" for name, nominal in is_nominal.items()},
    }


def _numbered(column: Column, numbers: Mapping[str, str] | None) -> Column:
    """Stata labels whole numbers only, so options with words for codes are numbered."""
    if not numbers:
        return column
    labels = {numbers.get(code, code): text for code, text in column.labels.items()}
    note = "Numbered for Stata: " + ", ".join(f"{code} is {number}" for code, number in numbers.items())
    return replace(column, type=Type.NUMBER, labels=labels, note=f"{column.note}. {note}")


def _spss_labels(column: Column) -> dict[float | str, str]:
    return {
        float(code) if column.type is Type.NUMBER else code: _cut(text, 120) for code, text in column.labels.items()
    }


def _spss_format(column: Column, values: Any) -> str | None:
    if column.type is Type.NUMBER:
        return "F8.2" if (values % 1 > 0).any() else "F8.0"
    return "SDATE10" if column.type is Type.DATE else None


def _stata_labels(column: Column) -> dict[int, str]:
    whole = (code for code in column.labels if column.type is Type.NUMBER and is_whole(code))
    return {int(code): _cut(column.labels[code], 300) for code in whole}


def _cut(text: str, most_bytes: int, most_letters: int | None = None) -> str:
    """Between letters: a cut by bytes alone would leave a file that cannot be read."""
    if len(text.encode()) <= most_bytes and len(text) <= (most_letters or most_bytes):
        return text
    return text[: (most_letters or most_bytes) - 3].encode()[: most_bytes - 3].decode(errors="ignore") + "..."
