"""Alerts as the team reads them: the list, and one in full with whom to call."""

from collections.abc import Iterator

import sqlalchemy as sa

from bot.team import UNDELIVERED, describe, timepoint_of
from console.analysis.exports.cells import Row, local_time
from console.views.people import CRISIS_TEXT, files_of
from scheduler.protocol.addresses import TELEGRAM
from scheduler.protocol.study import Study
from scheduler.records import blinding
from scheduler.records.alerts import Seen, current_alerts, find_alert, messages_of, participants_of, study_id_of
from scheduler.records.people import respondents_of, users_of
from storage import audit
from storage.audit import Actor
from storage.tables import (
    Address,
    Alert,
    AuditEntry,
    Contact,
    Message,
    Participant,
    PassedOn,
    Purpose,
    RespondentStatus,
)
from storage.transaction import Transaction

_RECENT_MESSAGES = 12
_READ = "alert read"


def alert_table(
    tx: Transaction, timezone: str, closed_too: bool, study: Study | None = None, unblinded: bool = False
) -> Iterator[Row]:
    yield ("alert", "level", "kind", "participant", "role", "timepoint", "raised_at", "state", "summary")
    for alert in current_alerts(tx, closed_too):
        if not unblinded and blinding.hides_alert(tx, study, alert):
            continue
        about = (study_id_of(tx, alert), alert.role, timepoint_of(tx, alert, study, unblinded))
        summary = f"{alert.summary} {UNDELIVERED}" if alert.crisis_undelivered else alert.summary
        yield (alert.id, alert.level, alert.kind, *about, local_time(alert.raised_at, timezone), alert.state, summary)


def alert_in_full(
    tx: Transaction, actor: Actor, number: int, timezone: str, study: Study | None = None, unblinded: bool = False
) -> list[str]:
    """It shows names, numbers and free text, so looking is audited."""
    alert = find_alert(tx, number)
    if unblinded:
        _note_unblinding(tx, actor, alert)
    elif blinding.hides_alert(tx, study, alert):
        return [describe(tx, alert, study)]
    passed = tx.all(PassedOn, alert_id=alert.id)
    audit.record(tx, actor, _READ, study_id_of(tx, alert), alert=number, through=passed[-1].id if passed else 0)
    handled = f" by {by}" if (by := alert.closed_by or alert.acknowledged_by) else ""
    lines = [
        describe(tx, alert, study, unblinded),
        f"{alert.level}, raised {local_time(alert.raised_at, timezone)}, {alert.state}{handled}",
    ]
    if passed:
        lines += ["", "They wrote:", *(_line(tx, each, timezone) for each in messages_of(tx, passed))]
    elif not unblinded and blinding.hides_cause(tx, study, alert):
        lines.append(f"Its cause can tell the arm. If you need it: checkback alerts show {number} --unblinded")
    elif alert.detail:
        lines.append(f"Cause: {alert.detail}")
    for participant_id in participants_of(alert):
        lines += ["", *_people(tx, tx.get(Participant, participant_id))]
    if alert.address_id:
        address = tx.get(Address, alert.address_id)
        lines += ["", f"Latest messages at {_shown(address)}:", *_conversation(tx, address, timezone, study, unblinded)]
    return [printable(line) for line in lines]


def shown_to(tx: Transaction, actor: Actor, number: int) -> Seen:
    """What this person's last `alerts show` held. Somebody who never ran it has looked elsewhere."""
    looks = tx.all(AuditEntry, study_id=study_id_of(tx, find_alert(tx, number)), actor=actor.name, action=_READ)
    shown = [each.detail for each in looks if each.detail and each.detail.get("alert") == number]
    through = shown[-1].get("through") if shown else None
    return lambda passed: through is None or passed.id <= through


def printable(text: str) -> str:
    """What a family wrote must not steer the reader's terminal."""
    return "".join(char if char.isprintable() or char in "\u200c\u200d" else " " for char in text)


def _note_unblinding(tx: Transaction, actor: Actor, alert: Alert) -> None:
    """The latest messages at its address may be about a brother or sister too."""
    users = users_of(tx, tx.get(Address, alert.address_id)) if alert.address_id else []
    for number in dict.fromkeys([*participants_of(alert), *(each.participant_id for _, each in users)]):
        blinding.note_unblinding(tx, actor, tx.get(Participant, number), f"alert {alert.id}")


def _people(tx: Transaction, participant: Participant) -> Iterator[str]:
    yield f"About {participant.name or 'an erased participant'} ({participant.study_id}, {participant.status}):"
    for role, respondent in respondents_of(tx, participant.id).items():
        own = [contact for contact in tx.all(Contact, respondent_id=respondent.id) if not contact.lent]
        addresses = ", ".join(_shown(tx.get(Address, contact.address_id)) for contact in own) or "no address"
        status = "" if respondent.status is RespondentStatus.ACTIVE else f" ({respondent.status})"
        yield f"  {role}{status}: {respondent.name or 'no name'}, {addresses}"


def _shown(address: Address) -> str:
    return f"Telegram chat {address.value}" if address.channel == TELEGRAM else address.value


def _conversation(
    tx: Transaction, address: Address, timezone: str, study: Study | None, unblinded: bool
) -> Iterator[str]:
    table = Message.table
    latest = sa.select(table).where(table.c.address_id == address.id).order_by(table.c.id.desc())
    latest = latest if unblinded else latest.where(~blinding.hidden_messages(study))
    for message in reversed(tx.select(Message, latest.limit(_RECENT_MESSAGES))):
        instead = {Purpose.CRISIS: CRISIS_TEXT, Purpose.NOTE: blinding.words_of_note(message)}.get(message.purpose, "")
        is_cut = instead and not unblinded and blinding.is_in_telling_chat(tx, study, message)
        yield _line(tx, message, timezone, instead if is_cut else "")


def _line(tx: Transaction, message: Message, timezone: str, instead: str = "") -> str:
    who = "they wrote" if message.purpose is Purpose.INCOMING else f"we wrote ({message.state})"
    files = [f"[a {each.kind}: {each.trouble or 'open it in the console'}]" for each in files_of(tx, message)]
    return " ".join(filter(None, (f"  {local_time(message.at, timezone)} {who}:", instead or message.text, *files)))
