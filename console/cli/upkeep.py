"""Commands that keep data safe."""

from pathlib import Path

import click

from console.cli.workspace import Workspace, actor, pass_workspace, print_table, reason_option, tell


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path), required=False)
@reason_option
@pass_workspace
def backup(workspace: Workspace, file: Path | None, reason: str) -> None:
    """Copy the database to FILE, by default under backups/. It is safe while serving, and needs no key."""
    from console.upkeep.backups import make_backup, record_backup
    from scheduler.protocol.loading import require_study
    from scheduler.timing.clock import Clock

    require_study(workspace.folder)
    file = file or workspace.settings.backups / f"checkback-{Clock().now():%Y%m%d-%H%M%S}.db"
    rows = make_backup(workspace.settings.database_url, file)
    tell(f"Wrote {rows} rows to {file}. The key is not in it: keep the two apart, and both off this machine.")
    if not record_backup(workspace.settings, actor(reason), file):
        tell("It is not in the audit trail: the database cannot be written to, or is an earlier release's. Note it.")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--replace", is_flag=True, help="Replace data that is there now. It is kept under backups/.")
@reason_option
@pass_workspace
def restore(workspace: Workspace, file: Path, replace: bool, reason: str) -> None:
    """Put a backup in place. Stop `serve` first."""
    from console.upkeep import restoring
    from scheduler.protocol.loading import require_study

    require_study(workspace.folder)
    settings = workspace.settings
    kept, undone = restoring.restore(
        settings.database_url, workspace.cipher, actor(reason), workspace.find(file), replace, settings.backups
    )
    tell(f"Restored {file}." + (f" What was there before is in {kept}." if kept else ""), *undone)
    tell("Do again whatever was done since the backup: enrolments, events, withdrawals and erasures.")


@click.command("copy-to")
@click.argument("url")
@reason_option
@pass_workspace
def copy_to(workspace: Workspace, url: str, reason: str) -> None:
    """Move the study to an empty database, such as postgresql://USER@HOST/NAME. Stop `serve` first."""
    from console.upkeep import moving

    with workspace.open() as database:
        rows = moving.copy_to(database, actor(reason), url)
    tell(f"Copied {rows} rows. Set CHECKBACK_DATABASE_URL to that URL, keep the same key, and start `serve`.")
    tell("The old database now refuses to be used, and no erasure reaches it. Delete it once the new one works.")


@click.command("rotate-key")
@reason_option
@pass_workspace
def rotate_key(workspace: Workspace, reason: str) -> None:
    """Encrypt everything again under a new key. Stop `serve` first."""
    from console.upkeep.keys import change_key
    from scheduler.protocol.loading import require_study

    require_study(workspace.folder)
    if retired := change_key(workspace.settings, actor(reason)):
        tell(f"The new key is in .env: keep a copy. Earlier backups need the old one. Move {retired} to a safe place.")
    else:
        tell("Done. Set CHECKBACK_SECRET_KEY to the new key everywhere. Keep the old one for earlier backups.")


@click.command()
@click.argument("study_id", metavar="ID")
@click.option("--all", "everything", is_flag=True, help="Erase their answers, scores, events and arm too.")
@click.option("--yes", is_flag=True, help="Do not ask first.")
@reason_option
@pass_workspace
def erase(workspace: Workspace, study_id: str, everything: bool, yes: bool, reason: str) -> None:
    """End all contact, and erase names, addresses, birth date and all free text. It cannot be undone."""
    from console.upkeep.moving import left_behind
    from scheduler.records.people import find_participant
    from trial import erasure

    study, what = workspace.study, "all data about" if everything else "the identity of"
    with workspace.open() as database:
        with database.rehearse() as tx:
            find_participant(tx, study_id)
        if not yes:
            click.confirm(f"Erase {what} {study_id}? This cannot be undone.", abort=True, err=True)
        with database.write() as tx:
            erasure.erase(tx, study, actor(reason), study_id, everything)
            elsewhere = left_behind(tx, workspace.folder)
        is_compacted = database.compact()
    tell(f"Erased {what} {study_id}. Backups, exports, rosters and the carriers' own logs still hold it.")
    tell(*(f"So does the database that `copy-to` left behind, unless it was deleted: {each}" for each in elsewhere))
    if not everything:
        tell(f"This is no withdrawal. If the family has left the trial, run `checkback withdraw {study_id}`.")
    if not is_compacted:
        tell("The database was too busy or too full to be rewritten, so its files may hold old copies. Erase again.")


@click.group(invoke_without_command=True)
@click.option(
    "--with-text", is_flag=True, help="Include reasons and earlier values, which may name people. This is audited."
)
@click.pass_context
def audit(context: click.Context, with_text: bool) -> None:
    """Print the audit trail, or verify it."""
    if context.invoked_subcommand:
        return
    from console.analysis.exports.arms import Arms, record_export
    from console.analysis.exports.trail import trail

    workspace: Workspace = context.obj
    with workspace.open() as database:
        if with_text:
            with database.write() as tx:
                record_export(tx, actor(), "audit", Arms.POOLED, with_text)
        with database.read() as tx:
            print_table(trail(tx, workspace.timezone, with_text))


@audit.command()
@pass_workspace
def verify(workspace: Workspace) -> None:
    """Check that no entry was edited, added or removed."""
    from instruments.mistakes import InputError
    from storage import audit

    with workspace.open() as database, database.read() as tx:
        breaks, (count, seal) = list(audit.verify(tx)), audit.extent(tx)
    if breaks:
        raise InputError(*breaks, "The audit trail is broken. Compare it with a backup, and find out who had access.")
    tell(f"The audit trail is whole: {count} entries. The newest is sealed {seal[:16] or 'with nothing'}.")


COMMANDS = [backup, restore, copy_to, rotate_key, erase, audit]
