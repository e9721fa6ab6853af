"""Uploading a roster: matching its headings to columns, the preview, and saving it."""

import base64
import binascii
from dataclasses import dataclass

from console.accounts import acts
from console.accounts.access import Right
from console.web.calls import Call, Go, Result, Show, Undo, Upload, about, get, post
from instruments.mistakes import InputError
from instruments.spreadsheets import LEAVE_OUT, TooManyRowsError
from trial.roster import Roster, open_roster, read_roster, understand
from trial.roster_headings import Headings

_MOST_MB, _MOST_ROWS = 2, 2000
_TOO_LARGE = "Split the file, or use `checkback enrol`."
_CHOICE = "column_"  # followed by the column's index


@dataclass(frozen=True)
class Column:
    """One of the file's columns. No cell of it is shown: it might hold the arm."""

    field: str
    heading: str
    read_as: str
    choices: list[tuple[str, str]]
    is_sure: bool  # it is headed just as one of ours
    is_unknown: bool


def roster_form(call: Call) -> Result:
    columns = [*Headings(call.study).known, *call.study.attributes]
    return Show("roster.html", {"columns": columns, "most_mb": _MOST_MB, "most_rows": _MOST_ROWS})


def preview(call: Call) -> Result:
    """Of a new file, or of the same one with other columns. A file with mistakes is shown too, to be matched."""
    with about("file"):
        upload = _held(call) if call.text("content") else call.upload("file")
        columns = _columns(call, upload)
    held = {"file_name": upload.name, "content": base64.b64encode(upload.content).decode()}
    values = {"held": held, "columns": columns, "matched": _matched(call), "choice": _CHOICE}
    known = {each.study_id for each in call.access.participants()}
    try:
        roster = _read(call, upload)
        result = acts.enrol(call.access, roster)
    except InputError as error:
        raise Undo(Show("roster_preview.html", values | {"mistakes": str(error).splitlines()})) from None
    raise Undo(Show("roster_preview.html", values | {"roster": roster, "result": result, "known": known}))


def confirm(call: Call) -> Result:
    result = acts.enrol(call.access, _read(call, _held(call)), call.text("reason"))
    return Go("/participants", f"{result.added} added, {result.updated} updated, {result.unchanged} unchanged.")


def _held(call: Call) -> Upload:
    """The file comes back from the preview's page, so that no node has to keep it."""
    try:
        return Upload(call.text("file_name"), base64.b64decode(call.text("content"), validate=True))
    except (binascii.Error, ValueError):
        raise InputError("The preview was damaged on its way. Upload the file again.") from None


def _matched(call: Call) -> dict[str | int, str]:
    indexes = (name.removeprefix(_CHOICE) for name in call.form if name.startswith(_CHOICE) and call.text(name))
    return {int(n): call.text(_CHOICE + n) for n in indexes if n.isascii() and n.isdigit() and len(n) < 6}


def _columns(call: Call, upload: Upload) -> list[Column]:
    _require_small(upload)
    headings, matched = Headings(call.study), _matched(call)
    with upload.on_disk() as path, open_roster(path, headings, None, or_any=True) as grid:
        understand(grid, headings, matched)
    ours = [name for name in (*headings.known, *headings.attributes) if not name.startswith("staff_")]
    columns = []
    for index, (heading, name, now) in enumerate(zip(grid.headings, grid.names, grid.columns, strict=True)):
        own = [] if name in ours else [(name, "Keep it as it is")]
        choices = [*own, (LEAVE_OUT, "Leave it out"), *((each, each) for each in ours)]
        is_sure = now == name and name in ours and grid.columns.count(name) == 1
        if name:
            columns.append(Column(f"{_CHOICE}{index}", heading, now, choices, is_sure, now not in (*ours, LEAVE_OUT)))
    return columns


def _read(call: Call, upload: Upload) -> Roster:
    _require_small(upload)
    try:
        with upload.on_disk() as path:
            return read_roster(path, call.study, None, _matched(call), _MOST_ROWS)
    except TooManyRowsError:
        raise InputError(
            f"This roster has more than the {_MOST_ROWS} rows that the console takes. {_TOO_LARGE}"
        ) from None


def _require_small(upload: Upload) -> None:
    if len(upload.content) > _MOST_MB * 2**20:
        raise InputError(f"This roster is larger than the {_MOST_MB} MB that the console takes. {_TOO_LARGE}")


ROUTES = [
    get("/roster", Right.FAMILIES, roster_form),
    post("/roster", Right.FAMILIES, preview, again=roster_form),
    post("/roster/confirm", Right.FAMILIES, confirm, again=roster_form),
]
