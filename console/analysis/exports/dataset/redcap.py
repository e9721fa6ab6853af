"""The data set as a REDCap data dictionary and a record import. Each row is a record, so no events need setting up."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from console.analysis.exports.cells import Row
from console.analysis.exports.dataset.codebook import codebook_rows, write_csv
from console.analysis.exports.dataset.columns import YES_NO, Cells, Column, Type, recoding
from console.analysis.exports.dataset.names import Naming, named
from console.analysis.exports.dataset.plain import csv_rows
from console.analysis.exports.dataset.table import Table

_HEADER = (
    *("Variable / Field Name", "Form Name", "Section Header", "Field Type", "Field Label"),
    *("Choices, Calculations, OR Slider Labels", "Field Note", "Text Validation Type OR Show Slider Number"),
    *("Text Validation Min", "Text Validation Max", "Identifier?", "Branching Logic (Show field only if...)"),
    *("Required Field?", "Custom Alignment", "Question Number (surveys only)", "Matrix Group Name"),
    *("Matrix Ranking?", "Field Annotation"),
)
_RECORD = Column(":record_id", "Record: participant, timepoint and occurrence", section="participant")
_VALIDATION = {Type.NUMBER: "number", Type.DATE: "date_ymd", Type.TEXT: ""}
_RADIO_CODE, _CHECKBOX_CODE = re.compile(r"-?[0-9]+(\.[0-9]+)?|[A-Za-z0-9_]+"), re.compile(r"[a-z0-9]+(_[a-z0-9]+)*")


def write(table: Table, data: Path, codebook: Path, dictionary: Path) -> None:
    boxes = {column.key for column in table.columns if column.is_multiple}
    forms = _form_names(table.columns)
    # REDCap adds a field FORM_complete to each form.
    naming = Naming(100, "|".join(["redcap_.*", *(f"{form}_complete" for form in forms.values())]), is_plain=True)
    own = (each for each in table.columns if each.is_multiple or each.key.partition("=")[0] not in boxes)
    fields = named([_RECORD, *own], naming)
    codes = {each.key: _codes(each) for each in fields if each.is_choice or each.is_multiple}
    options = {column.key: column for column in table.columns}
    columns = [column for each in fields for column in _import_columns(each, codes.get(each.key, {}), options)]
    recoded = {key: each for key, each in codes.items() if each and key not in boxes}
    write_csv(data, csv_rows(columns, (_record(row, recoded) for row in table.rows())))
    write_csv(codebook, codebook_rows(columns))
    write_csv(dictionary, [_HEADER, *(_field(each, forms[each.section], codes.get(each.key, {})) for each in fields)])


def _form_names(columns: Sequence[Column]) -> dict[str, str]:
    sections = [Column(name, "") for name in dict.fromkeys(column.section for column in columns)]
    return {each.key: each.name for each in named(sections, Naming(50, is_plain=True))}


def _codes(column: Column) -> dict[str, str]:
    is_strict = column.is_multiple or all(code.startswith("-") for code in column.labels)
    return recoding(column, (_CHECKBOX_CODE if is_strict else _RADIO_CODE).fullmatch)


def _import_columns(field: Column, codes: Mapping[str, str], options: Mapping[str, Column]) -> Iterator[Column]:
    """A checkbox is imported as a column for each option."""
    if field.is_multiple:
        for code in field.labels:
            yield replace(options[f"{field.key}={code}"], name=f"{field.name}___{codes.get(code, code)}")
    else:
        yield replace(field, labels={codes.get(code, code): text for code, text in field.labels.items()})


def _record(row: Cells, recoded: Mapping[str, Mapping[str, str]]) -> Cells:
    row |= {key: codes[row[key]] for key, codes in recoded.items() if row.get(key) in codes}
    return row | {_RECORD.key: "-".join(row[key] for key in (":participant", ":timepoint", ":occurrence"))}


def _field(column: Column, form: str, codes: Mapping[str, str]) -> Row:
    kind = _field_type(column)
    choices = _choices(column, codes) if kind in ("radio", "checkbox") else ""
    filled = (
        column.name,
        form,
        "",
        kind,
        column.label,
        choices,
        column.note,
        _VALIDATION[column.type] * (kind == "text"),
    )
    return (*filled, *[""] * (len(_HEADER) - len(filled)))


def _choices(column: Column, codes: Mapping[str, str]) -> str:
    """A cell that began with a negative code would get an apostrophe, which REDCap would take for part of the code."""
    choices = [f"{codes.get(code, code)}, {text.replace('|', '/')}" for code, text in column.labels.items()]
    return " | ".join(sorted(choices, key=lambda choice: choice.startswith("-")))


def _field_type(column: Column) -> str:
    if column.is_multiple or column.is_choice:
        return "checkbox" if column.is_multiple else "radio"
    if column.labels == YES_NO and not column.is_measure:
        return "yesno"
    return "notes" if column.type is Type.TEXT and (column.is_measure or column.key.endswith(":gaps")) else "text"
