"""`serve` on the Mind My Mind template with every channel on: time to be ready, memory, and CPU when idle."""

import asyncio
import csv
import statistics
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random

from benchmarks.harness import report
from benchmarks.harness.deployment import Deployment, deployed
from console.authoring.wording_export import wording_rows
from console.simulation.made_up_families import family_row, write_roster
from instruments.wording_sheets import COLUMNS
from scheduler.protocol.loading import load_study
from scheduler.protocol.scaffold import write_study
from storage.tables import Participant


async def measure(folder: Path, participants: int, starts: int, seconds: int) -> None:
    write_study(folder, "mind_my_mind")
    _supply_wording(folder)
    async with deployed(folder) as deployment:
        await _enrol(deployment, participants)
        # Nothing is mailed. The settings are there so that the channel is loaded.
        mail_url = deployment.carriers.url.replace("http", "smtp")
        deployment.settings |= {"SMTP_URL": mail_url, "SMTP_FROM": "bot@example.org"}
        ready = statistics.median([await _ready_after(deployment) for _ in range(starts)])
        async with deployment.serve() as server:
            await asyncio.sleep(2)
            before = server.cpu_seconds
            await asyncio.sleep(seconds)
            idle, megabytes = 100 * (server.cpu_seconds - before) / seconds, server.megabytes
    target, measured = "Ready in 2 s, under 150 MB, idle", f"{ready:.2f} s, {megabytes:.0f} MB, {idle:.1f}% of a core"
    report.row(
        f"`serve` with {participants} participants", target, measured, ready < 2 and megabytes < 150 and idle < 1
    )


def _supply_wording(folder: Path) -> None:
    """Made up, since `serve` refuses placeholders."""
    header, *rows = wording_rows(load_study(folder))
    (folder / "wording").mkdir(exist_ok=True)
    with (folder / "wording" / "made-up.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        for instrument, part, item, code, *_ in (row for row in rows if row[1] in ("item", "option", "label")):
            code = code or ("1" if part == "option" else "")
            texts = [f"Made-up {part} {code}"] * (len(header) - len(COLUMNS))
            writer.writerow((instrument, part, item, code, "", "", *texts))


async def _enrol(deployment: Deployment, participants: int) -> None:
    study, random, soon = load_study(deployment.folder), Random(1), datetime.now(UTC).date() + timedelta(days=30)
    rows = [family_row(study, n, random, soon, age=11) | {"enrolled": str(soon)} for n in range(1, participants + 1)]
    await deployment.command("enrol", str(write_roster(deployment.folder / "families.csv", rows)))
    report.require(deployment.count(Participant.table.c.id > 0) == participants, "participants are missing")


async def _ready_after(deployment: Deployment) -> float:
    async with deployment.serve() as server:
        return server.ready_after


if __name__ == "__main__":
    report.run(measure, __doc__, participants=400, starts=5, seconds=10)
