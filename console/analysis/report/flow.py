"""The CONSORT flow: how many came, where and why they left, and how many adhered, answered and are analysed."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from console.analysis.exports.cases import Case
from console.analysis.exports.protocol import baseline_timepoints, in_words
from console.analysis.report.cohort import Cohort, Group, Member
from console.analysis.report.contents import Primary
from scheduler.protocol.study import STAFF
from scheduler.records.assessments import Ending
from storage.tables import Assessment, AssessmentState, ExitKind

_EXITS = {
    ExitKind.INELIGIBLE: "Not eligible",
    ExitKind.REFUSED: "Declined to take part",
    ExitKind.WITHDRAWN: "Withdrew",
    ExitKind.LOST: "Lost to follow-up",
    ExitKind.DIED: "Died",
}
_NOT_ANALYSED = {
    "outside-window": "Outside the window",
    "unscored": "Begun, but without a score",
    "left": "Left the study",
    "awaited": "Not yet due, or still open",
    "unanswered": "No answer",
}


@dataclass(frozen=True)
class Line:
    text: str
    count: int
    hook: str = ""
    depth: int = 0  # 0 is a box's heading
    out_of: int | None = None


Box = list[Line]


@dataclass(frozen=True)
class Flow:
    registered: Box
    not_entered: Box
    entered: Box
    branches: dict[str, list[Box]]  # by group


def flow_of(cohort: Cohort, today: date) -> Flow:
    members, entry = cohort.everyone.members, cohort.entry
    outside = [member for member in members if not member.entered_on]
    return Flow(
        [Line("Registered", len(members), "registered")],
        [*_excluded(cohort, outside), *_waiting(cohort, outside)],
        [Line(entry, len(members) - len(outside), entry.lower())],
        {group.name: list(_branch(cohort, group, today)) for group in cohort.series},
    )


def _excluded(cohort: Cohort, outside: list[Member]) -> Iterator[Line]:
    exits = [member.case.exit for member in outside if member.case.exit]
    titles = {step.id: step.name for step in cohort.study.intake.steps}
    yield Line("Excluded", len(exits), "excluded")
    for kind, words in _EXITS.items():
        if steps := Counter(each.step for each in exits if each.kind is kind):
            yield Line("Lost" if kind is ExitKind.LOST else words, steps.total(), f"excluded-{kind}", 1)
            for step in (each for each in dict.fromkeys([*titles, *sorted(steps), ""]) if steps[each] and titles):
                where = f"At: {titles.get(step, in_words(step))}" if step else "After the last step"
                yield Line(where, steps[step], f"excluded-{kind}-{step}" if step else "", 2)
    yield from _unmet_criteria(cohort, outside)


def _unmet_criteria(cohort: Cohort, outside: list[Member]) -> Iterator[Line]:
    ineligible = [each.case for each in outside if each.case.exit and each.case.exit.kind is ExitKind.INELIGIBLE]
    criteria = cohort.study.report.exclusions
    reasons = [[title for title, formula in criteria.items() if formula.holds(case.values)] for case in ineligible]
    if counts := Counter(title for own in reasons for title in own):
        yield Line("Of those not eligible, with one or more of these reasons", sum(map(bool, reasons)), "with-reason")
        for number, title in enumerate(criteria, 1):
            if counts[title]:
                yield Line(title, counts[title], f"reason-{number}", 1)


def _waiting(cohort: Cohort, outside: list[Member]) -> Iterator[Line]:
    steps = Counter(member.stage.step.id if member.stage.step else "" for member in outside if not member.case.exit)
    yield Line("Still on the way in", steps.total(), "waiting")
    for step in (each for each in cohort.study.intake.steps if steps[each.id]):
        yield Line(f"At: {step.name}", steps[step.id], f"waiting-{step.id}", 1)
    if steps[""]:
        yield Line("Not yet randomised", steps[""], "ready", 1)


def _branch(cohort: Cohort, group: Group, today: date) -> Iterator[Box]:
    entered, baselines = group.entered, baseline_timepoints(cohort.study)
    adherence = list(_adherence(entered, cohort.contents.adherence))
    if cohort.arms:
        yield [Line(group.name, len(entered), "allocated"), *adherence]
    elif adherence:
        yield adherence
    exits = Counter(case.exit.kind for case in entered if case.exit)
    yield [
        Line("Still in the study", len(entered) - exits.total(), "remaining"),
        Line("Left the study", exits.total(), "left"),
        *(Line(words, exits[kind], f"left-{kind}", 1) for kind, words in _EXITS.items() if exits[kind]),
    ]
    every = (_follow_ups(member, today) for member in group.members if member.entered_on)
    reached = [{at: answered for at, answered in each.items() if at not in baselines} for each in every]
    box = [Line("With follow-up answers", sum(any(each.values()) for each in reached), "followed-up")]
    for timepoint in cohort.in_order(name for each in reached for name in each):
        theirs = [each[timepoint] for each in reached if timepoint in each]
        box.append(Line(in_words(timepoint), sum(theirs), f"answered-{timepoint}", 1, len(theirs)))
    yield box
    if primary := cohort.contents.primary:
        yield list(_analysed(entered, primary))


def _adherence(entered: list[Case], outcome: str | None) -> Iterator[Line]:
    """Nothing for an arm in which it is known of nobody, such as usual care."""
    found = [case.values.get(outcome) for case in entered] if outcome else []
    if known := [bool(each) for each in found if each is not None]:
        yield Line("Adherent", sum(known), "adherent", 1)
        yield Line("Not adherent, or not yet", len(known) - sum(known), "not-adherent", 1)
        if unknown := len(found) - len(known):
            yield Line("Adherence not known", unknown, "adherence-unknown", 1)


def _analysed(entered: list[Case], primary: Primary) -> Iterator[Line]:
    reasons = Counter(_why_not_analysed(case, primary) for case in entered)
    when = f" at {' or '.join(in_words(each).lower() for each in primary.at)}" if len(primary.at) <= 2 else ""
    yield Line(f"Analysed: {primary.measure.title}{when}", reasons[None], "analysed")
    yield Line("Not analysed", len(entered) - reasons[None], "not-analysed")
    for reason, words in _NOT_ANALYSED.items():
        if reasons[reason]:
            yield Line(words, reasons[reason], f"not-analysed-{reason}", 1)


def _why_not_analysed(case: Case, primary: Primary) -> str | None:
    visits = (each for each in case.visits if each.assessment.timepoint in primary.at)
    forms = [(visit, form) for visit in visits if (form := visit.form_for(primary.measure))]
    scored = [(visit, form) for visit, form in forms if form.value(primary.measure.score) is not None]
    if any(not primary.window or visit.windows_on(form.answered_on).get(primary.window) for visit, form in scored):
        return None
    if scored:
        return "outside-window"
    is_planned = any(visit.assessment.ended_at is None for visit, _ in forms)
    if not case.exit and (is_planned or not forms):
        return "awaited"
    return "unscored" if any(form.is_begun for _, form in forms) else "left" if case.exit else "unanswered"


def _follow_ups(member: Member, today: date) -> dict[str, bool]:
    """Whether the family or the teacher answered anything, at each timepoint that has come."""
    visits = member.case.visits
    planned = {each.assessment.timepoint for each in visits if each.assessment.role != STAFF}
    found = {at: False for at, due in member.forgone.items() if at not in planned and due <= today}
    for visit in (each for each in visits if each.assessment.role != STAFF):
        if visit.answered_at or _has_come(visit.assessment, today):
            found[visit.assessment.timepoint] = found.get(visit.assessment.timepoint) or bool(visit.answered_at)
    return found


def _has_come(assessment: Assessment, today: date) -> bool:
    """Those who left still count, or losing families would look like good retention."""
    if assessment.reason == Ending.WITHDRAWN:
        return assessment.due <= today
    return assessment.state in (AssessmentState.OPEN, AssessmentState.MISSED)
