"""The instruments on offer, as a table and one by one."""

from collections.abc import Iterator

from console.analysis.exports.cells import Row
from instruments.codes import possible
from instruments.loading import InstrumentFile, Shelf
from instruments.scales import Scale

NEEDS_KEY = "needs the licence holder's key"


def catalogue(shelf: Shelf) -> Iterator[Row]:
    yield (
        "id",
        "title",
        "items",
        "scales",
        "needs_key",
        "safety",
        "wording",
        "ages",
        "owner",
        "licence",
        "key",
        "checked",
    )
    for file in map(shelf.get, sorted(shelf.ids)):
        instrument, about = file.instrument, file.instrument.about
        scored = [name for name, scale in instrument.scores.items() if not (scale.hidden or scale.needs_key)]
        what = (instrument.id, instrument.title.text("en"), len(instrument.items))
        keys = (" ".join(scored), " ".join(instrument.keys_needed), _rules(file), _wording(file))
        yield (*what, *keys, about.ages, about.owner, about.licence, about.key, about.checked)


def overview(shelf: Shelf) -> Iterator[str]:
    """For a terminal, which the table is too wide for."""
    for file in map(shelf.get, sorted(shelf.ids)):
        instrument = file.instrument
        marks = {"needs wording": file.gaps, "needs a key": instrument.keys_needed, "safety rule": instrument.alerts}
        notes = ", ".join([f"{len(instrument.items)} items", *(mark for mark, applies in marks.items() if applies)])
        yield f"{instrument.id:<24} {instrument.title.text('en')} ({notes})"


def description(file: InstrumentFile) -> Iterator[str]:
    instrument, about = file.instrument, file.instrument.about
    yield f"{instrument.id}, version {instrument.version}: {instrument.title.text('en')}"
    facts = {"Owner": about.owner, "Licence": about.licence, "Ages": about.ages, "Wording": _wording(file)}
    facts |= {"Key": about.key, "Checked against": about.checked or "nobody else's scores", "Safety": _rules(file)}
    yield from (f"{name}: {text}" for name, text in facts.items() if text)
    yield "Items:"
    by_codes: dict[str, list[str]] = {}
    for item in instrument.items:
        by_codes.setdefault("the codes in the wording sheet" if item.codes_needed else possible(item), []).append(
            item.id
        )
    yield from (f"  {' '.join(names)}: {codes}" for codes, names in by_codes.items())
    yield "Scores:" if instrument.scores else "It has no scores."
    for name, scale in instrument.scores.items():
        yield f"  {name}{' (a step, not stored)' * scale.hidden}: {'; '.join(_steps(scale))}"
        for system, bands in scale.bands.items():
            yield f"    {system}: {', '.join(f'{band} from {lowest}' for band, lowest in bands.items())}"


def _wording(file: InstrumentFile) -> str:
    return "to be supplied" if file.gaps else "complete"


def _rules(file: InstrumentFile) -> str:
    return "; ".join(f"{rule.level} if {rule.condition.source}" for rule in file.instrument.alerts)


def _steps(scale: Scale) -> Iterator[str]:
    if scale.needs_key:
        yield NEEDS_KEY
        return
    yield scale.formula.source if scale.formula else f"{scale.method} of {' '.join(scale.parts)}"
    recoded = ", ".join(f"{code} as {float(points):g}" for code, points in scale.recode.items())
    gaps = "pro-rated" if scale.fill is None else f"a gap counts {scale.fill}"
    steps = {
        f"reversed {' '.join(scale.reverse)}": scale.reverse,
        f"scoring {recoded}": scale.recode,
        f"needs {scale.min_answered}, {gaps}": scale.min_answered,
        f"as a T-score by {scale.by}": scale.by,
        f"rounded half up to {scale.places} places": scale.places is not None,
        "through a table": scale.lookup,
    }
    yield from (step for step, applies in steps.items() if applies)
