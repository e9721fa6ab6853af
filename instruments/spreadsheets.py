"""CSV, TSV and xlsx files as people save them: streamed as a `Grid`, or read whole as a `Spreadsheet`.

This is the home of the rule that no table is silently misread. Every sheet, row, column and cell is either handed to
the caller, or named in `notes`. So is every heading that was taken for another. A caller shows the notes, and adds the
columns that it has no use for with `note_unused`.
"""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

from instruments.files import TextFile, opened
from instruments.meanings import column_name
from instruments.mistakes import InputError, RowNumbers, listed, suggest
from instruments.sheet_view import Marks, SheetView
from instruments.workbooks import UNCALCULATED, Workbook

__all__ = ["Grid", "Row", "Spreadsheet", "column_name", "open_grid", "read_spreadsheet"]

MAX_BYTES = 50 * 2**20
MAX_STREAMED_BYTES = 4096 * 2**20
MAX_ROWS = 200_000
MAX_COLUMNS = 2_000
LEAVE_OUT = "-"  # what a column is matched to when it is not to be read
_HEADER_WITHIN = 30
_DELIMITERS = ",;\t|"
_FAILED_CELL = re.compile(r"#(N/A|I/T|N/B|[A-ZÆ/0]{3,12}[!?]|#+)|.*\ufffd.*", re.DOTALL)
_ZIP = b"PK\x03\x04"
_NO_TABLES = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as plain .xlsx or CSV.",
    rb"%PDF-": "this is a PDF, not a table. Save the spreadsheet that it was made from as .xlsx or CSV.",
    rb"\{\\rtf": "this is formatted text (RTF). Save it as plain text, or from a spreadsheet as .xlsx or CSV.",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)": (
        "this is a web page or XML, whatever its name says. Open it in a spreadsheet, and save it as .xlsx or CSV."
    ),
}
_INVISIBLE = " \t\n\r\u00a0\u202f\u3000\u200b\u200e\u200f\u202a\u202c\u202d\ufeff\x1a"

Cells = list[str]
Meaning = Callable[[str], str | None]  # the column that a heading stands for, given its `column_name`
Matched = Mapping[str | int, str]  # the columns that somebody chose, by heading or by index


class TooManyRowsError(InputError):
    """For a caller that has a remedy of its own."""


@dataclass(frozen=True)
class Wanted:
    """What a reader looks for in a header."""

    columns: Collection[str]
    meaning: Meaning = lambda name: None
    or_any: bool = False  # where none is found, the fullest early row is the header, for somebody to match

    def fit(self, row: Cells) -> tuple[int, int, int]:
        """Better rows compare higher: by the headings understood, and then by those written just as we write them."""
        names = [column_name(cell[:200]) for cell in row[: 2 * MAX_COLUMNS]]
        exact = sum(name in self.columns for name in names)
        understood = exact + sum(bool(self.meaning(name)) for name in names if name and name not in self.columns)
        return understood, exact, sum(map(bool, names)) if self.or_any and not understood else 0

    def best_of(self, rows: Iterable[Cells]) -> tuple[tuple[int, int, int], int]:
        """The fit of the best early row, and its index."""
        fits = [(self.fit(row), -index) for index, row in enumerate(islice(rows, _HEADER_WITHIN))]
        fit, index = max(fits, default=((0, 0, 0), 0))
        return fit, -index


class _Named:
    name: str
    header_row: int
    notes: list[str]

    def at(self, row: int, column: str | None, message: str) -> str:
        return f"{self.name}: row {row}{f', column {column}' if column else ''}: {message}"

    def note(self, message: str) -> None:
        self.notes.append(f"{self.name}: {message}")

    def note_unused(self, headings: Iterable[str], fate: str = "were not read") -> None:
        if names := listed(filter(None, headings)):
            self.note(f"these columns {fate}: {names}.")


@dataclass
class Grid(_Named):
    """A table whose rows are read once. Its notes are complete when the last row has been read."""

    name: str
    header_row: int
    headings: Cells
    body: Iterator[Cells]
    notes: list[str] = field(default_factory=list)
    columns: Cells = field(default_factory=list)  # what each heading is taken for
    marks: Marks = field(default_factory=Marks)  # of the row that was read last
    above: list[Cells] = field(default_factory=list)  # the rows before the header
    first_rows: list[Cells] = field(default_factory=list)  # a look ahead, which does not use up the body
    notes_marks: bool = True  # false where the caller is handed the marks, and says itself what became of them

    @classmethod
    def find(cls, name: str, rows: Iterator[Cells], expected: Collection[str] | Wanted) -> "Grid":
        """The header is the early row that names most of the `expected` columns, so titles above it do no harm."""
        wanted = expected if isinstance(expected, Wanted) else Wanted(expected)
        early = list(islice(rows, _HEADER_WITHIN))
        fit, start = wanted.best_of(early)
        if not any(fit):
            raise InputError(
                f"{name}: no header row was found. It should name columns such as {', '.join([*wanted.columns][:4])}."
            )
        headings = [cell.strip(_INVISIBLE) for cell in early[start]]
        while not headings[-1]:
            headings.pop()
        if len(headings) > MAX_COLUMNS:
            raise InputError(f"{name}: more than {MAX_COLUMNS} columns. Remove those that are not needed.")
        grid = cls(name, start + 1, headings, chain(early[start + 1 :], rows))
        grid.columns, grid.above, grid.first_rows = grid.names, early[:start], early[start + 1 :]
        if above := RowNumbers(n for n, row in enumerate(early[:start], 1) if "".join(row).strip(_INVISIBLE)):
            grid.note(f"row {grid.header_row} was taken for the header. What stands above it was not read: {above}.")
        return grid

    @property
    def names(self) -> Cells:
        return [column_name(heading) for heading in self.headings]

    def first_cells(self, name: str) -> Cells:
        """What stands at the top of the columns with this `column_name`, without the empty cells."""
        indexes = [index for index, each in enumerate(self.names) if each == name]
        cells = (row[index].strip(_INVISIBLE) for row in self.first_rows for index in indexes if index < len(row))
        return [cell for cell in cells if cell]

    def understand(self, meaning: Meaning | None, matched: Matched | None = None) -> list[str]:
        """Takes each heading for the one column that it can mean, unless the file has that column already.

        Returns a mistake for each column that several headings are, or could be.
        """
        chosen = self._by_index(matched or {})
        self.columns = [chosen.get(index, name) for index, name in enumerate(self.names)]
        claims = defaultdict(list)
        for index, (heading, name) in enumerate(zip(self.headings, self.columns, strict=True)):
            meant = meaning(name) if meaning and name and index not in chosen else None
            if meant and meant not in self.columns:
                claims[meant].append((index, heading))
        twice = sorted(
            name for name, count in Counter(self.columns).items() if count > 1 and name not in ("", LEAVE_OUT)
        )
        mistakes = [self.at(self.header_row, name, "there are two columns of this name. Remove one.") for name in twice]
        for meant, ((index, heading), *others) in claims.items():
            if others:
                message = f"'{heading}' and '{others[0][1]}' could both be {meant}. Name the right one {meant}."
                mistakes.append(self.at(self.header_row, None, message))
            else:
                self.columns[index] = meant
        both = list(zip(self.headings, self.names, self.columns, strict=True))
        if taken := listed(f"'{heading}' as {now}" for heading, name, now in both if now not in (name, LEAVE_OUT)):
            self.note(f"read {taken}.")
        self.note_unused(heading for heading, _, column in both if column == LEAVE_OUT)
        return mistakes

    def rows(self, mistakes: list[str], pad: bool = True) -> Iterator[tuple[int, Cells]]:
        """Each row that has any cells, with its number as a spreadsheet shows it."""
        width, repeated, short = len(self.headings), RowNumbers(), RowNumbers()
        for number, raw in enumerate(self.body, self.header_row + 1):
            cells = [cell.strip(_INVISIBLE) for cell in raw]
            if any(cells[width:]):
                mistakes.append(self.unheaded(number, next(n for n in range(width, len(cells)) if cells[n])))
            if len(cells) < width and any(cells):
                short.add(number)
            if cells[:width] == self.headings:
                repeated.add(number)
            elif len(cells) > 1 or any(cells):
                yield number, cells[:width] + [""] * (width - len(cells)) * pad
        if repeated:
            self.note(f"the header stands again in {repeated}, and was passed over there.")
        if short:
            fate = "count as empty" if pad else "say nothing, not even that a value is removed"
            self.note(
                f"{short}: there are fewer cells than headings. Check that none has shifted. The last ones {fate}."
            )

    def unheaded(self, row: int, index: int) -> str:
        remedy = "Name the column, or put quotes around text that holds the separator."
        return self.at(row, None, f"cell {index + 1} has no column heading. {remedy}")

    def _by_index(self, matched: Matched) -> dict[int, str]:
        chosen, names = dict[int, str](), self.names
        for key, column in matched.items():
            sought = column_name(key) if isinstance(key, str) else key
            found = [index for index, name in enumerate(names) if sought in (index, name)]
            if not found:
                remedy = suggest(str(key), filter(None, self.headings))
                raise InputError(self.at(self.header_row, None, f"there is no heading '{key}'. {remedy}"))
            chosen |= dict.fromkeys(found, column)
        return chosen


@dataclass(frozen=True)
class Row:
    number: int
    cells: dict[str, str]
    aside: str = ""  # "hidden" or "struck through", where somebody has set the whole row aside
    struck: Collection[str] = ()  # the columns whose cell is struck through
    held: Mapping[str, str] = field(default_factory=dict)  # the numbers behind the cells that were read as shown


@dataclass
class Spreadsheet(_Named):
    """A whole table, with its cells by column."""

    name: str
    header_row: int
    columns: list[str]
    rows: list[Row]
    notes: list[str]
    headings: dict[str, str] = field(default_factory=dict)  # as they were written, by column

    def at(self, row: int, column: str | None, message: str) -> str:
        """A column that was taken for another is given with its heading, so that it can be found."""
        heading = self.headings.get(column or "")
        is_renamed = heading and column_name(heading) != column
        return super().at(row, f"{column} ('{heading}')" if is_renamed else column, message)

    def understood(self, used: Collection[str]) -> str:
        count = f"{len(self.rows)} {'row' if len(self.rows) == 1 else 'rows'}"
        return f"{self.name}: read {count}, with {', '.join(column for column in self.columns if column in used)}."


@contextmanager
def open_grid(
    path: Path,
    expected: Collection[str] | Wanted,
    encoding: str | None = None,
    name: str = "",
    limit: int = MAX_STREAMED_BYTES,
) -> Iterator[Grid]:
    """What kind of file it is goes by its contents, never by its name."""
    name, wanted = name or path.name, expected if isinstance(expected, Wanted) else Wanted(expected)
    with opened(path, name, limit, "Split it into smaller files.") as file:
        start = file.read(100)
        file.seek(0)
        if refusal := next((why for mark, why in _NO_TABLES.items() if re.match(mark, start)), None):
            raise InputError(f"{name}: {refusal}")
        if start.startswith(_ZIP):
            yield _workbook_grid(Workbook(file, name), name, wanted)
            return
        text = TextFile(file, name, encoding)
        grid = Grid.find(name, _text_rows(text.lines(), name, wanted), wanted)
        if text.guessed:
            grid.notes.insert(
                0,
                f"{name} is not UTF-8, and was read as Western European: {', '.join(text.guessed)}. "
                "If a letter is wrong, save it as 'CSV UTF-8' and try again.",
            )
        yield grid


def read_spreadsheet(
    path: Path, expected: Collection[str] | Wanted, encoding: str | None = None, name: str = ""
) -> Spreadsheet:
    with open_grid(path, expected, encoding, name, MAX_BYTES) as grid:
        if mistakes := grid.understand(expected.meaning if isinstance(expected, Wanted) else None):
            raise InputError(*mistakes)
        return whole(grid)


def whole(grid: Grid, most_rows: int | None = None) -> Spreadsheet:
    """Empty rows are left out, and do not count towards the limit."""
    names, most_rows = grid.columns, most_rows or MAX_ROWS
    used = {index: name for index, name in enumerate(names) if name not in ("", LEAVE_OUT)}
    headings = {name: grid.headings[index] for index, name in used.items()}
    sheet = Spreadsheet(grid.name, grid.header_row, list(used.values()), [], grid.notes, headings)
    mistakes: list[str] = []
    has_unheaded = False
    for number, cells in grid.rows(mistakes, pad=False):
        if not any(cells):
            continue
        if len(sheet.rows) == most_rows:
            raise TooManyRowsError(f"{grid.name}: more than {most_rows} rows. Split it into smaller files.")
        mistakes += _misfits(grid, number, names, cells)
        has_unheaded = has_unheaded or bool(cells[0] and not names[0])
        by_name = {name: cells[index] for index, name in used.items() if index < len(cells)}
        struck = [used[index] for index in grid.marks.struck if index in used]
        held = {used[index]: text for index, text in grid.marks.held.items()}
        sheet.rows.append(Row(number, by_name, grid.marks.aside, struck, held))
    if mistakes:
        raise InputError(*mistakes)
    if has_unheaded:
        sheet.note("the first column has no heading, and was not read.")
    return sheet


def _misfits(grid: Grid, number: int, names: Cells, cells: Cells) -> Iterator[str]:
    for index, (name, cell) in enumerate(zip(names, cells, strict=False)):
        if cell and not name and index:  # a first column without a heading holds row numbers
            yield grid.unheaded(number, index)
        elif name == LEAVE_OUT:
            continue
        elif cell == UNCALCULATED:
            remedy = "Open the file in a spreadsheet and save it, or type the value."
            yield grid.at(number, name, f"holds a formula with no saved result. {remedy}")
        elif _FAILED_CELL.fullmatch(cell):
            yield grid.at(number, name, "holds a spreadsheet error or a garbled letter. Type the value again.")


def _text_rows(lines: Iterator[str], name: str, wanted: Wanted) -> Iterator[Cells]:
    start = list(islice(lines, 2 * _HEADER_WITHIN))
    start = start[1:] if start and re.fullmatch(r'"?sep=."?\n', start[0], re.IGNORECASE) else start
    sample = [line[:50_000] for line in start[:_HEADER_WITHIN]]
    delimiter = max(_DELIMITERS, key=lambda each: wanted.best_of(line.split(each) for line in sample)[0])
    # Strict, because a quote that is never closed would swallow the rows after it. Spaces after one are harmless.
    after_quote = re.compile(f'" +(?={re.escape(delimiter)}|$)')
    tidied = (after_quote.sub('"', line) if '" ' in line else line for line in chain(start, lines))
    count = 0
    try:
        for count, row in enumerate(csv.reader(tidied, delimiter=delimiter, skipinitialspace=True, strict=True), 1):  # noqa: B007
            yield row
    except csv.Error:
        raise InputError(
            f"{name}: row {count + 1}: a quotation mark is not closed, or a cell is far too long. "
            "Open the file in a spreadsheet, check that row, and save it again."
        ) from None


def _workbook_grid(workbook: Workbook, name: str, wanted: Wanted) -> Grid:
    if (title := _likeliest_sheet(workbook, name, wanted)) is None:
        return Grid.find(name, iter([]), wanted)
    grid = Grid.find(name, workbook.rows(title), wanted)
    others = (each for each in (*workbook.titles, *workbook.hidden_titles) if each != title)
    if unread := listed(f"'{each}'" for each in others if any(map(any, workbook.rows(each)))):
        grid.note(f"the sheet '{title}' was read. These sheets were not: {unread}.")
    grid.body = _as_seen(grid, workbook, title)
    return grid


def _likeliest_sheet(workbook: Workbook, name: str, wanted: Wanted) -> str | None:
    fits = {title: wanted.best_of(workbook.rows(title))[0] for title in workbook.titles}
    if not any(understood for understood, _, _ in fits.values()):
        return max(fits, key=lambda title: fits[title], default=None)
    best = list(fits)
    first_exact, *others_exact = (exact for _, exact, _ in fits.values())
    if first_exact >= 2 and max(others_exact, default=0) < 2:  # whatever a log behind it is headed
        return best[0]
    for rank in (0, 1):  # among several that are understood, one in our own headings is the one that was made for us
        most = max(fits[title][rank] for title in best)
        best = [title for title in best if fits[title][rank] in (most, *range(3, most)) or (rank and most < 2)]
    if len(best) > 1:
        raise InputError(f"{name}: the sheets '{best[0]}' and '{best[1]}' both look right. Save one by itself.")
    return best[0]


def _as_seen(grid: Grid, workbook: Workbook, title: str) -> Iterator[Cells]:
    view = SheetView(workbook.layout(title), grid.header_row, grid.headings)
    marked: dict[str, RowNumbers] = defaultdict(RowNumbers)
    below = islice(workbook.rows_with_looks(title), grid.header_row, None)
    for number, (cells, looks) in enumerate(below, grid.header_row + 1):
        if not cells:
            yield cells
            continue
        grid.marks = view.see(number, cells, looks, grid.columns)
        if how := grid.marks.aside or ("partly struck through" if grid.marks.struck else ""):
            marked[how].add(number)
        yield cells
    for how, rows in marked.items() if grid.notes_marks else ():
        grid.note(f"{rows}: {how}, and read like the others.")
    for note in view.notes():
        grid.note(note)
