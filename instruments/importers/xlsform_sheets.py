"""The three sheets of an XLSForm, with their columns' many spellings settled."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from instruments.importers.languages import language_code
from instruments.importers.text import Texts, with_quotes, without_markdown
from instruments.mistakes import InputError, RowNumbers
from instruments.spreadsheets import MAX_COLUMNS, MAX_ROWS
from instruments.workbooks import UNCALCULATED, Workbook

_QUOTED = re.compile(r"\$\{([^{}\s]+)\}")
_ALIASES = {
    "caption": "label",
    "relevance": "relevant",
    "calculate": "calculation",
    "readonly": "read_only",
    "command": "type",
    "tag": "name",
    "value": "name",
    "id_string": "form_id",
    "title": "form_title",
}
_READ = ("type", "name", "list_name", "label", "hint", "relevant", "required", "calculation", "constraint")
_FAILED = re.compile(rf"{UNCALCULATED}|#(REF!|NAME\?|VALUE!|DIV/0!|N/A)")


@dataclass(frozen=True)
class Row:
    """`cells` is by column and then by the language that its heading names, if any."""

    where: str
    cells: dict[str, dict[str, str]]

    def __getitem__(self, column: str) -> str:
        return next(iter(self.cells.get(column, {}).values()), "")

    def says_yes(self, column: str) -> bool:
        return self[column].lower() in ("yes", "true", "true()", "1")


def read_rows(workbook: Workbook, file: str, sheet: str, needed: tuple[str, ...] = ()) -> Iterator[Row]:
    title = _title_of(workbook, sheet)
    headings: list[tuple[str, str]] = []
    for number, cells in enumerate(islice(workbook.rows(title), MAX_ROWS + 1) if title else (), 1):
        where = f"{file}: sheet {sheet}, row {number}"
        if not any(cell.strip() for cell in cells):
            continue
        if number > MAX_ROWS:
            raise InputError(f"{where}: more than {MAX_ROWS} rows. Split the form.")
        if headings:
            yield _row(where, headings, cells, is_strict=bool(needed))
            continue
        headings = _headings(cells[:MAX_COLUMNS])
        for column in (column for column in needed if (column, "") not in headings):
            raise InputError(f"{where}: there is no column '{column}'. Put the column names in the first row.")


def rows_set_aside(workbook: Workbook, sheet: str) -> RowNumbers:
    """Those that are hidden, or have a cell that is struck through."""
    if (title := _title_of(workbook, sheet)) is None:
        return RowNumbers()
    hidden = workbook.layout(title).hidden_rows
    return RowNumbers(
        number
        for number, (cells, looks) in enumerate(islice(workbook.rows_with_looks(title), MAX_ROWS), 1)
        if (any(cells) and number in hidden) or any(look.is_struck for look in looks.values())
    )


def _title_of(workbook: Workbook, sheet: str) -> str | None:
    return next((title for title in workbook.titles if title.strip().lower() == sheet), None)


def _headings(cells: list[str]) -> list[tuple[str, str]]:
    parts = [re.split(r"\s*::?\s*", re.sub(r"(?i)^(bind|media|control)::?", "", c.strip()), maxsplit=1) for c in cells]
    found = [("_".join(column.lower().split()), "".join(language)) for column, *language in parts]
    columns = {column for column, _ in found}
    return [(c if _ALIASES.get(c) in columns else _ALIASES.get(c, c), language) for c, language in found]


def _row(where: str, headings: list[tuple[str, str]], cells: list[str], is_strict: bool) -> Row:
    found: dict[str, dict[str, str]] = {}
    for (column, language), cell in zip(headings, cells, strict=False):
        if is_strict and column in _READ and _FAILED.fullmatch(cell):
            raise InputError(f"{where}, column {column}: a formula has no result. Open the file in Excel and save it.")
        if cell.strip():
            found.setdefault(column, {}).setdefault(language, cell.strip())
    return Row(where, found)


class Languages:
    """The code for each language that the headings name. A heading that names none is in the form's default."""

    def __init__(self, survey: list[Row], choices: list[Row], default: str, fallback: str) -> None:
        used = [name for row in (*survey, *choices) for key in ("label", "hint") for name in row.cells.get(key, ())]
        labelled = list(dict.fromkeys(name for row in survey for name in row.cells.get("label", ())))
        known = {name: language_code(name) for name in dict.fromkeys(used) if name}
        first = next((code for name in labelled if (code := known.get(name))), None)
        unnamed = language_code(default) or (None if "" in labelled else first)
        self.is_assumed = unnamed is None
        self._codes: dict[str, str] = {}
        for name, code in known.items():
            if code and all(other.casefold() == name.casefold() for other, c in self._codes.items() if c == code):
                self._codes[name] = code
        if labelled and "" not in labelled and first is None:
            self._codes[default if default in labelled else labelled[0]] = unnamed or fallback
        self.unknown = [name for name in known if name not in self._codes]
        self._codes[""] = self.main = unnamed or fallback

    def texts(self, row: Row, column: str) -> Texts:
        """A column that names its language wins over one that does not. A dash stands for no text."""
        cells = sorted(row.cells.get(column, {}).items(), key=lambda pair: bool(pair[0]))
        texts = {self._codes[name]: _plain(cell) for name, cell in cells if name in self._codes and cell != "-"}
        return {code: texts[code] for code in sorted(texts, key=lambda code: code != self.main) if texts[code]}


def _plain(cell: str) -> str:
    return with_quotes(without_markdown(cell), _QUOTED)
