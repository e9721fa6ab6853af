"""REDCap data dictionaries."""

import re
from collections.abc import Iterator
from pathlib import Path

from instruments.importers.form import MAX_FIELDS, Field, Form
from instruments.importers.logic import Logic
from instruments.importers.redcap_fields import Cells, field_of, text_of
from instruments.importers.redcap_logic import read_logic
from instruments.mistakes import InputError
from instruments.spreadsheets import Spreadsheet, read_spreadsheet

# By our name for each column: its heading in a download, and from the API.
_COLUMNS = {
    "name": ("variable_field_name", "field_name"),
    "form": ("form_name",),
    "type": ("field_type",),
    "label": ("field_label",),
    "section": ("section_header",),
    "choices": ("choices_calculations_or_slider_labels", "select_choices_or_calculations"),
    "note": ("field_note",),
    "validation": ("text_validation_type_or_show_slider_number",),
    "min": ("text_validation_min",),
    "max": ("text_validation_max",),
    "identifier": ("identifier",),
    "branching": ("branching_logic_show_field_only_if", "branching_logic"),
    "required": ("required_field",),
    "number": ("question_number_surveys_only", "question_number"),
    "matrix": ("matrix_group_name",),
    "ranking": ("matrix_ranking",),
    "annotation": ("field_annotation",),
}
_NEEDED = ("name", "form", "type", "label")
_OTHER_EXPORTS = {"unique_event_name": "a list of events", "redcap_event_name": "records", "record_id": "records"}
_WHERE = "A REDCap data dictionary is downloaded under Project Setup, Data Dictionary."
_RECORD_ID = re.compile(r"(?<![a-z])(id|identifier|record|subjid|studyid|recordid|pid)(?![a-z])", re.IGNORECASE)
_EMBEDDED = re.compile(r"\{([a-z][a-z0-9_]*)(?::icons)?\}")


def read_redcap(path: Path, language: str) -> list[Form]:
    sheet = _read(path)
    rows = list(_rows(sheet))
    by_form: dict[str, list[Cells]] = {}
    for cells in rows:
        by_form.setdefault(cells["form"], []).append(cells)
    names = {cells["name"] for cells in rows}
    forms = [
        Form(name, name.replace("_", " ").capitalize(), _fields(own, names, language), language_is_assumed=True)
        for name, own in by_form.items()
    ]
    _mark_record_id(rows[0], forms)
    forms[0].cautions += sheet.notes
    return forms


def _read(path: Path) -> Spreadsheet:
    try:
        sheet = read_spreadsheet(path, [*(name for names in _COLUMNS.values() for name in names), *_OTHER_EXPORTS])
    except InputError as error:
        raise InputError(*error.mistakes, f"An XLSForm has a sheet called 'survey'. {_WHERE}") from None
    missing = [_COLUMNS[key][-1] for key in _NEEDED if not set(_COLUMNS[key]) & set(sheet.columns)]
    held = next((what for column, what in _OTHER_EXPORTS.items() if column in sheet.columns), None)
    if missing and held:
        raise InputError(f"{sheet.name}: this holds {held}, not a data dictionary, so it has no questions. {_WHERE}")
    if missing:
        raise InputError(sheet.at(sheet.header_row, missing[0], f"this column is missing. {_WHERE}"))
    if not 0 < len(sheet.rows) <= MAX_FIELDS:
        raise InputError(f"{sheet.name}: has {len(sheet.rows)} fields. Give a dictionary with 1 to {MAX_FIELDS}.")
    return sheet


def _rows(sheet: Spreadsheet) -> Iterator[Cells]:
    headings = {key: next((name for name in names if name in sheet.columns), "") for key, names in _COLUMNS.items()}
    seen, mistakes = dict[str, int](), list[str]()
    for row in sheet.rows:
        cells = {key: row.cells.get(heading, "") for key, heading in headings.items()}
        cells |= {key: "" for key, cell in cells.items() if cell == "NA" and key not in _NEEDED[:2]}  # as R writes
        for key in (key for key in _NEEDED[:3] if not cells[key]):
            mistakes.append(sheet.at(row.number, headings[key], "is empty. Fill it in, or remove the row."))
        if cells["name"] and (first := seen.setdefault(cells["name"], row.number)) != row.number:
            mistakes.append(sheet.at(row.number, headings["name"], f"row {first} has the same name. Change one."))
        yield cells
    if mistakes:
        raise InputError(*mistakes)


def _fields(rows: list[Cells], names: set[str], language: str) -> list[Field]:
    own = {cells["name"] for cells in rows}
    fields, hosts = list[Field](), list[tuple[Field, list[str]]]()
    section: tuple[str, ...] = ()
    for cells in rows:
        embedded = [name for key in ("label", "choices", "note") for name in _EMBEDDED.findall(cells[key])]
        shown = ("section", "label", "choices", "note")
        cells = cells | {key: _EMBEDDED.sub(lambda m: "" if m[1] in own else m[0], cells[key]) for key in shown}
        if heading := text_of(cells["section"], names, language):
            section = (f"the heading above {cells['name']}",)
            fields.append(Field(section[0], heading, group=section, is_heading=True))
        fields.append(field := field_of(cells, names, language))
        field.group = section
        if cells["branching"] and not field.calculation:  # REDCap calculates a field even while it is hidden
            field.conditions = (Logic.read(cells["branching"], read_logic),)
        if inside := [name for name in embedded if name in own and name != field.name]:
            hosts.append((field, inside))
    for host, inside in hosts:
        _embed(host, [each for each in fields if each.name in inside], fields)
    return fields


def _embed(host: Field, guests: list[Field], fields: list[Field]) -> None:
    """A field shown inside another is hidden with it, and often has its real question there."""
    asked = [guest for guest in guests if guest.kind]
    if host.is_unseen and host.left_out:
        for guest in asked:
            guest.kind, guest.left_out, guest.is_unseen = None, "inside a field that is hidden in REDCap", True
        return
    for guest in asked:
        guest.conditions = (*(each for each in host.conditions if each not in guest.conditions), *guest.conditions)
        guest.cautions.append("REDCap shows it inside another field. See that it makes sense alone.")
    if not host.is_passage:
        return
    if not any(guest.kind or guest.is_passage for guest in guests):
        host.left_out = "a text around fields that are not asked"
        return
    fields.remove(host)
    if len(guests) == len(asked) == 1 and host.texts:
        asked[0].texts = host.texts
        asked[0].cautions += [
            *host.cautions,
            "asked with the text around it, which REDCap shows in place of its label.",
        ]
    else:
        host.group = guests[0].group
        fields.insert(fields.index(guests[0]), host)


def _mark_record_id(first: Cells, forms: list[Form]) -> None:
    """A project's first field is its record id, but the dictionary of a single instrument has none."""
    field = next(each for each in forms[0].fields if each.name == first["name"])
    if first["type"].lower() != "text" or first["validation"].startswith("date"):
        return
    if len(forms) > 1 or _RECORD_ID.search(f"{first['name']} {first['label']}"):
        field.kind, field.calculation, field.left_out = None, None, "the record id, which the roster gives"
        field.is_unseen = True
    else:
        field.cautions.append("if this is REDCap's record id, remove it.")
