"""One participant's assessments with what was answered, less whatever would give the arm away."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, datetime

import sqlalchemy as sa

from instruments.answers import Answer, Status
from instruments.items import Kind
from instruments.schema import Instrument
from scheduler.protocol.study import Study
from scheduler.protocol.trial_rules import Measure
from scheduler.records import blinding
from scheduler.records.definitions import instruments_of
from scheduler.records.people import zone_of
from storage.tables import Assessment, Participant, StoredAnswer, StoredScore
from storage.transaction import Transaction

MIXED = "mixed"
_assessments, _answers, _scores = Assessment.table.c, StoredAnswer.table.c, StoredScore.table.c
_THEIRS = _assessments.participant_id == sa.bindparam("participant_id")
_WANTED = sa.bindparam("instruments", type_=sa.Text, expanding=True)
_CURRENT = (_THEIRS, _answers.assessment_id == _assessments.id, _answers.replaced_at.is_(None))
_SOURCE = _answers["assessment_id", "instrument", "channel", "respondent_id"]
_SOURCES: sa.Executable = (
    sa.select(*_SOURCE, sa.func.max(_answers.answered_at).label("at")).where(*_CURRENT).group_by(*_SOURCE)
)
_ANSWERS: sa.Executable = sa.select(
    *_answers["assessment_id", "instrument", "item", "kind", "status", "code", "text"]
).where(*_CURRENT, _answers.instrument.in_(_WANTED))
_SCORES: sa.Executable = sa.select(*_scores["assessment_id", "instrument", "scale", "value", "band"]).where(
    _THEIRS, _scores.assessment_id == _assessments.id, _scores.instrument.in_(_WANTED)
)


@dataclass
class Form:
    """An instrument as it was asked at one assessment."""

    instrument: Instrument
    answers: dict[str, Answer] = field(default_factory=dict)
    scores: dict[str, str | None] = field(default_factory=dict)
    bands: dict[str, str | None] = field(default_factory=dict)
    answered_on: date | None = None  # the day of its own last answer

    @property
    def is_begun(self) -> bool:
        return any(answer.status is not Status.NOT_ASKED for answer in self.answers.values())

    def value(self, name: str) -> str | None:
        """Of an item or a score."""
        return self.answers[name].value if name in self.answers else self.scores.get(name)


@dataclass
class Visit:
    """An assessment, as far as it may be shown."""

    assessment: Assessment
    forms: dict[str, Form]
    channels: set[str] = field(default_factory=set)
    answered_at: datetime | None = None  # the last answer, in the participant's zone
    respondent_id: int | None = None  # who gave it

    @property
    def mode(self) -> str | None:
        return MIXED if len(self.channels) > 1 else next(iter(self.channels), None)

    @property
    def answered_on(self) -> date | None:
        return self.answered_at.date() if self.answered_at else None

    @property
    def days_from_due(self) -> int | None:
        return days_between(self.assessment.due, self.answered_on)

    @property
    def in_windows(self) -> dict[str, bool]:
        return self.windows_on(self.answered_on)

    def windows_on(self, day: date | None) -> dict[str, bool]:
        """For each analysis window, whether that day is within it."""
        windows = self.assessment.windows if day else {}
        return {name: first <= str(day) <= last for name, (first, last) in windows.items()}

    def form_for(self, measure: Measure) -> Form | None:
        """The first of the measure's forms that has a value here, or else the first that was planned."""
        names = measure.instrument if measure.of == self.assessment.role else ()
        planned = [self.forms[name] for name in names if name in self.forms]
        return min(planned, key=lambda form: form.value(measure.score) is None, default=None)


def days_between(first: date | None, last: date | None) -> int | None:
    return (last - first).days if first and last else None


def gives_arm_away(study: Study, timepoint: str, role: str, instrument: str, stored: Collection[str] = ()) -> bool:
    """By the rules as they are now, or as they were when the assessment was planned."""
    return instrument in stored or f"{timepoint}.{role}.{instrument}" in study.unblinding


def visits_of(
    tx: Transaction, study: Study, participant: Participant, unblinded: bool, with_text: bool, wanted: Collection[str]
) -> list[Visit]:
    """Answers and scores are loaded for the `wanted` instruments only."""
    planned = tx.all(Assessment, participant_id=participant.id)
    seen = planned if unblinded else [blinding.as_seen(tx, study, each) for each in planned]
    visits = {each.id: Visit(each, _forms(tx, study, each, unblinded)) for each in seen}
    forms = {(number, name): form for number, visit in visits.items() for name, form in visit.forms.items()}
    whose = {"participant_id": participant.id, "instruments": sorted(wanted)}
    for row in sorted(tx.connection.execute(_SOURCES, whose), key=lambda each: each.at):
        if (row.assessment_id, row.instrument) in forms:
            visit = visits[row.assessment_id]
            visit.channels.add(row.channel)
            visit.answered_at, visit.respondent_id = row.at.astimezone(zone_of(participant)), row.respondent_id
            forms[row.assessment_id, row.instrument].answered_on = visit.answered_on
    for row in tx.connection.execute(_ANSWERS, whose).all():
        if form := forms.get((row.assessment_id, row.instrument)):
            text = row.text if with_text or row.kind == Kind.DATE else None
            form.answers[row.item] = Answer(row.status, row.code or text)
    for row in tx.connection.execute(_SCORES, whose).all():
        if form := forms.get((row.assessment_id, row.instrument)):
            form.scores[row.scale], form.bands[row.scale] = row.value, row.band
    return [visit for visit in visits.values() if visit.forms]


def _forms(tx: Transaction, study: Study, assessment: Assessment, unblinded: bool) -> dict[str, Form]:
    hidden = [] if unblinded else blinding.hidden_forms(study, assessment)
    return {each.id: Form(each) for each in instruments_of(tx, assessment) if each.id not in hidden}
