"""A turn on the web form. It returns what the next page must tell them."""

from dataclasses import dataclass, replace
from typing import Any

from bot.charts import chart_data
from bot.conversation import Assignment, Conversation
from bot.form.visit import Visit
from bot.turn import arrivals
from bot.turn.completion import complete
from bot.turn.concerns import raise_concern
from flows import questions, steps
from flows.answer_sheet import AnswerSheet
from flows.risk import sounds_dangerous
from flows.state import Chat, Form, Phase, Reading, Reply, Step
from flows.vocabulary import Command
from scheduler.protocol.addresses import WEB
from scheduler.records.assessments import Source, save_sheet
from scheduler.records.links import FORM_VISIT, LIFETIMES
from storage.tables import Address, Message, MessageState, Purpose

HELP = "help"
Notice = dict[str, Any]


@dataclass(frozen=True)
class Submission:
    item: str  # INSTRUMENT.ITEM, as it stood on their page
    button: str = ""
    typed: str = ""
    picked: tuple[int, ...] = ()


def take_web_turn(visit: Visit, sent: Submission) -> Notice:
    """A page that is out of date answers nothing. What was typed on it is still kept, and screened for danger."""
    conversation, context = visit.conversation, visit.context
    assignment = visit.assignment if visit.proof else None
    sheet = _sheet_at(conversation, assignment, sent.item) if assignment else None
    refused_before = visit.proof is not None and visit.proof.payload.get("skip_refused") == sent.item
    chat = Chat(Phase.IDLE if sheet is None else Phase.ASKING, skip_refused=refused_before, picked=sent.picked)
    step = steps.step(context, chat, sheet, _reply(sent, context.risk_phrases))
    message = _keep(visit, sent, step)
    if assignment and sheet is not None and step.sheet is not None:
        _save(conversation, assignment, sheet, step.sheet, message)
        if step.finished:
            complete(conversation, assignment)
        _step_aside_in_chat(conversation, assignment, step.finished)
    for concern in step.concerns:
        raise_concern(conversation, *concern, message, visit.respondent, assignment)
    notice = _notice(step, sent, context.month_first) if sheet is not None else {"stale": sent.button != HELP}
    return notice | {"crisis": step.says[0]} if step.is_crisis else notice


def tell(visit: Visit, notice: Notice) -> None:
    if visit.proof:
        visit.conversation.tx.change(
            visit.proof, payload=notice, expires_at=visit.conversation.tx.now + LIFETIMES[FORM_VISIT]
        )


def is_flooding(visit: Visit) -> bool:
    conversation = visit.conversation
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


def _keep(visit: Visit, sent: Submission, step: Step) -> Message:
    """A tap is not a text, so it makes no row."""
    conversation, text = visit.conversation, sent.typed or sent.button.upper()
    message = Message(conversation.address.id, WEB, Purpose.INCOMING, MessageState.RECEIVED, conversation.tx.now, text)
    message = replace(message, respondent_id=visit.respondent.id, assessment_id=visit.assessment.id, note=step.reading)
    return conversation.tx.add(message) if sent.typed or sent.button == HELP else message


def _save(
    conversation: Conversation, assignment: Assignment, old: AnswerSheet, new: AnswerSheet, message: Message
) -> None:
    tx = conversation.tx
    source = Source(assignment.respondent.id, WEB, False, tx.now, conversation.address.prompted_at, message.id or None)
    save_sheet(tx, assignment.assessment, old, new, source)
    tx.change(assignment.assessment, begun_at=assignment.assessment.begun_at or tx.now)
    tx.change(conversation.address, prompted_at=tx.now)


def _step_aside_in_chat(conversation: Conversation, assignment: Assignment, is_finished: bool) -> None:
    """While they are busy here, the chat sends no reminder, and takes no reply for an answer."""
    if assignment.assessment.address_id is None:
        return
    chat = Conversation(
        conversation.tx, conversation.setup, conversation.tx.get(Address, assignment.assessment.address_id, lock=True)
    )
    if chat.address.assessment_id == assignment.assessment.id:
        chat.pause()
        chat.save(replace(chat.chat, phase=Phase.IDLE) if is_finished else chat.chat, active_at=conversation.tx.now)
    for other in chat.waiting() if is_finished else ():
        conversation.tx.change(other.assessment, wake_at=conversation.tx.now)


def _notice(step: Step, sent: Submission, month_first: bool) -> Notice:
    notice: Notice = {"resuming": sent.button == questions.BACK}
    if step.reading is Reading.UNCLEAR or (step.is_crisis and step.reading is not Reading.ANSWER):
        notice |= {
            "unclear": step.reading is Reading.UNCLEAR,
            "item": sent.item,
            "typed": sent.typed,
            "picked": list(sent.picked),
        }
    if step.chat.skip_refused:
        notice["skip_refused"] = sent.item
    if step.feedback:
        notice |= {"chart": chart_data(step.feedback, month_first), "caption": step.feedback.caption}
    return notice
