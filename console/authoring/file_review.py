"""What `check` has to say about how a valid study's files were read: what was left out, or may not be meant."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path

from console.authoring.sheet_upload import REPLACED
from instruments.documents import Document, read_document
from instruments.loading import read_folder
from instruments.mistakes import listed
from instruments.wording_sheets import OURS, read_sheets
from scheduler.protocol.folder import ENDINGS
from scheduler.protocol.loading import STUDY_FILE
from scheduler.protocol.local_time import on_the_clock
from scheduler.protocol.study import STAFF, Study

_EARLIEST, _NOON = 6 * 60, 12 * 60  # minutes
_MISNAMED = re.compile(r"study(\.ya?ml)?\.(yaml|yml|txt|rtf|docx)", re.IGNORECASE)


def warnings(study: Study, folder: Path) -> Iterator[str]:
    protocol, own = read_document(folder / STUDY_FILE, STUDY_FILE), read_folder(folder / "instruments")
    for document in (protocol, *own.values()):
        yield from document.cautions
    yield from _night_hours(study, protocol)
    bases = [document.data.get("based_on") for document in own.values()]
    for name, document in own.items():
        if name not in study.files and name not in bases:
            yield f"{document.name}: no timepoint asks '{name}', so nobody will get it."
    yield from _unasked_wording(study, folder, bases)
    yield from unread_files(folder)


def unread_files(folder: Path) -> Iterator[str]:
    """Those that look like a part of the study, and whose names keep them from being read."""
    for path in sorted(folder.glob("*")):
        if path.name != STUDY_FILE and _MISNAMED.fullmatch(path.name):
            yield f"{path.name} is not read. If it is the study, rename it {STUDY_FILE}. Windows may hide the ending."
    for name, endings in ENDINGS.items():
        for path in sorted((folder / name).glob("[!.~]*")):
            if path == folder / "wording" / REPLACED:
                continue
            if path.suffix.lower() not in (*endings, ".md", ".db"):  # a README, or Windows' thumbnails
                yield f"{name}/{path.name} is not read. Only files that end in {' or '.join(endings)} are."


def _unasked_wording(study: Study, folder: Path, bases: Collection[str | None]) -> Iterator[str]:
    """One row may serve several instruments, and is unused only if none of them is asked."""
    lines = [line for line in read_sheets(folder / "wording", study.languages)[0] if line.texts]
    used = {line.where for line in lines if line.instrument in (OURS, *study.files, *bases)}
    if names := listed(line.instrument for line in lines if line.where not in used):
        yield f"the wording for {names} is not used, since no timepoint asks for that."


def _night_hours(study: Study, protocol: Document) -> Iterator[str]:
    for name, role in study.roles.items():
        start, end = role.hours.start, role.hours.end
        if name != STAFF and start < _EARLIEST and (start or end <= _NOON):  # from 00:00 on means "at any hour"
            message = f"the {name} may be texted from {on_the_clock(start)} at night. Hours go by the 24-hour clock"
            afternoon = f"{on_the_clock(start + _NOON)}-{on_the_clock(end + _NOON)}"
            later = f", so the afternoon is {afternoon}" if end <= _NOON else ""
            yield protocol.at(("roles", name, "hours"), f"{message}{later}.")
