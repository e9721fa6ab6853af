"""One child's ratings and scores over time, with a line for each informant."""

from dataclasses import dataclass, field
from datetime import date

from console.accounts.access import Access
from instruments.numbers import as_number
from instruments.ranges import Range, range_of, spanning
from instruments.schema import Instrument
from scheduler.protocol.study import STAFF
from scheduler.records.definitions import instruments_of
from storage.tables import Assessment, Participant, StoredAnswer, StoredScore


@dataclass
class Course:
    title: str
    span: Range | None  # of the scale, where it has ends
    is_feedback: bool  # the family is shown it too
    lines: dict[str, list[tuple[date, float]]] = field(default_factory=dict)


def courses_of(access: Access, participant: Participant) -> list[Course]:
    """What the family is shown comes first. Any other score is charted once it has two points."""
    courses: dict[str, Course] = {}
    for assessment in (each for each in access.assessments(participant) if each.begun_at and each.role != STAFF):
        allowed = access.instruments(assessment)
        for instrument in (each for each in instruments_of(access.tx, assessment) if each.id in allowed):
            for name, blank in _charted(access, instrument).items():
                if (value := _value(access, assessment, instrument, name)) is not None:
                    course = courses.setdefault(blank.title, blank)
                    course.span = spanning([course.span, blank.span])
                    course.lines.setdefault(assessment.role, []).append((assessment.due, value))
    worth_it = [each for each in courses.values() if each.is_feedback or sum(map(len, each.lines.values())) > 1]
    return sorted(worth_it, key=lambda each: not each.is_feedback)


def _charted(access: Access, instrument: Instrument) -> dict[str, Course]:
    """By item or scale. Courses with one title are one chart, which is how a form meets its follow-up form."""
    study, title = access.study, instrument.title.text("en")
    rated = [item for item in instrument.items if item.feedback]
    found = {item.id: Course(f"{title}, {item.id}" if rated[1:] else title, item.range, True) for item in rated}
    found |= {name: Course(title, scale.chart, True) for name, scale in instrument.scores.items() if scale.chart}
    for course in (each for each in study.report.courses if instrument.id in each.instrument):
        found.setdefault(course.score, Course(course.title, range_of(instrument, course.score), False))
    if not found and "total" in instrument.scores:
        found["total"] = Course(f"{title}: total", range_of(instrument, "total"), False)
    return found


def _value(access: Access, assessment: Assessment, instrument: Instrument, name: str) -> float | None:
    where = {"assessment_id": assessment.id, "instrument": instrument.id}
    if name in instrument.scores:
        codes = [each.value for each in access.tx.all(StoredScore, False, scale=name, **where)]
    else:
        codes = [each.code for each in access.tx.all(StoredAnswer, False, item=name, replaced_at=None, **where)]
    number = as_number(codes[0] or "") if codes else None
    return None if number is None else float(number)
