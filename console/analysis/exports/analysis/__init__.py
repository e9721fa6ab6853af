"""A folder that holds the data set, the study's analysis plan as R scripts, and all that is needed to run them."""

import csv
import hashlib
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from console.analysis.exports.arms import Arms
from console.analysis.exports.dataset import FORMATS, dataset_paths, write_dataset
from console.analysis.exports.dataset.codebook import write_csv
from console.analysis.report.page import render_report
from instruments.mistakes import InputError
from scheduler.protocol.scaffold import template_names
from scheduler.protocol.study import Study
from storage.transaction import Transaction

SCRIPTS = "analysis"
MADE_UP = "MADE-UP.txt"  # marks a study folder that a rehearsal left
_HERE = Path(__file__).parent
_ABOUT, _RESULTS = "about.csv", ("results.html", "results.csv")
_PACKAGES = ("nlme", "lme4", "lmerTest", "pbkrtest", "emmeans", "mice")


def require_exportable(study: Study, folder: Path, out: Path, arms: Arms, format_name: str) -> None:
    """Refuses whatever would lose somebody's work, or leave the arms lying in a folder that is taken to be blind."""
    dataset_paths(format_name, folder)
    if format_name == "redcap":
        raise InputError("REDCap's files would replace those that the scripts read. Use `export dataset` for them.")
    if not _scripts_in(folder):
        template = study.id if study.id in template_names() else "starter"
        raise InputError(
            f"{folder / SCRIPTS}: there are no R scripts here. Run `checkback -C NEW_FOLDER init --template {template}`"
            f" and copy its {SCRIPTS}/ into this study. The scripts use that template's names, such as its `measures`."
        )
    if not out.resolve().parent.is_dir():
        raise InputError(f"{out.parent}: there is no such folder. Make it, or give another --out.")
    if out.resolve().is_relative_to((folder / SCRIPTS).resolve()):
        raise InputError(f"{out}: is where the study keeps its scripts. Give another --out, such as results.")
    if out.exists() and not (out.is_dir() and not any(out.iterdir())):
        _require_replaceable(folder, out, arms)


def write_analysis(
    tx: Transaction,
    study: Study,
    folder: Path,
    out: Path,
    arms: Arms,
    with_text: bool = False,
    format_name: str = "csv",
) -> None:
    """It only reads `tx`: the caller audits. Nothing takes its place in `out` until all is whole."""
    require_exportable(study, folder, out, arms, format_name)
    with TemporaryDirectory(prefix=".checkback-", dir=out.resolve().parent) as scratch:
        draft = Path(scratch)
        for name in dict.fromkeys((format_name, "csv")):  # in this order, so that the codebook is the CSV file's
            write_dataset(tx, study, name, draft, arms, with_text)
        (draft / "report.html").write_bytes(render_report(tx, study, arms).encode(errors="replace"))
        (draft / SCRIPTS).mkdir()
        (draft / "helpers").mkdir()
        for source in (_HERE / "run.R", *(_HERE / "helpers").glob("*.R")):
            shutil.copyfile(source, draft / source.relative_to(_HERE))
        for source in _scripts_in(folder):
            shutil.copyfile(source, draft / SCRIPTS / source.name)
        about = {
            "title": study.title.text(study.languages[0]),
            "exported_at": f"{tx.now:%Y-%m-%d %H:%M} UTC",
            "blinding": arms.value,
            "arms": str(len(study.arms)),
            "made_up": "yes" if (folder / MADE_UP).exists() else "no",
        }
        write_csv(draft / _ABOUT, [("key", "value"), *about.items(), *_checksums(draft).items()])
        (draft / ".gitignore").write_text("*\n", encoding="utf-8")
        _move_in(draft, out)


def how_to_run(out: Path) -> list[str]:
    run = f"Run `Rscript run.R` in {out}. It writes results.html and results.csv there."
    if shutil.which("Rscript"):
        return [run]
    debian, quoted = (f"r-cran-{name.lower()}" for name in _PACKAGES), (f'"{name}"' for name in _PACKAGES)
    return [
        run,
        "R was not found on this machine. It is needed only where the scripts are run. On Debian or Ubuntu:",
        f"  apt-get install --no-install-recommends r-base-core {' '.join(debian)}",
        f"Elsewhere, install R 4.2 or later, and in it: install.packages(c({', '.join(quoted)}))",
    ]


def _require_replaceable(folder: Path, out: Path, arms: Arms) -> None:
    earlier = _read_about(out)
    if "blinding" not in earlier:
        raise InputError(f"{out}: is neither an empty folder nor an earlier analysis. Give another --out.")
    if earlier["blinding"] != arms.value:
        raise InputError(f"{out}: holds an analysis that is {earlier['blinding']}, not {arms}. Give another --out.")
    studys = _checksums(folder)
    for name, checksum in _checksums(out).items():
        if checksum not in (earlier.get(name), studys.get(name)):
            raise InputError(
                f"{out / name}: was changed after the export, and would be lost. "
                f"Copy it to {folder / SCRIPTS}, or give another --out."
            )


def _read_about(out: Path) -> dict[str, str]:
    if not (out / _ABOUT).is_file():
        return {}
    with (out / _ABOUT).open(encoding="utf-8", errors="replace", newline="") as file:
        return {row[0]: row[1] for row in csv.reader(file) if len(row) == 2}


def _move_in(draft: Path, out: Path) -> None:
    """The earlier data and their results go, and so does a script that the study no longer has."""
    out.mkdir(exist_ok=True)
    other_formats = (out / f"dataset{each.suffix}" for each in FORMATS.values())
    for stale in (*_scripts_in(out), *other_formats, *(out / name for name in _RESULTS)):
        stale.unlink(missing_ok=True)
    for path in sorted(filter(Path.is_file, draft.rglob("*"))):
        (target := out / path.relative_to(draft)).parent.mkdir(exist_ok=True)
        shutil.move(path, target)


def _scripts_in(folder: Path) -> list[Path]:
    return sorted(path for path in (folder / SCRIPTS).glob("*.[Rr]") if path.is_file())


def _checksums(folder: Path) -> dict[str, str]:
    return {f"{SCRIPTS}/{path.name}": hashlib.sha256(path.read_bytes()).hexdigest() for path in _scripts_in(folder)}
