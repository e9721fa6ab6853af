"""The command itself, and how a failure is shown."""

import sys
from pathlib import Path
from typing import Any

import click

from console.cli import (
    alerts,
    allocating,
    conduct,
    data,
    entering,
    importing,
    library,
    participants,
    rehearsing,
    running,
    study,
    upkeep,
    users,
)
from console.cli.overview import keep_summaries_whole, list_commands
from console.cli.workspace import Workspace, tell
from instruments.mistakes import InputError, suggest


class _Checkback(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except Exception as error:
            if (message := _explain(error)) is None:
                raise
            tell(message)
            ctx.exit(1)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        list_commands(self, formatter)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in self.commands and not args[0].startswith("-"):
            ctx.fail(f"There is no command '{args[0]}'. {suggest(args[0], self.commands)}")
        return super().resolve_command(ctx, args)


def _explain(error: Exception) -> str | None:
    """`None` for a bug, which deserves its traceback."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError):
        remedy = "Check the path, its permissions and the free space."
        return f"{error.filename or 'Error'}: {error.strerror or error}. {remedy}"
    if "sqlalchemy" in sys.modules and isinstance(error, sys.modules["sqlalchemy"].exc.DatabaseError):
        from storage.engines import explain

        return (
            f"The database failed: {explain(error)}. Nothing was changed. Check it and the free space, and try again."
        )
    return None


@click.group(cls=_Checkback, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.option(
    "-C",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    default=".",
    metavar="FOLDER",
    help="The study folder. By default, the current one.",
)
@click.version_option(package_name="checkback")
@click.pass_context
def main(context: click.Context, folder: Path) -> None:
    """Collects a trial's questionnaires by chat. To see it work, run `checkback demo`."""
    context.obj = Workspace(folder)


for module in (
    study,
    library,
    importing,
    participants,
    entering,
    conduct,
    allocating,
    rehearsing,
    running,
    alerts,
    data,
    upkeep,
):
    for command in module.COMMANDS:
        main.add_command(command)
main.add_command(users.user)
keep_summaries_whole(main)
