"""What sort of thing has arrived, judged by its timing and by what was said before."""

from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa

from bot.channels.base import Incoming
from bot.conversation import Conversation
from flows.reactions import has_quote, is_automatic, reaction_remainder
from flows.sms import fills_its_segments
from flows.state import Concern, Form, Phase, Reading, Reply, Step
from flows.text import tidy
from scheduler.protocol.addresses import SMS
from storage.statements import Prepared
from storage.tables import Message, MessageState, Purpose

_USUAL_SEND = timedelta(seconds=3)
_FRAGMENTS_WITHIN = timedelta(seconds=10)
_MOST_ALIKE, _MOST_ALARMS, _A_MACHINES_DELAY = 3, 15, timedelta(minutes=10)
_NOT_A_REPLY = (Reading.DOUBLE, Reading.EARLY, Reading.REACTION, Reading.EDIT, Reading.OLD_BUTTON)
_messages = Message.table.c
_RECENT_TEXTS = (
    sa.select(_messages.text)
    .where(_messages.address_id == sa.bindparam("address_id"), _messages.purpose != Purpose.INCOMING)
    .order_by(_messages.id.desc())
    .limit(50)
)
_LATELY_SENT = Prepared(
    sa.select(Message.table)
    .where(_messages.address_id == sa.bindparam("address_id"), _messages.attempts > sa.literal_column("0"))
    .order_by(_messages.id.desc())
    .limit(sa.literal_column("6"))
)


def classify(conversation: Conversation, incoming: Incoming, is_prompt_on_its_way: bool) -> Reply:
    if incoming.form is Form.BUTTON:
        return _tap(conversation, incoming)
    if has_quote(incoming.text) and incoming.channel == SMS:
        ours = list(conversation.tx.connection.scalars(_RECENT_TEXTS, {"address_id": conversation.address.id}))
        if (remainder := reaction_remainder(incoming.text, ours, conversation.setup.study.languages)) is not None:
            return Reply(remainder, Form.REACTION)
    form = _form(conversation, incoming, is_prompt_on_its_way)
    is_looping = _times(conversation, incoming) > _MOST_ALIKE or _alarms(conversation, incoming) >= _MOST_ALARMS
    return Reply(incoming.text, form, incoming.carrier_command, is_looping, _since_we_wrote(conversation, incoming))


def undelivered_question(conversation: Conversation, incoming: Incoming) -> Message | None:
    """The open question, if they repeat themselves while a carrier that reports deliveries has yet to deliver it."""
    address = conversation.address
    if incoming.channel != SMS or conversation.chat.phase is not Phase.ASKING or not _is_repeat(conversation, incoming):
        return None
    lately = conversation.tx.select(Message, _LATELY_SENT, address_id=address.id)
    delivered = {each.prompt for each in lately if each.state is MessageState.DELIVERED}
    on_its_way = (each for each in lately if each.prompt == address.prompt and each.state is MessageState.SENT)
    return next(on_its_way, None) if delivered and address.prompt not in delivered else None


def may_have_missed_prompt(conversation: Conversation, incoming: Incoming, unsettled: Message | None) -> bool:
    """If so, the reply brings the question again instead of answering it.

    People who hear nothing send their last answer once more. So while a send is in doubt, that is no new answer.
    """
    handed = _handed_at(conversation)
    if handed is None or unsettled is None:
        return handed is None and unsettled is None
    is_in_doubt = unsettled.state is not MessageState.SENDING or conversation.tx.now - handed > _USUAL_SEND
    return is_in_doubt and _is_repeat(conversation, incoming)


def may_be_fragment(conversation: Conversation, incoming: Incoming) -> int | None:
    """The message that began a free-text answer, if this one could be the next part of it."""
    last = conversation.address.last_reply
    is_close = last.get("continues") and incoming.at - _time_of(last) <= _FRAGMENTS_WITHIN
    return last["continues"] if is_close and incoming.form is Form.TEXT else None


def memory_after(conversation: Conversation, incoming: Incoming, step: Step, text_answer: int | None) -> dict[str, Any]:
    """What will be needed to judge the next message."""
    if step.reading in _NOT_A_REPLY:
        return conversation.address.last_reply
    text = None if incoming.form is Form.BUTTON else tidy(incoming.text[:200])
    is_cut = incoming.channel == SMS and fills_its_segments(incoming.text)
    memory: dict[str, Any] = {"text": text, "at": incoming.at.isoformat(), "continues": text_answer if is_cut else None}
    is_alarming = any(concern is Concern.RISK_PHRASE for concern, _ in step.concerns)
    memory["alarms"] = _alarms(conversation, incoming) + 1 if is_alarming else 0
    return memory | {"times": _times(conversation, incoming), "button": incoming.button}


def count_today(conversation: Conversation) -> int:
    """This message included."""
    return 1 + conversation.address.received_count * (conversation.address.received_on == conversation.tx.now.date())


def daily_allowance(conversation: Conversation) -> int:
    return 2 * conversation.setup.study.chat.daily_limit


def tally(conversation: Conversation) -> dict[str, Any]:
    return {"received_on": conversation.tx.now.date(), "received_count": count_today(conversation)}


def is_overtaken(conversation: Conversation, incoming: Incoming) -> bool:
    """A STOP or START that is fetched after an outage must not undo a later one."""
    latest = conversation.address.consent_at
    return latest is not None and incoming.at < latest.replace(microsecond=0)


def time_since_last_reply(conversation: Conversation, incoming: Incoming) -> timedelta:
    return incoming.at - _time_of(conversation.address.last_reply) if conversation.address.last_reply else timedelta.max


def _tap(conversation: Conversation, incoming: Incoming) -> Reply:
    """One button tapped twice in a moment can mean only one thing, so nothing is said of it."""
    address, (prompt, _, value) = conversation.address, incoming.button.partition(":")
    if incoming.button == address.last_reply.get("button") and _is_within_guard(conversation, incoming):
        return Reply("", Form.DOUBLE)
    # Under "Did you mean", the question's own buttons still work.
    is_open = prompt == str(address.prompt) or (bool(conversation.chat.guess) and prompt == str(address.prompt - 1))
    return Reply(value, Form.BUTTON if is_open else Form.OLD_BUTTON)


def _is_within_guard(conversation: Conversation, incoming: Incoming) -> bool:
    return abs(time_since_last_reply(conversation, incoming)) < conversation.setup.study.chat.repeat_guard.length


def _since_we_wrote(conversation: Conversation, incoming: Incoming) -> timedelta:
    sent_at = conversation.address.last_sent_at
    return incoming.at - sent_at if sent_at else timedelta.max


def _form(conversation: Conversation, incoming: Incoming, is_prompt_on_its_way: bool) -> Form:
    if incoming.form is not Form.TEXT:
        return incoming.form
    if _is_repeat(conversation, incoming) and _is_within_guard(conversation, incoming):
        return Form.DOUBLE
    if is_automatic(incoming.text, conversation.setup.study.languages):
        return Form.AUTOMATIC
    return Form.EARLY if _is_early(conversation, incoming, is_prompt_on_its_way) else Form.TEXT


def _is_repeat(conversation: Conversation, incoming: Incoming) -> bool:
    return incoming.form is Form.TEXT and tidy(incoming.text[:200]) == conversation.address.last_reply.get("text")


def _times(conversation: Conversation, incoming: Incoming) -> int:
    """How often in a row these words have come, each soon after the last."""
    is_again = _is_repeat(conversation, incoming) and time_since_last_reply(conversation, incoming) < _A_MACHINES_DELAY
    return int(conversation.address.last_reply.get("times", 1)) + 1 if is_again else 1


def _alarms(conversation: Conversation, incoming: Incoming) -> int:
    """How many texts with a risk phrase came in a row just before this one, whatever their words."""
    alarms: int = conversation.address.last_reply.get("alarms", 0)
    return alarms if alarms and time_since_last_reply(conversation, incoming) < _A_MACHINES_DELAY else 0


def _is_early(conversation: Conversation, incoming: Incoming, is_prompt_on_its_way: bool) -> bool:
    handed = _handed_at(conversation)
    if handed is None:
        return is_prompt_on_its_way
    return incoming.received_at < handed or incoming.at < handed.replace(microsecond=0)


def _handed_at(conversation: Conversation) -> datetime | None:
    """A time far ahead means that our clock was wrong. Believing it would make every reply early."""
    handed = conversation.address.prompted_at
    return handed if handed and handed < conversation.tx.now + timedelta(minutes=1) else None


def _time_of(last_reply: dict[str, Any]) -> datetime:
    return datetime.fromisoformat(last_reply["at"])
