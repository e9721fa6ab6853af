"""Commands about alerts."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from console.cli.workspace import Workspace, actor, pass_workspace, print_table, reason_option, tell
from instruments.mistakes import InputError

if TYPE_CHECKING:
    from storage.tables import Alert

_numbers = click.argument("numbers", type=int, nargs=-1, required=True, metavar="NUMBER...")
_unblinded = click.option("--unblinded", is_flag=True, help="Include what can tell the arm. This is audited.")


@click.group(invoke_without_command=True)
@click.option("--all", "closed_too", is_flag=True, help="List closed alerts too.")
@_unblinded
@click.pass_context
def alerts(context: click.Context, closed_too: bool, unblinded: bool) -> None:
    """List the alerts that need somebody, urgent ones first; or show, acknowledge or close one."""
    if context.invoked_subcommand:
        return
    from console.analysis.exports.arms import Arms, record_export
    from console.views.alert_text import alert_table

    workspace: Workspace = context.obj
    if unblinded:
        with workspace.change() as tx:
            record_export(tx, actor(""), "alerts", Arms.UNBLINDED)
    with workspace.open() as database, database.read() as tx:
        print_table(alert_table(tx, workspace.timezone, closed_too, workspace.study_if_sound, unblinded))


@alerts.command()
@click.argument("number", type=int)
@_unblinded
@reason_option
@pass_workspace
def show(workspace: Workspace, number: int, unblinded: bool, reason: str) -> None:
    """Show whom to call, and what was written. Looking is audited."""
    from console.views.alert_text import alert_in_full

    timezone = workspace.timezone
    with workspace.change() as tx:
        lines = alert_in_full(tx, actor(reason), number, timezone, workspace.study_if_sound, unblinded)
    click.echo("\n".join(lines))


@alerts.command()
@_numbers
@reason_option
@pass_workspace
def acknowledge(workspace: Workspace, numbers: tuple[int, ...], reason: str) -> None:
    """Say that you are on it. An urgent alert stops repeating."""
    from scheduler.records import alerts

    _handle(workspace, alerts.acknowledge, numbers, reason)


@alerts.command()
@_numbers
@reason_option
@pass_workspace
def close(workspace: Workspace, numbers: tuple[int, ...], reason: str) -> None:
    """Say that it is dealt with."""
    from scheduler.records import alerts

    _handle(workspace, alerts.close, numbers, reason)


@alerts.command("make-urgent")
@_numbers
@reason_option
@pass_workspace
def make_urgent(workspace: Workspace, numbers: tuple[int, ...], reason: str) -> None:
    """Say that what a family wrote cannot wait. The team is told until somebody acknowledges it."""
    from scheduler.records import alerts

    with workspace.change() as tx:
        changed = [alerts.make_urgent(tx, actor(reason), number) for number in numbers]
    tell(*(f"Alert {alert.id} is urgent." for alert in changed))


def _handle(workspace: Workspace, act: Callable[..., "Alert"], numbers: tuple[int, ...], reason: str) -> None:
    from console.views.alert_text import shown_to

    with workspace.change() as tx:
        changed = [act(tx, actor(reason), number, shown_to(tx, actor(reason), number)) for number in numbers]
        if unread := next((alert.id for alert in changed if alert.state == "open"), None):
            raise InputError(f"They have written again since you looked. Run `checkback alerts show {unread}` first.")
    tell(*(f"Alert {alert.id} is {alert.state}." for alert in changed))


COMMANDS = [alerts]
