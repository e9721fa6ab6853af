"""The columns and cells of one instrument: its items, its scores, and why any are empty."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from console.analysis.exports.dataset.changes import Changes
from console.analysis.exports.dataset.columns import YES_NO, Cells, Column, Type
from console.analysis.exports.dataset.survey import Asked
from console.analysis.exports.dataset.times import dating_columns
from console.analysis.exports.protocol import code_labels, in_words, label
from console.analysis.exports.visits import Form
from instruments.answers import Status
from instruments.codes import possible
from instruments.items import Item, Kind
from instruments.scales import Scale
from instruments.schema import Instrument
from scheduler.protocol.study import Study

T = TypeVar("T")
PROGRESS = {"finished": "Every item was reached", "begun": "Some items were reached", "not_begun": "Not begun"}
_GAPS = (
    "NAME=REASON for each empty item and score of a form that was begun. The reasons are skipped, declined, "
    "not_asked, not_applicable, not_reached, asked_once, erased, needs_key and not_scored"
)


def form_columns(study: Study, form: Asked, changes: Changes, with_text: bool) -> Iterator[Column]:
    title = f"{label(study, form.latest.title)} ({form.role})"
    yield Column(f"{form.key}:version", f"{title}: version", note="Empty where the form was not planned")
    yield Column(f"{form.key}:progress", f"{title}: how far it was answered", labels=PROGRESS)
    yield Column(f"{form.key}:gaps", f"{title}: why values are missing", note=_GAPS)
    yield from dating_columns(form, title)
    items = _by_name(
        {version: {i.id: i for i in shown_items(each, with_text)} for version, each in form.versions.items()}
    )
    for name, versions in items.items():
        column = _item_column(study, f"{form.key}.{name}", versions)
        yield replace(column, note=_with_versions(column.note, versions, form))
        yield from _option_columns(column, versions)
        yield from changes.columns(form, name, f"{title}: {name}")
    for name, rules in _by_name({version: shown_scales(each) for version, each in form.versions.items()}).items():
        key, words = f"{form.key}.{name}", f"{title}: {name.replace('_', ' ')}"
        if name not in items:
            note = _with_versions(_merged({version: _rule(each) for version, each in rules.items()}), rules, form)
            yield Column(key, words, Type.NUMBER, note=note, is_measure=True)
            yield from changes.columns(form, name, words)
        if bands := [band for each in rules.values() for band in next(iter(each.bands.values()), ())]:
            yield Column(f"{key}:band", f"{words}, band", labels={band: in_words(band) for band in bands})


def form_cells(role: str, form: Form, with_text: bool) -> Cells:
    key, instrument = f"{role}.{form.instrument.id}", form.instrument
    cells = {f"{key}:version": instrument.version, f"{key}:progress": _progress(form)}
    if not form.is_begun:
        return cells
    items = shown_items(instrument, with_text)
    for item in items:
        if (value := form.value(item.id)) is not None:
            cells[f"{key}.{item.id}"] = value
            if item.kind is Kind.MULTIPLE:
                cells |= {f"{key}.{item.id}={code}": str(int(code in value.split())) for code in item.codes}
    for name, scale in shown_scales(instrument).items():
        found = {
            f"{key}.{name}": form.scores.get(name),
            f"{key}.{name}:band": form.bands.get(name) if scale.bands else None,
        }
        cells |= {column: each for column, each in found.items() if each is not None}
    empty = [name for name in (*(item.id for item in items), *shown_scales(instrument)) if form.value(name) is None]
    return cells | ({f"{key}:gaps": " ".join(f"{name}={_why_empty(form, name)}" for name in empty)} if empty else {})


def shown_items(instrument: Instrument, with_text: bool) -> list[Item]:
    return [
        item for item in instrument.items if item.kind is not Kind.LINK and (with_text or item.kind is not Kind.TEXT)
    ]


def shown_scales(instrument: Instrument) -> dict[str, Scale]:
    return {name: scale for name, scale in instrument.scores.items() if not scale.hidden}


def item_label(study: Study, item: Item) -> str:
    return " ".join(label(study, each) for each in (item.stem, item.text) if each)


def _item_column(study: Study, key: str, versions: Mapping[str, Item]) -> Column:
    items = list(versions.values())
    kinds = {item.kind for item in items}
    by_code = _by_name({version: {} if i.codes_needed else code_labels(study, i) for version, i in versions.items()})
    are_listed = not any(item.codes_needed for item in items)
    return Column(
        key,
        _merged({version: item_label(study, item) for version, item in versions.items()}),
        Type.NUMBER if all(item.is_numeric for item in items) else Type.DATE if kinds == {Kind.DATE} else Type.TEXT,
        {code: _merged(texts) for code, texts in by_code.items()},
        _merged({version: f"Takes {possible(item)}" for version, item in versions.items()}),
        is_choice=are_listed and kinds == {Kind.CHOICE},
        is_multiple=are_listed and kinds == {Kind.MULTIPLE},
        is_measure=True,
    )


def _option_columns(column: Column, versions: Mapping[str, Item]) -> Iterator[Column]:
    multiple = (item for item in versions.values() if item.kind is Kind.MULTIPLE)
    for code in dict.fromkeys(code for item in multiple for code in item.codes):
        words = f"{column.labels.get(code, code)}: {column.label}"
        yield Column(f"{column.key}={code}", words, Type.NUMBER, YES_NO, "Whether this option was chosen")


def _rule(scale: Scale) -> str:
    if scale.needs_key:
        return "Its scoring key has not been supplied"
    method = scale.formula.source if scale.formula else f"{scale.method.capitalize()} of {' '.join(scale.parts)}"
    details = (
        scale.reverse and f"reversing {' '.join(scale.reverse)}",
        scale.recode and "recoded",
        scale.min_answered and f"from at least {scale.min_answered} answers",
        scale.by and f"as a T-score by {scale.by}",
        scale.lookup and "converted by a table",
    )
    return ", ".join([method, *(str(each) for each in details if each)])


def _by_name(versions: Mapping[str, Mapping[str, T]]) -> dict[str, dict[str, T]]:
    found: dict[str, dict[str, T]] = {}
    for version, parts in versions.items():
        for name, part in parts.items():
            found.setdefault(name, {})[version] = part
    return found


def _merged(texts: Mapping[str, str]) -> str:
    """What each version says, where they disagree."""
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return " / ".join(f"{text} (version {version})" for version, text in texts.items())


def _with_versions(note: str, having: Mapping[str, object], form: Asked) -> str:
    return note if len(having) == len(form.versions) else f"{note}. Only in version {', '.join(having)}"


def _progress(form: Form) -> str:
    is_finished = all(item.id in form.answers or item.once for item in form.instrument.items)
    return "not_begun" if not form.is_begun else "finished" if is_finished else "begun"


def _why_empty(form: Form, name: str) -> str:
    if scale := form.instrument.scores.get(name):
        return "needs_key" if scale.needs_key else "not_scored"
    if answer := form.answers.get(name):
        return "erased" if answer.status is Status.ANSWERED else answer.status.value
    return "asked_once" if form.instrument.by_id[name].once else "not_reached"
