"""The made-up team takes each family through the study's intake steps, and records what happens afterwards."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from zoneinfo import ZoneInfo

from console.simulation.rehearsal.agenda import working_day
from console.simulation.rehearsal.event_times import Rhythm, after_entering, events_behind, rhythms
from console.simulation.rehearsal.families import Family
from console.simulation.rehearsal.population import Population
from console.simulation.rehearsal.randomising import draw_arm
from console.simulation.rehearsal.screening import Screening
from scheduler.protocol.addresses import TELEGRAM
from scheduler.protocol.stages import Stage, Standing
from scheduler.protocol.trial_rules import Step
from scheduler.records.links import telegram_link
from scheduler.records.people import find_participant, respondents_of
from scheduler.timing.participation import leave
from storage.audit import Actor
from storage.tables import Allocation, Assessment, Event, ExitKind, Participant, ParticipantStatus, Verdict
from storage.transaction import Transaction
from trial import intake
from trial.events import record_event
from trial.registration import register

COORDINATOR, LEADER = Actor("made-up coordinator"), Actor("made-up research leader")
_DOCUMENT = b"%PDF-1.4\n% A made-up consent form. Nobody has signed it.\n%%EOF\n"
_REFUSES, _RETURNED = 0.015, 0.1
_PATIENCE = timedelta(weeks=3)  # once nothing is left to wait for
_ON_THE_WAY = timedelta(days=5)
_BOOKED_AHEAD = 3  # days


class Admissions:
    """Takes made-up families through the way in."""

    def __init__(self, population: Population, screening: Screening, on_exit: Callable[[Transaction], None]) -> None:
        self._population, self._screening, self._on_exit = population, screening, on_exit
        self._study, self._agenda = population.stage.study, population.stage.driver.agenda
        self._zone, self._rhythms = ZoneInfo(self._study.timezone), rhythms(self._study)

    def welcome(self, tx: Transaction, family: Family) -> None:
        self._screening.settle(family)
        register(tx, self._study, COORDINATOR, family.row, anyway=True)  # two made-up children may share a name
        family.participant_id = find_participant(tx, family.study_id).id
        self._population.move_in(family)
        for role, respondent in respondents_of(tx, family.participant_id).items():
            if (person := family.people.get(role)) and person.chat:
                link = f"/start {telegram_link(tx, respondent).token}"
                self._population.household(TELEGRAM, person.chat).phone.write(tx, link)
        self._agenda.add(tx.now, partial(self._visit, family, tx.now))

    def _visit(self, family: Family, busy_at: datetime, tx: Transaction) -> None:
        """One act a visit, and a visit every day or two."""
        participant = tx.get(Participant, family.participant_id)
        if participant.status is ParticipantStatus.WITHDRAWN:
            family.has_left = True
            self._on_exit(tx)
            return
        if self._act(tx, family, participant) or tx.first(Assessment, participant_id=participant.id, ended_at=None):
            busy_at = tx.now
        if tx.now - busy_at > _PATIENCE:
            leave(tx, self._study, replace(COORDINATOR, reason="Got no further"), participant, ExitKind.LOST)
        if not family.is_in:
            again = working_day(tx.now, family.random.randint(1, 3), self._zone)
            self._agenda.add(again, partial(self._visit, family, busy_at))

    def _act(self, tx: Transaction, family: Family, participant: Participant) -> bool:
        """False if all that they can do is wait."""
        stage = intake.stage(tx, self._study, participant)
        days = {event.name: event.day for event in tx.all(Event, participant_id=participant.id)}
        if event := self._next_event(stage, set(days)):
            if not days or tx.now.date() - max(days.values()) >= _ON_THE_WAY:
                self._record(family, event, 1, tx.now + timedelta(hours=5), tx)
        elif (step := stage.step) is None:
            return self._enter(tx, family, participant)
        elif step.consent_from and set(stage.lacking) <= set(step.consent_from):
            self._ask_consent(tx, family, participant, step, stage.lacking)
        elif step.approval and not stage.lacking:
            self._decide(tx, family, participant, stage)
        else:
            return False
        return True

    def _next_event(self, stage: Stage, recorded: set[str]) -> str | None:
        """The next in the study's list, or one that the intake waits for wherever it is listed."""
        strata = self._study.randomisation.strata if self._study.randomisation else {}
        tests = (stage.step.expressions() if stage.step else strata).values()
        needed = events_behind(self._study, [name for test in tests for name in self._screening.names_behind(test)])
        for before, event in pairwise(("", *self._study.events)):
            is_next = self._rhythms[event] is Rhythm.ON_THE_WAY_IN and (before in ("", *recorded) or not stage.step)
            if event not in recorded and self._rhythms[event] is not Rhythm.STEP and (is_next or event in needed):
                return event
        return None

    def _ask_consent(
        self, tx: Transaction, family: Family, participant: Participant, step: Step, signers: tuple[str, ...]
    ) -> None:
        if family.random.random() < _REFUSES:
            leave(tx, self._study, replace(COORDINATOR, reason="Did not consent"), participant, ExitKind.REFUSED)
            return
        signed = intake.Signature(step.id, signers, "A made-up signer", "1", None, _DOCUMENT if step.document else None)
        intake.record_consent(tx, self._study, COORDINATOR, participant, signed)

    def _decide(self, tx: Transaction, family: Family, participant: Participant, stage: Stage) -> None:
        if stage.standing is Standing.RETURNED:
            intake.decide(tx, self._study, COORDINATOR, participant, Verdict.RESUBMITTED)
        elif family.random.random() < _RETURNED:
            intake.decide(tx, self._study, replace(LEADER, reason="A date is missing"), participant, Verdict.RETURNED)
        else:
            intake.decide(tx, self._study, LEADER, participant, Verdict.APPROVED)

    def _enter(self, tx: Transaction, family: Family, participant: Participant) -> bool:
        if self._study.randomisation and not draw_arm(tx, self._study, COORDINATOR, participant, family.random):
            return False
        family.is_in, allocation = True, tx.first(Allocation, participant_id=participant.id)
        for days, event, number in after_entering(self._study, allocation.arm if allocation else "", family.random):
            booked = _BOOKED_AHEAD if event in self._study.events_with_time else 0
            at = working_day(tx.now, days, self._zone, hour=15)
            recorded_at = working_day(tx.now, days - booked, self._zone, hour=8 if booked else 16)
            self._agenda.add(recorded_at, partial(self._record, family, event, number, at))
        return True

    def _record(self, family: Family, event: str, number: int, at: datetime, tx: Transaction) -> None:
        if not (family.has_left or tx.first(Event, participant_id=family.participant_id, name=event, number=number)):
            pattern = "%Y-%m-%d %H:%M" if event in self._study.events_with_time else "%Y-%m-%d"
            written = at.astimezone(self._zone).strftime(pattern)
            record_event(tx, self._study, COORDINATOR, family.study_id, event, written, number)
