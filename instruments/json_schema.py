"""JSON Schema for editors, worked out from the models that read a study's files, so that the two cannot drift apart.

It describes a file as people write it and as an editor parses it. We read every scalar as text, but an editor takes
`version: 1` for a number, so wherever we want text, a number will do. `check` has the last word: a schema cannot see
another file, so it may pass what `check` refuses, and must never flag what `check` accepts.
"""

import tomllib
from collections.abc import Sequence
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from instruments.expressions import Expression
from instruments.items import Item, Option
from instruments.language_codes import CODE
from instruments.scales import Scale
from instruments.schema import Example, Instrument
from instruments.validation import Id, Model
from instruments.wording import Wording

Schema = dict[str, Any]
INSTRUMENT_KEYS = Path(__file__).with_name("keys.toml")
SCALAR: Schema = {"type": ["string", "number", "boolean"]}
_ID = "[A-Za-z][A-Za-z0-9_]*"
_ID_OR_RUN: Schema = {"type": "string", "pattern": f"^{_ID}( ?\\.\\. ?{_ID})?$"}
IDS_OR_RUNS: Schema = {"type": "array", "items": _ID_OR_RUN}
_LANGUAGES = {f"^{CODE}( [0-9]+-[0-9]+)?$": SCALAR}  # each perhaps with an age band
_NO_LONE_EQUALS = r"""^([^='"]|[=!<>]=|'[^']*'|"[^"]*")*$"""
_LIMITS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "pattern": "pattern"}
_NUMBER: Schema = {"type": ["number", "string"], "pattern": "^[-+]?[0-9]*[.,]?[0-9]+$"}


def in_any_case(*words: str) -> str:
    """As a pattern. JSON Schema has no flag for it."""
    spelt = ("".join(f"[{char}{char.upper()}]" if char.isalpha() else char for char in word) for word in words)
    return f"({'|'.join(spelt)})"


def one_or_more(listed: Schema) -> Schema:
    return {"anyOf": [listed["items"], listed]}


def exactly_one_of(*keys: str) -> Schema:
    return {"oneOf": [{"required": [key]} for key in keys]}


_YES_OR_NO = in_any_case("true", "false", "yes", "no", "on", "off", "t", "f", "y", "n", "0", "1")
_PLAIN: dict[Any, Schema] = {
    str: SCALAR,
    int: {"type": ["integer", "string"], "pattern": "^[-+]?[0-9]+$"},
    bool: {"anyOf": [{"type": "boolean"}, {"type": ["string", "integer"], "pattern": f"^{_YES_OR_NO}$", "maximum": 1}]},
    Decimal: _NUMBER,
    Fraction: _NUMBER,
    Expression: SCALAR | {"pattern": _NO_LONE_EQUALS, "patternErrorMessage": "Equality is '==', not '='."},
    Wording: {
        "type": [*SCALAR["type"], "object"],
        "minProperties": 1,
        "patternProperties": _LANGUAGES,
        "additionalProperties": False,
    },
}


class Describer:
    """Turns models into a schema's definitions. `descriptions` is a TOML file with a table for each model."""

    def __init__(self, *descriptions: Path) -> None:
        self.definitions: dict[str, Schema] = {}
        self._said = {
            name: keys for path in descriptions for name, keys in tomllib.loads(path.read_text("utf-8")).items()
        }

    def document(self, title: str, root: Schema) -> Schema:
        heading = {"$schema": "http://json-schema.org/draft-07/schema#", "title": title}
        return heading | root | {"definitions": self.definitions}

    def keys_of(self, model: type[Model], **shorthands: Schema) -> Schema:
        """`shorthands` gives the keys that may be written otherwise than the model says, or that it never sees."""
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        keys = {key: shorthands.get(key) or self.value(f.annotation, f.metadata) for key, f in fields.items()}
        said = self._said.get(model.__name__, {})
        return {
            "type": "object",
            "properties": {key: each | {"description": said.get(key, "")} for key, each in (keys | shorthands).items()},
            "required": [key for key, field in fields.items() if field.is_required()],
            "additionalProperties": False,
        }

    def model(self, model: type[Model]) -> Schema:
        """The definition of one model, with the shorthands that are undone before it is validated."""
        if model is Option:
            return self._option()
        if model is Item:
            return self._item()
        if model is Scale:
            return self._scale()
        return self.keys_of(model, answers={"type": "object"}) if model is Example else self.keys_of(model)

    def value(self, kind: Any, notes: Sequence[Any] = ()) -> Schema:
        """`notes` are the validators and limits that its annotation carries."""
        origin, parts = get_origin(kind), get_args(kind)
        if origin is Annotated:
            inner = (note.metadata if isinstance(note, FieldInfo) else [note] for note in parts[1:])
            return self.value(parts[0], [*(note for each in inner for note in each), *notes])
        if origin in (Union, UnionType):
            choices = [self.value(part, notes) for part in parts if part is not NoneType]
            return {"anyOf": choices} if choices[1:] else choices[0]
        return self.shape(kind, notes)

    def shape(self, kind: Any, notes: Sequence[Any]) -> Schema:
        origin, parts = get_origin(kind), get_args(kind)
        if origin is Literal:
            return {"enum": list(parts)}
        if origin is tuple and parts[-1] is ...:
            least = max((getattr(note, "min_length", 0) for note in notes), default=0)
            return {"type": "array", "items": self.value(parts[0]), "minItems": least}
        if origin is tuple:
            return {"type": "array", "items": self.value(parts[0]), "minItems": len(parts), "maxItems": len(parts)}
        if origin is dict:
            names = {"propertyNames": {"pattern": pattern}} if (pattern := self.value(parts[0]).get("pattern")) else {}
            return {"type": "object", "additionalProperties": self.value(parts[1])} | names
        if issubclass(kind, Enum):
            return {"enum": [each.value for each in kind]}
        if issubclass(kind, Model):
            if kind.__name__ not in self.definitions:
                self.definitions[kind.__name__] = self.model(kind)
            return {"allOf": [{"$ref": f"#/definitions/{kind.__name__}"}]}  # beside a bare $ref, a description is lost
        if get_args(Id)[1] in notes:
            return {"type": ["string", "boolean"], "pattern": f"^{_ID}$"}
        return _PLAIN[kind] | _limits(notes)

    def instrument(self) -> Schema:
        """Any key may be missing here, since an instrument can be built on another or adjusted."""
        sets = {"type": "object", "additionalProperties": {"anyOf": [self._options(), {"const": "supplied"}]}}
        items = {"type": "array", "items": self.value(Item)}
        keys = self.keys_of(Instrument, options=sets, items=items, based_on=SCALAR, without=one_or_more(IDS_OR_RUNS))
        return keys | {"required": []}

    def _options(self) -> Schema:
        return {"type": "array", "minItems": 1, "items": {"anyOf": [self.value(Option), SCALAR]}}

    def _option(self) -> Schema:
        coded = {"anyOf": [{"required": ["value"]}, {"required": ["not_applicable"]}]}
        return self.keys_of(Option) | {"required": [], "patternProperties": _LANGUAGES} | coded

    def _item(self) -> Schema:
        """Its text may come from a wording sheet."""
        options = {"anyOf": [self._options(), SCALAR]}
        keys = self.keys_of(Item, id=one_or_more(IDS_OR_RUNS), options=options, before=self.value(Id))
        return keys | {"required": ["id"]}

    def _scale(self) -> Schema:
        return self.keys_of(Scale, sum=IDS_OR_RUNS, mean=IDS_OR_RUNS, reverse=IDS_OR_RUNS)


def _limits(notes: Sequence[Any]) -> Schema:
    found = {word: getattr(note, name) for note in notes for name, word in _LIMITS.items() if hasattr(note, name)}
    return {word: float(limit) if isinstance(limit, Decimal) else limit for word, limit in found.items()}


def instrument_schema() -> Schema:
    describer = Describer(INSTRUMENT_KEYS)
    has_a_kind = {"anyOf": [{"required": [key]} for key in ("type", "options", "range")]}
    has_a_method = exactly_one_of("sum", "mean", "formula", "needs_key")
    whole = {
        "required": ["version", "title", "items"],
        "properties": {"items": {"minItems": 1, "items": has_a_kind}, "scores": {"additionalProperties": has_a_method}},
    }
    root = describer.instrument() | {"required": ["id"], "if": {"required": ["based_on"]}, "else": whole}
    return describer.document("A Checkback instrument", root)
