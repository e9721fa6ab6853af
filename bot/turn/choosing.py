"""Which assessment a reply asks for: by its number in a list, by a button, or by going back just after its end."""

from dataclasses import replace
from typing import NamedTuple

from bot.conversation import Assignment, Conversation
from flows import steps
from flows.invitations import BEGIN, BEGIN_BUTTON
from flows.reading.meanings import Sense, chosen_from, meaning_of
from flows.reading.replies import Reader
from flows.state import Form, Phase, Reply
from flows.vocabulary import Command
from storage.tables import Assessment, Participant

_SHOW_IT = Reply("", Form.TEXT, Command.START)


class Chosen(NamedTuple):
    """`reply` is what the message comes to once the assignment is in hand. Without one, the choice has gone."""

    assignment: Assignment | None
    phase: Phase
    reply: Reply
    is_revisit: bool = False


def what_is_chosen(conversation: Conversation, reply: Reply) -> Chosen | None:
    chat = conversation.chat
    if chat.stopped:
        return None
    if reply.form in (Form.BUTTON, Form.OLD_BUTTON) and reply.text.startswith(BEGIN_BUTTON):
        return _by_button(conversation, reply.text.removeprefix(BEGIN_BUTTON))
    if chat.finished and chat.phase not in (Phase.ASKING, Phase.PAUSED) and (back := _back(conversation, reply)):
        return back
    return _from_the_list(conversation, reply) if chat.phase is Phase.OFFERED and chat.choices else None


def _by_button(conversation: Conversation, number: str) -> Chosen:
    """Its data need not be that of any button that we sent."""
    found = _waiting(conversation, int(number) if number.isascii() and number.isdecimal() and len(number) < 10 else 0)
    is_open = (
        found and conversation.chat.phase is Phase.ASKING and conversation.address.assessment_id == found.assessment.id
    )
    return Chosen(found, Phase.ASKING if is_open else Phase.OFFERED, _SHOW_IT)


def _back(conversation: Conversation, reply: Reply) -> Chosen | None:
    found = conversation.just_finished() if reply.form in (Form.TEXT, Form.EARLY) else None
    if found is None:
        return None
    context, last = conversation.context(found.respondent), conversation.sheet(found).last_answered()
    meaning = last and meaning_of(reply.text, last.item, Reader(context.language, context.today))
    is_correction = meaning and meaning.sense is Sense.CORRECTION and not meaning.has_remark
    wants_to = steps.command_in(context, reply) is Command.BACK or (is_correction and not conversation.chat.noted)
    return Chosen(found, Phase.PAUSED, _SHOW_IT, is_revisit=True) if wants_to else None


def _from_the_list(conversation: Conversation, reply: Reply) -> Chosen:
    """A reply that picks nothing is about the first entry."""
    tx, chat = conversation.tx, conversation.chat
    listed = [tx.first(Assessment, id=number) for number in chat.choices]
    names = [conversation.child_name(tx.get(Participant, each.participant_id)) if each else "" for each in listed]
    labels = names if all(names) and len(set(names)) == len(names) else ["?"] * len(names)
    current = conversation.current()
    context = conversation.context(current.respondent if current else None)
    is_choosing = reply.form is Form.TEXT and not chat.choosing_language
    index = chosen_from(reply.text, labels, Reader(context.language, context.today)) if is_choosing else None
    found = _waiting(conversation, chat.choices[index or 0])
    return Chosen(found, Phase.OFFERED, reply if index is None else replace(reply, text=BEGIN))


def _waiting(conversation: Conversation, number: int) -> Assignment | None:
    found = next((each for each in conversation.waiting() if each.assessment.id == number), None)
    if found is None or not conversation.is_confirmed(found):
        return None
    conversation.tx.get(Assessment, number, lock=True)
    return conversation.assignment(found.assessment)
