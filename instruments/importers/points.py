"""Gives the points of a scale their numbers, where the source conveys those by its layout or in a legend."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from instruments.importers.form import Choice, Field
from instruments.importers.options import codes_of
from instruments.importers.refusals import refusal_codes
from instruments.importers.text import Texts
from instruments.items import Kind
from instruments.numbering import own_number

_WHOLE = re.compile(r"-?[0-9]{1,4}")
_FILLER = " .-–—_·"


def with_points_numbered(field: Field) -> list[Choice]:
    """A scale with words at its ends and none between becomes '1 = not at all', '2', '3', '4 = a lot'."""
    codes = codes_of(field)
    apart = refusal_codes(list(codes.values()))
    if len(field.choices) > 1 and _is_blank(field.choices[1]):  # the -1 of -1, 0, 1 is an end of the scale
        apart = [code for code in apart if code != codes[field.choices[0].key] or code != "-1"]
    scale = [choice for choice in field.choices if codes[choice.key] not in apart]
    if field.kind is not Kind.CHOICE or len(scale) < 3 or _is_blank(scale[0]):
        return field.choices
    numbers = _numbers(scale, [codes[choice.key] for choice in scale])
    has_blank = any(map(_is_blank, scale[1:-1])) and not _is_blank(scale[-1])
    is_bare_between = all(set(c.texts.values()) == {str(n)} for c, n in zip(scale[1:-1], numbers[1:-1], strict=True))
    has_worded_ends = not any(_shown_number(end) is not None or _is_blank(end) for end in (scale[0], scale[-1]))
    if not (has_blank or (is_bare_between and has_worded_ends)):
        return field.choices
    if has_blank:
        field.cautions.append("points of the scale that have no label are shown as numbers.")
    numbered = {c.key: _numbered(c, n, scale[0].texts) for c, n in zip(scale, numbers, strict=True)}
    return [numbered.get(choice.key, choice) for choice in field.choices]


def has_legend(field: Field, texts: Iterable[Texts]) -> bool:
    """Whether a text says '0 = never' of an option that would be numbered otherwise in chat."""
    codes, said = codes_of(field), "\n".join(text for each in texts for text in each.values())
    if not all(map(_WHOLE.fullmatch, codes.values())) or any(_shown_number(c) is not None for c in field.choices):
        return False
    return any(
        re.search(rf"(?<![\w-]){code}\s*[=:(–-]\s*[\"'“]?{label}|{label}\s*[=(]\s*{code}(?!\d)", said, re.IGNORECASE)
        for place, choice in enumerate(field.choices, 1)
        if (code := codes[choice.key]) != str(place)
        for label in map(re.escape, choice.texts.values())
    )


def with_codes_shown(field: Field) -> list[Choice]:
    codes = codes_of(field)
    return [_numbered(choice, int(codes[choice.key]), choice.texts) for choice in field.choices]


def _numbers(scale: Sequence[Choice], codes: Sequence[str]) -> list[int]:
    """Those that its ends show, or else its codes if they run in steps of one, or else from 1."""
    first, last = _shown_number(scale[0]), _shown_number(scale[-1])
    if first is not None and last is not None and abs(last - first) == len(scale) - 1:
        return [first + index * (1 if last > first else -1) for index in range(len(scale))]
    if all(map(_WHOLE.fullmatch, codes)) and {int(b) - int(a) for a, b in pairwise(codes)} in ({1}, {-1}):
        return [int(code) for code in codes]
    return list(range(1, len(scale) + 1))


def _numbered(choice: Choice, number: int, languages: Iterable[str]) -> Choice:
    if _is_blank(choice):
        return replace(choice, texts=dict.fromkeys(languages, str(number)))
    texts = {language: text if own_number(text) else f"{number} = {text}" for language, text in choice.texts.items()}
    return replace(choice, texts=texts)


def _shown_number(choice: Choice) -> int | None:
    return next((own.number for text in choice.texts.values() if (own := own_number(text))), None)


def _is_blank(choice: Choice) -> bool:
    return not any(text.strip(_FILLER) for text in choice.texts.values())
