"""What edited study files mean for those already enrolled."""

from collections.abc import Collection, Iterator
from typing import Any

import sqlalchemy as sa

from instruments.loading import InstrumentFile, from_body
from instruments.mistakes import InputError
from instruments.schema import Instrument
from scheduler.protocol.study import Study
from scheduler.records.assessments import rescore
from scheduler.records.definitions import keep_definitions
from scheduler.records.lock_status import settled_lock
from scheduler.records.rescoring import withdraw_unfounded_scores
from scheduler.timing.planning import replan
from storage import audit
from storage.tables import Assessment, Definition, Participant
from storage.transaction import Transaction

_participants, _assessments = Participant.table.c, Assessment.table.c


def adopt_instruments(tx: Transaction, study: Study) -> None:
    """Stores the study's instruments, unless one would give an existing version a second meaning."""
    if mistakes := [mistake for file in study.files.values() for mistake in _clashes(tx, file)]:
        raise InputError(*mistakes)
    new = [file for file in study.files.values() if tx.first(Definition, digest=file.digest) is None]
    keep_definitions(tx, new)
    for file in new:
        _apply_new_keys(tx, file)


def amend(tx: Transaction, study: Study) -> int:
    """Replans everyone whose timetable came from other files. Returns how many that was."""
    if settled_lock(tx):
        return 0
    adopt_instruments(tx, study)
    withdraw_unfounded_scores(tx)
    outdated = outdated_participants(tx, study)
    for participant_id in outdated:
        replan(tx, study, tx.get(Participant, participant_id, lock=True))
        tx.forget()
    if outdated:
        audit.record(tx, audit.SYSTEM, "study amended", files=study.digest, participants=len(outdated))
    return len(outdated)


def outdated_participants(tx: Transaction, study: Study) -> list[int]:
    query = sa.select(_participants.id).where(_participants.planned_with != study.digest).order_by(_participants.id)
    return list(tx.connection.scalars(query))


def _clashes(tx: Transaction, file: InstrumentFile) -> Iterator[str]:
    instrument = file.instrument
    for stored in tx.all(Definition, instrument=instrument.id, version=instrument.version):
        if stored.digest == file.digest:
            continue
        before = from_body(stored.body)
        old, new = _meaning(before), _meaning(instrument, but=_keys_gained(before, instrument))
        if old != new and _begun_with(tx, stored):
            what = next(name for name in (*old, *new) if old.get(name) != new.get(name))
            yield file.document.at(
                ("version",),
                f"version {instrument.version} of '{instrument.id}' has been answered, and {what} has changed since. "
                "Give the file a new 'version', or undo the change.",
            )


def _apply_new_keys(tx: Transaction, file: InstrumentFile) -> None:
    """A key that arrives after the answers scores them too."""
    instrument = file.instrument
    for stored in tx.all(Definition, instrument=instrument.id, version=instrument.version):
        if not (gained := _keys_gained(from_body(stored.body), instrument)):
            continue
        for assessment in (tx.get(Assessment, number, lock=True) for number in _begun_with(tx, stored)):
            digests = [file.digest if each == stored.digest else each for each in assessment.definitions]
            tx.change(assessment, definitions=digests)
            rescore(tx, assessment)
        audit.record(tx, audit.SYSTEM, "scores added", instrument=instrument.id, scales=gained)


def _keys_gained(old: Instrument, new: Instrument) -> list[str]:
    lacked = [name for name in new.scores if name not in old.scores or old.scores[name].needs_key]
    return [name for name in lacked if not new.scores[name].needs_key]


def _begun_with(tx: Transaction, definition: Definition) -> list[int]:
    uses_it = sa.cast(_assessments.definitions, sa.Text).contains(definition.digest)
    return list(tx.connection.scalars(sa.select(_assessments.id).where(_assessments.begun_at.is_not(None), uses_it)))


def _meaning(instrument: Instrument, but: Collection[str] = ()) -> dict[str, Any]:
    """All that decides what a stored code or score means. Wording may be corrected within a version."""
    meaning: dict[str, Any] = {}
    for item in instrument.items:
        condition = item.condition and item.condition.source
        meaning[f"item '{item.id}'"] = (item.kind, item.codes, item.min, item.max, condition)
    for name, rule in instrument.scores.items():
        if name not in but and not rule.needs_key:
            meaning[f"score '{name}'"] = dict(rule) | {"formula": rule.formula and rule.formula.source, "chart": None}
    return meaning | {"the order of the items": list(instrument.by_id)}
