"""Commands about participants."""

from pathlib import Path
from typing import Any

import click

from console.cli.workspace import (
    Workspace,
    actor,
    dry_run_option,
    encoding_option,
    pass_workspace,
    print_table,
    reason_option,
    tell,
)

_MOST_NOTES = 50
_NOTHING_SAVED = " This was a dry run: nothing was saved."


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--anyway", is_flag=True, help="Let a row change both a participant's name and their date of birth.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="HEADING=COLUMN",
    help="Read a heading as that column, or with - not at all.",
)
@encoding_option
@dry_run_option
@reason_option
@pass_workspace
def enrol(
    workspace: Workspace,
    file: Path,
    anyway: bool,
    columns: tuple[str, ...],
    encoding: str | None,
    dry_run: bool,
    reason: str,
) -> None:
    """Add or update participants from a roster: all rows or none.

    By running this you attest that each participant's consent is held elsewhere.
    """
    from instruments.mistakes import InputError
    from trial import enrolment
    from trial.roster import read_roster

    study = workspace.study
    if not all("=" in each for each in columns):
        raise click.UsageError('Write --column like "Mobile=parent_phone".')
    pairs = (each.rpartition("=") for each in columns)
    matched: dict[str | int, str] = {heading: column.strip() for heading, _, column in pairs}
    try:
        roster = read_roster(workspace.find(file), study, encoding, matched or None)
        with workspace.change(dry_run) as tx:
            result = enrolment.enrol(tx, study, actor(reason), roster, anyway=anyway)
    except InputError as error:
        raise InputError(f"{error}\nNobody was enrolled or changed.") from None
    tell(roster.understood, *result.notes[:_MOST_NOTES])
    if len(result.notes) > _MOST_NOTES:
        tell(f"... and {len(result.notes) - _MOST_NOTES} more notes.")
    tell(f"{result.added} added, {result.updated} updated, {result.unchanged} unchanged.{_NOTHING_SAVED * dry_run}")


@click.command()
@click.argument("study_id", metavar="ID")
@click.argument("name")
@click.argument("date", nargs=-1, required=True, metavar="DATE")
@click.option("--number", type=click.IntRange(1, 10_000), metavar="N", help="Which occurrence. By default, the first.")
@click.option("--remove", is_flag=True, help="Take back the event of that day, which was recorded in error.")
@dry_run_option
@reason_option
@pass_workspace
def event(workspace: Workspace, /, study_id: str, name: str, date: tuple[str, ...], **how: Any) -> None:
    """Record, correct or take back an event. DATE may carry a time."""
    from trial.events import record_event, remove_event

    study, (act, done) = workspace.study, (remove_event, "Removed") if how["remove"] else (record_event, "Recorded")
    with workspace.change(how["dry_run"]) as tx:
        moved = act(tx, study, actor(how["reason"]), study_id, name, " ".join(date), how["number"])
    stands, unsaved = " The timetable stands." * (not moved), _NOTHING_SAVED * how["dry_run"]
    tell(*moved, f"{done} {name} for {study_id}.{stands}{unsaved}")


@click.command()
@click.argument("study_id", metavar="ID")
@click.option("--role", help="End contact with this respondent only.")
@reason_option
@pass_workspace
def withdraw(workspace: Workspace, study_id: str, role: str | None, reason: str) -> None:
    """End all contact about a participant. The answers stay."""
    from scheduler.timing import participation

    study = workspace.study
    with workspace.change() as tx:
        stranded = participation.withdraw(tx, study, actor(reason), study_id, role)
    tell(f"Nothing more will be sent {f'to the {role} ' if role else ''}about {study_id}. The answers stay.")
    tell(*(f"The {each} answered on that phone, and now has no address." for each in stranded))


@click.command()
@click.argument("study_id", metavar="[ID]", required=False)
@click.option("--renew", is_flag=True, help="Replace this participant's codes and links, and cut off Telegram chats.")
@click.option("--role", help="Renew this respondent's only.")
@reason_option
@pass_workspace
def links(workspace: Workspace, study_id: str | None, renew: bool, role: str | None, reason: str) -> None:
    """List the codes and Telegram links to hand over at enrolment."""
    from console.views import handouts
    from trial import access

    if renew and not study_id:
        raise click.UsageError("--renew needs the ID of one participant.")
    if role and not renew:
        raise click.UsageError("--role goes with --renew.")
    study, telegram = workspace.study, workspace.settings.telegram
    with workspace.open() as database:
        bot_name = handouts.bot_name(database, telegram) if telegram else None
        with database.write() as tx:
            if renew and study_id:
                access.renew(tx, study, actor(reason), study_id, role)
            rows = list(handouts.handouts(tx, study, actor(reason), bot_name, study_id))
    print_table(rows)
    if telegram and not bot_name:
        tell("Telegram did not answer, so there are no links. Check TELEGRAM_BOT_TOKEN, or set TELEGRAM_BOT_USERNAME.")


@click.command()
@click.argument("study_id", metavar="ID")
@reason_option
@pass_workspace
def pause(workspace: Workspace, study_id: str, reason: str) -> None:
    """Ask nothing about a participant until `resume`. Windows still close, and danger is still heard."""
    from scheduler.timing import participation

    with workspace.change() as tx:
        participation.pause(tx, actor(reason), study_id)
    tell(f"{study_id} is paused. `checkback resume {study_id}` ends that.")


@click.command()
@click.argument("study_id", metavar="ID")
@reason_option
@pass_workspace
def resume(workspace: Workspace, study_id: str, reason: str) -> None:
    """End a pause. What is still open is asked."""
    from scheduler.timing import participation

    with workspace.change() as tx:
        participation.resume(tx, actor(reason), study_id)
    tell(f"{study_id} will be asked again.")


@click.command()
@click.argument("study_id", metavar="ID")
@click.argument("role")
@click.argument("kind", type=click.Choice(["phone", "email", "telegram"]), required=False)
@reason_option
@pass_workspace
def unlink(workspace: Workspace, study_id: str, role: str, kind: str | None, reason: str) -> None:
    """Cut off one of a respondent's addresses. `unlink ID therapist` takes the therapist off the case."""
    from scheduler.records.people import find_participant
    from trial import access

    if kind is None and role != "therapist":
        raise click.UsageError("Say which address: phone, email or telegram.")
    study = workspace.study
    with workspace.change() as tx:
        if kind:
            access.unlink_address(tx, study, actor(reason), study_id, role, kind)
        else:
            access.remove_therapist(tx, actor(reason), find_participant(tx, study_id))
    off_the_case = f"Done. No therapist is on {study_id}'s case now."
    tell(f"The {role}'s {kind} is cut off, with their links and visits." if kind else off_the_case)


COMMANDS = [enrol, event, withdraw, links, unlink, pause, resume]
