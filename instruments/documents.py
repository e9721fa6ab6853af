"""YAML files that remember the line of every key, so that a mistake can be pointed at.

Every scalar stays a string until the schema says what it is. So `No` is a word, `1.10` keeps its zero and a phone
number keeps its plus.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from instruments import typing_slips
from instruments.files import read_text
from instruments.mistakes import InputError

MAX_BYTES = 2 * 2**20
MAX_DEPTH = 20
MAX_VALUES = 200_000  # counted with aliases expanded

Place = tuple[str | int, ...]


class Where(str):
    """A `file:line`. Its `slip` is what a word processor did to that line, which may explain a mistake there."""

    slip = ""


class Keys(dict[str, Any]):
    """A mapping that knows the `file:line` of each key, wherever it is later merged to."""

    def __init__(self) -> None:
        super().__init__()
        self.where: dict[str, str] = {}

    def put(self, key: str, value: Any, where: str) -> None:
        self[key], self.where[key] = value, where

    def but(self, **changes: Any) -> "Keys":
        """A copy. A value of `None` removes its key."""
        copy = Keys()
        copy.update({key: value for key, value in (self | changes).items() if value is not None or key not in changes})
        copy.where = dict(self.where)
        return copy


class Entries(list[Any]):
    def __init__(self, pairs: Iterable[tuple[Any, str]] = ()) -> None:
        found = list(pairs)
        super().__init__(value for value, _ in found)
        self.where = [where for _, where in found]

    def located(self) -> list[tuple[Any, str]]:
        return list(zip(self, self.where, strict=True))


@dataclass(frozen=True)
class Document:
    """A YAML file that remembers where each of its keys stands."""

    name: str
    data: Keys
    cautions: tuple[str, ...] = ()  # where valid YAML may not say what its author sees

    def at(self, place: Place, message: str) -> str:
        """`message`, headed by the file and the line of `place` or of its nearest parent."""
        node: Any = self.data
        where = f"{self.name}:1"
        for step in place:
            if isinstance(node, Keys) and str(step) in node:
                node, where = node[str(step)], node.where.get(str(step), where)
            elif isinstance(node, Entries) and isinstance(step, int) and step < len(node):
                node, where = node[step], node.where[step]
            else:
                break
        return f"{where}: {message} {where.slip if isinstance(where, Where) else ''}".rstrip()


def read_document(path: Path, name: str) -> Document:
    return parse_document(read_text(path, name, MAX_BYTES), name)


def parse_document(text: str, name: str) -> Document:
    if text.startswith("{\\rtf"):
        raise InputError(f"{name}:1: this is formatted text (RTF). Save it as plain text.")
    _refuse_deep_brackets(text, name)
    try:
        root = _nodes_of(text)
    except RecursionError:
        raise InputError(f"{name}:1: nested more than {MAX_DEPTH} deep. Flatten it.") from None
    except YAMLError as error:
        raise InputError(_syntax_mistake(error, text, name)) from None
    if not isinstance(root, MappingNode):
        raise InputError(f"{name}:1: expected keys with values, beginning with 'id: ...'.")
    converter = _Converter(name, text)
    data = converter.mapping(root, 0)
    return Document(name, data, tuple(dict.fromkeys(converter.cautions)))


@lru_cache(maxsize=128)
def _nodes_of(text: str) -> Node | None:
    """Parsing is most of the time that loading a study takes, and `check` and a reload read its files repeatedly."""
    root: Node | None = YAML(typ="safe", pure=True).compose(text)
    return root


def _refuse_deep_brackets(text: str, name: str) -> None:
    """The YAML scanner takes quadratic time over open brackets, so they are counted first."""
    depth = 0
    for number, line in enumerate(text.split("\n"), 1):
        for char in line:
            depth = max(0, depth + (char in "[{") - (char in "]}"))
            if depth > 5 * MAX_DEPTH:
                raise InputError(
                    f"{name}:{number}: too many brackets: by this line they are nested more than {5 * MAX_DEPTH} deep. "
                    "Close or remove them. Those in texts and comments count too."
                )


def _syntax_mistake(error: YAMLError, text: str, name: str) -> str:
    if not isinstance(error, MarkedYAMLError) or error.problem_mark is None:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        return f"{name}:{line}: holds a control character that YAML does not allow. Type the line again."
    unclosed = error.context_mark is not None and any(word in (error.context or "") for word in ("flow", "scanning"))
    mark = error.context_mark if unclosed else error.problem_mark
    lines = text.split("\n")
    for index in dict.fromkeys([mark.line, error.problem_mark.line, max(mark.line - 1, 0)]):
        if slip := typing_slips.that_breaks(lines[index]):
            return f"{name}:{index + 1}: not valid YAML. {slip}"
    if "\t" in lines[mark.line]:
        return f"{name}:{mark.line + 1}: holds a tab, which YAML does not allow here. Use spaces."
    return (
        f"{name}:{mark.line + 1}: not valid YAML ({error.problem}). Check the indentation and brackets, "
        "and put quotes around text that holds ': ' or begins with '{'."
    )


class _Converter:
    def __init__(self, name: str, text: str) -> None:
        self._name, self._text, self._lines, self._count = name, text, text.split("\n"), 0
        self._places: dict[int, Where] = {}
        self.cautions: list[str] = []

    def mapping(self, node: MappingNode, depth: int) -> Keys:
        keys, inherited = Keys(), Keys()
        for key_node, value_node in node.value:
            key, where = key_node.value, self._where(key_node)
            if not isinstance(key, str):
                raise InputError(f"{where}: text that begins with '{{' or '[' needs quotes around it.")
            if typing_slips.is_indented_oddly(key):
                raise InputError(f"{where}: {typing_slips.ODD_SPACE}")
            if key in keys:
                raise InputError(f"{where}: '{key}' is given twice. Remove or rename one.")
            value = self._value(value_node, depth + 1, key)
            if key == "<<" and isinstance(value, Keys):
                inherited = value
            else:
                keys.put(key, value, where)
        for key in [key for key in inherited if key not in keys]:
            keys.put(key, inherited[key], inherited.where[key])
        return keys

    def _value(self, node: Node, depth: int, key: str) -> Any:
        self._count += 1
        if depth > MAX_DEPTH:
            raise InputError(f"{self._where(node)}: nested more than {MAX_DEPTH} deep. Flatten it.")
        if self._count > MAX_VALUES:
            raise InputError(f"{self._where(node)}: more than {MAX_VALUES} values with aliases expanded. Use fewer.")
        if isinstance(node, MappingNode):
            return self.mapping(node, depth)
        if isinstance(node, SequenceNode):
            return Entries((self._value(child, depth + 1, key), self._where(child)) for child in node.value)
        is_empty = not getattr(node, "style", None) and node.value in ("", "~", "null")
        if is_empty:
            return None
        if not getattr(node, "style", None):
            start, end = node.start_mark.index, node.end_mark.index
            written, rest = self._text[start:end], self._text[end : end + 200].partition("\n")[0]
            if caution := typing_slips.in_unquoted(key, written, rest, self._text):
                self.cautions.append(f"{self._name}:{node.end_mark.line + 1}: {caution}")
        return node.value.strip()

    def _where(self, node: Node) -> str:
        index = node.start_mark.line
        if index not in self._places:
            self._places[index] = where = Where(f"{self._name}:{index + 1}")
            where.slip = typing_slips.that_breaks(self._lines[index]) if index < len(self._lines) else ""
        return self._places[index]
