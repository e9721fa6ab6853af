"""The lowest and highest value that an item or a score can take, for the axis of a chart."""

import ast
import operator
from collections.abc import Callable, Iterable, Sequence
from itertools import product

from instruments.items import Kind
from instruments.numbers import as_number
from instruments.scales import Scale
from instruments.schema import Instrument

Range = tuple[float, float]
_TRUTH: Range = (0, 1)
_OPERATORS: dict[type[ast.AST], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


class _Unbounded(Exception):
    """It rests on something without ends, such as a number with no `max`."""


def range_of(instrument: Instrument, name: str) -> Range | None:
    """`None` where it has no ends. A formula that uses an item twice may get a wider range than it can reach."""
    try:
        low, high = _range(instrument, name)
    except _Unbounded:
        return None
    return (low, high) if low < high else None


def spanning(ranges: Iterable[Range | None]) -> Range | None:
    """For forms or versions that share a chart. `None` if any of them has no ends."""
    found = list(ranges)
    return _around(end for each in found if each for end in each) if found and all(found) else None


def _around(values: Iterable[float]) -> Range:
    if not (found := list(values)):
        raise _Unbounded
    return min(found), max(found)


def _range(instrument: Instrument, name: str) -> Range:
    if name in instrument.scores:
        return _of_scale(instrument, instrument.scores[name])
    item = instrument.by_id.get(name)
    if item is None or item.ends is None or item.kind is Kind.MULTIPLE or item.codes_needed:
        raise _Unbounded
    return _around(map(float, item.ends))


def _of_scale(instrument: Instrument, scale: Scale) -> Range:
    if scale.chart:
        return scale.chart
    if scale.needs_key:
        raise _Unbounded
    if scale.lookup:
        return _around(float(number) for code in scale.lookup.values() if (number := as_number(code)) is not None)
    if scale.formula:
        low, high = _of_formula(instrument, ast.parse(scale.formula.source, mode="eval").body)
    else:
        parts = [_of_part(instrument, scale, part) for part in scale.parts]
        low, high = (sum(ends) / (1 if scale.sum else len(parts)) for ends in zip(*parts, strict=True))
    if scale.norms:
        low, high = _around(50 + 10 * (end - mean) / sd for end in (low, high) for mean, sd in scale.norms.values())
    return (low, high) if scale.places is None else (round(low, scale.places), round(high, scale.places))


def _of_part(instrument: Instrument, scale: Scale, part: str) -> Range:
    points = list(map(float, scale.recode.values())) or list(_range(instrument, part))
    if scale.not_asked is not None and part in instrument.by_id and instrument.by_id[part].condition:
        points.append(float(scale.not_asked))
    return _around(points)


def _of_formula(instrument: Instrument, node: ast.expr) -> Range:
    def each(nodes: Sequence[ast.expr]) -> list[Range]:
        return [_of_formula(instrument, child) for child in nodes if ast.unparse(child) != "missing"]

    match node:
        case ast.Constant(value=int() | float() as number):
            return number, number
        case ast.Name(id=name):
            return _range(instrument, name)
        case ast.Compare() | ast.BoolOp() | ast.UnaryOp(op=ast.Not()) | ast.Call(func=ast.Name(id="answered")):
            return _TRUTH
        case ast.UnaryOp(operand=operand):
            return _around(-end for end in _of_formula(instrument, operand))
        case ast.BinOp(left=left, op=op, right=right):
            first, second = _of_formula(instrument, left), _of_formula(instrument, right)
            if isinstance(op, ast.Div) and second[0] <= 0 <= second[1]:
                raise _Unbounded
            return _around(_OPERATORS[type(op)](*ends) for ends in product(first, second))
        case ast.IfExp(body=body, orelse=otherwise):
            return _around(end for ends in each([body, otherwise]) for end in ends)
        case ast.Call(func=ast.Name(id="min" | "max" as name), args=arguments):
            return _around(map(min if name == "min" else max, zip(*each(arguments), strict=True)))
        case ast.Call(func=ast.Name(id="round"), args=[value, *_]):
            return _of_formula(instrument, value)
        case ast.Call(func=ast.Name(id="abs"), args=[value]):
            low, high = _of_formula(instrument, value)
            return _around([abs(low), abs(high), *([0] if low < 0 < high else [])])
    raise _Unbounded
