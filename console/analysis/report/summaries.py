"""Descriptive statistics. Nothing here tests a hypothesis."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from instruments.numbers import round_half_up, show_number

NOTHING = "–"


@dataclass(frozen=True)
class Mean:
    n: int
    mean: float
    deviation: float | None

    @classmethod
    def of(cls, values: Sequence[float]) -> "Mean":
        return cls(len(values), statistics.fmean(values), statistics.stdev(values) if len(values) > 1 else None)

    @property
    def interval(self) -> tuple[float, float] | None:
        """95%, by Student's t."""
        if self.deviation is None:
            return None
        margin = t_quantile(self.n - 1) * self.deviation / math.sqrt(self.n)
        return self.mean - margin, self.mean + margin


@cache
def t_quantile(freedom: int) -> float:
    """The t that leaves 2.5% in each tail, found by halving the range of its angle."""
    low, high = 0.0, math.pi / 2
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if _between_tails(middle, freedom) < 0.95 else (low, middle)
    return math.sqrt(freedom) * math.tan(low)


def _between_tails(angle: float, freedom: int) -> float:
    """For whole degrees of freedom this is a finite series in the cosine of atan(t / sqrt(freedom))."""
    is_odd, cosine = freedom % 2, math.cos(angle)
    term, total = cosine if is_odd else 1.0, 0.0
    for power in range(is_odd, freedom - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    return (angle + math.sin(angle) * total) * 2 / math.pi if is_odd else math.sin(angle) * total


def decimal(value: float | None, places: int = 1) -> str:
    if value is None:
        return NOTHING
    return f"{float(round_half_up(Fraction(str(value)), places)):.{places}f}".replace("-", "−")


def brief(value: float) -> str:
    return show_number(Fraction(str(value)), 2).replace("-", "−")


def percent(part: int, whole: int) -> str:
    return f"{round_half_up(Fraction(100 * part, whole))}%" if whole else NOTHING


def median_and_quartiles(values: Sequence[float]) -> str:
    if len(values) < 2:
        return brief(values[0]) if values else NOTHING
    lower, median, upper = statistics.quantiles(values, method="inclusive")
    return f"{brief(median)} ({brief(lower)} to {brief(upper)})"
