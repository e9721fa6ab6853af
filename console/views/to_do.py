"""What the team must do today."""

from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from console.accounts.access import Access, Right, Viewer
from console.views import blind
from console.views.people import Person, people_of
from scheduler.protocol.study import STAFF
from scheduler.records import blinding
from scheduler.records.alerts import ALSO_ABOUT, participants_of
from scheduler.records.people import respondents_of
from storage.tables import (
    Alert,
    AlertKind,
    AlertNote,
    AlertState,
    Assessment,
    AssessmentState,
    Level,
    Message,
    MessageState,
    Participant,
    PassedOn,
    Purpose,
    User,
)

URGENT, INBOX, CALLS, OTHER = "urgent", "inbox", "calls", "other"
_NO_CALL = (AlertKind.INTAKE, AlertKind.FORM_DUE, AlertKind.SERVICE)
_TRIES = (Purpose.INVITATION, Purpose.REMINDER, Purpose.NOTE, Purpose.CRISIS)
_MOST_TRIES = 4
_messages, _assessments = Message.table.c, Assessment.table.c


@dataclass(frozen=True)
class Try:
    at: datetime
    purpose: Purpose
    channel: str
    state: MessageState


@dataclass(frozen=True)
class Card:
    alert: Alert
    participant: Participant | None
    assessment: Assessment | None
    people: list[Person]  # the one whom it is about comes first
    tried: list[Try]
    notes: list[AlertNote]
    colleagues: list[str]
    summary: str
    seen_through: int  # the latest of its messages
    cause: str
    can_unblind: bool  # it may show more then. This is the same in every arm


def open_alerts(access: Access) -> dict[str, list[Alert]]:
    """In each group, what nobody has acknowledged comes first, and then the oldest."""
    groups: dict[str, list[Alert]] = {URGENT: [], INBOX: [], CALLS: [], OTHER: []}
    for alert in sorted(access.alerts(closed_at=None), key=lambda each: each.state is not AlertState.OPEN):
        if is_in_inbox(alert) and alert.state is AlertState.OPEN and not access.texts(alert, read_at=None):
            continue  # it waits for another site
        usual = INBOX if alert.kind is AlertKind.MESSAGE else OTHER if alert.kind in _NO_CALL else CALLS
        groups[URGENT if alert.level is Level.URGENT else usual].append(alert)
    return groups


def alerts_about(access: Access, participant: Participant) -> list[Alert]:
    """Those that are, or may be. Texts that were simply read are in the conversation, and not listed again."""
    shared = [each for each in access.alerts(closed_at=None) if participant.id in each.also_about]
    found = [*access.alerts(participant_id=participant.id), *shared]
    return [
        each
        for each in found
        if not (each.closed_at and is_in_inbox(each) and not access.tx.first(AlertNote, alert_id=each.id))
    ]


def is_in_inbox(alert: Alert) -> bool:
    return alert.kind is AlertKind.MESSAGE and alert.level is Level.NORMAL


def card(access: Access, alert: Alert) -> Card:
    tx = access.tx
    participant = access.child_of(alert)
    is_likeliest = participant is None or participant.id == alert.participant_id
    assessment = tx.get(Assessment, alert.assessment_id) if alert.assessment_id and is_likeliest else None
    people = _to_call(access, participant, alert) if participant and alert.kind not in _NO_CALL else []
    shown = assessment if assessment and access.instruments(assessment) else None
    notes, passed = tx.all(AlertNote, alert_id=alert.id), tx.all(PassedOn, alert_id=alert.id)
    is_blind = blind.is_blind_to(access, alert.participant_id)
    return Card(
        alert,
        participant,
        shown,
        people,
        _tried(access, alert),
        notes,
        colleagues(access, alert),
        _summary(access, alert, participant),
        passed[-1].id if passed else 0,
        "" if is_blind and blinding.hides_cause(tx, access.study, alert) else alert.detail,
        is_blind and alert.kind is AlertKind.SAFETY and bool(access.study.occasions_by_arm),
    )


def colleagues(access: Access, alert: Alert) -> list[str]:
    """Those to whom it can be assigned."""
    viewers = [Viewer(each.name, each.role, each.site) for each in access.tx.all(User, disabled_at=None)]
    viewers = [each for each in viewers if not each.only_reads]
    return sorted(each.name for each in viewers if Access(access.tx, access.study, each).covers_alert(alert))


def staff_tasks(access: Access) -> list[tuple[Participant, Assessment]]:
    access.viewer.require(Right.CASES)
    query = sa.select(Assessment.table).join(Participant.table).where(access.theirs, _assessments.wake_at.is_not(None))
    query = query.where(_assessments.role == STAFF, _assessments.state == AssessmentState.OPEN)
    found = access.tx.select(Assessment, query.order_by(_assessments.due, _assessments.id))
    seen = (blind.as_seen(access, each) for each in found if access.instruments(each))
    return [
        (access.tx.get(Participant, each.participant_id), each) for each in seen if each.state is AssessmentState.OPEN
    ]


def _summary(access: Access, alert: Alert, shown: Participant | None) -> str:
    """On a card that names one of the others, the likeliest child is among those whom it may also be about."""
    if shown is None or shown.id == alert.participant_id:
        return alert.summary
    others = (access.tx.get(Participant, each).study_id for each in participants_of(alert) if each != shown.id)
    return f"{alert.summary.partition(ALSO_ABOUT)[0]}{ALSO_ABOUT}{', '.join(sorted(others))}."


def _to_call(access: Access, participant: Participant, alert: Alert) -> list[Person]:
    people, role = people_of(access, participant), access.study.roles.get(alert.role)
    wanted = [alert.role, role.helped_by if role else None, *(people if alert.level is Level.URGENT else ())]
    return [people[name] for name in dict.fromkeys(wanted) if name and name in people]


def _tried(access: Access, alert: Alert) -> list[Try]:
    respondents = respondents_of(access.tx, alert.participant_id) if alert.participant_id else {}
    if alert.role not in respondents or alert.kind in _NO_CALL:
        return []
    query = sa.select(_messages.at, _messages.purpose, _messages.channel, _messages.state)
    query = query.where(
        _messages.respondent_id == respondents[alert.role].id, _messages.state != MessageState.CANCELLED
    )
    is_chased = _messages.assessment_id == alert.assessment_id if alert.kind is AlertKind.NO_RESPONSE else sa.false()
    query = query.where(blind.shown_messages(access) | is_chased)
    if alert.level is Level.URGENT:
        query = query.where(_messages.purpose.in_((Purpose.CRISIS, Purpose.NOTE)), _messages.at >= alert.raised_at)
    elif alert.assessment_id:
        query = query.where((_messages.assessment_id == alert.assessment_id) | (_messages.at >= alert.raised_at))
    rows = access.tx.connection.execute(
        query.where(_messages.purpose.in_(_TRIES)).order_by(_messages.id.desc()).limit(_MOST_TRIES)
    )
    return [Try(*row) for row in rows][::-1]
