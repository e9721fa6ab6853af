"""The outcomes that the study derives, worked out from the answers as they now stand."""

from collections.abc import Iterator

from console.analysis.exports.cells import Row
from instruments.scoring import show_value
from scheduler.protocol.outcomes import derive
from scheduler.protocol.study import Study
from scheduler.records.people import participant_ids
from scheduler.records.results import facts_about
from storage.tables import Participant
from storage.transaction import Transaction


def derived_rows(tx: Transaction, study: Study, unblinded: bool) -> Iterator[Row]:
    yield ("participant", "timepoint", "outcome", "value", *(["arm"] if unblinded else []))
    for participant in (tx.get(Participant, number) for number in participant_ids(tx)):
        values, arm = outcomes_of(tx, study, participant, unblinded)
        for key, value in values.items():
            timepoint, _, name = key.rpartition(".")
            yield (participant.study_id, timepoint, name, value, *([arm] if unblinded else []))
        tx.forget()


def outcomes_of(
    tx: Transaction, study: Study, participant: Participant, unblinded: bool
) -> tuple[dict[str, str | None], str | None]:
    """By TIMEPOINT.NAME or by NAME, and the arm."""
    names = {"arm", *(name for derived in study.derived.values() for name in derived.every_name())}
    facts = facts_about(tx, study, participant, names)
    found = derive(study, facts.results, facts.values())
    shown = {key: show_value(value) for key, value in found.items() if unblinded or key not in study.unblinding}
    return shown, facts.known.get("arm") if unblinded else None
