"""A score's mean over time, with its confidence interval."""

from collections.abc import Iterator
from dataclasses import dataclass

from console.analysis.exports.protocol import in_words
from console.analysis.exports.visits import Form
from console.analysis.report.axes import Axes
from console.analysis.report.cohort import Cohort, Group
from console.analysis.report.summaries import Mean
from instruments.numbers import as_number
from instruments.ranges import Range, range_of, spanning
from scheduler.protocol.trial_rules import Course

Occasion = tuple[str, int]
_ENOUGH_TO_SET_THE_SCALE = 5


@dataclass(frozen=True)
class MeanCourse:
    course: Course
    labels: list[str]
    series: dict[str, list[Mean | None]]  # by group, with a place for each label
    versions: list[str]  # of the instruments that were answered in more than one
    span: Range | None  # of the scale, where it has ends

    @property
    def axes(self) -> Axes:
        """The whole scale, where it has ends."""
        return Axes.spanning(self.labels, self.span, (m.mean for m in self._means)) if self.span else self._close_up

    @property
    def _means(self) -> list[Mean]:
        return [mean for series in self.series.values() for mean in series if mean]

    @property
    def _close_up(self) -> Axes:
        """The interval of two or three people is so wide that it would flatten everything else."""
        means = self._means
        ends = (end for mean in means if mean.n >= _ENOUGH_TO_SET_THE_SCALE for end in mean.interval or ())
        is_signed = any(mean.mean < 0 for mean in means)
        return Axes.around(
            self.labels, [*(mean.mean for mean in means), *(end for end in ends if is_signed or end > 0)]
        )

    @property
    def places(self) -> int:
        """Decimals: two for small numbers."""
        return 2 if max(map(abs, self._close_up.ticks)) <= 3 else 1

    def shift(self, index: int) -> float:
        """Groups stand a little apart, so that their intervals do not hide each other."""
        return (index - (len(self.series) - 1) / 2) * min(8, self.axes.band / (len(self.series) + 1))


def course_of(cohort: Cohort, course: Course) -> MeanCourse:
    values = {group.name: _values(group, course) for group in cohort.series}
    found = {occasion for each in values.values() for occasion in each}
    occasions = [each for at in cohort.in_order(at for at, _ in found) for each in sorted(found) if each[0] == at]
    repeating = {at for at, number in occasions if number != 1}
    instruments = (form.instrument for _, form, _ in _scored(cohort.everyone, course))
    used = {(each.id, each.version): each for each in instruments}
    return MeanCourse(
        course,
        [in_words(f"{at} {number}" if at in repeating else at) for at, number in occasions],
        {name: [Mean.of(each[at]) if at in each else None for at in occasions] for name, each in values.items()},
        [f"{name} {version}" for name, version in sorted(used) if sum(name == other for other, _ in used) > 1],
        spanning(range_of(each, course.score) for each in used.values()),
    )


def _values(group: Group, course: Course) -> dict[Occasion, list[float]]:
    found: dict[Occasion, list[float]] = {}
    for occasion, _, value in _scored(group, course):
        found.setdefault(occasion, []).append(value)
    return found


def _scored(group: Group, course: Course) -> Iterator[tuple[Occasion, Form, float]]:
    """One value from each assessment, even if it holds two of the course's forms."""
    for visit in (each for case in group.entered for each in case.visits if each.assessment.role == course.of):
        for form in (visit.forms[name] for name in course.instrument if name in visit.forms):
            if (value := as_number(form.value(course.score) or "")) is not None:
                yield (visit.assessment.timepoint, visit.assessment.occurrence), form, float(value)
                break
