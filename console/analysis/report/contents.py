"""What the report shows: what `report:` asks for, or else what the study's instruments suggest."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from console.analysis.exports.cases import is_unblinding
from console.analysis.exports.protocol import asked, baseline_timepoints, in_words, label
from instruments.expressions import Expression
from instruments.items import Kind
from scheduler.protocol.study import Study
from scheduler.protocol.trial_rules import AdverseEvents, Course, Measure

_USUAL_FORM, _USUAL_ADHERENCE = "adverse_event", "adherent"


@dataclass(frozen=True)
class Primary:
    """What somebody must have answered to count as analysed."""

    measure: Measure
    at: Sequence[str]
    window: str | None = None


@dataclass(frozen=True)
class Contents:
    baseline: dict[str, Expression]
    courses: Sequence[Course]
    harms: Sequence[str]  # each NAME or TIMEPOINT.NAME
    adverse_events: AdverseEvents | None
    adherence: str | None  # a derived outcome
    primary: Primary | None
    withheld: Sequence[str]  # what it would show, but that gives the arm away

    @property
    def instruments(self) -> set[str]:
        forms = {name for course in self.courses for name in course.instrument}
        forms.update(self.primary.measure.instrument if self.primary else ())
        return forms | {self.adverse_events.instrument} if self.adverse_events else forms


def contents_of(study: Study, unblinded: bool) -> Contents:
    report = study.report
    hidden = frozenset() if unblinded else study.unblinding
    rows = report.baseline or _usual_baseline(study)
    baseline = {
        title: row for title, row in rows.items() if unblinded or not any(is_unblinding(study, n) for n in row.names)
    }
    harms = [key for name in report.harms for key, _, _ in study.outcomes() if key.rpartition(".")[2] == name]
    events = report.adverse_events or _usual_adverse_events(study)
    hidden_forms = {tuple(key.split(".")[1:]) for key in hidden}
    withheld = [
        *(title for title in rows if title not in baseline),
        *(each.title for each in report.courses if any((each.of, name) in hidden_forms for name in each.instrument)),
        *(in_words(key.rpartition(".")[2]) for key in harms if key in hidden),
        *("Adverse events" for form in hidden_forms if events and form[1:] == (events.instrument,)),
    ]
    courses = report.courses or list(_usual_courses(study, hidden))
    adherence = report.adherence or next((key for key, _, _ in study.outcomes() if key == _USUAL_ADHERENCE), None)
    if adherence in hidden:
        adherence, withheld = None, [*withheld, "Adherence"]
    primary = _primary(study, courses, hidden)
    if primary and not hidden.isdisjoint(_forms_of(primary)):
        primary, withheld = None, [*withheld, "The number analysed"]
    shown = [key for key in harms if key not in hidden]
    return Contents(baseline, courses, shown, events, adherence, primary, [*dict.fromkeys(withheld)])


def _primary(study: Study, courses: Sequence[Course], hidden: frozenset[str]) -> Primary | None:
    """Unless the study says, it is the first course, at any follow-up."""
    if chosen := study.report.analysed:
        measure = study.measures[chosen.measure]
        titled = measure.model_copy(update={"title": measure.title or in_words(chosen.measure)})
        return Primary(titled, chosen.at, chosen.window)
    if not courses:
        return None
    measure, baselines = Measure.model_construct(**dict(courses[0])), baseline_timepoints(study)
    own = ((at, each.id) for at, role, each in asked(study) if role == measure.of and each.id in measure.instrument)
    later = [at for at, form in own if at not in baselines and f"{at}.{measure.of}.{form}" not in hidden]
    return Primary(measure, list(dict.fromkeys(later))) if later else None


def _forms_of(primary: Primary) -> Iterator[str]:
    return (f"{at}.{primary.measure.of}.{form}" for at in primary.at for form in primary.measure.instrument)


def _usual_baseline(study: Study) -> dict[str, Expression]:
    listed = (name for name, values in study.attributes.items() if values and name != "therapist")
    return {"Age": Expression("entry_age")} | {
        in_words(name): Expression(name) for name in ("sex", *listed, "language")
    }


def _usual_courses(study: Study, hidden: frozenset[str]) -> Iterator[Course]:
    """The total, or the charted rating, of whatever is asked more than once."""
    shown = ((role, each.id) for at, role, each in asked(study) if f"{at}.{role}.{each.id}" not in hidden)
    for role, name in (form for form, times in Counter(shown).items() if times > 1):
        instrument = study.files[name].instrument
        total = instrument.scores.get("total")
        rated = [item.id for item in instrument.items if item.feedback]
        for score in ["total"] if total and not (total.hidden or total.needs_key) else rated[:1]:
            yield Course(title=label(study, instrument.title), of=role, instrument=(name,), score=score)


def _usual_adverse_events(study: Study) -> AdverseEvents | None:
    if _USUAL_FORM not in study.files:
        return None
    items = study.files[_USUAL_FORM].instrument.items
    return AdverseEvents(instrument=_USUAL_FORM, by=tuple(item.id for item in items if item.kind is Kind.CHOICE))
