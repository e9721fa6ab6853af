"""What somebody who is blind to a child's arm is shown. docs/blinding.md has the rule and its limits.

Hiding a thing in one arm only would mark that arm. So each rule goes by what the study can ask, and treats both arms
alike. Where the study's files cannot be read, `study` is `None`, and only what was planned can be gone by.
"""

from copy import copy
from datetime import datetime

import sqlalchemy as sa

from flows.answer_sheet import AnswerSheet
from instruments.answers import Status
from scheduler.protocol.study import Study
from scheduler.records.alerts import UNTOLD_BY_ARM
from scheduler.records.assessments import Ending, load_sheet
from storage import audit
from storage.audit import Actor
from storage.tables import (
    Alert,
    AlertKind,
    Allocation,
    Assessment,
    AssessmentState,
    AuditEntry,
    Level,
    Message,
    Participant,
    PassedOn,
    PlainMessage,
    Purpose,
    Respondent,
    StoredAnswer,
)
from storage.transaction import Transaction

UNBLINDED = "unblinded"  # the action in the audit trail
NAMELESS = "Something that can tell the arm needs attention. `checkback alerts --unblinded` lists it, on the record."
_CHASING = (AlertKind.NO_RESPONSE, AlertKind.FORM_DUE, AlertKind.NOT_OFFERED)
_CALLED_OFF = (Ending.WITHDRAWN, Ending.NO_LONGER_PLANNED, Ending.LOCKED)
_ROUTINE = (Purpose.INVITATION, Purpose.REMINDER, Purpose.REPLY, Purpose.CHART, Purpose.CODE, Purpose.TELL)
_messages, _entries = Message.table.c, AuditEntry.table.c


def hidden_forms(study: Study | None, assessment: Assessment) -> list[str]:
    """By the rules as they are now, or as they were when it was planned."""
    now, at = study.unblinding if study else (), f"{assessment.timepoint}.{assessment.role}"
    return [name for name in assessment.instruments if name in assessment.unblinding or f"{at}.{name}" in now]


def is_hidden(study: Study | None, assessment: Assessment) -> bool:
    """That it exists at all can tell the arm."""
    return len(hidden_forms(study, assessment)) == len(assessment.instruments)


def can_differ(study: Study | None, assessment: Assessment) -> bool:
    """Whether it holds more or less in one arm than in another, whichever this child is in."""
    at = (assessment.timepoint, assessment.role)
    return bool(assessment.unblinding) or (study is not None and at in study.occasions_by_arm)


def hides_plain_message(study: Study, plain: PlainMessage) -> bool:
    """By the rules as they are now, or as they were when it was planned."""
    is_by_arm = (plain.timepoint, plain.role) in study.tells_by_arm or plain.event in study.telling_events
    return plain.unblinding or is_by_arm


def shared_sheet(tx: Transaction, study: Study | None, assessment: Assessment) -> AnswerSheet:
    return load_sheet(tx, assessment, hidden_forms(study, assessment)).at(None)


def is_shared_part_done(tx: Transaction, study: Study | None, assessment: Assessment) -> bool:
    return assessment.state is AssessmentState.COMPLETE or shared_sheet(tx, study, assessment).current() is None


def as_seen(tx: Transaction, study: Study | None, assessment: Assessment) -> Assessment:
    """How it would stand if it held only what every arm is asked. This may be a copy, so never change it."""
    if not can_differ(study, assessment) or assessment.begun_at is None or is_hidden(study, assessment):
        return assessment
    seen, answers = copy(assessment), _shared_answers(tx, study, assessment)
    seen.begun_at = min((each.answered_at for each in answers), default=None)
    if answers and is_shared_part_done(tx, study, assessment):
        has_declined = any(each.status is Status.DECLINED for each in answers)
        seen.state = AssessmentState.PARTIAL if has_declined else AssessmentState.COMPLETE
        seen.reason, seen.ended_at = Ending.DECLINED if has_declined else "", max(each.answered_at for each in answers)
    elif not answers and assessment.state is AssessmentState.PARTIAL:
        seen.state = AssessmentState.CANCELLED if assessment.reason in _CALLED_OFF else AssessmentState.MISSED
    return seen


def last_shared_answer(tx: Transaction, study: Study | None, assessment: Assessment) -> datetime | None:
    return max((each.answered_at for each in _shared_answers(tx, study, assessment)), default=None)


def hides_alert(tx: Transaction, study: Study | None, alert: Alert) -> bool:
    """Only one that chases a hidden form or message. Danger, and whatever a family wrote, are never hidden."""
    if is_about_hidden_message(alert.topic):
        return True
    if alert.level is Level.URGENT or alert.kind not in _CHASING or alert.assessment_id is None:
        return False
    assessment = tx.get(Assessment, alert.assessment_id)
    return can_differ(study, assessment) and (
        is_hidden(study, assessment) or is_shared_part_done(tx, study, assessment)
    )


def is_about_hidden_message(topic: str) -> bool:
    """Whether an alert's topic is a plain message that depends on the arm."""
    return topic.startswith(UNTOLD_BY_ARM)


def hides_cause(tx: Transaction, study: Study | None, alert: Alert) -> bool:
    """A safety rule names its instrument. An alert about a family's own words holds those instead."""
    if alert.kind is not AlertKind.SAFETY or alert.assessment_id is None:
        return False
    hidden = hidden_forms(study, tx.get(Assessment, alert.assessment_id))
    return alert.detail.partition(":")[0] in hidden and tx.first(PassedOn, alert_id=alert.id) is None


def stems_from_hidden_form(tx: Transaction, study: Study | None, alert: Alert, assessment: Assessment) -> bool:
    """For exports and reports, which nobody watches for danger, and which so can leave out more."""
    return is_hidden(study, assessment) or hides_cause(tx, study, alert) or hides_alert(tx, study, alert)


def in_telling_chat(study: Study | None, known_to: str | None = None) -> sa.ColumnElement[bool]:
    """For a query on messages: those of a chat whose course can tell the arm, unless that person is unblinded.

    It is the whole chat, because counts such as (2/9), lists of what waits and closing words all depend on the rest.
    """
    people, planned, children = Respondent.table.alias(), Assessment.table.alias(), Participant.table.alias()
    blind = sa.select(Allocation.table.c.participant_id).correlate(None)
    if known_to is not None:
        known = sa.select(_entries.study_id).where(_entries.action == UNBLINDED, _entries.actor == known_to)
        blind = blind.join(children, children.c.id == Allocation.table.c.participant_id)
        blind = blind.where(children.c.study_id.not_in(known))
    by_role = (people.c.id == _messages.respondent_id, people.c.role.in_(study.chats_by_arm if study else ()))
    as_planned = (planned.c.id == _messages.assessment_id, sa.cast(planned.c.unblinding, sa.Text) != "[]")
    told = PlainMessage.table.alias()
    as_told = (told.c.message_id == _messages.id, told.c.unblinding)
    return sa.or_(
        sa.exists().where(*as_told, told.c.participant_id.in_(blind)),
        sa.exists().where(*by_role, people.c.participant_id.in_(blind)),
        sa.exists().where(*as_planned, planned.c.participant_id.in_(blind)),
    )


def hidden_messages(study: Study | None, known_to: str | None = None) -> sa.ColumnElement[bool]:
    """For a query on messages. What was passed on to a person, what the team wrote, and crisis texts all stay."""
    passed = PassedOn.table.alias()
    is_unread = (_messages.purpose == Purpose.INCOMING) & ~sa.exists().where(passed.c.message_id == _messages.id)
    return in_telling_chat(study, known_to) & (_messages.purpose.in_(_ROUTINE) | is_unread)


def is_in_telling_chat(tx: Transaction, study: Study | None, message: Message, known_to: str | None = None) -> bool:
    query = sa.select(_messages.id).where(_messages.id == message.id, in_telling_chat(study, known_to))
    return tx.connection.scalar(query) is not None


def words_of_note(note: Message) -> str:
    """Only what the team wrote. Our line about going back to the questions would tell that one was open."""
    return str(note.extras.get("written", note.text))


def note_unblinding(tx: Transaction, actor: Actor, participant: Participant, by: str) -> None:
    """Records that an act has told somebody the arm, the first time that one does."""
    is_known = tx.first(AuditEntry, study_id=participant.study_id, actor=actor.name, action=UNBLINDED)
    if not is_known and tx.first(Allocation, participant_id=participant.id):
        audit.record(tx, actor, UNBLINDED, participant.study_id, by=by)


def _shared_answers(tx: Transaction, study: Study | None, assessment: Assessment) -> list[StoredAnswer]:
    hidden, found = hidden_forms(study, assessment), tx.all(StoredAnswer, assessment_id=assessment.id, replaced_at=None)
    return [each for each in found if each.instrument not in hidden]
