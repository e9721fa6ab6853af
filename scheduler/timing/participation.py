"""Leaving, pausing and resuming."""

from datetime import date

from instruments.mistakes import InputError, suggest
from scheduler.protocol.stages import stage_of
from scheduler.protocol.study import Study
from scheduler.records import alerts
from scheduler.records.assessments import Ending, end, wake
from scheduler.records.contacts import lend_addresses
from scheduler.records.links import revoke_links
from scheduler.records.people import find_participant, past_day, respondents_of
from scheduler.records.results import facts_about
from storage import audit
from storage.audit import Actor
from storage.tables import (
    Alert,
    AlertKind,
    Assessment,
    Contact,
    Exit,
    ExitKind,
    Participant,
    ParticipantStatus,
    Respondent,
    RespondentStatus,
)
from storage.transaction import Transaction


def withdraw(tx: Transaction, study: Study, actor: Actor, study_id: str, role: str | None = None) -> list[str]:
    """Ends all contact about a participant, or with one respondent. Returns the roles that this leaves no address."""
    participant = find_participant(tx, study_id)
    if role is None:
        if participant.status is not ParticipantStatus.WITHDRAWN:
            leave(tx, study, actor, participant, ExitKind.WITHDRAWN)
        return []
    respondents = respondents_of(tx, participant.id)
    if role not in respondents:
        raise InputError(f"{study_id} has no role '{role}'. {suggest(role, respondents)}")
    audit.record(tx, actor, "withdrawn", study_id, role=role, before=participant.status)
    _end_contact(tx, study, respondents[role])
    reachable = _reachable_roles(tx, respondents)
    lend_addresses(tx, study, respondents)
    wake(tx, participant.id)
    return sorted(reachable - _reachable_roles(tx, respondents))


def leave(
    tx: Transaction, study: Study, actor: Actor, participant: Participant, kind: ExitKind, on: date | None = None
) -> None:
    """Every way out of the trial. The answers stay."""
    if earlier := tx.first(Exit, participant_id=participant.id):
        raise InputError(f"{participant.study_id} already left on {earlier.day} ({earlier.kind}).")
    if kind is not ExitKind.WITHDRAWN and not actor.reason:
        raise InputError("An exit needs a reason. Say why, without names.")
    stage = stage_of(study, facts_about(tx, study, participant))
    day, step = past_day(tx, participant, on), stage.step.id if stage.step else ""
    respondents = respondents_of(tx, participant.id).values()
    gone = [each.role for each in respondents if each.status is RespondentStatus.WITHDRAWN]
    tx.add(Exit(participant.id, kind, day, step, actor.reason, actor.name, gone))
    audit.record(tx, actor, kind, participant.study_id, role="all", before=participant.status, on=day)
    for respondent in respondents:
        _end_contact(tx, study, respondent)
    for alert in tx.all(Alert, participant_id=participant.id, kind=AlertKind.INTAKE, closed_at=None):
        alerts.resolve(tx, alert.topic)
    tx.change(participant, status=ParticipantStatus.WITHDRAWN)


def pause(tx: Transaction, actor: Actor, study_id: str) -> None:
    """Nothing is asked until `resume`. Windows go on closing, and danger is still heard."""
    _set_status(tx, actor, find_participant(tx, study_id), ParticipantStatus.PAUSED, "paused")


def resume(tx: Transaction, actor: Actor, study_id: str) -> None:
    _set_status(tx, actor, find_participant(tx, study_id), ParticipantStatus.ACTIVE, "resumed")


def _set_status(
    tx: Transaction, actor: Actor, participant: Participant, status: ParticipantStatus, action: str
) -> None:
    if participant.status is ParticipantStatus.WITHDRAWN:
        raise InputError(f"{participant.study_id} has withdrawn, and cannot be {action}. Enrol them under a new id.")
    if before := tx.change(participant, status=status):
        audit.record(tx, actor, action, participant.study_id, before=before)
        wake(tx, participant.id)


def _end_contact(tx: Transaction, study: Study, respondent: Respondent) -> None:
    """The address stays on file, so that a later cry for help can be traced to the child."""
    tx.change(respondent, status=RespondentStatus.WITHDRAWN)
    revoke_links(tx, respondent)
    where = {"participant_id": respondent.participant_id, "role": respondent.role}
    for assessment in tx.all(Assessment, lock=True, **where):
        if (timepoint := study.occasions.get((assessment.timepoint, assessment.role))) and timepoint.after_exit:
            continue
        if assessment.ended_at is None:
            end(tx, assessment, Ending.WITHDRAWN)
        alerts.resolve(tx, alerts.topic_of(AlertKind.NO_RESPONSE, assessment))
    for kind in (AlertKind.OPTED_OUT, AlertKind.UNREACHABLE):
        alerts.resolve(tx, alerts.topic_of(kind, respondent))


def _reachable_roles(tx: Transaction, respondents: dict[str, Respondent]) -> set[str]:
    active = {role: each for role, each in respondents.items() if each.status is RespondentStatus.ACTIVE}
    return {role for role, each in active.items() if tx.first(Contact, respondent_id=each.id)}
