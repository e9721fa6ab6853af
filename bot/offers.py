"""What an invitation offers: everything that waits at one address, one entry for each person and child."""

from dataclasses import replace
from functools import partial

from bot.conversation import Assignment, Conversation
from flows.state import Choice, Context
from scheduler.protocol.study import CHILD
from scheduler.records.definitions import instruments_of
from scheduler.records.people import is_same_person

MOST_CHOICES = 30  # a class


def context_for(conversation: Conversation, assignment: Assignment) -> Context:
    """The assignment's context, with the others that a step may offer beside it."""
    context = conversation.context_for(assignment)
    is_alone = context.subject is None or not context.subject.is_one_of_several
    return context if is_alone else replace(context, choices=partial(choices, conversation, assignment))


def on_offer(conversation: Conversation, chosen: Assignment, at_any_hour: bool = False) -> list[Assignment]:
    """`chosen`, and all else that waits here for somebody who is already invited or whose hours have begun."""
    tx, found = conversation.tx, [chosen]
    for each in conversation.waiting():
        if each.assessment is chosen.assessment or has_had_its_link(conversation, each):
            continue
        is_invited = each.assessment.address_id == conversation.address.id
        is_due = is_invited or at_any_hour or is_same_person(each.respondent, chosen.respondent)
        is_due = is_due or conversation.setup.next_allowed(tx, each.respondent) <= tx.now
        if is_due and conversation.is_confirmed(each) and conversation.is_routed_here(each):
            found.append(each)
    return found


def choices(conversation: Conversation, chosen: Assignment, at_any_hour: bool = False) -> list[Choice]:
    """People always stand in the same order, the phone's owner first, because they learn their number."""
    firsts: dict[int, Assignment] = {}
    for each in on_offer(conversation, chosen, at_any_hour):
        if each.assessment.ended_at is None:
            firsts.setdefault(each.respondent.id, each)
    listed = sorted(firsts.values(), key=lambda each: (each.respondent.role == CHILD, each.respondent.id))[
        :MOST_CHOICES
    ]
    return [Choice(conversation.context_for(each), conversation.sheet(each)) for each in listed]


def has_had_its_link(conversation: Conversation, assignment: Assignment) -> bool:
    assessment = assignment.assessment
    return assessment.begun_at is not None and any(each.link for each in instruments_of(conversation.tx, assessment))
