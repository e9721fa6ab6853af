"""Checks a document against a pydantic model, in words that a coordinator can act on."""

import re
from typing import Annotated, Any, NoReturn, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from instruments.documents import Document, Place
from instruments.mistakes import InputError, suggest

_REMEDIES = {
    "int": "must be a whole number, such as 2.",
    "decimal": "must be a number, such as 2 or 2.5.",
    "bool": "must be true or false.",
    "string": "must be text. Put quotes around text that begins with '{' or '[', or that holds ': '.",
    "tuple": "must be a list, such as [a, b].",
    "dict": "must be keys with values, such as {key: value}.",
    "model": "must be keys with values, such as {key: value}.",
}


def refuse(message: str, *place: str | int) -> NoReturn:
    """From inside a validator: a mistake at `place`, counted from the value being validated."""
    raise PydanticCustomError("mistake", "refused", {"explanation": message, "place": place})


def _identifier(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,99}", name):
        refuse(f"'{name}' cannot be an id. Use letters, digits and underscores, beginning with a letter.")
    return name


Id = Annotated[str, AfterValidator(_identifier)]


class Model(BaseModel):
    """The base of everything that is read from a study's files."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        """Rewrites shorthand before validation."""
        return data

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        data = cls.prepare(data)
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in data:
            if key not in known:
                refuse(f"unknown key '{key}'. {suggest(key, known)}", key)
            if data[key] is None:  # an empty 'if' must not pass for no condition
                refuse(f"'{key}' is empty. Give it a value, or remove the line.", key)
        return data


M = TypeVar("M", bound=Model)


def validate(model: type[M], document: Document) -> M:
    try:
        return model.model_validate(document.data)
    except ValidationError as error:
        details = error.errors()
        # pydantic also calls a list too short when its only entry is wrong.
        causes = [d for d in details if d["type"] != "too_short" or not d["input"]] or details
        raise InputError(*(document.at(*_explain(detail)) for detail in causes)) from None


def _explain(detail: ErrorDetails) -> tuple[Place, str]:
    place, kind, context = detail["loc"], detail["type"], detail.get("ctx", {})
    key = next((part for part in reversed(place) if isinstance(part, str)), "the file")
    if kind == "mistake":
        return (*place, *context["place"]), context["explanation"]
    if kind == "missing":
        return place, f"'{key}' is missing or incomplete. Add it."
    if detail["input"] is None or kind in ("too_short", "string_too_short"):
        return place, f"'{key}' is empty. Give it a value."
    if kind in ("literal_error", "enum"):
        choices = re.findall(r"'([^']*)'", context["expected"])
        return place, f"'{detail['input']}' is not allowed for '{key}'. {suggest(str(detail['input']), choices)}"
    remedy = _REMEDIES.get(kind.partition("_")[0]) if kind.endswith(("_type", "_parsing")) else None
    return place, f"'{key}' {remedy or detail['msg'].replace('Input should', 'must') + '.'}"
