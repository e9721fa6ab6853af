"""Time as a number, and each form's own date."""

from collections.abc import Iterator, Sequence
from datetime import date

from console.analysis.exports.cases import Case
from console.analysis.exports.dataset.columns import YES_NO, Cells, Column, Type, present
from console.analysis.exports.dataset.survey import Asked
from console.analysis.exports.protocol import in_words, planned_weeks, starting_event
from console.analysis.exports.visits import Form, Visit, days_between
from instruments.scoring import show_value
from scheduler.protocol.study import Study


class Times:
    """The columns that count from the start of the trial for each participant."""

    def __init__(self, study: Study) -> None:
        self.start, self._weeks = starting_event(study), planned_weeks(study)

    def day(self, case: Case, day: date | None) -> int | None:
        return days_between(case.facts.events.get((self.start, 1)), day)

    def row_columns(self) -> Iterator[Column]:
        note = "0 at the baseline and before it. A month is a twelfth of a year. Empty after any other event"
        yield Column(":planned_weeks", f"Planned weeks from '{self.start}'", Type.NUMBER, note=note, gives_way=True)
        yield Column(":due_day", f"Days from '{self.start}' to the first due day", Type.NUMBER, gives_way=True)

    def role_column(self, role: str) -> Column:
        label = f"{in_words(role)}: days from '{self.start}' to the last answer"
        return Column(f"{role}:day", label, Type.NUMBER, gives_way=True)

    def cells(self, case: Case, timepoint: str, visits: Sequence[Visit]) -> Cells:
        due = min(visit.assessment.due for visit in visits)
        row = {":planned_weeks": show_value(self._weeks.get(timepoint)), ":due_day": self.day(case, due)}
        return present(row | {f"{visit.assessment.role}:day": self.day(case, visit.answered_on) for visit in visits})


def dating_columns(form: Asked, title: str) -> Iterator[Column]:
    yield Column(f"{form.key}:answered_on", f"{title}: day of its last answer", Type.DATE, gives_way=True)
    yield Column(f"{form.key}:days_from_due", f"{title}: days from the due day", Type.NUMBER, gives_way=True)
    for name in sorted(form.windows):
        yield Column(f"{form.key}:in_{name}", f"{title}: within '{name}'", Type.NUMBER, YES_NO, gives_way=True)


def dating_cells(visit: Visit, form: Form) -> Cells:
    key, day = f"{visit.assessment.role}.{form.instrument.id}", form.answered_on
    dates = {f"{key}:answered_on": day, f"{key}:days_from_due": days_between(visit.assessment.due, day)}
    return present(dates | {f"{key}:in_{name}": int(is_in) for name, is_in in visit.windows_on(day).items()})
