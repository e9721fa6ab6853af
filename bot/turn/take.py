"""A turn: keep the message, size the situation up, take a `flows` step, and save all that follows."""

from dataclasses import dataclass, replace

from bot import attachments, offers, reachability
from bot.channels.base import Incoming, Outgoing
from bot.channels.mail.replies import IncomingMail
from bot.conversation import Assignment, Conversation, Setup
from bot.outbox.handover import IN_DOUBT, to_look_up
from bot.outbox.queue import make_way_for_reply
from bot.prompts.escalation import close
from bot.turn import arrivals, identity
from bot.turn.completion import complete, open_again, put_off
from bot.turn.concerns import raise_concerns
from bot.turn.mail import take_mail
from bot.turn.responses import Response
from bot.turn.set_aside import FAULT, FLOOD, set_aside
from bot.turn.situation import Situation, next_assignment, size_up
from flows import steps
from flows.answer_sheet import AnswerSheet
from flows.hearing import says_more_than_a_code
from flows.risk import sounds_dangerous
from flows.state import Chat, Concern, Form, Reading, Reply, Step
from scheduler.records.assessments import Source, extend_text, save_sheet
from scheduler.records.people import address_for, is_same_person, is_shared
from storage.tables import AssessmentState, Message, MessageState, PassedOn, Purpose, Respondent
from storage.transaction import Transaction

_WELCOMES = {Reading.CODE: steps.number_confirmed, Reading.LINK: steps.chat_linked}


@dataclass(frozen=True)
class Taken:
    reading: Reading | None  # `None` for a message that was already stored
    wakes_engine: bool = False


class SendInDoubt(Exception):
    """What a reply means depends on whether our last message arrived. Nothing was stored: look it up, and try again."""

    def __init__(self, message: Outgoing) -> None:
        self.message = message


def take_turn(tx: Transaction, setup: Setup, incoming: Incoming, can_look_up: bool = False) -> Taken:
    conversation, message = _keep(tx, setup, incoming)
    if message is None:
        return Taken(None)
    if isinstance(incoming, IncomingMail):
        return Taken(take_mail(conversation, incoming, message), wakes_engine=True)
    if arrivals.count_today(conversation) > arrivals.daily_allowance(conversation):
        set_aside(conversation, incoming, message, FLOOD)
        return Taken(Reading.OTHER, wakes_engine=True)
    reachability.mark_reachable(tx, conversation.address)
    unsettled = make_way_for_reply(tx, conversation.address)
    reply = arrivals.classify(conversation, incoming, is_prompt_on_its_way=unsettled is not None)
    known_as, proof, reply = _identify(conversation, incoming, reply)
    unsettled = unsettled or arrivals.undelivered_question(conversation, incoming)
    may_have_missed = arrivals.may_have_missed_prompt(conversation, incoming, unsettled)
    if may_have_missed and can_look_up and unsettled and unsettled.state in (*IN_DOUBT, MessageState.SENT):
        raise SendInDoubt(to_look_up(conversation, unsettled))
    now, reply = size_up(conversation, incoming, reply, may_have_missed, known_as)
    turn = _Turn(conversation, incoming, message, now, Response(conversation, incoming.at))
    step = _WELCOMES[proof](now.context, now.chat, now.sheet) if proof else turn.step(reply)
    if proof is Reading.CODE and says_more_than_a_code(incoming.text, now.context.languages):
        steps.overhear(now.context, step)
    turn.save(step)
    return Taken(step.reading, step.reading is not Reading.ANSWER or step.finished or bool(step.concerns))


def keep_unread(tx: Transaction, setup: Setup, incoming: Incoming) -> Taken:
    """The last resort, when `take_turn` has failed."""
    if isinstance(incoming, IncomingMail):
        incoming = replace(incoming, text=f"{incoming.subject}\n\n{incoming.text}".strip())
    conversation, message = _keep(tx, setup, incoming)
    if message:
        conversation.users = []  # whatever broke the turn is most likely among its people
        set_aside(conversation, incoming, message, FAULT)
    return Taken(Reading.OTHER if message else None, wakes_engine=True)


def _keep(tx: Transaction, setup: Setup, incoming: Incoming) -> tuple[Conversation, Message | None]:
    """Stores the text as it came, unless it is already stored."""
    address = address_for(tx, incoming.channel, incoming.sender)
    message = Message(address.id, incoming.channel, Purpose.INCOMING, MessageState.RECEIVED, incoming.at, incoming.text)
    message.external_id = incoming.external_id.replace("\0", "")
    if not tx.add_if_new(message):
        return Conversation(tx, setup, address), None
    attachments.expect(tx, message, incoming.attached)
    return Conversation(tx, setup, address), message


def _identify(
    conversation: Conversation, incoming: Incoming, reply: Reply
) -> tuple[Respondent | None, Reading | None, Reply]:
    """A link or a code is dealt with before the conversation sees the message. A spent link is a plain START."""
    if token := identity.link_token(incoming.channel, incoming.text):
        respondent = identity.use_link(conversation, token)
        return respondent, Reading.LINK if respondent or not conversation.users else None, replace(reply, text="/start")
    if reply.form not in (Form.TEXT, Form.EARLY) or conversation.chat.stopped or not identity.holds_a_code(reply.text):
        return None, None, reply
    if sounds_dangerous(reply.text, conversation.setup.study.safety.risk_phrases):
        return None, None, reply
    respondent = identity.confirm_number(conversation, reply.text)
    return respondent, Reading.CODE if respondent else None, reply


@dataclass
class _Turn:
    conversation: Conversation
    incoming: Incoming
    message: Message
    now: Situation
    response: Response
    text_answer: int | None = None  # the message with which a free-text answer began

    def step(self, reply: Reply) -> Step:
        now = self.now
        step = steps.step(now.context, now.chat, now.sheet, reply)
        if step.chat.stopped != now.chat.stopped and arrivals.is_overtaken(self.conversation, self.incoming):
            return Step(now.chat, now.sheet, Reading.EARLY, concerns=step.concerns)
        is_clear = step.reading is Reading.COMMAND or (step.reading is Reading.ANSWER and not now.asks_for_text)
        first_part = arrivals.may_be_fragment(self.conversation, self.incoming)
        if first_part and not is_clear and reply.form in (Form.TEXT, Form.EARLY):
            return self._join_fragment(first_part, reply)
        if step.reading is Reading.ANSWER and now.asks_for_text:
            self.text_answer = self.message.id
        return step

    def save(self, step: Step) -> None:
        conversation, now = self.conversation, self.now
        if now.assignment and now.sheet is not None and step.sheet is not None:
            self._save_answers(now.assignment, now.sheet, step.sheet, step.finished)
        if step.is_put_off and now.assignment:
            put_off(conversation, now.assignment)
        if step.language and now.writer:
            self._save_language(now.writer, step.language)
        if step.chat.stopped != now.chat.stopped:
            (reachability.opt_out if step.chat.stopped else reachability.opt_in)(
                conversation.tx, conversation.address, self.incoming.at
            )
        raised = raise_concerns(conversation, step, self.message, now.writer, now.assignment)
        self.response.add(step, now.context, now.assignment, now.writer, raised)
        chat = self._offer_next(self._close_if_late(step))
        about = {
            "respondent_id": now.writer and now.writer.id,
            "assessment_id": now.assignment and now.assignment.assessment.id,
        }
        conversation.tx.change(self.message, note=step.reading, **about)
        memory = arrivals.memory_after(conversation, self.incoming, step, self.text_answer)
        conversation.save(
            chat,
            active_at=conversation.tx.now,
            last_reply=memory,
            **arrivals.tally(conversation),
            **self.response.queue(),
        )

    def _join_fragment(self, first_part: int, reply: Reply) -> Step:
        """Some networks hand a long text over in pieces. The later ones answer nothing, but are screened."""
        extend_text(self.conversation.tx, self.conversation.tx.get(Message, first_part), self.incoming.text)
        self.text_answer = first_part
        heard = steps.step(self.now.context, self.now.chat, self.now.sheet, replace(reply, form=Form.REACTION))
        if self.conversation.tx.first(PassedOn, message_id=first_part) is None:
            heard.concerns = [each for each in heard.concerns if each[0] is not Concern.TO_READ]
        return replace(heard, reading=Reading.FRAGMENT)

    def _save_answers(self, assignment: Assignment, old: AnswerSheet, new: AnswerSheet, is_finished: bool) -> None:
        how = (
            self.incoming.channel,
            is_shared(self.conversation.users),
            self.incoming.at,
            self.conversation.address.prompted_at,
        )
        save_sheet(
            self.conversation.tx,
            assignment.assessment,
            old,
            new,
            Source(assignment.respondent.id, *how, self.message.id),
        )
        if assignment.assessment.ended_at and new.at(None).current():
            open_again(self.conversation, assignment)
        elif is_finished or (assignment.assessment.ended_at and new.answers != old.answers):
            complete(self.conversation, assignment)

    def _save_language(self, writer: Respondent, language: str) -> None:
        for respondent in self.conversation.present:
            if is_same_person(respondent, writer):
                self.conversation.tx.change(respondent, chosen_language=language)

    def _close_if_late(self, step: Step) -> Step:
        """A reply that was sent in time counts, even if it reaches us after the window has closed."""
        assignment, tx = self.now.assignment, self.conversation.tx
        if (
            not assignment
            or assignment.assessment.state is not AssessmentState.OPEN
            or assignment.assessment.closes_at > tx.now
        ):
            return step
        close(tx, self.conversation.setup, assignment.assessment)
        closing = steps.closed_meanwhile(self.now.context, step.chat)
        self.response.add(closing, self.now.context, None, assignment.respondent, [])
        return closing

    def _offer_next(self, step: Step) -> Chat:
        has_ended = step.finished or step.gave_link or (step.reading is Reading.LATE and bool(step.says))
        if not has_ended or step.chat.stopped or step.chat.resting:
            return step.chat
        if (assignment := next_assignment(self.conversation, self.now.assignment)) is None:
            return step.chat
        context = offers.context_for(self.conversation, assignment)
        offer = steps.offer(context, step.chat, self.conversation.sheet(assignment) if context.subject else None)
        self.response.add(offer, context, assignment, assignment.respondent, [])
        return offer.chat
