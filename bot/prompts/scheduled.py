"""Composes and queues invitations and reminders. Each lists its effects, for the outbox to apply on sending.

`invites` are the assessments that count as invited, `covers` those that count as reminded, and `helps` those whose
helper does.
"""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from bot import offers
from bot.conversation import Assignment, Conversation, first_name
from bot.outbox.queue import enqueue
from flows import invitations, steps
from flows.state import Phase, Prompt
from scheduler.protocol.addresses import EMAIL
from scheduler.records import diaries
from scheduler.records.contacts import Route, is_confirmed
from scheduler.records.people import may_be_asked, respondents_of, zone_of
from scheduler.timing.follow_up import covered_by_a_reminder
from storage.tables import Assessment, AssessmentState, Participant, Purpose, Respondent


def invite(conversation: Conversation, assignment: Assignment) -> None:
    """One invitation, or one request for the code, stands for all that waits at the address."""
    if _needs_the_web(conversation, assignment):
        _send_link(conversation, assignment, Purpose.INVITATION, {"invites": [assignment.assessment.id]})
        return
    context = offers.context_for(conversation, assignment)
    if context.subject:
        waiting = offers.on_offer(conversation, assignment)
    else:
        waiting = [each for each in conversation.waiting() if not conversation.is_confirmed(each)]
        waiting = [assignment, *filter(conversation.is_routed_here, waiting)]
    step = steps.offer(context, conversation.chat, conversation.sheet(assignment) if context.subject else None)
    invited = sorted({each.assessment.id for each in waiting})
    effects = {"phase": step.chat.phase, "choices": step.chat.choices, "invites": invited}
    if step.prompt:
        _queue(conversation, Purpose.INVITATION, step.prompt, assignment.respondent, assignment.assessment, effects)


def remind(conversation: Conversation, assignment: Assignment) -> None:
    """One message covers all that is due for a reminder today at this address, and the children whom it helps."""
    if _needs_the_web(conversation, assignment):
        _send_link(conversation, assignment, Purpose.REMINDER, {"covers": [assignment.assessment.id]})
        return
    context = offers.context_for(conversation, assignment)
    others = [each.assessment.id for each in conversation.waiting() if _is_covered_too(conversation, each, assignment)]
    effects: dict[str, Any] = {"phase": Phase.CODE, "covers": [assignment.assessment.id, *others]}
    if context.subject is None:
        prompt = invitations.code_request(context)
    else:
        children, choices = list(_children_waiting(conversation)), context.choices(False)
        listed, names = invitations.numbers_of(choices), _names(conversation, children)
        prompt = invitations.reminder(
            context, conversation.sheet(assignment), choices, names, bool({*others} - {*listed})
        )
        effects["phase"] = Phase.PAUSED if assignment.assessment.begun_at and not listed else Phase.OFFERED
        effects |= {"helps": [each.id for each in children], "choices": listed, "invites": listed}
    _queue(conversation, Purpose.REMINDER, prompt, assignment.respondent, assignment.assessment, effects)


def remind_helper(conversation: Conversation, helper: Respondent, own: Assessment | None, childs: Assessment) -> None:
    assignment = (
        conversation.assignment(own) if own and own.invited_at and own.address_id == conversation.address.id else None
    )
    if assignment and not _needs_the_web(conversation, assignment) and conversation.sheet(assignment).current():
        remind(conversation, assignment)
    elif children := list(_children_waiting(conversation)):
        prompt = invitations.helper_reminder(conversation.context(helper), _names(conversation, children))
        _queue(conversation, Purpose.REMINDER, prompt, helper, childs, {"helps": [each.id for each in children]})


def try_here(conversation: Conversation, assignment: Assignment) -> None:
    """Another chat takes the assessment over. A link leaves it where it is."""
    if _needs_the_web(conversation, assignment):
        _send_link(conversation, assignment, Purpose.REMINDER, {})
    else:
        invite(conversation, assignment)


def next_reminder(conversation: Conversation, assessment: Assessment) -> datetime | None:
    """The study's next one, or the one that follows a LATER."""
    step = _next_in_the_ladder(conversation, assessment, assessment.reminded_through)
    return min(filter(None, (step, assessment.remind_at)), default=None)


def next_reminder_to_helper(conversation: Conversation, assessment: Assessment) -> datetime | None:
    return _next_in_the_ladder(conversation, assessment, assessment.helper_reminded_through)


def _next_in_the_ladder(
    conversation: Conversation, assessment: Assessment, through: datetime | None
) -> datetime | None:
    """Somebody who has let a diary lie gets each day's invitation, and no more, until they answer again."""
    if not assessment.begun_at and diaries.silent_before(conversation.tx, assessment) >= diaries.LONG_SILENCE:
        return None
    return conversation.setup.next_step(conversation.tx, assessment, "remind", through)


def _needs_the_web(conversation: Conversation, assignment: Assignment) -> bool:
    return conversation.address.channel == EMAIL or (
        conversation.has_private_rest(assignment) and not conversation.sheet(assignment).current()
    )


def _send_link(conversation: Conversation, assignment: Assignment, purpose: Purpose, effects: dict[str, Any]) -> None:
    prompt = invitations.link_only(
        conversation.context_for(assignment), conversation.web_sheet(assignment), conversation.form_url(assignment)
    )
    _queue(conversation, purpose, prompt, assignment.respondent, assignment.assessment, effects)


def _is_covered_too(conversation: Conversation, other: Assignment, assignment: Assignment) -> bool:
    assessment = other.assessment
    is_alike = assessment.address_id == conversation.address.id and conversation.is_confirmed(
        other
    ) == conversation.is_confirmed(assignment)
    return (
        assessment is not assignment.assessment
        and is_alike
        and _is_due_today(conversation, assessment, next_reminder(conversation, assessment))
    )


def _children_waiting(conversation: Conversation) -> Iterator[Assessment]:
    """What waits on other phones for those whom the people at this address help."""
    tx, study = conversation.tx, conversation.setup.study
    for contact, helper in conversation.users:
        helped = [name for name, role in study.roles.items() if role.helped_by == helper.role]
        if helped and is_confirmed(study, contact) and may_be_asked(tx, helper):
            found = tx.all(Assessment, participant_id=helper.participant_id, state=AssessmentState.OPEN)
            yield from (each for each in found if each.role in helped and _waits_elsewhere(conversation, each))


def _waits_elsewhere(conversation: Conversation, assessment: Assessment) -> bool:
    if not _is_due_today(conversation, assessment, next_reminder_to_helper(conversation, assessment)):
        return False
    child = respondents_of(conversation.tx, assessment.participant_id)[assessment.role]
    route = conversation.setup.route(conversation.tx, child, assessment.address_id)
    return isinstance(route, Route) and route.address is not conversation.address


def _is_due_today(conversation: Conversation, assessment: Assessment, due: datetime | None) -> bool:
    tonight = covered_by_a_reminder(
        conversation.setup.follow_up(assessment), conversation.tx.now, _zone(conversation, assessment)
    )
    return due is not None and due <= tonight


def _zone(conversation: Conversation, assessment: Assessment) -> ZoneInfo:
    return zone_of(conversation.tx.get(Participant, assessment.participant_id))


def _names(conversation: Conversation, assessments: list[Assessment]) -> list[str]:
    return list(
        dict.fromkeys(first_name(conversation.tx.get(Participant, each.participant_id).name) for each in assessments)
    )


def _queue(
    conversation: Conversation,
    purpose: Purpose,
    prompt: Prompt,
    to: Respondent,
    about: Assessment,
    effects: dict[str, Any],
) -> None:
    extras = effects | {"buttons": prompt.buttons}
    if conversation.address.channel == EMAIL:
        context = conversation.context(to)
        extras["subject"] = f"{context.study}: " + context.voice.say("We have questions for you.")
    enqueue(
        conversation.tx, conversation.address, purpose, prompt.text, extras, respondent_id=to.id, assessment_id=about.id
    )
