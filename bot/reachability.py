"""An address opts out, opts in, stops working or works again."""

from datetime import datetime

from scheduler.records import alerts
from scheduler.records.assessments import wake
from scheduler.records.people import users_of
from storage import audit
from storage.tables import Address, AddressState, AlertKind, Participant, Respondent, RespondentStatus
from storage.transaction import Transaction

OPTED_OUT = "They asked for the messages to stop. They are still in the study until somebody withdraws them."


def opt_out(tx: Transaction, address: Address, at: datetime) -> None:
    if tx.change(address, state=AddressState.OPTED_OUT, retry_at=None):
        for respondent in _affected(tx, address):
            alerts.about_respondent(tx, AlertKind.OPTED_OUT, respondent, OPTED_OUT)
            _audit(tx, respondent, "opted out", address)
    tx.change(address, consent_at=at)


def opt_in(tx: Transaction, address: Address, at: datetime) -> None:
    tx.change(address, state=AddressState.REACHABLE, consent_at=at)
    for respondent in _affected(tx, address):
        alerts.resolve(tx, alerts.topic_of(AlertKind.OPTED_OUT, respondent))
        _audit(tx, respondent, "opted in", address)


def mark_unreachable(tx: Transaction, address: Address, why: str, retry_at: datetime | None = None) -> None:
    if address.state is AddressState.OPTED_OUT:
        return
    tx.change(address, state=AddressState.UNREACHABLE, retry_at=retry_at)
    for respondent in _affected(tx, address):
        summary = f"Messages by {address.channel} do not arrive ({why}). Check the address with them."
        alerts.about_respondent(tx, AlertKind.UNREACHABLE, respondent, summary)


def mark_reachable(tx: Transaction, address: Address) -> None:
    if address.state is AddressState.UNREACHABLE:
        tx.change(address, state=AddressState.REACHABLE, retry_at=None)
        for respondent in _affected(tx, address):
            alerts.resolve(tx, alerts.topic_of(AlertKind.UNREACHABLE, respondent))


def _affected(tx: Transaction, address: Address) -> list[Respondent]:
    """Those who answer there. The engine is woken for them, since their route has changed."""
    respondents = [each for _, each in users_of(tx, address) if each.status is RespondentStatus.ACTIVE]
    for respondent in respondents:
        wake(tx, respondent.participant_id)
    return respondents


def _audit(tx: Transaction, respondent: Respondent, action: str, address: Address) -> None:
    actor = audit.Actor(f"{respondent.role} (respondent {respondent.id})")
    audit.record(tx, actor, action, tx.get(Participant, respondent.participant_id).study_id, channel=address.channel)
