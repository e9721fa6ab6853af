"""Turns what a conversation noticed into alerts. Their summaries leave the system, so they quote nobody."""

from bot.conversation import Assignment, Conversation
from flows.state import Concern
from scheduler.records import alerts
from scheduler.records.contacts import is_confirmed
from scheduler.records.people import is_shared
from storage.tables import Alert, AlertKind, AlertState, Level, Message, Participant, Respondent

_MOST_OPEN_PER_ADDRESS = 5
_MEANINGS = {
    Concern.SAFETY_ITEM: (AlertKind.SAFETY, Level.URGENT, "A safety question got a worrying answer."),
    Concern.NOTABLE_ANSWER: (AlertKind.SAFETY, Level.NORMAL, "An answer meets a rule that the team asked to hear of."),
    Concern.RISK_PHRASE: (AlertKind.SAFETY, Level.URGENT, "A message held a risk phrase."),
    Concern.HELP: (AlertKind.NEEDS_HELP, Level.URGENT, "Somebody asked for help."),
    Concern.WROTE_BACK: (AlertKind.NEEDS_HELP, Level.NORMAL, "They replied to a message from the team."),
    Concern.UNCLEAR: (
        AlertKind.NEEDS_HELP,
        Level.NORMAL,
        "Three messages in a row were not answers, so the bot has gone quiet.",
    ),
}


def raise_concern(
    conversation: Conversation,
    concern: Concern,
    about: str,
    message: Message,
    writer: Respondent | None,
    assignment: Assignment | None,
) -> Alert:
    kind, level, summary = _MEANINGS[concern]
    alert = Alert(
        kind,
        level,
        _topic(conversation, concern, about, message, assignment),
        summary + _doubts(conversation, writer),
        conversation.tx.now,
    )
    alert.address_id, alert.assessment_id = conversation.address.id, assignment.assessment.id if assignment else None
    alert.detail = about or message.text
    if writer:
        alert.participant_id, alert.role = writer.participant_id, writer.role
    return alerts.raise_alert(conversation.tx, alert)


def _topic(
    conversation: Conversation, concern: Concern, about: str, message: Message, assignment: Assignment | None
) -> str:
    if about and assignment:
        return f"{concern}:{assignment.assessment.id}:{about}"
    if concern is Concern.RISK_PHRASE:
        # Each worrying text is an alert of its own, so that acknowledging one cannot bury the next.
        same = conversation.tx.all(Alert, topic=f"{concern}:{conversation.address.id}", state=AlertState.OPEN)
        others = conversation.tx.all(Alert, address_id=conversation.address.id, state=AlertState.OPEN) if same else []
        if same and len(others) < _MOST_OPEN_PER_ADDRESS:
            return f"{concern}:{conversation.address.id}:{message.id}"
    return f"{concern}:{conversation.address.id}"


def _doubts(conversation: Conversation, writer: Respondent | None) -> str:
    if writer is None:
        return " The writer is uncertain: the address belongs to nobody in the study."
    doubts = ""
    if is_shared(conversation.users):
        roles = " and ".join(dict.fromkeys(respondent.role for _, respondent in conversation.users))
        doubts += f" The writer is uncertain: the address is shared ({roles})."
    elif not any(is_confirmed(conversation.setup.study, contact) for contact, _ in conversation.users):
        doubts += " The writer is uncertain: the number has not been confirmed."
    others = {respondent.participant_id for _, respondent in conversation.users} - {writer.participant_id}
    if others:
        doubts += (
            f" It may also be about {', '.join(sorted(conversation.tx.get(Participant, n).study_id for n in others))}."
        )
    return doubts
