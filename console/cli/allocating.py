"""Commands for the randomisation and the lock."""

from pathlib import Path

import click

from console.cli.workspace import Workspace, actor, dry_run_option, encoding_option, pass_workspace, reason_option, tell
from instruments.mistakes import InputError


@click.command()
@click.argument("study_id", metavar="ID")
@click.option("--dry-run", is_flag=True, help="Show the strata, and draw nothing.")
@reason_option
@pass_workspace
def randomise(workspace: Workspace, study_id: str, dry_run: bool, reason: str) -> None:
    """Draw a participant's arm, once, and start their timetable. `unblind` shows the arm."""
    from scheduler.records.people import find_participant
    from trial import allocation

    study = workspace.study
    with workspace.change() as tx:
        participant = find_participant(tx, study_id)
        strata = allocation.strata_if_ready(tx, study, participant)
        draw = None if dry_run else allocation.randomise(tx, study, actor(reason), participant)
    tell(*(f"{name}: {level}" for name, level in strata.items()))
    tell(f"{study_id} is randomised, as draw {draw.number}." if draw else f"{study_id} is ready. Nothing was drawn.")


@click.command()
@click.argument("study_id", metavar="ID")
@click.option("--reason", required=True, help="Why. It goes into the audit trail.")
@pass_workspace
def unblind(workspace: Workspace, study_id: str, reason: str) -> None:
    """Print a participant's arm. This is recorded."""
    from scheduler.records.people import find_participant
    from trial import allocation

    with workspace.change() as tx:
        arm = allocation.unblind(tx, actor(reason), find_participant(tx, study_id))
    click.echo(arm)


@click.group("allocation")
def allocation_group() -> None:
    """Upload a randomisation list, or verify the draws."""


@allocation_group.command()
@click.argument("file", type=click.Path(path_type=Path))
@encoding_option
@dry_run_option
@reason_option
@pass_workspace
def upload(workspace: Workspace, file: Path, encoding: str | None, dry_run: bool, reason: str) -> None:
    """Add a list with a column for each stratum and one for the arm. Whoever enrols families must not see the file."""
    from trial import allocation_lists

    study = workspace.study
    with workspace.change(dry_run) as tx:
        uploaded = allocation_lists.upload(tx, study, actor(reason), workspace.find(file), encoding)
    counts = (f"{stratum}: {count} {'place' if count == 1 else 'places'}" for stratum, count in uploaded.places.items())
    tell(*uploaded.notes, *counts)
    stored = "The list is stored encrypted. Now remove the file from this machine."
    tell("This was a dry run: nothing was saved." if dry_run else stored)


@allocation_group.command()
@pass_workspace
def verify(workspace: Workspace) -> None:
    """Replay every draw from its scheme, and compare. It shows no arm."""
    from trial import allocation

    with workspace.open() as database, database.read() as tx:
        count, faults = allocation.verify(tx)
    if faults:
        raise InputError(*faults, "Compare with a backup, and tell the trial's statistician.")
    tell(f"All {count} draws follow from the scheme, and match the arms and the audit trail.")


@click.command()
@click.option("--verify", "only_verify", is_flag=True, help="Check that nothing has changed since the lock.")
@dry_run_option
@reason_option
@pass_workspace
def lock(workspace: Workspace, only_verify: bool, dry_run: bool, reason: str) -> None:
    """Freeze the data, and print their checksum. Texts are still kept, and screened for danger."""
    from trial import data_lock

    study = workspace.study
    if only_verify:
        with workspace.open() as database, database.read() as tx:
            held = data_lock.verify(tx, study)
            erased = data_lock.lost_dates(tx, held)
        click.echo(held.checksum)
        but = f", except that the date answers of {', '.join(erased)} were erased" if erased else ""
        tell(f"Nothing has changed since {held.by} locked the data on {held.at:%Y-%m-%d}{but}.")
        if not held.parts:
            tell(
                "An earlier release set this lock, so its checksum leaves out covariates, exits and the definitions "
                "of outcomes. To cover them, unlock and lock again."
            )
        return
    with workspace.change(dry_run) as tx:
        held, ended = data_lock.lock(tx, study, actor(reason))
    click.echo(held.checksum)
    outcome = "This was a dry run: nothing was saved." if dry_run else "The data are locked."
    tell(f"{ended} unfinished assessments end with the lock. {outcome}")


@click.command()
@click.option("--reason", required=True, help="Why. It goes into the audit trail.")
@pass_workspace
def unlock(workspace: Workspace, reason: str) -> None:
    """Lift the lock. The assessments that it ended go on."""
    from trial import data_lock

    study = workspace.study
    with workspace.change() as tx:
        data_lock.unlock(tx, study, actor(reason))
    tell("The data are unlocked.")


COMMANDS = [randomise, unblind, allocation_group, lock, unlock]
