"""From a tree to one of our expressions, with the same outcome for every mix of answers and blanks.

Ours spread a missing value, so `not` cannot simply be put in front: it is pushed down to each comparison, which then
says for itself what a blank does.
"""

import re
from dataclasses import replace

from instruments.importers import terms
from instruments.importers.comparisons import OPPOSITE, compare, selected
from instruments.importers.functions import spelt_out
from instruments.importers.logic import BLANK, ONE, ZERO, Call, Literal, Node, Reference, Unknown, call
from instruments.importers.logic import UntranslatableError as Untranslatable
from instruments.importers.scope import Asked, Scope
from instruments.importers.terms import FALSE, MISSING, TRUE, Binding, Term, absent, all_of, any_of, present
from instruments.items import Kind

TESTS = {*OPPOSITE, "and", "or", "not", "answered", "selected", "true", "false"}
_MOST_STEPS = 20_000  # calculations that build on each other can double at every step, or go in a circle


class Translator:
    """Turns another system's logic into one of our expressions. For one condition or calculation."""

    def __init__(self, scope: Scope) -> None:
        self.scope, self._steps = scope, 0
        self.dropped: list[str] = []

    def condition(self, node: Node, want: bool = True) -> Term:
        """A part that cannot be translated counts as met, so no question is lost. `dropped` says why."""
        try:
            match self._resolved(node):
                case Call("not", (inner,)):
                    return self.condition(inner, not want)
                case Call("and" | "or" as word, parts):
                    return (all_of if (word == "and") == want else any_of)([self.condition(p, want) for p in parts])
            found = self._test(node, want, is_exact=False)
            self.require_possible(found)
        except Untranslatable as error:
            self.dropped.append(str(error))
            return TRUE
        return found

    def value(self, node: Node) -> Term:
        match found := self._resolved(node):
            case Term():
                return found
            case Literal(text):
                return terms.constant(text)
            case Call(name) if name in TESTS:
                return self.value(call("if", found, ONE, ZERO))
            case Call("if", (test, then, otherwise)):
                return terms.choice(self._test(test, True, otherwise != BLANK), self.value(then), self.value(otherwise))
            case Call("+" | "-" | "*" | "/" as sign, parts):
                return terms.arithmetic(sign, [self._number(part) for part in parts])
            case Call("negative", (inner,)):
                return Term(f"-{self._number(inner).within(Binding.ATOM)}", Binding.SIGN)
            case Call("abs" | "round", (_,)) | Call("min" | "max", (_, _, *_)):
                return self._function(found)
            case Call("round", (_, Literal(places))) if re.fullmatch("[0-9]", places):
                return self._function(found)
            case Call("count-selected", (Reference() as item,)) if keys := self._item(item).codes:
                return self.value(call("+", *(call("selected", item, Literal(key)) for key in keys)))
            case Call("int", (Reference() as item,)) if self._item(item).is_whole:
                return self.value(item)
            case Call("weight", (Reference() as item,)):
                return self._weight(item)
        return self.value(spelt_out(found))

    def require_possible(self, term: Term) -> None:
        if not self.scope.can_hold(term):
            raise Untranslatable("it makes a comparison that no single option meets")

    def _resolved(self, node: Node) -> Term | Literal | Call:
        found: Term | Node = node
        while True:
            self._steps += 1
            if self._steps > _MOST_STEPS:
                raise Untranslatable("it is too long, or refers to itself")
            if isinstance(found, Unknown):
                raise Untranslatable(found.reason)
            if not isinstance(found, Reference):
                return found
            found = self.scope.meaning(found.name)

    def _test(self, node: Node, want: bool, is_exact: bool) -> Term:
        """Holds just when the source's test comes out as `want`. Unless exact, it may be missing instead of false."""
        match found := self._resolved(node):
            case Call("true" | "false" as word, ()):
                return TRUE if (word == "true") == want else FALSE
            case Call("not", (inner,)):
                return self._test(inner, not want, is_exact)
            case Call("and" | "or" as word, parts):
                return (all_of if (word == "and") == want else any_of)([self._test(p, want, is_exact) for p in parts])
            case Call("answered", (inner,)):
                return (present if want else absent)(self.value(inner))
            case Call("selected", (Reference() as item, Literal(key))):
                return selected(self.scope, self.value(item), self._side(Literal(key), item, "="), want, is_exact)
            case Call("=" | "!=" as sign, (Call(name) as test, Literal(bit))) if name in TESTS and bit in ("0", "1"):
                return self._test(test, ((sign == "=") == (bit == "1")) == want, is_exact)
            case Call(sign, (left, right)) if sign in OPPOSITE:
                return compare(
                    self.scope, self._side(left, right, sign), sign, self._side(right, left, sign), want, is_exact
                )
            case Term() if found in self.scope.flags:
                return compare(self.scope, found, "=", terms.constant("1"), want, is_exact)
        self.value(node)  # its own reason is the more telling
        raise Untranslatable("it uses a value where a comparison is expected")

    def _side(self, node: Node, other: Node, sign: str) -> Term:
        """An option is named by the code that it is stored under."""
        item = self.scope.asked.get(other.name) if isinstance(other, Reference) else None
        if item is None or not isinstance(node, Literal) or node == BLANK:
            return self.value(node)
        if item.stores_weights and (node.text not in item.codes or sign not in ("=", "!=")):
            raise Untranslatable(f"it goes by codes that '{item.id}' does not store")
        return terms.constant(item.codes.get(node.text, node.text))

    def _number(self, node: Node) -> Term:
        if (term := self.value(node)).kind not in (Kind.NUMBER, Kind.TEXT):
            raise Untranslatable("it calculates with something that is not a number")
        return replace(term, kind=Kind.NUMBER)

    def _function(self, node: Call) -> Term:
        return Term(f"{node.name}({', '.join(self._number(each).text for each in node.arguments)})")

    def _item(self, item: Reference) -> Asked:
        if item.name not in self.scope.asked:
            self.scope.meaning(item.name)
            raise Untranslatable(f"'{item.name}' is not asked")
        return self.scope.asked[item.name]

    def _weight(self, item: Reference) -> Term:
        asked = self._item(item)
        if not asked.weights or asked.kind is Kind.MULTIPLE:
            raise Untranslatable(f"'{item.name}' has no single score for its answer")
        if asked.weights == asked.codes:
            return asked.term
        found = MISSING
        for key, weight in reversed(list(asked.weights.items())):
            is_chosen = terms.comparison(asked.term, "==", terms.constant(asked.codes[key]))
            found = terms.choice(is_chosen, terms.constant(weight), found)
        return found
