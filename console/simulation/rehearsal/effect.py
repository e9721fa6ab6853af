"""Plants a difference between the arms, so that an analysis can be tried on data whose truth is known.

Nothing is written to the database here. The effect only moves the level around which made-up people choose their
answers, and those answers travel the usual way.

A step in level moves each score differently: one that lies near its floor hardly moves at all. So each instrument's
score is first tried out along the whole range, and the step is sought that parts the arms by the wanted number of
standard deviations. Half of it is given to the first arm and half taken from the others, which leaves room for a large
effect even where most families have got better anyway.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from fractions import Fraction
from math import isnan, sqrt
from random import Random
from statistics import fmean

from console.simulation.made_up_families import RELIEF, SEVERITY
from console.simulation.rehearsal.event_times import Rhythm, rhythms
from console.simulation.rehearsal.evidence import Occasion
from console.simulation.rehearsal.families import Family
from console.simulation.rehearsal.forms import as_asked, draw_form
from instruments.expressions import as_value
from instruments.mistakes import InputError
from instruments.schema import Instrument
from instruments.scoring import score
from scheduler.protocol.study import Study
from storage.tables import Allocation
from storage.transaction import Transaction

_LOWEST, _STEP, _STEPS = -0.4, 0.1, 18  # the levels that are tried. Beyond them every answer lies at one end
_ANSWERS_TRIED, _FORMS_TRIED = 900, (15, 120)  # at each level. A short form is noisier, and cheaper to try
_WIDEST_GAP, _HALVINGS = 1.6, 12
_PLACES = (0.1, 0.3, 0.5, 0.7, 0.9)  # within a range, to stand for all of it


def require_plantable(study: Study, size: float) -> None:
    if isnan(size):
        raise InputError("--effect needs a number of standard deviations, like 0.5.")
    if size and len(study.arms) < 2:
        raise InputError(
            "--effect needs two arms to tell apart. List them in study.yaml, as in `arms: [treatment, usual_care]`."
        )


@dataclass(frozen=True)
class _Curve:
    """How a score follows the level: its mean, and the mean of its square, at each level that was tried."""

    means: list[float]
    squares: list[float]

    def mean_and_variance(self, levels: list[float]) -> tuple[float, float]:
        mean = fmean(_between(self.means, level) for level in levels)
        return mean, max(fmean(_between(self.squares, level) for level in levels) - mean**2, 0)

    def distance(self, levels: list[float], gap: float) -> float:
        """In standard deviations within an arm, between arms whose levels lie `gap` apart."""
        (low, low_variance), (high, high_variance) = (
            self.mean_and_variance([level + side * gap / 2 for level in levels]) for side in (-1, 1)
        )
        return abs(high - low) / max(sqrt((low_variance + high_variance) / 2), 1e-9)


class Effect:
    """Says at what level a family answers a form, given its arm."""

    def __init__(self, study: Study, size: float) -> None:
        self._study, self._size = study, size
        self._curves: dict[str, _Curve | None] = {}
        self._gaps: dict[tuple[str, float], float] = {}
        self._follow_ups = _follow_ups(study)

    def level(self, tx: Transaction, family: Family, occasion: Occasion, instrument: Instrument) -> float:
        level = family.level(tx.now)
        if not self._size or occasion.timepoint not in self._follow_ups:
            return level
        if (allocation := tx.first(Allocation, participant_id=family.participant_id)) is None:
            return level
        is_first = allocation.arm.casefold() == self._study.arms[0].casefold()
        gap = self._gap(instrument, family, tx.now)
        return level + gap / 2 if is_first else level - gap / 2

    def _gap(self, instrument: Instrument, family: Family, now: datetime) -> float:
        """The first arm's level minus the others'."""
        key = instrument.id, round(family.recovery(now), 1)
        if instrument.id not in self._curves:
            self._curves[instrument.id] = _try_out(instrument, main_score(self._study, instrument))
        if (curve := self._curves[instrument.id]) is None:
            return 0
        if key not in self._gaps:
            gap = _gap_for(curve, _usual_levels(key[1]), abs(self._size))
            up_is_better = (curve.means[-1] > curve.means[0]) == (instrument.about.better == "higher")
            self._gaps[key] = gap if up_is_better == (self._size > 0) else -gap
        return self._gaps[key]


def main_score(study: Study, instrument: Instrument) -> str | None:
    """The score or item in whose standard deviations the effect is counted."""
    followed = [course.score for course in study.report.courses if instrument.id in course.instrument]
    scores = [name for name, scale in instrument.scores.items() if not (scale.hidden or scale.needs_key)]
    totals = [name for name in scores if name == "total"]
    return next(iter([*followed, *totals, *scores, *(item.id for item in instrument.items if item.feedback)]), None)


def _follow_ups(study: Study) -> set[str]:
    """A baseline is spared even where it is answered after the draw, as a teacher's may be."""
    way_in = {event for event, rhythm in rhythms(study).items() if rhythm in (Rhythm.STEP, Rhythm.ON_THE_WAY_IN)}
    return {
        name
        for timepoint in study.timepoints
        for name, offset in timepoint.occasions()
        if name != "baseline" and (offset.length > timedelta(0) or study.first_event(timepoint) not in way_in)
    }


def _try_out(instrument: Instrument, name: str | None) -> _Curve | None:
    """None for a form without a number to move, such as a record of attendance."""
    if name is None:
        return None
    fewest, most = _FORMS_TRIED
    forms = min(max(_ANSWERS_TRIED // len(instrument.items), fewest), most)
    random, means, squares = Random(f"effect on {instrument.id}"), [], []
    for step in range(_STEPS + 1):
        drawn = (_drawn_score(instrument, name, random, _LOWEST + step * _STEP) for _ in range(forms))
        if not (values := [value for value in drawn if value is not None]):
            return None
        means.append(fmean(values))
        squares.append(fmean(value**2 for value in values))
    return _Curve(means, squares) if means[0] != means[-1] else None


def _drawn_score(instrument: Instrument, name: str, random: Random, level: float) -> float | None:
    form = draw_form(instrument, random, level)
    shown = form[name].code if name in form else score(instrument, as_asked(instrument, form)).get(name)
    value = as_value(shown) if shown else None
    return float(value) if isinstance(value, Fraction | bool) else None


def _usual_levels(recovery: float) -> list[float]:
    """Where the families lie, this far into their recovery."""
    severities, reliefs = ([low + place * (high - low) for place in _PLACES] for low, high in (SEVERITY, RELIEF))
    return [severity - relief * recovery for severity in severities for relief in reliefs]


def _gap_for(curve: _Curve, levels: list[float], size: float) -> float:
    low, high = 0.0, _WIDEST_GAP
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if curve.distance(levels, middle) < size else (low, middle)
    return high


def _between(values: list[float], level: float) -> float:
    place = min(max((level - _LOWEST) / _STEP, 0), _STEPS)
    below = min(int(place), _STEPS - 1)
    return values[below] + (place - below) * (values[below + 1] - values[below])
