"""XLSForms, as used by ODK, KoboToolbox and SurveyCTO."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath

from instruments.importers.form import MAX_FIELDS, MAX_NESTING, Choice, Field, Form
from instruments.importers.languages import yes_no
from instruments.importers.logic import BLANK, Logic, call
from instruments.importers.text import excerpt, one_line, with_hint
from instruments.importers.xlsform_logic import apply_constraint, read_xpath
from instruments.importers.xlsform_sheets import Languages, Row, read_rows, rows_set_aside
from instruments.items import Kind
from instruments.mistakes import InputError, suggest
from instruments.workbooks import Workbook

_BLOCK = re.compile(r"(begin|end)[ _](group|repeat|loop|lgroup)\b.*", re.IGNORECASE)
_SELECT = re.compile(
    r"select[ _]?(?:(one|1)|multiple|all that apply)(?: from)? (?!file )(\S+)( or[ _](?:specify )?other)?",
    re.IGNORECASE,
)
_KINDS = dict.fromkeys(("text", "string", "time", "datetime"), Kind.TEXT) | {"date": Kind.DATE, "range": Kind.RANGE}
_KINDS |= dict.fromkeys(("integer", "int", "decimal"), Kind.NUMBER) | {"acknowledge": Kind.CHOICE}
_UNSEEN = re.compile(r"start|end|today|\w*id|username|simserial|phonenumber|email|audit|hidden|uri:.*|start-geopoint")
_OTHER = "other"
_MEDIA = ("image", "big-image", "audio", "video")
_USED = {
    "survey": {
        *("type", "name", "label", "hint", "required", "relevant", "constraint", "calculation", "trigger", "default"),
        *("appearance", "parameters", "choice_filter", "read_only", "disabled", "repeat_count", *_MEDIA),
    },
    "choices": {"list_name", "name", "label", *_MEDIA},
}


@dataclass(frozen=True)
class _Block:
    row: Row
    conditions: tuple[Logic, ...]
    repeats: bool


def read_xlsform(workbook: Workbook, file: str, language: str) -> Form:
    survey = list(read_rows(workbook, file, "survey", ("type", "name")))
    choices = list(read_rows(workbook, file, "choices", ("list_name", "name")))
    settings = next(read_rows(workbook, file, "settings"), Row("", {}))
    if len(survey) > MAX_FIELDS:
        raise InputError(f"{file}: sheet survey has more than {MAX_FIELDS} rows. Split the form.")
    languages = Languages(survey, choices, settings["default_language"], language)
    name = settings["form_id"] or PurePath(file).stem
    form = Form(name, settings["form_title"] or name, list(_Survey(choices, languages).fields(survey)))
    form.version, form.language_is_assumed = settings["version"], languages.is_assumed
    if languages.unknown:
        form.cautions.append(
            f"the text in {', '.join(languages.unknown)} is left out. "
            "Give each language a code of its own in the headings, as in 'label::Dansk (da)'."
        )
    for sheet, rows in (("survey", survey), ("choices", choices)):
        if unused := dict.fromkeys(
            column or "(no heading)" for row in rows for column in row.cells.keys() - _USED[sheet]
        ):
            form.cautions.append(f"in the sheet '{sheet}', these columns are not used: {', '.join(sorted(unused))}.")
        if aside := rows_set_aside(workbook, sheet):
            form.cautions.append(f"sheet '{sheet}', {aside}: hidden or struck through, and read like the others.")
    return form


class _Survey:
    def __init__(self, choices: list[Row], languages: Languages) -> None:
        self._languages, self._open = languages, list[_Block]()
        self._lists: dict[str, list[Row]] = {}
        for row in choices:
            self._lists.setdefault(row["list_name"], []).append(row)

    def fields(self, survey: list[Row]) -> Iterator[Field]:
        for row in survey:
            kind = one_line(row["type"])
            if block := _BLOCK.fullmatch(kind):
                yield from self._begin(row, block[2].lower()) if block[1].lower() == "begin" else self._end(row)
            elif kind or row["name"]:
                yield from self._field(row, kind)
        if self._open:
            raise InputError(f"{self._open[-1].row.where}: this group is never closed. Add an 'end_group' row.")

    def _begin(self, row: Row, kind: str) -> list[Field]:
        if len(self._open) >= MAX_NESTING:
            raise InputError(f"{row.where}: groups are nested more than {MAX_NESTING} deep. Flatten them.")
        self._open.append(_Block(row, self._conditions(row), kind != "group" or self._in_repeat))
        return [] if self._in_repeat else [self._start(row)]

    def _end(self, row: Row) -> list[Field]:
        if not self._open:
            raise InputError(f"{row.where}: this ends a group that was never begun. Remove the row.")
        self._open.pop()
        return []

    @property
    def _in_repeat(self) -> bool:
        return bool(self._open) and self._open[-1].repeats

    def _conditions(self, row: Row) -> tuple[Logic, ...]:
        own = (read_xpath(row["relevant"]),) if row["relevant"] and not row.says_yes("relevant") else ()
        return tuple(dict.fromkeys((*(self._open[-1].conditions if self._open else ()), *own)))

    def _start(self, row: Row) -> Field:
        texts = with_hint(self._languages.texts(row, "label"), self._languages.texts(row, "hint"))
        field = Field(row["name"] or row.where.rpartition(", ")[2], texts, conditions=self._conditions(row))
        if self._open:
            field.group, inner = tuple(block.row.where for block in self._open), self._open[-1].row
            field.is_heading = inner is row
            field.matrix = inner.where if "table-list" in inner["appearance"] else ""
        if "list-nolabel" in row["appearance"].split():
            field.matrix = field.matrix or "rows without labels"
        if any(row[column] for column in _MEDIA):
            field.cautions.append("its picture, sound or film is not shown.")
        return field

    def _field(self, row: Row, kind: str) -> Iterator[Field]:
        field, select = self._start(row), _SELECT.fullmatch(kind)
        field.left_out = self._why_not(row, kind.lower(), select is not None)
        field.is_unseen = (
            kind.lower() == "calculate" or bool(_UNSEEN.fullmatch(kind.lower())) or row.says_yes("disabled")
        )
        field.heads_table = select is not None and "label" in row["appearance"].split()
        if field.left_out or field.heads_table or kind.lower() == "note":
            yield field
        elif kind.lower() == "calculate" or (
            row["calculation"] and not row["trigger"] and "once(" not in row["calculation"]
        ):
            logic, tests = read_xpath(row["calculation"]), [each.tree for each in field.conditions]
            field.calculation = (
                Logic(logic.source, call("if", call("and", *tests), logic.tree, BLANK)) if tests else logic
            )
            yield field
        else:
            others = self._read_select(field, select, row) if select else _read_plain(field, kind.lower(), row)
            _read_rules(field, row)
            yield from (field, *others)

    def _why_not(self, row: Row, kind: str, is_select: bool) -> str:
        if self._in_repeat:
            return "in a repeating group, which chat cannot ask"
        if row.says_yes("disabled"):
            return "switched off"
        if _UNSEEN.fullmatch(kind):
            return "filled in by the device, and never asked"
        if "external" in kind.split(" ")[0] or re.search("from[ _]file", kind):
            return "the options are in another file or sheet"
        if not (is_select or kind in _KINDS or kind in ("note", "calculate")):
            return f"chat cannot ask the type '{excerpt(kind.split(' ')[0])}'"
        return "read-only" if row.says_yes("read_only") and kind != "note" and not row["calculation"] else ""

    def _read_select(self, field: Field, select: re.Match[str], row: Row) -> list[Field]:
        field.kind, field.list_name = Kind.CHOICE if select[1] else Kind.MULTIPLE, select[2]
        if field.list_name not in self._lists:
            remedy = suggest(field.list_name, self._lists).removesuffix(".")
            field.kind, field.left_out = None, f"the sheet 'choices' has no list '{field.list_name}'. {remedy}"
            return []
        rows = self._lists[field.list_name]
        field.choices = [Choice(one_line(each["name"]), self._languages.texts(each, "label")) for each in rows]
        if any(each[column] for each in rows for column in _MEDIA):
            field.cautions.append("the pictures, sounds or films of its options are not shown.")
        if re.search(r"randomize\s*=\s*true", row["parameters"], re.IGNORECASE):
            field.cautions.append("the options are always in the same order, where the source shuffles them.")
        if row["choice_filter"]:
            field.cautions.append("all the options are offered: the choice_filter is not applied.")
        if not select[3]:
            return []
        if all(choice.key != _OTHER for choice in field.choices):
            field.choices.append(Choice(_OTHER, {"en": "Other"}))
        chosen = read_xpath(f"selected(${{{field.name}}}, '{_OTHER}')")
        return [
            Field(f"{field.name}_other", {"en": "Please say what."}, Kind.TEXT, conditions=(chosen,), group=field.group)
        ]


def _read_plain(field: Field, kind: str, row: Row) -> list[Field]:
    field.kind, field.decimals = _KINDS[kind], 0 if kind.startswith("int") else None
    if kind == "acknowledge":
        field.choices = [Choice("OK", yes_no(field.texts)[0].texts)]
    elif kind == "range":
        given = dict(re.findall(r"(\w+)\s*=\s*([^\s,;]+)", row["parameters"].lower()))
        ends, step = (given.get("start", "1"), given.get("end", "10")), given.get("step", "1").lstrip("-")
        field.low, field.high = ends[::-1] if given.get("step", "").startswith("-") else ends
        field.kind = Kind.NUMBER if "." in step else Kind.RANGE
        if step != "1":
            field.cautions.append(f"steps of {excerpt(step)} are not enforced.")
    elif "time" in kind:
        field.cautions.append("asked as free text. The form of the answer is not checked.")
    elif kind == "date" and "year" in row["appearance"]:
        field.cautions.append("asked as a whole date, where the source asks for a year or a month.")
    return []


def _read_rules(field: Field, row: Row) -> None:
    field.required = row["required"].lower() not in ("", "no", "false", "false()", "0")
    if field.required and not row.says_yes("required"):
        field.cautions.append("required always, where the source has a condition for that.")
    if row["constraint"]:
        apply_constraint(field, row["constraint"])
    if row["default"] or row["calculation"]:
        field.cautions.append("no answer is filled in beforehand.")
