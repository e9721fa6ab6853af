"""The schemas flag what `check` would refuse for its shape, and nothing that it accepts."""

import json
import re
from pathlib import Path

import pytest
from jsonschema import Draft7Validator
from ruamel.yaml import YAML

from instruments.loading import LIBRARY, library_ids
from instruments.mistakes import InputError
from scheduler.protocol.json_schema import schema_text
from scheduler.protocol.loading import load_study
from scheduler.protocol.scaffold import TEMPLATES
from tests.support.command import Command

SCHEMAS = {kind: json.loads(schema_text(kind)) for kind in ("study", "instrument")}
STUDY, MOOD = "study.yaml", "instruments/mood.yaml"
TIMEPOINT = "  - {after: session, %s}\nchat:"


def complaints(path):
    """As an editor reads the file: YAML 1.2, in which 1 is a number and No is a word."""
    data = json.loads(json.dumps(YAML(typ="safe").load(path), default=str))
    validator = Draft7Validator(SCHEMAS["study" if path.name == STUDY else "instrument"])
    return [f"{path.name} {error.json_path}: {error.message}" for error in validator.iter_errors(data)]


def test_every_template_and_library_file_is_accepted():
    library = [LIBRARY / f"{name}.yaml" for name in library_ids()]
    paths = [*TEMPLATES.rglob("*.yaml"), *library, *Path(__file__).parents[2].rglob("*.yaml")]
    assert len(paths) > 80
    assert [complaint for path in paths for complaint in complaints(path)] == []


@pytest.mark.parametrize("kind", SCHEMAS)
def test_it_is_a_schema_and_every_key_is_explained(kind):
    Draft7Validator.check_schema(SCHEMAS[kind])
    models = {kind: SCHEMAS[kind], **SCHEMAS[kind]["definitions"]}
    keys = ((name, key, each) for name, model in models.items() for key, each in model["properties"].items())
    assert [f"{name}.{key}" for name, key, each in keys if not each["description"]] == [], "add them to keys.toml"


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        (STUDY, "channels: [sms], hours: 14:00-18:00", "channels: SMS, hours: 14.00 - 18.00"),
        (STUDY, "of: [teacher]", "of: Teacher"),
        (STUDY, "late: 8 days", "late: 1Week"),
        (STUDY, "weeks: [2, 4]", "weeks: ['2', 4]"),
        (STUDY, "confirm_number: false", "confirm_number: No"),
        (STUDY, "email: desk@example.org}", "phone: +4520123400}"),
        (STUDY, "id: harbour", "id: 2027\ndigest_at: 8.30\nattributes: [school]\narms: [1, 2]"),
        (STUDY, "age >= 10", "\"language != 'a=b'\""),
        (STUDY, "chat:", "adjust: [{instrument: nights, may_skip: 2, items: [{id: tired, optional: yes}]}]\nchat:"),
        (STUDY, "chat:", TIMEPOINT % "id: soon, at: -1 day, tell: [{to: parent, text: {en: Hi, da: Hej}}]"),
        (STUDY, "chat:", TIMEPOINT % "id: 'day_{day}', days: 1-14, ask: [{instrument: mood, of: child}]"),
        (STUDY, "chat:", TIMEPOINT % "id: 'day_{day}', days: [1-3, 7], ask: [{instrument: mood, of: child}]"),
        (MOOD, "version: 1", "version: 1.10"),
    ],
)
def test_a_shorthand_that_check_accepts_is_accepted(folder, name, old, new):
    folder.edit(name, old, new)
    load_study(folder.path)
    assert complaints(folder.path / name) == []


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        (STUDY, "timepoints:", "timepoint:"),
        (STUDY, "contact: desk@example.org\n", ""),
        (STUDY, "late: 8 days", "late: 8"),
        (STUDY, "late: 8 days", "late: 8 dais"),
        (STUDY, "late: 8 days", "late:"),
        (STUDY, "hours: 14:00-18:00", "hours: 2pm-6pm"),
        (STUDY, "[telegram, sms]", "[telegram, text]"),
        (STUDY, "[mon, tue,", "[monday, tue,"),
        (STUDY, "weeks: [2, 4]", "weeks: 2, 4"),
        (STUDY, "weeks: [2, 4]", "weeks: [-2, 4]"),
        (STUDY, "age >= 10", "age = 10"),
        (STUDY, "nights, of: [parent]", "nights"),
        (STUDY, ", email: desk@example.org}", "}"),
        (STUDY, "In danger? Call", "In danger, call"),
        (STUDY, "confirm_number: false", "confirm_number: never"),
        (STUDY, "chat:", "follow_up: [{do: remind}]\nchat:"),
        (STUDY, "chat:", "adjust: [{instrument: nights, mayskip: 2}]\nchat:"),
        (STUDY, "late: 8 days", "late: -8 days"),
        (STUDY, "chat:", TIMEPOINT % "id: nothing"),
        (STUDY, "chat:", TIMEPOINT % "id: soon, tell: [{of: parent, text: {en: Hi, da: Hej}}]"),
        (MOOD, "version: 1\n", ""),
        (MOOD, "id: laughed", "id: laughed today"),
        (MOOD, "id: laughed", "type: choise, id: laughed"),
        (MOOD, "id: laughed", "optinal: true, id: laughed"),
        (MOOD, "value: 0, ", ""),
        (MOOD, "items:", "scores: {all: {reverse: [laughed]}}\nitems:"),
    ],
)
def test_a_typical_mistake_is_flagged(folder, name, old, new):
    folder.edit(name, old, new)
    with pytest.raises(InputError):
        load_study(folder.path)
    assert complaints(folder.path / name)


def test_init_points_each_file_at_the_schema_that_the_command_prints(tmp_path):
    checkback = Command(tmp_path)
    checkback("init")
    for name, kind in ((STUDY, "study"), ("instruments/my_days.yaml", "instrument")):
        path = tmp_path / name
        pointer = re.match(r"# yaml-language-server: \$schema=(.+)", path.read_text(encoding="utf-8"))[1]
        assert (path.parent / pointer).read_text() == checkback("schema", kind)
