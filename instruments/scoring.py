"""Scores and safety rules, from an instrument's answers."""

import ast
from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import lru_cache

from instruments.answers import Answers, Status, value_of, values_of
from instruments.expressions import Value, Values, as_value
from instruments.numbers import as_number, round_half_up, show_number
from instruments.scales import Scale
from instruments.schema import Instrument

Facts = Mapping[str, str]  # about the child, such as the sex and grade that norms go by


def score(instrument: Instrument, answers: Answers, facts: Facts | None = None) -> dict[str, str | None]:
    """Each scale that is not hidden, as it is stored and exported. `None` is a scale that cannot be scored."""
    return _shown(instrument, _with_scores(instrument, answers, facts or {}))


def score_as_reached(instrument: Instrument, answers: Answers, facts: Facts | None = None) -> dict[str, str | None]:
    """For a form that somebody may have broken off, where an item that is not in `answers` was never reached.

    An item never reached is not an item ruled out, nor one left blank. A key that pro-rates may do without it. A score
    that would read something into its absence has no value.
    """
    return _shown(instrument, _with_scores(instrument, answers, facts or {}, instrument.by_id.keys() - answers.keys()))


def first_band(scale: Scale, shown: str | None) -> str | None:
    value = as_number(shown or "")
    return None if value is None or not scale.bands else scale.band(next(iter(scale.bands)), value)


def rules_met(instrument: Instrument, answers: Answers, facts: Facts | None = None) -> set[int]:
    """The safety rules that hold, by their place in `alerts`.

    A score counts as soon as all its own items are past: one pro-rated from the first few would cry wolf.
    """
    if not instrument.alerts:
        return set()
    names = {name for rule in instrument.alerts for name in rule.condition.names}
    if names <= instrument.by_id.keys():
        values = {name: value_of(instrument.by_id[name], answers.get(name)) for name in names}
    else:
        values = _with_scores_so_far(instrument, answers, facts or {})
    return {index for index, rule in enumerate(instrument.alerts) if rule.condition.holds(values)}


def work_out(instrument: Instrument, scale: Scale, values: Values, statuses: Mapping[str, Status]) -> Value:
    """One scale, from the values of its inputs and the status of those that are items."""
    if scale.needs_key:
        return None
    value = scale.formula.value(values) if scale.formula else _combine(scale, instrument, values, statuses)
    if scale.by:
        value = _t_score(value, scale.norms.get(show_value(values[scale.by]) or ""))
    if isinstance(value, Fraction) and scale.places is not None:
        value = round_half_up(value, scale.places)
    if scale.lookup:
        found = scale.lookup.get(show_value(value) or "")
        return None if found is None else as_value(found)
    return value


def show_value(value: Value) -> str | None:
    if isinstance(value, Fraction | bool):
        return show_number(Fraction(value))
    return value if isinstance(value, str) else None


def _shown(instrument: Instrument, values: Values) -> dict[str, str | None]:
    return {name: show_value(values[name]) for name, scale in instrument.scores.items() if not scale.hidden}


def _with_scores(
    instrument: Instrument, answers: Answers, facts: Facts, unreached: Collection[str] = ()
) -> dict[str, Value]:
    values = values_of(instrument, answers)
    values |= {name: as_value(facts[name]) if facts.get(name) else None for name in instrument.facts}
    statuses = {name: answer.status for name, answer in answers.items()}
    unknown = set(unreached)  # and the scores that are missing for want of those items
    for name, scale in instrument.scores.items():
        lacking = unknown.intersection(scale.parts) if unknown else ()
        is_void = any(_reads_into_absence(instrument, scale, part) for part in lacking)
        values[name] = None if is_void else work_out(instrument, scale, values, statuses)
        if lacking and values[name] is None:
            unknown.add(name)
    return values


def _reads_into_absence(instrument: Instrument, scale: Scale, part: str) -> bool:
    """By testing for it, by giving it points, or by leaving it out as if its condition had ruled it out."""
    if scale.formula:
        return part in _tested_for_an_answer(scale.formula.source)
    item = instrument.by_id.get(part)
    return scale.fill is not None or bool(item and item.condition)


@lru_cache(maxsize=1024)
def _tested_for_an_answer(formula: str) -> frozenset[str]:
    calls = (node for node in ast.walk(ast.parse(formula, mode="eval")) if isinstance(node, ast.Call))
    tests = (call.args[0] for call in calls if ast.unparse(call.func) == "answered")
    return frozenset(node.id for test in tests for node in ast.walk(test) if isinstance(node, ast.Name))


def _with_scores_so_far(instrument: Instrument, answers: Answers, facts: Facts) -> dict[str, Value]:
    values, past = _with_scores(instrument, answers, facts), {*answers, *instrument.facts}
    for name, scale in instrument.scores.items():
        if past.issuperset(scale.inputs):
            past.add(name)
        else:
            values[name] = None
    return values


def _combine(scale: Scale, instrument: Instrument, values: Values, statuses: Mapping[str, Status]) -> Fraction | None:
    applicable = [part for part in scale.parts if statuses.get(part) is not Status.NOT_APPLICABLE]
    found = [
        scale.not_asked if statuses.get(part) is Status.NOT_ASKED else _points(scale, instrument, part, values[part])
        for part in applicable
    ]
    points = [each for each in found if each is not None]
    gaps = len(applicable) - len(points)
    if not points or gaps > len(scale.parts) - (scale.min_answered or len(scale.parts)):
        return None
    total = _add(points)
    if gaps:
        total += gaps * (total / len(points) if scale.fill is None else scale.fill)
    return total if scale.sum else total / len(applicable)


def _add(points: list[Fraction]) -> Fraction:
    """Whole numbers are added as integers, which is many times faster."""
    whole = sum(each.numerator for each in points if each.denominator == 1)
    return sum((each for each in points if each.denominator != 1), Fraction(whole))


def _points(scale: Scale, instrument: Instrument, part: str, value: Value) -> Fraction | None:
    if value is None or isinstance(value, tuple):
        return None
    if isinstance(value, str):
        return next((points for code, points in scale.recode.items() if code.casefold() == value), None)
    number = Fraction(value) if isinstance(value, bool) else value
    if part in scale.reverse and (ends := instrument.by_id[part].ends):
        number = ends[0] + ends[1] - number
    return scale.recode.get(show_number(number)) if scale.recode else number


def _t_score(value: Value, norm: tuple[Fraction, Fraction] | None) -> Value:
    return 50 + 10 * (value - norm[0]) / norm[1] if isinstance(value, Fraction) and norm else None
