"""Puts the made-up families, team and carriers around a database, and lets the time pass."""

import asyncio
import itertools
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from random import Random
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from bot import carriers
from bot.channels.base import Outgoing
from bot.conversation import Setup
from bot.outbox import outcomes
from console.simulation.rehearsal.admissions import Admissions
from console.simulation.rehearsal.agenda import working_day
from console.simulation.rehearsal.carriers import Carriers
from console.simulation.rehearsal.driver import Driver
from console.simulation.rehearsal.effect import Effect
from console.simulation.rehearsal.evidence import Evidence
from console.simulation.rehearsal.phones import Stage
from console.simulation.rehearsal.population import Population
from console.simulation.rehearsal.recruiting import Recruiting
from console.simulation.rehearsal.screening import Screening
from console.simulation.rehearsal.staff import Staff
from console.simulation.sandbox import Bubble, Sandbox
from scheduler.protocol.study import Study
from scheduler.records.people import participant_ids, study_ids
from scheduler.timing.amendments import amend
from storage.database import Database
from storage.tables import Assessment
from storage.transaction import Transaction

THE_END = datetime.max.replace(tzinfo=UTC)
_LEFT_OPEN = timedelta(days=6)
_MOST_APPROACHED = 3  # for each place, so that a study which nobody can get into still comes to an end
_SPARE = 5
_ENDED = sa.select(sa.func.count(), sa.func.count(Assessment.table.c.ended_at))


@dataclass(frozen=True)
class Script:
    """Whoever leaves before they are in is replaced, until there are `participants`."""

    participants: int
    seed: int
    start: datetime
    recruits_until: datetime
    until: datetime = THE_END
    id_pattern: str = "MADE-UP-{:04}"
    first_number: int = 1
    step: int = 1  # between the families' numbers, where several casts take turns with them
    effect: float = 0  # how much better the first arm does, in standard deviations


class Play:
    """One run of the study, on one database."""

    def __init__(self, database: Database, setup: Setup, script: Script) -> None:
        self.script, self.study = script, setup.study
        name = f"made-up-{script.seed}-{script.first_number}"
        self._random, self._zone = Random(name), ZoneInfo(self.study.timezone)
        with database.write() as tx:
            carriers.register(tx, setup.channels)
            amend(tx, self.study)
            others, taken = max(participant_ids(tx), default=0), set(study_ids(tx))
        self.evidence, self.carriers = Evidence(), Carriers(setup.channels, Random(f"{name} carriers"), script.start)
        self._driver = Driver(database, setup, self.carriers, others, self._deliver)
        effect = Effect(self.study, script.effect)
        self.population = Population(Stage(self.study, self._driver, self.evidence, name, effect))
        self._recruiting = Recruiting(self.study, script.seed, script.id_pattern)
        self._admissions = Admissions(self.population, Screening(self.study, self._recruiting), self._replace)
        self._spare = (_MOST_APPROACHED - 1) * script.participants + _SPARE
        numbers = itertools.count(script.first_number, script.step)
        self._numbers = (number for number in numbers if script.id_pattern.format(number) not in taken)

    def run(self, progress: Callable[[float], None] = lambda done: None) -> None:
        script = self.script
        Staff(
            self.population, self._random, script.start, None if script.until is THE_END else script.until - _LEFT_OPEN
        )
        for place in range(script.participants):
            days = (script.recruits_until - script.start).days * (place + self._random.random()) / script.participants
            moment = working_day(script.start, int(days), self._zone)
            self._driver.agenda.add(max(script.start, min(moment, script.recruits_until)), self._recruit)
        with _retries_seeded(script.seed), _failures_unlogged():
            self._driver.live(script.until, lambda tx: progress(self._done(tx)))

    def _done(self, tx: Transaction) -> float:
        """Roughly: each participant is half done once they are in, and the rest goes by their assessments."""
        entered = sum(each.is_in for each in self.population.families.values()) / self.script.participants
        planned, ended = tx.connection.execute(_ENDED).one()
        return entered * (1 + ended / max(planned, 1)) / 2 if planned else 0

    def _recruit(self, tx: Transaction) -> None:
        family = self._recruiting.family(next(self._numbers), tx.now)
        self.carriers.not_in_use |= {
            written for each in family.people.values() if (written := family.row[f"{each.role}_phone"]) != each.phone
        }
        self._admissions.welcome(tx, family)

    def _replace(self, tx: Transaction) -> None:
        if self._spare:
            self._spare -= 1
            self._driver.agenda.add(working_day(tx.now, 1, self._zone), self._recruit)

    def _deliver(self, tx: Transaction, channel: str, message: Outgoing, has_arrived: bool) -> None:
        self.population.deliver(tx, channel, message, has_arrived)


@contextmanager
def _retries_seeded(seed: int) -> Iterator[None]:
    """The outbox spreads its retries with the global generator."""
    state = random.getstate()
    random.seed(seed)
    try:
        yield
    finally:
        random.setstate(state)


@contextmanager
def _failures_unlogged() -> Iterator[None]:
    """A made-up outage would read like a real one."""
    outcomes.log.disabled = True
    try:
        yield
    finally:
        outcomes.log.disabled = False


async def play_trial(
    sandbox: Sandbox, study: Study, *, participants: int, seed: int, start: datetime, until: datetime
) -> None:
    """Fills a sandbox whose service is not yet started with a trial in progress, and leaves its clock at `until`.

    The families are DEMO-2 and onwards. Participants who were there before are neither prompted nor answered for.
    """
    service = sandbox.service
    script = Script(participants, seed, start, until, until, "DEMO-{}", first_number=2)
    sandbox.clock.move_to(start)
    play = Play(service.store.database, Setup(study, service.setup.channels), script)
    await asyncio.to_thread(play.run)
    sandbox.clock.move_to(until)
    for (_, address), lines in play.evidence.handsets.items():
        sandbox.handsets[address] += [Bubble(e.text, e.at, bool(e.number), (), e.chart, e.subject) for e in lines]
