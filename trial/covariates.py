"""What the analysis knows of a participant apart from their answers. An erasure of their identity keeps all of it."""

import json

import sqlalchemy as sa

from instruments.items import Kind
from scheduler.protocol.facts import entry_age_of
from scheduler.protocol.study import Study
from scheduler.protocol.study_names import USUAL_ATTRIBUTES, attributes_used
from storage.tables import Assessment, Event, Participant, StoredAnswer
from storage.transaction import Transaction

FORMER_THERAPIST = "former therapist"  # an attribute that no roster column can set
OF_THE_THERAPIST = ("therapist", FORMER_THERAPIST)  # attributes that can tell the arm
_assessments, _answers = Assessment.table.c, StoredAnswer.table.c
_DATES = (
    sa.select(*_assessments["timepoint", "role", "occurrence"], *_answers["instrument", "item", "text"])
    .join_from(Assessment.table, StoredAnswer.table)
    .where(_assessments.participant_id == sa.bindparam("participant_id"))
    .where(_answers.kind == Kind.DATE.value, _answers.replaced_at.is_(None), _answers.text.is_not(None))
)


def declared_attributes(study: Study, participant: Participant) -> dict[str, str]:
    in_report = (name for _, row in study.report.formulas() for name in row.names)
    declared = {*study.attributes, *attributes_used(study), *USUAL_ATTRIBUTES, FORMER_THERAPIST, *in_report}
    return {name: value for name, value in participant.attributes.items() if name in declared}


def treating_therapist(participant: Participant) -> str:
    """Whoever has the case, or had it last. Taking a therapist off a case does not undo the treatment."""
    return participant.therapist or participant.attributes.get(FORMER_THERAPIST, "")


def from_identity(tx: Transaction, participant: Participant) -> dict[str, str]:
    """What is worked out from the things that an erasure removes. Afterwards it is `Participant.kept`."""
    if participant.kept is not None:
        return participant.kept
    days = [event.day for event in tx.all(Event, participant_id=participant.id)]
    return {
        "entry_age": entry_age_of(participant.date_of_birth, days),
        "has_top_problem": str(int(bool(participant.top_problem))),
        "dates": _seal_of_dates(tx, participant),
    }


def _seal_of_dates(tx: Transaction, participant: Participant) -> str:
    """A date alone could be found again by trying every day, so the identity that goes with it is sealed in too."""
    dates = sorted(map(list, tx.connection.execute(_DATES, {"participant_id": participant.id})))
    identity = (participant.name, participant.date_of_birth, participant.top_problem)
    return tx.seal("date answers", json.dumps([*identity, dates])).hex() if dates else ""
