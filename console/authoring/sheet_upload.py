"""Puts one uploaded sheet in the place of a study's wording sheets, and says beforehand what that would change."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from console.authoring.wording_export import wording_rows
from instruments.mistakes import InputError
from instruments.wording_sheets import COLUMNS, OURS, read_sheets
from scheduler.protocol.folder import WORDING, Edition, files_in, study_files
from scheduler.protocol.study import Study

REPLACED = "replaced"  # a folder in wording/, where nothing is read
_SUFFIXES = (".xlsx", ".csv", ".tsv")


@dataclass(frozen=True)
class Sheet:
    name: str
    content: bytes

    @classmethod
    def uploaded_as(cls, name: str, content: bytes) -> "Sheet":
        """Only its ending is taken from the name that the browser gave."""
        suffix = "".join(re.findall(r"\.\w+$", name)).lower()
        if suffix not in _SUFFIXES or not content:
            raise InputError("This is empty, or is not a sheet that can be read. Save it as .xlsx or CSV.")
        return cls(f"sheet{suffix}", content)


@dataclass(frozen=True)
class Change:
    """One text, in one language. An empty side is a text that is not there."""

    where: str
    language: str
    before: str
    after: str


def try_out(folder: Path, sheet: Sheet, load: Callable[[Path], Edition]) -> tuple[Edition, list[str]]:
    """Loads a copy of the study with this sheet. Also returns the instruments that only the old sheets word."""
    with tempfile.TemporaryDirectory(prefix="checkback-") as scratch:
        copy = Path(scratch)
        for path in (path for path in study_files(folder) if path.parent != folder / WORDING):
            (target := copy / path.relative_to(folder)).parent.mkdir(exist_ok=True)
            shutil.copyfile(path, target)
        (copy / WORDING).mkdir()
        (copy / WORDING / sheet.name).write_bytes(sheet.content)
        return load(copy), sorted(_instruments_in(folder) - _instruments_in(copy))


def _instruments_in(folder: Path) -> set[str]:
    try:
        return {line.instrument for line in read_sheets(folder / WORDING)[0] if line.texts}
    except InputError:  # an upload may be meant to replace a broken sheet
        return set()


def changes_between(old: Study, new: Study) -> list[Change]:
    before, after = dict(_texts_of(old)), dict(_texts_of(new))
    found = (Change(*key, before.get(key, ""), after.get(key, "")) for key in after | before)
    return [change for change in found if change.before != change.after]


def _texts_of(study: Study) -> Iterator[tuple[tuple[str, str], str]]:
    """All that a sheet can set, by place and language."""
    for name, file in study.files.items():
        for slot in file.slots:
            where = " ".join(filter(None, (f"{name}:", slot.part, slot.item, slot.code)))
            yield from (((where, language), text) for language, text in slot.texts.items())
        for item in (item for item in file.instrument.items if item.options):
            codes = (option.value or "NA" for option in item.options)
            yield (f"{name}: order of the options of {item.id}", ""), ", ".join(codes)
    header, *rows = wording_rows(study, messages=True)
    for row in (row for row in rows if row[0] == OURS):
        where = " ".join(map(str, filter(None, (f"{OURS}:", *row[1:4]))))
        cells = list(zip(header, row, strict=True))[len(COLUMNS) :]
        yield from (((where, str(language)), str(text or "")) for language, text in cells)


def is_in_place(folder: Path, sheet: Sheet) -> bool:
    return [(path.name, path.read_bytes()) for path in files_in(folder, WORDING)] == [(sheet.name, sheet.content)]


def put_in_place(folder: Path, sheet: Sheet, now: datetime) -> list[str]:
    """The old sheets are kept in a dated folder. Returns their names. If it fails, they are where they were."""
    home, old = folder / WORDING, files_in(folder, WORDING)
    draft, moved = home / f".{sheet.name}", list[tuple[Path, Path]]()
    with _explaining(home):
        try:
            home.mkdir(exist_ok=True)
            draft.write_bytes(sheet.content)
            if old:
                (home / REPLACED).mkdir(exist_ok=True)
                kept = Path(tempfile.mkdtemp(prefix=f"{now:%Y-%m-%d-%H%M}-", dir=home / REPLACED))
                for path in old:
                    moved.append((path.rename(kept / path.name), path))
            draft.replace(home / sheet.name)
        except OSError:
            for there, back in moved:
                there.rename(back)
            draft.unlink(missing_ok=True)
            raise
    return [path.name for path in old]


@contextmanager
def _explaining(home: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"The sheet could not be saved in {home.name}/: {error.strerror}. "
            "Ask whoever keeps the server to check the study folder's permissions and the free space."
        ) from None
