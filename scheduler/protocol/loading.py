"""Reads a study folder, and reports all its mistakes together."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from flows.language import own_words
from flows.message_checks import message_findings
from flows.own_words import read_own_words, row_mistake
from flows.word_checks import word_mistakes
from flows.word_lists import RISK
from instruments.checks import find_gaps
from instruments.documents import Document, Keys, read_document
from instruments.examples import failing_examples
from instruments.loading import InstrumentFile, Shelf, is_in_library, read_folder
from instruments.mistakes import InputError, suggest
from instruments.validation import validate
from instruments.wording_sheets import MESSAGE, OUR_PARTS, WORD, Line, read_sheets
from scheduler.protocol.language_gaps import HOW_TO_FILL
from scheduler.protocol.study import Study, StudyFile
from scheduler.protocol.study_checks import find_mistakes
from scheduler.protocol.study_texts import supply_study_texts

STUDY_FILE = "study.yaml"
_FEW_GAPS = 3
T = TypeVar("T")


def load_study(folder: Path, with_gaps: bool = False) -> Study:
    """`with_gaps` lets a language lack texts, so that a sheet can be written for them. Such a study must not be run."""
    document, protocol, shelf, notes = _read_files(folder)
    protocol, wording_mistakes = _with_own_words(document, protocol, shelf.lines, with_gaps, notes)
    files, mistakes = {}, [*wording_mistakes, *_unknown_in_sheets(shelf)]
    for name in dict.fromkeys([*protocol.instruments_asked, *shelf.own]):
        if name in shelf.ids and (file := _load(shelf, protocol, name, mistakes)):
            files[name] = file
    if mistakes:
        raise InputError(*mistakes)
    files = {name: file for name, file in files.items() if name in protocol.instruments_asked}
    instruments = {name: file.instrument for name, file in files.items()}
    mistakes += [document.at(*found) for found in find_mistakes(protocol, instruments, shelf.ids)]
    for file in (file for name, file in files.items() if name in protocol.asked_of_families and not with_gaps):
        mistakes += _gaps(file, protocol.languages)
    if mistakes:
        raise InputError(*mistakes)
    contents = json.dumps([document.data, [file.digest for file in files.values()], *_own_wording(protocol)])
    return Study.of(protocol, files, hashlib.sha256(contents.encode()).hexdigest(), notes)


def load_shelf(folder: Path) -> Shelf:
    """The library, with the study's own instruments and keys if the folder holds a study."""
    return _read_files(folder)[2] if (folder / STUDY_FILE).is_file() else Shelf(read_folder(folder / "instruments"))


def load_risk_phrases(folder: Path) -> tuple[str, ...]:
    """The study's own, from study.yaml and the sheets. They can be tried before the rest of its wording is in."""
    document = read_document(folder / STUDY_FILE, STUDY_FILE)
    protocol = validate(StudyFile, document)
    lines, notes = read_sheets(folder / "wording", protocol.languages)
    return _with_own_words(document, protocol, lines, True, notes)[0].safety.risk_phrases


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
    languages = protocol.languages if protocol else ()
    lines, notes = _attempt(lambda: read_sheets(folder / "wording", languages), mistakes) or ([], [])
    if document is None or protocol is None or mistakes:
        for name in own:
            _attempt(partial(Shelf(own).get, name), mistakes)
        raise InputError(*mistakes)
    return document, protocol, Shelf(own, _adjustments(document, protocol), lines), notes


def _with_own_words(
    document: Document, protocol: StudyFile, lines: Sequence[Line], with_gaps: bool, notes: list[str]
) -> tuple[StudyFile, list[str]]:
    """The protocol with what the sheets hold besides instruments, and the mistakes in that."""
    mistakes = [found for line in lines if line.part in (MESSAGE, WORD) and (found := row_mistake(line))]
    codes = tuple(dict.fromkeys(protocol.languages))
    study_texts = supply_study_texts(document.data, lines, codes, with_gaps, mistakes, notes)
    if any(study_texts.values()):
        protocol = validate(StudyFile, document)
    languages = tuple(read_own_words(lines, code, study_texts[code], mistakes) for code in codes)
    for language in languages:
        mistakes += word_mistakes(language, languages)
        mistakes += [each.text for each in message_findings(language, protocol.title.text(language)) if each.is_mistake]
    phrases = (word.text for language in languages for word in language.own.words if word.list == RISK)
    safety = protocol.safety.model_copy(update={"risk_phrases": (*protocol.safety.risk_phrases, *phrases)})
    return protocol.model_copy(update={"languages": languages, "safety": safety}), mistakes


def _own_wording(protocol: StudyFile) -> Iterator[tuple[str, ...]]:
    """For the digest, which must not depend on the order of the rows."""
    for language in protocol.languages:
        own = own_words(language)
        yield from sorted((language, *key, each.text) for key, each in own.messages.items())
        yield from sorted((language, word.list, word.code, word.text) for word in own.words)


def _gaps(file: InstrumentFile, languages: Sequence[str]) -> Iterator[str]:
    """A language that has just been added lacks every text, and one line says that better than fifty.

    A library file cannot be edited, so the remedy for that is always the sheet.
    """
    found = list(find_gaps(file.instrument, languages))
    if len(found) <= _FEW_GAPS and not is_in_library(file.document.name):
        yield from (file.document.at(*each) for each in found)
        return
    alike: dict[tuple[str, ...], list[str]] = {}
    for language in languages:
        if lacking := [what for _, what, wording in file.instrument.wordings() if language in wording.gaps(languages)]:
            alike.setdefault(tuple(lacking), []).append(f"'{language}'")
    for (first, *rest), names in alike.items():
        more = f", nor have {len(rest)} more" if rest else ""
        yield f"{file.document.name}: {first} has no text in {' or '.join(names)}{more}. {HOW_TO_FILL}"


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
    known, lines = shelf.ids, [line for line in reversed(shelf.lines) if line.part not in OUR_PARTS]
    for name, line in {line.instrument: line for line in lines if line.instrument not in known}.items():
        yield f"{line.where}, column instrument: there is no instrument '{name}'. {suggest(name, known)}"
