"""Answers that the team enters: staff forms, answers taken by phone, and corrections to answers and their days."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, time

from flows.answer_sheet import NOT_ASKED, AnswerSheet, Key
from instruments.answers import Answer, Status
from instruments.codes import read_code
from instruments.items import Item, Kind
from instruments.mistakes import InputError, suggest
from instruments.scoring import rules_met
from scheduler.protocol.study import STAFF, Study
from scheduler.records import alerts
from scheduler.records.assessments import Source, finish, load_sheet, save_sheet
from scheduler.records.lock_status import require_unlocked
from scheduler.records.people import past_day, respondents_of, today_for, zone_of
from scheduler.records.scores import child_facts
from scheduler.timing.planning import replan
from storage import audit
from storage.audit import Actor
from storage.tables import (
    Alert,
    AlertKind,
    Assessment,
    AssessmentState,
    Exit,
    ExitKind,
    Level,
    Participant,
    ParticipantStatus,
    StoredAnswer,
)
from storage.transaction import Transaction
from trial.chronology import require_possible_answer

CHANNEL = "team"
_NO_ANSWER = {"skipped": Answer(Status.SKIPPED), "declined": Answer(Status.DECLINED)}


class EntryError(InputError):
    """Mistakes in answers that the team entered. `by_item` lets a form show each mistake beside its field."""

    def __init__(self, by_item: Mapping[Key, str]) -> None:
        super().__init__(*(f"{'.'.join(key)}: {message}" for key, message in by_item.items()))
        self.by_item = by_item


@dataclass(frozen=True)
class Entered:
    changed: int
    left: list[Key]
    alerts: list[Alert]


def find_assessment(tx: Transaction, participant: Participant, timepoint: str, role: str, number: int) -> Assessment:
    planned = {
        (each.timepoint, each.role, each.occurrence): each
        for each in tx.all(Assessment, lock=True, participant_id=participant.id)
        if each.state is not AssessmentState.CANCELLED
    }
    if found := planned.get((timepoint, role, number)):
        return found
    known = dict.fromkeys(f"{each.timepoint} {each.role}" for each in planned.values() if not each.is_blinded)
    is_other_number = f"{timepoint} {role}" in known
    remedy = "Check --number." if is_other_number else suggest(f"{timepoint} {role}", known)
    raise InputError(f"{participant.study_id} has no such assessment on the timetable. {remedy}")


def asks_for_hidden_form(study: Study, timepoint: str, role: str, items: Collection[str]) -> bool:
    """Whether being obeyed or refused would tell the arm. `items` are written as ITEM or INSTRUMENT.ITEM."""
    if (timepoint, role) not in study.occasions_by_arm:
        return False
    asks = (ask for ask in study.occasions[timepoint, role].ask if role in ask.of)
    hidden, shared = set[str](), set[str]()
    for form in study.spelled_out(name for ask in asks for name in ask.instrument):
        names = (name for item in study.files[form].instrument.by_id for name in (item, f"{form}.{item}"))
        (hidden if f"{timepoint}.{role}.{form}" in study.unblinding else shared).update(names)
    return not shared or not (hidden - shared).isdisjoint(items)


def enter(
    tx: Transaction,
    study: Study,
    actor: Actor,
    assessment: Assessment,
    given: Mapping[Key, str],
    on: date | None = None,
) -> Entered:
    """`given` holds codes. An empty one changes nothing. `on` is the day on which the answers were taken."""
    participant, old = tx.get(Participant, assessment.participant_id, lock=True), load_sheet(tx, assessment)
    _refuse_if_not_due(tx, participant, assessment)
    new = _with_entries(old, given, has_reason=bool(actor.reason))
    changed = [q.key for q in new.questions() if new.answer(q) not in (old.answer(q), None, NOT_ASKED)]
    if not changed:
        return Entered(0, _left(old), [])
    if on:
        require_possible_answer(tx, study, assessment, on)
    respondent = respondents_of(tx, participant.id).get(assessment.role)
    source = Source(
        respondent.id if respondent else None, CHANNEL, False, _taken(tx, participant, on), None, None, actor
    )
    save_sheet(tx, assessment, old, new, source)
    tx.change(assessment, begun_at=assessment.begun_at or tx.now)
    _move_on(tx, assessment, new)
    where = f"{assessment.timepoint}.{assessment.role}"
    audit.record(tx, actor, "answers entered", participant.study_id, assessment=where, items=len(changed))
    replan(tx, study, participant)
    return Entered(len(changed), _left(new), _raise_concerns(tx, assessment, old, new))


def dated_otherwise(tx: Transaction, assessment: Assessment, keys: Collection[Key], on: date) -> list[StoredAnswer]:
    """The stored answers to these items that were given on another day."""
    zone = zone_of(tx.get(Participant, assessment.participant_id))
    rows = tx.all(StoredAnswer, assessment_id=assessment.id, replaced_at=None)
    given = (row for row in rows if (row.instrument, row.item) in keys and row.status is not Status.NOT_ASKED)
    return [row for row in given if row.answered_at.astimezone(zone).date() != on]


def correct_date(
    tx: Transaction, study: Study, actor: Actor, assessment: Assessment, keys: Collection[Key], on: date
) -> int:
    """Moves the answers to these items to the day on which they were really given. Returns how many moved."""
    participant = tx.get(Participant, assessment.participant_id, lock=True)
    _refuse_if_not_due(tx, participant, assessment)
    if not actor.reason:
        raise InputError("Correcting the day of an answer needs a reason, for the audit trail.")
    taken, rows = _taken(tx, participant, on), dated_otherwise(tx, assessment, keys, on)
    if not rows:
        return 0
    require_possible_answer(tx, study, assessment, on)
    gone = tx.first(Exit, participant_id=participant.id) if assessment.role != STAFF else None
    if gone and gone.kind is not ExitKind.DIED and gone.day < on:
        raise InputError(f"{participant.study_id} left on {gone.day}, so they cannot have answered on {on}. Check it.")
    for instrument in dict.fromkeys(row.instrument for row in rows):
        own = [row for row in rows if row.instrument == instrument]
        before = sorted({row.answered_at.astimezone(zone_of(participant)).date() for row in own})
        what = {"form": f"{assessment.timepoint}.{assessment.role}.{instrument}", "items": [row.item for row in own]}
        audit.record(tx, actor, "answer date changed", participant.study_id, **what, before=before, after=on)
        _move(tx, actor, own, taken)
        _move_what_was_ruled_out(tx, actor, assessment, instrument)
    return len(rows)


def _move(tx: Transaction, actor: Actor, rows: list[StoredAnswer], moment: datetime) -> None:
    for row in rows:
        tx.change(row, replaced_at=tx.now)
        tx.add(replace(row, answered_at=moment, entered_by=actor.name, replaced_at=None))


def _move_what_was_ruled_out(tx: Transaction, actor: Actor, assessment: Assessment, instrument: str) -> None:
    """An item that was not asked has a time too, which must not make the form look later than its last answer."""
    rows = tx.all(StoredAnswer, assessment_id=assessment.id, instrument=instrument, replaced_at=None)
    last = max(row.answered_at for row in rows if row.status is not Status.NOT_ASKED)
    _move(tx, actor, [row for row in rows if row.answered_at > last], last)


def _refuse_if_not_due(tx: Transaction, participant: Participant, assessment: Assessment) -> None:
    require_unlocked(tx)
    if participant.erased_at:
        raise InputError(f"{participant.study_id} has been erased, so nothing can be entered.")
    if assessment.state is AssessmentState.CANCELLED:
        raise InputError("This assessment is no longer on the timetable, so nothing can be entered.")
    if assessment.role != STAFF and participant.status is ParticipantStatus.WITHDRAWN and not assessment.begun_at:
        raise InputError(f"{participant.study_id} has withdrawn, so no new answers can be entered.")
    today = today_for(tx, participant)
    if assessment.role != STAFF and (opens := assessment.opens_at.astimezone(zone_of(participant)).date()) > today:
        raise InputError(f"This assessment does not open until {opens}. Check the timepoint, or the event's date.")


def _taken(tx: Transaction, participant: Participant, on: date | None) -> datetime:
    day = past_day(tx, participant, on)
    return tx.now if day == today_for(tx, participant) else datetime.combine(day, time(12), zone_of(participant))


def _with_entries(old: AnswerSheet, given: Mapping[Key, str], has_reason: bool) -> AnswerSheet:
    sheet, mistakes = old, dict[Key, str]()
    for question in (each for each in old.questions() if given.get(each.key, "").strip()):
        try:
            answer = _read(given[question.key], question.item)
        except ValueError as error:
            mistakes[question.key] = str(error)
            continue
        if answer is None or answer == old.answer(question):
            continue
        if not sheet.applies(question):
            mistakes[question.key] = "is not asked, given the earlier answers. Leave it out, or check those."
        elif old.answer(question) not in (None, NOT_ASKED) and not has_reason:
            mistakes[question.key] = "is already answered. To correct it, give a reason."
        else:
            sheet = sheet.with_answer(question, answer)
    if mistakes:
        raise EntryError(mistakes)
    # Without a position, a reply to a question that is open in the chat brings the next one instead of being filed.
    return sheet.at(None)


def _read(text: str, item: Item) -> Answer | None:
    if item.kind is Kind.LINK:
        raise ValueError("is answered elsewhere. Record the event that ends it instead.")
    return _NO_ANSWER.get(text.strip().casefold()) or read_code(text, item)


def _left(sheet: AnswerSheet) -> list[Key]:
    return [each.key for each in sheet.questions() if sheet.answer(each) is None and sheet.applies(each)]


def _move_on(tx: Transaction, assessment: Assessment, sheet: AnswerSheet) -> None:
    ended_at = assessment.ended_at if assessment.state is not AssessmentState.MISSED else tx.now
    if not _left(sheet):
        finish(tx, assessment, sheet)
        tx.change(assessment, ended_at=ended_at or tx.now)
    elif assessment.ended_at:
        tx.change(assessment, state=AssessmentState.PARTIAL)


def _raise_concerns(tx: Transaction, assessment: Assessment, old: AnswerSheet, new: AnswerSheet) -> list[Alert]:
    raised = []
    for instrument in new.instruments:
        facts = child_facts(tx, assessment, instrument)
        met = rules_met(instrument, new.of(instrument), facts) - rules_met(instrument, old.of(instrument), facts)
        for rule in (instrument.alerts[index] for index in sorted(met)):
            about, level = f"{instrument.id}: {rule.condition.source}", Level(rule.level)
            summary = "An answer that the team entered meets a safety rule. No crisis text was sent."
            alert = Alert(AlertKind.SAFETY, level, f"entered:{assessment.id}:{about}", summary, tx.now, detail=about)
            alert.participant_id, alert.role, alert.assessment_id = (
                assessment.participant_id,
                assessment.role,
                assessment.id,
            )
            raised.append(alerts.raise_alert(tx, alert))
    return raised
