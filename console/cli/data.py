"""Commands that take data out."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from console.cli.workspace import Workspace, actor, pass_workspace, print_table, reason_option, tell
from instruments.mistakes import InputError

if TYPE_CHECKING:
    from console.analysis.exports.arms import Arms
    from storage.database import Database

_KINDS = [
    "timetable",
    "answers",
    "scores",
    "derived",
    "participants",
    "alerts",
    "messages",
    "consents",
    "dataset",
    "analysis",
    "family",
]
_FORMATS = "csv, xlsx, sav, dta, redcap or fhir"
_unblinded_option = click.option(
    "--unblinded", is_flag=True, help="Include the arm, and what only one arm is asked. This is audited."
)


@click.command()
@click.argument("kind", type=click.Choice(_KINDS))
@click.argument("study_id", metavar="[ID]", required=False)
@click.option("--format", "format_name", metavar="F", help=f"For the data set: {_FORMATS}.")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="For the data set or a family: the file, or a folder for it. For the analysis: a folder.",
)
@click.option("--with-text", is_flag=True, help="Include what families wrote. This is audited.")
@click.option("--masked", is_flag=True, help="For the data set or analysis: give the arms as A and B. This is audited.")
@_unblinded_option
@click.option("--excel", is_flag=True, help="Begin with a byte-order mark, so that Excel shows every letter right.")
@reason_option
@pass_workspace
def export(
    workspace: Workspace,
    kind: str,
    study_id: str | None,
    format_name: str | None,
    out: Path | None,
    with_text: bool,
    masked: bool,
    unblinded: bool,
    excel: bool,
    reason: str,
) -> None:
    """Print a table as CSV, write the data set, or write all that is held about the family ID.

    `analysis` writes the data set together with the study's R scripts, ready to run.
    Names and addresses appear only in a family's file, and the signers' names in `consents --with-text`.
    """
    if kind == "family":
        if format_name or masked or excel or not (study_id and out):
            raise InputError("Write `export family ID --out family.zip`, with --unblinded and --reason at most.")
        _write_family(workspace, study_id, out, unblinded, reason)
    elif study_id:
        raise InputError(f"An id goes with `export family`. Leave '{study_id}' out to export {kind}.")
    elif kind == "analysis":
        if excel or not out:
            raise InputError("Write `export analysis --out FOLDER`, with any flag of `export dataset`.")
        _write_analysis(workspace, format_name or "csv", out, _arms(masked, unblinded), with_text, reason)
    elif kind != "dataset":
        if format_name or out or masked:
            raise InputError(f"--format, --out and --masked go with `export dataset`. Leave them out to print {kind}.")
        _print_kind(workspace, kind, with_text, unblinded, excel, reason)
    elif excel:
        raise InputError("--excel does not go with `export dataset`. Use --format xlsx.")
    elif not (format_name and out):
        raise InputError(f"The data set needs --format ({_FORMATS}) and --out, as in: --format sav --out trial.sav")
    else:
        _write_dataset(workspace, format_name, out, _arms(masked, unblinded), with_text, reason)


@click.command()
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="The file, or a folder for it; - prints it. By default, report.html in the study folder.",
)
@click.option("--masked", is_flag=True, help="Show the arms side by side, as A and B. This is audited.")
@_unblinded_option
@reason_option
@pass_workspace
def report(workspace: Workspace, out: Path | None, masked: bool, unblinded: bool, reason: str) -> None:
    """Write a printable page for a steering or monitoring committee. The arms are pooled unless you ask."""
    from console.analysis.exports.destination import destination, staged
    from console.analysis.report.page import render_report

    arms, study = _arms(masked, unblinded), workspace.study
    name = f"report-{arms}.html" if masked or unblinded else "report.html"
    path = None if str(out) == "-" else destination(out or workspace.folder, name)
    with workspace.open() as database:
        _audit(database, "report", arms, False, reason)
        with database.read() as tx:
            page = render_report(tx, study, arms).encode(errors="replace")
    if path is None:
        click.echo(page)
        return
    with staged([path]) as [draft]:
        draft.write_bytes(page)
    tell(f"Wrote {path}")


def _print_kind(workspace: Workspace, kind: str, with_text: bool, unblinded: bool, excel: bool, reason: str) -> None:
    from console.analysis.exports.consents import consent_rows
    from console.analysis.exports.derived import derived_rows
    from console.analysis.exports.stages import stage_rows
    from console.analysis.exports.tables import Export

    timezone = workspace.timezone if kind in ("alerts", "messages") else "UTC"
    with workspace.open() as database:
        _audit(database, kind, _arms(False, unblinded), with_text, reason)
        with database.read() as tx:
            if kind == "derived":
                print_table(derived_rows(tx, workspace.study, unblinded), for_excel=excel)
            elif kind == "consents":
                print_table(consent_rows(tx, with_text), for_excel=excel)
            elif kind == "participants":
                print_table(stage_rows(tx, workspace.study, with_text, unblinded), for_excel=excel)
            else:
                print_table(
                    Export(tx, timezone, with_text, unblinded, workspace.study_if_sound).rows(kind), for_excel=excel
                )


def _write_dataset(
    workspace: Workspace, format_name: str, out: Path, arms: "Arms", with_text: bool, reason: str
) -> None:
    from console.analysis.exports.dataset import dataset_paths, write_dataset

    # A mistake in the command or the study is refused before anything is audited.
    study, [data, *_] = workspace.study, dataset_paths(format_name, out)
    with workspace.open() as database:
        _audit(database, "dataset", arms, with_text, reason)
        with database.read() as tx:
            tell(*(f"Wrote {path}" for path in write_dataset(tx, study, format_name, data, arms, with_text)))


def _write_analysis(
    workspace: Workspace, format_name: str, out: Path, arms: "Arms", with_text: bool, reason: str
) -> None:
    from console.analysis.exports.analysis import how_to_run, require_exportable, write_analysis
    from console.analysis.exports.arms import Arms

    study, folder = workspace.study, workspace.folder
    require_exportable(study, folder, out, arms, format_name)
    with workspace.open() as database:
        _audit(database, "analysis", arms, with_text, reason)
        with database.read() as tx:
            write_analysis(tx, study, folder, out, arms, with_text, format_name)
    tell(f"Wrote the data set and the scripts to {out}.", *how_to_run(out))
    if arms is Arms.POOLED and study.arms:
        tell("This export is blind, so the scripts only describe. To compare the arms, add --masked or --unblinded.")


def _write_family(workspace: Workspace, study_id: str, out: Path, unblinded: bool, reason: str) -> None:
    from console.analysis.exports.destination import destination, staged
    from console.analysis.exports.family import DATA, PAGE, export_family
    from scheduler.records.people import find_participant

    study, only = workspace.study, {".html": PAGE, ".json": DATA}.get(out.suffix.lower(), "")
    path = destination(out, only or "family.zip")
    with staged([path]) as [draft], workspace.change() as tx:
        participant = find_participant(tx, study_id, lock=False)
        draft.touch(mode=0o600)
        draft.write_bytes(export_family(tx, study, actor(reason), participant, unblinded, only))
    tell(f"Wrote {path}. Read it before you hand it over: it holds what each person wrote, also in private.")


def _arms(masked: bool, unblinded: bool) -> "Arms":
    from console.analysis.exports.arms import Arms

    if masked and unblinded:
        raise InputError("--masked hides the arms' names, and --unblinded shows them. Choose one.")
    return Arms.MASKED if masked else Arms.UNBLINDED if unblinded else Arms.POOLED


def _audit(database: "Database", kind: str, arms: "Arms", with_text: bool, reason: str) -> None:
    from console.analysis.exports.arms import Arms, record_export

    if with_text or arms is not Arms.POOLED:
        with database.write() as tx:
            record_export(tx, actor(reason), kind, arms, with_text)


COMMANDS = [export, report]
