"""What becomes of an assessment when its respondent finishes it, goes back into it or puts it off."""

from bot.conversation import Assignment, Conversation
from bot.prompts.escalation import report_withheld
from scheduler.records import alerts
from scheduler.records.assessments import finish, load_sheet
from scheduler.timing.follow_up import after_a_later
from scheduler.timing.planning import replan
from storage.tables import AlertKind, AssessmentState, Participant


def complete(conversation: Conversation, assignment: Assignment) -> None:
    """What is withheld here may have been answered on the web form, or taken by phone."""
    tx = conversation.tx
    sheet = load_sheet(tx, assignment.assessment).at(None)
    if sheet.current():
        report_withheld(conversation, assignment)
        sheet = conversation.sheet(assignment)
    finish(tx, assignment.assessment, sheet)
    alerts.resolve(tx, alerts.topic_of(AlertKind.UNREACHABLE, assignment.respondent))
    _replan(conversation, assignment)


def open_again(conversation: Conversation, assignment: Assignment) -> None:
    """An answer that was changed after the end has brought a question that was never asked."""
    tx = conversation.tx
    tx.change(assignment.assessment, state=AssessmentState.OPEN, reason="", ended_at=None, wake_at=tx.now)
    _replan(conversation, assignment)


def put_off(conversation: Conversation, assignment: Assignment) -> None:
    """Whoever says LATER is reminded, even when the study's own reminders have run out."""
    tx, assessment = conversation.tx, assignment.assessment
    if assessment.state is AssessmentState.OPEN:
        tx.change(assessment, remind_at=after_a_later(tx.now, assessment.closes_at), wake_at=tx.now)


def _replan(conversation: Conversation, assignment: Assignment) -> None:
    tx, study = conversation.tx, conversation.setup.study
    if study.uses_answers:
        replan(tx, study, tx.get(Participant, assignment.respondent.participant_id, lock=True))
