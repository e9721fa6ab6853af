"""Where the marks of a line chart go. The template draws them as SVG."""

from dataclasses import dataclass
from datetime import date

from console.analysis.report.axes import Axes
from console.analysis.report.summaries import brief
from console.views.courses import Course

WIDTH, HEIGHT = 440, 220
_LEFT, _RIGHT, _TOP, _BOTTOM = 36, WIDTH - 28, 14, HEIGHT - 32
_DATES_APART = 66


@dataclass(frozen=True)
class Chart:
    course: Course
    levels: list[tuple[float, str]]
    dates: list[tuple[float, date]]
    lines: dict[str, list[tuple[float, float]]]


def lay_out(course: Course) -> Chart:
    points = [point for line in course.lines.values() for point in line]
    days, values = sorted({day for day, _ in points}), [value for _, value in points]
    axes = Axes.spanning((), course.span, values) if course.span else Axes.around((), values)
    low, high = axes.ticks[0], axes.ticks[-1]

    def x(day: date) -> float:
        share = (day - days[0]) / (days[-1] - days[0]) if days[1:] else 0.5
        return round(_LEFT + 10 + share * (_RIGHT - _LEFT - 10), 1)

    def y(value: float) -> float:
        return round(_BOTTOM - (value - low) / (high - low) * (_BOTTOM - _TOP), 1)

    dates: list[tuple[float, date]] = []
    for day in reversed(days):
        if not dates or dates[-1][0] - x(day) >= _DATES_APART:
            dates.append((x(day), day))
    lines = {role: [(x(day), y(value)) for day, value in line] for role, line in course.lines.items()}
    return Chart(course, [(y(tick), brief(tick)) for tick in axes.ticks], dates, lines)
