"""Dated facts about a participant, from which timepoints are counted."""

from datetime import datetime

from instruments.mistakes import InputError, suggest
from scheduler.protocol.study import STAFF, Study
from scheduler.protocol.trial_rules import ATTESTED
from scheduler.records import blinding, plain_messages
from scheduler.records.assessments import Ending, end
from scheduler.records.lock_status import require_unlocked
from scheduler.records.people import find_participant, today_for, zone_of
from scheduler.timing.amendments import adopt_instruments
from scheduler.timing.plain_gaps import gaps_of
from scheduler.timing.planning import key_of, replan
from scheduler.timing.readiness import require_facts
from scheduler.timing.timetable import Slot
from storage import audit
from storage.audit import Actor
from storage.tables import (
    Allocation,
    Assessment,
    AssessmentState,
    Consent,
    Draw,
    Event,
    Participant,
    PlainMessage,
    PlainState,
)
from storage.transaction import Transaction
from trial.chronology import in_order, is_a_harm, require_possible_event
from trial.roster import When, read_when


def record_event(
    tx: Transaction, study: Study, actor: Actor, study_id: str, name: str, written: str, number: int | None = None
) -> list[str]:
    """Records or corrects an event, and returns what that did to the timetable. Without a number it is the first."""
    participant, name, when = _read(tx, study, study_id, name, written)
    if number is None and (refusal := _needs_a_number(tx, study, participant, name, when)):
        raise InputError(f"{study_id}: {refusal}")
    number = number or 1
    if refusal := skips_a_step(tx, study, participant, name, number):
        raise InputError(f"{study_id}: {name}: {refusal}")
    require_possible_event(tx, study, participant, name, number, when.day)
    before, to_tell = _timetable(tx, participant), _plain_messages(tx, study, participant)
    with in_order(tx, study, participant):
        old = store_event(tx, participant, name, number, when)
    require_facts(tx, study, participant, slots := replan(tx, study, participant))
    if old is not None:
        audit.record(tx, actor, "event recorded", study_id, event=name, number=number, before=old, after=written)
    moved = [line for key, line in _timetable(tx, participant).items() if before.get(key) != line]
    moved += [line for key, line in _plain_messages(tx, study, participant).items() if to_tell.get(key) != line]
    moved += _left_where_they_were(tx, participant, slots) if old else []
    if is_a_harm(study, name) and when.day > today_for(tx, participant):
        moved.append(f"{when.day} is still to come, and its form waits until then. If that is a slip, correct it now.")
    if (
        name in study.events_with_time
        and not tx.all(Event, participant_id=participant.id, name=name, number=number)[0].at
    ):
        moved.append(f"It has no time, so it is taken to last all day. To give one: {when.day} 14:30.")
    return moved


def remove_event(
    tx: Transaction, study: Study, actor: Actor, study_id: str, name: str, written: str, number: int | None = None
) -> list[str]:
    """Takes back an event that was recorded in error, with all that it planned. The date says which one is meant."""
    participant, name, when = _read(tx, study, study_id, name, written)
    found = [each for each in tx.all(Event, participant_id=participant.id, name=name) if each.day == when.day]
    found = [each for each in found if number in (None, each.number)]
    if len(found) != 1:
        remedy = "Say which, with --number." if found else "Give the day that was recorded."
        raise InputError(
            f"{study_id} has {len(found) or 'no'} such {'events' if found else 'event'} on {when.day}. {remedy}"
        )
    if not actor.reason:
        raise InputError("Taking an event back needs a reason, for the audit trail.")
    [event], before, to_tell = found, _timetable(tx, participant), _plain_messages(tx, study, participant)
    planned = [
        each for each in tx.all(Assessment, lock=True, participant_id=participant.id) if _follows(study, each, event)
    ]
    is_drawn = name == study.randomising_event and tx.first(Draw, study_id=study_id)
    if name == study.randomising_event and not is_drawn and tx.first(Allocation, participant_id=participant.id):
        raise InputError(f"{study_id} has an arm, so '{name}' stays. Correct its day, or record an exit.")
    if any(each.begun_at for each in planned) and not is_drawn:
        raise InputError(
            f"{study_id}: answers have been given for it, and answers are never removed. Correct its day instead."
        )
    tx.delete(event)
    if is_drawn or skips_a_step(tx, study, participant, name, event.number):
        raise InputError(
            f"{study_id}: '{name}' was recorded by a step of the way in, so it stays. Record an exit instead."
        )
    for assessment in planned:
        end(tx, assessment, Ending.NO_LONGER_PLANNED)
    replan(tx, study, participant)
    audit.record(tx, actor, "event removed", study_id, event=name, number=event.number, before=event.day)
    moved = [line for key, line in _timetable(tx, participant).items() if before.get(key) != line]
    return moved + [line for key, line in _plain_messages(tx, study, participant).items() if to_tell.get(key) != line]


def replaces_a_harm(tx: Transaction, study: Study, participant: Participant, name: str, when: When) -> str:
    """Why a roster, which knows only the first of each event, may not move this one."""
    return _needs_a_number(tx, study, participant, name, when) if is_a_harm(study, name) else ""


def _needs_a_number(tx: Transaction, study: Study, participant: Participant, name: str, when: When) -> str:
    """An event that brings a staff form of its own may be happening again, and must not replace the first."""
    earlier = tx.all(Event, participant_id=participant.id, name=name)
    first = next((each for each in earlier if each.number == 1), None)
    is_once = name in (study.events[0], study.randomising_event, *(step.records for step in study.intake.steps))
    repeats = any(each.after == name and (each.after_exit or STAFF in each.roles) for each in study.timepoints)
    if first and first.day < today_for(tx, participant) <= when.day:  # the next appointment, or the last one, put off?
        repeats = repeats or any(each.after == name for each in study.tells.values())
    if first is None or first.day == when.day or is_once or not repeats:
        return ""
    new = max(each.number for each in earlier) + 1
    return (
        f"'{name}' is already recorded on {first.day}. "
        f"Use `event` with --number {new} for a new one, or --number 1 to correct it."
    )


def _follows(study: Study, assessment: Assessment, event: Event) -> bool:
    timepoint = study.occasions.get((assessment.timepoint, assessment.role))
    return bool(timepoint and study.first_event(timepoint) == event.name and assessment.occurrence == event.number)


def _read(tx: Transaction, study: Study, study_id: str, name: str, written: str) -> tuple[Participant, str, When]:
    name = name.casefold()
    if name not in study.events:
        raise InputError(f"'{name}' is not among the 'events' in study.yaml. {suggest(name, study.events)}")
    try:
        when = read_when(written, study)
    except ValueError as error:
        raise InputError(str(error)) from None
    require_unlocked(tx)
    adopt_instruments(tx, study)
    participant = find_participant(tx, study_id)
    if participant.erased_at:
        raise InputError(f"{study_id} has been erased, so nothing can be recorded.")
    return participant, name, when


def skips_a_step(tx: Transaction, study: Study, participant: Participant, name: str, number: int = 1) -> str:
    """Why this event cannot simply be written in, for somebody who came in through `register`. It can be corrected."""
    acts = {step.records: f"the step '{step.name}'" for step in study.intake.steps if step.records}
    acts |= {study.randomisation.records: "randomising"} if study.randomisation else {}
    if name not in acts or tx.first(Event, participant_id=participant.id, name=name, number=number):
        return ""
    is_attested = tx.first(Consent, participant_id=participant.id, kind=ATTESTED) is not None
    return "" if is_attested else f"is recorded by {acts[name]}, which cannot be skipped. Do that instead."


def store_event(tx: Transaction, participant: Participant, name: str, number: int, when: When) -> str | None:
    """Returns the date that it replaced, an empty text for a new event, and `None` if nothing changed."""
    at = datetime.combine(when.day, when.at, zone_of(participant)) if when.at else None
    event = tx.first(Event, participant_id=participant.id, name=name, number=number)
    if event is None:
        tx.add(Event(participant.id, name, number, when.day, at))
        return ""
    old = event.day
    changed = tx.change(event, day=when.day, at=at or (event.at if old == when.day else None))
    return old.isoformat() if changed else None


def _left_where_they_were(tx: Transaction, participant: Participant, slots: list[Slot]) -> list[str]:
    due = {key_of(slot): slot.due for slot in slots}
    return [
        f"{each.timepoint}, {each.role}: stays due {each.due}, since it is begun"
        for each in tx.all(Assessment, participant_id=participant.id)
        if each.begun_at and due.get(key_of(each), each.due) != each.due and not each.is_blinded
    ]


def _plain_messages(tx: Transaction, study: Study, participant: Participant) -> dict[int, str]:
    lines, warnings = {}, {gap.plain.id: gap.advice for gap in gaps_of(tx, study, participant)}
    for each in tx.all(PlainMessage, participant_id=participant.id):
        if blinding.hides_plain_message(study, each):
            continue
        role, zone, earliest = study.roles.get(each.role), zone_of(participant), max(each.due_at, tx.now)
        when = f"{(role.next_allowed(earliest, zone) if role else earliest).astimezone(zone):%Y-%m-%d %H:%M}"
        fate = f"goes on {when}" if each.state is PlainState.PLANNED else f"is {each.state.replace('_', ' ')}"
        why = f" ({'not while ' * (each.state is PlainState.PLANNED)}{each.reason})" if each.reason else ""
        why *= each.state is not PlainState.CANCELLED
        if not plain_messages.has_gone(tx, each):
            name = each.timepoint or ("the cancellation" if plain_messages.calls_off(each) else "the change of time")
            lines[each.id] = f"{name}, {each.role}: the message {fate}{why}. {warnings.get(each.id, '')}".strip()
    return lines


def _timetable(tx: Transaction, participant: Participant) -> dict[int, str]:
    """Without what only one arm has: whoever records an event may be blind."""
    return {
        each.id: f"{each.timepoint}, {each.role}: due {each.due}"
        + ("" if each.state in (AssessmentState.PLANNED, AssessmentState.OPEN) else f" ({each.state})")
        for each in tx.all(Assessment, participant_id=participant.id)
        if not each.is_blinded
    }
