"""A participant's plain messages: whether one has gone, and ending those that have not."""

from collections.abc import Collection, Sequence
from datetime import datetime

from scheduler.records import alerts
from scheduler.records.lock_status import current_lock
from scheduler.records.people import may_be_asked
from storage.tables import Message, MessageState, PlainMessage, PlainState, Purpose, Respondent
from storage.transaction import Transaction

ARRIVED = (MessageState.SENT, MessageState.DELIVERED)
_MAY_HAVE_ARRIVED = (*ARRIVED, MessageState.SENDING, MessageState.UNKNOWN)


def message_of(tx: Transaction, plain: PlainMessage) -> Message | None:
    return tx.first(Message, id=plain.message_id) if plain.message_id else None


def has_gone(tx: Transaction, plain: PlainMessage) -> bool:
    """Whether they may have read it."""
    if plain.state is not PlainState.PLANNED:
        return plain.state in (PlainState.SENT, PlainState.PERHAPS_SENT)
    message = message_of(tx, plain)
    return message is not None and message.state in _MAY_HAVE_ARRIVED


def calls_off(plain: PlainMessage) -> bool:
    """The news that an appointment is off is stored as a move from its time to the same time."""
    return plain.moved_from == f"{plain.day} {plain.time}".strip()


def still_standing(tx: Transaction, messages: Sequence[PlainMessage]) -> list[PlainMessage]:
    """Once they have heard that an appointment is off, that and all that they had heard of it counts no more."""
    off = [each for each in messages if calls_off(each) and has_gone(tx, each)]

    def is_undone(plain: PlainMessage, news: PlainMessage) -> bool:
        is_same = (plain.role, plain.event, plain.occurrence) == (news.role, news.event, news.occurrence)
        return is_same and plain.is_reminder and (plain.message_id or 0) <= (news.message_id or 0)

    return [each for each in messages if not (any(is_undone(each, news) for news in off) and has_gone(tx, each))]


def standing(tx: Transaction, plain: PlainMessage) -> str:
    """For the team: its state, or `sending` while it is in the outbox, or `waiting` while something holds it up."""
    if plain.state is not PlainState.PLANNED:
        return plain.state
    if sent_at(tx, plain):
        return PlainState.SENT
    if (message := message_of(tx, plain)) and message.due_at:
        return "sending"
    return "waiting" if plain.reason else plain.state


def sent_at(tx: Transaction, plain: PlainMessage) -> datetime | None:
    message = message_of(tx, plain)
    return message.handed_at if message and message.state in ARRIVED else None


def reason_to_drop(tx: Transaction, message: Message, present: Collection[Respondent]) -> str | None:
    """At the moment of sending. The rows are locked, so an event that moves now knows whether this went."""
    planned = tx.all(PlainMessage, lock=True, message_id=message.id, state=PlainState.PLANNED)
    respondent = next((each for each in present if each.id == message.respondent_id), None)
    if not any(each.respondent_id == message.respondent_id for each in planned):
        return "it is no longer planned"
    if any(each.closes_at <= tx.now for each in planned):
        return "it was too late for it"
    if respondent is None or not may_be_asked(tx, respondent):
        return "they are paused, have left, or have a new address"
    return "the data are locked" if current_lock(tx) else None


def deadlines(tx: Transaction, message: Message) -> list[datetime]:
    """Empty for any other kind of message."""
    planned = tx.all(PlainMessage, message_id=message.id) if message.purpose is Purpose.TELL else []
    return [each.closes_at for each in planned]


def cancel(tx: Transaction, plain: PlainMessage, reason: str) -> None:
    """The outbox drops a queued message that nothing planned points at."""
    tx.change(plain, state=PlainState.CANCELLED, reason=reason, wake_at=None, message_id=None)


def end_for(tx: Transaction, respondent: Respondent) -> None:
    where = {"participant_id": respondent.participant_id, "role": respondent.role, "state": PlainState.PLANNED}
    for plain in tx.all(PlainMessage, lock=True, **where):
        if not has_gone(tx, plain):
            cancel(tx, plain, "contact has ended")
    for alert in alerts.about_appointments(tx, respondent.participant_id):
        if alert.role == respondent.role:
            alerts.resolve(tx, alert.topic)


def wake(tx: Transaction, participant_id: int) -> None:
    """Has the engine look again at those that are held up."""
    for plain in tx.all(PlainMessage, participant_id=participant_id, state=PlainState.PLANNED):
        if plain.due_at <= tx.now:
            tx.change(plain, wake_at=tx.now)


def give_up_after_restore(tx: Transaction) -> None:
    """What has fallen due since the backup has most likely been sent, and its event may have moved since."""
    for plain in tx.all(PlainMessage, state=PlainState.PLANNED):
        if plain.due_at <= tx.now and sent_at(tx, plain) is None:
            reason = "it fell due before a backup was restored"
            tx.change(plain, state=PlainState.PERHAPS_SENT, reason=reason, wake_at=None)
