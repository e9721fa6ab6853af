"""The levels that a study's strata can have, so that an allocation list can be held against them."""

from functools import partial

from instruments.expressions import Expression, Value, as_value
from instruments.items import Item, Kind
from instruments.meanings import one_of
from instruments.schema import Instrument
from instruments.scoring import show_value
from scheduler.protocol.study import Study

_TRUTH = {"true": "1", "yes": "1", "y": "1", "false": "0", "no": "0", "n": "0"}


def level(text: str) -> str:
    """As a draw records it."""
    return show_value(as_value(text)) or ""


def levels_of(study: Study, stratum: Expression) -> list[str] | None:
    """`None` where the study does not say, as with a site."""
    values = stratum.outcomes(partial(_values_of, study))
    return None if values is None else list(dict.fromkeys(filter(None, map(show_value, values))))


def read_level(text: str, study: Study, stratum: Expression, levels: list[str]) -> str | None:
    """`F` is `female`, `TRUE` is a condition that holds, and an option's wording is its code."""
    if found := one_of(text, levels, by_initial=True):
        return found
    instrument, name = _instrument_of(study, stratum.source)
    if instrument and (item := instrument.by_id.get(name)):
        codes = {each.text.text(language): each.value for each in item.options for language in study.languages}
        return level(codes[label] or "") or None if (label := one_of(text, codes)) else None
    values = stratum.outcomes(partial(_values_of, study)) or ()
    return _TRUTH.get(text.casefold()) if any(isinstance(value, bool) for value in values) else None


def _values_of(study: Study, name: str) -> list[Value] | None:
    if listed := study.attributes.get(name) or (study.languages if name == "language" else ()):
        return [as_value(each) for each in listed]
    if name == "has_top_problem":
        return [True, False]
    if (derived := study.derived.get(name)) and derived.formula and not derived.at and not derived.any_item:
        return derived.formula.outcomes(partial(_values_of, study))
    instrument, part = _instrument_of(study, name)
    return _results_of(instrument, part) if instrument else None


def _instrument_of(study: Study, name: str) -> tuple[Instrument | None, str]:
    """For TIMEPOINT.ROLE.INSTRUMENT.NAME."""
    parts = name.split(".")
    file = study.files.get(parts[2]) if len(parts) == 4 else None
    return file.instrument if file else None, parts[-1]


def _results_of(instrument: Instrument, name: str) -> list[Value] | None:
    if item := instrument.by_id.get(name):
        return _codes(item)
    if (scale := instrument.scores.get(name)) is None:
        return None
    if scale.lookup:
        return [as_value(each) for each in scale.lookup.values()]
    return scale.formula.outcomes(partial(_results_of, instrument)) if scale.formula and not scale.by else None


def _codes(item: Item) -> list[Value] | None:
    is_listed = item.codes and not item.codes_needed and item.kind is not Kind.MULTIPLE
    return [as_value(code) for code in item.codes] if is_listed else None
