"""The team writes to a family, in its own words."""

from dataclasses import replace

from bot.conversation import Conversation, Setup
from bot.outbox.queue import enqueue
from instruments.mistakes import InputError
from scheduler.protocol.addresses import EMAIL
from scheduler.records.contacts import Route, is_confirmed
from storage import audit
from storage.audit import Actor
from storage.tables import Address, Participant, Purpose, Respondent, RespondentStatus
from storage.transaction import Transaction

LONGEST_NOTE = 600


def write_to(tx: Transaction, setup: Setup, actor: Actor, respondent: Respondent, text: str) -> None:
    """It goes within their hours. What they write back is no answer to a question: it raises an alert."""
    if not 0 < len(text := text.strip()) <= LONGEST_NOTE:
        raise InputError(f"Write a message of up to {LONGEST_NOTE} characters.")
    conversation = Conversation(tx, setup, tx.get(Address, _route(tx, setup, respondent).address.id, lock=True))
    context = conversation.context(respondent)
    conversation.pause()
    conversation.save(replace(conversation.chat, noted=True, unclear=0, choosing_language=False))
    contact = "\n\n" + context.voice.say("Please do not reply to this e-mail. Contact: {to}", to=context.contact)
    text = f"{context.study}: {text}{contact * (conversation.address.channel == EMAIL)}"
    enqueue(tx, conversation.address, Purpose.NOTE, text, {"subject": context.study}, respondent_id=respondent.id)
    audit.record(
        tx, actor, "message written", tx.get(Participant, respondent.participant_id).study_id, to=respondent.role
    )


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
