"""How a FHIR item is answered."""

import re
from dataclasses import replace

from instruments.importers.fhir_json import (
    Json,
    child,
    children,
    control,
    extension,
    extensions,
    flag,
    markup_of,
    string,
    texts_of,
    typed_value,
)
from instruments.importers.fhir_options import listed_choices, own_choices
from instruments.importers.form import Field
from instruments.importers.languages import yes_no
from instruments.importers.options import codes_of
from instruments.importers.text import excerpt, has_media, plain, with_hint
from instruments.items import Kind

_KINDS = dict.fromkeys(("string", "text", "url", "time", "dateTime"), Kind.TEXT) | {"date": Kind.DATE}
_KINDS |= dict.fromkeys(("integer", "decimal", "quantity"), Kind.NUMBER)
_CHOICES = ("choice", "open-choice", "coding")
_RULES = ("regex", "minLength", "questionnaire-constraint", "targetConstraint", "questionnaire-maxOccurs")
_RULES_ON_OPTIONS = ("sdc-questionnaire-answerOptionsToggleExpression", "sdc-questionnaire-answerExpression")


def read_question(field: Field, item: Json, resources: list[Json], language: str) -> Json:
    """Fills in `field`, and returns the item without the inner texts that have become part of the question."""
    kind, field.required = string(item, "type"), flag(item, "required")
    field.texts = field.texts or next((texts_of(code, "display", language) for code in children(item, "code")), {})
    if kind == "boolean":
        field.kind, field.choices = Kind.CHOICE, yes_no(field.texts or [language])
    elif kind in _CHOICES or (kind in _KINDS and item.keys() & {"answerOption", "answerValueSet"}):
        _read_choice(field, item, resources, language)
    elif kind in _KINDS:
        _read_plain(field, kind, item)
    else:
        field.left_out = f"chat cannot ask the type '{excerpt(kind)}'"
    if flag(item, "repeats") and field.kind is not Kind.MULTIPLE:
        field.cautions.append("asked once, where the source takes several answers.")
    if extension(item, *_RULES, *_RULES_ON_OPTIONS):
        field.cautions.append("a rule on which answers are allowed is not enforced.")
    is_preselected = any(flag(option, "initialSelected") for option in children(item, "answerOption"))
    if "initial" in item or is_preselected or extension(item, "sdc-questionnaire-initialExpression"):
        field.cautions.append("no answer is filled in beforehand.")
    inner = item.get("item", [])
    return item | {"item": [e for e in inner if not _absorb(field, e, language)]} if isinstance(inner, list) else item


def _read_choice(field: Field, item: Json, resources: list[Json], language: str) -> None:
    field.kind = Kind.MULTIPLE if flag(item, "repeats") else Kind.CHOICE
    address = string(item, "answerValueSet")
    field.list_name = re.split("[/#]", address.partition("|")[0])[-1]
    field.choices = own_choices(item, language) or listed_choices(address, resources, language)
    if address and not field.choices:
        field.list_is_elsewhere = True
        field.cautions.append(
            f"the options are not in this file, but in {excerpt(address, 200)}. "
            "Give their codes and text in the wording sheet, or import a Bundle that holds the ValueSet."
        )
    if any(choice.weight == codes_of(field)[choice.key] != choice.key for choice in field.choices[:1]):
        field.cautions.append("each option's score (ordinalValue) is stored, in place of its FHIR code.")
    if item.get("type") == "open-choice":
        field.cautions.append("only the listed options are taken, where the source also takes free text.")


def _read_plain(field: Field, kind: str, item: Json) -> None:
    field.kind = _KINDS[kind]
    field.low, field.high = (typed_value(extension(item, name)) for name in ("minValue", "maxValue"))
    if field.kind is Kind.NUMBER:
        places = "0" if kind == "integer" else typed_value(extension(item, "maxDecimalPlaces"))
        field.decimals = int(places) if re.fullmatch("[0-9]", places) else None
        field.kind = Kind.RANGE if kind == "integer" and control(item) == "slider" else Kind.NUMBER
        _add_unit(field, kind, item)
        if (step := typed_value(extension(item, "questionnaire-sliderStepValue"))) not in ("", "1"):
            field.cautions.append(f"steps of {excerpt(step)} are not enforced.")
    elif kind in ("url", "time", "dateTime"):
        field.cautions.append("asked as free text. The form of the answer is not checked.")
    elif field.low or field.high:
        field.cautions.append("the earliest and latest date are not enforced.")


def _add_unit(field: Field, kind: str, item: Json) -> None:
    coding = child(extension(item, "questionnaire-unit", "questionnaire-unitOption"), "valueCoding")
    if unit := plain((string(coding, "display") or string(coding, "code")).strip("{}")):
        field.texts = {language: f"{text} ({unit})" for language, text in field.texts.items()}
        if len(list(extensions(item, "questionnaire-unitOption"))) > 1:
            field.cautions.append(f"asked in {excerpt(unit)}, where the source has a choice of units.")
    elif kind == "quantity":
        field.cautions.append("asked as a number without a unit. Name one in the text.")


def _absorb(field: Field, inner: object, language: str) -> bool:
    """A plain text inside a question is its hint, or the label at one end of its scale."""
    if not isinstance(inner, dict) or inner.get("type") != "display" or control(inner) in ("help", "flyover"):
        return False
    if "enableWhen" in inner or extension(inner, "sdc-questionnaire-enableWhenExpression", "questionnaire-hidden"):
        return False
    texts, side = texts_of(inner, "text", language), {"lower": 0, "upper": -1}.get(control(inner))
    field.cautions += ["its picture, sound or film is not shown."] * has_media(markup_of(inner, "text"))
    end = "" if side is None else _ends(field)[side]
    if field.kind is Kind.RANGE and re.fullmatch(r"-?[0-9]{1,9}", end):
        field.labels[int(end)] = texts
    elif side is not None and field.choices and not any(map(str.isalpha, end)):
        worded = {code: f"{end} = {text}" if end else text for code, text in texts.items()}
        field.choices[side] = replace(field.choices[side], texts=worded)
    else:
        field.texts = with_hint(field.texts, {code: f"{end} = {text}" if end else text for code, text in texts.items()})
    return True


def _ends(field: Field) -> list[str]:
    """As they are shown."""
    return [next(iter(choice.texts.values()), "") for choice in field.choices] or [field.low, field.high]
