"""Leaves a rehearsal behind as a study folder of its own."""

import os
import secrets
import shutil
import tempfile
from pathlib import Path

from bot.settings import DATABASE_FILE
from console.analysis.exports.analysis import MADE_UP, SCRIPTS
from console.simulation.rehearsal.figures import Figures
from console.simulation.rehearsal.running import Progress, Rehearsal, play_group
from instruments.mistakes import InputError
from scheduler.protocol.loading import STUDY_FILE
from scheduler.protocol.study import Study

_FOLDERS = ("instruments", "wording", SCRIPTS)
_NOTICE = """\
Everybody in this folder is made up. It comes from `checkback rehearse`, with seed {seed}.

Use it to prepare exports and analyses. The answers are random, and {arms}.
Never add a carrier's settings to it: a made-up phone number may be somebody's real one.
"""


def require_empty(target: Path, folder: Path) -> None:
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError(f"{target}: is not an empty folder. Remove it, or name another with --keep FOLDER.")
    if any(target.resolve().is_relative_to((folder / name).resolve()) for name in _FOLDERS):
        raise InputError(f"{target}: lies among the study's own files. Name another with --keep FOLDER.")


def play_and_keep(folder: Path, study: Study, rehearsal: Rehearsal, target: Path, progress: Progress) -> Figures:
    """The folder is filled only at the end, so that a rehearsal which is cut short leaves nothing half made."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".checkback-rehearsal-", dir=target.parent) as scratch:
        draft, key = Path(scratch), secrets.token_hex(32)
        _write_files(folder, draft, key, rehearsal)
        figures = play_group(study, rehearsal.script(study, 0), draft / DATABASE_FILE, key, progress)
        target.mkdir(exist_ok=True)
        for path in list(draft.iterdir()):
            shutil.move(path, target)
    return figures


def _write_files(folder: Path, draft: Path, key: str, rehearsal: Rehearsal) -> None:
    """Not the roster or the settings: those are real."""
    sources = [folder / STUDY_FILE, *(path for name in _FOLDERS for path in (folder / name).rglob("*"))]
    for source in filter(Path.is_file, sources):
        (copy := draft / source.relative_to(folder)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
    planted = f"the first arm does better by {rehearsal.effect:g} standard deviations"
    arms = planted if rehearsal.effect else "the arms do not differ"
    (draft / MADE_UP).write_text(_NOTICE.format(seed=rehearsal.seed, arms=arms), encoding="utf-8")
    (draft / ".gitignore").write_text("*\n", encoding="utf-8")
    with os.fdopen(os.open(draft / ".env", os.O_WRONLY | os.O_CREAT, 0o600), "w", encoding="utf-8") as file:
        file.write(f"# The key to made-up data only.\nCHECKBACK_SECRET_KEY={key}\n")
