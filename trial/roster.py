"""Reads a roster into checked entries. Every mistake in the file is reported at once."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from datetime import date, time
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from flows.catalogue import language_name
from instruments.meanings import column_name, is_nothing, one_of
from instruments.mistakes import InputError, RowNumbers, suggest
from instruments.sheet_view import STRUCK
from instruments.spreadsheets import LEAVE_OUT, MAX_BYTES, Grid, Matched, Row, Spreadsheet, Wanted, open_grid, whole
from scheduler.protocol.addresses import EMAIL, SMS, read_mailbox, read_phone, read_timezone
from scheduler.protocol.study import CHILD, Study
from trial.roster_headings import Headings
from trial.written_dates import day_and_time, needs_other_order

T = TypeVar("T")
LONGEST_NAME, LONGEST_PROBLEM = 100, 300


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
    # For messages, and for ids that an earlier release enrolled by the number behind what the cell shows.
    marks_for_nothing: dict[str, str] = field(default_factory=dict, compare=False)
    id_held: str = field(default="", compare=False)


@dataclass
class Roster:
    sheet: Spreadsheet
    entries: list[Entry]
    unused: list[str] = field(default_factory=list)  # the columns that are kept, and that nothing in the study reads

    @property
    def understood(self) -> str:
        return self.sheet.understood([column for column in self.sheet.columns if column not in self.unused])


def read_roster(
    path: Path, study: Study, encoding: str | None = None, matched: Matched | None = None, most_rows: int | None = None
) -> Roster:
    """`matched` gives the column for a heading: its own name keeps it as an attribute, and `LEAVE_OUT` drops it."""
    headings = Headings(study)
    with open_roster(path, headings, encoding, or_any=matched is not None) as grid:
        mistakes = understand(grid, headings, matched)
        if mistakes:
            raise InputError(*mistakes)
        grid.notes_marks = False
        sheet = whole(grid, most_rows)
    _leave_out_rows_set_aside(sheet)
    roster = roster_from(sheet, study, settled=list((matched or {}).values()))
    sheet.note_unused((sheet.headings[name] for name in roster.unused), "are kept, but nothing in the study uses them")
    return roster


def open_roster(path: Path, headings: Headings, encoding: str | None, or_any: bool) -> AbstractContextManager[Grid]:
    return open_grid(path, Wanted(headings.known, headings.meaning, or_any), encoding, limit=MAX_BYTES)


def understand(grid: Grid, headings: Headings, matched: Matched | None = None) -> list[str]:
    """Settles what each of the grid's columns is, and returns the mistakes in that."""
    choices = [*headings.known, *headings.attributes]
    for column in (matched or {}).values():
        if column not in (*choices, *grid.names, LEAVE_OUT):
            raise InputError(f"A roster has no column '{column}'. {suggest(column, choices)}")
    # Written just so, child_name is what the child is called in their own chat. In other words it is simply the name.
    is_the_name = any(column_name(each) == f"{CHILD}_name" != each for each in grid.headings)
    has_no_other = "name" not in (*map(headings.meaning, grid.names), *(matched or {}).values())

    def meaning(name: str) -> str | None:
        meant = "name" if name == f"{CHILD}_name" and is_the_name and has_no_other else headings.meaning(name)
        is_belied = meant and headings.is_vague(name) and not _could_hold(meant, grid.first_cells(name), headings.study)
        return None if is_belied else meant

    return grid.understand(meaning, matched)


def _could_hold(column: str, cells: Sequence[str], study: Study) -> bool:
    """A date or an id has a digit. One language that the study lacks shows that the column is about something else."""
    filled = [cell for cell in cells if not is_nothing(cell, could_be_a_word=False)]
    if not column.endswith("language"):
        return not filled or any(char.isdigit() for cell in filled for char in cell)
    try:
        return all(_language(study, cell) for cell in filled)
    except ValueError:
        return False


def _leave_out_rows_set_aside(sheet: Spreadsheet) -> None:
    """A row is hidden or struck through when a family has said no, and a message to them cannot be taken back."""
    aside: dict[str, RowNumbers] = defaultdict(RowNumbers)
    kept = []
    for row in sheet.rows:
        if how := row.aside or (STRUCK if "id" in row.struck else ""):
            aside[how].add(row.number)
        else:
            kept.append(row)
    sheet.rows = kept
    for how, rows in aside.items():
        sheet.note(f"{rows}: {how}, and so left out. That withdraws nobody. To enrol them, undo it in the sheet.")


def roster_from(sheet: Spreadsheet, study: Study, settled: Collection[str] = ()) -> Roster:
    """`settled` are the columns that somebody has said are meant as they are."""
    headings = Headings(study)
    if mistakes := list(_heading_mistakes(sheet, headings, settled)):
        raise InputError(*mistakes)
    when = partial(read_when, study=study, month_first=_is_month_first(sheet, study))
    remarks: dict[tuple[str, str], RowNumbers] = defaultdict(RowNumbers)
    entries = [_entry(_Cells(sheet, row, mistakes, remarks), headings, when) for row in sheet.rows]
    for (column, remark), rows in remarks.items():
        sheet.notes.append(f"{f'{sheet.name}: {rows}, column ' if sheet.name else ''}{column}: {remark}.")
    first_rows: dict[str, int] = {}
    for entry in entries:
        if entry.study_id and (first := first_rows.setdefault(id_skeleton(entry.study_id), entry.row)) != entry.row:
            mistakes.append(sheet.at(entry.row, "id", f"'{entry.study_id}' is also in row {first}. Keep one row."))
    if mistakes:
        raise InputError(*mistakes)
    return Roster(
        sheet, entries, [each for each in sheet.columns if each not in (*headings.known, *headings.attributes)]
    )


def id_skeleton(study_id: str) -> str:
    """What is left of an id after a spreadsheet or a typist has been at it: `007`, `7` and `7.0` are one id."""
    return study_id.casefold().removesuffix(".0").lstrip("0") or "0"


def read_when(text: str, study: Study, month_first: bool | None = None) -> When:
    return When(*day_and_time(text, study, study.month_first if month_first is None else month_first))


def _is_month_first(sheet: Spreadsheet, study: Study) -> bool:
    """A form has no other dates to go by, and there a swapped one is more likely a slip of the finger."""
    dates = {row.cells.get(column, "") for row in sheet.rows for column in ("date_of_birth", *study.events)}
    if not (sheet.name and needs_other_order(dates, study)):
        return study.month_first
    first, second = ("day", "month") if study.month_first else ("month", "day")
    sheet.note(f"its dates have the {first} before the {second}, and were read so, since none could be read otherwise.")
    return not study.month_first


@dataclass
class _Cells:
    sheet: Spreadsheet
    row: Row
    mistakes: list[str]
    remarks: dict[tuple[str, str], RowNumbers]  # by column and remark
    marks_for_nothing: dict[str, str] = field(default_factory=dict)

    def read(self, column: str, reader: Callable[[str], T]) -> T | None:
        text = " ".join(self.row.cells.get(column, "").split())
        if not text:
            return None
        if column in self.row.struck:
            self.refuse(column, "is struck through. Delete what no longer holds, or take the line away.")
            return None
        try:
            return reader(text)
        except ValueError as error:
            with suppress(KeyError, ValueError):  # a format may show a good number badly
                return reader(self.row.held[column])
            if column != "id" and is_nothing(text, could_be_a_word=False):
                self._read_as_empty(column, text)
            else:
                self.refuse(column, str(error))
            return None

    def read_words(self, column: str, reader: Callable[[str], str]) -> str | None:
        """For a column that takes any text, and so would take a mark for nothing too."""
        text = self.row.cells.get(column, "")
        if is_nothing(text, could_be_a_word=column.endswith("name")):
            self._read_as_empty(column, text)
            return None
        return self.read(column, reader)

    def refuse(self, column: str, message: str) -> None:
        self.mistakes.append(self.sheet.at(self.row.number, column, message))

    def remark(self, column: str, message: str) -> None:
        self.remarks[column, message].add(self.row.number)

    def _read_as_empty(self, column: str, text: str) -> None:
        self.marks_for_nothing[column] = text
        self.remark(column, f"'{text}' was read as an empty cell")


def _heading_mistakes(sheet: Spreadsheet, headings: Headings, settled: Collection[str]) -> Iterator[str]:
    """A misspelt heading would become an attribute, and a family would silently never be asked."""
    absent = [column for column in headings.known if column not in sheet.columns]
    remedy = "If it is a column of your own, list it under 'attributes' in study.yaml."
    for column in sheet.columns:
        if column in (*headings.known, *headings.attributes):
            continue
        if column not in settled and (meant := headings.resembles(column, absent)):
            yield sheet.at(sheet.header_row, column, f"unknown column. Did you mean '{meant}'? {remedy}")
        elif _holds_arms(sheet, column, headings.study):  # the preview settles every column with one press
            why = "holds the study's arms, and as an attribute it would be seen by those who are blind"
            instead = "Name it 'arm', or remove it." if "arm" in absent else "Remove it."
            yield sheet.at(sheet.header_row, column, f"{why}. {instead} {remedy}")
    if "id" not in sheet.columns:
        yield sheet.at(sheet.header_row, "id", "this column is missing. Add it, with each participant's study id.")


def _holds_arms(sheet: Spreadsheet, column: str, study: Study) -> bool:
    """Arms called A and B, or 1 and 2, could as well be classes or waves."""
    texts = {row.cells.get(column, "") for row in sheet.rows} - {""}
    arms = {text: arm for text in texts if len(text) > 1 and (arm := one_of(text, study.arms))}
    if arms and "arm" in sheet.columns:  # then only a copy of it gives the arm away
        pairs = {(row.cells.get(column, ""), row.cells.get("arm", "")) for row in sheet.rows}
        return all(arms.get(text) == one_of(arm, study.arms) for text, arm in pairs)
    others = [text for text in texts if text not in arms and not is_nothing(text, could_be_a_word=False)]
    return len(others) < len(set(arms.values()))  # such as "not yet", beside two arms


def _entry(cells: _Cells, headings: Headings, when: Callable[[str], When]) -> Entry:
    study = headings.study
    if not cells.row.cells.get("id"):
        cells.refuse("id", "is empty. Every row needs a study id.")
    born = cells.read("date_of_birth", when)
    details = {
        "name": cells.read_words("name", partial(_text, LONGEST_NAME)),
        "date_of_birth": born and born.day.isoformat(),
        "language": cells.read("language", partial(_language, study)),
        "top_problem": cells.read_words("top_problem", partial(_text, LONGEST_PROBLEM)),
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
            if column not in headings.known and (text := _attribute(cells, headings, column))
        },
        marks_for_nothing=cells.marks_for_nothing,
        id_held=cells.row.held.get("id", ""),
    )


def _attribute(cells: _Cells, headings: Headings, column: str) -> str | None:
    if allowed := headings.study.attributes.get(column):
        return cells.read(column, partial(_one_of, allowed))
    text = cells.row.cells[column]
    if column in cells.row.struck:
        cells.remark(column, "struck through, and read all the same")
    if column in headings.attributes and is_nothing(text):  # NA may well be a site
        cells.remark(column, f"'{text}' is kept as a value. If it means that there is none, empty the cell")
    return text


def _one_of(allowed: Sequence[str], text: str) -> str:
    if (found := one_of(text, allowed, by_initial=True)) is None:
        raise ValueError(f"'{text}' is not one of this column's values. Choose from: {', '.join(allowed)}.")
    return found


def _person(cells: _Cells, study: Study, role: str) -> Person:
    readers: dict[str, tuple[str, Callable[[str], str]]] = {
        SMS: (f"{role}_phone", partial(read_phone, country=study.country)),
        EMAIL: (f"{role}_email", read_mailbox),
    }
    return Person(
        cells.read_words(f"{role}_name", partial(_text, LONGEST_NAME)) or "",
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
    if not study.arms and not is_nothing(text):
        return text
    if arm := one_of(text, study.arms):
        return arm
    raise ValueError(f"'{text}' is not one of the study's arms. {suggest(text, study.arms)}")
