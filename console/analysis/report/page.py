"""Puts the report together. It has no scripts and one style element, so it can be served under a strict policy."""

from functools import cache
from zoneinfo import ZoneInfo

import jinja2

from console.analysis.exports.arms import Arms
from console.analysis.exports.protocol import in_words, label
from console.analysis.report import summaries
from console.analysis.report.baseline import baseline_of
from console.analysis.report.cohort import cohort_of
from console.analysis.report.completeness import completeness_of
from console.analysis.report.contents import contents_of
from console.analysis.report.courses import course_of
from console.analysis.report.diagram import draw_flow
from console.analysis.report.flow import flow_of
from console.analysis.report.harms import adverse_events_of, harms_of, safety_alerts_of
from console.analysis.report.recruitment import recruitment_of
from scheduler.protocol.study import Study
from scheduler.records.lock_status import current_lock
from storage.transaction import Transaction


def render_report(tx: Transaction, study: Study, arms: Arms = Arms.POOLED) -> str:
    """It only reads `tx`: the caller audits a report that is not pooled, with `record_export`."""
    contents = contents_of(study, arms is Arms.UNBLINDED)
    cohort, events = cohort_of(tx, study, arms, contents), contents.adverse_events
    now = tx.now.astimezone(ZoneInfo(study.timezone))
    return _template().render(
        title=label(study, study.title),
        now=now,
        arms=arms,
        lock=current_lock(tx),
        withheld=contents.withheld,
        cohort=cohort,
        diagram=draw_flow(flow_of(cohort, now.date())),
        recruitment=recruitment_of(cohort),
        baseline=list(baseline_of(cohort, contents.baseline)),
        completeness=completeness_of(cohort),
        courses=[course_of(cohort, course) for course in contents.courses],
        harms=list(harms_of(cohort, contents.harms)),
        adverse_events=adverse_events_of(cohort, events) if events else None,
        safety_alerts=safety_alerts_of(tx, cohort, arms is Arms.UNBLINDED),
    )


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("console.analysis.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"words": in_words, "decimal": summaries.decimal, "percent": summaries.percent}
    return environment.get_template("page.html")
