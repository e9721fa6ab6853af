"""Instruments from a study's folder, from the library, or as they were stored."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

from instruments.checks import find_mistakes
from instruments.documents import Document, Keys, read_document
from instruments.mistakes import InputError, suggest
from instruments.schema import Instrument
from instruments.shorthand import expand, merge
from instruments.supply import Slot, supply
from instruments.validation import validate
from instruments.wording_sheets import PARTS, Line

LIBRARY = Path(__file__).with_name("library")
_NOT_STORED = ("about", "hints", "examples")


@dataclass(frozen=True)
class InstrumentFile:
    """An instrument as it was loaded, with what its wording still lacks."""

    instrument: Instrument
    document: Document
    slots: Sequence[Slot] = ()
    languages: Sequence[str] = ("en",)

    @cached_property
    def body(self) -> str:
        """The form in which it is stored beside its answers, so that they outlive the file."""
        return json.dumps(self.document.data.but(**dict.fromkeys(_NOT_STORED)), ensure_ascii=False)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.body.encode()).hexdigest()

    @property
    def gaps(self) -> list[Slot]:
        return [slot for slot in self.slots if slot.gaps(self.languages)]


def load_instrument(
    document: Document, lines: Sequence[Line] = (), languages: Sequence[str] = ("en",)
) -> InstrumentFile:
    supplied = supply(Document(document.name, expand(document.data)), lines, languages)
    instrument = validate(Instrument, supplied.document)
    if mistakes := [supplied.document.at(*found) for found in find_mistakes(instrument)]:
        raise InputError(*mistakes)
    return InstrumentFile(instrument, supplied.document, supplied.slots, languages)


@dataclass
class Shelf:
    """All the instruments that a study can ask. One of its own takes the place of the library's with the same id."""

    own: dict[str, Document] = field(default_factory=dict)
    adjustments: Mapping[str, Sequence[Keys]] = field(default_factory=dict)
    lines: Sequence[Line] = ()

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys([*self.own, *library_ids()]))

    def get(self, instrument_id: str, languages: Sequence[str] = ("en",)) -> InstrumentFile:
        if instrument_id not in self.ids:
            raise InputError(f"There is no instrument '{instrument_id}'. {suggest(instrument_id, self.ids)}")
        document = self._resolve(instrument_id, ())
        for adjustment in self.adjustments.get(instrument_id, ()):
            document = Document(document.name, merge(document.data, expand(adjustment)))
        return load_instrument(
            document,
            [line for line in self.lines if line.instrument == instrument_id and line.part in PARTS],
            languages,
        )

    def _resolve(self, name: str, path: tuple[str, ...]) -> Document:
        """An instrument that is based on its own id is based on the library's."""
        document = self.own[name] if name in self.own and name not in path else _from_library(name)
        data = expand(document.data)
        if "based_on" not in data:
            return Document(document.name, data)
        base, is_own = str(data["based_on"]), document is self.own.get(name)
        choices = [*(each for each in self.own if is_own and each not in (*path, name)), *library_ids(parts_too=True)]
        if base not in choices:
            raise InputError(
                document.at(("based_on",), f"there is no instrument '{base}' to build on. {suggest(base, choices)}")
            )
        return Document(
            document.name, merge(self._resolve(base, (*path, name) if is_own else tuple(self.own)).data, data)
        )


def read_folder(folder: Path) -> dict[str, Document]:
    """A study's own instruments by id, with every file's mistakes reported together."""
    documents: dict[str, Document] = {}
    mistakes: list[str] = []
    for path in sorted(path for path in folder.glob("[!.~]*") if path.suffix.lower() in (".yaml", ".yml")):
        try:
            document = read_document(path, f"{folder.name}/{path.name}")
        except InputError as error:
            mistakes += error.mistakes
            continue
        if not isinstance(name := document.data.get("id"), str):
            mistakes.append(document.at(("id",), f"'id' is missing. Begin the file with 'id: {path.stem}'."))
        elif (first := documents.setdefault(name, document)) is not document:
            mistakes.append(document.at(("id",), f"{first.name} has the same id. Change one."))
    if mistakes:
        raise InputError(*mistakes)
    return documents


def library_ids(parts_too: bool = False) -> list[str]:
    """A file whose name begins with an underscore is a key that several forms share."""
    return sorted(path.stem for path in LIBRARY.glob("*.yaml") if parts_too or not path.stem.startswith("_"))


def is_in_library(where: str) -> bool:
    """Of a file's name, or of one of its lines."""
    return where.startswith(f"{LIBRARY.name}/")


@lru_cache(maxsize=256)
def _from_library(name: str) -> Document:
    return read_document(LIBRARY / f"{name}.yaml", f"library/{name}.yaml")


@lru_cache(maxsize=1024)
def from_body(body: str) -> Instrument:
    return Instrument.model_validate(json.loads(body))
