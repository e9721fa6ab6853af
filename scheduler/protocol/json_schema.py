"""JSON Schema for `study.yaml`. `instruments.json_schema` says what it promises."""

import json
from collections.abc import Sequence
from datetime import time
from pathlib import Path
from typing import Any

from instruments.json_schema import (
    IDS_OR_RUNS,
    INSTRUMENT_KEYS,
    SCALAR,
    Describer,
    Schema,
    exactly_one_of,
    in_any_case,
    instrument_schema,
    one_or_more,
)
from instruments.validation import Model
from scheduler.protocol.local_time import Duration, Hours
from scheduler.protocol.study import Adjustment, Member, StudyFile
from scheduler.protocol.timepoints import LOWER, ONE_OR_MORE, Derived, FollowUp, Timepoint

_CLOCK = "[0-2]?[0-9][:.][0-5][0-9]"
_UNIT = in_any_case("second", "minute", "hour", "day", "week", "month")
_LENGTH = f"[0-9]+ *{_UNIT}[sS]?"


def _written_like(pattern: str, *examples: str) -> Schema:
    remedy = f"Write it like {examples[0]}."
    return {"type": "string", "pattern": f"^{pattern}$", "examples": list(examples), "patternErrorMessage": remedy}


_TIMES: dict[Any, Schema] = {
    Duration: _written_like(_LENGTH, "7 days", "2 weeks", "6 months"),
    Hours: _written_like(f"{_CLOCK} *[-–] *{_CLOCK}", "15:00-19:00"),
    time: _written_like(_CLOCK, "08:00") | {"type": ["string", "number"]},
}
_RULES: dict[type[Model], Schema] = {
    Member: {"anyOf": [{"required": ["email"]}, {"required": ["phone"]}]},
    FollowUp: exactly_one_of("after", "before_closing"),
}


class _StudyDescriber(Describer):
    def shape(self, kind: Any, notes: Sequence[Any]) -> Schema:
        found = _TIMES.get(kind) or super().shape(kind, notes)
        if LOWER in notes and "enum" in found:
            return {"anyOf": [found, {"type": "string", "pattern": f"^{in_any_case(*found['enum'])}$"}]}
        return one_or_more(found) if ONE_OR_MORE in notes else found

    def model(self, model: type[Model]) -> Schema:
        if model is Adjustment:
            own, keys = self.keys_of(Adjustment), self.instrument()["properties"]
            merged = {key: each for key, each in keys.items() if key not in ("id", "based_on")}
            return own | {"properties": own["properties"] | merged}
        if model is Timepoint:
            day = {"type": ["integer", "string"], "minimum": 0, "pattern": "^[0-9]+( *[-–] *[0-9]+)?$"}
            at = _written_like(f"([-−–] *)?{_LENGTH}", "2 weeks", "-1 day")
            keys = self.keys_of(Timepoint, at=at, days=one_or_more({"type": "array", "items": day}))
            return keys | {"anyOf": [{"required": ["ask"]}, {"required": ["tell"]}]}
        if model is Derived:
            return self.keys_of(Derived, any_item=IDS_OR_RUNS) | exactly_one_of("formula", "count")
        return super().model(model) | _RULES.get(model, {})


def study_schema() -> Schema:
    describer = _StudyDescriber(INSTRUMENT_KEYS, Path(__file__).with_name("keys.toml"))
    values = {"type": "array", "items": SCALAR}
    attributes = {"anyOf": [values, {"type": "object", "additionalProperties": values}]}
    return describer.document("A Checkback study", describer.keys_of(StudyFile, attributes=attributes))


def schema_text(kind: str) -> str:
    """Of `study` or `instrument`. It is ASCII, so that any shell can put it in a file."""
    return json.dumps({"study": study_schema, "instrument": instrument_schema}[kind](), indent=2) + "\n"
