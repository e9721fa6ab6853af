"""The five long tables. Rows are streamed, so memory does not grow with the study."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from types import SimpleNamespace
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from console.analysis.exports.cells import Cell, Row, local_time
from flows.state import Reading
from instruments.items import Kind
from scheduler.protocol.study import Study
from scheduler.records import blinding
from storage.tables import (
    Alert,
    Allocation,
    Assessment,
    Message,
    Participant,
    Purpose,
    Respondent,
    StoredAnswer,
    StoredScore,
)
from storage.transaction import Transaction

_participants, _assessments = Participant.table, Assessment.table
_ORDER = (_participants.c.study_id, *_assessments.c["due", "timepoint", "occurrence", "role"])
_WHO = _participants.c["study_id", "timezone"]
_OCCASION = (
    *_assessments.c["timepoint", "occurrence", "instruments", "unblinding"],
    _assessments.c.id.label("assessment"),
)


@dataclass(frozen=True)
class Export:
    """The long tables, with as much shown as was asked for."""

    tx: Transaction
    timezone: str  # for rows about nobody in particular
    with_text: bool = False
    unblinded: bool = False
    study: Study | None = None  # without it, what can tell the arm is known only from what was planned

    def rows(self, kind: str) -> Iterator[Row]:
        header, query, make_row, blinded = _KINDS[kind]
        yield [*header.split(), *(["arm"] if self.unblinded else [])]
        allocations = Allocation.table
        statement = query(self)
        if self.unblinded:
            statement = statement.outerjoin(allocations, allocations.c.participant_id == _participants.c.id)
            statement = statement.add_columns(allocations.c.arm)
        for found in self.tx.connection.execute(statement.execution_options(yield_per=1000)):
            if self.unblinded:
                yield [*make_row(self, found), found.arm]
            elif seen := blinded(self, found):
                yield make_row(self, seen)

    def differing(self, found: Any) -> Assessment | None:
        """The row's assessment, if it can differ by arm."""
        by_arm = self.study.occasions_by_arm if self.study else ()
        can_differ = found.unblinding or (found.timepoint, found.role) in by_arm
        return self.tx.get(Assessment, found.assessment) if can_differ else None

    def time(self, found: Any, name: str) -> str | None:
        return local_time(getattr(found, name), found.timezone or self.timezone)


def _changed(found: Any, **changes: object) -> Any:
    return SimpleNamespace(**{**found._mapping, **changes})


def _blind_timetable(export: Export, found: Any) -> Any:
    tx, study = export.tx, export.study
    if (assessment := export.differing(found)) is None:
        return found
    if blinding.is_hidden(study, assessment):
        return None
    seen = blinding.as_seen(tx, study, assessment)
    course = {name: getattr(seen, name) for name in ("state", "reason", "begun_at", "ended_at")}
    last_answer = blinding.last_shared_answer(tx, study, assessment)
    return _changed(found, **course, unblinding=blinding.hidden_forms(study, assessment), last_answer=last_answer)


def _blind_form(export: Export, found: Any) -> Any:
    assessment = export.differing(found)
    return None if assessment and found.instrument in blinding.hidden_forms(export.study, assessment) else found


def _blind_alert(export: Export, found: Any) -> Any:
    """An export is not how the team hears of danger, so it leaves out all that a hidden form has raised."""
    tx, study = export.tx, export.study
    if (assessment := export.differing(found)) is None:
        return None if blinding.is_about_hidden_message(found.topic) else found
    alert = tx.get(Alert, found.id)
    return None if blinding.stems_from_hidden_form(tx, study, alert, assessment) else found


def _blind_message(export: Export, found: Any) -> Any:
    if not found.is_telling:
        return found
    if found.answered and found.answered in blinding.hidden_forms(
        export.study, export.tx.get(Assessment, found.assessment)
    ):
        return None
    note = Reading.PASSED_ON if found.purpose is Purpose.INCOMING else found.note
    return _changed(found, timepoint=None, occurrence=None, note=note)


def _about_assessments(*columns: Any) -> sa.Select[Any]:
    return sa.select(*_WHO, *_OCCASION, _assessments.c.role, *columns).join_from(_participants, _assessments)


def _timetable_query(export: Export) -> sa.Select[Any]:
    times = _assessments.c["due", "opens_at", "closes_at", "invited_at", "begun_at", "ended_at"]
    answers = StoredAnswer.table.c
    current = (answers.assessment_id == _assessments.c.id, answers.replaced_at.is_(None))
    last_answer = sa.select(sa.func.max(answers.answered_at)).where(*current).scalar_subquery().label("last_answer")
    return _about_assessments(*times, *_assessments.c["state", "reason", "windows"], last_answer).order_by(*_ORDER)


def _timetable_row(export: Export, found: Any) -> Row:
    shown = " ".join(name for name in found.instruments if export.unblinded or name not in found.unblinding)
    window = (found.due.isoformat(), export.time(found, "opens_at"), export.time(found, "closes_at"))
    course = (export.time(found, name) for name in ("invited_at", "begun_at", "ended_at"))
    who, outcome = (found.study_id, found.timepoint, found.role), (found.state, found.occurrence, found.reason)
    return (
        *who,
        shown,
        *window,
        *outcome,
        *course,
        *timing(found.due, found.windows, found.last_answer, found.timezone),
    )


def timing(due: date, windows: dict[str, list[str]], last_answer: datetime | None, zone: str) -> tuple[Cell, Cell]:
    """The days from the due day to the last answer, and the analysis windows which that answer fell in."""
    if last_answer is None:
        return None, None
    day = last_answer.astimezone(ZoneInfo(zone)).date()
    return (day - due).days, " ".join(name for name, (first, last) in windows.items() if first <= str(day) <= last)


def _answers_query(export: Export) -> sa.Select[Any]:
    answers = StoredAnswer.table
    query = _about_assessments(*(column for column in answers.c if column.name != "id"))
    query = query.join(answers, answers.c.assessment_id == _assessments.c.id).where(answers.c.replaced_at.is_(None))
    return query.order_by(*_ORDER, answers.c.id)


def _answers_row(export: Export, found: Any) -> Row:
    value = found.code if found.text is None else found.text if export.with_text or found.kind != Kind.TEXT else None
    what = (found.instrument, found.version, found.item, value, found.status)
    how = (export.time(found, "answered_at"), found.channel, found.occurrence, export.time(found, "asked_at"))
    return (found.study_id, found.timepoint, found.role, *what, *how, found.respondent_id, int(found.shared_address))


def _scores_query(export: Export) -> sa.Select[Any]:
    scores = StoredScore.table
    query = _about_assessments(*scores.c["instrument", "scale", "value", "band"])
    return query.join(scores, scores.c.assessment_id == _assessments.c.id).order_by(*_ORDER, scores.c.id)


def _scores_row(export: Export, found: Any) -> Row:
    what = (found.instrument, found.scale, found.value)
    return (found.study_id, found.timepoint, found.role, *what, found.occurrence, found.band)


def _alerts_query(export: Export) -> sa.Select[Any]:
    alerts = Alert.table
    own = alerts.c["id", "role", "kind", "level", "raised_at", "state", "summary", "acknowledged_at", "closed_at"]
    query = sa.select(*_WHO, *_OCCASION, *own, alerts.c.crisis_undelivered, alerts.c.topic).select_from(alerts)
    query = query.outerjoin(_participants, alerts.c.participant_id == _participants.c.id)
    return query.outerjoin(_assessments, alerts.c.assessment_id == _assessments.c.id).order_by(alerts.c.id)


def _alerts_row(export: Export, found: Any) -> Row:
    what = (found.kind, found.level, export.time(found, "raised_at"), found.state, found.occurrence, found.id)
    handling = (export.time(found, "acknowledged_at"), export.time(found, "closed_at"), int(found.crisis_undelivered))
    return (found.study_id, found.timepoint, found.role, *what, found.summary, *handling)


def _messages_query(export: Export) -> sa.Select[Any]:
    messages, respondents = Message.table, Respondent.table
    own = messages.c["purpose", "channel", "at", "handed_at", "state", "note"]
    query = sa.select(*_WHO, *_OCCASION, respondents.c.role, *own, *([messages.c.text] if export.with_text else []))
    query = query.select_from(messages).outerjoin(respondents, messages.c.respondent_id == respondents.c.id)
    query = query.outerjoin(_participants, respondents.c.participant_id == _participants.c.id)
    query = query.outerjoin(_assessments, messages.c.assessment_id == _assessments.c.id)
    if not export.unblinded:
        answers, is_telling = StoredAnswer.table.c, blinding.in_telling_chat(export.study)
        gave = (answers.assessment_id == messages.c.assessment_id, answers.message_id == messages.c.id)
        answered = (
            sa.select(sa.func.min(answers.instrument)).where(*gave, answers.replaced_at.is_(None)).scalar_subquery()
        )
        query = query.add_columns(is_telling.label("is_telling"), sa.case((is_telling, answered)).label("answered"))
        query = query.where(~blinding.hidden_messages(export.study))
    return query.where(messages.c.purpose != Purpose.TEAM).order_by(messages.c.id)


def _messages_row(export: Export, found: Any) -> Row:
    """What we sent holds names, so only what came in is ever shown."""
    is_incoming = found.purpose is Purpose.INCOMING
    at = export.time(found, "handed_at") or export.time(found, "at")
    how = ("in" if is_incoming else "out", found.channel, at, found.state)
    text = found.text if is_incoming and export.with_text else None
    return (found.study_id, found.role, *how, text, found.timepoint, found.occurrence, found.purpose, found.note)


# Each kind's header, its query, its row, and what a blind export keeps of what was found.
_KINDS: dict[str, tuple[str, Callable[[Export], sa.Select[Any]], Callable[[Export, Any], Row], Callable[..., Any]]] = {
    "timetable": (
        "participant timepoint role instruments due opens closes state occurrence reason invited_at begun_at ended_at "
        "days_from_due in_windows",
        _timetable_query,
        _timetable_row,
        _blind_timetable,
    ),
    "answers": (
        "participant timepoint role instrument version item value status answered_at channel occurrence asked_at "
        "respondent shared_address",
        _answers_query,
        _answers_row,
        _blind_form,
    ),
    "scores": (
        "participant timepoint role instrument scale value occurrence band",
        _scores_query,
        _scores_row,
        _blind_form,
    ),
    "alerts": (
        "participant timepoint role kind level raised_at state occurrence alert summary acknowledged_at closed_at "
        "crisis_undelivered",
        _alerts_query,
        _alerts_row,
        _blind_alert,
    ),
    "messages": (
        "participant role direction channel at state text timepoint occurrence purpose note",
        _messages_query,
        _messages_row,
        _blind_message,
    ),
}
