"""The columns of the study's `measures`: one short name for a score, whichever form gave it."""

from collections.abc import Iterator, Sequence

from console.analysis.exports.cases import Case
from console.analysis.exports.dataset.changes import Changes, baseline_form
from console.analysis.exports.dataset.columns import YES_NO, Cells, Column, Type, present
from console.analysis.exports.dataset.survey import Survey
from console.analysis.exports.dataset.times import Times
from console.analysis.exports.protocol import baseline_timepoints, in_words
from console.analysis.exports.visits import Form, Visit
from instruments.numbers import as_number, show_number
from scheduler.protocol.study import Study
from scheduler.protocol.trial_rules import Measure


class Measures:
    """A measure goes by the forms that may be shown. One that has none of those has no columns."""

    def __init__(self, study: Study, survey: Survey, changes: Changes, times: Times) -> None:
        self._changes, self._times, self._baselines = changes, times, baseline_timepoints(study)
        forms = {
            name: [survey.forms[key] for form in each.instrument if (key := f"{each.of}.{form}") in survey.forms]
            for name, each in study.measures.items()
        }
        self._forms = {name: shown for name, shown in forms.items() if shown}
        self._measures = {name: study.measures[name] for name in self._forms}

    def columns(self) -> Iterator[Column]:
        for name, measure in self._measures.items():
            key, title, forms = f"~{name}", measure.title or in_words(name), self._forms[name]
            source = f"{measure.score} of {' or '.join(form.id for form in forms)}, from the {measure.of}"
            yield Column(key, title, Type.NUMBER, note=source, gives_way=True)
            if at := [each for each in reversed(self._baselines) if any(each in form.timepoints for form in forms)]:
                note = f"At {', or where that was not planned, at '.join(at)}. The same in all of a participant's rows"
                yield Column(f"{key}:baseline", f"{title}, at baseline", Type.NUMBER, note=note, gives_way=True)
                yield Column(f"{key}:change", f"{title}, change from baseline", Type.NUMBER, gives_way=True)
            yield Column(f"{key}:on", f"{title}: day of the answers", Type.DATE, gives_way=True)
            yield Column(f"{key}:day", f"{title}: days from '{self._times.start}'", Type.NUMBER, gives_way=True)
            for window in sorted({window for form in forms for window in form.windows}):
                yield Column(f"{key}:in_{window}", f"{title}: within '{window}'", Type.NUMBER, YES_NO, gives_way=True)

    def baselines(self, case: Case) -> dict[str, Form]:
        """The form that gives each measure's baseline."""
        found = {}
        for name, measure in self._measures.items():
            sources = [(at, form) for at in reversed(self._baselines) for form in measure.instrument]
            if first := baseline_form(sources, measure.of, case.visits):
                visit = next(each for each in case.visits if each.forms.get(first.instrument.id) is first)
                found[name] = visit.form_for(measure) or first
        return found

    def cells(self, case: Case, visits: Sequence[Visit], baselines: dict[str, Form]) -> Cells:
        cells: dict[str, object] = {}
        for name, measure in self._measures.items():
            key, first = f"~{name}", baselines.get(name)
            cells[f"{key}:baseline"] = first and first.value(measure.score)
            for visit in visits:
                if (form := visit.form_for(measure)) and (value := form.value(measure.score)) is not None:
                    day = form.answered_on
                    cells |= {key: value, f"{key}:on": day, f"{key}:day": self._times.day(case, day)}
                    cells |= {f"{key}:in_{window}": int(is_in) for window, is_in in visit.windows_on(day).items()}
                    if first and visit.assessment.timepoint not in self._baselines:
                        cells[f"{key}:change"] = self._change(measure, first, form)
        return present(cells)

    def _change(self, measure: Measure, first: Form, form: Form) -> str | None:
        """The study vouches for its forms, but not for two versions of one form whose keys differ."""
        is_one_form = first.instrument.id == form.instrument.id
        if is_one_form and not self._changes.share_a_key(measure.of, first, form, measure.score):
            return None
        then, now = (as_number(each.value(measure.score) or "") for each in (first, form))
        return None if then is None or now is None else show_number(now - then)
