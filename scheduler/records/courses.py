"""One respondent's own ratings over time."""

import sqlalchemy as sa

from flows.answer_sheet import Key
from flows.state import Rating
from instruments.numbers import as_number
from storage.tables import Assessment, Respondent, StoredAnswer, StoredScore
from storage.transaction import Transaction

_answers, _assessments, _scores = StoredAnswer.table.c, Assessment.table.c, StoredScore.table.c
_THEIR_ANSWERS = (
    _assessments.participant_id == sa.bindparam("participant_id"),
    _assessments.id != sa.bindparam("besides"),
    _answers.assessment_id == _assessments.id,
    _answers.respondent_id == sa.bindparam("respondent_id"),
    _answers.instrument == sa.bindparam("instrument"),
    _answers.replaced_at.is_(None),
)
_RATINGS = sa.union(
    sa.select(_assessments.due, _assessments.id, _answers.code).where(
        *_THEIR_ANSWERS, _answers.item == sa.bindparam("item")
    ),
    sa.select(_assessments.due, _assessments.id, _scores.value).where(
        *_THEIR_ANSWERS,
        _scores.assessment_id == _assessments.id,
        _scores.instrument == _answers.instrument,
        _scores.scale == sa.bindparam("item"),
    ),
)


def earlier_ratings(tx: Transaction, respondent: Respondent, key: Key, besides: int = 0) -> list[Rating]:
    """`key` names an item or a score."""
    whose = {"participant_id": respondent.participant_id, "respondent_id": respondent.id, "besides": besides}
    rows = sorted(tx.connection.execute(_RATINGS, whose | key._asdict()), key=lambda row: row[:2])
    return [Rating(due, float(number)) for due, _, code in rows if (number := as_number(code or "")) is not None]
