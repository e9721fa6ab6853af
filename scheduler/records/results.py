"""Loads the facts and the answers that conditions and derived outcomes look at."""

from collections.abc import Collection, Iterable
from datetime import date

import sqlalchemy as sa

from instruments.expressions import Value, as_value
from instruments.items import Kind
from scheduler.protocol.facts import Facts
from scheduler.protocol.outcomes import Result
from scheduler.protocol.study import STAFF, Study
from scheduler.records.people import respondents_of, zone_of
from storage.tables import (
    Allocation,
    Assessment,
    AssessmentState,
    Consent,
    Contact,
    Decision,
    Event,
    Exit,
    Participant,
    ParticipantStatus,
    RespondentStatus,
    StoredAnswer,
    StoredScore,
)
from storage.transaction import Transaction

_ANSWERED = (AssessmentState.COMPLETE, AssessmentState.PARTIAL)
_assessments, _answers, _scores = Assessment.table.c, StoredAnswer.table.c, StoredScore.table.c
_THEIRS = _assessments.participant_id == sa.bindparam("participant_id")
_WANTED = sa.bindparam("instruments", type_=sa.Text, expanding=True)
_VALUES = sa.union_all(
    sa.select(_assessments.id, _answers.instrument, _answers.item, _answers.code, _answers.kind)
    .join_from(Assessment.table, StoredAnswer.table)
    .where(_THEIRS, _answers.instrument.in_(_WANTED), _answers.replaced_at.is_(None)),
    sa.select(_assessments.id, _scores.instrument, _scores.scale, _scores.value, sa.literal(""))
    .join_from(Assessment.table, StoredScore.table)
    .where(_THEIRS, _scores.instrument.in_(_WANTED)),
)


def facts_about(tx: Transaction, study: Study, participant: Participant, names: Collection[str] | None = None) -> Facts:
    """Only as much is loaded as `names` needs. By default those are the names that the timetable uses."""
    roles = [
        role
        for role, respondent in respondents_of(tx, participant.id).items()
        if respondent.status is RespondentStatus.ACTIVE and tx.first(Contact, respondent_id=respondent.id)
    ]
    wanted = study.names_used if names is None else names
    known = participant.attributes | {
        "language": participant.language,
        "has_top_problem": str(int(bool(participant.top_problem))),
    }
    if participant.kept:
        known |= {name: participant.kept[name] for name in ("entry_age", "has_top_problem")}
    if "arm" in wanted and (allocation := tx.first(Allocation, participant_id=participant.id)):
        known["arm"] = allocation.arm
    events = tx.all(Event, participant_id=participant.id)
    decisions = tx.all(Decision, participant_id=participant.id) if study.intake.steps else []
    return Facts(
        zone=zone_of(participant),
        roles=[*roles, STAFF],
        events={(event.name, event.number): event.day for event in events},
        born=date.fromisoformat(participant.date_of_birth) if participant.date_of_birth else None,
        known=known,
        times={(event.name, event.number): event.at for event in events if event.at},
        results=_results(tx, participant, wanted) if study.uses_answers or names is not None else (),
        consents={(c.kind, c.signer) for c in tx.all(Consent, participant_id=participant.id, withdrawn_at=None)},
        verdicts={each.step: each.verdict for each in decisions},
        has_left=standing_of(tx, participant) is ParticipantStatus.WITHDRAWN,
    )


def standing_of(tx: Transaction, participant: Participant) -> ParticipantStatus:
    """Their status in the trial. An erasure ends all contact, but only an exit makes somebody a withdrawal."""
    if participant.erased_at and participant.counted_as and not tx.first(Exit, participant_id=participant.id):
        return participant.counted_as
    return participant.status


def _results(tx: Transaction, participant: Participant, names: Iterable[str]) -> list[Result]:
    values: dict[int, dict[str, dict[str, Value]]] = {}
    if instruments := sorted({name.split(".")[2] for name in names if name.count(".") == 3}):
        rows = tx.connection.execute(_VALUES, {"participant_id": participant.id, "instruments": instruments})
        for number, instrument, name, code, kind in rows:
            values.setdefault(number, {}).setdefault(instrument, {})[name] = _value(code, kind)
    ended = [each for each in tx.all(Assessment, participant_id=participant.id) if each.ended_at]
    return [
        Result(
            each.timepoint,
            each.role,
            each.occurrence,
            each.state is AssessmentState.COMPLETE,
            each.ended_at.astimezone(zone_of(participant)).date()
            if each.ended_at and each.state in _ANSWERED
            else None,
            values.get(each.id, {}),
        )
        for each in sorted(ended, key=lambda each: each.occurrence)
        if each.state is not AssessmentState.CANCELLED
    ]


def _value(code: str | None, kind: str) -> Value:
    if code is None:
        return None
    return tuple(map(as_value, code.split())) if kind == Kind.MULTIPLE else as_value(code)
