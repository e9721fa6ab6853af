"""Small made-up forms in each format."""

import csv
import json

import openpyxl

from instruments.answers import answered, values_of
from instruments.importers.convert import convert, read_forms
from instruments.scoring import score

HEADINGS = {
    "name": ("Variable / Field Name", "field_name"),
    "form": ("Form Name", "form_name"),
    "section": ("Section Header", "section_header"),
    "type": ("Field Type", "field_type"),
    "label": ("Field Label", "field_label"),
    "choices": ("Choices, Calculations, OR Slider Labels", "select_choices_or_calculations"),
    "note": ("Field Note", "field_note"),
    "validation": ("Text Validation Type OR Show Slider Number", "text_validation_type_or_show_slider_number"),
    "min": ("Text Validation Min", "text_validation_min"),
    "max": ("Text Validation Max", "text_validation_max"),
    "branching": ("Branching Logic (Show field only if...)", "branching_logic"),
    "required": ("Required Field?", "required_field"),
    "matrix": ("Matrix Group Name", "matrix_group_name"),
    "annotation": ("Field Annotation", "field_annotation"),
}
OFTEN = "0, Never | 1, Now and then | 2, Mostly | 3, Always"


def field(name, type="radio", **cells):
    usual = {"form": "garden", "label": f"About {name}?"} | (
        {"choices": OFTEN} if type in ("radio", "checkbox") else {}
    )
    return usual | {"name": name, "type": type} | cells


def calc(name, formula, **cells):
    return field(name, "calc", choices=formula, **cells)


def table(fields, api=False):
    empty = "NA" if api else ""
    return [
        [names[api] for names in HEADINGS.values()],
        *([each.get(key, empty) for key in HEADINGS] for each in fields),
    ]


def dictionary(folder, *fields, api=False):
    path = folder / "dictionary.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(table(fields, api))
    return path


def workbook(folder, **sheets):
    """Each sheet is a list of rows, or text with a bar between cells."""
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in (line.split("|") for line in rows.strip().splitlines()) if isinstance(rows, str) else rows:
            sheet.append([cell.strip() for cell in row])
    book.save(folder / "form.xlsx")
    return folder / "form.xlsx"


def resource(folder, contents):
    (folder / "form.json").write_text(json.dumps(contents), encoding="utf-8")
    return folder / "form.json"


class Imported:
    def __init__(self, path, language="en"):
        [converted] = convert(read_forms(path, language), path.name, [], [language])
        self.instrument, self.text, self.notes = converted.file.instrument, converted.text, "\n".join(converted.notes)
        self.items = self.instrument.by_id

    def asks(self, name, **given):
        condition = self.items[name].condition
        return condition is None or condition.holds(values_of(self.instrument, _answers(given)))

    def scores(self, **given):
        return score(self.instrument, _answers(given))

    def options(self, name, language="en"):
        return {option.value: option.text.texts[language] for option in self.items[name].options}


def _answers(given):
    return {name: answered(str(value)) for name, value in given.items() if value is not None}
