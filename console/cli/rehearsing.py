"""The command that plays a study before it goes live."""

import os
import sys
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import TYPE_CHECKING

import click

from console.cli.workspace import Workspace, pass_workspace, tell
from instruments.mistakes import InputError

if TYPE_CHECKING:
    from console.simulation.rehearsal.promises import Verdicts

_REPORT, _KEPT = "rehearsal.html", "rehearsal"
_PATH = click.Path(path_type=Path)
_OVERRIDING = ("CHECKBACK_SECRET_KEY", "CHECKBACK_DATABASE_URL")


@click.command()
@click.option(
    "--participants",
    type=click.IntRange(1, 20_000),
    metavar="N",
    help="How many get in, besides those screened out. By default 3 to 25: fewer for a long protocol.",
)
@click.option("--seed", type=int, default=1, show_default=True, metavar="N", help="The same one gives the same result.")
@click.option(
    "--weeks",
    type=click.IntRange(1, 520),
    default=26,
    show_default=True,
    metavar="N",
    help="How long recruiting lasts.",
)
@click.option(
    "--effect",
    type=click.FloatRange(-3, 3),
    default=0,
    metavar="D",
    help="Make the first arm do better by this many standard deviations, to try an analysis on.",
)
@click.option("--price", default="0.05", show_default=True, metavar="P", help="Of one SMS segment, in any currency.")
@click.option("--out", type=_PATH, metavar="FILE", help=f"The report. By default {_REPORT} in the study folder.")
@click.option(
    "--keep",
    is_flag=False,
    flag_value="",
    metavar="[FOLDER]",
    help=f"Leave the made-up data as a study folder, by default {_KEPT}/ in this one.",
)
@pass_workspace
def rehearse(
    workspace: Workspace,
    participants: int | None,
    seed: int,
    weeks: int,
    effect: float,
    price: str,
    out: Path | None,
    keep: str | None,
) -> None:
    """Play the whole study with made-up families. It uses no setting, no carrier and no real data."""
    from console.simulation.rehearsal import report, running, saving
    from console.simulation.rehearsal.effect import require_plantable

    study, folder, each = workspace.study, workspace.folder, _read_price(price)
    out, kept = out or folder / _REPORT, None if keep is None else Path(keep or folder / _KEPT)
    _require_writable(out)
    require_plantable(study, effect)
    participants = participants or running.usual_size(study)
    rehearsal = running.Rehearsal(participants, seed, weeks, 1 if kept else running.groups_for(participants), effect)
    if kept:
        saving.require_empty(kept, folder)
    groups = f", in {rehearsal.groups} groups side by side" if rehearsal.groups > 1 else ""
    tell(f"Rehearsing with {participants} made-up participants and seed {seed}{groups}.")
    with _Progress() as progress:
        if kept:
            figures = saving.play_and_keep(folder, study, rehearsal, kept, progress)
        else:
            figures = running.play_on_scratch(folder, study, rehearsal, progress)
    out.write_text(report.render(study, rehearsal, figures, each), encoding="utf-8")
    sent = figures.costs.sent.total()
    tell(f"{figures.entered} of {figures.approached} got in. {sent:,} SMS segments cost {sent * each:,.2f}.")
    tell(*report.warnings(study, rehearsal, figures), *_verdict_lines(figures.verdicts), f"The report is in {out}.")
    if kept:
        tell(f"The made-up data are in {kept}. Try: checkback -C {kept} export answers", *_overriding_settings())
    if figures.verdicts.broken:
        raise InputError("A promise was broken. Do not go live; report it with the study's files and the seed.")


class _Progress:
    """One line that is rewritten on a terminal, and otherwise a line for each tenth."""

    def __init__(self) -> None:
        self._is_terminal, self._shown = sys.stderr.isatty(), -1

    def __enter__(self) -> "_Progress":
        self(0)
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error is None:
            self._show(100)
        if self._is_terminal:
            tell("")

    def __call__(self, done: float) -> None:
        self._show(min(int(100 * done), 99))

    def _show(self, percent: int) -> None:
        percent -= 0 if self._is_terminal else percent % 10
        if percent > self._shown:
            self._shown, start = percent, "\r" if self._is_terminal else ""
            click.echo(f"{start}[{'#' * (percent // 5):<20}] {percent}%", err=True, nl=not self._is_terminal)


def _read_price(text: str) -> Decimal:
    try:
        if 0 <= (price := Decimal(text.replace(",", "."))) <= 1000:
            return price
    except InvalidOperation:
        pass
    raise InputError(
        f"--price: '{text}' is not a price. Write a number from 0 to 1000 without its currency, like 0.05."
    )


def _require_writable(out: Path) -> None:
    """Found out before the wait, and not after it."""
    if out.suffix.lower() not in (".html", ".htm") or out.is_dir():
        raise InputError(f"{out}: the report is a web page. Give --out a file name that ends in .html.")
    if not out.parent.is_dir() or not os.access(out if out.exists() else out.parent, os.W_OK):
        raise InputError(f"{out}: cannot be written. Create its folder, or name another file with --out.")


def _verdict_lines(verdicts: "Verdicts") -> list[str]:
    lines = []
    for promise, examples in verdicts.examples.items():
        result = (
            f"BROKEN ({verdicts.broken[promise]:,})" if examples else "Kept" if verdicts.checked[promise] else "Untried"
        )
        lines += [f"{result}: {promise}.", *(f"  {example}" for example in examples)]
    return lines


def _overriding_settings() -> list[str]:
    return [
        f"Unset {name} first, or it is used in place of that folder's own." for name in _OVERRIDING if os.getenv(name)
    ]


COMMANDS = [rehearse]
