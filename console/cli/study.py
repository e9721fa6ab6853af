"""Commands about the study's files."""

from pathlib import Path

import click

from console.cli.workspace import Workspace, pass_workspace, tell
from instruments.mistakes import InputError

_NEEDS_WORDING = (
    "Its questionnaires belong to their owners, so they come without wording. "
    "`checkback wording export --out wording/sheet.xlsx` writes a sheet for the wording that you are licensed to use."
)


@click.command()
@click.option(
    "--template", default="starter", metavar="NAME", help="starter (default), mind_my_mind, pride, mice or mars."
)
@pass_workspace
def init(workspace: Workspace, template: str) -> None:
    """Write a new study folder."""
    from scheduler.protocol.scaffold import write_study

    written = write_study(workspace.folder, template)
    tell(
        f"Wrote {', '.join(written)}.",
        *([_NEEDS_WORDING] if workspace.study.without_wording else []),
        "Next: edit what study.yaml marks CHANGE, fill in .env and roster.csv, and run",
        "`checkback check`, `checkback enrol roster.csv`, `checkback links` and `checkback serve`.",
    )


@click.command()
@pass_workspace
def check(workspace: Workspace) -> None:
    """Validate the study's files, and show what they would change for those already enrolled."""
    from console.authoring import file_review, review

    study = workspace.study
    tell(*review.summary(study), *(f"Warning: {warning}" for warning in review.warnings(study)))
    tell(*(f"Warning: {warning}" for warning in file_review.warnings(study, workspace.folder)))
    if not workspace.has_database:
        return
    from scheduler.timing.changes import preview_amendment

    try:
        database = workspace.open()
    except InputError as error:
        tell(f"Warning: the files were not compared with the data. {error}")
        return
    with database:
        changes = preview_amendment(database, study)
    tell("When `serve` next starts or reloads:" if changes else "Nothing changes for those already enrolled.")
    tell(*(f"  {change}" for change in changes))


@click.command()
@click.argument("kind", type=click.Choice(["study", "instrument"]))
def schema(kind: str) -> None:
    """Print the JSON Schema that gives an editor completion and checks.

    `init` writes both into .schema/, and points each file's first line at them.
    """
    from scheduler.protocol.json_schema import schema_text

    click.echo(schema_text(kind), nl=False)


@click.command()
@click.option(
    "--out",
    type=click.Path(path_type=Path, allow_dash=True),
    metavar="PATH",
    help="A file, a folder, or - to print it. By default protocol.html in the study folder.",
)
@pass_workspace
def protocol(workspace: Workspace, out: Path | None) -> None:
    """Write a printable page with the schedule and every word that a family can be sent."""
    from console.analysis.exports.destination import destination, staged
    from console.authoring.protocol.page import render_protocol

    page = render_protocol(workspace.study).encode(errors="replace")
    if str(out) == "-":
        click.echo(page)
        return
    with staged([path := destination(out or workspace.folder, "protocol.html")]) as [draft]:
        draft.write_bytes(page)
    tell(f"Wrote {path}. Open it in a browser, and print it from there.")


COMMANDS = [init, check, schema, protocol]
