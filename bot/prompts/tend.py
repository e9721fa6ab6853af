"""What the engine does when an assessment's time comes."""

from collections.abc import Iterator
from datetime import datetime, timedelta

import sqlalchemy as sa

from bot.conversation import Assignment, Conversation, Setup
from bot.outbox.queue import SCHEDULED, unsent
from bot.prompts import scheduled
from bot.prompts.escalation import close, escalate, report_obstacle, report_withheld
from scheduler.protocol.addresses import EMAIL
from scheduler.protocol.study import IDLE_AFTER, STAFF
from scheduler.records.contacts import Obstacle, Route, is_confirmed, share_confirmation
from scheduler.records.people import may_be_asked, respondents_of
from storage.statements import Prepared
from storage.tables import Address, AddressState, Assessment, AssessmentState, Respondent
from storage.transaction import Transaction

_SOON, _UNTIL_CAUGHT_UP = timedelta(seconds=1), timedelta(seconds=5)
_assessments = Assessment.table.c
_NEXT = Prepared(
    sa.select(_assessments.id, _assessments.wake_at)
    .where(_assessments.wake_at.is_not(None))
    .order_by(_assessments.wake_at)
    .limit(sa.bindparam("most"))
)


def upcoming(tx: Transaction, most: int) -> list[tuple[int, datetime]]:
    return [(assessment_id, wake_at) for assessment_id, wake_at in tx.rows(_NEXT, most=most)]


def tend(tx: Transaction, setup: Setup, assessment_id: int, may_close: bool = True) -> None:
    """Safe to repeat, and to run on several nodes at once."""
    assessment = tx.try_lock(Assessment, assessment_id)
    if assessment is None or assessment.wake_at is None or assessment.wake_at > tx.now:
        return
    if assessment.closes_at <= tx.now and not may_close and assessment.invited_at and assessment.role != STAFF:
        tx.change(assessment, wake_at=tx.now + _UNTIL_CAUGHT_UP)
    elif assessment.closes_at <= tx.now:
        close(tx, setup, assessment)
    elif assessment.opens_at > tx.now:
        tx.change(assessment, wake_at=min(assessment.opens_at, assessment.closes_at))
    else:
        is_new = bool(tx.change(assessment, state=AssessmentState.OPEN))
        times = [time for time in _while_open(tx, setup, assessment, is_new) if time]
        tx.change(assessment, wake_at=min([assessment.closes_at, *times]))


def _while_open(tx: Transaction, setup: Setup, assessment: Assessment, is_new: bool) -> Iterator[datetime | None]:
    """Does what is due, and yields each time at which there may be more to do."""
    if assessment.role == STAFF:  # nobody is messaged: the form waits for the team
        tx.change(assessment, invited_at=assessment.opens_at)
        yield escalate(tx, setup, assessment, None)
        return
    respondents = respondents_of(tx, assessment.participant_id)
    respondent = respondents[assessment.role]
    if not may_be_asked(tx, respondent):
        return
    route = setup.route(tx, respondent, assessment.address_id)
    if isinstance(route, Obstacle):
        report_obstacle(tx, assessment, respondent, route, is_new)
        yield route.until
        return
    if tx.try_lock(Address, route.address.id) is None:
        yield tx.now + _SOON
        return
    if not is_confirmed(setup.study, route.contact):
        share_confirmation(tx, route.address)
    conversation, assignment = Conversation(tx, setup, route.address), Assignment(assessment, respondent, route.contact)
    report_withheld(conversation, assignment)
    if conversation.sheet(assignment).current() or conversation.has_private_rest(assignment):
        yield _invite_or_remind(conversation, assignment)
        yield _try_another_channel(conversation, assignment)
        yield escalate(tx, setup, assessment, route)
        if helper := respondents.get(setup.study.roles[assessment.role].helped_by or ""):
            yield _remind_helper(conversation, assignment, helper)


def _invite_or_remind(conversation: Conversation, assignment: Assignment) -> datetime | None:
    assessment, now = assignment.assessment, conversation.tx.now
    needs_invitation = assessment.invited_at is None or assessment.address_id != conversation.address.id
    due = now if needs_invitation else scheduled.next_reminder(conversation, assessment)
    if due is None or due > now:
        return due
    if (later := _not_before(conversation, assignment.respondent)) > now:
        return later
    _open_the_others(conversation)
    (scheduled.invite if needs_invitation else scheduled.remind)(conversation, assignment)
    return now + IDLE_AFTER  # handing it over wakes the assessment sooner


def _open_the_others(conversation: Conversation) -> None:
    """What fell due at this address at the same moment belongs in the same message."""
    tx = conversation.tx
    for respondent in conversation.present:
        for each in tx.all(Assessment, participant_id=respondent.participant_id, role=respondent.role, ended_at=None):
            is_due = each.state is AssessmentState.PLANNED and each.opens_at <= tx.now < each.closes_at
            if is_due and tx.try_lock(Assessment, each.id) and each.state is AssessmentState.PLANNED:
                tx.change(each, state=AssessmentState.OPEN)


def _try_another_channel(first: Conversation, assignment: Assignment) -> datetime | None:
    tx, setup, assessment = first.tx, first.setup, assignment.assessment
    due = setup.next_step(tx, assessment, "try_another_channel", assessment.switched_through)
    if due is None or due > tx.now:
        return due
    if route := _another_route(first, assignment):
        if tx.try_lock(Address, route.address.id) is None:
            return tx.now + _SOON
        conversation = Conversation(tx, setup, route.address)
        if (later := max(_not_before(conversation, assignment.respondent), first.free_at())) > tx.now:
            return later
        scheduled.try_here(conversation, Assignment(assessment, assignment.respondent, route.contact))
    tx.change(assessment, switched_through=tx.now)
    return _try_another_channel(first, assignment)


def _another_route(first: Conversation, assignment: Assignment) -> Route | None:
    """None after a STOP anywhere. A chat is tried only if it is confirmed, and they have not begun in another."""
    routes = first.setup.routes(first.tx, assignment.respondent)
    if any(each.address.state is AddressState.OPTED_OUT for each in routes):
        return None
    for route in routes:
        may_chat = is_confirmed(first.setup.study, route.contact) and assignment.assessment.begun_at is None
        is_other = route.address is not first.address and route.address.state is AddressState.REACHABLE
        if is_other and (may_chat or route.address.channel == EMAIL):
            return route
    return None


def _remind_helper(childs_conversation: Conversation, assignment: Assignment, helper: Respondent) -> datetime | None:
    tx, setup = childs_conversation.tx, childs_conversation.setup
    due = scheduled.next_reminder_to_helper(childs_conversation, assignment.assessment)
    if due is None or due > tx.now:
        return due
    own = tx.first(Assessment, participant_id=helper.participant_id, role=helper.role, state=AssessmentState.OPEN)
    route = setup.route(tx, helper, own.address_id if own else None)
    if isinstance(route, Obstacle) or assignment.contact.lent or route.address is childs_conversation.address:
        return None
    if not is_confirmed(setup.study, route.contact) or not may_be_asked(tx, helper):
        return None
    if tx.try_lock(Address, route.address.id) is None:
        return tx.now + _SOON
    conversation = Conversation(tx, setup, route.address)
    if (later := _not_before(conversation, helper)) > tx.now:
        return later
    scheduled.remind_helper(conversation, helper, own, assignment.assessment)
    return tx.now + IDLE_AFTER


def _not_before(conversation: Conversation, respondent: Respondent) -> datetime:
    """While another prompt is on its way, we look again: soon at first, and less often the longer it has waited."""
    now = conversation.tx.now
    free_at = max(conversation.free_at(), conversation.setup.next_allowed(conversation.tx, respondent))
    prompts = [
        each
        for each in unsent(conversation.tx, conversation.address)
        if each.prompt is not None or each.purpose in SCHEDULED
    ]
    waits = (now + min(max((now - each.at) / 2, _SOON), IDLE_AFTER) for each in prompts)
    return max([free_at, *waits])
