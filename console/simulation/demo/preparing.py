"""Sets a demo up. It reads no setting, so it cannot reach a carrier or a real study."""

import secrets
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from random import Random
from zoneinfo import ZoneInfo

from bot.conversation import first_name
from console.simulation.demo import other_families
from console.simulation.demo.trial import VISITOR, DemoTrial, Person, PlannedEvent
from console.simulation.made_up_answers import TYPING
from console.simulation.made_up_families import Row, family_row, roles_with_phones, write_roster
from console.simulation.sandbox import Sandbox
from instruments.language_codes import spelled
from instruments.mistakes import InputError, suggest
from scheduler.protocol.addresses import EMAIL, SMS, TELEGRAM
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
_SPARE_DAYS = 4  # a reminder goes earlier when a weekend is in the way, and months differ in length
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


@dataclass(frozen=True)
class Choice:
    """What the visitor wants to play."""

    study: Study | str = STARTER  # their own, or a template's name
    language: str | None = None
    age: int = _AGE

    @property
    def has_a_past(self) -> bool:
        """The starter's past is a script, which fits one age."""
        return self.study == STARTER and self.age == _AGE


@asynccontextmanager
async def demo_trial(choice: Choice, in_browser: bool = False) -> AsyncIterator[DemoTrial]:
    """The starter opens in week 14, in a browser among other families. Any other study opens on the first day."""
    with tempfile.TemporaryDirectory(prefix="checkback-demo-") as scratch:
        folder = Path(scratch)
        study, today = _study(choice, folder), Clock().now().date()
        first_day = today - timedelta(days=today.weekday(), weeks=14 if choice.has_a_past else 0)
        row = _family(study, choice, first_day)
        clock = MovableClock(datetime.combine(first_day, time(6), ZoneInfo(study.timezone)), ticking=True)
        with Database(sqlite_url(folder / "demo.db"), Cipher(secrets.token_hex(32)), clock.now) as database:
            with database.write() as tx:
                enrol(tx, study, VISITOR, read_roster(write_roster(folder / "roster.csv", [row]), study))
                other_families.add_accounts(tx)
            sandbox = Sandbox(study, database, clock, public_url=SITE if in_browser else None)
            trial = DemoTrial(study, sandbox, _people(study, row, choice.age), choice.has_a_past)
            try:
                await trial.sandbox.service.prepare()
                await trial.hand_over()
                await (_play_the_past if choice.has_a_past else _begin)(trial, first_day)
                if in_browser and choice.has_a_past:
                    await other_families.add_families(trial.sandbox, study, clock.now())
                trial.played_before = {role: len(trial.bubbles(role)) for role in trial.people}
                await trial.sandbox.service.start()
                yield trial
            finally:
                await trial.sandbox.service.stop()


def _study(choice: Choice, scratch: Path) -> Study:
    if isinstance(choice.study, str):
        write_study(scratch, choice.study)
        return load_study(scratch)
    if not roles_with_phones(choice.study):
        raise InputError("This study asks only the team, so there is no phone to show. Try `checkback rehearse`.")
    return choice.study


def _family(study: Study, choice: Choice, first_day: date) -> Row:
    language = spelled(choice.language or ("en" if isinstance(choice.study, str) else study.languages[0]))
    if language not in study.languages:
        raise InputError(f"--language: the study has no '{language}'. {suggest(language, study.languages)}")
    row = family_row(study, 1, Random(1), first_day, choice.age) | {"language": language}
    row |= {name: text for name, text in _FAMILY.items() if name in row}
    by_mail = (role for role in roles_with_phones(study) if _channel(study, role) == EMAIL)
    row |= {f"{role}_email": f"{role}@example.org" for role in by_mail}
    return row | {"arm": study.arms[0]} if study.arms else row


def _channel(study: Study, role: str) -> str:
    """The role's first that is a chat. Mail is shown only where there is none."""
    return next((name for name in study.roles[role].channels if name in (SMS, TELEGRAM)), EMAIL)


def _people(study: Study, row: Row, age: int) -> dict[str, Person]:
    people = {}
    for number, role in enumerate(roles_with_phones(study), 1001):
        name = f"{first_name(row['name'])}, {age}" if role == CHILD else row[f"{role}_name"]
        channel = _channel(study, role)
        address = str(number) if channel == TELEGRAM else row[f"{role}_phone" if channel == SMS else f"{role}_email"]
        people[role] = Person(role, name, channel, address)
    return people


async def _begin(trial: DemoTrial, first_day: date) -> None:
    """It opens on the first thing that is sent."""
    (first, *later), before = _events(trial, first_day), trial.sandbox.messages_so_far
    has_time = first.name in trial.study.events_with_time
    moment = first.at if first.at.date() > first_day else first.at.replace(hour=6)
    await trial.record(first.name, f"{moment:%Y-%m-%d %H:%M}" if has_time else str(moment.date()))
    trial.events_to_come = later
    await trial.sandbox.run_until(_afternoon(trial, first_day, 0))
    if trial.sandbox.messages_so_far == before:
        await trial.jump()


def _events(trial: DemoTrial, first_day: date) -> list[PlannedEvent]:
    """One a week, in the study's order. Each is booked early enough for all that is sent before it."""
    events, last, earliest = [], first_day, first_day
    for name in trial.study.events:
        leads = [-each.at.length for each in trial.study.timepoints if each.after == name and each.at.count < 0]
        notice = timedelta(days=max(leads).days + _SPARE_DAYS if leads else 0)
        last = max(earliest, last + notice)
        at = _afternoon(trial, last, 0)
        events.append(PlannedEvent(name, at, at.replace(hour=0) - notice))
        earliest = last + timedelta(weeks=1)
    return events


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
