"""Records what became of a send. Reports come late, twice and out of order, so a state only ever moves forward."""

import logging
import random
from datetime import datetime, timedelta

from bot import carriers, reachability
from bot.channels.base import Fate, Outcome
from bot.outbox import healing
from bot.outbox.queue import FOR_THE_TEAM, URGENT, cancel, unsent, wake_assessments
from scheduler.protocol.addresses import EMAIL, SMS, VOICE
from scheduler.records import alerts
from storage.tables import Address, Alert, AlertState, Assessment, Message, MessageState, Purpose
from storage.transaction import Transaction

log = logging.getLogger(__name__)
_IN_HAND = (MessageState.SENDING, MessageState.UNKNOWN)
_LOOK_UP_AFTER = (timedelta(seconds=2), timedelta(seconds=4))  # twice, since Twilio may be slow to list it
_HANDSET_WAITS = (timedelta(minutes=2), timedelta(minutes=30), timedelta(hours=3))
_LONGEST_WAIT, _LONGEST_URGENT_WAIT = timedelta(minutes=10), timedelta(minutes=1)
_TRY_AGAIN_AFTER, _REFUSED_INVITATION_WAITS = timedelta(days=1), timedelta(hours=12)
_ATTEMPTS_BEFORE_ALARM, _MOST_BLIND_RESENDS, _MOST_BLIND_CHARTS = 6, 12, 3


def settle(tx: Transaction, message_id: int, attempt: int, outcome: Outcome, can_look_up: bool) -> str | None:
    """Returns the message's channel, if the outcome was news."""
    found = tx.first(Message, id=message_id)
    if found is None or found.state is MessageState.DELIVERED:
        return None
    address = tx.get(Address, found.address_id, lock=True)
    message = tx.get(Message, message_id, lock=True)
    if attempt != message.attempts or not _is_news(message, outcome):
        return None
    if outcome.external_id and outcome.external_id != message.external_id:
        earlier = {"ids": [*message.extras.get("ids", ()), message.external_id]} if message.external_id else {}
        tx.change(message, external_id=outcome.external_id, extras=message.extras | earlier)
    if outcome.fate in (Fate.ACCEPTED, Fate.DELIVERED):
        _arrived(tx, address, message, outcome)
    elif outcome.fate in (Fate.UNKNOWN, Fate.NOT_FOUND):
        _in_doubt(tx, address, message, outcome, can_look_up)
    else:
        _did_not_arrive(tx, address, message, outcome)
    return message.channel


def mark_crisis(tx: Transaction, message: Message, undelivered: bool) -> None:
    """The team is told again, even about an acknowledged alert, when its crisis text does not get through."""
    for alert in (tx.get(Alert, number, lock=True) for number in message.extras.get("alerts", ())):
        if tx.change(alert, crisis_undelivered=undelivered) and undelivered and alert.state is not AlertState.CLOSED:
            tx.change(alert, notify_at=tx.now)


def _is_news(message: Message, outcome: Outcome) -> bool:
    if message.state in _IN_HAND:
        return True
    if message.state is MessageState.SENT:
        return outcome.fate is Fate.DELIVERED or (outcome.fate is not Fate.ACCEPTED and outcome.external_id is not None)
    # We gave up on finding it and queued it again, and now the carrier says that it has it after all.
    is_unheard_of = outcome.external_id not in (None, message.external_id)
    return message.state is MessageState.QUEUED and is_unheard_of


def _arrived(tx: Transaction, address: Address, message: Message, outcome: Outcome) -> None:
    is_first_word = message.state is not MessageState.SENT
    state = MessageState.DELIVERED if outcome.fate is Fate.DELIVERED else MessageState.SENT
    tx.change(message, state=state, due_at=None, note="")
    if outcome.fate is Fate.DELIVERED:
        if address.retry_at and message.handed_at and message.handed_at >= address.retry_at:  # the new try worked
            reachability.mark_reachable(tx, address)
        if message.purpose is Purpose.TEAM:
            healing.member_was_reached(tx, message)
        if message.attempts > 1:
            alerts.resolve(tx, f"service:{message.channel}")
    if not is_first_word or message.handed_at is None:
        return
    mark_crisis(tx, message, undelivered=False)
    if message.prompt == address.prompt:
        # The carrier's clock dates the replies, so if it runs behind ours, it dates the question too.
        dated = min(message.handed_at, (outcome.carrier_time or message.handed_at) + timedelta(microseconds=999_999))
        if dated < message.handed_at:
            tx.change(message, extras=message.extras | {"dated": dated.isoformat()})
        tx.change(address, prompted_at=min(address.prompted_at or dated, dated))
    for assessment in _invited_by(tx, message):
        tx.change(assessment, invited_at=assessment.invited_at or message.handed_at)
    if "invites" in message.extras:
        wake_assessments(tx, message)


def _in_doubt(tx: Transaction, address: Address, message: Message, outcome: Outcome, can_look_up: bool) -> None:
    if not can_look_up:
        _repeat_blindly(tx, message, outcome)
        return
    looks, failures = message.extras.get("looks", 0), message.extras.get("failed_looks", 0)
    if message.state is MessageState.SENDING:
        looks = failures = 0
    elif outcome.fate is Fate.UNKNOWN:
        failures += 1
    elif (looks := looks + 1) >= len(_LOOK_UP_AFTER) or (
        message.handed_at and tx.now - message.handed_at > _LONGEST_URGENT_WAIT
    ):
        _never_arrived(tx, address, message)
        _retry(tx, message, Outcome(Fate.BUSY, "the carrier lost it"), _backoff(message) - timedelta(seconds=1))
        return
    if failures == _ATTEMPTS_BEFORE_ALARM:
        _alarm(tx, message, outcome.code)
    wait = min(_LOOK_UP_AFTER[min(looks, len(_LOOK_UP_AFTER) - 1)] * 2 ** min(failures, 10), _LONGEST_URGENT_WAIT)
    extras = message.extras | {"looks": looks, "failed_looks": failures}
    tx.change(message, state=MessageState.UNKNOWN, due_at=tx.now + wait, extras=extras, note=outcome.code)


def _repeat_blindly(tx: Transaction, message: Message, outcome: Outcome) -> None:
    """Each copy may have arrived, so there is a limit. Reaching it shows nothing about the recipient."""
    doubts = message.extras.get("doubts", 0) + 1
    if message.purpose is Purpose.CHART and doubts >= _MOST_BLIND_CHARTS:  # the next question waits behind it
        _fail(tx, message, outcome.code)
    elif doubts < _MOST_BLIND_RESENDS:
        _retry(tx, message, outcome, _backoff(message), doubts=doubts)
    elif message.priority <= FOR_THE_TEAM:
        _retry(tx, message, outcome, _LONGEST_WAIT, doubts=doubts)
    else:
        _fail(tx, message, outcome.code)
        _alarm(tx, message, outcome.code)


def _did_not_arrive(tx: Transaction, address: Address, message: Message, outcome: Outcome) -> None:
    _never_arrived(tx, address, message)
    if message.channel == EMAIL and message.state is MessageState.SENT:
        tx.change(message, extras=message.extras | {"bounced": True})
    misses = message.extras.get("misses", 0)
    match outcome.fate:
        case Fate.BUSY:
            _retry(tx, message, outcome, outcome.wait or _backoff(message))
        case Fate.OUR_ACCOUNT:
            _alarm(tx, message, outcome.code)
            _retry(tx, message, outcome, max(_backoff(message), _LONGEST_URGENT_WAIT))
        case Fate.UNANSWERED:
            tx.change(message, state=MessageState.SENT, due_at=None, note=outcome.code)
        case Fate.REJECTED if message.channel != VOICE:
            _refused(tx, message, outcome.code)
            if message.purpose is Purpose.TEAM and healing.follows_a_failure(tx, message):
                _member_missed(tx, message, outcome)
        case _ if message.purpose is Purpose.TEAM:
            _member_missed(tx, message, outcome)
        case Fate.HANDSET_OFF if misses < len(_HANDSET_WAITS):
            mark_crisis(tx, message, undelivered=True)
            _retry(tx, message, outcome, _HANDSET_WAITS[misses], misses=misses + 1, waits_for_them=True)
        case Fate.OPTED_OUT:
            _fail(tx, message, outcome.code)
            reachability.opt_out(tx, address, message.handed_at or tx.now)
        case _:
            _give_up(tx, address, message, outcome.code, passing=outcome.fate is not Fate.UNREACHABLE)


def _refused(tx: Transaction, message: Message, why: str) -> None:
    """The address and the channel may both be sound, so the news of it goes the usual way."""
    _fail(tx, message, why)
    about = ", ".join(map(str, message.extras.get("notices", ())))
    what = f"A notice of alert {about} to {message.extras['member']}" if about else f"Message {message.id}"
    log.error("Message %s by %s is not going out: %s", message.id, message.channel, why)
    # Not one alert for each: if this news were refused in its turn, there would be no end. It is never urgent itself,
    # so an urgent notice can have an alert of its own, which no older one hides.
    topic = f"{message.channel} refused" + (" to the team" if message.purpose is Purpose.TEAM else "")
    if about and message.priority == URGENT:
        topic += f": {max(message.extras['notices'])}"
    alerts.about_service(tx, topic, f"{what} was refused, and is not going out by {message.channel}: {why}.")
    for assessment in _invited_by(tx, message):
        if assessment.invited_at is None and assessment.wake_at:  # a spam filter takes quick repeats badly
            tx.change(assessment, wake_at=min(tx.now + _REFUSED_INVITATION_WAITS, assessment.closes_at))


def _member_missed(tx: Transaction, message: Message, outcome: Outcome) -> None:
    """The rest of the team hears at once. The message is given up, so that no later alert waits behind it."""
    _fail(tx, message, outcome.code)
    how = {SMS: "Texts", VOICE: "Calls"}.get(message.channel, "Mails")
    why = "they have texted STOP, and must text START" if outcome.fate is Fate.OPTED_OUT else outcome.code
    summary = f"{how} to {message.extras.get('member', 'a member of the team')} fail, so they may miss alerts: {why}."
    alerts.about_service(tx, f"{alerts.FAILING_MEMBER}{message.address_id}", summary)


def _never_arrived(tx: Transaction, address: Address, message: Message) -> None:
    """Undoes what was counted from this attempt, so that no reply is filed under a question that nobody saw."""
    dated = datetime.fromisoformat(message.extras["dated"]) if "dated" in message.extras else None
    if message.prompt == address.prompt and address.prompted_at in (message.handed_at, dated):
        tx.change(address, prompted_at=None)
    for assessment in _invited_by(tx, message):
        if assessment.invited_at == message.handed_at:
            tx.change(assessment, invited_at=None)


def _retry(tx: Transaction, message: Message, outcome: Outcome, wait: timedelta, **notes: object) -> None:
    if outcome.slow_down:
        carriers.hold(tx, message.channel, tx.now + min(wait, carriers.LONGEST_HOLD))
    if message.attempts == _ATTEMPTS_BEFORE_ALARM and outcome.fate is not Fate.HANDSET_OFF:
        _alarm(tx, message, outcome.code)
    extras = {name: value for name, value in message.extras.items() if name not in ("looks", "waits_for_them")} | notes
    tx.change(message, state=MessageState.QUEUED, due_at=tx.now + wait, extras=extras, note=outcome.code)


def _backoff(message: Message) -> timedelta:
    longest = _LONGEST_URGENT_WAIT if message.purpose in (Purpose.CRISIS, Purpose.TEAM) else _LONGEST_WAIT
    return min(timedelta(seconds=2 ** min(message.attempts - 1, 12)), longest) * random.uniform(1, 1.25)


def _give_up(tx: Transaction, address: Address, message: Message, why: str, passing: bool) -> None:
    _fail(tx, message, why)
    reachability.mark_unreachable(tx, address, why, tx.now + _TRY_AGAIN_AFTER if passing else None)
    for other in unsent(tx, address):
        if other.state is MessageState.QUEUED and other.purpose not in (Purpose.CRISIS, Purpose.TEAM):
            cancel(tx, other, "unreachable")


def _fail(tx: Transaction, message: Message, why: str) -> None:
    tx.change(message, state=MessageState.FAILED, due_at=None, note=why)
    mark_crisis(tx, message, undelivered=True)
    for assessment in _invited_by(tx, message):
        if assessment.invited_at is None:
            tx.change(assessment, address_id=None)
    if message.purpose is Purpose.TEAM:
        log.error("An alert could not be sent to a member of the team by %s: %s", message.channel, why)


def _alarm(tx: Transaction, message: Message, why: str) -> None:
    log.error("Messages by %s are not going out: %s", message.channel, why)
    mark_crisis(tx, message, undelivered=True)
    alerts.about_service(tx, message.channel, f"Messages by {message.channel} are not going out: {why}.")


def _invited_by(tx: Transaction, message: Message) -> list[Assessment]:
    return [tx.get(Assessment, number, lock=True) for number in message.extras.get("invites", ())]
