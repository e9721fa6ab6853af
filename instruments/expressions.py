"""The small language of `if` and `formula`. Python's parser reads it; nothing ever executes it.

A missing value is `None`, and spreads as in SQL: `absent == 1` is neither true nor false when `absent` was skipped,
but `a >= 2 or b >= 2` is true as soon as either side is.
"""

import ast
import operator
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Any

from pydantic import PlainValidator

from instruments.mistakes import suggest
from instruments.numbers import as_number, round_half_up
from instruments.validation import refuse

MAX_LENGTH = 4000
MAX_DEPTH = 200

Value = Fraction | bool | str | tuple["Value", ...] | None
Values = Mapping[str, Value]
_Term = Callable[[Values], Value]

_TOO_DEEP = f"it is nested more than {MAX_DEPTH} deep. Split it into several scores."
_TYPESET = {"≥": ">=", "≤": "<=", "≠": "!=", "–": "-", "−": "-", "×": "*", "÷": "/"}
_CONSTANTS = {"true": True, "false": False, "missing": None}
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_COMPARISONS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda one, many: one in many if isinstance(many, tuple) else None,
    ast.NotIn: lambda one, many: one not in many if isinstance(many, tuple) else None,
}
_FUNCTIONS: dict[str, tuple[Callable[..., Any], range]] = {
    "abs": (abs, range(1, 2)),
    "min": (min, range(2, 1000)),
    "max": (max, range(2, 1000)),
    "round": (lambda value, places=0: round_half_up(value, max(0, min(int(places), 10))), range(1, 3)),
}


class ExpressionError(ValueError):
    pass


class Expression:
    """A condition or a formula from a study's files, parsed and safe to evaluate."""

    def __init__(self, source: str) -> None:
        self.source = " ".join(source.split())
        self._names: dict[str, None] = {}
        self._tree = _parse(self.source)
        self._term = self._compile(self._tree, 0)
        self.names = tuple(self._names)

    def __repr__(self) -> str:
        return f"Expression({self.source!r})"

    def value(self, values: Values) -> Value:
        return self._term(values)

    def holds(self, values: Values) -> bool:
        return bool(self._term(values))

    def tests(self) -> Iterator["Expression"]:
        """Each comparison that looks at one name only, so that one that can never hold can be reported."""
        for node in ast.walk(self._tree):
            if isinstance(node, ast.Compare) and len((test := Expression(ast.unparse(node))).names) == 1:
                yield test

    def outcomes(self, values_of: Callable[[str], list[Value] | None]) -> list[Value] | None:
        """Every value that it can have, given those of each name. `None` where they cannot be listed."""
        return _outcomes(self._tree, values_of)

    def _compile(self, node: ast.expr, depth: int) -> _Term:
        if depth > MAX_DEPTH:
            raise ExpressionError(_TOO_DEEP)

        def terms(*nodes: ast.expr) -> list[_Term]:
            return [self._compile(child, depth + 1) for child in nodes]

        match node:
            case ast.Constant(value=bool() | int() | float() | str() as constant):
                return _constant(constant)
            case ast.Name(id=name) if name in _CONSTANTS:
                return lambda _: _CONSTANTS[name]
            case ast.Name() | ast.Attribute() if all(part.isidentifier() for part in ast.unparse(node).split(".")):
                return self._lookup(ast.unparse(node))
            case ast.List(elts=members) | ast.Tuple(elts=members):
                return _strict(lambda *found: found, terms(*members))
            case ast.BoolOp(op=op, values=operands):
                return _junction(isinstance(op, ast.Or), terms(*operands))
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return _strict(operator.not_, terms(operand))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return _arithmetic(operator.neg, terms(operand))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _arithmetic(_OPERATORS[type(op)], terms(left, right))
            case ast.Compare(left=left, ops=ops, comparators=rest) if all(type(op) in _COMPARISONS for op in ops):
                sides = terms(left, *rest)
                return _junction(False, [_strict(_COMPARISONS[type(o)], sides[i : i + 2]) for i, o in enumerate(ops)])
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                return _choice(*terms(test, body, otherwise))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return _call(name, terms(*arguments))
        raise ExpressionError(
            f"'{ast.unparse(node)}' is not allowed. Use names, numbers, quoted text, + - * /, comparisons, "
            "'and', 'or', 'not' and 'in'."
        )

    def _lookup(self, name: str) -> _Term:
        self._names[name] = None
        return lambda values: values.get(name)


@lru_cache(maxsize=4096)
def _as_short_value(text: str) -> Value:
    return as_number(text)


def as_value(text: str) -> Value:
    """Text as an expression sees it: a number if it is one, and otherwise without regard to case."""
    number = _as_short_value(text) if len(text) < 8 else as_number(text)
    return text.casefold() if number is None else number


def _parse(source: str) -> ast.expr:
    if len(source) > MAX_LENGTH:
        raise ExpressionError(f"it is longer than {MAX_LENGTH} characters. Split it into several scores.")
    try:
        return ast.parse(source, mode="eval").body
    except (RecursionError, MemoryError):
        raise ExpressionError(_TOO_DEEP) from None
    except (SyntaxError, ValueError) as error:
        raise ExpressionError(_why_unreadable(source, str(error))) from None


def _why_unreadable(source: str, complaint: str) -> str:
    if "too many nested" in complaint:
        return f"it has too many brackets inside each other. Use fewer than {MAX_DEPTH}, or several scores."
    if any(mark in source for mark in "‘’“”„"):
        return "it has curly quotes, as a word processor makes them. Type straight ones, as in sex == 'female'."
    if sign := next((sign for sign in _TYPESET if sign in source), None):
        return f"write {_TYPESET[sign]} instead of {sign}."
    if any(words in complaint for words in ("never closed", "unmatched", "does not match")):
        return "its brackets do not pair up. Close each one that is opened, and no more."
    return "write it like: age >= 11 and sex == 'female'. Equality is '==', not '='."


def _outcomes(node: ast.expr, values_of: Callable[[str], list[Value] | None]) -> list[Value] | None:
    match node:
        case ast.Compare() | ast.BoolOp() | ast.UnaryOp(op=ast.Not()) | ast.Call(func=ast.Name(id="answered")):
            return [True, False]
        case ast.Constant(value=bool() | int() | float() | str() as constant):
            return [_constant(constant)({})]
        case ast.Name(id=name) if name in _CONSTANTS:
            return [_CONSTANTS[name]]
        case ast.Name() | ast.Attribute():
            return values_of(ast.unparse(node))
        case ast.IfExp(body=body, orelse=otherwise):
            one, other = _outcomes(body, values_of), _outcomes(otherwise, values_of)
            return None if one is None or other is None else one + other
    return None


def _constant(constant: bool | float | str) -> _Term:
    value: Value
    if isinstance(constant, str):
        value = as_value(constant)
    elif abs(constant) > 1e30:
        raise ExpressionError("a number in it is too large.")
    else:
        value = constant if isinstance(constant, bool) else Fraction(str(constant))
    return lambda _: value


def _strict(function: Callable[..., Any], terms: list[_Term]) -> _Term:
    def term(values: Values) -> Value:
        found = [each(values) for each in terms]
        try:
            return None if any(each is None for each in found) else function(*found)
        except (TypeError, ZeroDivisionError):
            return None

    return term


def _arithmetic(function: Callable[..., Any], terms: list[_Term]) -> _Term:
    def on_numbers(*found: Value) -> Value:
        numbers = [Fraction(each) for each in found if isinstance(each, Fraction | bool)]
        return Fraction(function(*numbers)) if len(numbers) == len(found) else None

    return _strict(on_numbers, terms)


def _junction(decisive: bool, terms: list[_Term]) -> _Term:
    def term(values: Values) -> Value:
        found = [each(values) for each in terms]
        if any(each is not None and bool(each) is decisive for each in found):
            return decisive
        return None if None in found else not decisive

    return term


def _choice(test: _Term, then: _Term, otherwise: _Term) -> _Term:
    return lambda values: None if (found := test(values)) is None else (then if found else otherwise)(values)


def _call(name: str, arguments: list[_Term]) -> _Term:
    if name == "answered" and len(arguments) == 1:
        return lambda values: arguments[0](values) is not None
    if name != "answered" and name not in _FUNCTIONS:
        raise ExpressionError(f"there is no function '{name}'. {suggest(name, ['answered', *_FUNCTIONS])}")
    if name == "answered" or len(arguments) not in _FUNCTIONS[name][1]:
        raise ExpressionError(f"'{name}' cannot take {len(arguments)} values.")
    return _arithmetic(_FUNCTIONS[name][0], arguments)


def _from_yaml(source: Any) -> Expression:
    if not isinstance(source, str):
        refuse("expected an expression on one line, such as: age >= 11.")
    try:
        return Expression(source)
    except ExpressionError as error:
        refuse(f"cannot read '{source[:80]}': {error}")


Formula = Annotated[Expression, PlainValidator(_from_yaml)]
