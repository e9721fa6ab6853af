"""Locks the data for analysis, and unlocks them."""

from instruments.mistakes import InputError
from scheduler.protocol.study import Study
from scheduler.records.assessments import Ending, end
from scheduler.records.lock_status import current_lock, hold_still, require_unlocked
from scheduler.records.people import participant_ids
from scheduler.records.rescoring import withdraw_unfounded_scores
from scheduler.timing.amendments import adopt_instruments
from scheduler.timing.participation import catch_up
from scheduler.timing.planning import replan
from storage import audit
from storage.audit import Actor
from storage.tables import Assessment, AssessmentState, DataLock, Participant
from storage.transaction import Transaction
from trial.checksum import checksum_of, parts_of, plain_checksum


def lock(tx: Transaction, study: Study, actor: Actor) -> tuple[DataLock, int]:
    """With nothing left open, no reply can become an answer. Also returns how many assessments it had to end."""
    hold_still(tx)
    require_unlocked(tx)
    withdraw_unfounded_scores(tx)
    unfinished = tx.all(Assessment, lock=True, ended_at=None)
    for assessment in unfinished:
        end(tx, assessment, Ending.LOCKED)
    parts = parts_of(tx, study)
    made = tx.add(DataLock(tx.now, actor.name, checksum_of(parts), parts=parts))
    audit.record(tx, actor, "data locked", checksum=made.checksum, assessments_ended=len(unfinished))
    return made, len(unfinished)


def unlock(tx: Transaction, study: Study, actor: Actor) -> None:
    hold_still(tx)
    held = _required_lock(tx)
    if not actor.reason:
        raise InputError("Unlocking needs a reason, for the audit trail.")
    tx.change(held, lifted_at=tx.now)
    for assessment in tx.all(Assessment, lock=True, reason=Ending.LOCKED):
        state = AssessmentState.OPEN if assessment.opens_at <= tx.now else AssessmentState.PLANNED
        tx.change(assessment, state=state, reason="", ended_at=None, wake_at=tx.now)
    adopt_instruments(tx, study)
    for number in participant_ids(tx):
        participant = tx.get(Participant, number, lock=True)
        catch_up(tx, study, participant)
        replan(tx, study, participant)
    audit.record(tx, actor, "data unlocked", checksum=held.checksum)


def verify(tx: Transaction, study: Study) -> DataLock:
    held = _required_lock(tx)
    parts = {name: digest for name, digest in parts_of(tx, study).items() if name in held.parts} if held.parts else {}
    if (found := checksum_of(parts) if parts else plain_checksum(tx)) != held.checksum:
        changed = ", ".join(name for name, digest in parts.items() if digest != held.parts[name])
        raise InputError(
            f"The data have changed since they were locked: the checksum was {held.checksum}, and is {found}. "
            + (f"What differs: {changed}. " if changed else "")
            + "`checkback audit` lists what was done. An edit to study.yaml, or erasing all of a participant's data, "
            "can change it too."
        )
    return held


def lost_dates(tx: Transaction, held: DataLock) -> list[str]:
    """Whose date answers were erased under the lock: the one change to the data set that the checksum allows."""
    erased = (each for each in tx.all(Participant) if each.erased_at and each.erased_at >= held.at)
    return [each.study_id for each in erased if each.kept and each.kept["dates"]]


def _required_lock(tx: Transaction) -> DataLock:
    if (held := current_lock(tx)) is None:
        raise InputError("The data are not locked. `checkback lock` locks them.")
    return held
