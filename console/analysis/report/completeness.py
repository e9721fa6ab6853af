"""How much of each timepoint was answered, how soon, and why not."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from console.analysis.exports.dataset.context import MODES, reason_in_words
from console.analysis.exports.protocol import in_words
from console.analysis.exports.visits import Visit
from console.analysis.report.cohort import Cohort, Group, most_first
from console.analysis.report.summaries import median_and_quartiles
from storage.tables import AssessmentState


@dataclass
class Tally:
    states: Counter[str] = field(default_factory=Counter)
    days: list[float] = field(default_factory=list)  # from the due day
    windows: dict[str, list[bool]] = field(default_factory=dict)

    def add(self, visit: Visit) -> None:
        self.states[visit.assessment.state] += 1
        if visit.days_from_due is not None and visit.assessment.ended_at:
            self.days.append(visit.days_from_due)
            for name, is_in in visit.in_windows.items():
                self.windows.setdefault(name, []).append(is_in)

    @property
    def closed(self) -> int:
        ended = (AssessmentState.COMPLETE, AssessmentState.PARTIAL, AssessmentState.MISSED)
        return sum(self.states[state] for state in ended)

    @property
    def timing(self) -> str:
        return median_and_quartiles(self.days)


@dataclass(frozen=True)
class Completeness:
    rows: dict[tuple[str, str], list[Tally]]  # by timepoint and role: each arm's, and then everyone's
    reasons: list[tuple[str, int]]
    modes: list[tuple[str, int]]

    @property
    def total(self) -> Tally:
        return Tally(sum((tallies[-1].states for tallies in self.rows.values()), Counter()))

    @property
    def has_windows(self) -> bool:
        return any(tallies[-1].windows for tallies in self.rows.values())


def completeness_of(cohort: Cohort) -> Completeness:
    tallies, visits = [_tallies(group) for group in cohort.columns], list(_visits(cohort.everyone))
    roles = dict.fromkeys([*cohort.study.roles, *sorted({role for _, role in tallies[-1]})])
    keys = [(at, role) for at in cohort.in_order(at for at, _ in tallies[-1]) for role in roles]
    return Completeness(
        {key: [each.get(key, Tally()) for each in tallies] for key in keys if key in tallies[-1]},
        most_first(Counter(reason_in_words(each.assessment.reason) for each in visits if each.assessment.reason)),
        most_first(Counter(MODES.get(mode, in_words(mode)) for each in visits if (mode := each.mode))),
    )


def _tallies(group: Group) -> dict[tuple[str, str], Tally]:
    found: dict[tuple[str, str], Tally] = {}
    for visit in _visits(group):
        found.setdefault((visit.assessment.timepoint, visit.assessment.role), Tally()).add(visit)
    return found


def _visits(group: Group) -> Iterable[Visit]:
    return (visit for case in group.cases for visit in case.visits)
