"""The team steps in on one assessment: to open it again, or to have its invitation sent again."""

from datetime import date

from instruments.mistakes import InputError
from scheduler.protocol.local_time import end_of
from scheduler.protocol.study import STAFF
from scheduler.records.assessments import NOT_YET_INVITED, load_sheet
from scheduler.records.lock_status import require_unlocked
from scheduler.records.people import may_be_asked, respondents_of, today_for, zone_of
from storage import audit
from storage.audit import Actor
from storage.tables import Assessment, AssessmentState, Participant
from storage.transaction import Transaction


def reopen(tx: Transaction, actor: Actor, assessment: Assessment, until: date) -> None:
    """They are invited afresh, and go on where they stopped. The due day stays, so late answers show as late."""
    participant = _require_askable(tx, assessment)
    if assessment.state not in (AssessmentState.MISSED, AssessmentState.PARTIAL, AssessmentState.OPEN):
        raise InputError(f"It is {assessment.state}, so there is nothing to reopen.")
    if load_sheet(tx, assessment).at(None).current() is None:
        raise InputError("Every question was reached. To change an answer, correct it instead.")
    closes_at = end_of(until, zone_of(participant))
    if until < today_for(tx, participant) or closes_at <= assessment.closes_at or (closes_at - tx.now).days > 366:
        raise InputError(
            f"{until} cannot be the last day. Choose one within a year, after it closes and not before today."
        )
    before = tx.change(assessment, closes_at=closes_at, reopened_until=closes_at, wake_at=tx.now)
    if assessment.state is not AssessmentState.OPEN:
        before |= tx.change(assessment, state=AssessmentState.OPEN, reason="", ended_at=None, **NOT_YET_INVITED)
    audit.record(tx, actor, "reopened", participant.study_id, assessment=_name(assessment), until=until, before=before)


def resend(tx: Transaction, actor: Actor, assessment: Assessment) -> None:
    """It goes within allowed hours, on the role's first channel that works."""
    participant = _require_askable(tx, assessment)
    if assessment.state is not AssessmentState.OPEN:
        raise InputError(f"It is {assessment.state}, and only an open one can be sent again.")
    tx.change(assessment, address_id=None, wake_at=tx.now)
    audit.record(tx, actor, "invitation sent again", participant.study_id, assessment=_name(assessment))


def _require_askable(tx: Transaction, assessment: Assessment) -> Participant:
    require_unlocked(tx)
    respondent = respondents_of(tx, assessment.participant_id).get(assessment.role)
    if assessment.role == STAFF:
        raise InputError("A staff form is never sent, and can be filled in at any time.")
    if respondent is None or not may_be_asked(tx, respondent):
        raise InputError(f"The {assessment.role} is paused or withdrawn, so nothing can be sent.")
    return tx.get(Participant, assessment.participant_id)


def _name(assessment: Assessment) -> str:
    return f"{assessment.timepoint}.{assessment.role}"
