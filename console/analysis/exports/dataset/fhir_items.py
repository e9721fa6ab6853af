"""Items and answers, as FHIR writes them."""

from collections.abc import Mapping
from typing import Any

from console.analysis.exports.dataset.columns import Column, Type
from console.analysis.exports.dataset.forms import item_label, shown_scales
from console.analysis.exports.protocol import code_labels, in_words
from instruments.items import Item, Kind
from instruments.schema import Instrument
from scheduler.protocol.study import Study

Json = dict[str, Any]
_EXTENSIONS = "http://hl7.org/fhir/StructureDefinition/"
_OF_TYPE = {Type.NUMBER: "decimal", Type.TEXT: "string", Type.DATE: "date"}
_OF_KIND = {Kind.RANGE: "integer", Kind.DATE: "date", Kind.TEXT: "text", Kind.LINK: "display"}


def of_column(column: Column) -> Json:
    return {"linkId": column.name, "text": column.label, "type": _OF_TYPE[column.type]}


def of_instrument(study: Study, instrument: Instrument, form_key: str, types: Mapping[str, Type]) -> list[Json]:
    """Its scores follow its items, read-only."""
    scores = [
        {"linkId": name, "text": in_words(name), "type": _OF_TYPE[types[f"{form_key}.{name}"]], "readOnly": True}
        for name in shown_scales(instrument)
    ]
    return [*(_of_item(study, item) for item in instrument.items), *scores]


def answer(item: Json, value: str) -> Json:
    if item["type"] == "choice":
        answers = [each for each in item["answerOption"] if each["valueCoding"]["code"] in value.split()]
    elif item["type"] in ("integer", "decimal"):
        answers = [{f"value{item['type'].title()}": float(value) if "." in value else int(value)}]
    else:
        answers = [{"valueDate" if item["type"] == "date" else "valueString": value}]
    return {"linkId": item["linkId"], "answer": answers}


def _of_item(study: Study, item: Item) -> Json:
    made: Json = {"linkId": item.id, "text": item_label(study, item)}
    if item.codes and item.options and not item.codes_needed:
        options = [{"valueCoding": {"code": code, "display": text}} for code, text in code_labels(study, item).items()]
        return made | {"type": "choice", "repeats": item.kind is Kind.MULTIPLE, "answerOption": options}
    if item.kind is Kind.RANGE:
        ends = zip(("minValue", "maxValue"), item.range, strict=True)
        made["extension"] = [{"url": _EXTENSIONS + name, "valueInteger": end} for name, end in ends]
    return made | {"type": _OF_KIND.get(item.kind, "decimal" if item.is_numeric else "string")}
