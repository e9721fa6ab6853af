"""What a participant's ended assessments came to, and the outcomes that the study derives from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from instruments.expressions import Value, Values
from scheduler.protocol.study import StudyFile
from scheduler.protocol.timepoints import COMPLETE, Derived


@dataclass(frozen=True)
class Result:
    timepoint: str
    role: str
    occurrence: int
    is_complete: bool
    answered_on: date | None = None  # the day on which it ended, if anything was answered
    values: Mapping[str, Values] = field(default_factory=dict)  # items and scores, by instrument


def values_of(results: Sequence[Result]) -> dict[str, Value]:
    """By dotted name. Of a timepoint that repeats, the last in `results` counts."""
    values: dict[str, Value] = {}
    for result in {(each.timepoint, each.role): each for each in results}.values():
        where = f"{result.timepoint}.{result.role}"
        values[f"{where}.{COMPLETE}"] = result.is_complete
        for instrument, own in result.values.items():
            values[f"{where}.{instrument}"] = True
            values |= {f"{where}.{instrument}.{name}": value for name, value in own.items()}
    return values


def derive(study: StudyFile, results: Sequence[Result], known: Values) -> dict[str, Value]:
    """By `NAME`, or by `TIMEPOINT.NAME` for an outcome that has `at`."""
    found: dict[str, Value] = {}
    values = {**known, **values_of(results)}
    for key, at, derived in study.outcomes():
        found[key] = values[key] = _count(derived, results, values) if derived.count else _work_out(derived, at, values)
    return found


def _work_out(derived: Derived, at: str, values: Values) -> Value:
    """Missing, not false, when a form that it needs was not answered at all."""
    forms = {name.rpartition(".")[0] for name in derived.names(at).values() if name.count(".") == 3}
    if not forms <= values.keys():
        return None
    found = [
        derived.expression.value({name: values.get(meant) for name, meant in derived.names(at, item).items()})
        for item in derived.any_item or ("item",)
    ]
    if not derived.any_item:
        return found[0]
    return True if any(found) else None if None in found else False


def _count(derived: Derived, results: Sequence[Result], values: Values) -> Value:
    """Over the occurrences of the timepoints that it names."""
    named = {tuple(name.split(".")[:2]) for name in derived.expression.names}
    own = [each for each in results if (each.timepoint, each.role) in named]
    others = {name: value for name, value in values.items() if tuple(name.split(".")[:2]) not in named}
    occurrences = ([each for each in own if each.occurrence == number] for number in {e.occurrence for e in own})
    return Fraction(sum(derived.expression.holds(others | values_of(each)) for each in occurrences))
