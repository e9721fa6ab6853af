"""Change from baseline: which scores have one, and what it is counted from."""

from collections.abc import Iterator, Sequence
from functools import cache

from console.analysis.exports.dataset.columns import Cells, Column, Type
from console.analysis.exports.dataset.survey import Asked, Survey
from console.analysis.exports.protocol import baseline_timepoints
from console.analysis.exports.visits import Form, Visit
from instruments.numbers import as_number, show_number
from instruments.schema import Instrument
from scheduler.protocol.study import Study
from storage.tables import AssessmentState

_NOT_OF_THE_KEY = ("min_answered", "bands", "chart", "hidden")


class Changes:
    """Works out each score's change from baseline."""

    def __init__(self, study: Study, survey: Survey) -> None:
        self._study, self._forms = study, survey.forms
        self._baselines = baseline_timepoints(study)
        self._key_of = cache(lambda form, version, name: _key(self._forms[form].versions[version], name))
        self._sources = {key: dict(self._measures(form)) for key, form in self._forms.items()}

    def column(self, form: Asked, name: str, label: str) -> Iterator[Column]:
        if sources := self._sources[form.key].get(name):
            note = f"Minus {name} of {' or '.join(dict.fromkeys(each for _, each in sources))}"
            note += f" at {', or where that was not planned, at '.join(dict.fromkeys(at for at, _ in sources))}"
            yield Column(f"{form.key}.{name}:change", f"{label}, change from baseline", Type.NUMBER, note=note)

    def cells(self, visit: Visit, form: Form, visits: Sequence[Visit]) -> Cells:
        role, cells = visit.assessment.role, Cells()
        if visit.assessment.timepoint in self._baselines:
            return cells
        for name, sources in self._sources[f"{role}.{form.instrument.id}"].items():
            if (now := as_number(form.value(name) or "")) is None or not (first := _first(sources, role, visits)):
                continue
            then = as_number(first.value(name) or "")
            if then is not None and self._key_in(role, first, name) == self._key_in(role, form, name):
                cells[f"{role}.{form.instrument.id}.{name}:change"] = show_number(now - then)
        return cells

    def _key_in(self, role: str, form: Form, name: str) -> object:
        return self._key_of(f"{role}.{form.instrument.id}", form.instrument.version, name)

    def _measures(self, form: Asked) -> Iterator[tuple[str, list[tuple[str, str]]]]:
        """Each measure that has a baseline, with the timepoints and instruments that may give it, the best first."""
        if form.timepoints.issubset(self._baselines):
            return
        courses = [each for each in self._study.report.courses if form.id in each.instrument and each.of == form.role]
        names = {course.score for course in courses}
        for version in form.versions.values():
            names |= {*version.scores, *(item.id for item in version.items if item.feedback)}
        listed = {name for course in courses for name in course.instrument}
        for name in names:
            kin = [each for each in self._forms.values() if self._stands_in(each, form, name, listed)]
            at = reversed(self._baselines)
            if sources := [(when, each.id) for when in at for each in (form, *kin) if when in each.timepoints]:
                yield name, sources

    def _stands_in(self, other: Asked, form: Asked, name: str, listed: set[str]) -> bool:
        """Unrelated instruments can have keys of one shape, and a form about the father has the mother's key."""
        if other.role != form.role or other is form:
            return False
        are_alternatives = not other.timepoints & form.timepoints
        is_related = other.id in listed or (are_alternatives and other.id.split("_")[0] == form.id.split("_")[0])
        ours = [key for version in form.versions if (key := self._key_of(form.key, version, name))]
        return is_related and any(self._key_of(other.key, version, name) in ours for version in other.versions)


def _first(sources: Sequence[tuple[str, str]], role: str, visits: Sequence[Visit]) -> Form | None:
    """A baseline that was missed stays missing: a screening score does not take its place."""
    for timepoint, instrument in sources:
        for visit in visits:
            planned = visit.assessment
            is_there = (planned.timepoint, planned.role, planned.occurrence) == (timepoint, role, 1)
            if is_there and instrument in visit.forms and planned.state is not AssessmentState.CANCELLED:
                return visit.forms[instrument]
    return None


def _key(instrument: Instrument, name: str) -> object:
    """All that decides what a score means, down to its items' codes."""
    if item := instrument.by_id.get(name):
        return item.kind, sorted(item.codes), item.min, item.max
    if (scale := instrument.scores.get(name)) is None:
        return None
    rule = {key: value for key, value in scale if key not in _NOT_OF_THE_KEY}
    return rule | {"formula": scale.formula and scale.formula.source}, [_key(instrument, each) for each in scale.inputs]
