"""The analysis data set, in each format that statisticians ask for."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from console.analysis.exports.arms import Arms
from console.analysis.exports.dataset import fhir, plain, redcap, statistical, workbook
from console.analysis.exports.dataset.table import gathered
from console.analysis.exports.destination import destination, staged
from instruments.mistakes import InputError, suggest
from scheduler.protocol.study import Study
from storage.transaction import Transaction


@dataclass(frozen=True)
class Format:
    write: Callable[..., None]  # takes the table, the data's path, and a path for each companion
    suffix: str
    companions: tuple[str, ...] = ("codebook.csv",)


FORMATS = {
    "csv": Format(plain.write, ".csv", ("codebook.csv", "labels.R")),
    "xlsx": Format(workbook.write, ".xlsx", ()),
    "sav": Format(statistical.write_sav, ".sav"),
    "dta": Format(statistical.write_dta, ".dta"),
    "redcap": Format(redcap.write, ".csv", ("codebook.csv", "dictionary.csv")),
    "fhir": Format(fhir.write, ".json"),
}


def dataset_paths(format_name: str, out: Path) -> list[Path]:
    """The files that would be written, the data first. `out` is that file, or a folder for it."""
    if (chosen := FORMATS.get(format_name)) is None:
        raise InputError(f"There is no format '{format_name}'. {suggest(format_name, FORMATS)}")
    data = destination(out, f"dataset{chosen.suffix}")
    return [data, *(data.with_name(f"{data.stem}_{name}") for name in chosen.companions)]


def write_dataset(
    tx: Transaction, study: Study, format_name: str, out: Path, arms: Arms = Arms.POOLED, with_text: bool = False
) -> list[Path]:
    """Returns the files written, the data first. It only reads `tx`: the caller audits, with `record_export`."""
    paths = dataset_paths(format_name, out)
    with staged(paths) as drafts, gathered(tx, study, arms, with_text, drafts[0].parent) as table:
        FORMATS[format_name].write(table, *drafts)
    return paths
