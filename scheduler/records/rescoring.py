"""Withdraws stored scores that read something into items which were never reached. Earlier releases stored those."""

import sqlalchemy as sa

from instruments.scoring import score, score_as_reached
from scheduler.records.assessments import load_sheet
from scheduler.records.scores import child_facts
from storage import audit
from storage.tables import Assessment, AssessmentState, Participant, StoredScore
from storage.transaction import Transaction

_assessments, _scores = Assessment.table.c, StoredScore.table.c
_CUT_SHORT = sa.select(_assessments.id).where(
    _assessments.state != AssessmentState.COMPLETE,
    sa.exists().where(_scores.assessment_id == _assessments.id, _scores.value.is_not(None)),
)


def withdraw_unfounded_scores(tx: Transaction) -> None:
    """The data must not be locked. Each old value stays in the audit trail, and no other score is touched."""
    for number in tx.connection.scalars(_CUT_SHORT.order_by(_assessments.id)).all():
        _withdraw(tx, tx.get(Assessment, number, lock=True))
        tx.forget()


def _withdraw(tx: Transaction, assessment: Assessment) -> None:
    sheet = load_sheet(tx, assessment)
    for instrument in sheet.instruments:
        if not 0 < len(answers := sheet.of(instrument)) < len(instrument.items):
            continue
        facts = child_facts(tx, assessment, instrument)
        with_gaps, as_reached = score(instrument, answers, facts), score_as_reached(instrument, answers, facts)
        for row in tx.all(StoredScore, assessment_id=assessment.id, instrument=instrument.id):
            if row.value is not None and with_gaps.get(row.scale) is not None and as_reached[row.scale] is None:
                where = f"{assessment.timepoint}.{assessment.role}.{instrument.id}.{row.scale}"
                study_id = tx.get(Participant, assessment.participant_id).study_id
                audit.record(tx, audit.SYSTEM, "score withdrawn", study_id, score=where, before=row.value)
                tx.change(row, value=None, band=None)
