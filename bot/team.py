"""Tells the research team about alerts. What leaves the system names study ids and nothing else about a family."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from bot.conversation import Setup
from bot.outbox.queue import enqueue, unsent
from scheduler.protocol.addresses import EMAIL, SMS, read_phone
from scheduler.records.alerts import study_id_of
from scheduler.records.people import address_for
from storage.tables import Alert, AlertKind, Assessment, Level, Purpose
from storage.transaction import Transaction

UNDELIVERED = "The crisis text could NOT be delivered."
_MOST_IN_A_MAIL, _MOST_IN_A_TEXT = 500, 3
_alerts = Alert.table.c
_NEXT = sa.select(sa.func.min(_alerts.notify_at)).where(_alerts.notify_at.is_not(None))
_DUE = (
    sa.select(Alert.table)
    .where(_alerts.notify_at <= sa.bindparam("now"), _alerts.level == sa.bindparam("level"))
    .order_by(_alerts.notify_at, _alerts.id)
    .limit(_MOST_IN_A_MAIL)
    .with_for_update(skip_locked=True, key_share=True)
)


def can_reach_team(setup: Setup) -> bool:
    return bool(mailboxes_of(setup) or _phones(setup))


def next_notice(tx: Transaction) -> datetime | None:
    moment: datetime | None = tx.connection.scalar(_NEXT)
    return moment


def notify(tx: Transaction, setup: Setup, level: Level) -> None:
    """Alerts that are due together share a message. An urgent one is texted to one more person each time round."""
    due = tx.select(Alert, _DUE, now=tx.now, level=level)
    if not due:
        return
    mailboxes, phones, is_urgent = mailboxes_of(setup), _phones(setup), level is Level.URGENT
    for mailbox in mailboxes:
        _send(tx, EMAIL, mailbox, _mail(tx, setup, due), due, subject=_subject(tx, setup, due))
    for rank, phone in enumerate(phones):
        # Without mail, texts are the only way, and trouble with the mail itself must not be sent by mail alone.
        theirs = [
            a for a in due if not mailboxes or (rank <= a.notices and (is_urgent or a.topic == f"service:{EMAIL}"))
        ]
        if theirs:
            _send(tx, SMS, phone, _text(tx, setup, theirs), theirs)
    again = setup.study.safety.repeat_every.later_than(tx.now, ZoneInfo(setup.study.timezone)) if is_urgent else None
    for alert in due:
        tx.change(alert, notices=alert.notices + 1, notify_at=again)


def timepoint_of(tx: Transaction, alert: Alert) -> str:
    """Empty for a timepoint that only one arm has, which would unblind the reader."""
    assessment = tx.get(Assessment, alert.assessment_id) if alert.assessment_id else None
    return assessment.timepoint if assessment and not assessment.is_blinded else ""


def describe(tx: Transaction, alert: Alert) -> str:
    who = ", ".join(filter(None, (study_id_of(tx, alert), alert.role, timepoint_of(tx, alert))))
    who = who or ("the service" if alert.kind is AlertKind.SERVICE else "unknown sender")
    return f"Alert {alert.id} ({who}): {alert.summary}" + (f" {UNDELIVERED}" if alert.crisis_undelivered else "")


def mailboxes_of(setup: Setup) -> list[str]:
    found = (member.email for member in setup.study.team if member.email and EMAIL in setup.channels)
    return list(dict.fromkeys(found))


def _phones(setup: Setup) -> list[str]:
    members = [member.phone for member in setup.study.team if member.phone and SMS in setup.channels]
    return list(dict.fromkeys(read_phone(phone, setup.study.country) for phone in members))


def _send(tx: Transaction, channel: str, to: str, text: str, due: Sequence[Alert], subject: str = "") -> None:
    """While a carrier is down, repeats do not pile up behind the first notice."""
    address, numbers = address_for(tx, channel, to), [alert.id for alert in due]
    waiting = {number for message in unsent(tx, address) for number in message.extras.get("notices", ())}
    if not waiting.issuperset(numbers):
        enqueue(tx, address, Purpose.TEAM, text, {"subject": subject, "notices": numbers})


def _heading(setup: Setup, due: Sequence[Alert]) -> str:
    urgency = (
        ""
        if due[0].level is Level.NORMAL
        else "URGENT, not yet acknowledged: "
        if all(a.notices for a in due)
        else "URGENT: "
    )
    return f"{urgency}{setup.study.title.text(setup.study.languages[0])}"


def _note(setup: Setup, due: Sequence[Alert]) -> list[str]:
    note = setup.study.safety.alert_note
    return [note] if note and any(alert.kind is not AlertKind.SERVICE for alert in due) else []


def _subject(tx: Transaction, setup: Setup, due: Sequence[Alert]) -> str:
    one = f"{due[0].kind.replace('_', ' ')} alert {study_id_of(tx, due[0])}".strip()
    return f"{_heading(setup, due)}: {one if len(due) == 1 else f'{len(due)} alerts'}"


def _mail(tx: Transaction, setup: Setup, due: Sequence[Alert]) -> str:
    number = due[0].id if len(due) == 1 else "NUMBER"
    lines = [*_note(setup, due), *(describe(tx, alert) for alert in due), ""]
    if setup.public_url:
        lines += [f"In the console: {setup.public_url}/" + (f"alerts/{number}" if len(due) == 1 else ""), ""]
    lines.append(f"Whom to call, and what was written:  checkback alerts show {number}")
    lines.append(f"To say that you are on it:           checkback alerts acknowledge {number}")
    if due[0].level is Level.URGENT:
        lines += ["", "This mail is repeated until somebody acknowledges the alert."]
    return "\n".join(lines)


def _text(tx: Transaction, setup: Setup, due: Sequence[Alert]) -> str:
    more = [f"And {len(due) - _MOST_IN_A_TEXT} more."] if len(due) > _MOST_IN_A_TEXT else []
    return "\n".join(
        [_heading(setup, due), *_note(setup, due), *(describe(tx, alert) for alert in due[:_MOST_IN_A_TEXT]), *more]
    )
