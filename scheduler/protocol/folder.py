"""A study folder's files as a whole: which they are, whether they have changed, and whether they can be served."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from instruments.mistakes import InputError
from scheduler.protocol.language_gaps import require_wording
from scheduler.protocol.loading import STUDY_FILE, load_study
from scheduler.protocol.study import Study

WORDING = "wording"
ENDINGS = {"instruments": (".yaml", ".yml"), WORDING: (".csv", ".tsv", ".txt", ".xlsx")}


@dataclass(frozen=True)
class Edition:
    """A study as its files stood at one moment. Folders with the same files have the same fingerprint."""

    study: Study
    fingerprint: str


def files_in(folder: Path, name: str) -> list[Path]:
    """Those of `instruments` or `wording` that are read. An editor's hidden and temporary files are not."""
    return sorted(path for path in (folder / name).glob("[!.~]*") if path.suffix.lower() in ENDINGS[name])


def study_files(folder: Path) -> list[Path]:
    return [folder / STUDY_FILE, *(path for name in ENDINGS for path in files_in(folder, name))]


def fingerprint(folder: Path) -> str:
    """`Study.digest` covers what timetables depend on. This covers every byte."""
    digest = hashlib.sha256()
    for path in filter(Path.is_file, study_files(folder)):
        digest.update(path.relative_to(folder).as_posix().encode(errors="replace"))
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:12]


def load_to_serve(folder: Path) -> Edition:
    """Refuses whatever must not reach a family, at a start and at a reload alike."""
    try:
        before, study, after = fingerprint(folder), load_study(folder), fingerprint(folder)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be read ({error.strerror}). Check its permissions.") from None
    if before != after:
        raise InputError("The study's files changed while they were being read. Try again once they are saved.")
    require_wording(study)
    return Edition(study, after)
