"""What the names in a form's logic stand for."""

import keyword
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from instruments.expressions import Expression, ExpressionError, Value, as_value
from instruments.importers.form import Field, Form
from instruments.importers.logic import Node, UntranslatableError
from instruments.importers.terms import MISSING, Term
from instruments.importers.text import LONGEST_ID, excerpt, slug, unused
from instruments.items import Kind
from instruments.numbers import as_number
from instruments.wording import AGE, FIELDS

_RESERVED = {word.lower() for word in (*keyword.kwlist, "missing", "supplied", "alerts", AGE, *FIELDS)}
_ID = re.compile(rf"[A-Za-z][A-Za-z0-9_]{{0,{LONGEST_ID + 15}}}")
_RANDOM = re.compile(r"[0-9a-f]{8}-[0-9a-f]{4}-|[0-9]{10}", re.IGNORECASE)


@dataclass(frozen=True)
class Asked:
    """`codes` and `weights` go by the source's keys, and are empty where the answers cannot be listed."""

    id: str
    kind: Kind
    codes: Mapping[str, str] = field(default_factory=dict)
    weights: Mapping[str, str] = field(default_factory=dict)

    @property
    def term(self) -> Term:
        is_numeric = self.codes and all(as_number(code) is not None for code in self.codes.values())
        is_number = self.kind is Kind.RANGE or (self.kind is Kind.CHOICE and is_numeric)
        return Term(self.id, kind=Kind.NUMBER if is_number else self.kind)

    @property
    def is_whole(self) -> bool:
        return self.term.kind is Kind.NUMBER and bool(self.codes) and all("." not in c for c in self.codes.values())

    @property
    def stores_weights(self) -> bool:
        return self.weights == self.codes and any(key != code for key, code in self.codes.items())

    def can_meet(self, test: Expression) -> bool:
        values: list[Value] = [as_value(code) for code in self.codes.values()]
        if self.kind is Kind.MULTIPLE:
            values = [*((value,) for value in values), *(tuple(values[:end]) for end in range(2, len(values) + 1))]
        return not values or any(test.holds({self.id: value}) for value in values)


class Scope:
    """The fields that an imported condition or calculation may refer to."""

    def __init__(self, form: Form) -> None:
        named = [each for each in form.fields if not each.is_passage]
        self._fields = {each.name: each for each in named}
        self._twice = {name for name, count in Counter(each.name for each in named).items() if count > 1}
        self._sound = {name.lower() for name in self._fields if _ID.fullmatch(name)}
        self.taken = set(_RESERVED)
        self.asked: dict[str, Asked] = {}
        self._by_id: dict[str, Asked] = {}
        self.scored: dict[str, Term] = {}
        self.flags: set[Term] = set()  # scores that are 1 or 0 for true or false
        self.never_asked: set[str] = set()
        self.left_out: set[str] = set()

    def new_id(self, name: str) -> str:
        """A name that is fit to be an id stays as it is, so that the columns match the source's."""
        if _ID.fullmatch(name):
            found = unused(name, self.taken)
        else:
            wanted = f"q{len(self.asked) + 1}" if _RANDOM.match(name) else slug(name, "q")
            found = unused(wanted, self.taken | self._sound)
        self.taken.add(found.lower())
        return found

    def add(self, name: str, item: Asked) -> None:
        self.asked[name] = self._by_id[item.id] = item

    def meaning(self, name: str) -> Term | Node:
        """An item or a score, or else the calculation to put in the name's place."""
        source: Field | None = self._fields.get(name)
        if name in self._twice:
            raise UntranslatableError(f"several fields are called '{excerpt(name)}'")
        if name in self.asked or name in self.scored:
            return self.scored.get(name) or self.asked[name].term
        if name in self.never_asked:
            return MISSING
        if source is None:
            raise UntranslatableError(f"'{excerpt(name)}' is not in this form")
        if source.calculation:
            return source.calculation.tree
        is_out = source.left_out or name in self.left_out
        raise UntranslatableError(f"it depends on a field that is {'left out' if is_out else 'asked later'}")

    def can_hold(self, term: Term) -> bool:
        """By the rule of `checkback check`, which refuses a comparison that no code meets."""
        try:
            tests = list(Expression(term.text).tests())
        except ExpressionError:
            raise UntranslatableError("it is too long or holds too large a number") from None
        return all(item.can_meet(test) for test in tests if (item := self._by_id.get(test.names[0])))
