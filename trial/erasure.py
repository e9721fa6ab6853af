"""Erases a participant's identity, or all their data. The study id stays, so that a roster cannot bring them back."""

import secrets

import sqlalchemy as sa

from instruments.mistakes import InputError
from scheduler.protocol.study import Study
from scheduler.protocol.study_names import USUAL_ATTRIBUTES, attributes_used
from scheduler.records import alerts
from scheduler.records.assessments import Ending, end
from scheduler.records.people import find_participant
from scheduler.timing.participation import withdraw
from storage import audit
from storage.audit import Actor
from storage.tables import (
    Address,
    Alert,
    AlertKind,
    AlertNote,
    AlertState,
    Allocation,
    Assessment,
    Attachment,
    AuditEntry,
    Consent,
    Contact,
    Decision,
    Event,
    Exit,
    Level,
    Message,
    MessageState,
    Participant,
    PassedOn,
    Purpose,
    Respondent,
    SignedDocument,
    StoredAnswer,
    StoredScore,
)
from storage.transaction import Transaction


def erase(tx: Transaction, study: Study, actor: Actor, study_id: str, everything: bool) -> None:
    """Without `everything`, coded answers, scores, dates of events and the arm stay, under the study id."""
    participant = find_participant(tx, study_id)
    _refuse_while_in_danger(tx, participant)
    _refuse_while_others_may_be_meant(tx, participant)
    withdraw(tx, study, Actor(actor.name), study_id)
    for assessment in tx.all(Assessment, participant_id=participant.id, ended_at=None):
        end(tx, assessment, Ending.WITHDRAWN)
    audit.flush(tx)
    respondents = tx.all(Respondent, participant_id=participant.id)
    _erase_messages_and_addresses(tx, respondents)
    _erase_identity(tx, study, participant, respondents)
    if everything:
        _erase_data(tx, participant, respondents)
    audit.record(tx, actor, audit.ERASED, study_id, what="all data" if everything else "identity")


def _refuse_while_in_danger(tx: Transaction, participant: Participant) -> None:
    for alert in tx.all(Alert, level=Level.URGENT, closed_at=None):
        if participant.id in alerts.participants_of(alert):
            raise InputError(
                f"Urgent alert {alert.id} about {participant.study_id} is not closed, and erasing would remove whom "
                "to call. Deal with it, and close it first."
            )


def _refuse_while_others_may_be_meant(tx: Transaction, participant: Participant) -> None:
    for alert in tx.all(Alert, participant_id=participant.id, kind=AlertKind.MESSAGE, state=AlertState.OPEN):
        if alert.also_about:
            raise InputError(
                f"Alert {alert.id} holds an unread text that may be about another child, and erasing would remove it. "
                f"Read it with `checkback alerts show {alert.id}`, and close it first."
            )


def _erase_messages_and_addresses(tx: Transaction, respondents: list[Respondent]) -> None:
    ours, addresses = {respondent.id for respondent in respondents}, set[int]()
    for respondent in respondents:
        addresses |= {message.address_id for message in tx.all(Message, respondent_id=respondent.id)}
        for contact in tx.all(Contact, respondent_id=respondent.id):
            addresses.add(contact.address_id)
            tx.delete(contact)
    for address in (tx.get(Address, number, lock=True) for number in sorted(addresses)):
        _erase_at(tx, address, ours)
    _delete_unused_addresses(tx)


def _erase_at(tx: Transaction, address: Address, ours: set[int]) -> None:
    """An address that others use stays, with what they wrote. All that we sent there goes: it may name the child."""
    is_needed = tx.first(Contact, address_id=address.id) is not None
    for message in tx.all(Message, address_id=address.id):
        is_theirs = message.respondent_id not in (None, *ours)
        if message.purpose is Purpose.TEAM:
            is_needed = True
        elif not (is_theirs and (message.purpose is Purpose.INCOMING or message.due_at)):
            state = MessageState.CANCELLED if message.due_at else message.state
            tx.change(message, text="", extras={}, due_at=None, state=state)
            _withdraw_from_the_team(tx, message)
    tx.change(address, last_reply={})
    for alert in tx.all(Alert, address_id=address.id, participant_id=None):
        tx.change(alert, detail="")
    if not is_needed:
        tx.change(address, value="", lookup=secrets.token_bytes(32), chat={}, assessment_id=None)


def _withdraw_from_the_team(tx: Transaction, message: Message) -> None:
    """Its files go, and an alert that has nothing left to read closes."""
    if message.purpose is not Purpose.INCOMING:
        return
    tx.connection.execute(Attachment.table.delete().where(Attachment.table.c.message_id == message.id))
    for passed in tx.all(PassedOn, message_id=message.id):
        tx.delete(passed)
        alert = tx.get(Alert, passed.alert_id)
        if (
            alert.kind is AlertKind.MESSAGE
            and alert.level is Level.NORMAL
            and not tx.first(PassedOn, alert_id=alert.id)
        ):
            alerts.resolve(tx, alert.topic)


def _delete_unused_addresses(tx: Transaction) -> None:
    """A number that was corrected before anything was sent to it points at nobody, and might be theirs."""
    addresses = Address.table
    uses = [
        sa.exists().where(kind.table.c.address_id == addresses.c.id) for kind in (Contact, Message, Alert, Assessment)
    ]
    tx.connection.execute(addresses.delete().where(~sa.or_(*uses)))


def _erase_identity(tx: Transaction, study: Study, participant: Participant, respondents: list[Respondent]) -> None:
    kept = {*study.attributes, *attributes_used(study), *USUAL_ATTRIBUTES}

    def declared(attributes: dict[str, str]) -> dict[str, str]:
        return {name: value for name, value in attributes.items() if name in kept}

    blank = {"name": "", "date_of_birth": "", "top_problem": "", "attributes": declared(participant.attributes)}
    tx.change(participant, **blank, erased_at=tx.now)
    for respondent in respondents:
        tx.change(respondent, name="", code="", password="")
    for consent in tx.all(Consent, participant_id=participant.id):
        tx.change(consent, given_by="")
        tx.connection.execute(SignedDocument.table.delete().where(SignedDocument.table.c.consent_id == consent.id))
    for decision in tx.all(Decision, participant_id=participant.id):
        tx.change(decision, note="")
    for gone in tx.all(Exit, participant_id=participant.id):
        tx.change(gone, reason="")
    for assessment in tx.all(Assessment, participant_id=participant.id):
        for answer in tx.all(StoredAnswer, assessment_id=assessment.id):
            tx.change(answer, text=None)
    for alert in tx.all(Alert, participant_id=participant.id):
        tx.change(alert, detail="")
        tx.connection.execute(AlertNote.table.delete().where(AlertNote.table.c.alert_id == alert.id))
    for entry in tx.all(AuditEntry, study_id=participant.study_id):
        tx.change(entry, detail=None)


def _erase_data(tx: Transaction, participant: Participant, respondents: list[Respondent]) -> None:
    """Emptied messages stay, tied to nobody: their carrier ids keep a fetch from bringing the texts back."""
    for alert in tx.all(Alert, participant_id=participant.id):
        for message in tx.all(Message, address_id=alert.address_id, purpose=Purpose.CRISIS):
            tx.change(message, extras={name: value for name, value in message.extras.items() if name != "alerts"})
        tx.connection.execute(PassedOn.table.delete().where(PassedOn.table.c.alert_id == alert.id))
        tx.delete(alert)
    for respondent in respondents:
        for message in tx.all(Message, respondent_id=respondent.id):
            tx.change(message, respondent_id=None, note="erased")
    for assessment in tx.all(Assessment, participant_id=participant.id):
        _delete_assessment(tx, assessment)
    for kind in (Event, Allocation, Consent, Decision, Respondent):
        for row in tx.all(kind, participant_id=participant.id):
            tx.delete(row)
    tx.change(participant, attributes={}, site="", therapist="")


def _delete_assessment(tx: Transaction, assessment: Assessment) -> None:
    for kind in (Message, Address, Alert):
        pointing = kind.table.update().where(kind.table.c.assessment_id == assessment.id)
        tx.connection.execute(pointing.values(assessment_id=None))
    for owned in (StoredAnswer, StoredScore):
        tx.connection.execute(owned.table.delete().where(owned.table.c.assessment_id == assessment.id))
    tx.delete(assessment)
