"""Things that a member of the team must act on."""

from instruments.mistakes import InputError
from scheduler.protocol.study import STAFF
from storage import audit
from storage.audit import SYSTEM, Actor
from storage.tables import Alert, AlertKind, AlertNote, AlertState, Assessment, Level, Participant, Respondent
from storage.transaction import Transaction


def topic_of(kind: AlertKind, about: Assessment | Respondent) -> str:
    return f"{kind}:{about.table.name}:{about.id}"


def raise_alert(tx: Transaction, alert: Alert) -> Alert:
    """Adds the alert and has the team told, unless the same matter is already in their hands.

    An urgent matter that comes back after it was acknowledged is news again.
    """
    pending = (AlertState.OPEN,) if alert.level is Level.URGENT else (AlertState.OPEN, AlertState.ACKNOWLEDGED)
    if same := [each for each in tx.all(Alert, topic=alert.topic) if each.state in pending]:
        return same[0]
    alert.notify_at = tx.now
    return tx.add(alert)


def about_assessment(tx: Transaction, kind: AlertKind, assessment: Assessment, summary: str) -> Alert:
    about = (assessment.participant_id, assessment.role, assessment.id)
    return raise_alert(tx, Alert(kind, Level.NORMAL, topic_of(kind, assessment), summary, tx.now, *about))


def about_silence(tx: Transaction, assessment: Assessment, summary: str) -> Alert:
    kind = AlertKind.FORM_DUE if assessment.role == STAFF else AlertKind.NO_RESPONSE
    about, topic = (
        (assessment.participant_id, assessment.role, assessment.id),
        topic_of(AlertKind.NO_RESPONSE, assessment),
    )
    return raise_alert(tx, Alert(kind, Level.NORMAL, topic, summary, tx.now, *about))


def about_respondent(tx: Transaction, kind: AlertKind, respondent: Respondent, summary: str) -> Alert:
    about = (respondent.participant_id, respondent.role)
    return raise_alert(tx, Alert(kind, Level.NORMAL, topic_of(kind, respondent), summary, tx.now, *about))


def about_service(tx: Transaction, topic: str, summary: str) -> Alert:
    return raise_alert(tx, Alert(AlertKind.SERVICE, Level.NORMAL, f"service:{topic}", summary, tx.now))


def was_raised(tx: Transaction, topic: str) -> bool:
    return tx.first(Alert, topic=topic) is not None


def resolve(tx: Transaction, topic: str) -> None:
    """Closes alerts whose cause has gone."""
    for alert in tx.all(Alert, topic=topic, closed_at=None):
        _close(tx, alert, SYSTEM)


def current_alerts(tx: Transaction, closed_too: bool = False) -> list[Alert]:
    """Urgent ones first, and then the oldest."""
    found = tx.all(Alert) if closed_too else tx.all(Alert, closed_at=None)
    return sorted(found, key=lambda alert: (alert.closed_at is not None, alert.level is not Level.URGENT))


def find_alert(tx: Transaction, number: int) -> Alert:
    alert = tx.first(Alert, lock=True, id=number) if 0 < number < 2**31 else None
    if alert is None:
        raise InputError(f"There is no alert {number}. `checkback alerts` lists them.")
    return alert


def acknowledge(tx: Transaction, actor: Actor, number: int) -> Alert:
    alert = find_alert(tx, number)
    if alert.state is AlertState.OPEN:
        changes = {"acknowledged_at": tx.now, "acknowledged_by": actor.name, "notify_at": None}
        tx.change(alert, state=AlertState.ACKNOWLEDGED, **changes)
        audit.record(tx, actor, "alert acknowledged", study_id_of(tx, alert), alert=number)
    return alert


def close(tx: Transaction, actor: Actor, number: int) -> Alert:
    alert = find_alert(tx, number)
    if alert.state is not AlertState.CLOSED:
        _close(tx, alert, actor)
        audit.record(tx, actor, "alert closed", study_id_of(tx, alert), alert=number)
    return alert


def add_note(tx: Transaction, actor: Actor, alert: Alert, text: str) -> None:
    if not text.strip():
        raise InputError("The note is empty. Write what was done or agreed.")
    tx.add(AlertNote(alert.id, tx.now, actor.name, text.strip()))
    audit.record(tx, actor, "alert noted", study_id_of(tx, alert), alert=alert.id)


def assign(tx: Transaction, actor: Actor, alert: Alert, to: str | None) -> None:
    """It is no acknowledgement: an urgent alert goes on repeating until somebody says that they are on it."""
    if before := tx.change(alert, assigned_to=to):
        audit.record(tx, actor, "alert assigned", study_id_of(tx, alert), alert=alert.id, to=to, before=before)


def study_id_of(tx: Transaction, alert: Alert) -> str:
    return tx.get(Participant, alert.participant_id).study_id if alert.participant_id else ""


def _close(tx: Transaction, alert: Alert, actor: Actor) -> None:
    tx.change(alert, state=AlertState.CLOSED, closed_at=tx.now, closed_by=actor.name, notify_at=None)
