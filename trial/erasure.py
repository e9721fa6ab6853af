"""Erases a participant's identity, or all their data. The study id stays, so that a roster cannot bring them back."""

from instruments.mistakes import InputError
from scheduler.protocol.study import Study
from scheduler.records import alerts
from scheduler.records.people import find_participant
from scheduler.timing.participation import lose_touch, withdraw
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
    AuditEntry,
    Consent,
    Decision,
    Event,
    Exit,
    Level,
    Message,
    Participant,
    PassedOn,
    PlainMessage,
    Purpose,
    Respondent,
    SignedDocument,
    StoredAnswer,
    StoredScore,
)
from storage.transaction import Transaction
from trial.covariates import declared_attributes, from_identity
from trial.erasing_texts import erase_texts
from trial.mentions import Surroundings, surroundings_of


def erase(tx: Transaction, study: Study, actor: Actor, study_id: str, everything: bool) -> None:
    """Without `everything`, coded answers, scores, events, the arm and the age at entry stay, and it is no exit."""
    participant = find_participant(tx, study_id)
    _refuse_while_in_danger(tx, participant)
    _refuse_while_others_may_be_meant(tx, participant)
    if everything:
        withdraw(tx, study, Actor(actor.name), study_id)
    lose_touch(tx, study, participant)
    audit.flush(tx)
    respondents, around = tx.all(Respondent, participant_id=participant.id), surroundings_of(tx, participant)
    erase_texts(tx, participant, around)
    _erase_identity(tx, study, participant, respondents)
    _erase_reasons(tx, actor, around)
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


def _erase_reasons(tx: Transaction, actor: Actor, around: Surroundings) -> None:
    """The reasons given for handling an alert that the family raised before it was enrolled."""
    theirs = {alert.id for alert in around.alerts if alert.participant_id is None}
    entries = tx.all(AuditEntry, study_id="") if theirs else []
    told = [each for each in entries if each.detail and each.detail.get("alert") in theirs and each.detail["reason"]]
    for entry in told:
        tx.change(entry, detail=None)
    if told:
        audit.record(tx, Actor(actor.name), audit.ERASED, what="reasons", entries=[each.id for each in told])


def _erase_identity(tx: Transaction, study: Study, participant: Participant, respondents: list[Respondent]) -> None:
    kept = {"kept": from_identity(tx, participant), "attributes": declared_attributes(study, participant)}
    tx.change(participant, **kept, name="", date_of_birth="", top_problem="", erased_at=tx.now)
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
    for kind in (PlainMessage, Event, Allocation, Consent, Decision, Respondent):
        for row in tx.all(kind, participant_id=participant.id):
            tx.delete(row)
    tx.change(participant, attributes={}, site="", therapist="", kept=None, counted_as=None)


def _delete_assessment(tx: Transaction, assessment: Assessment) -> None:
    for kind in (Message, Address, Alert):
        pointing = kind.table.update().where(kind.table.c.assessment_id == assessment.id)
        tx.connection.execute(pointing.values(assessment_id=None))
    for owned in (StoredAnswer, StoredScore):
        tx.connection.execute(owned.table.delete().where(owned.table.c.assessment_id == assessment.id))
    tx.delete(assessment)
