"""Where the conversation at an address stands: what was stored, corrected for all that has happened since."""

from dataclasses import dataclass, replace
from datetime import timedelta

from bot import offers
from bot.channels.base import Incoming
from bot.conversation import Assignment, Conversation
from bot.prompts.escalation import close
from bot.turn.arrivals import time_since_last_reply
from bot.turn.choosing import what_is_chosen
from flows.answer_sheet import AnswerSheet
from flows.state import Chat, Context, Phase, Reply
from instruments.items import Kind
from scheduler.records.people import is_same_person
from storage.tables import Assessment, AssessmentState, Respondent

_UNCLEAR_FORGOTTEN_AFTER = timedelta(hours=12)


@dataclass(frozen=True)
class Situation:
    """Where a conversation stands as a message arrives."""

    context: Context
    chat: Chat
    assignment: Assignment | None
    sheet: AnswerSheet | None  # only once the address may be told whom it is about
    writer: Respondent | None

    @property
    def asks_for_text(self) -> bool:
        question = self.sheet.current() if self.sheet is not None and self.chat.phase is Phase.ASKING else None
        return question is not None and question.item.kind is Kind.TEXT


def size_up(
    conversation: Conversation, incoming: Incoming, reply: Reply, may_have_missed: bool, known_as: Respondent | None
) -> tuple[Situation, Reply]:
    """Also returns the reply as the step is to see it: a choice from a list is a plain 1 to what was chosen."""
    chat, last = conversation.chat, _last_assessment(conversation, incoming)
    if time_since_last_reply(conversation, incoming) > _UNCLEAR_FORGOTTEN_AFTER:
        chat = replace(chat, unclear=0)
    chosen = what_is_chosen(conversation, reply)
    assignment = conversation.current() if chat.phase is not Phase.IDLE else None
    if chosen and chosen.assignment:
        assignment, phase = chosen.assignment, chosen.phase
    elif chosen and chat.phase is Phase.OFFERED and (other := assignment or next_assignment(conversation, None)):
        assignment, phase = other, Phase.WAITING  # what they chose has gone, so they are shown what is left
    elif assignment is None:
        phase, assignment = _with_nothing_in_hand(conversation, chat.phase, last)
    else:
        phase = _with_assignment(conversation, chat.phase, assignment)
    reply = chosen.reply if chosen else reply
    if may_have_missed and phase is Phase.ASKING:
        phase, reply = Phase.PAUSED, replace(reply, is_doubted=True)
    writer = known_as or (assignment.respondent if assignment else _likeliest_writer(conversation, last))
    context = offers.context_for(conversation, assignment) if assignment else conversation.context(writer)
    sheet = conversation.sheet(assignment) if assignment and context.subject else None
    if sheet is not None and chosen and chosen.is_revisit:
        sheet = sheet.at(sheet.last_answered())
    if sheet is not None and sheet.current() is None:  # all that is left has since been withheld
        return Situation(context, replace(chat, phase=Phase.CLOSED, guess=""), None, None, writer), reply
    if (phase := _safe_to_answer(phase, sheet)) is not chat.phase:
        chat = replace(chat, phase=phase, guess="")
    return Situation(context, chat, assignment, sheet, writer), reply


def next_assignment(conversation: Conversation, after: Assignment | None) -> Assignment | None:
    """Whoever wrote may answer at any hour. Somebody else who shares the phone is invited in their own hours."""
    for assignment in conversation.waiting():
        if after and (not conversation.is_routed_here(assignment) or offers.has_had_its_link(conversation, assignment)):
            continue
        is_writer = is_same_person(assignment.respondent, after.respondent) if after else not assignment.contact.lent
        if is_writer or conversation.setup.next_allowed(conversation.tx, assignment.respondent) <= conversation.tx.now:
            return assignment
        if after:
            conversation.tx.change(assignment.assessment, address_id=None, wake_at=conversation.tx.now)
    return None


def _last_assessment(conversation: Conversation, incoming: Incoming) -> Assessment | None:
    """A reply can reach us before the engine has closed the window."""
    if conversation.address.assessment_id is None:
        return None
    assessment = conversation.tx.get(Assessment, conversation.address.assessment_id, lock=True)
    if assessment.state is AssessmentState.OPEN and assessment.closes_at <= incoming.at:
        close(conversation.tx, conversation.setup, assessment)
    return assessment


def _with_assignment(conversation: Conversation, phase: Phase, assignment: Assignment) -> Phase:
    is_out_of_date = conversation.is_confirmed(assignment) == (phase is Phase.CODE) or phase is Phase.CLOSED
    return Phase.WAITING if is_out_of_date else phase


def _with_nothing_in_hand(
    conversation: Conversation, phase: Phase, last: Assessment | None
) -> tuple[Phase, Assignment | None]:
    was_cut_short = last is not None and last.state is not AssessmentState.OPEN and phase is not Phase.IDLE
    if was_cut_short and phase is not Phase.CLOSED:
        return Phase.CLOSED, None
    if assignment := next_assignment(conversation, None):
        return Phase.WAITING, assignment
    return Phase.CLOSED if was_cut_short else Phase.IDLE, None


def _safe_to_answer(phase: Phase, sheet: AnswerSheet | None) -> Phase:
    """If the question that was asked is no longer the sheet's own, a reply must not be filed under another."""
    question = sheet.current() if sheet is not None else None
    has_moved = sheet is not None and question is not None and question.key != sheet.position
    return Phase.PAUSED if phase is Phase.ASKING and has_moved else phase


def _likeliest_writer(conversation: Conversation, last: Assessment | None) -> Respondent | None:
    everyone = conversation.present or [respondent for _, respondent in conversation.users]
    latest = [
        each for each in everyone if last and (each.participant_id, each.role) == (last.participant_id, last.role)
    ]
    return next(iter(latest or everyone), None)
