"""Commands that run the service, or examine it."""

from functools import partial

import click

from console.cli.workspace import Workspace, pass_workspace, tell
from instruments.mistakes import InputError

_PORT = click.IntRange(0, 65535)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", type=_PORT, default=8080, show_default=True, metavar="N")
@pass_workspace
def serve(workspace: Workspace, host: str, port: int) -> None:
    """Run the bot, the scheduler and the console."""
    from bot import loop

    loop.collect_rarely()
    from bot import serving
    from bot.logs import set_up_logging
    from console.web.app import add_served_console
    from scheduler.protocol.language_gaps import require_wording
    from scheduler.timing.clock import Clock

    study, settings = workspace.study, workspace.settings
    require_wording(study)
    set_up_logging(settings.secrets())
    with workspace.open() as database:
        loop.run(serving.serve(study, settings, database, Clock(), host, port, partial(add_served_console, settings)))


@click.command()
@click.option("--port", type=_PORT, metavar="N", help="By default 8000, or any free port if that is taken.")
@click.option("--template", default="starter", metavar="NAME", help="Play this template, with placeholder wording.")
@click.option("--terminal", is_flag=True, help="Play it here, without a browser.")
@click.option("--no-browser", is_flag=True, help="Print the address, and do not open it.")
def demo(port: int | None, template: str, terminal: bool, no_browser: bool) -> None:
    """Try a made-up trial. It needs no folder and no account, and never reaches a carrier."""
    import asyncio

    if terminal:
        from console.simulation.demo.terminal import play

        asyncio.run(play(template))
    else:
        from console.simulation.demo.page import serve_page

        asyncio.run(serve_page(template, port, open_browser=not no_browser))


@click.command()
@pass_workspace
def doctor(workspace: Workspace) -> None:
    """Try each configured service, and say what to fix. No message is sent."""
    import asyncio

    from bot.logs import set_up_logging
    from console.upkeep.doctor.examination import Examination
    from console.upkeep.doctor.findings import Verdict

    async def report() -> int:
        to_fix, heading = 0, ""
        async for part, finding in Examination(workspace.settings, workspace.open).findings():
            tell(*([part] if part != heading else []), f"  {finding.verdict:<6}{finding.text}")
            to_fix, heading = to_fix + (finding.verdict is Verdict.FIX), part
        return to_fix

    set_up_logging(workspace.settings.secrets())
    if to_fix := asyncio.run(report()):
        raise InputError(f"{to_fix} to fix. What is marked 'check' needs a person's eyes.")
    tell("Nothing to fix. What is marked 'check' needs a person's eyes.")


COMMANDS = [serve, demo, doctor]
