"""The team writes to a family, in its own words."""

from datetime import datetime, timedelta

from bot.conversation import Conversation, Setup
from bot.outbox.gate import STILL_A_REPLY
from bot.outbox.queue import enqueue
from flows.invitations import foot_of_a_mail
from flows.state import Context, Phase
from instruments.mistakes import InputError
from scheduler.protocol.addresses import EMAIL
from scheduler.records.contacts import Route, is_confirmed
from scheduler.records.people import may_be_asked
from storage import audit
from storage.audit import Actor
from storage.tables import (
    Address,
    AddressState,
    Contact,
    Message,
    Participant,
    ParticipantStatus,
    Purpose,
    Respondent,
    RespondentStatus,
)
from storage.transaction import Transaction

LONGEST_NOTE = 600
NOT_CONFIRMED = "their address is not confirmed"
_TWICE_WITHIN = timedelta(minutes=2)


def write_to(tx: Transaction, setup: Setup, actor: Actor, respondent: Respondent, text: str) -> datetime:
    """Returns when it goes, which is within their hours. What they write back is passed on, and is no answer."""
    return _queue(tx, setup, actor, _route(tx, setup, respondent).address, respondent, text, None)


def reply_to(tx: Transaction, setup: Setup, actor: Actor, message: Message, text: str) -> datetime:
    """Answers a message where it came from, even a stranger's. It goes at once if they have only just written."""
    address = tx.get(Address, message.address_id)
    writer = tx.get(Respondent, message.respondent_id) if message.respondent_id else None
    if obstacle := why_no_reply(tx, setup, message):
        raise InputError(obstacle)
    if writer and not _is_at(tx, writer, address):
        address = _route(tx, setup, writer).address
    return _queue(tx, setup, actor, address, writer, text, message.at + STILL_A_REPLY)


def why_no_reply(tx: Transaction, setup: Setup, message: Message) -> str:
    """Empty if the team can reply to it."""
    address = tx.get(Address, message.address_id)
    writer = tx.get(Respondent, message.respondent_id) if message.respondent_id else None
    if writer and (writer.status is not RespondentStatus.ACTIVE or not _is_at(tx, writer, address)):
        try:
            _route(tx, setup, writer)
        except InputError as error:
            return str(error)
    elif address.state is AddressState.OPTED_OUT:
        return "They have said STOP, so nothing can be sent. Phone them instead."
    elif address.state is AddressState.UNREACHABLE or address.channel not in setup.channels or not address.value:
        return "Messages do not reach them there. Phone them instead."
    return ""


def route_or_reason(tx: Transaction, setup: Setup, respondent: Respondent) -> Route | str:
    """For what nobody has written to this one person: where it can go, or why it cannot, in words for the team."""
    status = tx.get(Participant, respondent.participant_id).status
    if respondent.status is not RespondentStatus.ACTIVE or status is ParticipantStatus.WITHDRAWN:
        return "they have left the study"
    if status is ParticipantStatus.PAUSED:
        return "their messages are paused"
    if not may_be_asked(tx, respondent):
        return "no consent is recorded"
    route = setup.route(tx, respondent)
    if isinstance(route, Route):
        return route if is_confirmed(setup.study, route.contact) else NOT_CONFIRMED
    if route.state is None:
        return "they have no address that can be used"
    return "they have said STOP" if route.state is AddressState.OPTED_OUT else "messages do not reach them"


def way_back(conversation: Conversation, context: Context) -> list[str]:
    """What to add to a message that comes between somebody and an open question."""
    chat = conversation.chat
    is_open = chat.phase is Phase.ASKING and conversation.current() and not chat.resting
    is_open = is_open and conversation.address.channel != EMAIL
    return [context.voice.say("To go back to the questions, reply 1.")] if is_open else []


def as_sent(context: Context, channel: str, text: str) -> str:
    """The team's words under the study's title."""
    return f"{context.study}: {text}" + (f"\n\n{foot_of_a_mail(context)}" if channel == EMAIL else "")


def queue_note(
    conversation: Conversation, actor: Actor, to: Respondent | None, text: str, any_hour_until: datetime | None = None
) -> None:
    tx, address, context = conversation.tx, conversation.address, conversation.context(to)
    whole = "\n\n".join([as_sent(context, address.channel, text), *way_back(conversation, context)])
    about = {"respondent_id": to and to.id, "any_hour_until": any_hour_until}
    enqueue(tx, address, Purpose.NOTE, whole, {"subject": context.study, "written": text}, **about)
    study_id = tx.get(Participant, to.participant_id).study_id if to else ""
    audit.record(tx, actor, "message written", study_id, to=to.role if to else "an unknown sender")


def was_written(tx: Transaction, address: Address, text: str, within: timedelta) -> bool:
    notes = tx.all(Message, address_id=address.id, purpose=Purpose.NOTE)
    return any(each.extras.get("written") == text and tx.now - each.at < within for each in notes)


def _queue(
    tx: Transaction,
    setup: Setup,
    actor: Actor,
    address: Address,
    to: Respondent | None,
    text: str,
    any_hour_until: datetime | None,
) -> datetime:
    if not 0 < len(text := text.strip()) <= LONGEST_NOTE:
        raise InputError(f"Write a message of up to {LONGEST_NOTE} characters.")
    conversation = Conversation(tx, setup, tx.get(Address, address.id, lock=True))
    if not was_written(tx, address, text, _TWICE_WITHIN):  # a form that is sent twice acts once
        queue_note(conversation, actor, to, text, any_hour_until)
    return tx.now if to is None or (any_hour_until and tx.now <= any_hour_until) else setup.next_allowed(tx, to)


def _is_at(tx: Transaction, respondent: Respondent, address: Address) -> bool:
    return tx.first(Contact, respondent_id=respondent.id, address_id=address.id) is not None


def _route(tx: Transaction, setup: Setup, respondent: Respondent) -> Route:
    route = setup.route(tx, respondent)
    if respondent.status is not RespondentStatus.ACTIVE:
        raise InputError(f"The {respondent.role} has withdrawn, so nothing can be sent.")
    if not isinstance(route, Route):
        raise InputError(f"The {respondent.role} has no address that works, or has said STOP. Phone them instead.")
    if not is_confirmed(setup.study, route.contact):
        raise InputError(
            f"The {respondent.role}'s address is not confirmed, and may be a stranger's. Phone them first."
        )
    return route
