"""`checkback screen`: which of a file's texts the risk phrases hear. Nothing is printed unless all can be read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from flows.risk import risk_phrase
from instruments.files import TextFile, opened
from instruments.meanings import is_id
from instruments.mistakes import InputError
from instruments.spreadsheets import MAX_BYTES, Cells, Grid, Wanted, open_grid
from scheduler.protocol.loading import STUDY_FILE, load_risk_phrases

_TEXT = "text"
_OTHER_HEADINGS = ("texts", "message", "messages", "message_text", "body", "free_text")
_WANTED = Wanted([_TEXT], lambda name: _TEXT if name in _OTHER_HEADINGS else None)
_ADDED = ("heard", "phrase")


@dataclass(frozen=True)
class Screened:
    """`rows` begins with the header. `notes` say how the file was read, and end with the count."""

    rows: list[Cells]
    notes: list[str]


def study_phrases(folder: Path) -> tuple[str, ...] | None:
    """None outside a study. No instrument is read, so that phrases can be tried before the wording is in."""
    if not (folder / STUDY_FILE).is_file():
        return None
    return load_risk_phrases(folder)


def screen_file(path: Path, own_phrases: Sequence[str] = (), encoding: str | None = None) -> Screened:
    with _open(path, encoding) as grid:
        _check_columns(grid)
        given = _rows(grid)
    column = grid.columns.index(_TEXT)
    phrases = [risk_phrase(row[column], own_phrases) for row in given]
    rows = [[*row, "1" if phrase else "0", phrase or ""] for row, phrase in zip(given, phrases, strict=True)]
    others = (each for index, each in enumerate(grid.headings) if index != column and not is_id(each))
    grid.note_unused(others, "were copied, and not screened")
    notes = list(grid.notes)
    notes.append(f"Heard {sum(map(bool, phrases))} of {len(rows)} {'text' if len(rows) == 1 else 'texts'}.")
    return Screened([[*grid.headings, *_ADDED], *rows], notes)


@contextmanager
def _open(path: Path, encoding: str | None) -> Iterator[Grid]:
    if path.is_file() and (plain := _unquoted_grid(path, encoding)):
        yield plain
        return
    try:
        with open_grid(path, _WANTED, encoding, limit=MAX_BYTES) as grid:
            yield grid
    except InputError as error:
        if "no header row" not in str(error):
            raise
        raise InputError(f"{path.name}: no column is named text. Write text at the top of the texts' column.") from None


def _unquoted_grid(path: Path, encoding: str | None) -> Grid | None:
    """Tab-separated lines that each fit the header. Their quotation marks belong to the texts."""
    with opened(path, path.name, MAX_BYTES, "Split it into smaller files.") as file:
        if file.read(2) in (b"PK", b"\xd0\xcf"):  # a workbook
            return None
        file.seek(0)
        text = TextFile(file, path.name, encoding)
        rows = [line.removesuffix("\n").split("\t") for line in text.lines()]
    header = rows[0] if rows else []
    is_tabbed = len(header) > 1 or path.suffix.lower() in (".tsv", ".txt")
    is_named = any(_WANTED.fit(header)) and '"' not in "".join(header)
    if not (is_tabbed and is_named and all(len(row) == len(header) or row == [""] for row in rows)):
        return None
    grid = Grid.find(path.name, iter(rows), _WANTED)
    if text.guessed:
        grid.notes.append(f"{path.name} is not UTF-8, and was read as Western European: {', '.join(text.guessed)}.")
    return grid


def _check_columns(grid: Grid) -> None:
    taken = "screening adds a column of this name. Rename or remove yours."
    mistakes = [grid.at(grid.header_row, name, taken) for name in _ADDED if name in grid.names]
    # One word makes a header here, and somebody may have texted just that word.
    if any(sum(map(bool, row)) >= sum(map(bool, grid.headings)) for row in grid.above):
        why = "this looks like the header, but the rows above it would not be screened"
        mistakes.append(
            grid.at(grid.header_row, None, f"{why}. Put the header first, and name the texts' column text.")
        )
    doubts = grid.understand(_WANTED.meaning)
    if grid.columns.count(_TEXT) != 1:  # other columns are only copied, so two of one name do no harm
        mistakes += doubts
    if mistakes:
        raise InputError(*mistakes)


def _rows(grid: Grid) -> list[Cells]:
    """Not `Grid.rows`, which trims cells and leaves out a row that repeats the header."""
    width = len(grid.headings)
    rows, mistakes = [], []
    for number, cells in enumerate(grid.body, grid.header_row + 1):
        if beyond := [index for index in range(width, len(cells)) if cells[index].strip()]:
            mistakes.append(grid.unheaded(number, beyond[0]))
        if len(cells) > 1 or any(cells):
            rows.append(cells[:width] + [""] * (width - len(cells)))
    if mistakes:
        raise InputError(*mistakes)
    return rows
