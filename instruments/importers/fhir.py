"""FHIR R4 Questionnaires, alone or in a Bundle."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import PurePath

from instruments.importers.fhir_json import (
    Json,
    child,
    children,
    control,
    extension,
    flag,
    markup_of,
    parse_json,
    string,
    texts_of,
)
from instruments.importers.fhir_json import typed_value as value_in
from instruments.importers.fhir_logic import FhirPath, enable_when, variables_of
from instruments.importers.fhir_questions import read_question
from instruments.importers.form import MAX_FIELDS, MAX_NESTING, OWN_NUMBER_UNUSED, Field, Form
from instruments.importers.languages import language_code
from instruments.importers.logic import BLANK, Logic, Reference, call
from instruments.importers.text import excerpt, has_media, one_line, plain
from instruments.mistakes import InputError

_CALCULATED = ("sdc-questionnaire-calculatedExpression", "questionnaire-calculatedExpression", "cqf-expression")
_HIDDEN = "hidden in the source"
_TOTAL = re.compile(r"(total|sum)[ _.-]?score", re.IGNORECASE)


def read_fhir(text: str, file: str, language: str) -> list[Form]:
    found = parse_json(text, file)
    root = found if isinstance(found, dict) else {}
    resources = [root, *(child(entry, "resource") for entry in children(root, "entry"))]
    questionnaires = [each for each in resources if each.get("resourceType") == "Questionnaire"]
    if not questionnaires:
        held = f"a FHIR {one_line(kind)[:40]}" if (kind := string(root, "resourceType")) else "JSON"
        raise InputError(f"{file}: this is {held} without a Questionnaire. Export the Questionnaire itself, as JSON.")
    return [_Reader(each, resources, file, language).form() for each in questionnaires]


@dataclass(frozen=True)
class _Context:
    """What an item inherits from those around it."""

    variables: dict[str, Json]
    conditions: tuple[Logic, ...] = ()
    group: tuple[str, ...] = ()
    matrix: str = ""
    left_out: str = ""
    depth: int = 0


class _Reader:
    def __init__(self, questionnaire: Json, resources: list[Json], file: str, fallback: str) -> None:
        self._root, self._file, self._count = questionnaire, file, 0
        self._resources = [*children(questionnaire, "contained"), *resources]
        self._declared = language_code(string(questionnaire, "language"))
        self._language = self._declared or fallback

    def form(self) -> Form:
        root = self._root
        names = [name for key in ("name", "id", "title") if (name := string(root, key))] or [PurePath(self._file).stem]
        name = next((name for name in names if len(name) <= 40 and name[0].isalpha()), names[0])
        fields = list(self._items(root, _Context(variables_of(root))))
        about = {"owner": string(root, "publisher"), "licence": string(root, "copyright")}
        form = Form(name, string(root, "title") or name, fields, string(root, "version"))
        form.about = {key: found for key, text in about.items() if (found := one_line(plain(text)))}
        form.language_is_assumed = self._declared is None
        return form

    def _items(self, parent: Json, context: _Context) -> Iterator[Field]:
        where = f"{self._file}: item '{one_line(string(parent, 'linkId'))}'" if context.depth else self._file
        items = parent.get("item", [])
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise InputError(f"{where}: 'item' must be a list of items. Export the file again.")
        self._count += len(items)
        if context.depth > MAX_NESTING or self._count > MAX_FIELDS:
            raise InputError(f"{where}: more than {MAX_FIELDS} items, or nested over {MAX_NESTING} deep. Split it.")
        for number, item in enumerate(items, 1):
            if not string(item, "linkId") and item.get("type") != "display":
                raise InputError(f"{where}: item {number} has no 'linkId'. Give it one.")
            yield from self._item(item, self._within(item, context))

    def _within(self, item: Json, outer: _Context) -> _Context:
        variables, conditions = outer.variables | variables_of(item), list(outer.conditions)
        if children(item, "enableWhen"):
            conditions.append(enable_when(item))
        if rule := extension(item, "sdc-questionnaire-enableWhenExpression"):
            conditions.append(FhirPath(self._root, variables).read(child(rule, "valueExpression")))
        left_out = outer.left_out or _why_not(item)
        return replace(
            outer, variables=variables, conditions=tuple(conditions), left_out=left_out, depth=outer.depth + 1
        )

    def _item(self, item: Json, context: _Context) -> Iterator[Field]:
        name, kind = string(item, "linkId") or "a text", string(item, "type")
        field = Field(name, texts_of(item, "text", self._language), conditions=context.conditions)
        inside, field.matrix, field.is_heading = (*context.group, name), context.matrix, kind == "group"
        field.is_unseen, field.cautions = context.left_out == _HIDDEN, list(_not_shown(item))
        field.group = inside if field.is_heading else context.group
        if rule := extension(item, *_CALCULATED):
            logic = FhirPath(self._root, context.variables).read(child(rule, "valueExpression"))
            tests = [each.tree for each in context.conditions]
            field.calculation = (
                Logic(logic.source, call("if", call("and", *tests), logic.tree, BLANK)) if tests else logic
            )
        elif context.left_out:
            field.left_out = context.left_out
        elif kind not in ("group", "display"):
            item = read_question(field, item, self._resources, self._language)
            context = replace(
                context, conditions=(*context.conditions, Logic(f"{name} exists", call("answered", Reference(name))))
            )
        if "modifierExtension" in item or extension(item, "sdc-questionnaire-subQuestionnaire"):
            field.cautions.append("an extension that changes it, or brings in another questionnaire, is not followed.")
        yield field
        matrix = name if control(item) in ("table", "htable", "atable", "grid") else ""
        yield from self._items(item, replace(context, group=inside, matrix=matrix))


def _not_shown(item: Json) -> Iterator[str]:
    markup, text = markup_of(item, "text"), plain(string(item, "text"))
    if plain(markup) and _letters(text) not in _letters(plain(markup)):
        yield f'the formatted text is shown, and not the plain one that stands in for it: "{excerpt(text, 100)}"'
    options = children(item, "answerOption")
    has_pictures = any(extension(option, "sdc-questionnaire-itemAnswerMedia") for option in options)
    if has_media(markup) or has_pictures or extension(item, "sdc-questionnaire-itemMedia"):
        yield "its picture, sound or film is not shown."
    if extension(item, "entryFormat", "questionnaire-supportLink"):
        yield "its example of an answer, or its link to more help, is not shown."
    if string(item, "prefix"):
        yield OWN_NUMBER_UNUSED
    if any(extension(option, "questionnaire-optionPrefix") for option in options):
        yield "the numbers or letters that the source puts before the options give way to chat's own."


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def _why_not(item: Json) -> str:
    if value_in(extension(item, "questionnaire-hidden")) == "1":
        return _HIDDEN
    if item.get("type") == "group" and flag(item, "repeats"):
        return "in a repeating group, which chat cannot ask"
    if item.get("type") == "display":
        return "help that the source shows only on request" if control(item) in ("help", "flyover") else ""
    names = [string(item, "linkId"), *texts_of(item, "text", "").values()]
    if item.get("type") in ("decimal", "integer", "quantity") and any(map(_TOTAL.search, names)):
        return "looks like a total, but has no formula. Add it under 'scores'"
    return "read-only" if flag(item, "readOnly") else ""
