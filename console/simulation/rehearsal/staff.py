"""The made-up team's daily round: staff forms, and alerts."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial
from random import Random
from zoneinfo import ZoneInfo

from console.simulation.rehearsal.admissions import COORDINATOR
from console.simulation.rehearsal.agenda import working_day
from console.simulation.rehearsal.families import Family
from console.simulation.rehearsal.forms import form_for
from console.simulation.rehearsal.population import Population
from console.simulation.rehearsal.prompts import occasion_of
from flows.answer_sheet import Key
from instruments.answers import answered
from scheduler.protocol.study import STAFF
from scheduler.records import alerts
from scheduler.records.assessments import load_sheet
from scheduler.timing.participation import withdraw
from storage.tables import Alert, AlertKind, AlertState, Assessment, AssessmentState, Level
from storage.transaction import Transaction
from trial.entry import enter
from trial.registration import update

_FILLS_IN, _GETS_TO_IT = 0.5, 0.6  # on any one working day
_WITHDRAWS, _REACHES = 0.4, 0.6
_TAKES_ANSWERS = {AlertKind.NOT_OFFERED: 1, AlertKind.NO_RESPONSE: 0.25}  # by phone


class Staff:
    """The made-up research team.

    Alerts raised after `leaves_from` stay open. Those about other people's participants are never touched.
    """

    def __init__(self, population: Population, random: Random, start: datetime, leaves_from: datetime | None) -> None:
        self._population, self._random, self._start = population, random, start
        self._study, self._driver = population.stage.study, population.stage.driver
        self._leaves_from = leaves_from or datetime.max.replace(tzinfo=UTC)
        self._seen: set[int] = set()
        self._driver.on_urgent = self._hear_alarm
        self._come_back(start)

    def _come_back(self, now: datetime) -> None:
        self._driver.agenda.add(working_day(now, 1, ZoneInfo(self._study.timezone), hour=9), self._round)

    def _round(self, tx: Transaction) -> None:
        forms = tx.all(Assessment, role=STAFF, state=AssessmentState.OPEN) if STAFF in self._study.roles_asked else []
        for form in forms:
            if (family := self._population.families.get(form.participant_id)) and family.random.random() < _FILLS_IN:
                self._fill_in(tx, family, form)
        ours = [each for each in self._ours(tx) if each.raised_at < self._leaves_from]
        for alert in ours:
            if alert.state is not AlertState.CLOSED and self._random.random() < _GETS_TO_IT:
                self._handle(tx, alert)
        if forms or ours or self._driver.due or self._driver.agenda.next:
            self._come_back(tx.now)

    def _ours(self, tx: Transaction) -> list[Alert]:
        return [
            each
            for each in tx.all(Alert, closed_at=None)
            if each.participant_id in self._population.families
            or (not each.participant_id and each.raised_at >= self._start)
        ]

    def _hear_alarm(self, tx: Transaction) -> None:
        for alert in self._ours(tx):
            if alert.level is Level.URGENT and alert.id not in self._seen:
                self._seen.add(alert.id)
                soon = tx.now + timedelta(minutes=self._random.randint(3, 40))
                self._driver.agenda.add(soon, partial(_acknowledge, alert.id))

    def _handle(self, tx: Transaction, alert: Alert) -> None:
        family = self._population.families.get(alert.participant_id or 0)
        if family and not family.has_left and alert.role in family.people:
            assessment = tx.get(Assessment, alert.assessment_id) if alert.assessment_id else None
            if alert.kind is AlertKind.NOT_OFFERED and assessment and not assessment.ended_at:
                return  # they phone for the rest once the chat is done with
            self._phone(tx, alert, family, assessment)
        alerts.close(tx, COORDINATOR, alert.id)

    def _phone(self, tx: Transaction, alert: Alert, family: Family, assessment: Assessment | None) -> None:
        person, luck, column = family.people[alert.role], family.random.random(), f"{alert.role}_phone"
        if alert.kind is AlertKind.UNREACHABLE and family.row[column] != person.phone:
            family.row[column] = person.phone
            update(tx, self._study, replace(COORDINATOR, reason="Mistyped"), family.study_id, {column: person.phone})
        elif alert.kind is AlertKind.OPTED_OUT and luck < _WITHDRAWS:
            everyone = luck < _WITHDRAWS / 2
            withdraw(tx, self._study, COORDINATOR, family.study_id, None if everyone else alert.role)
            family.has_left = everyone
        elif assessment and luck < _TAKES_ANSWERS.get(alert.kind, 0):
            self._fill_in(tx, family, assessment)
        elif alert.kind in (AlertKind.NO_RESPONSE, AlertKind.NEEDS_HELP) and luck > 1 - _REACHES:
            for household in self._population.households_of(person):
                household.nudge(tx.now, person)

    def _fill_in(self, tx: Transaction, family: Family, assessment: Assessment) -> None:
        """All that is left of it: a staff form, or answers taken by phone."""
        sheet, occasion, codes = load_sheet(tx, assessment).at(None), occasion_of(tx, assessment), dict[Key, str]()
        if assessment.state is AssessmentState.CANCELLED or any(each.link for each in sheet.instruments):
            return
        level = partial(self._population.stage.effect.level, tx, family, occasion)
        forms = {each.id: form_for(family, occasion, each, level(each)) for each in sheet.instruments}
        for question in sheet.questions():
            if sheet.answer(question) is None and sheet.applies(question):
                code = codes[question.key] = forms[question.instrument.id][question.item.id].code
                sheet = sheet.with_answer(question, answered(code))
        enter(tx, self._study, COORDINATOR, assessment, codes)
        self._population.stage.evidence.entered |= {(occasion, *key): code for key, code in codes.items()}
        if person := family.people.get(assessment.role):
            for household in self._population.households_of(person):
                household.drop(occasion)


def _acknowledge(number: int, tx: Transaction) -> None:
    alerts.acknowledge(tx, COORDINATOR, number)
