"""Writes the made-up sample database for the current schema: `python -m tests.storage.make_sample`.

Run it once when a migration is added. Samples of released versions are never written again.
"""

import asyncio
import json
import tempfile
from pathlib import Path

from storage.copying import back_up
from storage.engines import sqlite_url
from storage.schema import VERSION
from tests.support.folders import StudyFolder, family
from tests.support.world import TESTER, World
from trial.events import record_event

SAMPLES = Path(__file__).with_name("versions")
TABLES = ("timetable", "answers", "scores", "alerts", "messages")


async def play(world):
    world.enrol(
        family(arm="therapy", site="north"), family("H2", name="Viggo", child_phone="", parent_phone="+4520300012")
    )
    world.do(record_event, world.study, TESTER, "H1", "session", "2027-02-10 15:30", 2)
    await world.play(f"telegram > /start {world.link()}\ntelegram < ...\nat 2027-02-15 14:00\ntelegram < ...")
    world.link("parent", "H2")
    for who, texts in (
        ("telegram", ("1", "8", "back", "7", "3", "yes", "4", "1", "Zoë, “quoted”")),
        ("child", ("1", "5", "yes", "1")),
    ):
        for text in texts:
            await world.sandbox.write("sms" if who == "child" else who, world.people[who], text)


async def main():
    with tempfile.TemporaryDirectory() as scratch:
        world = World(StudyFolder(Path(scratch) / "study"), sqlite_url(Path(scratch) / "sample.db"))
        await play(world)
        await world.stop()
        back_up(world.database.engine, SAMPLES / f"{VERSION}.sqlite")
        exports = {table: world.export(table, unblinded=True) for table in TABLES}
        lines = ",\n".join(
            f'"{table}": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]" for table, rows in exports.items()
        )
        (SAMPLES / f"{VERSION}.json").write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    asyncio.run(main())
