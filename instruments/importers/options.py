"""A question's way of being answered, as the keys of an item."""

import re
from collections import Counter
from typing import Any

from instruments.importers.form import Field
from instruments.importers.logic import UntranslatableError
from instruments.importers.text import Texts, excerpt
from instruments.items import MAX_OPTIONS, Kind
from instruments.numbering import Style, listing, own_number, without_number
from instruments.numbers import as_number, show_number
from instruments.supply import SUPPLIED

Keys = dict[str, Any]
_WIDEST_RANGE = 1000
_WHOLE = re.compile(r"-?[0-9]{1,9}")


def answer_keys(field: Field) -> Keys:
    """Raises for a question that cannot be asked, and adds to its cautions."""
    if field.kind in (Kind.CHOICE, Kind.MULTIPLE):
        keys = {"type": "multiple"} if field.kind is Kind.MULTIPLE else {}
        if field.list_is_elsewhere:
            return keys | {"options": SUPPLIED}
        return _as_range(field) or keys | {"options": _options(field)}
    if field.kind is Kind.RANGE and _is_range(field.low, field.high):
        return _range(int(field.low), int(field.high), field.labels)
    return _number(field) if field.kind in (Kind.RANGE, Kind.NUMBER) else {"type": str(field.kind)}


def codes_of(field: Field) -> dict[str, str]:
    """What each key is stored as: its score where that tells the options apart, and otherwise itself."""
    weights = {choice.key: _code(choice.weight) for choice in field.choices if choice.weight is not None}
    if len(set(weights.values())) == len(field.choices):
        return weights
    return {choice.key: _code(choice.key) for choice in field.choices}


def _code(key: str) -> str:
    return "_".join(key.split()) if (number := as_number(key)) is None else show_number(number)


def _shows_other_numbers(field: Field, codes: dict[str, str]) -> bool:
    """Whether a label's number, which names it and is no amount, differs from its code."""
    for language in field.choices[0].texts:
        labels = [choice.texts.get(language, "") for choice in field.choices]
        for choice, label, shown in zip(field.choices, labels, listing(labels), strict=True):
            own = own_number(label)
            is_named = shown.words != label or (own and own.style is Style.MARKED)
            if is_named and str(own.number if own else shown.number) != codes[choice.key]:
                return True
    return False


def _options(field: Field) -> list[Keys]:
    codes = codes_of(field)
    if not 1 <= len(field.choices) <= MAX_OPTIONS:
        raise UntranslatableError(f"chat needs 1 to {MAX_OPTIONS} options" if codes else "no options are given")
    if len({code.casefold() for code in codes.values()} - {""}) < len(field.choices):
        raise UntranslatableError("two options have the same code, or one has none")
    if any(choice.weight is None and codes[choice.key] != choice.key for choice in field.choices):
        field.cautions.append("codes are stored without spaces or leading zeros.")
    shown = Counter((language, text.casefold()) for choice in field.choices for language, text in choice.texts.items())
    if max(shown.values(), default=0) > 1:
        field.cautions.append("two options read the same, so each has its code added. Reword them.")
    if _shows_other_numbers(field, codes):
        field.cautions.append(
            "people answer with the numbers in the labels. The source's codes differ, and are stored."
        )
    return [
        {"value": codes[choice.key]}
        | ({"exclusive": "true"} if choice.exclusive and field.kind is Kind.MULTIPLE else {})
        | {
            "text": {
                k: f"{t} ({codes[choice.key]})" if shown[k, t.casefold()] > 1 else t for k, t in choice.texts.items()
            }
        }
        for choice in field.choices
    ]


def _as_range(field: Field) -> Keys | None:
    """A scale that shows its codes, with words at only some of them, needs no list."""
    codes = list(codes_of(field).values())
    if field.kind is not Kind.CHOICE or len(codes) != len(field.choices) or not all(map(_WHOLE.fullmatch, codes)):
        return None
    points = sorted(map(int, codes))
    if not 2 < len(points) <= _WIDEST_RANGE or points != list(range(points[0], points[0] + len(points))):
        return None
    labels: dict[int, Texts] = {}
    for code, choice in zip(codes, field.choices, strict=True):
        anchors = {language: _anchor(code, text) for language, text in choice.texts.items()}
        if None in anchors.values():
            return None
        labels[int(code)] = {language: anchor for language, anchor in anchors.items() if anchor}
    # With words at every point the number may belong to them: "1 day", "2 days", "3 or more".
    return None if all(labels.values()) else _range(points[0], points[-1], labels)


def _anchor(code: str, text: str) -> str | None:
    """The words beside the number in '0 = never' or 'Never (0)'. `None` if the text does not show its own code."""
    own = own_number(text)
    return without_number(text, own.number) if own and own.number == int(code) else None


def _is_range(low: str, high: str) -> bool:
    return bool(_WHOLE.fullmatch(low) and _WHOLE.fullmatch(high)) and 0 < int(high) - int(low) <= _WIDEST_RANGE


def _range(low: int, high: int, labels: dict[int, Texts]) -> Keys:
    anchors = {str(point): texts for point, texts in sorted(labels.items()) if texts and low <= point <= high}
    return {"range": [str(low), str(high)]} | ({"labels": anchors} if anchors else {})


def _number(field: Field) -> Keys:
    given = {key: text for key, text in (("min", field.low), ("max", field.high)) if text}
    limits = {key: number for key, text in given.items() if (number := as_number(text)) is not None}
    if len(limits) == 2 and limits["min"] > limits["max"]:
        limits = {}
    field.cautions += [
        f"the limit '{excerpt(text)}' is not enforced." for key, text in given.items() if key not in limits
    ]
    if any(field.labels.values()):
        field.cautions.append("the labels of the scale are not shown. Put them into the text.")
    decimals = {} if field.decimals is None else {"decimals": str(min(field.decimals, 6))}
    return {"type": "number"} | {key: show_number(number) for key, number in limits.items()} | decimals
