"""Commands about instruments: what there is, their wording, and scoring or screening a file."""

import io
import sys
from pathlib import Path

import click

from console.cli.importing import fill
from console.cli.workspace import Workspace, encoding_option, harmless, pass_workspace, print_table, tell


@click.command()
@click.argument("name", metavar="[ID]", required=False)
@pass_workspace
def instruments(workspace: Workspace, name: str | None) -> None:
    """List the instruments on offer, or show one with its key, its licence and the evidence."""
    from console.authoring import catalogue
    from scheduler.protocol.loading import load_shelf

    shelf = load_shelf(workspace.folder)
    if name:
        click.echo("\n".join(catalogue.description(shelf.get(name))))
    elif sys.stdout.isatty():
        click.echo("\n".join(catalogue.overview(shelf)))
        tell("", "For one in full: checkback instruments ID. For all as a table: checkback instruments > list.csv")
    else:
        print_table(catalogue.catalogue(shelf))


@click.command()
@click.argument("instrument")
@click.argument("file", type=click.Path(path_type=Path, allow_dash=False))
@click.option("--bands", is_flag=True, help="Add each scale's bands too.")
@click.option("--prefix", default="", metavar="TEXT", help="What the items' headings begin with, such as parent_gad7.")
@encoding_option
@pass_workspace
def score(workspace: Workspace, instrument: str, file: Path, bands: bool, prefix: str, encoding: str | None) -> None:
    """Print a CSV or xlsx file of answers with a column added per scale. It needs no study."""
    from console.authoring.file_scores import score_file
    from scheduler.protocol.loading import load_shelf

    found = load_shelf(workspace.folder).get(instrument).instrument
    for_terminal = io.BytesIO() if sys.stdout.isatty() else None
    notes = score_file(found, workspace.find(file), for_terminal or sys.stdout.buffer, bands, encoding, prefix)
    if for_terminal:
        click.echo(harmless(for_terminal.getvalue().decode()), nl=False)
    tell(*notes)


@click.command()
@click.argument("file", type=click.Path(path_type=Path, allow_dash=False))
@encoding_option
@pass_workspace
def screen(workspace: Workspace, file: Path, encoding: str | None) -> None:
    """Print a CSV, TSV or xlsx file with whether the risk phrases hear its `text` column. It needs no study."""
    from console.authoring.screening import screen_file, study_phrases

    own = study_phrases(workspace.folder)
    screened = screen_file(workspace.find(file), own or (), encoding)
    print_table(screened.rows)
    if own:
        tell(f"The study's own safety.risk_phrases were used too: {len(own)}.")
    tell(*screened.notes)


@click.group()
def wording() -> None:
    """Reword our messages, add a language, or supply the wording that you are licensed to use."""


@wording.command("export")
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="A new .xlsx or .csv file.")
@click.option("--all", "everything", is_flag=True, help="Include what is already worded, for proofreading.")
@click.option("--messages", is_flag=True, help="Add Checkback's own messages, and the words that it listens for.")
@pass_workspace
def export_wording(workspace: Workspace, out: Path | None, everything: bool, messages: bool) -> None:
    """Write a sheet of every text that the study still needs. Fill it in, and keep it in wording/."""
    from console.authoring.wording_export import save_sheet, wording_rows
    from scheduler.protocol.loading import load_study

    rows = list(wording_rows(load_study(workspace.folder, with_gaps=True), everything, messages))
    if out is None:
        print_table(rows)
    elif len(rows) > 1:
        path = workspace.folder / out if out.parts[0] == "wording" else out
        save_sheet(path, rows)
        tell(
            f"Wrote {len(rows) - 1} rows to {path}. Fill them in, keep the file in wording/, and run `checkback check`."
        )
    if len(rows) == 1:
        tell("No wording is missing.")


wording.add_command(fill)
COMMANDS = [instruments, score, screen, wording]
