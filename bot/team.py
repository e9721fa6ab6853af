"""Tells the research team about alerts. What leaves the system names study ids and nothing else about a family."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from bot.channels.base import Outgoing
from bot.conversation import Setup
from bot.outbox.healing import failing_members
from bot.outbox.queue import FOR_THE_TEAM, URGENT, enqueue, unsent
from scheduler.protocol.addresses import EMAIL, SMS, VOICE, read_phone
from scheduler.protocol.study import Study
from scheduler.records import blinding
from scheduler.records.alerts import FAILING_MEMBER, NOT_HEARING, acknowledge, study_id_of
from scheduler.records.people import address_for
from storage.audit import Actor
from storage.tables import Address, Alert, AlertKind, Assessment, Level, Message, Purpose
from storage.transaction import Transaction

UNDELIVERED = "The crisis text could NOT be delivered."
CANNOT_RING = (
    "Somebody under 'team' has 'ring: true', but no call can be made. Set TWILIO_VOICE_FROM and CHECKBACK_PUBLIC_URL, "
    "with Twilio's other settings."
)
_CALLS_APART = timedelta(seconds=55)  # about one alert
_TRY_AGAIN_AFTER = timedelta(minutes=15)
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
    return bool(mailboxes_of(setup) or _numbers(setup, SMS))


def cannot_ring(setup: Setup) -> bool:
    return VOICE not in setup.channels and any(member.ring for member in setup.study.team)


def is_cut_off(tx: Transaction, setup: Setup) -> bool:
    """Every mailbox and phone of the team has failed, so that no alert would reach anybody."""
    failing = {(each.channel, each.value) for number in failing_members(tx) if (each := tx.first(Address, id=number))}
    return bool(failing) and failing.issuperset(_in_writing(setup))


def try_to_get_through(tx: Transaction, setup: Setup) -> None:
    """For a team that is cut off. An ordinary alert is sent only once, so they would never hear what they missed."""
    subject = f"{setup.study.title.text(setup.study.languages[0])}: alerts have not been reaching you"
    text = f"{subject}. See what is waiting, in the console or with: checkback alerts"
    for channel, members in ((EMAIL, mailboxes_of(setup)), (SMS, _numbers(setup, SMS))):
        for to, name in members.items():
            address = address_for(tx, channel, to)
            was_just_tried = address.last_sent_at and abs(tx.now - address.last_sent_at) < _TRY_AGAIN_AFTER
            if not was_just_tried and not unsent(tx, address):
                enqueue(tx, address, Purpose.TEAM, text, {"subject": subject, "notices": [], "member": name})


def breakdown_notices(setup: Setup, summary: str, now: datetime) -> list[tuple[str, Outgoing]]:
    """For when no alert can be raised. Each goes with its channel's name, and is in no outbox."""
    subject = f"URGENT: {setup.study.title.text(setup.study.languages[0])}: Checkback is not working"
    text = (
        f"{subject}. {summary} Families' messages, cries for help among them, may go unanswered and unreported until "
        "this is mended. Call whoever runs the server."
    )
    return [(channel, Outgoing(0, 0, to, text, now, subject=subject)) for channel, to in _in_writing(setup)]


def next_notice(tx: Transaction) -> datetime | None:
    moment: datetime | None = tx.connection.scalar(_NEXT)
    return moment


def notify(tx: Transaction, setup: Setup, level: Level) -> None:
    """Alerts that are due together share a message. An urgent one reaches one more phone each time round."""
    due = tx.select(Alert, _DUE, now=tx.now, level=level)
    if not due:
        return
    mailboxes = mailboxes_of(setup)
    for mailbox, name in mailboxes.items():
        if theirs := _not_about(tx, EMAIL, mailbox, due):
            _send(tx, EMAIL, mailbox, name, _mail(tx, setup, theirs), theirs, _subject(tx, setup, theirs))
    rung = {}
    for rank, (phone, name) in enumerate(_numbers(setup, VOICE).items()):
        rung[phone] = [alert for alert in due if level is Level.URGENT and rank <= alert.notices]
        if any(not alert.notices for alert in rung[phone]) or (rung[phone] and not _was_just_rung(tx, phone)):
            _send(tx, VOICE, phone, name, "A call about an urgent alert.", rung[phone])
    ranks = Counter[int]()
    for phone, name in _numbers(setup, SMS).items():
        theirs = []
        for alert in _not_about(tx, SMS, phone, due):
            # Without mail, texts are the only way. Whoever is rung needs the alert in writing too.
            if (
                not mailboxes
                or alert in rung.get(phone, ())
                or (ranks[alert.id] <= alert.notices and _is_texted(alert))
            ):
                theirs.append(alert)
            ranks[alert.id] += 1
        if theirs:
            _send(tx, SMS, phone, name, _text(tx, setup, theirs), theirs)
    for alert in due:
        tx.change(alert, notices=alert.notices + 1, notify_at=_again(tx, setup, alert))


def acknowledge_call(tx: Transaction, message_id: int) -> str:
    """Acknowledges the alerts that a call was about, and returns what to say. A repeated request changes nothing."""
    call = tx.get(Message, message_id)
    actor, lines = Actor(call.extras["member"], "", "call"), []
    for alert in filter(None, (tx.first(Alert, lock=True, id=number) for number in call.extras["notices"])):
        acknowledge(tx, actor, alert.id)
        taken_by = alert.acknowledged_by or alert.closed_by
        lines += [
            describe(tx, alert),
            "It is yours." if taken_by == actor.name else f"{taken_by} has already taken it on.",
        ]
    return " ".join(["Thank you.", *lines[: 2 * _MOST_IN_A_TEXT], "The console shows whom to call. Goodbye."])


def timepoint_of(tx: Transaction, alert: Alert, study: Study | None = None, unblinded: bool = False) -> str:
    """Empty for a timepoint that only one arm has, which would unblind the reader."""
    assessment = tx.get(Assessment, alert.assessment_id) if alert.assessment_id else None
    return assessment.timepoint if assessment and (unblinded or not blinding.is_hidden(study, assessment)) else ""


def describe(tx: Transaction, alert: Alert, study: Study | None = None, unblinded: bool = False) -> str:
    """One that chases a hidden form must still reach a person, and so it names no child."""
    if not unblinded and blinding.hides_alert(tx, study, alert):
        return f"Alert {alert.id}: {blinding.NAMELESS}"
    who = ", ".join(filter(None, (study_id_of(tx, alert), alert.role, timepoint_of(tx, alert, study, unblinded))))
    who = who or ("the service" if alert.kind is AlertKind.SERVICE else "unknown sender")
    return f"Alert {alert.id} ({who}): {alert.summary}" + (f" {UNDELIVERED}" if alert.crisis_undelivered else "")


def mailboxes_of(setup: Setup) -> dict[str, str]:
    """Each with its owner's name."""
    return {member.email: member.name for member in setup.study.team if member.email and EMAIL in setup.channels}


def _in_writing(setup: Setup) -> list[tuple[str, str]]:
    return [*((EMAIL, each) for each in mailboxes_of(setup)), *((SMS, each) for each in _numbers(setup, SMS))]


def _numbers(setup: Setup, channel: str) -> dict[str, str]:
    members = [each for each in setup.study.team if channel in setup.channels and (each.ring or channel == SMS)]
    return {read_phone(member.phone, setup.study.country): member.name for member in members if member.phone}


def _not_about(tx: Transaction, channel: str, to: str, due: Sequence[Alert]) -> list[Alert]:
    """News that an address fails is not sent to that address."""
    own = f"service:{FAILING_MEMBER}{address_for(tx, channel, to).id}"
    return [alert for alert in due if alert.topic != own]


def _was_just_rung(tx: Transaction, phone: str) -> bool:
    last = address_for(tx, VOICE, phone).last_sent_at
    return last is not None and abs(tx.now - last) < _CALLS_APART


def _is_texted(alert: Alert) -> bool:
    """Trouble with reaching the team, or with hearing families, must not be sent by mail alone."""
    is_about_the_team = alert.topic.startswith((f"service:{EMAIL}", f"service:{FAILING_MEMBER}"))
    return alert.level is Level.URGENT or is_about_the_team or alert.topic.endswith(NOT_HEARING)


def _again(tx: Transaction, setup: Setup, alert: Alert) -> datetime | None:
    safety, zone = setup.study.safety, ZoneInfo(setup.study.timezone)
    if alert.level is Level.URGENT:
        return safety.repeat_every.later_than(tx.now, zone)
    return safety.read_within.later_than(tx.now, zone) if alert.kind is AlertKind.MESSAGE else None


def _send(
    tx: Transaction, channel: str, to: str, name: str, text: str, due: Sequence[Alert], subject: str = ""
) -> None:
    """While a carrier is down, repeats do not pile up behind the first notice."""
    address, numbers = address_for(tx, channel, to), [alert.id for alert in due]
    is_urgent = due[0].level is Level.URGENT
    alike = (message for message in unsent(tx, address) if message.priority == URGENT or not is_urgent)
    if not {number for message in alike for number in message.extras.get("notices", ())}.issuperset(numbers):
        extras = {"subject": subject, "notices": numbers, "member": name}
        enqueue(tx, address, Purpose.TEAM, text, extras, priority=URGENT if is_urgent else FOR_THE_TEAM)


def _heading(setup: Setup, due: Sequence[Alert]) -> str:
    title, is_repeat = setup.study.title.text(setup.study.languages[0]), all(alert.notices for alert in due)
    if due[0].level is Level.URGENT:
        return f"URGENT, not yet acknowledged: {title}" if is_repeat else f"URGENT: {title}"
    return f"Still unread: {title}" if is_repeat and all(each.kind is AlertKind.MESSAGE for each in due) else title


def _note(setup: Setup, due: Sequence[Alert]) -> list[str]:
    note = setup.study.safety.alert_note
    return [note] if note and any(alert.kind is not AlertKind.SERVICE for alert in due) else []


def _subject(tx: Transaction, setup: Setup, due: Sequence[Alert]) -> str:
    one = f"{due[0].kind.replace('_', ' ')} alert {study_id_of(tx, due[0])}".strip()
    one = f"alert {due[0].id}" if blinding.hides_alert(tx, setup.study, due[0]) else one
    return f"{_heading(setup, due)}: {one if len(due) == 1 else f'{len(due)} alerts'}"


def _mail(tx: Transaction, setup: Setup, due: Sequence[Alert]) -> str:
    number = due[0].id if len(due) == 1 else "NUMBER"
    lines = [*_note(setup, due), *(describe(tx, alert, setup.study) for alert in due), ""]
    if setup.public_url:
        has_page = len(due) == 1 and not blinding.hides_alert(tx, setup.study, due[0])
        lines += [f"In the console: {setup.public_url}/" + (f"alerts/{number}" if has_page else ""), ""]
    lines.append(f"Whom to call, and what was written:  checkback alerts show {number}")
    lines.append(f"To say that you are on it:           checkback alerts acknowledge {number}")
    if due[0].level is Level.URGENT:
        lines += ["", "This mail is repeated until somebody acknowledges the alert."]
    return "\n".join(lines)


def _text(tx: Transaction, setup: Setup, due: Sequence[Alert]) -> str:
    more = [f"And {len(due) - _MOST_IN_A_TEXT} more."] if len(due) > _MOST_IN_A_TEXT else []
    return "\n".join(
        [
            _heading(setup, due),
            *_note(setup, due),
            *(describe(tx, alert, setup.study) for alert in due[:_MOST_IN_A_TEXT]),
            *more,
        ]
    )
