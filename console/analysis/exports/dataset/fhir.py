"""The data set as a FHIR R4 bundle.

Each row gives a response to one questionnaire of facts about the timepoint, and a response to each form that was begun.
"""

import json
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path

from console.analysis.exports.dataset import fhir_items
from console.analysis.exports.dataset.codebook import codebook_rows, write_csv
from console.analysis.exports.dataset.columns import Cells, Column
from console.analysis.exports.dataset.fhir_items import Json
from console.analysis.exports.dataset.names import Naming, named
from console.analysis.exports.dataset.survey import Asked
from console.analysis.exports.dataset.table import Table
from console.analysis.exports.protocol import label
from scheduler.protocol.study import Study

_OCCASION = (":participant", ":timepoint", ":occurrence")


def write(table: Table, data: Path, codebook: Path) -> None:
    columns = named(table.columns, Naming())
    opening = {"resourceType": "Bundle", "type": "collection", "timestamp": table.made_at.isoformat(timespec="seconds")}
    with data.open("w", encoding="utf-8", errors="replace") as file:
        file.write(json.dumps(opening).removesuffix("}") + ', "entry": [')
        for index, resource in enumerate(_resources(table, columns)):
            entry = {"fullUrl": f"urn:uuid:{resource['id']}", "resource": resource}
            file.write(f"{',' * bool(index)}\n{json.dumps(entry, ensure_ascii=False)}")
        file.write("\n]}\n")
    write_csv(codebook, codebook_rows(columns))


def _resources(table: Table, columns: Sequence[Column]) -> Iterator[Json]:
    study, types = table.study, {column.key: column.type for column in columns}
    measures = {column.key for column in columns if column.is_measure}
    facts = [column for column in columns if column.key.partition("=")[0] not in measures]
    about = _questionnaire(study, "Timepoint", "1", "Facts about a timepoint", list(map(fhir_items.of_column, facts)))
    yield about
    questionnaires: dict[tuple[str, str], Json] = {}
    for form in table.forms:
        for version, instrument in form.versions.items():
            items = fhir_items.of_instrument(study, instrument, form.key, types)
            made = _questionnaire(study, form.id, version, label(study, instrument.title), items)
            if not any(made["id"] == each["id"] for each in questionnaires.values()):
                yield made
            questionnaires[form.key, version] = made
    for row in table.rows():
        values = {column.name: row[column.key] for column in facts if column.key in row}
        yield _response(study, about, row, values, "") | {"status": "completed"}
        for form in (each for each in table.forms if row.get(f"{each.key}:progress") in ("begun", "finished")):
            yield _form_response(study, questionnaires[form.key, row[f"{form.key}:version"]], row, form)


def _questionnaire(study: Study, name: str, version: str, title: str, items: list[Json]) -> Json:
    own_id = _id(study, name, version, json.dumps(items))
    about = {"name": name[:1].upper() + name[1:], "version": version, "title": title, "status": "active"}
    return {"resourceType": "Questionnaire", "id": own_id, "url": f"urn:uuid:{own_id}", **about, "item": items}


def _form_response(study: Study, questionnaire: Json, row: Cells, form: Asked) -> Json:
    names = (item["linkId"] for item in questionnaire["item"])
    values = {name: row[key] for name in names if (key := f"{form.key}.{name}") in row}
    unfinished = "in-progress" if row[f"{form.role}:state"] == "open" else "stopped"
    return _response(study, questionnaire, row, values, form.key) | {
        "status": "completed" if row[f"{form.key}:progress"] == "finished" else unfinished,
        "authored": row[f"{form.key}:answered_on"],
        "source": {"display": form.role},
    }


def _response(study: Study, questionnaire: Json, row: Cells, values: Cells, form_key: str) -> Json:
    identifier = "/".join(filter(None, [*(row[key] for key in _OCCASION), *form_key.split(".")]))
    items = [
        fhir_items.answer(item, values[item["linkId"]]) for item in questionnaire["item"] if item["linkId"] in values
    ]
    tags = [{"system": _system(study, key), "code": row[key]} for key in _OCCASION[1:]]
    return {
        "resourceType": "QuestionnaireResponse",
        "id": _id(study, "response", identifier),
        "meta": {"tag": tags},
        "identifier": {"system": _system(study, ":response"), "value": identifier},
        "questionnaire": questionnaire["url"],
        "subject": {
            "type": "Patient",
            "identifier": {"system": _system(study, ":participant"), "value": row[":participant"]},
        },
    } | ({"item": items} if items else {})


def _system(study: Study, name: str) -> str:
    return f"urn:uuid:{_id(study, name)}"


def _id(study: Study, *parts: str) -> str:
    """The same in every export, so that a second import updates the first."""
    return str(uuid.uuid5(uuid.NAMESPACE_URL, json.dumps(["checkback", study.id, *parts])))
