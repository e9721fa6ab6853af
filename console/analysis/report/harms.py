"""Harm outcomes, adverse events and safety alerts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from console.analysis.exports.protocol import code_labels, in_words, label
from console.analysis.exports.visits import Form
from console.analysis.report.cohort import Cohort, Group
from instruments.items import Kind
from scheduler.protocol.study import Study
from scheduler.protocol.trial_rules import AdverseEvents
from scheduler.records import blinding
from scheduler.records.assessments import Ending
from storage.tables import Alert, AlertKind, AlertState, Assessment, AssessmentState, Level
from storage.transaction import Transaction

_NOT_GIVEN = "Not given"
Whose = list[int | None]  # a participant's id for each thing counted


@dataclass(frozen=True)
class Harm:
    key: str
    title: str
    counts: list[tuple[int, int]]  # for each column, those with it and those of whom it is known


@dataclass(frozen=True)
class Counted:
    title: str
    hook: str
    counts: list[tuple[int, int]]  # for each column, how many there were and in how many participants


def harms_of(cohort: Cohort, keys: Sequence[str]) -> Iterator[Harm]:
    for key in keys:
        timepoint, _, name = key.rpartition(".")
        known = [[v for case in group.cases if (v := case.values[key]) is not None] for group in cohort.columns]
        title = in_words(f"{name}, {timepoint}" if timepoint else name)
        yield Harm(key, title, [(sum(map(bool, each)), len(each)) for each in known])


def adverse_events_of(cohort: Cohort, settings: AdverseEvents) -> dict[str, list[Counted]]:
    """By heading. The totals have none."""
    forms = list(_forms(cohort.everyone, settings.instrument))
    reported = [(who, form) for who, form in forms if form.is_begun]
    awaited: Whose = [who for who, form in forms if not form.is_begun]
    totals = [
        _counted(cohort, "Reported", "adverse-events", [who for who, _ in reported]),
        _counted(cohort, "Form not yet filled in", "adverse-events-awaited", awaited),
    ]
    breakdowns = (_breakdown(cohort, reported, name) for name in settings.by)
    return {"": totals} | {heading: rows for heading, rows in breakdowns if rows}


def safety_alerts_of(tx: Transaction, cohort: Cohort, unblinded: bool) -> list[Counted]:
    shown = {None, *(visit.assessment.id for case in cohort.everyone.cases for visit in case.visits)}
    alerts = [each for each in tx.all(Alert, kind=AlertKind.SAFETY) if each.assessment_id in shown]
    if not unblinded:
        alerts = [each for each in alerts if not _can_tell_the_arm(tx, cohort.study, each)]
    kinds = {
        ("Raised", "safety-alerts"): alerts,
        ("Urgent", "safety-alerts-urgent"): [each for each in alerts if each.level is Level.URGENT],
        ("Not yet closed", "safety-alerts-open"): [each for each in alerts if each.state is not AlertState.CLOSED],
    }
    return [_counted(cohort, *names, [each.participant_id for each in found]) for names, found in kinds.items()]


def _can_tell_the_arm(tx: Transaction, study: Study, alert: Alert) -> bool:
    assessment = tx.get(Assessment, alert.assessment_id) if alert.assessment_id else None
    return assessment is not None and blinding.stems_from_hidden_form(tx, study, alert, assessment)


def _forms(group: Group, instrument: str) -> Iterator[tuple[int, Form]]:
    """One that the lock cut off is still owed."""
    for case in group.cases:
        for visit in (each for each in case.visits if instrument in each.forms):
            if visit.assessment.state is not AssessmentState.CANCELLED or visit.assessment.reason == Ending.LOCKED:
                yield case.participant.id, visit.forms[instrument]


def _breakdown(cohort: Cohort, reported: Sequence[tuple[int, Form]], name: str) -> tuple[str, list[Counted]]:
    found: dict[tuple[str, str], Whose] = {}
    heading, order = in_words(name), dict[str, int]()
    for who, form in reported:
        if item := form.instrument.by_id.get(name):
            heading, order = label(cohort.study, item.text), {code: n for n, code in enumerate(item.codes)}
        for level in _levels(cohort.study, form, name):
            found.setdefault(level, []).append(who)
    levels = sorted(found, key=lambda level: (not level[0], order.get(level[0], len(order)), level))
    return heading, [
        _counted(cohort, text, f"adverse-events-{name}-{code}", found[code, text]) for code, text in levels
    ]


def _levels(study: Study, form: Form, name: str) -> list[tuple[str, str]]:
    """Each code with its label, as the form had them. Text and dates could tell who it was."""
    item = form.instrument.by_id.get(name)
    if item and item.kind in (Kind.TEXT, Kind.DATE):
        return []
    labels = code_labels(study, item) if item else {}
    return [(code, labels.get(code, code)) for code in (form.value(name) or "").split()] or [("", _NOT_GIVEN)]


def _counted(cohort: Cohort, title: str, hook: str, whose: Whose) -> Counted:
    """An alert from an unknown number is about nobody, and counts in the total only."""
    times = Counter(whose)
    by_arm = ([times[case.participant.id] for case in group.cases] for group in cohort.arms)
    counts = [(sum(each), sum(map(bool, each))) for each in by_arm]
    return Counted(title, hook, [*counts, (len(whose), len(times.keys() - {None}))])
