"""The respondent has answered the last question that can be put to them."""

from bot.conversation import Assignment, Conversation
from bot.prompts.escalation import report_withheld
from scheduler.records import alerts
from scheduler.records.assessments import finish, load_sheet
from scheduler.timing.planning import replan
from storage.tables import AlertKind, Participant


def complete(conversation: Conversation, assignment: Assignment) -> None:
    """What is withheld here may have been answered on the web form, or taken by phone."""
    tx, study = conversation.tx, conversation.setup.study
    sheet = load_sheet(tx, assignment.assessment)
    if sheet.current():
        report_withheld(conversation, assignment)
        sheet = conversation.sheet(assignment)
    finish(tx, assignment.assessment, sheet)
    alerts.resolve(tx, alerts.topic_of(AlertKind.UNREACHABLE, assignment.respondent))
    if study.uses_answers:
        replan(tx, study, tx.get(Participant, assignment.respondent.participant_id, lock=True))
