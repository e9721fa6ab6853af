"""Keeps a participant's stored timetable in step with the study. It moves what is not begun, and repeats nothing."""

from dataclasses import replace
from typing import Any

from scheduler.protocol.facts import Facts
from scheduler.protocol.study import STAFF, Study
from scheduler.records import alerts
from scheduler.records.assessments import NOT_YET_INVITED, Ending, done_elsewhere, end
from scheduler.records.contacts import lend_addresses
from scheduler.records.lock_status import current_lock
from scheduler.records.people import respondents_of
from scheduler.records.results import facts_about
from scheduler.timing.intake_watch import follow_intake
from scheduler.timing.timetable import Slot, analysis_windows, plan
from storage.tables import (
    AlertKind,
    Assessment,
    AssessmentState,
    Participant,
    ParticipantStatus,
)
from storage.transaction import Transaction

_UNFINISHED = (AssessmentState.PLANNED, AssessmentState.OPEN)


def replan(tx: Transaction, study: Study, participant: Participant) -> list[Slot]:
    """The study's instruments must already be among the stored definitions."""
    if current_lock(tx):
        return []
    if participant.erased_at:
        tx.change(participant, planned_with=study.digest)
        return []
    if participant.status is not ParticipantStatus.WITHDRAWN:
        lend_addresses(tx, study, respondents_of(tx, participant.id))
    facts = facts_about(tx, study, participant)
    if not facts.has_left and follow_intake(tx, study, participant, facts):
        facts = replace(facts, has_left=True)
    slots = plan(study, facts)
    stored = {key_of(each): each for each in tx.all(Assessment, lock=True, participant_id=participant.id)}
    for slot in slots:
        _place(tx, study, participant, slot, stored.pop(key_of(slot), None))
    windows = analysis_windows(study, facts) if any(each.begun_at for each in stored.values()) else {}
    for key, assessment in stored.items():
        tx.change(assessment, windows=windows.get(key, assessment.windows))
        _drop(tx, study, assessment, facts)
    tx.change(participant, planned_with=study.digest)
    return slots


def key_of(each: Slot | Assessment) -> tuple[str, str, int]:
    return each.role, each.timepoint, each.occurrence


def is_unsent(assessment: Assessment) -> bool:
    is_invited = assessment.invited_at is not None and assessment.role != STAFF
    return not is_invited and assessment.begun_at is None and assessment.address_id is None


def _place(tx: Transaction, study: Study, participant: Participant, slot: Slot, stored: Assessment | None) -> None:
    if stored and stored.reopened_until:
        slot = replace(slot, closes_at=max(slot.closes_at, stored.reopened_until))
    is_past = slot.closes_at <= tx.now
    times = {"due": slot.due, "opens_at": slot.opens_at, "closes_at": slot.closes_at, "windows": slot.windows}
    contents = {
        "instruments": list(slot.instruments),
        "definitions": [study.files[name].digest for name in slot.instruments],
        "unblinding": list(slot.unblinding),
    }
    planned = {
        "state": AssessmentState.PLANNED,
        "reason": "",
        "wake_at": min(slot.opens_at, slot.closes_at),
        "ended_at": None,
    }
    past = {"state": AssessmentState.MISSED, "reason": Ending.ALREADY_PAST, "wake_at": None, "ended_at": tx.now}
    if stored is None:
        fields: dict[str, Any] = times | contents | (past if is_past else planned)
        stored = tx.add(Assessment(participant.id, slot.role, slot.timepoint, slot.occurrence, **fields))
    elif slot.is_done and stored.state is AssessmentState.COMPLETE:
        return
    elif _moves_although_sent(stored, slot, is_past):
        is_still_open = stored.state is AssessmentState.OPEN and slot.opens_at <= tx.now
        tx.change(stored, **times, **({"wake_at": tx.now} if is_still_open else contents | planned | NOT_YET_INVITED))
        if not is_still_open:
            alerts.resolve(tx, alerts.topic_of(AlertKind.NO_RESPONSE, stored))
    elif not is_unsent(stored):
        tx.change(stored, windows=slot.windows)
        _keep_going(tx, study, stored)
    elif stored.state is AssessmentState.OPEN and slot.opens_at <= tx.now:
        tx.change(stored, **times)
        _keep_going(tx, study, stored)
    elif is_past and stored.state is AssessmentState.MISSED:
        tx.change(stored, **times)
    else:
        tx.change(stored, **times, **contents, **planned)
    if slot.is_done:
        done_elsewhere(tx, stored)


def _moves_although_sent(stored: Assessment, slot: Slot, is_past: bool) -> bool:
    """An invitation that went out on a wrong date is taken back, as long as nobody has begun it."""
    can_move = stored.state is AssessmentState.OPEN or (stored.state is AssessmentState.MISSED and not is_past)
    return can_move and stored.due != slot.due and stored.begun_at is None and not is_unsent(stored)


def _keep_going(tx: Transaction, study: Study, assessment: Assessment) -> None:
    """Its list of instruments is fixed. Their versions follow the files until it is begun."""
    if assessment.state is AssessmentState.CANCELLED and assessment.closes_at > tx.now:
        tx.change(assessment, state=AssessmentState.OPEN, reason="", ended_at=None)
    if assessment.state is not AssessmentState.OPEN:
        return
    tx.change(assessment, wake_at=tx.now)
    if assessment.begun_at is None:
        pinned = zip(assessment.instruments, assessment.definitions, strict=True)
        tx.change(assessment, definitions=[study.files[n].digest if n in study.files else old for n, old in pinned])


def _drop(tx: Transaction, study: Study, assessment: Assessment, facts: Facts) -> None:
    """One that was begun may be finished. One that only lost its address stays open, so that the team is told."""
    lost_address = assessment.role in study.roles and assessment.role not in facts.roles
    if assessment.state is AssessmentState.OPEN and (assessment.begun_at or lost_address):
        tx.change(assessment, wake_at=tx.now)
    elif assessment.state in _UNFINISHED:
        end(tx, assessment, Ending.NO_LONGER_PLANNED)
