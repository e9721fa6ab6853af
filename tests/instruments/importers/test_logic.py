"""Random REDCap logic, run by a direct reading of its rules and by its translation, on every mix of answers."""

import operator
from fractions import Fraction
from itertools import product

from hypothesis import assume, given
from hypothesis import strategies as st

from instruments.importers.convert import convert
from instruments.importers.form import Choice, Field, Form
from instruments.importers.logic import Logic
from instruments.importers.redcap_logic import read_logic
from instruments.items import Kind
from instruments.numbers import show_number
from tests.instruments.importers.forms import Imported

ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": lambda a, b: a / b if b else None}
TOTALS = {"sum": sum, "min": min, "max": max, "mean": lambda found: sum(found) / len(found)}
CASES = [{"a": a, "b": b, "c": c} for a, b, c in product((None, 0, 1, 2), (None, 0, 2), (None, "0", "1 2"))]


def compared(left, sign, right):
    def run(case):
        one, other = left[1](case), right[1](case)
        if sign in ORDERS:
            return None not in (one, other) and ORDERS[sign](one, other)
        return (one == other) == (sign == "=")

    return f"{left[0]} {sign} {right[0]}", run


def combined(left, sign, right):
    def run(case):
        found = [each for each in (left[1](case), right[1](case)) if each is not None]
        if sign in TOTALS:
            return TOTALS[sign](found) if found else None
        return ARITHMETIC[sign](*found) if len(found) == 2 else None

    return f"{sign}({left[0]}, {right[0]})" if sign in TOTALS else f"({left[0]} {sign} {right[0]})", run


def joined(left, word, right):
    return f"({left[0]} {word} {right[0]})", lambda case: (all if word == "AND" else any)(
        [left[1](case), right[1](case)]
    )


def negated(test):
    return f"not({test[0]})", lambda case: not test[1](case)


def chosen(test, then, otherwise):
    return f"if({test[0]}, {then[0]}, {otherwise[0]})", lambda case: (then if test[1](case) else otherwise)[1](case)


def ticked(code, bit):
    return f"[c({code})] = '{bit}'", lambda case: (code in (case["c"] or "")) == bit


ITEMS = [(f"[{name}]", lambda case, name=name: None if case[name] is None else Fraction(case[name])) for name in "ab"]
CONSTANTS = [
    ("''", lambda _: None),
    ("0", lambda _: Fraction(0)),
    ('"1"', lambda _: Fraction(1)),
    ("5", lambda _: Fraction(5)),
]
SIGNS = st.sampled_from(["=", "<>", *ORDERS])
items, leaves = st.sampled_from(ITEMS), st.sampled_from(ITEMS * 2 + CONSTANTS)
numbers = leaves | st.builds(combined, items, st.sampled_from([*ARITHMETIC, *TOTALS]), leaves)
atoms = st.builds(compared, numbers, SIGNS, leaves) | st.builds(ticked, st.sampled_from("019"), st.sampled_from([0, 1]))
tests = st.recursive(
    atoms,
    lambda inner: st.builds(negated, inner) | st.builds(joined, inner, st.sampled_from(["AND", "or"]), inner),
    max_leaves=4,
)
values = st.builds(chosen, tests, numbers, numbers)


class Built(Imported):
    def __init__(self, last):
        choices = [Choice(code, {"en": word}) for code, word in zip("012", ("x", "y", "z"), strict=True)]
        kinds = {"a": Kind.CHOICE, "b": Kind.NUMBER, "c": Kind.MULTIPLE}
        fields = [Field(name, {"en": name}, kind, choices=choices * (name != "b")) for name, kind in kinds.items()]
        [converted] = convert([Form("f", "f", [*fields, last])], "f", [], ["en"])
        self.instrument, self.notes = converted.file.instrument, " ".join(converted.notes)
        self.items = self.instrument.by_id


@given(tests | st.builds(compared, values, SIGNS, leaves))
def test_a_condition_asks_just_when_the_source_does_or_else_says_so(test):
    source, run = test
    form = Built(Field("x", {"en": "x"}, Kind.TEXT, conditions=(Logic.read(source, read_logic),)))
    for case in CASES:
        asked = "x" in form.items and form.asks("x", **case)
        assert asked == run(case) or (asked and "ASKED" in form.notes), (source, case)


@given(values | st.builds(combined, values, st.sampled_from([*ARITHMETIC, *TOTALS]), numbers))
def test_a_score_agrees_with_the_source(value):
    source, run = value
    form = Built(Field("x", calculation=Logic.read(source, read_logic)))
    assume("Left out x" not in form.notes)
    for case in CASES:
        expected = run(case)
        assert form.scores(**case)["x"] == (None if expected is None else show_number(expected)), (source, case)


def test_operators_bind_as_in_arithmetic():
    form = Built(Field("x", calculation=Logic.read("20 - [a] - -[b]^(2) / 4 * 2 # a comment", read_logic)))
    assert form.scores(a=2, b=3) == {"x": "22.5"}
