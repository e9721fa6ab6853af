"""The checksum that shows that locked data have not changed.

A release must never change what goes into one: an old lock has to verify in every later release. To cover more,
add a part. A lock is checked by the parts that it was set with.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from scheduler.protocol.study import Study
from scheduler.records.lock_status import counted_exit, counted_status
from scheduler.records.people import participant_ids
from storage.tables import Allocation, Assessment, Definition, Event, Participant, StoredAnswer, StoredScore
from storage.transaction import Transaction
from trial.covariates import OF_THE_THERAPIST, declared_attributes, from_identity, treating_therapist

Rows = Iterator[Sequence[Any]]
_participants, _assessments, _answers = Participant.table.c, Assessment.table.c, StoredAnswer.table.c
_WHICH = (_participants.study_id, *_assessments["timepoint", "role", "occurrence"])
_ASSESSED = sa.join(Participant.table, Assessment.table)
_PLAIN = {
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
_FULL = {
    "arms": _PLAIN["arms"].add_columns(*Allocation.table.c["strata", "source"]),
    "events": _PLAIN["events"],
    "assessments": _PLAIN["assessments"].add_columns(
        *_assessments["reason", "windows", "instruments", "definitions", "unblinding"]
    ),
    "answers": _PLAIN["answers"].add_columns(*_answers["kind", "channel", "respondent_id"]),
    "scores": _PLAIN["scores"].add_columns(StoredScore.table.c.band),
}


def parts_of(tx: Transaction, study: Study) -> dict[str, str]:
    """A digest for each part of what the data set shows, so that a failed check can say where to look."""
    parts = {name: _rows(tx, query) for name, query in _FULL.items()} | {
        "covariates": _covariates(tx, study),
        "exits": _exits(tx),
        "instruments": _instruments(tx),
        "definitions of outcomes": _outcomes(study),
        "therapists": ((each.study_id, treating_therapist(each)) for each in _everyone(tx)),
        "measures and planned times": _measures(study),
    }
    return {name: _digest(rows) for name, rows in parts.items()}


def checksum_of(parts: Mapping[str, str]) -> str:
    return _digest(parts.items())


def plain_checksum(tx: Transaction) -> str:
    """That of a lock without parts, which covers the ids, arms, events, assessments, coded answers and scores."""
    return _digest([name, *row] for name, query in _PLAIN.items() for row in _rows(tx, query))


def _digest(rows: Iterable[Sequence[Any]]) -> str:
    """Rows are hashed one by one and then sorted, so it does not depend on the database's order or collation."""
    digests = (hashlib.sha256(json.dumps([*row], default=str, sort_keys=True).encode()).digest() for row in rows)
    return hashlib.sha256(b"".join(sorted(digests))).hexdigest()


def _rows(tx: Transaction, query: sa.Select[Any]) -> Rows:
    yield from tx.connection.execute(query.execution_options(yield_per=1000))


def _everyone(tx: Transaction) -> Iterator[Participant]:
    for number in participant_ids(tx):
        tx.forget()
        yield tx.get(Participant, number)


def _covariates(tx: Transaction, study: Study) -> Rows:
    for each in _everyone(tx):
        declared = declared_attributes(study, each)
        attributes = {name: text for name, text in declared.items() if name not in OF_THE_THERAPIST}
        yield each.study_id, each.site, each.language, each.timezone, attributes, from_identity(tx, each)


def _exits(tx: Transaction) -> Rows:
    for each in _everyone(tx):
        gone = counted_exit(tx, each)
        yield each.study_id, counted_status(each), gone and (gone.kind, gone.day, gone.step)


def _instruments(tx: Transaction) -> Rows:
    used = {digest for (digests,) in _rows(tx, sa.select(_assessments.definitions)) for digest in digests}
    yield from (row for row in _rows(tx, sa.select(*Definition.table.c["digest", "body"])) if row[0] in used)


def _outcomes(study: Study) -> Rows:
    """All in the study's files that decides a value: formulas, strata, and what a change is counted from."""
    for name, derived in study.derived.items():
        yield "derived", name, derived.method, derived.expression.source, derived.at, derived.any_item
    for name, formula in study.randomisation.strata.items() if study.randomisation else ():
        yield "stratum", name, formula.source
    yield from (("attribute", name, values) for name, values in study.attributes.items())
    yield from (("course", each.of, each.instrument, each.score) for each in study.report.courses)
    yield "events", study.events, study.randomising_event, [step.records for step in study.intake.steps]
    for (name, role), timepoint in study.occasions.items():
        offset = dict(timepoint.occasions())[name]
        yield "timepoint", name, role, timepoint.after, bool(offset.count and offset.is_calendar)


def _measures(study: Study) -> Rows:
    yield from (("measure", name, each.of, each.instrument, each.score) for name, each in study.measures.items())
    for (name, role), timepoint in study.occasions.items():
        offset = dict(timepoint.occasions())[name]
        yield "offset", name, role, offset.count, offset.unit
