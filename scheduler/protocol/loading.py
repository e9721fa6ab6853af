"""Reads a study folder, and reports all its mistakes together."""

import hashlib
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

from instruments.checks import find_gaps
from instruments.documents import Document, Keys, read_document
from instruments.examples import failing_examples
from instruments.loading import InstrumentFile, Shelf, read_folder
from instruments.mistakes import InputError, suggest
from instruments.validation import validate
from instruments.wording_sheets import read_sheets
from scheduler.protocol.study import Study, StudyFile
from scheduler.protocol.study_checks import find_mistakes

STUDY_FILE = "study.yaml"
T = TypeVar("T")


def load_study(folder: Path) -> Study:
    document, protocol, shelf, notes = _read_files(folder)
    files, mistakes = {}, list(_unknown_in_sheets(shelf))
    for name in dict.fromkeys([*protocol.instruments_asked, *shelf.own]):
        if name in shelf.ids and (file := _load(shelf, protocol, name, mistakes)):
            files[name] = file
    if mistakes:
        raise InputError(*mistakes)
    files = {name: file for name, file in files.items() if name in protocol.instruments_asked}
    instruments = {name: file.instrument for name, file in files.items()}
    mistakes += [document.at(*found) for found in find_mistakes(protocol, instruments, shelf.ids)]
    for file in (file for name, file in files.items() if name in protocol.asked_of_families):
        mistakes += [file.document.at(*found) for found in find_gaps(file.instrument, protocol.languages)]
    if mistakes:
        raise InputError(*mistakes)
    contents = json.dumps([document.data, [file.digest for file in files.values()]])
    return Study.of(protocol, files, hashlib.sha256(contents.encode()).hexdigest(), notes)


def load_shelf(folder: Path) -> Shelf:
    """The library, with the study's own instruments and keys if the folder holds a study."""
    return _read_files(folder)[2] if (folder / STUDY_FILE).is_file() else Shelf(read_folder(folder / "instruments"))


def require_study(folder: Path) -> None:
    if not (folder / STUDY_FILE).is_file():
        raise InputError(
            f"{STUDY_FILE}: not found in {folder.resolve()}. "
            "Name the study's folder with -C FOLDER, or start one with `checkback init`."
        )


def _read_files(folder: Path) -> tuple[Document, StudyFile, Shelf, list[str]]:
    require_study(folder)
    mistakes: list[str] = []
    document = _attempt(lambda: read_document(folder / STUDY_FILE, STUDY_FILE), mistakes)
    protocol = _attempt(lambda: validate(StudyFile, document), mistakes) if document else None
    own = _attempt(lambda: read_folder(folder / "instruments"), mistakes) or {}
    lines, notes = _attempt(lambda: read_sheets(folder / "wording"), mistakes) or ([], [])
    if document is None or protocol is None or mistakes:
        for name in own:
            _attempt(partial(Shelf(own).get, name), mistakes)
        raise InputError(*mistakes)
    return document, protocol, Shelf(own, _adjustments(document, protocol), lines), notes


def _attempt(work: Callable[[], T], mistakes: list[str]) -> T | None:
    try:
        return work()
    except InputError as error:
        mistakes += error.mistakes
        return None


def _adjustments(document: Document, protocol: StudyFile) -> dict[str, list[Keys]]:
    found: dict[str, list[Keys]] = {}
    for adjustment, keys in zip(protocol.adjust, document.data.get("adjust", ()), strict=True):
        for name in protocol.spelled_out(adjustment.instrument):
            found.setdefault(name, []).append(keys.but(instrument=None))
    return found


def _load(shelf: Shelf, protocol: StudyFile, name: str, mistakes: list[str]) -> InstrumentFile | None:
    file = _attempt(lambda: shelf.get(name, protocol.languages), mistakes)
    if file and (name in shelf.own or name in shelf.adjustments):
        mistakes += [file.document.at(*found) for found in failing_examples(file.instrument)]
    return file


def _unknown_in_sheets(shelf: Shelf) -> Iterator[str]:
    known = shelf.ids
    for name, line in {line.instrument: line for line in reversed(shelf.lines) if line.instrument not in known}.items():
        yield f"{line.where}, column instrument: there is no instrument '{name}'. {suggest(name, known)}"
