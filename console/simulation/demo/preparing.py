"""Sets a demo up. It reads no setting, so it cannot reach a carrier or a real study."""

import secrets
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path
from random import Random
from zoneinfo import ZoneInfo

from bot.conversation import first_name
from console.simulation.demo import other_families
from console.simulation.demo.trial import VISITOR, DemoTrial, Person
from console.simulation.made_up_answers import TYPING
from console.simulation.made_up_families import Row, family_row, roles_with_phones, write_roster
from console.simulation.sandbox import Sandbox
from scheduler.protocol.addresses import SMS, TELEGRAM
from scheduler.protocol.loading import load_study
from scheduler.protocol.scaffold import write_study
from scheduler.protocol.study import CHILD, Study
from scheduler.timing.clock import Clock, MovableClock
from storage.cipher import Cipher
from storage.database import Database
from storage.engines import sqlite_url
from trial.enrolment import enrol
from trial.roster import read_roster

STARTER = "starter"
SITE = "http://study.example.org"  # as the phones show it; the page turns it into links to itself
_AGE = 14
_FAMILY = {
    "name": "Robin Alder",
    "top_problem": "worrying before school",
    "parent_name": "Sam",
    "teacher_name": "Ms Lind",
}
# The starter's weeks 2 to 12: the top problem, and then each option's number.
_SAID = {
    "parent": ["9 2 4 2", "8 2 3 2", "8 2 3 3", "6 3 2 3", "7 3 3 3", "5 3 2 3"],
    "child": ["8 2 3 1", "8 2 3 1", "7 3 3 1", "7 3 2 1", "5 3 2 1", "5 3 2 1"],
}


@asynccontextmanager
async def demo_trial(template: str = STARTER, in_browser: bool = False) -> AsyncIterator[DemoTrial]:
    """The starter opens in week 14, in a browser among other families. Any other template opens on the first day."""
    with tempfile.TemporaryDirectory(prefix="checkback-demo-") as scratch:
        folder = Path(scratch)
        write_study(folder, template)
        study, today = load_study(folder), Clock().now().date()
        first_day = today - timedelta(days=today.weekday(), weeks=14 if template == STARTER else 0)
        row = _family(study, first_day)
        clock = MovableClock(datetime.combine(first_day, time(6), ZoneInfo(study.timezone)), ticking=True)
        with Database(sqlite_url(folder / "demo.db"), Cipher(secrets.token_hex(32)), clock.now) as database:
            with database.write() as tx:
                enrol(tx, study, VISITOR, read_roster(write_roster(folder / "roster.csv", [row]), study))
                other_families.add_accounts(tx)
            trial = DemoTrial(
                study, Sandbox(study, database, clock, public_url=SITE if in_browser else None), _people(study, row)
            )
            try:
                await trial.sandbox.service.prepare()
                await trial.hand_over()
                await (_play_the_past if template == STARTER else _begin)(trial, first_day)
                if in_browser and template == STARTER:
                    await other_families.add_families(trial.sandbox, study, clock.now())
                trial.played_before = {role: len(trial.bubbles(role)) for role in trial.people}
                await trial.sandbox.service.start()
                yield trial
            finally:
                await trial.sandbox.service.stop()


def _family(study: Study, first_day: date) -> Row:
    row = family_row(study, 1, Random(1), first_day, _AGE) | {"language": "en"}
    row |= {name: text for name, text in _FAMILY.items() if name in row}
    return row | {"arm": study.arms[0]} if study.arms else row


def _people(study: Study, row: Row) -> dict[str, Person]:
    people = {}
    for number, role in enumerate(roles_with_phones(study), 1001):
        name = f"{first_name(row['name'])}, {_AGE}" if role == CHILD else row[f"{role}_name"]
        is_telegram = study.roles[role].channels[0] == TELEGRAM
        people[role] = Person(role, name, *((TELEGRAM, str(number)) if is_telegram else (SMS, row[f"{role}_phone"])))
    return people


async def _begin(trial: DemoTrial, first_day: date) -> None:
    """One event a week, in the order in which the study lists them."""
    first, *later = trial.study.events
    await trial.record(first, str(first_day))
    trial.events_to_come = [(_afternoon(trial, first_day, weeks), name) for weeks, name in enumerate(later, 1)]
    await trial.sandbox.run_until(_afternoon(trial, first_day, 0))


async def _play_the_past(trial: DemoTrial, randomised: date) -> None:
    await trial.record("randomised", str(randomised))
    for fortnight in range(6):
        await trial.sandbox.run_until(_afternoon(trial, randomised, 2 * fortnight + 2))
        for role, said in _SAID.items():
            for text in ("1", *said[fortnight].split()):
                trial.sandbox.clock.move_to(trial.sandbox.clock.now() + TYPING)
                await trial.write(role, text)
    await trial.sandbox.run_until(_afternoon(trial, randomised, 14))


def _afternoon(trial: DemoTrial, day: date, weeks_later: int) -> datetime:
    return datetime.combine(day + timedelta(weeks=weeks_later), time(16), trial.zone)
