"""Turns what a conversation noticed into alerts. Their summaries leave the system, so they quote nobody."""

from datetime import timedelta

from bot.conversation import Assignment, Conversation
from flows.state import Concern, Step
from scheduler.records import alerts
from scheduler.records.contacts import is_confirmed
from scheduler.records.people import is_shared
from storage.tables import Alert, AlertKind, AlertState, Level, Message, Participant, PassedOn, Respondent
from storage.transaction import Transaction

_MOST_OPEN_PER_ADDRESS = 5
_BURST, _MOST_TOLD_IN_A_BURST = timedelta(minutes=10), 3
_AN_EMERGENCY_LASTS = timedelta(days=1)  # after the last word in it
_TO_READ = (AlertKind.MESSAGE, Level.NORMAL, "They wrote something for a person to read.")
_MEANINGS = {
    Concern.SAFETY_ITEM: (AlertKind.SAFETY, Level.URGENT, "A safety question got a worrying answer."),
    Concern.NOTABLE_ANSWER: (AlertKind.SAFETY, Level.NORMAL, "An answer meets a rule that the team asked to hear of."),
    Concern.RISK_PHRASE: (AlertKind.SAFETY, Level.URGENT, "A message held a risk phrase."),
    Concern.HELP: (AlertKind.NEEDS_HELP, Level.URGENT, "Somebody asked for help."),
    Concern.TO_READ: _TO_READ,
    Concern.ANSWER_TO_READ: _TO_READ,
    Concern.UNCLEAR: (
        AlertKind.NEEDS_HELP,
        Level.NORMAL,
        "Three messages in a row were not answers, so the bot has gone quiet.",
    ),
}
_ABOUT_THEIR_WORDS = (Concern.RISK_PHRASE, Concern.HELP, Concern.TO_READ, Concern.ANSWER_TO_READ)


def raise_concerns(
    conversation: Conversation, step: Step, message: Message, writer: Respondent | None, assignment: Assignment | None
) -> list[int]:
    """Returns the alerts that a crisis text goes with.

    Whenever the step tells the family that the team will hear, the team is told anew, even of an alert that is open.
    """
    urgent = []
    for concern, about in step.concerns:
        alert = _raise(conversation, concern, about, message, writer, assignment)
        is_crisis = step.is_crisis and alert.level is Level.URGENT
        if is_crisis or concern is Concern.UNCLEAR or (step.has_assured and alert.kind is AlertKind.MESSAGE):
            _tell_anew(conversation.tx, alert)
        if concern is Concern.TO_READ and step.chat.resting:
            _add_to_the_emergency(conversation, message)
        if is_crisis:
            urgent.append(alert.id)
    if step.has_assured:
        conversation.note_assurance()
    return urgent


def _raise(
    conversation: Conversation,
    concern: Concern,
    about: str,
    message: Message,
    writer: Respondent | None,
    assignment: Assignment | None,
) -> Alert:
    tx, (kind, level, summary) = conversation.tx, _MEANINGS[concern]
    new = Alert(kind, level, "", summary, tx.now, address_id=conversation.address.id)
    if kind is AlertKind.MESSAGE:
        new.topic = alerts.topic_of(kind, writer or conversation.address)
    else:
        new.topic = _topic(conversation, concern, about, message, assignment)
        new.assessment_id, new.detail = assignment.assessment.id if assignment else None, about or message.text
    if writer:
        new.participant_id, new.role = writer.participant_id, writer.role
        # An answer is about the child whom its question named.
        if concern is not Concern.ANSWER_TO_READ:
            new.also_about = sorted({each.participant_id for _, each in conversation.users} - {writer.participant_id})
    alert = alerts.raise_alert(tx, new)
    tx.change(alert, summary=summary + _doubts(conversation, alert), address_id=conversation.address.id)
    if concern in _ABOUT_THEIR_WORDS and message.id:
        by_site = {tx.get(Participant, each).site.casefold(): each for each in reversed(alerts.participants_of(new))}
        for participant_id in by_site.values() or [None]:
            tx.add(PassedOn(alert.id, message.id, tx.now, participant_id))
    return alert


def _tell_anew(tx: Transaction, alert: Alert) -> None:
    """In a burst of texts, the alert's own repeats take over: the team must be able to use its phones."""
    lately = {each.message_id for each in tx.all(PassedOn, alert_id=alert.id) if tx.now - each.at < _BURST}
    if alert.level is not Level.URGENT or len(lately) <= _MOST_TOLD_IN_A_BURST:
        tx.change(alert, notify_at=tx.now)


def _add_to_the_emergency(conversation: Conversation, message: Message) -> None:
    """What somebody in danger goes on to write, such as where they are, cannot wait for the inbox."""
    tx = conversation.tx
    urgent = tx.all(Alert, lock=True, address_id=conversation.address.id, level=Level.URGENT, closed_at=None)
    if not (urgent and message.id):
        return
    alert = urgent[-1]
    latest = max([alert.raised_at, *(each.at for each in tx.all(PassedOn, alert_id=alert.id))])
    if tx.now - latest < _AN_EMERGENCY_LASTS:
        tx.add(PassedOn(alert.id, message.id, tx.now, alert.participant_id))
        (alerts.reopen if alert.acknowledged_at else _tell_anew)(tx, alert)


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


def _doubts(conversation: Conversation, alert: Alert) -> str:
    members = (each.name for each in conversation.setup.study.team if each.email == conversation.address.value)
    if not conversation.users and (member := next(members, None)):
        return f" It came from the mailbox of {member}, of the team. A mail acknowledges no alert."
    if alert.participant_id is None:
        return " The writer is uncertain: the address belongs to nobody in the study."
    if not conversation.users:
        return " The writer is uncertain: it answers a mail of ours, but comes from another address."
    doubts = ""
    if is_shared(conversation.users):
        roles = " and ".join(dict.fromkeys(respondent.role for _, respondent in conversation.users))
        doubts += f" The writer is uncertain: the address is shared ({roles})."
    elif not any(is_confirmed(conversation.setup.study, contact) for contact, _ in conversation.users):
        doubts += " The writer is uncertain: the number has not been confirmed."
    if others := sorted(conversation.tx.get(Participant, number).study_id for number in alert.also_about):
        doubts += f"{alerts.ALSO_ABOUT}{', '.join(others)}."
    return doubts
