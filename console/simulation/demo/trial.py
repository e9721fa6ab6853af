"""A made-up family in a template's trial, on a scratch database."""

from dataclasses import dataclass, field
from datetime import datetime
from random import Random
from zoneinfo import ZoneInfo

from bot.team import timepoint_of
from console.simulation.demo import other_families
from console.simulation.demo.other_families import STUDY_ID
from console.simulation.made_up_answers import answer_the_rest
from console.simulation.sandbox import Bubble, Sandbox
from scheduler.protocol.addresses import EMAIL, TELEGRAM
from scheduler.protocol.study import Study
from scheduler.records import alerts
from scheduler.records.alerts import current_alerts
from scheduler.records.links import telegram_link
from scheduler.records.people import find_participant, respondents_of
from storage.tables import Alert
from storage.transaction import Transaction
from trial.events import record_event

VISITOR = other_families.VISITOR.actor()


@dataclass(frozen=True)
class Person:
    role: str
    name: str
    channel: str
    address: str


@dataclass(frozen=True)
class PlannedEvent:
    name: str
    at: datetime
    recorded_at: datetime


@dataclass
class Overview:
    alerts: list[Alert]
    descriptions: dict[int, str]


@dataclass
class DemoTrial:
    """The demo's family and what the visitor can do with it."""

    study: Study
    sandbox: Sandbox
    people: dict[str, Person]
    has_a_past: bool = False  # it opens in the middle of the starter
    events_to_come: list[PlannedEvent] = field(default_factory=list)  # which the team would record
    is_over: bool = False
    played_before: dict[str, int] = field(default_factory=dict)
    random: Random = field(default_factory=lambda: Random(1))

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.study.timezone)

    def bubbles(self, role: str) -> list[Bubble]:
        return self.sandbox.handsets[self.people[role].address]

    def when(self, moment: datetime | None = None) -> str:
        local = (moment or self.sandbox.clock.now()).astimezone(self.zone)
        return f"{local:%a} {local.day} {local:%b, %H:%M}"

    async def write(self, role: str, text: str) -> None:
        await self.sandbox.write(self.people[role].channel, self.people[role].address, text)

    async def answer_the_rest(self, role: str) -> None:
        """With answers high enough to pass a screening."""
        await answer_the_rest(self.sandbox, self.people[role].channel, self.people[role].address, self.random, 0.8)

    async def jump(self) -> None:
        while self.events_to_come:
            event = self.events_to_come[0]
            if await self._jump_to_news(not_past=event.recorded_at):
                return
            self.sandbox.clock.move_to(max(event.recorded_at, self.sandbox.clock.now()))
            await self.record(event.name, f"{event.at:%Y-%m-%d %H:%M}")
            del self.events_to_come[0]
        self.is_over = not await self._jump_to_news()

    async def _jump_to_news(self, not_past: datetime | None = None) -> bool:
        """Only what concerns the visitor's own family is news."""
        before, store = await self._news_so_far(), self.sandbox.service.store
        while await self.sandbox.jump(not_past):
            await store.run(lambda tx: other_families.answer_what_is_open(tx, self.study))
            if await self._news_so_far() != before:
                return True
        return False

    async def _news_so_far(self) -> int:
        notices = sum(alert.notices for alert in (await self.overview()).alerts)
        return notices + sum(len(self.bubbles(role)) for role in self.people)

    async def record(self, event: str, written: str) -> None:
        await self.sandbox.service.store.run(lambda tx: record_event(tx, self.study, VISITOR, STUDY_ID, event, written))

    async def acknowledge(self, number: int) -> None:
        await self.sandbox.service.store.run(lambda tx: alerts.acknowledge(tx, VISITOR, number))

    async def overview(self) -> Overview:
        return await self.sandbox.service.store.read(self._overview)

    def _overview(self, tx: Transaction) -> Overview:
        own = find_participant(tx, STUDY_ID, lock=False).id
        found = [each for each in current_alerts(tx, closed_too=True) if each.participant_id == own]
        about = {each.id: ", ".join(filter(None, (STUDY_ID, each.role, timepoint_of(tx, each)))) for each in found}
        return Overview(found, about)

    async def hand_over(self) -> None:
        """Those on Telegram open their link, and the others text their code."""

        def first_words(tx: Transaction) -> dict[str, str]:
            respondents = respondents_of(tx, find_participant(tx, STUDY_ID).id)
            return {
                role: f"/start {telegram_link(tx, respondents[role]).token}"
                if person.channel == TELEGRAM
                else respondents[role].code
                for role, person in self.people.items()
                if person.channel != EMAIL
            }

        for role, text in (await self.sandbox.service.store.run(first_words)).items():
            await self.write(role, text)
