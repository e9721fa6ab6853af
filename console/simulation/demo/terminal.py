"""The demo without a browser."""

import asyncio
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import suppress
from datetime import timedelta
from typing import Any

import click

from console.simulation.demo.preparing import Choice, demo_trial
from console.simulation.demo.trial import DemoTrial
from console.simulation.sandbox import Bubble
from console.views.alert_text import printable
from instruments.mistakes import InputError

_HELP = """\
Whatever you type is sent from the phone named in the prompt. To begin, send 1. Other things to type:
  {phones:<26}  pick up another phone
  /rest                       have the rest of this phone's questions answered for you
  /jump                       go to the next thing due; ignore a prompt, and it becomes an alert
  /alerts  /ack NUMBER        see the team's alerts, and acknowledge one
  /quit"""
_BAR = 10
_COLOURS = {"child": "green", "parent": "cyan", "teacher": "magenta"}
_OTHERS = "yellow"


class _Terminal:
    def __init__(self, trial: DemoTrial) -> None:
        self.trial, self.role = trial, "parent" if "parent" in trial.people else next(iter(trial.people))
        self.help = _HELP.format(phones="  ".join(f"/{role}" for role in trial.people))
        self._mailbox = trial.sandbox.handsets[next((each.email for each in trial.study.team if each.email), "")]
        self._shown = {role: _first_to_show(trial, role) for role in trial.people}
        self._mails_shown = 0

    async def obey(self, line: str) -> None:
        command, _, argument = line.partition(" ")
        if not line.startswith("/"):
            await self.trial.write(self.role, line)
        elif command[1:] in self.trial.people:
            self.role = command[1:]
        elif command == "/rest":
            await self.trial.answer_the_rest(self.role)
        elif command == "/jump":
            await self.trial.jump()
            click.echo("Nothing more is planned." if self.trial.is_over else f"It is now {self.trial.when()}.")
        elif command == "/alerts":
            await self._list_alerts()
        elif command == "/ack" and argument.isdecimal():
            await self._acknowledge(int(argument))
        else:
            click.echo(self.help)

    def show_news(self) -> None:
        for role, person in self.trial.people.items():
            bubbles = self.trial.bubbles(role)
            for bubble in bubbles[self._shown[role] :]:
                if bubble.is_ours:
                    self._show(f"To the {role} ({person.name})", _COLOURS.get(role, _OTHERS), bubble)
            self._shown[role] = len(bubbles)
        for mail in self._mailbox[self._mails_shown :]:
            self._show(f"Mail to the team: {mail.subject}", "red", mail)
        self._mails_shown = len(self._mailbox)
        click.echo(click.style(f"\n{self.role}> ", fg=_COLOURS.get(self.role, _OTHERS), bold=True), nl=False)

    def _show(self, heading: str, colour: str, bubble: Bubble) -> None:
        click.secho(f"\n{heading}, {self.trial.when(bubble.at)}", fg=colour, bold=True)
        for line in [*(_bars(bubble.chart) if bubble.chart else []), *bubble.text.split("\n")]:
            click.echo(f"  {printable(line)}".rstrip())

    async def _list_alerts(self) -> None:
        overview = await self.trial.overview()
        for alert in overview.alerts:
            about = overview.descriptions[alert.id]
            click.echo(f"{alert.id}. {alert.level} {alert.kind}, {alert.state} ({about}): {alert.summary}")
        if not overview.alerts:
            click.echo("No alerts. Nobody needs a call today.")

    async def _acknowledge(self, number: int) -> None:
        try:
            await self.trial.acknowledge(number)
        except InputError:
            click.echo(f"There is no alert {number}.")
        await self._list_alerts()


def _first_to_show(trial: DemoTrial, role: str) -> int:
    """Of a past, only the invitation that waits. The teacher has none yet."""
    return trial.played_before[role] - (role != "teacher") if trial.has_a_past else 0


def _bars(chart: dict[str, Any]) -> list[str]:
    lengths = [(day, value, round(_BAR * value / (chart["range"][1] or 1))) for day, value in chart["ratings"]]
    return [f"{day}  {'##' * length}{'. ' * (_BAR - length)} {round(value, 1):g}" for day, value, length in lengths]


async def _typed_lines() -> AsyncIterator[str]:
    """Read on a daemon thread, so that the engine runs meanwhile and Ctrl-C need not wait for Enter."""
    lines: asyncio.Queue[bytes] = asyncio.Queue()
    loop = asyncio.get_running_loop()

    def read() -> None:
        with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as keyboard, suppress(RuntimeError):
            for line in keyboard:
                loop.call_soon_threadsafe(lines.put_nowait, line)
            loop.call_soon_threadsafe(lines.put_nowait, b"")

    threading.Thread(target=read, daemon=True).start()
    while line := await lines.get():
        yield line.decode(sys.stdin.encoding, errors="replace").strip()


async def play(choice: Choice) -> None:
    async with demo_trial(choice) as trial:
        terminal = _Terminal(trial)
        click.echo(f"A made-up family in a made-up trial. Nothing leaves this machine.\n{terminal.help}")
        terminal.show_news()
        async for line in _typed_lines():
            if line == "/quit":
                break
            if not sys.stdin.isatty():
                # A script types faster than any person, and would be taken for a double send.
                trial.sandbox.clock.move_to(trial.sandbox.clock.now() + timedelta(seconds=5))
                click.echo(printable(line))
            if line:
                await terminal.obey(line)
            terminal.show_news()
        click.echo()
