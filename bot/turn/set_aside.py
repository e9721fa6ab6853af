"""A message that gets no turn is still kept and screened, STOP still works, and a person is told to read it."""

from dataclasses import replace

from bot import reachability
from bot.channels.base import Incoming
from bot.conversation import Conversation
from bot.turn.concerns import raise_concerns
from bot.turn.responses import Response
from flows import steps
from flows.state import Chat, Form, Reply
from scheduler.records import alerts
from storage.tables import AddressState, Message

FAULT = "A message was kept but could not be handled, because of a fault in Checkback. Read it, and see the log."
FLOOD = "One address has sent more messages today than the limit. The rest are kept and screened, but not answered."


def set_aside(conversation: Conversation, incoming: Incoming, message: Message, why: str) -> None:
    tx, writer = conversation.tx, next(iter(conversation.present), None)
    tx.change(message, note="unread", respondent_id=writer and writer.id)
    alert = alerts.about_service(tx, f"turn:{conversation.address.id}", why)
    tx.change(alert, address_id=conversation.address.id, detail=alert.detail or incoming.text)
    context = replace(conversation.context(writer), may_assure=False)
    step = steps.step(context, Chat(), None, Reply(incoming.text, Form.MEDIA, incoming.carrier_command))
    if step.chat.stopped and why is FAULT:
        tx.change(conversation.address, state=AddressState.OPTED_OUT, consent_at=incoming.at)
    elif step.chat.stopped:
        reachability.opt_out(tx, conversation.address, incoming.at)
    raised = raise_concerns(conversation, step, message, writer, None)
    if step.is_crisis:
        response = Response(conversation, incoming.at)
        response.add(step, context, None, writer, raised)
        response.queue()
