"""When a study's events happen. `study.yaml` does not say, so it is guessed from their order and their timepoints."""

from collections.abc import Iterator
from datetime import timedelta
from enum import StrEnum
from random import Random

from instruments.expressions import as_value
from scheduler.protocol.study import STAFF, Study
from scheduler.protocol.timepoints import Timepoint

_TREATMENT_DAYS = 12 * 7
_SHORT = 30  # questions that a family could be asked every week
_INCIDENTS = 0.12


class Rhythm(StrEnum):
    STEP = "Recorded by an intake step, or by randomising"
    ON_THE_WAY_IN = "Once, on the way in"
    ONCE = "Once, in the twelve weeks after entering"
    WEEKLY = "Weekly, 6 to 12 times after entering"
    INCIDENT = "Now and then, to about one family in eight"


def rhythms(study: Study) -> dict[str, Rhythm]:
    steps = {step.records for step in study.intake.steps} | {study.randomisation and study.randomisation.records}
    last_gate = max((place for place, event in enumerate(study.events) if event in steps), default=0)
    return {
        event: Rhythm.STEP if event in steps else _rhythm(study, event, is_early=place <= last_gate)
        for place, event in enumerate(study.events)
    }


def after_entering(study: Study, arm: str, random: Random) -> Iterator[tuple[int, str, int]]:
    """The day, the event and its number."""
    found = {event: rhythm for event, rhythm in rhythms(study).items() if _happens_in(study, event, arm)}
    once = [event for event, rhythm in found.items() if rhythm is Rhythm.ONCE]
    for place, event in enumerate(once, 1):
        yield _TREATMENT_DAYS * place // len(once) + random.randint(0, 6), event, 1
    for event, rhythm in found.items():
        if rhythm is Rhythm.WEEKLY:
            yield from ((7 * number, event, number) for number in range(1, random.randint(6, 12) + 1))
        elif rhythm is Rhythm.INCIDENT and random.random() < _INCIDENTS:
            yield random.randint(7, _TREATMENT_DAYS), event, 1


def events_behind(study: Study, names: list[str]) -> set[str]:
    """The events that must be recorded before these results can exist."""
    found = (study.occasions.get((parts[0], parts[1])) for name in names if len(parts := name.split(".")) > 2)
    return {event for each in found if each for event in (study.first_event(each), each.until) if event}


def _rhythm(study: Study, event: str, is_early: bool) -> Rhythm:
    own = _timepoints(study, event)
    harm = study.report.adverse_events.instrument if study.report.adverse_events else None
    asked = [(ask, name) for each in own for ask in each.ask for name in study.spelled_out(ask.instrument)]
    if event != study.events[0] and (any(name == harm for _, name in asked) or _outlasts_exit(own)):
        return Rhythm.INCIDENT
    if is_early:
        return Rhythm.ON_THE_WAY_IN
    questions = sum(len(study.files[name].instrument.items) for ask, name in asked if ask.of != (STAFF,))
    is_prompt = all(offset.length < timedelta(weeks=1) for each in own for _, offset in each.occasions())
    is_awaited = any(each.until == event for each in study.timepoints)
    return Rhythm.WEEKLY if own and is_prompt and questions <= _SHORT and not is_awaited else Rhythm.ONCE


def _outlasts_exit(timepoints: list[Timepoint]) -> bool:
    return bool(timepoints) and all(each.after_exit for each in timepoints)


def _happens_in(study: Study, event: str, arm: str) -> bool:
    own, known = _timepoints(study, event), {"arm": as_value(arm) if arm else None}
    return not own or any(each.condition is None or each.condition.value(known) is not False for each in own)


def _timepoints(study: Study, event: str) -> list[Timepoint]:
    return [each for each in study.timepoints if study.first_event(each) == event]
