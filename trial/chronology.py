"""Birth, consent, the draw, answers and the exit come in that order. Every act that sets a date is held to it here."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from itertools import combinations
from typing import NamedTuple

from instruments.mistakes import InputError
from scheduler.protocol.facts import age_on
from scheduler.protocol.study import STAFF, Study
from scheduler.protocol.trial_rules import ATTESTED, Step
from scheduler.records.people import today_for, zone_of
from storage.tables import Assessment, Consent, Event, Exit, ExitKind, Participant, StoredAnswer
from storage.transaction import Transaction

_OLDEST = 99  # so that a year of birth that is a century out is noticed


class Disorder(NamedTuple):
    column: str  # of a roster, where the remedy is to be found
    message: str


class _Dated(NamedTuple):
    day: date
    what: str
    column: str = ""


@contextmanager
def in_order(tx: Transaction, study: Study, participant: Participant) -> Iterator[None]:
    """Refuses a change that puts dates out of order. What was out of order before does not stand in its way."""
    before = disorders(tx, study, participant)
    yield
    if found := [each for each in disorders(tx, study, participant) if each not in before]:
        raise InputError(f"{participant.study_id}: {found[0].message}")


def disorders(tx: Transaction, study: Study, participant: Participant) -> list[Disorder]:
    events, today = tx.all(Event, participant_id=participant.id), today_for(tx, participant)
    consents = _signed(tx, participant)
    way_in = _way_in(study, events)
    pairs = list(combinations(way_in, 2))
    pairs += _consents_before_their_events(study, consents, way_in)
    pairs += _arrival_before_what_follows_the_draw(study, way_in, events)
    if gone := tx.first(Exit, participant_id=participant.id):
        # A roster may give a day that is still to come, and somebody may leave before it.
        happened = [each for each in way_in if each.day <= today]
        happened += [_Dated(each.given_on, "the consent") for each in consents]
        pairs += [(each, _Dated(gone.day, "the exit")) for each in happened]
    if participant.date_of_birth:
        born = _Dated(date.fromisoformat(participant.date_of_birth), "the date of birth", "date_of_birth")
        later = [_Dated(each.day, f"'{each.name}'") for each in events]
        later += [_Dated(each.given_on, "the consent") for each in consents] + (
            [_Dated(gone.day, "the exit")] if gone else []
        )
        pairs += [(born, each) for each in (*later, _Dated(today, "today"))]
    found = [_out_of_order(first, second) for first, second in pairs if first.day > second.day]
    if consents and tx.first(Consent, participant_id=participant.id, kind=ATTESTED) is None:  # so each has happened
        found += [Disorder(each.column, f"{each.what} cannot be in the future.") for each in way_in if each.day > today]
    if participant.date_of_birth and age_on(today, born.day) > _OLDEST:
        found.append(Disorder(born.column, f"born on {born.day}, they would be over {_OLDEST}. Check the year."))
    return found


def require_possible_consent(tx: Transaction, study: Study, participant: Participant, step: Step, day: date) -> None:
    """It comes after what the steps before it recorded. It may come after the draw: a form can be added or revised."""
    before = study.intake.steps[: study.intake.steps.index(step)]
    earliest = [
        each
        for each in _way_in(study, tx.all(Event, participant_id=participant.id))
        if each.column in {s.records for s in before}
    ]
    _require_after(participant, [*earliest, *_birth(participant)], _Dated(day, "the consent"))


def require_no_later_answer(tx: Transaction, participant: Participant, kind: ExitKind, day: date) -> None:
    """A teacher may answer before the team hears of a death, so that alone may come before an answer."""
    for assessment in tx.all(Assessment, participant_id=participant.id) if kind is not ExitKind.DIED else ():
        if assessment.role != STAFF and (latest := max(_answer_days(tx, participant, assessment), default=day)) > day:
            raise InputError(
                f"{participant.study_id}: the {assessment.role} answered on {latest}, so they cannot have left on "
                f"{day}. Give that day or a later one, and put the day on which they told you in the reason."
            )


def require_possible_answer(tx: Transaction, study: Study, assessment: Assessment, day: date) -> None:
    """For answers that the team enters with a day of their own."""
    participant = tx.get(Participant, assessment.participant_id)
    earliest = _birth(participant)
    signed = [each.given_on for each in _signed(tx, participant)]
    if signed and assessment.role != STAFF:
        earliest.append(_Dated(min(signed), "the first consent"))
    if event := _opens_after(tx, study, participant, assessment):
        earliest.append(_Dated(event.day, f"'{event.name}'"))
    _require_after(participant, earliest, _Dated(day, "the answers"))


def require_possible_event(
    tx: Transaction, study: Study, participant: Participant, name: str, number: int, day: date
) -> None:
    """For one that is about to be recorded. These rules never stand in the way of recording an exit afterwards."""
    death = None if is_a_harm(study, name) else tx.first(Exit, participant_id=participant.id, kind=ExitKind.DIED)
    latest = [_Dated(death.day, "the death")] if death else []
    for assessment in tx.all(Assessment, participant_id=participant.id) if name == study.randomising_event else ():
        event = _opens_after(tx, study, participant, assessment) if assessment.begun_at else None
        if event and (event.name, event.number) == (name, number) and event.day < day:
            latest += [_Dated(each, "an answer") for each in _answer_days(tx, participant, assessment)]
    if early := next((each for each in latest if each.day < day), None):
        raise InputError(
            f"{participant.study_id}: '{name}' ({day}) cannot come after {early.what} ({early.day}). Check the day."
        )


def is_a_harm(study: Study, event: str) -> bool:
    """Its form is owed even for somebody who has left."""
    return any(each.after == event and each.after_exit for each in study.timepoints)


def _require_after(participant: Participant, earliest: list[_Dated], dated: _Dated) -> None:
    if late := next((each for each in earliest if each.day > dated.day), None):
        raise InputError(f"{participant.study_id}: {_out_of_order(late, dated).message}")


def _birth(participant: Participant) -> list[_Dated]:
    born = participant.date_of_birth
    return [_Dated(date.fromisoformat(born), "the date of birth")] if born else []


def _answer_days(tx: Transaction, participant: Participant, assessment: Assessment) -> list[date]:
    rows = tx.all(StoredAnswer, assessment_id=assessment.id, replaced_at=None)
    return [row.answered_at.astimezone(zone_of(participant)).date() for row in rows]


def _signed(tx: Transaction, participant: Participant) -> list[Consent]:
    return [each for each in tx.all(Consent, participant_id=participant.id, withdrawn_at=None) if each.kind != ATTESTED]


def _opens_after(tx: Transaction, study: Study, participant: Participant, assessment: Assessment) -> Event | None:
    """The event that it counts from, unless it may be answered before that."""
    timepoint = study.occasions.get((assessment.timepoint, assessment.role))
    where = {"name": study.first_event(timepoint), "number": assessment.occurrence} if timepoint else None
    event = tx.first(Event, lock=False, participant_id=participant.id, **where) if where else None
    return event if event and assessment.opens_at.astimezone(zone_of(participant)).date() >= event.day else None


def _arrival_before_what_follows_the_draw(
    study: Study, way_in: list[_Dated], events: list[Event]
) -> list[tuple[_Dated, _Dated]]:
    """Only where the study records an arrival of its own: a harm can come during screening, before the draw."""
    if not way_in or way_in[0].column == study.randomising_event or study.randomising_event not in study.events:
        return []
    later = study.events[study.events.index(study.randomising_event) + 1 :]
    return [(way_in[0], _Dated(each.day, f"'{each.name}'", each.name)) for each in events if each.name in later]


def _way_in(study: Study, events: list[Event]) -> list[_Dated]:
    """The events that the intake steps and the randomisation record, in the study's order."""
    days = {each.name: each.day for each in events if each.number == 1}
    names = dict.fromkeys([*(step.records for step in study.intake.steps), study.randomising_event])
    return [_Dated(days[name], f"'{name}'", name) for name in names if name and name in days]


def _consents_before_their_events(
    study: Study, consents: list[Consent], way_in: list[_Dated]
) -> Iterator[tuple[_Dated, _Dated]]:
    """Each step's first signature, with the events that come after that step."""
    steps = study.intake.steps
    for place, step in enumerate(steps):
        if signed := [each.given_on for each in consents if each.kind == step.id]:
            later = {study.randomising_event, *(each.records for each in steps[place:])}
            yield from (
                (_Dated(min(signed), f"the consent '{step.name}'"), each) for each in way_in if each.column in later
            )


def _out_of_order(first: _Dated, second: _Dated) -> Disorder:
    message = (
        f"{second.what} ({second.day}) cannot come before {first.what} ({first.day}). Correct the day that is wrong."
    )
    return Disorder(first.column or second.column, message)
