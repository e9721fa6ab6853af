"""Loads an assessment's answers so far. Every turn does, so the database packs each instrument's into one text."""

from functools import lru_cache

import sqlalchemy as sa

from instruments.answers import Answer, Status
from storage.statements import Prepared
from storage.tables import StoredAnswer
from storage.transaction import Transaction

_BETWEEN = "\x1f"
_answers = StoredAnswer.table.c
_CURRENT = (_answers.assessment_id == sa.bindparam("assessment_id"), _answers.replaced_at.is_(None))
_ENTRY = _answers.item + " " + sa.type_coerce(_answers.status, sa.Text) + sa.func.coalesce(" " + _answers.code, "")
_PACKED = Prepared(
    sa.select(_answers.instrument, sa.func.aggregate_strings(_ENTRY, _BETWEEN), sa.func.count(_answers.text))
    .where(*_CURRENT)
    .group_by(_answers.instrument)
)
_SEALED = Prepared(
    sa.select(*_answers["instrument", "item", "status", "text"]).where(*_CURRENT, _answers.text.is_not(None))
)


def current_answers(tx: Transaction, assessment_id: int) -> dict[str, dict[str, Answer]]:
    """By instrument, and then by item."""
    rows = tx.rows(_PACKED, assessment_id=assessment_id)
    answers = {instrument: dict(map(_unpack, packed.split(_BETWEEN))) for instrument, packed, _ in rows}
    if any(sealed for _, _, sealed in rows):
        for instrument, item, status, text in tx.rows(_SEALED, assessment_id=assessment_id):
            answers.setdefault(instrument, {})[item] = Answer(status, text)
    return answers


@lru_cache(maxsize=4096)
def _unpack(entry: str) -> tuple[str, Answer]:
    item, status, *code = entry.split(" ", 2)
    return item, Answer(Status(status), *code)
