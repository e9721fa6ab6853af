"""Sends a plain message when its time comes, and watches it until it has arrived.

It stays planned while its message is in the outbox. So one that is dropped or fails on the way can go by another
channel, and a kill at any point leaves either a queued message or one that is still to be queued, never both.
"""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

import sqlalchemy as sa

from bot.conversation import Conversation, Setup
from bot.notes import NOT_CONFIRMED, route_or_reason, way_back
from bot.outbox.gate import OVER_THE_LIMIT
from bot.outbox.queue import SCHEDULED, enqueue, unsent
from flows import invitations
from flows.state import Context, Phase
from instruments.wording import Wording
from scheduler.protocol.addresses import EMAIL, SMS
from scheduler.protocol.study import CHILD
from scheduler.records.contacts import Route
from scheduler.records.lock_status import current_lock
from scheduler.records.people import is_shared, respondents_of, zone_of
from scheduler.records.plain_messages import ARRIVED, calls_off, message_of
from scheduler.timing.plain_gaps import LOCKED, NO_TIME, report_gaps
from scheduler.timing.plain_planning import TOO_LATE
from scheduler.timing.plain_timetable import lacks_its_time
from storage.statements import Prepared
from storage.tables import (
    Address,
    Assessment,
    Message,
    MessageState,
    Participant,
    PlainMessage,
    PlainState,
    Purpose,
    Respondent,
)
from storage.transaction import Transaction

_SOON, _LOOK_AGAIN = timedelta(seconds=2), timedelta(hours=1)
_STILL_ANSWERING = timedelta(minutes=10)
_TIME_TO_SET_OUT = timedelta(hours=1)
_ONE_COPY_WITHIN, _ONE_CODE_REQUEST_WITHIN = timedelta(days=1), timedelta(days=7)
_plain = PlainMessage.table.c
_NEXT = Prepared(
    sa.select(_plain.id, _plain.wake_at)
    .where(_plain.wake_at.is_not(None))
    .order_by(_plain.wake_at, _plain.id)
    .limit(sa.bindparam("most"))
)


def upcoming(tx: Transaction, most: int) -> list[tuple[int, datetime]]:
    return [(number, wake_at) for number, wake_at in tx.rows(_NEXT, most=most)]


def tend(tx: Transaction, setup: Setup, number: int) -> None:
    """Safe to repeat, and to run on several nodes at once."""
    plain = tx.try_lock(PlainMessage, number)
    if plain is None or plain.wake_at is None or plain.wake_at > tx.now:
        return
    message = message_of(tx, plain)
    if message and (message.due_at or message.state in ARRIVED):
        _watch(tx, plain, message)
    elif plain.closes_at <= tx.now:
        reason = plain.reason or (message and message.note) or TOO_LATE
        tx.change(plain, state=PlainState.NOT_SENT, reason=reason, wake_at=None)
    else:
        tx.change(plain, wake_at=min(_try_to_send(tx, setup, plain, message), plain.closes_at))
    if plain.is_reminder:
        report_gaps(tx, setup.study, tx.get(Participant, plain.participant_id))


def _watch(tx: Transaction, plain: PlainMessage, message: Message) -> None:
    """A carrier can report a failure hours after it took the message. We look soon at first, and then less often."""
    if message.state is MessageState.DELIVERED or (message.state in ARRIVED and plain.closes_at <= tx.now):
        tx.change(plain, state=PlainState.SENT, wake_at=None)
    else:
        tx.change(plain, wake_at=tx.now + min(max(tx.now - message.at, _SOON), _LOOK_AGAIN))


def _try_to_send(tx: Transaction, setup: Setup, plain: PlainMessage, lost: Message | None) -> datetime:
    """Returns when to look again. `lost` is an earlier try, which did not arrive."""
    respondent = respondents_of(tx, plain.participant_id)[plain.role]
    if lacks_its_time(plain):
        return _hold(tx, plain, NO_TIME)
    if current_lock(tx):
        return _hold(tx, plain, LOCKED)
    route = route_or_reason(tx, setup, respondent)
    if route == NOT_CONFIRMED:
        _ask_for_the_code(tx, setup, respondent)
    if isinstance(route, str):
        return _hold(tx, plain, route)
    if lost and lost.address_id == route.address.id and _would_fail_again(tx, lost):
        return _hold(tx, plain, f"it did not arrive ({lost.note})")
    if tx.try_lock(Address, route.address.id) is None:
        return tx.now + _SOON
    conversation = Conversation(tx, setup, route.address)
    if (later := _not_before(conversation, plain, respondent)) > tx.now:
        if later < plain.closes_at:
            tx.change(plain, reason="")
        else:
            tx.change(plain, reason=plain.reason or "their hours are over until it is too late")
        return later
    _queue(conversation, respondent, _with_its_companion(tx, plain))
    return tx.now + _SOON


def _hold(tx: Transaction, plain: PlainMessage, reason: str) -> datetime:
    tx.change(plain, reason=reason)
    return tx.now + _LOOK_AGAIN


def _would_fail_again(tx: Transaction, lost: Message) -> bool:
    was_refused = lost.state is MessageState.FAILED or lost.note == OVER_THE_LIMIT
    return was_refused and tx.now - lost.at < timedelta(days=1)


def _not_before(conversation: Conversation, plain: PlainMessage, respondent: Respondent) -> datetime:
    """It waits for a lull in the questions, and keeps away from a crisis, unless an appointment cannot wait."""
    tx, address, chat = conversation.tx, conversation.address, conversation.chat
    allowed, free_at = conversation.setup.next_allowed(tx, respondent), tx.now
    if chat.resting:
        free_at = conversation.free_at()
    elif chat.phase is Phase.ASKING and address.active_at:
        free_at = max(tx.now, address.active_at + _STILL_ANSWERING)
    if role := conversation.setup.study.roles.get(respondent.role):
        free_at = role.next_allowed(free_at, zone_of(tx.get(Participant, plain.participant_id)))
    cannot_wait = plain.is_reminder and free_at > plain.closes_at - _TIME_TO_SET_OUT
    return allowed if cannot_wait else free_at


def _with_its_companion(tx: Transaction, plain: PlainMessage) -> list[PlainMessage]:
    """The news of a move, and the reminder of the new time, are one message if both are due."""
    about = {"participant_id": plain.participant_id, "role": plain.role, "event": plain.event}
    for other in tx.all(PlainMessage, False, **about, occurrence=plain.occurrence) if plain.is_reminder else ():
        fits = other.is_reminder and bool(other.moved_from) != bool(plain.moved_from) and not lacks_its_time(other)
        if fits and tx.try_lock(PlainMessage, other.id) and _is_ready(tx, other):
            return [plain, other] if plain.moved_from else [other, plain]
    return [plain]


def _is_ready(tx: Transaction, plain: PlainMessage) -> bool:
    message = message_of(tx, plain)
    is_on_its_way = message is not None and (message.due_at is not None or message.state in ARRIVED)
    return plain.state is PlainState.PLANNED and plain.due_at <= tx.now < plain.closes_at and not is_on_its_way


def _queue(conversation: Conversation, respondent: Respondent, together: Sequence[PlainMessage]) -> None:
    tx, address, context = conversation.tx, conversation.address, conversation.context(respondent)
    child = conversation.child_name(tx.get(Participant, respondent.participant_id))
    words = "\n".join(line for plain in together for line in _lines(context, plain, child))
    about = [words, *(f"{plain.timepoint} {plain.day} {plain.time}" for plain in together)]
    whose = child if _must_say_whose(conversation, together) else ""
    about += [whose] if whose else []
    if (message := _copy_for_another(conversation, respondent, about)) is None:
        name = child if respondent.role == CHILD else respondent.name
        hello = context.voice.say("Hi {name}.", name=name) + " " if name and is_shared(conversation.users) else ""
        hello += f"{whose}: " if whose and respondent.role != CHILD else ""
        is_first = address.last_sent_at is None and not unsent(tx, address)
        ending = [invitations.how_to_stop(context)] if address.channel == EMAIL or is_first else []
        text = "\n\n".join([f"{context.study}: {hello}{words}", *way_back(conversation, context), *ending])
        extras: dict[str, object] = {"about": about, "subject": context.study if address.channel == EMAIL else ""}
        extras |= {"news_of": respondent.participant_id} if together[0].moved_from else {}
        enqueue(tx, address, Purpose.TELL, text, extras, respondent_id=respondent.id)
        message = max(unsent(tx, address), key=lambda each: each.id)
    for plain in together:
        tx.change(plain, message_id=message.id, respondent_id=respondent.id, reason="")


def _must_say_whose(conversation: Conversation, together: Sequence[PlainMessage]) -> bool:
    """A parent of twins, or a teacher of two pupils, cannot tell whose appointment it is unless the text names them."""
    first, texts = together[0], (Wording(text) for plain in together for text in plain.texts)
    has_others = any(each.participant_id != first.participant_id for each in conversation.present)
    return first.is_reminder and has_others and not any("child" in each.fields() for each in texts)


def _lines(context: Context, plain: PlainMessage, child: str) -> list[str]:
    voice = context.voice
    if plain.moved_from:
        day, _, time = plain.moved_from.partition(" ")
        old, new = f"{voice.day(date.fromisoformat(day))} {time}", f"{voice.day(plain.day)} {plain.time}"
        if calls_off(plain):
            return [voice.say("What was planned for {old} has been cancelled.", old=old.strip())]
        return [voice.say("What was planned for {old} has moved to {new}.", old=old.strip(), new=new.strip())]
    fields = {"date": voice.day(plain.day), "time": plain.time, "child": child}
    return [voice.in_order(Wording(text).fill(context.language, fields)) for text in plain.texts]


def _copy_for_another(conversation: Conversation, respondent: Respondent, about: list[str]) -> Message | None:
    """People who share a phone get the same words once, unless news of a change has come since."""
    tx = conversation.tx
    for message in reversed(tx.all(Message, address_id=conversation.address.id, purpose=Purpose.TELL)):
        is_recent = tx.now - message.at < _ONE_COPY_WITHIN and (message.due_at or message.state in ARRIVED)
        if is_recent and message.extras.get("about") == about:
            return message if message.respondent_id != respondent.id else None
        if message.extras.get("news_of") == respondent.participant_id:
            break
    return None


def _ask_for_the_code(tx: Transaction, setup: Setup, respondent: Respondent) -> None:
    """A number that may be mistyped is told nothing else. Where questions are due, their invitation asks for it."""
    route = setup.route(tx, respondent)
    if not isinstance(route, Route) or route.address.channel != SMS or setup.next_allowed(tx, respondent) > tx.now:
        return
    theirs = tx.all(Assessment, participant_id=respondent.participant_id, role=respondent.role, ended_at=None)
    if any(each.opens_at <= tx.now for each in theirs) or tx.try_lock(Address, route.address.id) is None:
        return
    asked = (each for kind in SCHEDULED for each in tx.all(Message, address_id=route.address.id, purpose=kind))
    if all(each.state is MessageState.CANCELLED or tx.now - each.at > _ONE_CODE_REQUEST_WITHIN for each in asked):
        request = invitations.code_request(Conversation(tx, setup, route.address).context(respondent))
        enqueue(tx, route.address, Purpose.INVITATION, request.text, {}, respondent_id=respondent.id)
