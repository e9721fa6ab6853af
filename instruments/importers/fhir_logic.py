"""`enableWhen`, and the FHIRPath that totals and harder conditions are usually written in."""

from dataclasses import dataclass, replace

from instruments.importers.fhir_json import Json, child, children, extensions, flag, string, typed_value
from instruments.importers.fhir_options import WEIGHTS
from instruments.importers.grammar import Dialect
from instruments.importers.logic import ONE, ZERO, Call, Literal, Logic, Node, Reference, Unknown, call, operands
from instruments.importers.logic import UntranslatableError as Untranslatable
from instruments.importers.text import excerpt

_DIALECT = Dialect(r"%\w+", lambda text: Reference(text[1:]), r"\$?[A-Za-z_]\w*", {"iif": "if"}, r"\s+|//[^\n]*")
_OPERATORS = ("and", "or", "+", "-", "*", "/", "<", "<=", ">", ">=", "if", "negative", "true", "false")
_VALUES = (".value", ".valueCoding", ".valueDecimal", ".valueInteger", ".valueBoolean", ".valueString", ".valueDate")
_MOST_STEPS = 20_000


def enable_when(item: Json) -> Logic:
    rules = [
        (string(r, "question"), string(r, "operator"), typed_value(r, "answer")) for r in children(item, "enableWhen")
    ]
    word = "or" if item.get("enableBehavior") == "any" else "and"
    return Logic(f" {word} ".join(" ".join(rule) for rule in rules), call(word, *(_rule(*rule) for rule in rules)))


def _rule(question: str, operator: str, answer: str) -> Node:
    if not answer or operator not in ("exists", "=", "!=", "<", "<=", ">", ">="):
        return Unknown("its operator or answer is missing")
    if operator not in ("exists", "=", "!="):
        return call(operator, Reference(question), Literal(answer))
    # `=` holds if any of the answers matches, and `!=` if none does.
    test = (
        call("answered", Reference(question))
        if operator == "exists"
        else call("selected", Reference(question), Literal(answer))
    )
    return call("not", test) if operator == "!=" or (operator, answer) == ("exists", "0") else test


def variables_of(holder: Json) -> dict[str, Json]:
    found = (child(each, "valueExpression") for each in extensions(holder, "variable"))
    return {string(each, "name"): each for each in found}


@dataclass(frozen=True)
class _Path:
    """Items, and how far into them the path has come: item, option, answer or weight."""

    items: list[Json]
    stage: str = "item"


class FhirPath:
    """Translates the FHIRPath expressions of a Questionnaire."""

    def __init__(self, questionnaire: Json, variables: dict[str, Json]) -> None:
        self._root, self._variables, self._steps = questionnaire, variables, 0

    def read(self, expression: Json) -> Logic:
        return Logic.read(string(expression, "expression"), lambda _: self._value(_parse(expression)))

    def _value(self, node: Node) -> Node:
        if not isinstance(found := self._lower(node), _Path):
            return found
        if len(values := _values(found)) != 1:
            raise Untranslatable("its path does not lead to one answer")
        return values[0]

    def _lower(self, node: Node) -> Node | _Path:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise Untranslatable("it is too long, or refers to itself")
        match node:
            case Reference("resource" | "questionnaire"):
                return _Path([self._root])
            case Reference(name):
                return (
                    self._lower(_parse(self._variables[name]))
                    if name in self._variables
                    else Unknown(f"it uses %{name}")
                )
            case Call("=" | "!=" as sign, (left, right)):  # nothing equals, or differs from, an empty collection
                sides = [self._comparand(left), self._comparand(right)]
                return call("and", *(call("answered", side) for side in sides), call(sign, *sides))
            case Call(name, arguments) if name in _OPERATORS:
                return call(name, *map(self._value, arguments), *[Literal("")] * (name == "if" and len(arguments) == 2))
            case Call(name, (receiver, *arguments)) if name.startswith("."):
                return self._step(self._lower(receiver), name, arguments)
            case Call(name):
                raise Untranslatable(f"it uses '{excerpt(name)}'")
        return node

    def _comparand(self, node: Node) -> Node:
        return ONE if node == call("true") else ZERO if node == call("false") else self._value(node)

    def _step(self, start: Node | _Path, name: str, arguments: list[Node]) -> Node | _Path:
        if isinstance(start, _Path) and (path := self._follow(start, name, arguments)):
            return path
        values = _values(start) if isinstance(start, _Path) else [start]
        match name, arguments, values:
            case ".exists" | ".empty", [], [_, *_]:
                test = (
                    call("answered", values[0])
                    if len(values) == 1
                    else call("or", *(call("answered", v) for v in values))
                )
                return test if name == ".exists" else call("not", test)
            case ".not", [], [Call("answered" | "not") as test]:
                return call("not", test)
            case ".sum", [], [_, *_]:
                return call("sum", *values)
            case ".round", [] | [Literal()], [only]:
                return call("round", only, *arguments)
        raise Untranslatable(f"it uses '{excerpt(name[1:])}'")

    def _follow(self, path: _Path, name: str, arguments: list[Node]) -> _Path | None:
        match path.stage, name, arguments:
            case "item", ".item", []:
                return _Path([each for item in path.items for each in children(item, "item")])
            case ("item", ".descendants", []) | ("item", ".repeat", [Call("item", ())]):
                return _Path(_descendants(path.items))
            case "item", ".where", [test] if names := _link_ids(test):
                return _Path([item for item in path.items if string(item, "linkId") in names])
            case "item", ".answer" | ".answerOption", []:
                asked = [item for item in path.items if item.get("type") not in ("group", "display")]
                return _Path(asked, "answer" if name == ".answer" else "option")
            case "option", ".where", [Call("=", (Call(".code", (Call("valuecoding"),)), chosen))]:
                return replace(path, stage="answer") if self._lower(chosen) == replace(path, stage="code") else None
            case "answer", ".code", []:
                return replace(path, stage="code")
            case "answer", ".weight" | ".ordinal", []:
                return replace(path, stage="weight")
            case "answer", ".extension", []:
                return replace(path, stage="extension")
            case ("answer", ".extension", [url]) | ("extension", ".where", [Call("=", (Call("url"), url))]):
                is_weight = isinstance(found := self._lower(url), Literal) and found.text.rpartition("/")[2] in WEIGHTS
                return replace(path, stage="weight") if is_weight else None
            case "answer" | "weight", _, [] if name in _VALUES:
                return path
            case _, ".first", [] if len(path.items) == 1 and not flag(path.items[0], "repeats"):
                return path
        return None


def _parse(expression: Json) -> Node:
    if (language := string(expression, "language")) != "text/fhirpath":
        raise Untranslatable(f"it is written in {excerpt(language) or 'an unnamed language'}")
    return _DIALECT.parse(string(expression, "expression"))


def _values(path: _Path) -> list[Node]:
    if path.stage == "weight":
        scored = [item for item in path.items if item.keys() & {"answerOption", "answerValueSet"}]
        return [call("weight", Reference(string(item, "linkId"))) for item in scored]
    return [Reference(string(item, "linkId")) for item in path.items] if path.stage in ("answer", "code") else []


def _descendants(items: list[Json]) -> list[Json]:
    return [each for item in items for inner in children(item, "item") for each in (inner, *_descendants([inner]))]


def _link_ids(test: Node) -> list[str]:
    names = []
    for part in operands(test, "or"):
        match part:
            case Call("=", (Call("linkid", ()), Literal(name))):
                names.append(name)
            case _:
                return []
    return names
