"""Mistakes in a study's intake, randomisation, measures, report and sharing rules."""

from collections.abc import Collection, Iterable, Mapping

from instruments.checks import Findings
from instruments.documents import Place
from instruments.items import Kind
from instruments.loading import library_ids
from instruments.mistakes import suggest
from instruments.schema import Instrument
from scheduler.protocol.addresses import EMAIL
from scheduler.protocol.study import STAFF, StudyFile
from scheduler.protocol.study_names import USUAL_ATTRIBUTES
from scheduler.protocol.trial_rules import ATTESTED, Analysed, Measure, Randomisation

_LONGEST_IN_STATA = 32
_IN_EVERY_DATA_SET = (
    *("participant", "timepoint", "occurrence", "arm", "entry_age", "randomised_on", "status"),
    *("exit", "exit_on", "exit_step", "exit_reason", "planned_weeks", "due_day"),
)


def trial_mistakes(study: StudyFile, instruments: Mapping[str, Instrument]) -> Findings:
    yield from _intake(study)
    if study.randomisation:
        yield from _randomisation(study, study.randomisation)
    yield from _measures(study, instruments)
    yield from _report(study, instruments)
    shared, timepoints = study.therapists_see, [name for name, _ in study.occasions]
    yield from _among(("therapists_see", "timepoints"), "timepoint", shared.timepoints, timepoints)
    yield from _among(
        ("therapists_see", "instruments"), "instrument", study.spelled_out(shared.instruments), instruments
    )
    for name, role in study.roles.items():
        if EMAIL in role.channels and study.web_form is None:
            yield (
                ("roles", name, "channels"),
                "an e-mail holds a link to the web form. Add 'web_form: {}' to the study.",
            )


def _among(place: Place, what: str, names: Iterable[str | None], known: Collection[str]) -> Findings:
    for name in names:
        if name and name not in known:
            yield place, f"there is no {what} '{name}'. {suggest(name, dict.fromkeys(known))}"


def _intake(study: StudyFile) -> Findings:
    steps = study.intake.steps
    for index, step in enumerate(steps):
        here: Place = ("intake", "steps", index)
        if step.id in (ATTESTED, *(each.id for each in steps[:index])):
            yield (*here, "id"), f"the name '{step.id}' is already taken. Choose another."
        yield from _among((*here, "records"), "event", [step.records], study.events)
    consents = [step.id for step in steps if step.consent_from]
    if steps and not consents:
        yield ("intake", "steps"), "no step asks for consent, so nobody could be messaged. Add one with 'consent_from'."
    for index, timepoint in enumerate(study.timepoints):
        yield from _among(("timepoints", index, "consent"), "consent step", [timepoint.consent], consents)
        if timepoint.after_exit and timepoint.roles != [STAFF]:
            yield ("timepoints", index, "after_exit"), "only staff forms can go on after a family has left."


def _randomisation(study: StudyFile, rules: Randomisation) -> Findings:
    if len(study.arms) < 2:
        yield ("randomisation",), "there must be at least two 'arms' to randomise between. List them."
    yield from _among(("randomisation", "records"), "event", [rules.records], study.events)
    yield from _among(("randomisation", "ratio"), "arm", rules.ratio, study.arms)
    unit = sum(rules.ratio.get(arm, 1) for arm in study.arms) or 1
    if odd := [size for size in rules.block_sizes if size % unit]:
        yield (
            ("randomisation", "block_sizes"),
            f"a block of {odd[0]} cannot hold the arms evenly. Use multiples of {unit}.",
        )
    for name, stratum in rules.strata.items():
        if name == "arm" or "arm" in stratum.names:
            yield ("randomisation", "strata", name), "a stratum cannot be the arm, or depend on it."


def _measures(study: StudyFile, instruments: Mapping[str, Instrument]) -> Findings:
    others = (*_IN_EVERY_DATA_SET, *USUAL_ATTRIBUTES, *study.attributes, *study.derived)
    taken = {name.lower() for name in others}
    for name, measure in study.measures.items():
        here: Place = ("measures", name)
        yield from _forms_of_measure(study, here, measure, instruments)
        windows = (f"in_{each}" for at in study.timepoints for each in at.windows if measure.of in at.roles)
        columns = [name, *(f"{name}_{each}".lower() for each in ("baseline", "change", "on", "day", *windows))]
        if clash := next((each for each in columns if each in taken), None):
            yield here, f"the data set already has a column '{clash}'. Choose another name."
        elif len(longest := max(columns, key=len)) > _LONGEST_IN_STATA:
            yield here, f"'{longest}' would be longer than Stata's {_LONGEST_IN_STATA} characters. Shorten the name."
        taken.update(columns)


def _forms_of_measure(
    study: StudyFile, here: Place, measure: Measure, instruments: Mapping[str, Instrument]
) -> Findings:
    yield from _among((*here, "of"), "role", [measure.of], study.roles)
    # One that is no longer asked may stay, so that its stored answers keep their place in the column.
    yield from _among((*here, "instrument"), "instrument", measure.instrument, [*instruments, *library_ids()])
    asks = (ask for timepoint in study.timepoints for ask in timepoint.ask if measure.of in ask.of)
    asked = study.spelled_out(name for ask in asks for name in ask.instrument)
    for each in (instruments[form] for form in measure.instrument if form in instruments):
        if measure.of in study.roles and each.id not in asked:
            yield (*here, "instrument"), f"no timepoint asks '{each.id}' of the {measure.of}. Check 'of'."
        scores = (name for name, scale in each.scores.items() if not scale.hidden)
        items = (item.id for item in each.items if item.is_numeric and item.kind is not Kind.MULTIPLE)
        yield from _among(here, f"score or numeric item of {each.id} called", [measure.score], [*scores, *items])


def _analysed(study: StudyFile, analysed: Analysed) -> Findings:
    here: Place = ("report", "analysed")
    if (measure := study.measures.get(analysed.measure)) is None:
        yield (*here, "measure"), f"there is no measure '{analysed.measure}'. Define it under 'measures'."
        return
    for name in analysed.at:
        timepoint = study.occasions.get((name, measure.of))
        asks = [ask for ask in timepoint.ask if measure.of in ask.of] if timepoint else []
        asked = study.spelled_out(each for ask in asks for each in ask.instrument)
        if timepoint is None or set(asked).isdisjoint(measure.instrument):
            yield (*here, "at"), f"no timepoint '{name}' asks for the measure '{analysed.measure}'. Name one that does."
        elif analysed.window and analysed.window not in timepoint.windows:
            yield (*here, "window"), f"'{name}' has no window '{analysed.window}'. Add it under its 'windows'."


def _report(study: StudyFile, instruments: Mapping[str, Instrument]) -> Findings:
    report = study.report
    yield from _among(("report", "harms"), "derived outcome", report.harms, study.derived)
    plain = [name for name, derived in study.derived.items() if not derived.at]
    yield from _among(("report", "adherence"), "derived outcome without 'at' called", [report.adherence], plain)
    if report.analysed:
        yield from _analysed(study, report.analysed)
    named: list[tuple[Place, Iterable[str], Iterable[str]]] = []
    for index, course in enumerate(report.courses):
        yield from _among(("report", "courses", index, "of"), "role", [course.of], study.roles)
        named.append((("report", "courses", index), course.instrument, [course.score]))
    if events := report.adverse_events:
        named.append((("report", "adverse_events"), [events.instrument], events.by))
    for place, forms, names in named:
        yield from _among(place, "instrument", forms, instruments)
        for each in (instruments[form] for form in forms if form in instruments):
            yield from _among(place, f"score or item of {each.id} called", names, [*each.scores, *each.by_id])
