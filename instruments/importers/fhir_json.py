"""Reading FHIR's JSON, in which any key may be absent or hold the wrong kind of value."""

import json
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from instruments.importers.languages import language_code
from instruments.importers.text import Texts, plain, without_markdown
from instruments.mistakes import InputError

Json = dict[str, Any]


def parse_json(text: str, file: str) -> Any:
    """Numbers stay text, so that 0.1 stays 0.1."""
    try:
        return json.loads(text, parse_float=_decimal, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(f"{file}:{error.lineno}: not valid JSON ({error.msg}). Export the file again.") from None
    except RecursionError:
        raise InputError(f"{file}: nested too deep to be a questionnaire. Export the file again.") from None


def _decimal(text: str) -> str:
    exponent = text.lower().partition("e")[2]
    return f"{Decimal(text):f}" if 0 < len(exponent) <= 3 else text


def string(holder: Json, key: str) -> str:
    value = holder.get(key)
    return value.strip() if isinstance(value, str) else ""


def flag(holder: Json, key: str) -> bool:
    """Some editors put quotes around `true`."""
    return holder.get(key) in (True, "true")


def child(holder: Json, key: str) -> Json:
    value = holder.get(key)
    return value if isinstance(value, dict) else {}


def children(holder: Json, key: str) -> list[Json]:
    value = holder.get(key)
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)]


def extensions(holder: Json, *names: str) -> Iterator[Json]:
    """By the last part of their address, which has moved between releases."""
    return (each for each in children(holder, "extension") if string(each, "url").rpartition("/")[2] in names)


def extension(holder: Json, *names: str) -> Json:
    return next(extensions(holder, *names), {})


def typed_value(holder: Json, prefix: str = "value") -> str:
    """`valueInteger`, `answerCoding` and their like, as text. True is 1 and false is 0."""
    value = next((value for key, value in holder.items() if key.startswith(prefix)), None)
    if isinstance(value, dict):
        return string(value, "code" if "value" not in value else "value") or string(value, "display")
    if holder.get(f"{prefix}Boolean") in ("true", "false"):
        value = value == "true"
    return str(int(value)) if isinstance(value, bool) else value.strip() if isinstance(value, str) else ""


def control(item: Json) -> str:
    concept = child(extension(item, "questionnaire-itemControl"), "valueCodeableConcept")
    return next((string(coding, "code") for coding in children(concept, "coding")), "")


def markup_of(holder: Json, key: str) -> str:
    """Some editors hang it on the item, and not on its text."""
    for each in (child(holder, f"_{key}"), holder):
        if xhtml := typed_value(extension(each, "rendering-xhtml")):
            return " ".join(xhtml.split())  # a line break in XHTML is a space
        if markdown := typed_value(extension(each, "rendering-markdown")):
            return without_markdown(markdown)
    return ""


def texts_of(holder: Json, key: str, language: str) -> Texts:
    """A text with its translations. XHTML or Markdown is what the source shows, and plain text only stands in."""
    extras, markup = child(holder, f"_{key}"), markup_of(holder, key)
    texts = {language: markup if plain(markup) else string(holder, key)}
    others = [
        (typed_value(extension(t, "lang")), typed_value(extension(t, "content")))
        for t in extensions(extras, "translation")
    ]
    others += [(string(each, "language"), string(each, "value")) for each in children(holder, "designation")]
    for tag, text in others:
        if (code := language_code(tag)) and not texts.get(code):
            texts[code] = text
    return {code: found for code, text in texts.items() if (found := plain(text))}
