"""Commands that run the service, or examine it."""

from functools import partial

import click

from console.cli.workspace import Workspace, actor, pass_workspace, reason_option, tell
from instruments.mistakes import InputError

_PORT = click.IntRange(0, 65535)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", type=_PORT, default=8080, show_default=True, metavar="N")
@pass_workspace
def serve(workspace: Workspace, host: str, port: int) -> None:
    """Run the bot, the scheduler and the console."""
    import signal
    import socket

    from bot import loop

    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, signal.SIG_IGN)  # a reload that is asked for too early must not end the process
    loop.collect_rarely()
    from bot import serving
    from bot.logs import set_up_logging
    from console.web.app import add_served_console
    from scheduler.protocol.folder import load_to_serve
    from scheduler.timing.clock import Clock

    edition, settings = load_to_serve(workspace.folder), workspace.settings
    add_pages = partial(add_served_console, settings, edition.fingerprint, f"{socket.gethostname()}:{port}")
    set_up_logging(settings.secrets())
    with workspace.open() as database:
        loop.run(serving.serve(edition.study, settings, database, Clock(), host, port, add_pages))


@click.command()
@reason_option
@pass_workspace
def reload(workspace: Workspace, reason: str) -> None:
    """Have `serve` take up the edited study files, on every node, without a restart.

    If they are invalid, it goes on with the old ones. A change to .env still needs a restart.
    """
    from console.authoring.wording_review import overruled_texts
    from console.upkeep.reloading import reload_study

    with workspace.open() as database:
        replies = reload_study(database, workspace.folder, actor(reason))
    study = workspace.study  # an edit that is not used must not pass for one that was taken up
    tell(*replies.good, *study.notes, *(f"Warning: {each}" for each in overruled_texts(study)))
    if replies.bad:
        raise InputError("\n".join(replies.bad))


@click.command()
@click.option("--port", type=_PORT, metavar="N", help="By default 8000, or any free port if that is taken.")
@click.option("--template", metavar="NAME", help="Play this template, with placeholder wording.")
@click.option("--here", is_flag=True, help="Play the study in this folder. Its data and its .env are not touched.")
@click.option("--language", metavar="CODE", help="The made-up family's. By default English, or with --here the first.")
@click.option("--age", type=click.IntRange(1, 99), default=14, show_default=True, metavar="N", help="The child's.")
@click.option("--terminal", is_flag=True, help="Play it in the terminal, without a browser.")
@click.option("--no-browser", is_flag=True, help="Print the address, and do not open it.")
@pass_workspace
def demo(
    workspace: Workspace,
    port: int | None,
    template: str | None,
    here: bool,
    language: str | None,
    age: int,
    terminal: bool,
    no_browser: bool,
) -> None:
    """Try a made-up trial, or your own study with a made-up family. It needs no account, and reaches no carrier."""
    import asyncio

    from console.simulation.demo.preparing import STARTER, Choice
    from scheduler.protocol.loading import STUDY_FILE

    if here and template:
        raise InputError("Give either --here or --template, not both.")
    if not (here or template) and (workspace.folder / STUDY_FILE).is_file():
        tell("This plays the starter. To play the study in this folder, run `checkback demo --here`.")
    choice = Choice(workspace.study if here else template or STARTER, language, age)
    if terminal:
        from console.simulation.demo.terminal import play

        asyncio.run(play(choice))
    else:
        from console.simulation.demo.page import serve_page

        asyncio.run(serve_page(choice, port, open_browser=not no_browser))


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


COMMANDS = [serve, reload, demo, doctor]
