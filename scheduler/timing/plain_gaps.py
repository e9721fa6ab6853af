"""What a family will not hear from us about an appointment that is still to come, so that a person must tell them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from scheduler.protocol.study import Study
from scheduler.records import alerts, blinding, plain_messages
from scheduler.records.people import respondents_of, zone_of
from storage.audit import SYSTEM
from storage.tables import Alert, AlertKind, Level, Participant, PlainMessage, PlainState, RespondentStatus
from storage.transaction import Transaction

NO_TIME = "the event has no time of day"
LOCKED = "the data are locked"


@dataclass(frozen=True)
class Gap:
    plain: PlainMessage
    advice: str  # it is mailed to the team, so it holds no date
    is_hidden: bool

    @property
    def topic(self) -> str:
        """An appointment is one matter for each role, however many of its messages are held up."""
        plain, kind = self.plain, alerts.UNTOLD_BY_ARM if self.is_hidden else alerts.UNTOLD
        what = "off" if plain_messages.calls_off(plain) else "on"
        return f"{kind}{plain.participant_id}:{plain.role}:{plain.event}:{plain.occurrence}:{_when(plain)}:{what}"


def gaps_of(tx: Transaction, study: Study, participant: Participant) -> list[Gap]:
    """What only one arm gets never decides what is reported of the rest."""
    live = [
        each
        for each in tx.all(PlainMessage, participant_id=participant.id)
        if each.is_reminder and each.state is not PlainState.CANCELLED
    ]
    people = respondents_of(tx, participant.id) if live else {}
    present = {role for role, each in people.items() if each.status is RespondentStatus.ACTIVE}
    shared = [each for each in live if not blinding.hides_plain_message(study, each)]
    found = []
    for plain in (each for each in live if each.role in present and not plain_messages.has_gone(tx, each)):
        if advice := _advice(tx, participant, plain, shared if plain in shared else live):
            found.append(Gap(plain, advice, plain not in shared))
    return found


def report_gaps(tx: Transaction, study: Study, participant: Participant) -> None:
    """Raises an alert for each new gap, and closes those whose message has gone or whose appointment is over."""
    gaps = {each.topic: each for each in reversed(gaps_of(tx, study, participant))}
    for alert in alerts.about_appointments(tx, participant.id):
        if alert.topic not in gaps:
            alerts.resolve(tx, alert.topic)
    for topic, gap in gaps.items():
        if all(each.closed_by == SYSTEM.name for each in tx.all(Alert, topic=topic)):
            plain = gap.plain
            alert = Alert(AlertKind.NOT_OFFERED, Level.NORMAL, topic, gap.advice, tx.now, participant.id, plain.role)
            alert.detail = f"{plain.event}, {_when(plain)}: {plain.reason or 'it must wait for their hours'}"
            alerts.raise_alert(tx, alert)


def is_to_come(tx: Transaction, participant: Participant, day_and_time: str) -> bool:
    """One without a time lasts all day."""
    day, _, time = day_and_time.partition(" ")
    return f"{day} {time or '24:00'}" > f"{tx.now.astimezone(zone_of(participant)):%Y-%m-%d %H:%M}"


def _advice(tx: Transaction, participant: Participant, plain: PlainMessage, others: Sequence[PlainMessage]) -> str:
    is_stuck = _is_stuck(tx, plain) and is_to_come(tx, participant, _when(plain))
    if plain_messages.calls_off(plain):
        return f"The {plain.role} cannot be told in time that an appointment is off. Phone them." * is_stuck
    if plain.moved_from:
        goes_at = f"{plain.due_at.astimezone(zone_of(participant)):%Y-%m-%d %H:%M}"
        may_set_out = is_to_come(tx, participant, plain.moved_from)
        if is_stuck or (may_set_out and (_is_stuck(tx, plain) or goes_at >= plain.moved_from)):
            return f"The {plain.role} may not hear of an appointment's new time soon enough. Phone them."
        return ""
    if not is_stuck or any(_stand_ins(tx, plain, others)):
        return ""
    if plain.reason == NO_TIME and plain.state is PlainState.PLANNED:
        return f"The {plain.role}'s reminder waits, because the appointment has no time of day. Record its time."
    return f"The {plain.role} cannot be sent the reminder of an appointment. Phone them."


def _is_stuck(tx: Transaction, plain: PlainMessage) -> bool:
    is_held = plain.due_at <= tx.now and bool(plain.reason)
    return plain.reason != LOCKED and (is_held or plain.state is PlainState.NOT_SENT)


def _stand_ins(tx: Transaction, plain: PlainMessage, others: Sequence[PlainMessage]) -> Iterator[PlainMessage]:
    """Those that have told them of the same appointment, or that have taken this one's place."""
    about = (plain.role, plain.event, plain.occurrence, _when(plain))
    for each in plain_messages.still_standing(tx, others):
        if (each.role, each.event, each.occurrence, _when(each)) == about:
            will_go = plain.state is PlainState.NOT_SENT and not _is_stuck(tx, each)
            if will_go or plain_messages.has_gone(tx, each):
                yield each


def _when(plain: PlainMessage) -> str:
    return f"{plain.day} {plain.time}".strip()
