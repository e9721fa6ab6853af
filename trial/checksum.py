"""The checksum that shows that locked data have not changed."""

import hashlib
import json

import sqlalchemy as sa

from storage.tables import Allocation, Assessment, Event, Participant, StoredAnswer, StoredScore
from storage.transaction import Transaction

_participants, _assessments, _answers = Participant.table.c, Assessment.table.c, StoredAnswer.table.c
_WHICH = (_participants.study_id, *_assessments["timepoint", "role", "occurrence"])
_ASSESSED = sa.join(Participant.table, Assessment.table)
# A release must never change these: an old lock has to verify in every later one.
_FROZEN = {
    "participants": sa.select(_participants.study_id),
    "arms": sa.select(_participants.study_id, Allocation.table.c.arm).join_from(Participant.table, Allocation.table),
    "events": sa.select(_participants.study_id, *Event.table.c["name", "number", "day"]).join_from(
        Participant.table, Event.table
    ),
    "assessments": sa.select(*_WHICH, *_assessments["due", "state"]).select_from(_ASSESSED),
    "answers": sa.select(*_WHICH, *_answers["instrument", "version", "item", "status", "code", "answered_at"])
    .select_from(_ASSESSED.join(StoredAnswer.table))
    .where(_answers.replaced_at.is_(None)),
    "scores": sa.select(*_WHICH, *StoredScore.table.c["instrument", "scale", "value"]).select_from(
        _ASSESSED.join(StoredScore.table)
    ),
}


def checksum(tx: Transaction) -> str:
    """Rows are hashed one by one and then sorted, so it does not depend on the database's order or collation."""
    digests = sorted(
        hashlib.sha256(json.dumps([name, *row], default=str).encode()).digest()
        for name, query in _FROZEN.items()
        for row in tx.connection.execute(query.execution_options(yield_per=1000))
    )
    return hashlib.sha256(b"".join(digests)).hexdigest()
