"""A turn on the web form. It returns what the next page must tell them."""

import re
from dataclasses import dataclass, replace
from typing import Any

from bot.charts import chart_data
from bot.conversation import Assignment, Conversation
from bot.form.visit import Visit
from bot.turn import arrivals
from bot.turn.completion import complete
from bot.turn.concerns import raise_concerns
from flows import questions, steps
from flows.answer_sheet import AnswerSheet
from flows.reading.meanings import says_nothing
from flows.risk import sounds_dangerous
from flows.state import Chat, Form, Phase, Reading, Reply, Step
from flows.vocabulary import Command
from scheduler.protocol.addresses import WEB
from scheduler.records.assessments import Source, save_sheet
from scheduler.records.links import FORM_VISIT, LIFETIMES
from storage.tables import Address, Message, MessageState, Purpose, Respondent

HELP = "help"
Notice = dict[str, Any]


@dataclass(frozen=True)
class Submission:
    item: str  # INSTRUMENT.ITEM, as it stood on their page
    button: str = ""
    typed: str = ""
    picked: tuple[int, ...] = ()


def take_web_turn(visit: Visit, sent: Submission) -> Notice:
    """A page that is out of date answers nothing. What was typed on it is still screened, and passed on."""
    conversation, context = visit.conversation, visit.context
    assignment = visit.assignment if visit.proof else None
    sheet = _sheet_at(conversation, assignment, sent.item) if assignment else None
    if sheet is None:
        _hold_for_their_return(visit, sent)
        return {"stale": sent.button != HELP} | overhear(conversation, visit.respondent, sent)
    assert assignment and visit.proof
    chat = Chat(Phase.ASKING, skip_refused=visit.proof.payload.get("skip_refused") == sent.item, picked=sent.picked)
    reply = _reply(sent, context.risk_phrases)
    step = steps.step(context, chat, sheet, reply)
    if reply.form is Form.BUTTON and _is_unsaved(sheet, sent, context.language):
        steps.overhear(context, step)
    message = _keep(conversation, visit.respondent, sent, step, assignment)
    _save(conversation, assignment, sheet, step.sheet or sheet, message)
    if step.finished:
        complete(conversation, assignment)
    _step_aside_in_chat(conversation, assignment, step)
    raise_concerns(conversation, step, message, visit.respondent, assignment)
    return _notice(step, sent, context.month_first) | _what_we_say(step)


def overhear(conversation: Conversation, writer: Respondent, sent: Submission) -> Notice:
    """For what was typed where it can answer nothing. A page that is sent twice is heard once."""
    context = conversation.context(writer)
    if sent.button != HELP and sent.typed == conversation.address.last_reply.get("typed"):
        is_dangerous = sounds_dangerous(sent.typed, context.risk_phrases)
        return {"crisis": context.crisis_help} if is_dangerous else {}
    reply = Reply(sent.typed, Form.FIELD, Command.HELP if sent.button == HELP else None)
    step = steps.step(context, Chat(), None, reply)
    raise_concerns(conversation, step, _keep(conversation, writer, sent, step, None), writer, None)
    return _what_we_say(step)


def tell(visit: Visit, notice: Notice) -> None:
    if visit.proof:
        visit.conversation.tx.change(
            visit.proof, payload=notice, expires_at=visit.conversation.tx.now + LIFETIMES[FORM_VISIT]
        )


def is_flooding(conversation: Conversation) -> bool:
    conversation.tx.change(conversation.address, **arrivals.tally(conversation))
    return conversation.address.received_count > 4 * arrivals.daily_allowance(conversation)


def _sheet_at(conversation: Conversation, assignment: Assignment, item: str) -> AnswerSheet | None:
    sheet = conversation.sheet(assignment)
    question = sheet.current()
    return sheet.at(question) if question and ".".join(question.key) == item and not question.instrument.link else None


def _reply(sent: Submission, phrases: tuple[str, ...]) -> Reply:
    if sent.button == HELP:
        return Reply(sent.typed, Form.FIELD, Command.HELP)
    # Danger in what they typed comes before the Skip or Back that they pressed under it.
    is_tap = sent.button and not sounds_dangerous(sent.typed, phrases)
    return Reply(sent.button, Form.BUTTON) if is_tap else Reply(sent.typed, Form.MEDIA if sent.button else Form.FIELD)


def _is_unsaved(sheet: AnswerSheet, sent: Submission, language: str) -> bool:
    """Whether they typed words, and then pressed Skip or Back under them."""
    question = sheet.current()
    stored = sheet.answer(question) if question else None
    has_words = bool(re.search(r"[^-0-9 .,/]", sent.typed)) and not says_nothing(sent.typed, language)
    return has_words and sent.typed != (stored and stored.value)


def _hold_for_their_return(visit: Visit, sent: Submission) -> None:
    """The visit ran out while they typed. The next one offers their words again."""
    if visit.proof is None and sent.typed:
        held = {"item": sent.item, "typed": sent.typed}
        visit.conversation.tx.change(visit.link, payload=visit.link.payload | {"held": held})


def _keep(
    conversation: Conversation, writer: Respondent, sent: Submission, step: Step, assignment: Assignment | None
) -> Message:
    """A tap is not a text, so it makes no row."""
    tx, text = conversation.tx, sent.typed or sent.button.upper()
    message = Message(conversation.address.id, WEB, Purpose.INCOMING, MessageState.RECEIVED, tx.now, text)
    message = replace(message, respondent_id=writer.id, note=step.reading)
    message.assessment_id = assignment.assessment.id if assignment else None
    if not (sent.typed or sent.button == HELP):
        return message
    tx.change(conversation.address, last_reply={"typed": sent.typed})
    return tx.add(message)


def _what_we_say(step: Step) -> Notice:
    return {"crisis": step.says[0]} if step.is_crisis else {"assured": step.says[0]} if step.has_assured else {}


def _save(
    conversation: Conversation, assignment: Assignment, old: AnswerSheet, new: AnswerSheet, message: Message
) -> None:
    tx = conversation.tx
    source = Source(assignment.respondent.id, WEB, False, tx.now, conversation.address.prompted_at, message.id or None)
    save_sheet(tx, assignment.assessment, old, new, source)
    tx.change(assignment.assessment, begun_at=assignment.assessment.begun_at or tx.now)
    tx.change(conversation.address, prompted_at=tx.now)


def _step_aside_in_chat(conversation: Conversation, assignment: Assignment, step: Step) -> None:
    """While they are busy here, the chat sends no reminder, and takes no reply for an answer."""
    if assignment.assessment.address_id is None:
        return
    chat = Conversation(
        conversation.tx, conversation.setup, conversation.tx.get(Address, assignment.assessment.address_id, lock=True)
    )
    if chat.address.assessment_id == assignment.assessment.id:
        chat.pause()
        state = replace(chat.chat, phase=Phase.IDLE if step.finished else chat.chat.phase, resting=step.is_crisis)
        chat.save(state, active_at=conversation.tx.now)
    for other in chat.waiting() if step.finished else ():
        conversation.tx.change(other.assessment, wake_at=conversation.tx.now)


def _notice(step: Step, sent: Submission, month_first: bool) -> Notice:
    notice: Notice = {"resuming": sent.button == questions.BACK}
    if sent.button == HELP or step.reading in (Reading.UNCLEAR, Reading.PASSED_ON):
        notice |= {
            "unclear": not step.is_crisis,
            "item": sent.item,
            "typed": sent.typed,
            "picked": list(sent.picked),
        }
    if step.chat.skip_refused:
        notice["skip_refused"] = sent.item
    if step.feedback:
        notice |= {"chart": chart_data(step.feedback, month_first), "caption": step.feedback.caption}
    return notice
