"""Leaving, pausing and resuming."""

from collections.abc import Iterable
from datetime import date

from instruments.mistakes import InputError, suggest
from scheduler.protocol.stages import stage_of
from scheduler.protocol.study import STAFF, Study
from scheduler.records import alerts, plain_messages
from scheduler.records.assessments import Ending, end, wake
from scheduler.records.contacts import lend_addresses
from scheduler.records.links import revoke_links
from scheduler.records.lock_status import counted_status, settled_lock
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
    Message,
    MessageState,
    Participant,
    ParticipantStatus,
    Purpose,
    Respondent,
    RespondentStatus,
)
from storage.transaction import Transaction


def withdraw(tx: Transaction, study: Study, actor: Actor, study_id: str, role: str | None = None) -> list[str]:
    """Ends all contact about a participant, or with one respondent. Returns the roles that this leaves no address."""
    participant = find_participant(tx, study_id)
    if role is None:
        if not tx.first(Exit, participant_id=participant.id):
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
    """Every way out of the trial. The answers stay. Under the lock it ends contact, and the data set stays as it is."""
    if earlier := tx.first(Exit, participant_id=participant.id):
        remedy = " Record a later death as an adverse event." if kind is ExitKind.DIED else ""
        raise InputError(f"{participant.study_id} already left on {earlier.day} ({earlier.kind}).{remedy}")
    if kind is not ExitKind.WITHDRAWN and not actor.reason:
        raise InputError("An exit needs a reason. Say why, without names.")
    if kind in (ExitKind.INELIGIBLE, ExitKind.LOST) and settled_lock(tx):
        raise InputError(
            f"The data were locked, so nobody can be recorded as {kind}. To end contact, withdraw them. "
            "To change the data, run `checkback unlock --reason WHY` first."
        )
    stage = stage_of(study, facts_about(tx, study, participant))
    day, step = past_day(tx, participant, on), stage.step.id if stage.step else ""
    respondents = respondents_of(tx, participant.id).values()
    gone = [each.role for each in respondents if each.status is RespondentStatus.WITHDRAWN]
    tx.add(Exit(participant.id, kind, day, step, actor.reason, actor.name, gone))
    audit.record(tx, actor, kind, participant.study_id, role="all", before=participant.status, on=day)
    _end_all_contact(tx, study, participant)
    _change_status(tx, participant, ParticipantStatus.WITHDRAWN)
    if kind is ExitKind.DIED:
        _drop_unsent(tx, respondents)


def lose_touch(tx: Transaction, study: Study, participant: Participant) -> None:
    """For an erasure: nobody can be asked any more, and yet the trial does not count them as having left."""
    for assessment in tx.all(Assessment, lock=True, participant_id=participant.id, ended_at=None):
        end(tx, assessment, Ending.NO_LONGER_PLANNED)
    _end_all_contact(tx, study, participant)
    if participant.status is not ParticipantStatus.WITHDRAWN:
        tx.change(participant, counted_as=counted_status(participant), status=ParticipantStatus.WITHDRAWN)


def catch_up(tx: Transaction, study: Study, participant: Participant) -> None:
    """The lock has been lifted: what happened to them meanwhile now reaches the data."""
    for respondent in respondents_of(tx, participant.id).values():
        if respondent.status is RespondentStatus.WITHDRAWN and not participant.erased_at:
            _end_assessments(tx, study, respondent)
    if participant.erased_at:
        lose_touch(tx, study, participant)
    if not participant.erased_at or tx.first(Exit, participant_id=participant.id):
        tx.change(participant, counted_as=None)


def pause(tx: Transaction, actor: Actor, study_id: str) -> None:
    """Nothing is asked until `resume`. Windows go on closing, and danger is still heard."""
    _set_status(tx, actor, find_participant(tx, study_id), ParticipantStatus.PAUSED, "paused")


def resume(tx: Transaction, actor: Actor, study_id: str) -> None:
    _set_status(tx, actor, find_participant(tx, study_id), ParticipantStatus.ACTIVE, "resumed")


def _set_status(
    tx: Transaction, actor: Actor, participant: Participant, status: ParticipantStatus, action: str
) -> None:
    if participant.status is ParticipantStatus.WITHDRAWN:
        why = "has been erased" if participant.erased_at else "has withdrawn"
        raise InputError(f"{participant.study_id} {why}, and cannot be {action}. Enrol them under a new id.")
    if (before := participant.status) is not status:
        _change_status(tx, participant, status)
        audit.record(tx, actor, action, participant.study_id, before={"status": before})
        wake(tx, participant.id)


def _change_status(tx: Transaction, participant: Participant, status: ParticipantStatus) -> None:
    tx.change(participant, counted_as=counted_status(participant) if settled_lock(tx) else None, status=status)


def _end_all_contact(tx: Transaction, study: Study, participant: Participant) -> None:
    for respondent in respondents_of(tx, participant.id).values():
        _end_contact(tx, study, respondent)
    for alert in tx.all(Alert, participant_id=participant.id, kind=AlertKind.INTAKE, closed_at=None):
        alerts.resolve(tx, alert.topic)


def _end_contact(tx: Transaction, study: Study, respondent: Respondent) -> None:
    """The address stays on file, so that a later cry for help can be traced to the child."""
    tx.change(respondent, status=RespondentStatus.WITHDRAWN)
    revoke_links(tx, respondent)
    plain_messages.end_for(tx, respondent)
    _end_assessments(tx, study, respondent)
    for kind in (AlertKind.OPTED_OUT, AlertKind.UNREACHABLE):
        alerts.resolve(tx, alerts.topic_of(kind, respondent))


def _end_assessments(tx: Transaction, study: Study, respondent: Respondent) -> None:
    """Those marked `after_exit` stay. After a death, only the staff's do."""
    has_died = tx.first(Exit, participant_id=respondent.participant_id, kind=ExitKind.DIED) is not None
    where = {"participant_id": respondent.participant_id, "role": respondent.role}
    for assessment in tx.all(Assessment, lock=True, **where):
        timepoint = study.occasions.get((assessment.timepoint, assessment.role))
        if timepoint and timepoint.after_exit and (assessment.role == STAFF or not has_died):
            continue
        if assessment.ended_at is None:
            end(tx, assessment, Ending.WITHDRAWN)
        alerts.resolve(tx, alerts.topic_of(AlertKind.NO_RESPONSE, assessment))


def _drop_unsent(tx: Transaction, respondents: Iterable[Respondent]) -> None:
    """Nothing that was written before a death was known may reach the family, unless they asked for help."""
    for respondent in respondents:
        for message in tx.all(Message, lock=True, respondent_id=respondent.id, state=MessageState.QUEUED):
            if message.purpose is not Purpose.CRISIS:
                tx.change(message, state=MessageState.CANCELLED, due_at=None, note="contact has ended")


def _reachable_roles(tx: Transaction, respondents: dict[str, Respondent]) -> set[str]:
    active = {role: each for role, each in respondents.items() if each.status is RespondentStatus.ACTIVE}
    return {role for role, each in active.items() if tx.first(Contact, respondent_id=each.id)}
