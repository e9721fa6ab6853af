"""Silence ends with a person: which alert an unanswered assessment raises, and when."""

from datetime import datetime

from bot.conversation import PRIVATE, Assignment, Conversation, Setup
from bot.reachability import OPTED_OUT
from flows.state import Phase
from scheduler.protocol.addresses import EMAIL
from scheduler.protocol.study import IDLE_AFTER, STAFF
from scheduler.records import alerts, diaries
from scheduler.records.assessments import Ending, end
from scheduler.records.contacts import Obstacle, Route, is_confirmed
from scheduler.records.people import may_be_asked, respondents_of, zone_of
from scheduler.timing.follow_up import ends_with_a_person
from scheduler.timing.planning import replan
from storage.tables import Address, AddressState, Alert, AlertKind, Assessment, Participant, Respondent, StoredAnswer
from storage.transaction import Transaction

_ENDINGS = {AddressState.OPTED_OUT: Ending.OPTED_OUT, AddressState.UNREACHABLE: Ending.UNREACHABLE}


def escalate(tx: Transaction, setup: Setup, assessment: Assessment, route: Route | None) -> datetime | None:
    """Alerts the team if a step is due, at any hour. Returns the time of the next step."""
    due = setup.next_step(tx, assessment, "alert_team", assessment.escalated_through)
    if due is None or due > tx.now:
        return due
    tx.change(assessment, escalated_through=tx.now)
    summary = _silence(tx, setup, assessment, route)
    if not diaries.raised_before(tx, AlertKind.NO_RESPONSE, assessment):
        tx.change(alerts.about_silence(tx, assessment, summary), notify_at=tx.now, summary=summary)
    return escalate(tx, setup, assessment, route)


def report_obstacle(
    tx: Transaction, assessment: Assessment, respondent: Respondent, obstacle: Obstacle, is_new: bool
) -> None:
    """A closed alert about an address that fails comes back with each new assessment. One about STOP does not.

    A diary counts as one assessment for as long as it goes unanswered.
    """
    is_new = is_new and all(each.reason != Ending.UNREACHABLE for each in diaries.unanswered_before(tx, assessment))
    if obstacle.state is None:
        _not_offered(tx, assessment, "They have no address on a channel that is switched on.")
    elif obstacle.state is AddressState.OPTED_OUT:
        if not alerts.was_raised(tx, alerts.topic_of(AlertKind.OPTED_OUT, respondent)):
            alerts.about_respondent(tx, AlertKind.OPTED_OUT, respondent, OPTED_OUT)
    elif is_new or not alerts.was_raised(tx, alerts.topic_of(AlertKind.UNREACHABLE, respondent)):
        alerts.about_respondent(tx, AlertKind.UNREACHABLE, respondent, "Messages do not arrive. Check their address.")


def report_withheld(conversation: Conversation, assignment: Assignment) -> None:
    if reasons := set(conversation.withheld(assignment).values()) - (
        {PRIVATE} if conversation.setup.web_form else set()
    ):
        why = ", and ".join(sorted(reasons))
        _not_offered(conversation.tx, assignment.assessment, f"A questionnaire cannot be asked in chat: {why}.")


def close(tx: Transaction, setup: Setup, assessment: Assessment) -> None:
    """The window has closed on an assessment that was not finished. A diary's day waits for whoever is at it."""
    if assessment.role != STAFF and (until := _time_to_finish(tx, assessment)):
        tx.change(assessment, closes_at=until, wake_at=until)
        return
    end(tx, assessment, _reason_for_closing(tx, setup, assessment))
    if setup.study.uses_answers and assessment.begun_at:
        replan(tx, setup.study, tx.get(Participant, assessment.participant_id, lock=True))


def _time_to_finish(tx: Transaction, day: Assessment) -> datetime | None:
    """Until when a day stays open for somebody who is answering it as it closes. Never once the next has opened."""
    if not day.diary:
        return None
    busy_at = [each.answered_at for each in tx.all(StoredAnswer, assessment_id=day.id)]
    address = tx.get(Address, day.address_id) if day.address_id else None
    if address and address.active_at and (address.assessment_id, address.chat.get("phase")) == (day.id, Phase.ASKING):
        busy_at.append(address.active_at)
    if not busy_at:
        return None
    later_days = (each.opens_at for each in diaries.days_of(tx, day) if each.due > day.due)
    until = min([max(busy_at) + IDLE_AFTER, *later_days])
    return until if until > tx.now else None


def _reason_for_closing(tx: Transaction, setup: Setup, assessment: Assessment) -> Ending:
    if assessment.role == STAFF:
        return _unanswered(tx, setup, assessment, None)
    respondent = respondents_of(tx, assessment.participant_id)[assessment.role]
    if not may_be_asked(tx, respondent):
        return Ending.PAUSED
    route = setup.route(tx, respondent, assessment.address_id)
    if isinstance(route, Obstacle):
        report_obstacle(tx, assessment, respondent, route, is_new=False)
        return _ENDINGS[route.state] if route.state else Ending.NOT_OFFERED
    if assessment.invited_at is None and assessment.begun_at is None:
        _not_offered(tx, assessment, "It closed before an invitation could be sent. Was the service running?")
        return Ending.NOT_OFFERED
    return _unanswered(tx, setup, assessment, route)


def _unanswered(tx: Transaction, setup: Setup, assessment: Assessment, route: Route | None) -> Ending:
    if ends_with_a_person(setup.follow_up(assessment)) and assessment.escalated_through is None:
        if assessment.diary:
            _report_silent_days(tx, assessment, _silence(tx, setup, assessment, route))
        else:
            alerts.about_silence(tx, assessment, f"{_silence(tx, setup, assessment, route)} It has closed.")
    return Ending.NO_RESPONSE


def _report_silent_days(tx: Transaction, day: Assessment, silence: str) -> None:
    """One missed day is nobody's business. A run of them is one alert, which keeps count and tells the team once."""
    count = diaries.silent_before(tx, day) + 1
    if day.begun_at or count < min(diaries.LONG_SILENCE, len(diaries.days_of(tx, day))):
        return
    summary = f"{silence} The diary has had no answer on {count} day{'s in a row' * (count > 1)}."
    if (alert := diaries.raised_before(tx, AlertKind.NO_RESPONSE, day)) is None:
        alerts.about_silence(tx, day, summary)
    elif alert.closed_at is None:
        tx.change(alert, summary=summary)


def _not_offered(tx: Transaction, assessment: Assessment, summary: str) -> None:
    topics = (alerts.topic_of(AlertKind.NOT_OFFERED, each) for each in diaries.days_of(tx, assessment))
    if any(tx.first(Alert, topic=topic, closed_at=None) for topic in topics):
        return
    is_known = alerts.was_raised(tx, alerts.topic_of(AlertKind.NOT_OFFERED, assessment))
    if not is_known and not diaries.raised_before(tx, AlertKind.NOT_OFFERED, assessment):
        alerts.about_assessment(tx, AlertKind.NOT_OFFERED, assessment, summary)


def _silence(tx: Transaction, setup: Setup, assessment: Assessment, route: Route | None) -> str:
    if route is None:
        today = tx.now.astimezone(zone_of(tx.get(Participant, assessment.participant_id))).date()
        return f"A staff form is not filled in. It {'was' if assessment.due < today else 'is'} due on {assessment.due}."
    if not is_confirmed(setup.study, route.contact) and not assessment.begun_at:
        if route.contact.channel == EMAIL:
            return "They have not opened the e-mail's link. Check the address, and that they have their code."
        return "The number has not replied with its code. Check the number, and that they have the code."
    return "They began, but have not finished." if assessment.begun_at else "They have not answered."
