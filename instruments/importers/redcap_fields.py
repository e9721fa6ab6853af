"""One row of a REDCap data dictionary."""

import re

from instruments.importers.form import OWN_NUMBER_UNUSED, Choice, Field
from instruments.importers.languages import yes_no
from instruments.importers.logic import Logic
from instruments.importers.redcap_logic import read_logic
from instruments.importers.text import QUOTE, Texts, excerpt, has_media, one_line, with_hint, with_quotes
from instruments.items import Kind

Cells = dict[str, str]
_PIPED = re.compile(r"\[((?:[a-z][\w-]*\]\[)?[a-z][\w-]*)(?:\(\w+\))?(?::[\w:-]+)?\]")
_TAG = re.compile(r"@[A-Z][A-Z_-]*")
_NOT_ASKED = {
    "@HIDDEN": "hidden in REDCap",
    "@HIDDEN-SURVEY": "hidden in REDCap",
    "@READONLY": "read-only in REDCap",
    "@READONLY-SURVEY": "read-only in REDCap",
    "@CALCDATE": "a calculated date",
}
_HARMLESS = re.compile(r"@(NONEOFTHEABOVE|HIDECHOICE|CALCTEXT|HIDEBUTTON|RICHTEXT|.*-(PDF|FORM|APP))")
_UNASKABLE = {"file": "chat takes no files or signatures", "sql": "the options come from REDCap's database"}


def field_of(cells: Cells, names: set[str], language: str) -> Field:
    texts = with_hint(text_of(cells["label"], names, language), text_of(cells["note"], names, language))
    field = Field(cells["name"], texts, required=_is_yes(cells["required"]))
    kind, tags = cells["type"].lower(), _tags(cells["annotation"])
    field.matrix, field.is_unseen = cells["matrix"], not {"@HIDDEN", "@HIDDEN-SURVEY"}.isdisjoint(tags)
    if kind == "calc" or "@CALCTEXT" in tags:
        source = cells["choices"] if kind == "calc" else _bracketed(cells["annotation"].partition("@CALCTEXT")[2])
        field.calculation = Logic.read(source, read_logic)
    elif reason := next((_NOT_ASKED[tag] for tag in tags if tag in _NOT_ASKED), _UNASKABLE.get(kind)):
        field.left_out = reason
    else:
        _read_type(field, kind, cells, names, language)
        _add_cautions(field, cells, tags)
    return field


def text_of(markup: str, names: set[str], language: str) -> Texts:
    """Square brackets quote an answer only around a field or a smart variable."""

    def is_piped(name: str) -> bool:
        return (
            name in names or "][" in name or re.match(r"(record|event|user|survey|form|instrument)-", name) is not None
        )

    text = QUOTE.sub(lambda match: match[0] if is_piped(match[1]) else f"[{match[1]}]", with_quotes(markup, _PIPED))
    return {language: text} if text else {}


def _read_type(field: Field, kind: str, cells: Cells, names: set[str], language: str) -> None:
    if kind in ("radio", "dropdown", "select", "checkbox"):
        field.kind = Kind.MULTIPLE if kind == "checkbox" else Kind.CHOICE
        _read_choices(field, cells, names, language)
    elif kind in ("yesno", "truefalse"):
        field.kind, field.choices = Kind.CHOICE, yes_no([language], true_false=kind == "truefalse")
    elif kind == "slider":
        _read_slider(field, cells, [text_of(part, names, language) for part in cells["choices"].split("|")])
    elif kind in ("text", "notes", "textarea"):
        _read_validation(field, cells)
    elif kind != "descriptive":
        field.left_out = f"'{excerpt(kind)}' is not a known type of field"


def _read_choices(field: Field, cells: Cells, names: set[str], language: str) -> None:
    listed = cells["choices"]
    parts = [part.partition(",") for part in re.split(r"\|" if "|" in listed else r"\n|\\n", listed) if part.strip()]
    if not all(comma for _, comma, _ in parts):
        field.kind, field.left_out = None, "the choices are not written as 'code, label | code, label'"
        return
    hidden, exclusive = (_codes_in(tag, cells["annotation"]) for tag in ("@HIDECHOICE", "@NONEOFTHEABOVE"))
    found = [(one_line(code), text_of(label, names, language)) for code, _, label in parts]
    field.choices = [Choice(code, texts, exclusive=code in exclusive) for code, texts in found if code not in hidden]
    if hidden:
        field.cautions.append(f"the options {', '.join(hidden)} are hidden in REDCap, and are not offered.")


def _read_slider(field: Field, cells: Cells, anchors: list[Texts]) -> None:
    field.kind, field.low, field.high, field.decimals = Kind.RANGE, cells["min"] or "0", cells["max"] or "100", 0
    if not all(re.fullmatch(r"-?[0-9]{1,9}", end) for end in (field.low, field.high)):
        return
    low, high = int(field.low), int(field.high)
    field.labels = {low: anchors[0]} | ({high: anchors[-1]} if len(anchors) > 1 else {})
    if len(anchors) == 3 and (low + high) % 2 == 0:
        field.labels[(low + high) // 2] = anchors[1]
    elif any(anchors[1:-1]):
        field.cautions.append("the middle label stands at no whole number, and is not shown.")


def _read_validation(field: Field, cells: Cells) -> None:
    validation = cells["validation"].lower()
    if number := re.fullmatch(r"(int|integer)|float|number(?:_([0-9])dp)?(?:_comma_decimal)?", validation):
        field.kind, field.low, field.high = Kind.NUMBER, cells["min"].replace(",", "."), cells["max"].replace(",", ".")
        field.decimals = 0 if number[1] else int(number[2]) if number[2] else None
    elif re.fullmatch(r"date(_[dmy]{3})?", validation):
        field.kind = Kind.DATE
        if cells["min"] or cells["max"]:
            field.cautions.append("the earliest and latest date are not enforced.")
    else:
        field.kind = Kind.TEXT
        if validation or cells["choices"]:
            field.cautions.append("asked as free text. The form of the answer is not checked.")


def _add_cautions(field: Field, cells: Cells, tags: list[str]) -> None:
    if ignored := [tag for tag in tags if not _HARMLESS.fullmatch(tag)]:
        field.cautions.append(f"{', '.join(ignored)} has no effect here.")
    if any(has_media(cells[key]) for key in ("label", "choices", "section", "note")) or (
        field.is_passage and not field.texts
    ):
        field.cautions.append("a picture, sound or film that REDCap shows here is not shown.")
    if cells["number"]:
        field.cautions.append(OWN_NUMBER_UNUSED)
    if _is_yes(cells["ranking"]):
        field.cautions.append("part of a ranking, but the same rank can be given twice.")
    if _is_yes(cells["identifier"]) and field.kind not in (Kind.TEXT, Kind.DATE, None):
        field.cautions.append("marked as an identifier, but only free text and dates are stored encrypted.")


def _tags(annotation: str) -> list[str]:
    return list(dict.fromkeys(_TAG.findall(re.sub(r"""=\s*('[^']*'|"[^"]*")""", "", _unconditional(annotation)))))


def _unconditional(annotation: str) -> str:
    """What stands inside `@IF(...)` applies only sometimes."""
    before, *others = annotation.split("@IF")
    return "@IF ".join([before, *(other.strip().removeprefix(_bracketed(other)) for other in others)])


def _bracketed(text: str) -> str:
    """The bracket that `text` begins with."""
    text, depth = text.strip(), 0
    for match in re.finditer(r"""'[^']*'|"[^"]*"|[()]""", text):
        depth += (match[0] == "(") - (match[0] == ")")
        if depth <= 0:
            return text[: match.end()]
    return text


def _codes_in(tag: str, annotation: str) -> list[str]:
    match = re.search(rf"""{tag}\s*=\s*(?:'([^']*)'|"([^"]*)"|(\S+))""", _unconditional(annotation))
    return re.findall(r"[^,\s]+", match[1] or match[2] or match[3] or "") if match else []


def _is_yes(cell: str) -> bool:
    return cell.lower() in ("y", "yes", "1", "true")
