"""The frame that every chart is drawn in."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from console.analysis.report.summaries import brief
from instruments.ranges import Range

_LETTER = 5.5


@dataclass(frozen=True)
class Axes:
    """Labelled places from left to right, evenly spaced, and round numbers from bottom to top."""

    labels: Sequence[str]
    ticks: Sequence[float]
    width: ClassVar[int] = 720
    height: ClassVar[int] = 230
    left: ClassVar[int] = 44
    right: ClassVar[int] = 708
    top: ClassVar[int] = 10
    bottom: ClassVar[int] = 204

    @classmethod
    def around(cls, labels: Sequence[str], values: Iterable[float], least_step: float = 0.01) -> "Axes":
        """Zero is always shown, so that a small change does not look large."""
        low, high = min(found := [0, *values]), max(found)
        step = _round_step(max((high - low) / 5 or 1, least_step))
        first = math.floor(low / step)
        return cls(labels, [step * n for n in range(first, max(math.ceil(high / step), first + 1) + 1)])

    @classmethod
    def spanning(cls, labels: Sequence[str], scale: Range, values: Iterable[float]) -> "Axes":
        """From one end of a scale to the other. Pro-rating can put a value beyond an end, which then moves out."""
        low, high = min(found := [*scale, *values]), max(found)
        step = _round_step((high - low) / 9 if high - low > 2 else (high - low) / 5 or 1)
        between = (step * n for n in range(math.floor(low / step), math.ceil(high / step)))
        clear = step * 0.6  # of the ends, so that no two labels touch
        return cls(labels, [low, *(tick for tick in between if low + clear < tick < high - clear), high])

    @property
    def band(self) -> float:
        return (self.right - self.left) / len(self.labels)

    def x(self, place: float) -> float:
        return round(self.left + self.band * (place + 0.5), 1)

    def y(self, value: float) -> float:
        """A value beyond the frame lies on its edge."""
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.bottom - (self.bottom - self.top) * min(max(share, 0), 1), 1)

    @property
    def across(self) -> list[tuple[float, str]]:
        """As many labels as have room."""
        every = math.ceil((max(map(len, self.labels)) * _LETTER + 2) / self.band)
        return [(self.x(place), label) for place, label in enumerate(self.labels) if place % every == 0]

    @property
    def up(self) -> list[tuple[float, str]]:
        return [(self.y(tick), brief(tick)) for tick in self.ticks]


def _round_step(rough: float) -> float:
    unit = 10.0 ** math.floor(math.log10(rough))
    return next(unit * times for times in (1, 2, 5, 10) if unit * times >= rough)
