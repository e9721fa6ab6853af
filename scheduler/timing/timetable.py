"""Who is asked what and when, worked out from the study and the facts about one participant."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from zoneinfo import ZoneInfo

from instruments.expressions import Expression, Value, Values, as_value
from scheduler.protocol.facts import Facts, age_on
from scheduler.protocol.local_time import Duration, end_of, start_of
from scheduler.protocol.outcomes import Result, derive, values_of
from scheduler.protocol.stages import consents_held
from scheduler.protocol.study import STAFF, StudyFile
from scheduler.protocol.timepoints import Ask, Timepoint
from scheduler.protocol.trial_rules import ATTESTED


@dataclass(frozen=True)
class Slot:
    role: str
    timepoint: str
    occurrence: int
    due: date
    opens_at: datetime
    closes_at: datetime
    instruments: tuple[str, ...]
    unblinding: tuple[str, ...]
    windows: dict[str, list[str]]  # the first and last day of each analysis window
    is_done: bool  # the event that it waits for has been recorded


@dataclass(frozen=True)
class _Occasion:
    timepoint: Timepoint
    name: str
    number: int
    offset: Duration
    day: date
    at: datetime | None

    @property
    def due(self) -> date:
        return self.offset.after(self.day) if self.offset.is_calendar else self.day

    @property
    def windows(self) -> dict[str, list[str]]:
        due, windows = self.due, self.timepoint.windows
        return {name: [str(w.early.after(due, sign=-1)), str(w.late.after(due))] for name, w in windows.items()}


def plan(study: StudyFile, facts: Facts) -> list[Slot]:
    held = consents_held(study, facts)
    return [
        slot
        for occasion, values in _occasions(study, facts)
        if occasion.timepoint.after_exit or not facts.has_left
        for slot in _slots(study, facts, occasion, values)
        if slot.role == STAFF or (occasion.timepoint.consent or ATTESTED) in held
    ]


def analysis_windows(study: StudyFile, facts: Facts) -> dict[tuple[str, str, int], dict[str, list[str]]]:
    """By role, timepoint and occurrence, whether or not it would still be asked."""
    occasions = (occasion for occasion, _ in _occasions(study, facts))
    return {(role, each.name, each.number): each.windows for each in occasions for role in each.timepoint.roles}


def undecided(study: StudyFile, facts: Facts) -> set[str]:
    """The missing names that leave some condition neither true nor false."""
    found = set()
    for occasion, values in _occasions(study, facts):
        timepoint = occasion.timepoint
        asks = timepoint.ask if _holds(timepoint.condition, values) else ()
        for condition in (timepoint.condition, *(a.condition for a in asks if set(a.of) & set(facts.roles))):
            if condition and condition.value(values) is None:
                found |= {name for name in condition.names if values.get(name) is None}
    return found


def _occasions(study: StudyFile, facts: Facts) -> Iterator[tuple[_Occasion, Values]]:
    finished = {(f"{r.timepoint}.{r.role}", r.occurrence): r.answered_on for r in facts.results if r.answered_on}
    starts, known = {**facts.events, **finished}, facts.values()
    known |= derive(study, facts.results, known) if study.uses_answers else {}
    for timepoint in study.timepoints:
        for (event, number), day in starts.items():
            if event != timepoint.after:
                continue
            values = known | values_of(_results_seen(study, facts, timepoint, number))
            for name, offset in timepoint.occasions():
                occasion = _Occasion(timepoint, name, number, offset, day, facts.times.get((event, number)))
                yield occasion, values | _own_values(facts, occasion)


def _results_seen(study: StudyFile, facts: Facts, timepoint: Timepoint, number: int) -> list[Result]:
    """Of a repeating event's own timepoints, only the same occurrence: one session's form says nothing of another."""
    event = study.first_event(timepoint)

    def is_of_another(result: Result) -> bool:
        theirs = study.occasions.get((result.timepoint, result.role))
        return result.occurrence != number and theirs is not None and study.first_event(theirs) == event

    return [result for result in facts.results if not is_of_another(result)]


def _own_values(facts: Facts, occasion: _Occasion) -> dict[str, Value]:
    numbers = {"occurrence": occasion.number, "week": (occasion.due - occasion.day).days // 7}
    numbers |= {"age": age_on(occasion.due, facts.born)} if facts.born else {}
    return {name: as_value(str(number)) for name, number in numbers.items()}


def _slots(study: StudyFile, facts: Facts, occasion: _Occasion, values: Values) -> Iterator[Slot]:
    timepoint, due = occasion.timepoint, occasion.due
    if not _holds(timepoint.condition, values):
        return
    asks = [ask for ask in timepoint.ask if _holds(ask.condition, values)]
    first_moment, closes_at = _span(occasion, facts.zone)
    is_done = (timepoint.until, occasion.number) in facts.events
    for role in (role for role in study.roles if role in facts.roles):
        if instruments := _instruments(study, asks, role):
            unblinding = tuple(name for name in instruments if f"{occasion.name}.{role}.{name}" in study.unblinding)
            opens_at = first_moment if role == STAFF else study.roles[role].next_allowed(first_moment, facts.zone)
            where = (role, occasion.name, occasion.number, due, opens_at, closes_at)
            yield Slot(*where, instruments, unblinding, occasion.windows, is_done)


def _span(occasion: _Occasion, zone: ZoneInfo) -> tuple[datetime, datetime]:
    """Hours count from the event's time of day. Without one, they count from either end of its day."""
    timepoint, offset, due = occasion.timepoint, occasion.offset, occasion.due
    if offset.is_calendar:
        moment = offset.later_than(occasion.at, zone) if occasion.at else None
        start, end = moment or start_of(due, zone), moment or end_of(due, zone)
    else:
        start = end = occasion.at + offset.length if occasion.at else end_of(due, zone)
    early, late = timepoint.early, timepoint.late
    by_the_day = early.is_calendar and (offset.is_calendar or early.count)
    opens_at = start_of(early.after(due, sign=-1), zone) if by_the_day else start - early.length
    return opens_at, end_of(late.after(due), zone) if late.is_calendar else end + late.length


def _instruments(study: StudyFile, asks: Sequence[Ask], role: str) -> tuple[str, ...]:
    return study.spelled_out(name for ask in asks if role in ask.of for name in ask.instrument)


def _holds(condition: Expression | None, values: Values) -> bool:
    return condition is None or condition.holds(values)
