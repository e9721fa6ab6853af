"""The names that a study's conditions and derived outcomes can use, and the mistakes made with them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from instruments.checks import Findings
from instruments.documents import Place
from instruments.expressions import Expression, as_value
from instruments.items import Kind
from instruments.mistakes import nearest, suggest
from instruments.schema import Instrument
from scheduler.protocol.study import StudyFile
from scheduler.protocol.timepoints import COMPLETE

OF_AN_OCCASION = ("age", "week", "occurrence")
BUILT_IN = (*OF_AN_OCCASION, "entry_age", "arm", "language", "has_top_problem")
ROSTER_COLUMNS = ("id", "name", "date_of_birth", "language", "top_problem", "timezone", "arm")
USUAL_ATTRIBUTES = ("sex", "site", "therapist")


def attributes_used(study: StudyFile) -> list[str]:
    """The roster columns that conditions and derived outcomes read."""
    names = study.names_used.union(*(derived.expression.names for derived in study.derived.values()))
    return sorted(name for name in names if name not in (*BUILT_IN, *study.derived) and "." not in name)


def name_mistakes(study: StudyFile, instruments: Mapping[str, Instrument]) -> Findings:
    known = dict.fromkeys([*BUILT_IN, *study.attributes, *USUAL_ATTRIBUTES, *_results(study, instruments)])
    timepoints = list(dict.fromkeys(name for name, _ in study.occasions))
    for name, derived in study.derived.items():
        here: Place = ("derived", name)
        if name in known:
            yield here, f"the name '{name}' is already taken. Choose another."
        if unknown := [at for at in derived.at if at not in timepoints]:
            yield (*here, "at"), f"there is no timepoint '{unknown[0]}'. {suggest(unknown[0], timepoints)}"
        else:
            usable = [each for each in known if each not in OF_AN_OCCASION]
            yield from _unknown(study, (*here, derived.method), derived.every_name(), usable)
            yield from _never_true(study, (*here, derived.method), derived.expression)
        known |= dict.fromkeys([f"{at}.{name}" for at in derived.at] or [name])
    for place, condition in (*study.conditions(), *study.report.formulas()):
        usable = [each for each in known if place[0] == "timepoints" or each not in OF_AN_OCCASION]
        yield from _unknown(study, place, condition.names, usable)
        yield from _never_true(study, place, condition)


def _results(study: StudyFile, instruments: Mapping[str, Instrument]) -> Iterator[str]:
    for (name, role), timepoint in study.occasions.items():
        yield f"{name}.{role}.{COMPLETE}"
        asked = study.spelled_out(each for ask in timepoint.ask if role in ask.of for each in ask.instrument)
        for instrument in (instruments[each] for each in asked if each in instruments):
            coded = [item.id for item in instrument.items if item.kind not in (Kind.TEXT, Kind.DATE, Kind.LINK)]
            shown = [scale for scale, rule in instrument.scores.items() if not rule.hidden]
            yield from (f"{name}.{role}.{instrument.id}.{each}" for each in (*shown, *coded))


def _unknown(study: StudyFile, place: Place, names: Iterable[str], known: Sequence[str]) -> Findings:
    for name in (name for name in names if name not in known):
        if name.startswith("this."):
            yield place, "'this' stands for each timepoint under a derived outcome's 'at'. Add 'at', or name one."
        elif "." in name:
            remedy = suggest(name, [each for each in known if "." in each])
            yield place, f"there is no score '{name}' (TIMEPOINT.ROLE.INSTRUMENT.SCALE). {remedy}"
        elif name in (*ROSTER_COLUMNS, *study.events, *BUILT_IN, *study.derived):
            seen = ", ".join(each for each in BUILT_IN if each in known)
            yield place, f"a condition cannot use '{name}'. It sees {seen}, attributes, scores and earlier outcomes."
        elif meant := _meant(name, [each for each in known if "." not in each]):
            remedy = "If it is a roster column, list it under 'attributes'."
            yield place, f"unknown name '{name}'. Did you mean '{meant}'? {remedy}"


def _never_true(study: StudyFile, place: Place, expression: Expression) -> Findings:
    for test in expression.tests():
        name = test.names[0]
        values = study.arms if name == "arm" else study.attributes.get(name, ())
        if values and not any(test.holds({name: as_value(value)}) for value in values):
            what = "in no arm. The arms" if name == "arm" else f"of nobody. The values of '{name}'"
            yield place, f"'{test.source}' is true {what} are {', '.join(values)}."


def _meant(name: str, known: list[str]) -> str | None:
    """A name that resembles no other is taken for a roster column, which `enrol` then insists on."""
    return nearest(name, known) or (None if name.islower() else name.lower())
