"""Reads a roster into checked entries. Every mistake in the file is reported at once."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from flows.catalogue import language_name
from flows.dates import read_date
from instruments.mistakes import InputError, nearest, suggest
from instruments.spreadsheets import Row, Spreadsheet, read_spreadsheet
from scheduler.protocol.addresses import EMAIL, SMS, read_mailbox, read_phone, read_timezone
from scheduler.protocol.study import Study
from scheduler.protocol.study_names import ROSTER_COLUMNS, attributes_used

T = TypeVar("T")
ROLE_FIELDS = ("name", "phone", "email", "language")
LONGEST_NAME, LONGEST_PROBLEM = 100, 300
_TIME = re.compile(r"(.+?)[ T]+([0-9]{1,2}):([0-9]{2})(?::[0-9]{2}(?:\.0+)?)?")
_OTHER_WORDS = {
    "mobile": "phone",
    "tel": "phone",
    "telephone": "phone",
    "phone_number": "phone",
    "e_mail": "email",
    "mail": "email",
}
_OTHER_HEADINGS = {"dob": "date_of_birth", "birthdate": "date_of_birth", "study_id": "id", "lang": "language"}


class When(NamedTuple):
    day: date
    at: time | None = None


@dataclass
class Person:
    name: str = ""
    language: str = ""
    addresses: dict[str, str] = field(default_factory=dict)  # by channel; an empty value removes the address


@dataclass
class Entry:
    """One row. An empty value leaves what is stored as it is."""

    row: int
    study_id: str
    details: dict[str, str]
    arm: str
    events: dict[str, When]
    people: dict[str, Person]
    attributes: dict[str, str]


@dataclass
class Roster:
    sheet: Spreadsheet
    entries: list[Entry]


def read_roster(path: Path, study: Study, encoding: str | None = None) -> Roster:
    return roster_from(read_spreadsheet(path, columns_of(study), encoding), study)


def roster_from(sheet: Spreadsheet, study: Study) -> Roster:
    known = columns_of(study)
    mistakes = list(_heading_mistakes(sheet, study, known))
    if mistakes:
        raise InputError(*mistakes)
    entries = [_entry(_Cells(sheet, row, mistakes), study, known) for row in sheet.rows]
    first_rows: dict[str, int] = {}
    for entry in entries:
        if entry.study_id and (first := first_rows.setdefault(id_skeleton(entry.study_id), entry.row)) != entry.row:
            mistakes.append(sheet.at(entry.row, "id", f"'{entry.study_id}' is also in row {first}. Keep one row."))
    if mistakes:
        raise InputError(*mistakes)
    return Roster(sheet, entries)


def columns_of(study: Study) -> list[str]:
    return [*ROSTER_COLUMNS, *study.events, *(f"{role}_{each}" for role in study.roles for each in ROLE_FIELDS)]


def id_skeleton(study_id: str) -> str:
    """What is left of an id after a spreadsheet or a typist has been at it: `007`, `7` and `7.0` are one id."""
    return study_id.casefold().removesuffix(".0").lstrip("0") or "0"


def read_when(text: str, study: Study) -> When:
    match = _TIME.fullmatch(text)
    written = match[1] if match else text
    day = next(filter(None, (read_date(written, each, None, study.month_first) for each in study.languages)), None)
    if day is None or (match and (int(match[2]) > 23 or int(match[3]) > 59)):
        local = "12/31/2027" if study.month_first else "31/12/2027"
        raise ValueError(
            f"'{text}' is not a date. Write it like 2027-12-31 or {local}, with all four digits of the year."
        )
    at = time(int(match[2]), int(match[3])) if match else None
    return When(day, at if at != time() else None)  # spreadsheets give every date a midnight


@dataclass
class _Cells:
    sheet: Spreadsheet
    row: Row
    mistakes: list[str]

    def read(self, column: str, reader: Callable[[str], T]) -> T | None:
        text = " ".join(self.row.cells.get(column, "").split())
        try:
            return reader(text) if text else None
        except ValueError as error:
            self.refuse(column, str(error))
            return None

    def refuse(self, column: str, message: str) -> None:
        self.mistakes.append(self.sheet.at(self.row.number, column, message))


def _heading_mistakes(sheet: Spreadsheet, study: Study, known: list[str]) -> Iterator[str]:
    """A misspelt heading would become an attribute, and a family would silently never be asked."""
    absent = [column for column in known if column not in sheet.columns]
    for column in sheet.columns:
        if column in known or column in study.attributes or column in attributes_used(study):
            continue
        if meant := _meant(column, absent):
            remedy = "If it is a column of your own, list it under 'attributes' in study.yaml."
            yield sheet.at(sheet.header_row, column, f"unknown column. Did you mean '{meant}'? {remedy}")
    if "id" not in sheet.columns:
        yield sheet.at(sheet.header_row, "id", "this column is missing. Add it, with each participant's study id.")


def _meant(column: str, absent: list[str]) -> str | None:
    role, _, rest = column.partition("_")
    spellings = (_OTHER_HEADINGS.get(column), f"{role}_{_OTHER_WORDS.get(rest)}")
    return next((each for each in spellings if each in absent), None) or nearest(column, absent, cutoff=0.87)


def _entry(cells: _Cells, study: Study, known: list[str]) -> Entry:
    if not cells.row.cells.get("id"):
        cells.refuse("id", "is empty. Every row needs a study id.")
    when = partial(read_when, study=study)
    born = cells.read("date_of_birth", when)
    details = {
        "name": cells.read("name", partial(_text, LONGEST_NAME)),
        "date_of_birth": born and born.day.isoformat(),
        "language": cells.read("language", partial(_language, study)),
        "top_problem": cells.read("top_problem", partial(_text, LONGEST_PROBLEM)),
        "timezone": cells.read("timezone", read_timezone),
    }
    return Entry(
        row=cells.row.number,
        study_id=cells.read("id", _study_id) or "",
        details={name: value for name, value in details.items() if value},
        arm=cells.read("arm", partial(_arm, study)) or "",
        events={event: found for event in study.events if (found := cells.read(event, when))},
        people={role: _person(cells, study, role) for role in study.roles},
        attributes={
            column: text
            for column in cells.row.cells
            if column not in known and (text := _attribute(cells, study, column))
        },
    )


def _attribute(cells: _Cells, study: Study, column: str) -> str | None:
    allowed = study.attributes.get(column)
    return cells.read(column, partial(_one_of, allowed)) if allowed else cells.row.cells[column]


def _one_of(allowed: Sequence[str], text: str) -> str:
    """`F` is `female`, if no other value begins with it."""
    same = [value for value in allowed if value.casefold() == text.casefold()]
    found = same or [value for value in allowed if text.isalpha() and value[0].casefold() == text.casefold()]
    if len(found) != 1:
        raise ValueError(f"'{text}' is not one of this column's values. Choose from: {', '.join(allowed)}.")
    return found[0]


def _person(cells: _Cells, study: Study, role: str) -> Person:
    readers: dict[str, tuple[str, Callable[[str], str]]] = {
        SMS: (f"{role}_phone", partial(read_phone, country=study.country)),
        EMAIL: (f"{role}_email", read_mailbox),
    }
    return Person(
        cells.read(f"{role}_name", partial(_text, LONGEST_NAME)) or "",
        cells.read(f"{role}_language", partial(_language, study)) or "",
        {channel: cells.read(*how) or "" for channel, how in readers.items() if how[0] in cells.row.cells},
    )


def _study_id(text: str) -> str:
    if not re.fullmatch(r"[^\W_][\w ./-]{0,39}", text):
        raise ValueError(f"'{text}' cannot be a study id. Use up to 40 letters, digits, dots, dashes and slashes.")
    return text


def _text(longest: int, text: str) -> str:
    if len(text) > longest:
        raise ValueError(f"is longer than {longest} characters, and it goes into text messages. Shorten it.")
    if re.search("Ã[\x80-\xbf†˜…‰]|â€|à¤|^[? ]+$|[\x00-\x1f]|\\w\\?\\w", text):
        raise ValueError(f"'{text}' was garbled when the file was saved. Type it again, and save as 'CSV UTF-8'.")
    return text


def _language(study: Study, text: str) -> str:
    code = text.casefold().replace("-", "_")
    for language in study.languages:
        if code in (name.casefold() for name in (language, language_name(language), language_name(language, "en"))):
            return language
    if len(near := [each for each in study.languages if each.partition("_")[0] == code.partition("_")[0]]) == 1:
        return near[0]
    raise ValueError(f"'{text}' is not one of the study's languages. Choose from: {', '.join(study.languages)}.")


def _arm(study: Study, text: str) -> str:
    if not study.arms:
        return text
    if arm := next((arm for arm in study.arms if arm.casefold() == text.casefold()), None):
        return arm
    raise ValueError(f"'{text}' is not one of the study's arms. {suggest(text, study.arms)}")
