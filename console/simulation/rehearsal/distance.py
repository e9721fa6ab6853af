"""How far a condition is from coming out as wanted. Trying answers at random would seldom meet twenty criteria."""

import ast
from collections.abc import Callable
from fractions import Fraction
from functools import cache

from instruments.expressions import Expression, Value, Values

# For a name that is itself worked out by a formula: that formula, and what its own names stand for.
Unfold = Callable[[str], tuple[Expression, dict[str, str]] | None]


def distance(condition: Expression, wanted: bool, values: Values, unfold: Unfold) -> float:
    """Zero when it does come out so."""
    return _distance(_tree(condition.source), wanted, {name: name for name in condition.names}, values, unfold)


def _distance(node: ast.expr, wanted: bool, names: dict[str, str], values: Values, unfold: Unfold) -> float:
    def value(of: ast.expr) -> Value:
        return _expression(of).value({name: values.get(meant) for name, meant in names.items()})

    if (found := value(node)) is not None and bool(found) is wanted:
        return 0
    match node:
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return _distance(operand, not wanted, names, values, unfold)
        case ast.BoolOp(op=op, values=operands):
            parts = [_distance(each, wanted, names, values, unfold) for each in operands]
            return sum(parts) if isinstance(op, ast.And) == wanted else min(parts)
        case ast.Compare(left=left, comparators=[right]):
            one, other = value(left), value(right)
            if isinstance(one, Fraction) and isinstance(other, Fraction):
                return 1 - 1 / float(abs(one - other) + 2)
        case ast.Name() | ast.Attribute() if inner := unfold(names.get(ast.unparse(node), "")):
            return _distance(_tree(inner[0].source), wanted, inner[1], values, unfold) or 1
    return 1


@cache
def _tree(source: str) -> ast.expr:
    return ast.parse(source, mode="eval").body


@cache
def _expression(node: ast.expr) -> Expression:
    return Expression(ast.unparse(node))
