"""Locks the data for analysis, and unlocks them."""

from instruments.mistakes import InputError
from scheduler.protocol.study import Study
from scheduler.records.assessments import Ending, end
from scheduler.records.lock_status import current_lock, require_unlocked
from scheduler.records.people import participant_ids
from scheduler.timing.amendments import adopt_instruments
from scheduler.timing.planning import replan
from storage import audit
from storage.audit import Actor
from storage.tables import Assessment, AssessmentState, DataLock, Participant
from storage.transaction import Transaction
from trial.checksum import checksum


def lock(tx: Transaction, actor: Actor) -> tuple[DataLock, int]:
    """With nothing left open, no reply can become an answer. Also returns how many assessments it had to end."""
    require_unlocked(tx)
    unfinished = tx.all(Assessment, lock=True, ended_at=None)
    for assessment in unfinished:
        end(tx, assessment, Ending.LOCKED)
    made = tx.add(DataLock(tx.now, actor.name, checksum(tx)))
    audit.record(tx, actor, "data locked", checksum=made.checksum, assessments_ended=len(unfinished))
    return made, len(unfinished)


def unlock(tx: Transaction, study: Study, actor: Actor) -> None:
    held = _required_lock(tx)
    if not actor.reason:
        raise InputError("Unlocking needs a reason, for the audit trail.")
    tx.change(held, lifted_at=tx.now)
    for assessment in tx.all(Assessment, lock=True, reason=Ending.LOCKED):
        state = AssessmentState.OPEN if assessment.opens_at <= tx.now else AssessmentState.PLANNED
        tx.change(assessment, state=state, reason="", ended_at=None, wake_at=tx.now)
    adopt_instruments(tx, study)
    for number in participant_ids(tx):
        replan(tx, study, tx.get(Participant, number, lock=True))
    audit.record(tx, actor, "data unlocked", checksum=held.checksum)


def verify(tx: Transaction) -> DataLock:
    held = _required_lock(tx)
    if (found := checksum(tx)) != held.checksum:
        raise InputError(
            f"The data have changed since they were locked: the checksum was {held.checksum}, and is {found}. "
            "`checkback audit` lists what was done. Erasing all of a participant's data changes it too."
        )
    return held


def _required_lock(tx: Transaction) -> DataLock:
    if (held := current_lock(tx)) is None:
        raise InputError("The data are not locked. `checkback lock` locks them.")
    return held
