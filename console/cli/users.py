"""Commands for the console's accounts."""

import click

from console.cli.workspace import Workspace, actor, pass_workspace, print_table, reason_option, tell

_ROLES = click.Choice(["admin", "coordinator", "therapist", "analyst", "monitor"])
_name = click.argument("name")


@click.group()
def user() -> None:
    """Add, list, reset and disable the console's accounts, and make API tokens."""


@user.command()
@_name
@click.option("--role", type=_ROLES, help="The first account is an admin unless you say otherwise.")
@click.option("--site", default="", help="Hold a coordinator or a monitor to this site.")
@reason_option
@pass_workspace
def add(workspace: Workspace, name: str, role: str | None, site: str, reason: str) -> None:
    """Add an account, and print the link with which its owner chooses a password."""
    from console.accounts import users
    from storage.tables import User, UserRole

    with workspace.change() as tx:
        if role is None and tx.first(User):
            raise click.UsageError(f"Say what they may do, with --role: {', '.join(_ROLES.choices)}.")
        secret = users.add_user(tx, actor(reason), name, UserRole(role or UserRole.ADMIN), site)
    _hand_over(workspace, name, secret)


@user.command("list")
@pass_workspace
def list_users(workspace: Workspace) -> None:
    """List the accounts."""
    from console.accounts.users import state_of
    from storage.tables import User

    with workspace.open() as database, database.read() as tx:
        rows = [(each.name, each.role, each.site, state_of(each)) for each in tx.all(User)]
    print_table([("name", "role", "site", "state"), *rows])


@user.command()
@_name
@reason_option
@pass_workspace
def reset(workspace: Workspace, name: str, reason: str) -> None:
    """End an account's password, sessions and tokens, and print a new set-up link."""
    from console.accounts import users

    with workspace.change() as tx:
        secret = users.reset(tx, actor(reason), users.find_user(tx, name))
    _hand_over(workspace, name, secret)


@user.command()
@_name
@reason_option
@pass_workspace
def disable(workspace: Workspace, name: str, reason: str) -> None:
    """Shut an account out at once. `reset` brings it back."""
    from console.accounts import users

    with workspace.change() as tx:
        users.disable(tx, actor(reason), users.find_user(tx, name))
    tell(f"{name} is disabled, and their sessions and tokens have ended.")


@user.command()
@_name
@click.option("--label", required=True, help="Which system will use it.")
@click.option(
    "--scope", "scopes", multiple=True, help="enrolment, events, alerts:read, alerts:write or scores. Repeat it."
)
@reason_option
@pass_workspace
def token(workspace: Workspace, name: str, label: str, scopes: tuple[str, ...], reason: str) -> None:
    """Print a new API token. It can do no more than this account can."""
    from console.accounts import users

    with workspace.change() as tx:
        secret = users.add_token(tx, actor(reason), users.find_user(tx, name), label, scopes)
    click.echo(secret)
    tell("It is shown only now, and lasts a year.")


def _hand_over(workspace: Workspace, name: str, secret: str) -> None:
    click.echo(f"{workspace.settings.public_url or 'http://127.0.0.1:8080'}/set-up/{secret}")
    tell(f"Give this link to {name} only. It works once, within three days, while `checkback serve` is running.")
