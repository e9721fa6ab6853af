"""Things that a member of the team must act on."""

from collections.abc import Callable, Iterable
from datetime import timedelta

from instruments.mistakes import InputError
from scheduler.protocol.study import STAFF
from storage import audit
from storage.audit import SYSTEM, Actor
from storage.tables import (
    Address,
    Alert,
    AlertKind,
    AlertNote,
    AlertState,
    Assessment,
    Level,
    Message,
    Participant,
    PassedOn,
    Respondent,
)
from storage.transaction import Transaction

Seen = Callable[[PassedOn], bool]
ALSO_ABOUT = " It may also be about "  # how a summary ends, before the study ids
FAILING_MEMBER = "member:"  # with an address's id, the topic of a service alert
NOT_HEARING = " inbox"  # after a channel's name, the topic of a service alert
UNTOLD, UNTOLD_BY_ARM = "untold:", "untold:by arm:"  # how the topic of an alert about an appointment begins
_ONGOING_NEWS_AFTER = timedelta(days=1)


def topic_of(kind: AlertKind, about: Assessment | Respondent | Address) -> str:
    return f"{kind}:{about.table.name}:{about.id}"


def raise_alert(tx: Transaction, alert: Alert, is_ongoing: bool = False) -> Alert:
    """Adds the alert and has the team told, unless the same matter already waits for them.

    A matter that comes back after it was acknowledged is news again: an urgent one as a new alert, and any other by
    opening the old one. A fault that `is_ongoing` comes back at every try, so it is news daily, or when it changes.
    """
    pending = (AlertState.OPEN,) if alert.level is Level.URGENT else (AlertState.OPEN, AlertState.ACKNOWLEDGED)
    same = next(
        (each for each in tx.all(Alert, lock=True, topic=alert.topic, closed_at=None) if each.state in pending), None
    )
    if same is None:
        alert.notify_at = tx.now
        return tx.add(alert)
    tx.change(same, also_about=sorted({*same.also_about, *alert.also_about}))
    if same.acknowledged_at:
        is_known = is_ongoing and same.summary == alert.summary and tx.now - same.acknowledged_at < _ONGOING_NEWS_AFTER
        if not is_known:
            reopen(tx, same, summary=alert.summary)
    return same


def reopen(tx: Transaction, alert: Alert, **changes: object) -> None:
    """Puts it before the team again, as if it were new."""
    handled = dict.fromkeys(("acknowledged_at", "acknowledged_by", "closed_at", "closed_by"))
    tx.change(alert, state=AlertState.OPEN, notify_at=tx.now, notices=0, **handled, **changes)


def participants_of(alert: Alert) -> list[int]:
    """Everyone whom it may be about, the likeliest first."""
    return [alert.participant_id, *alert.also_about] if alert.participant_id else []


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
    return raise_alert(tx, Alert(AlertKind.SERVICE, Level.NORMAL, f"service:{topic}", summary, tx.now), is_ongoing=True)


def about_appointments(tx: Transaction, participant_id: int) -> list[Alert]:
    """Those not yet closed that ask the team to tell a family what we could not."""
    found = tx.all(Alert, participant_id=participant_id, closed_at=None)
    return [each for each in found if each.topic.startswith(UNTOLD)]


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


def locked_alert(tx: Transaction, number: int) -> Alert | None:
    """Its address is locked first, as in a turn, so that the two cannot deadlock."""
    if (alert := tx.first(Alert, id=number)) and alert.address_id:
        tx.get(Address, alert.address_id, lock=True)
    return tx.first(Alert, lock=True, id=number)


def find_alert(tx: Transaction, number: int) -> Alert:
    alert = locked_alert(tx, number) if 0 < number < 2**31 else None
    if alert is None:
        raise InputError(f"There is no alert {number}. `checkback alerts` lists them.")
    return alert


def acknowledge(tx: Transaction, actor: Actor, number: int, has_seen: Seen = lambda passed: True) -> Alert:
    """It stays open if it holds a message that they were not shown: a later one, or another site's."""
    alert = find_alert(tx, number)
    if alert.state is AlertState.OPEN and _mark_read(tx, alert, has_seen):
        changes = {"acknowledged_at": tx.now, "acknowledged_by": actor.name, "notify_at": None}
        tx.change(alert, state=AlertState.ACKNOWLEDGED, **changes)
        audit.record(tx, actor, "alert acknowledged", study_id_of(tx, alert), alert=number)
    return alert


def close(tx: Transaction, actor: Actor, number: int, has_seen: Seen = lambda passed: True) -> Alert:
    """It stays open as it does for `acknowledge`."""
    alert = find_alert(tx, number)
    if alert.state is not AlertState.CLOSED and _mark_read(tx, alert, has_seen):
        _close(tx, alert, actor)
        audit.record(tx, actor, "alert closed", study_id_of(tx, alert), alert=number)
    return alert


def make_urgent(tx: Transaction, actor: Actor, number: int) -> Alert:
    """A reader has found danger in it. It gets a topic of its own, so that later texts are news in their own right."""
    alert = find_alert(tx, number)
    if alert.kind not in (AlertKind.MESSAGE, AlertKind.NEEDS_HELP, AlertKind.SAFETY):
        raise InputError(f"Alert {number} is not about something that a family wrote, so it cannot be made urgent.")
    if alert.level is not Level.URGENT or alert.closed_at:
        summary = f"{actor.name} read what was written, and made it urgent."
        reopen(tx, alert, level=Level.URGENT, topic=f"made_urgent:{alert.id}", summary=summary)
        _mark_read(tx, alert, lambda passed: True)
        if alert.address_id:  # as after a crisis text, the bot asks nothing until they ask for it
            address = tx.get(Address, alert.address_id)
            tx.change(address, chat=address.chat | {"resting": True}, active_at=tx.now)
        audit.record(tx, actor, "alert made urgent", study_id_of(tx, alert), alert=number)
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


def messages_of(tx: Transaction, passed: Iterable[PassedOn]) -> list[Message]:
    return [tx.get(Message, number) for number in dict.fromkeys(each.message_id for each in passed)]


def study_id_of(tx: Transaction, alert: Alert) -> str:
    return tx.get(Participant, alert.participant_id).study_id if alert.participant_id else ""


def _mark_read(tx: Transaction, alert: Alert, has_seen: Seen) -> bool:
    """False if one of its messages is left unread."""
    unread = tx.all(PassedOn, alert_id=alert.id, read_at=None)
    seen = list(filter(has_seen, unread))
    for each in seen:
        tx.change(each, read_at=tx.now)
    return len(seen) == len(unread)


def _close(tx: Transaction, alert: Alert, actor: Actor) -> None:
    tx.change(alert, state=AlertState.CLOSED, closed_at=tx.now, closed_by=actor.name, notify_at=None)
