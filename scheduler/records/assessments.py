"""An assessment's answers, scores and ending."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

from flows.answer_sheet import AnswerSheet, Key
from instruments.answers import Answer, Answers, Status
from instruments.items import Kind
from instruments.schema import Instrument
from scheduler.records import alerts, diaries, plain_messages
from scheduler.records.current_answers import current_answers
from scheduler.records.definitions import instruments_of
from scheduler.records.scores import save_scores
from storage import audit
from storage.tables import (
    AlertKind,
    Assessment,
    AssessmentState,
    Message,
    Participant,
    Respondent,
    RespondentStatus,
    StoredAnswer,
)
from storage.transaction import Transaction

# What is forgotten when somebody is to be invited afresh.
NOT_YET_INVITED = dict.fromkeys(
    (
        *("invited_at", "address_id", "follow_up_from", "remind_at"),
        *("reminded_through", "helper_reminded_through", "escalated_through", "switched_through"),
    )
)
_SEALED_KINDS = (Kind.TEXT, Kind.DATE)


class Ending(StrEnum):
    """Why an assessment ended without every answer."""

    DECLINED = "declined"
    WITHHELD = "withheld"
    NO_RESPONSE = "no_response"
    NOT_OFFERED = "not_offered"
    OPTED_OUT = "opted_out"
    UNREACHABLE = "unreachable"
    PAUSED = "paused"
    ALREADY_PAST = "already_past"
    WITHDRAWN = "withdrawn"
    NO_LONGER_PLANNED = "no_longer_planned"
    LOCKED = "locked"


@dataclass(frozen=True)
class Source:
    """Who gave an answer, and how."""

    respondent_id: int | None
    channel: str
    shared_address: bool
    at: datetime
    asked_at: datetime | None
    message_id: int | None
    entered_by: audit.Actor | None = None  # a member of the team


def load_sheet(
    tx: Transaction,
    assessment: Assessment,
    withheld: Collection[str] = (),
    is_hidden: Callable[[Key], bool] = lambda key: False,
) -> AnswerSheet:
    answers = current_answers(tx, assessment.id) if assessment.begun_at else {}
    instruments = tuple(each for each in instruments_of(tx, assessment) if each.id not in withheld)
    carried: dict[Key, Answer] = {}
    for instrument in (each for each in instruments if each.has_once_items):
        carried |= _named_earlier(tx, assessment, instrument, answers.get(instrument.id, {}))
    for key, answer in carried.items():
        answers.setdefault(key.instrument, {})[key.item] = answer
    position = Key(*assessment.position.split(".")) if assessment.position else None
    return AnswerSheet(instruments, answers, position, frozenset(carried), is_hidden)


def _named_earlier(tx: Transaction, assessment: Assessment, instrument: Instrument, own: Answers) -> dict[Key, Answer]:
    """What was given for `once` items before. If nothing at all was named then, they are asked again."""
    wanted = {item.id for item in instrument.items if item.once}
    others = tx.all(Assessment, participant_id=assessment.participant_id, role=assessment.role)
    found: dict[Key, Answer] = {}
    for other in sorted((each for each in others if each.begun_at), key=lambda each: each.begun_at or tx.now):
        if other.id == assessment.id:
            break
        rows = tx.all(StoredAnswer, assessment_id=other.id, instrument=instrument.id, replaced_at=None)
        rows = [row for row in rows if not is_a_former_respondents(tx, row) or _has_answered(tx, row, assessment)]
        if any(row.item in wanted and row.text for row in rows):
            given = {row.item: Answer(row.status, row.text) for row in rows if row.item in wanted - own.keys()}
            found = {Key(instrument.id, item): answer for item, answer in given.items()} | found
    return found


def value_of(row: StoredAnswer) -> str | None:
    return row.text if row.code is None else row.code


def _has_answered(tx: Transaction, earlier: StoredAnswer, assessment: Assessment) -> bool:
    """Whether the same person went on to this assessment, which is then about what they named."""
    return tx.first(StoredAnswer, assessment_id=assessment.id, respondent_id=earlier.respondent_id) is not None


def is_a_former_respondents(tx: Transaction, answer: StoredAnswer) -> bool:
    return bool(answer.respondent_id and tx.get(Respondent, answer.respondent_id).status is RespondentStatus.REPLACED)


def save_sheet(tx: Transaction, assessment: Assessment, old: AnswerSheet, new: AnswerSheet, source: Source) -> None:
    for instrument in new.instruments:
        before, after = old.of(instrument), new.of(instrument)
        if before is after or before == after:
            continue
        for item_id in instrument.by_id:
            was, given = before.get(item_id), after.get(item_id)
            if was is not given and was != given and (instrument.id, item_id) not in old.carried:
                _save_answer(tx, assessment, instrument, item_id, was, given, source)
        if len(instrument.items) in (len(before), len(after)) or assessment.ended_at:
            save_scores(tx, assessment, instrument, after)
    position = ".".join(new.position) if new.position else None
    tx.change(assessment, position=position, begun_at=assessment.begun_at or (tx.now if position else None))


def extend_text(tx: Transaction, first_part: Message, more: str) -> None:
    """Adds a late piece to the free-text answer that `first_part` gave."""
    for row in tx.all(StoredAnswer, assessment_id=first_part.assessment_id, message_id=first_part.id, replaced_at=None):
        if row.text is not None:
            tx.change(row, replaced_at=tx.now)
            tx.add(replace(row, text=row.text + more, replaced_at=None))


def finish(tx: Transaction, assessment: Assessment, sheet: AnswerSheet) -> None:
    """The respondent has reached the end of `sheet`."""
    declined = any(a.status is Status.DECLINED for answers in sheet.answers.values() for a in answers.values())
    withheld = len(sheet.instruments) < len(assessment.instruments)
    reason = Ending.WITHHELD if withheld else Ending.DECLINED if declined else ""
    _mark_ended(tx, assessment, AssessmentState.PARTIAL if reason else AssessmentState.COMPLETE, reason)
    alerts.resolve(tx, alerts.topic_of(AlertKind.NO_RESPONSE, assessment))
    diaries.end_silence(tx, assessment)
    if not withheld:
        alerts.resolve(tx, alerts.topic_of(AlertKind.NOT_OFFERED, assessment))


def end(tx: Transaction, assessment: Assessment, reason: Ending) -> None:
    """Ends an assessment that the respondent has not finished. What was answered is scored as it stands."""
    sheet = load_sheet(tx, assessment)
    for instrument in filter(sheet.has_begun, sheet.instruments):
        save_scores(tx, assessment, instrument, sheet.of(instrument))
    called_off = reason in (Ending.WITHDRAWN, Ending.NO_LONGER_PLANNED, Ending.LOCKED)
    empty = AssessmentState.CANCELLED if called_off else AssessmentState.MISSED
    _mark_ended(tx, assessment, AssessmentState.PARTIAL if sheet.is_begun else empty, reason)
    if sheet.is_begun:
        diaries.end_silence(tx, assessment)
    if called_off:
        for kind in (AlertKind.NO_RESPONSE, AlertKind.NOT_OFFERED):
            alerts.resolve(tx, alerts.topic_of(kind, assessment))


def done_elsewhere(tx: Transaction, assessment: Assessment) -> None:
    """The event that it waited for has been recorded."""
    rescore(tx, assessment, even_unfinished=True)
    finish(tx, assessment, load_sheet(tx, assessment))


def rescore(tx: Transaction, assessment: Assessment, even_unfinished: bool = False) -> None:
    """For when a key has been supplied, or a fact corrected."""
    sheet, has_ended = load_sheet(tx, assessment), even_unfinished or assessment.ended_at is not None
    for instrument in filter(sheet.has_begun, sheet.instruments):
        if has_ended or len(sheet.of(instrument)) == len(instrument.items):
            save_scores(tx, assessment, instrument, sheet.of(instrument))


def wake(tx: Transaction, participant_id: int) -> None:
    """Has the engine look again at what is open, because something that it depends on has changed."""
    for assessment in tx.all(Assessment, participant_id=participant_id, state=AssessmentState.OPEN):
        tx.change(assessment, wake_at=tx.now)
    plain_messages.wake(tx, participant_id)


def _mark_ended(tx: Transaction, assessment: Assessment, state: AssessmentState, reason: str) -> None:
    tx.change(assessment, state=state, reason=reason, ended_at=tx.now, wake_at=None)


def _save_answer(
    tx: Transaction,
    assessment: Assessment,
    instrument: Instrument,
    item_id: str,
    before: Answer | None,
    after: Answer | None,
    source: Source,
) -> None:
    if before:
        where = {"assessment_id": assessment.id, "instrument": instrument.id, "item": item_id}
        [row] = tx.all(StoredAnswer, lock=False, replaced_at=None, **where)
        tx.change(row, replaced_at=tx.now)
        _audit_change(tx, assessment, row, before, after, source)
        # A correction by the team does not move the answer into another analysis window.
        source = replace(source, at=row.answered_at) if source.entered_by else source
    if after:
        kind = instrument.by_id[item_id].kind
        code, text = (None, after.value) if kind in _SEALED_KINDS else (after.value, None)
        what = (assessment.id, instrument.id, instrument.version, item_id, kind, after.status)
        how = (source.at, source.channel, source.respondent_id, source.shared_address)
        asked_at = None if after.status is Status.NOT_ASKED else source.asked_at
        tx.add(
            StoredAnswer(
                *what,
                *how,
                code,
                text,
                asked_at,
                source.message_id,
                source.entered_by.name if source.entered_by else None,
            )
        )


def _audit_change(
    tx: Transaction, assessment: Assessment, row: StoredAnswer, before: Answer, after: Answer | None, source: Source
) -> None:
    audit.record(
        tx,
        source.entered_by
        or audit.Actor(f"{assessment.role} (respondent {source.respondent_id})", "changed in the chat"),
        "answer changed",
        tx.get(Participant, assessment.participant_id).study_id,
        item=f"{assessment.timepoint}.{assessment.role}.{row.instrument}.{row.item}",
        before=before.value or before.status,
        after=after and (after.value or after.status),
    )
