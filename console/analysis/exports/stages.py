"""Where everyone stands on the way in, and how they left."""

from collections.abc import Iterator

from console.analysis.exports.cells import Row
from scheduler.protocol.study import Study
from scheduler.records.people import find_participant, participant_ids, zone_of
from scheduler.records.results import standing_of
from storage.tables import Allocation, Exit, Participant
from storage.transaction import Transaction
from trial.allocation import randomised_on
from trial.intake import stage

COLUMNS = "participant site status added_on step standing randomised_on exit exit_on exit_step exit_reason"


def stage_rows(tx: Transaction, study: Study, with_text: bool = False, unblinded: bool = False) -> Iterator[Row]:
    yield [*COLUMNS.split(), *(["arm"] if unblinded else [])]
    for participant in (tx.get(Participant, number) for number in participant_ids(tx)):
        found, gone = stage(tx, study, participant), tx.first(Exit, participant_id=participant.id)
        randomised = randomised_on(tx, study, participant)
        added = participant.enrolled_at.astimezone(zone_of(participant)).date()
        where = (found.step.id, found.standing) if found.step else (None, found.describe(study).lower())
        left = (gone.kind, str(gone.day), gone.step, gone.reason if with_text else None) if gone else (None,) * 4
        who = (participant.study_id, participant.site, standing_of(tx, participant), str(added))
        allocation = tx.first(Allocation, participant_id=participant.id) if unblinded else None
        arm = [allocation.arm if allocation else None] if unblinded else []
        yield (*who, *where, str(randomised) if randomised else None, *left, *arm)
        tx.forget()


def step_rows(tx: Transaction, study: Study, study_id: str) -> Iterator[Row]:
    found = stage(tx, study, find_participant(tx, study_id, lock=False))
    yield ("step", "title", "standing", "lacking")
    for step in study.intake.steps:
        yield (step.id, step.name, found.standings[step.id], " ".join(found.lacking) if step is found.step else None)
