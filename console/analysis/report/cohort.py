"""Everyone in the study, and the groups that the report sets side by side."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from console.analysis.exports.arms import Arms, arm_names
from console.analysis.exports.cases import Case, cases
from console.analysis.exports.protocol import in_words, starting_event, timepoint_order
from console.analysis.report.contents import Contents
from scheduler.protocol.stages import Stage, stage_of
from scheduler.protocol.study import STAFF, Study
from scheduler.protocol.trial_rules import ATTESTED
from scheduler.records.people import zone_of
from scheduler.timing.timetable import plan
from storage.transaction import Transaction
from trial.chronology import is_a_harm

ALL = "All"


@dataclass(frozen=True)
class Member:
    case: Case
    stage: Stage
    entered_on: date | None  # the day of randomisation, or of enrolment in a study that has none
    forgone: dict[str, date]  # if they left: the due day of each timepoint that their family would have been asked


@dataclass(frozen=True)
class Group:
    name: str
    members: list[Member]

    @property
    def entered(self) -> list[Case]:
        return [member.case for member in self.members if member.entered_on]

    @property
    def cases(self) -> list[Case]:
        return [member.case for member in self.members]


@dataclass(frozen=True)
class Cohort:
    """The participants that the report is about."""

    study: Study
    everyone: Group
    arms: list[Group]  # none in a pooled report
    contents: Contents

    @property
    def entry(self) -> str:
        return "Randomised" if _randomises(self.study) else "Enrolled"

    @property
    def columns(self) -> list[Group]:
        return [*self.arms, self.everyone]

    @property
    def series(self) -> list[Group]:
        return self.arms or [self.everyone]

    def in_order(self, timepoints: Iterable[str]) -> list[str]:
        order = timepoint_order(self.study)
        return sorted(set(timepoints), key=lambda name: (order.get(name, len(order)), name))


def cohort_of(tx: Transaction, study: Study, arms: Arms, contents: Contents) -> Cohort:
    formulas = (*contents.baseline.values(), *study.report.exclusions.values())
    names = {*contents.harms, *filter(None, [contents.adherence]), *(name for row in formulas for name in row.names)}
    members = [_member(study, case, names, arms) for case in cases(tx, study, arms, False, contents.instruments)]
    groups = list(_arms(members, arm_names(tx, study, arms).values(), arms))
    return Cohort(study, Group(ALL, members), groups, contents)


def most_first(counts: Counter[str]) -> list[tuple[str, int]]:
    return sorted(counts.items(), key=lambda each: (-each[1], each[0]))


def _member(study: Study, case: Case, names: Collection[str], arms: Arms) -> Member:
    """Only the values that the report reads are kept, because everyone is held at once."""
    stage, participant = stage_of(study, case.facts), case.participant
    first_day = min(case.facts.events.values(), default=participant.enrolled_at.astimezone(zone_of(participant)).date())
    entered_on = case.randomised_on if _randomises(study) else None if stage.step else first_day
    values = {name: case.values.get(name) for name in names}
    forgone = _forgone(study, case, case.exit.day, arms is Arms.UNBLINDED) if case.exit and entered_on else {}
    return Member(replace(case, facts=replace(case.facts, results=()), values=values), stage, entered_on, forgone)


def _forgone(study: Study, case: Case, left_on: date, unblinded: bool) -> dict[str, date]:
    """The timetable as if they had stayed, and every event that never came had fallen on the day on which they left."""
    later = study.events[study.events.index(starting_event(study)) + 1 :]
    events = {(name, 1): left_on for name in later if not is_a_harm(study, name)} | dict(case.facts.events)
    stayed = replace(case.facts, events=events, roles=list(study.roles), consents=[(ATTESTED, "")], has_left=False)
    slots = (slot for slot in plan(study, stayed) if slot.role != STAFF and slot.occurrence == 1)
    return {slot.timepoint: slot.due for slot in slots if unblinded or slot.instruments != slot.unblinding}


def _arms(members: list[Member], names: Collection[str], arms: Arms) -> Iterator[Group]:
    for name in names:
        own = [member for member in members if member.case.arm == name]
        yield Group(f"Arm {name}" if arms is Arms.MASKED else in_words(name), own)
    if names and (others := [member for member in members if member.entered_on and member.case.arm is None]):
        yield Group("No arm recorded", others)


def _randomises(study: Study) -> bool:
    return study.randomising_event in study.events
