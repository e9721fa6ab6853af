"""A diary is followed up as a whole: a run of silent days is one matter, and any answer ends it."""

from scheduler.records import alerts
from storage.tables import Alert, AlertKind, Assessment, AssessmentState
from storage.transaction import Transaction

LONG_SILENCE = 2  # days in a row: the team is told, and the family is no longer reminded


def days_of(tx: Transaction, day: Assessment) -> list[Assessment]:
    """All of its diary, in order, over every occurrence of the event. Empty if it is no diary's."""
    if not day.diary:
        return []
    found = tx.all(Assessment, participant_id=day.participant_id, role=day.role, diary=day.diary)
    return sorted((each for each in found if each.state is not AssessmentState.CANCELLED), key=lambda each: each.due)


def unanswered_before(tx: Transaction, day: Assessment) -> list[Assessment]:
    """The days between their last answer and this one."""
    run: list[Assessment] = []
    for each in days_of(tx, day):
        if each is day:
            break
        run = [] if each.begun_at else [*run, each]
    return run


def silent_before(tx: Transaction, day: Assessment) -> int:
    """On how many of those days they were invited."""
    return sum(each.invited_at is not None for each in unanswered_before(tx, day))


def raised_before(tx: Transaction, kind: AlertKind, day: Assessment) -> Alert | None:
    """The alert of this kind that the run has already brought, even if somebody has closed it."""
    found = (tx.first(Alert, topic=alerts.topic_of(kind, each)) for each in unanswered_before(tx, day))
    return next(filter(None, found), None)


def end_silence(tx: Transaction, day: Assessment) -> None:
    for each in days_of(tx, day):
        alerts.resolve(tx, alerts.topic_of(AlertKind.NO_RESPONSE, each))
