"""Reads the sheets in `wording/`, where a study supplies the words that it is licensed to use, and rewords ours."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from instruments.language_codes import kin, locale_of, spelled
from instruments.mistakes import InputError, suggest
from instruments.numbers import as_number, show_number
from instruments.shorthand import names_in
from instruments.spreadsheets import Row, Spreadsheet, column_name, read_spreadsheet
from instruments.wording import is_language

COLUMNS = ("instrument", "part", "item", "code", "ages", "note")
PARTS = ("item", "option", "label", "intro", "stem")
OURS = "checkback"  # stands for the instrument in the rows that belong to none
MESSAGE, WORD, STUDY = OUR_PARTS = ("message", "word", "study")
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


@dataclass(frozen=True)
class Line:
    where: str
    instrument: str
    part: str
    item: str  # or the name of a set of options
    code: str
    texts: dict[str, str]


def read_sheets(folder: Path, languages: Sequence[str] = ()) -> tuple[list[Line], list[str]]:
    """Every line of every sheet, and notes on how the files were read."""
    lines, notes, mistakes = list[Line](), list[str](), list[str]()
    for path in sorted(folder.glob("[!.~]*")):
        if path.suffix.lower() in (".xls", ".ods", ".numbers"):
            mistakes.append(f"{folder.name}/{path.name}: cannot be read. Save it as .xlsx or CSV.")
        # A shell makes an empty file before it runs `wording export > wording/sheet.csv`.
        if path.suffix.lower() not in _SUFFIXES or not path.stat().st_size:
            continue
        try:
            sheet = read_spreadsheet(path, COLUMNS, name=f"{folder.name}/{path.name}")
            lines += _lines(sheet, languages, mistakes)
            notes += sheet.notes
        except InputError as error:
            mistakes += error.mistakes
    if mistakes:
        raise InputError(*mistakes)
    return lines, notes


def _lines(sheet: Spreadsheet, languages: Sequence[str], mistakes: list[str]) -> Iterator[Line]:
    if missing := [column for column in COLUMNS[:4] if column not in sheet.columns]:
        raise InputError(
            sheet.at(sheet.header_row, missing[0], "this column is missing. Start from `checkback wording export`.")
        )
    columns = _language_columns(sheet, languages)
    for row in sheet.rows:
        part, ages = row.cells.get("part", "").casefold(), re.sub(r"\s*(?:[-–]|to)\s*", "-", row.cells.get("ages", ""))
        instrument = row.cells.get("instrument", "")
        is_ours = instrument.casefold() == OURS and part not in PARTS
        if part in OUR_PARTS and not is_ours:
            mistakes.append(sheet.at(row.number, "instrument", f"must be '{OURS}' where the part is '{part}'."))
        elif part not in (parts := OUR_PARTS if is_ours else PARTS):
            mistakes.append(sheet.at(row.number, "part", f"'{part}' is not a part. {suggest(part, parts)}"))
        elif ages and is_ours:
            mistakes.append(sheet.at(row.number, "ages", "only an instrument's wording can differ by age. Empty it."))
        elif ages and not re.fullmatch(r"[0-9]{1,2}-[0-9]{1,2}", ages):
            mistakes.append(sheet.at(row.number, "ages", f"'{ages}' is not an age band. Write it like '5 to 7'."))
        elif not instrument:
            mistakes.append(sheet.at(row.number, "instrument", "is empty. Name the instrument in every row."))
        else:
            yield from _lines_of(sheet, row, part, ages, columns)


def _language_columns(sheet: Spreadsheet, languages: Sequence[str]) -> dict[str, str]:
    """The language of each column that has one. Any other, such as a translator's comments, is named as unused."""
    named = {name: language for language in languages for name in _names_of(language)}
    served = {each for language in languages for each in kin(language)}
    found: dict[str, str] = {}
    for column in (column for column in sheet.columns if column not in COLUMNS):
        if not {"age", "ages"}.isdisjoint(column.split("_")):
            raise InputError(sheet.at(sheet.header_row, column, "if it holds age bands, call it 'ages'."))
        language = spelled(column) if is_language(column) else named.get(column)
        if language in found.values():
            raise InputError(sheet.at(sheet.header_row, column, f"another column is in '{language}' too. Remove one."))
        if language:
            found[column] = str(language)
        if languages and language not in served and any(row.cells.get(column) for row in sheet.rows):
            sheet.notes.append(f"{sheet.name}: column {column} is not used, since it is none of the study's languages.")
    return found


def _names_of(language: str) -> list[str]:
    locale = locale_of(language)
    return [column_name(name) for name in (locale.english_name, locale.display_name) if name] if locale else []


def _lines_of(sheet: Spreadsheet, row: Row, part: str, ages: str, columns: dict[str, str]) -> Iterator[Line]:
    texts = {
        f"{language} {ages}".strip(): _as_typed(text)
        for column, language in columns.items()
        if (text := row.cells.get(column))
    }
    code = _as_typed(row.cells.get("code", "")).replace(",", ".")
    code = code if (number := as_number(code)) is None else show_number(number)
    if part in OUR_PARTS:
        yield Line(f"{sheet.name}: row {row.number}", OURS, part, row.cells.get("item", ""), code, texts)
        return
    for instrument in re.split(r"[\s,]+", row.cells["instrument"]):
        for item in names_in(row.cells.get("item", "")):
            yield Line(f"{sheet.name}: row {row.number}", instrument, part, item, code, texts)


def _as_typed(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return re.sub(r"^'(?=[-=+@])", "", text)
