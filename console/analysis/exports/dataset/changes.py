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
    """Works out each score's baseline, and its change from that."""

    def __init__(self, study: Study, survey: Survey) -> None:
        self._study, self._forms = study, survey.forms
        self._baselines = baseline_timepoints(study)
        self._key_of = cache(lambda form, version, name: _key(self._forms[form].versions[version], name))
        self._sources = {key: dict(self._measures(form)) for key, form in self._forms.items()}

    def columns(self, form: Asked, name: str, label: str) -> Iterator[Column]:
        if sources := self._sources[form.key].get(name):
            key, source = f"{form.key}.{name}", f"{name} of {' or '.join(dict.fromkeys(each for _, each in sources))}"
            source += f" at {', or where that was not planned, at '.join(dict.fromkeys(at for at, _ in sources))}"
            yield Column(f"{key}:change", f"{label}, change from baseline", Type.NUMBER, note=f"Minus {source}")
            yield Column(f"{key}:baseline", f"{label}, at baseline", Type.NUMBER, note=f"The {source}", gives_way=True)

    def cells(self, visit: Visit, form: Form, visits: Sequence[Visit]) -> Cells:
        """The baseline is given even where the follow-up is missing, since that is what imputation goes by."""
        role, cells = visit.assessment.role, Cells()
        for name, sources in self._sources[f"{role}.{form.instrument.id}"].items():
            first, key = baseline_form(sources, role, visits), f"{role}.{form.instrument.id}.{name}"
            if not first or (then := as_number(first.value(name) or "")) is None:
                continue
            if self.share_a_key(role, first, form, name):
                cells[f"{key}:baseline"] = show_number(then)
                now = as_number(form.value(name) or "")
                if now is not None and visit.assessment.timepoint not in self._baselines:
                    cells[f"{key}:change"] = show_number(now - then)
        return cells

    def share_a_key(self, role: str, one: Form, other: Form, name: str) -> bool:
        keys = [self._key_of(f"{role}.{each.instrument.id}", each.instrument.version, name) for each in (one, other)]
        return keys[0] is keys[1] or keys[0] == keys[1]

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


def baseline_form(sources: Sequence[tuple[str, str]], role: str, visits: Sequence[Visit]) -> Form | None:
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
