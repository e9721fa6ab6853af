"""Commands for the way into a trial, and out of it."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

import click

from console.cli.workspace import Workspace, actor, pass_workspace, print_table, reason_option, tell
from instruments.mistakes import InputError

if TYPE_CHECKING:
    from scheduler.protocol.stages import Stage

_id = click.argument("study_id", metavar="ID")
_on = click.option("--on", metavar="DATE", help="The day on which it happened. By default, today.")
_by = click.option("--as", "by", metavar="NAME", help="Who is acting, where several people share this system account.")


@click.command()
@click.argument("fields", nargs=-1, required=True, metavar="COLUMN=VALUE...")
@click.option("--anyway", is_flag=True, help="Add them although they look like a child who is already registered.")
@reason_option
@pass_workspace
def register(workspace: Workspace, fields: tuple[str, ...], anyway: bool, reason: str) -> None:
    """Add one participant under the next study id, and print it. The columns are a roster's."""
    from scheduler.records.people import find_participant
    from trial import intake, registration

    if odd := [each for each in fields if "=" not in each]:
        raise InputError(f"'{odd[0]}' is not COLUMN=VALUE. Put quotes around a value with spaces: name='Alma Berg'.")
    study, cells = workspace.study, dict(each.split("=", 1) for each in fields)
    with workspace.change() as tx:
        study_id, result = registration.register(tx, study, actor(reason), cells, anyway)
        stage = intake.stage(tx, study, find_participant(tx, study_id))
    click.echo(study_id)
    tell(*result.notes, _next(workspace, study_id, stage))


@click.command()
@click.argument("study_id", metavar="[ID]", required=False)
@pass_workspace
def stage(workspace: Workspace, study_id: str | None) -> None:
    """Show how far everyone has come on the way in, or each step for one participant."""
    from console.analysis.exports.stages import stage_rows, step_rows

    study = workspace.study
    with workspace.open() as database, database.read() as tx:
        print_table(step_rows(tx, study, study_id) if study_id else stage_rows(tx, study))


@click.command()
@_id
@click.argument("step")
@click.option("--name", required=True, help="Who gave it.")
@click.option("--version", required=True, help="Of the consent form.")
@click.option(
    "--from", "signers", multiple=True, metavar="SIGNER", help="Where the step has several. Repeat it for each."
)
@click.option("--document", type=click.Path(path_type=Path), help="The signed form, as a PDF or a photo.")
@_on
@_by
@reason_option
@pass_workspace
def consent(
    workspace: Workspace, /, study_id: str, step: str, signers: tuple[str, ...], document: Path | None, **said: str
) -> None:
    """Record a consent or an assent. The document is stored encrypted."""
    from instruments.files import opened
    from scheduler.records.people import find_participant
    from trial import intake

    study, content = workspace.study, None
    if document:
        with opened(workspace.find(document), document.name, intake.MAX_DOCUMENT_BYTES) as file:
            content = file.read()
    signature = intake.Signature(step, signers, said["name"], said["version"], day_of(workspace, said["on"]), content)
    with workspace.change() as tx:
        found = intake.record_consent(
            tx, study, actor(said["reason"], said["by"]), find_participant(tx, study_id), signature
        )
    tell(f"Recorded. {_next(workspace, study_id, found)}")


@click.command()
@_id
@click.option("--return", "verdict", flag_value="returned", help="Send it back instead. The reason says what to mend.")
@click.option("--resubmit", "verdict", flag_value="resubmitted", help="Ask for approval again, after a return.")
@_by
@reason_option
@pass_workspace
def approve(workspace: Workspace, study_id: str, verdict: str | None, by: str | None, reason: str) -> None:
    """Approve an inclusion, as somebody who recorded none of its consents. To exclude, use `exit`."""
    from scheduler.records.people import find_participant
    from storage.tables import Verdict
    from trial import intake

    study, meant = workspace.study, Verdict(verdict or Verdict.APPROVED)
    with workspace.change() as tx:
        found = intake.decide(tx, study, actor(reason, by), find_participant(tx, study_id), meant)
    tell(f"{meant.capitalize()}. {_next(workspace, study_id, found)}")


@click.command("exit")
@_id
@click.argument("kind", type=click.Choice(["ineligible", "refused", "withdrawn", "lost", "died"]))
@_on
@click.option("--reason", required=True, help="Why, without names.")
@pass_workspace
def leave(workspace: Workspace, study_id: str, kind: str, on: str | None, reason: str) -> None:
    """Record that a participant has left, and end all contact. The answers stay."""
    from scheduler.records.people import find_participant
    from storage.tables import ExitKind
    from trial.exits import record_exit

    study, day = workspace.study, day_of(workspace, on)
    with workspace.change() as tx:
        record_exit(tx, study, actor(reason), find_participant(tx, study_id), ExitKind(kind), day)
    tell(f"{study_id} has left ({kind}). Nothing more will be sent.")


@click.command()
@_id
@reason_option
@pass_workspace
def reinstate(workspace: Workspace, study_id: str, reason: str) -> None:
    """Take back somebody who was wrongly found ineligible, or was lost and is found."""
    from scheduler.records.people import find_participant
    from trial import intake

    study = workspace.study
    with workspace.change() as tx:
        found = intake.reinstate(tx, study, actor(reason), find_participant(tx, study_id))
    tell(_next(workspace, study_id, found))


def day_of(workspace: Workspace, written: str | None) -> date | None:
    from trial.roster import read_when

    try:
        return read_when(written, workspace.study).day if written else None
    except ValueError as error:
        raise InputError(str(error)) from None


def _next(workspace: Workspace, study_id: str, found: "Stage") -> str:
    lacking = f" (step {found.step.id}; it lacks {', '.join(found.lacking)})" if found.step and found.lacking else ""
    return f"{study_id}: {found.describe(workspace.study)}{lacking}."


COMMANDS = [register, stage, consent, approve, leave, reinstate]
