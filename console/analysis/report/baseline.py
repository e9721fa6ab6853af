"""The baseline table."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from console.analysis.exports.protocol import code_labels, in_words
from console.analysis.report.cohort import Cohort, most_first
from console.analysis.report.summaries import NOTHING, Mean, brief, decimal, median_and_quartiles, percent
from instruments.expressions import Expression, Value
from instruments.scoring import show_value
from scheduler.protocol.study import Study

_MOST_LEVELS = 12
Columns = Sequence[Sequence[Value]]  # each group's values, and then everyone's


@dataclass(frozen=True)
class Characteristic:
    title: str
    rows: list[tuple[str, list[str]]]


def baseline_of(cohort: Cohort, rows: Mapping[str, Expression]) -> Iterator[Characteristic]:
    """A row that the study did not ask for is left out while nobody has a value for it."""
    for title, formula in rows.items():
        columns = [[formula.value(case.values) for case in group.entered] for group in cohort.columns]
        known = [[value for value in column if value is not None] for column in columns]
        if not known[-1] and not cohort.study.report.baseline:
            continue
        labels = _labels(cohort.study, formula)
        is_measured = known[-1] and not labels and all(isinstance(value, Fraction) for value in known[-1])
        lines = list(_measured(known) if is_measured else _counted(known, labels))
        missing = [str(column.count(None)) for column in columns]
        yield Characteristic(title, [*lines, *([("Missing", missing)] if None in columns[-1] else [])])


def _measured(columns: Columns) -> Iterator[tuple[str, list[str]]]:
    groups = [[float(value) for value in column if isinstance(value, Fraction)] for column in columns]
    means = [Mean.of(each) if each else None for each in groups]
    yield "Mean (SD)", [f"{decimal(each.mean)} ({decimal(each.deviation)})" if each else NOTHING for each in means]
    yield "Median (quartiles)", [median_and_quartiles(each) for each in groups]
    yield "Range", [f"{brief(min(each))} to {brief(max(each))}" if each else NOTHING for each in groups]


def _counted(columns: Columns, labels: Mapping[str, str]) -> Iterator[tuple[str, list[str]]]:
    counts = [Counter(level for value in column for level in _levels(value, labels)) for column in columns]
    found = dict.fromkeys([*labels.values(), *(level for level, _ in most_first(counts[-1]))])
    levels = [level for level in found if counts[-1][level]]
    shown = levels if labels else levels[:_MOST_LEVELS]
    rows = [(level, [each[level] for each in counts]) for level in shown]
    if rest := levels[len(shown) :]:
        rows.append(("All others", [sum(each[level] for level in rest) for each in counts]))
    for level, numbers in rows:
        yield level, [f"{n} ({percent(n, len(column))})" for n, column in zip(numbers, columns, strict=True)]


def _levels(value: Value, labels: Mapping[str, str]) -> list[str]:
    if isinstance(value, tuple):
        return [level for each in value for level in _levels(each, labels)]
    if isinstance(value, bool):
        return ["Yes" if value else "No"]
    code = show_value(value) or ""
    return [labels.get(code) or in_words(code)]


def _labels(study: Study, formula: Expression) -> dict[str, str]:
    """Of a row that is just an attribute or an item with options. Formulas see codes in lower case."""
    if (name := formula.source) not in formula.names:
        return {}
    if name.count(".") != 3:
        return {value.casefold(): in_words(value) for value in study.attributes.get(name, ())}
    _, _, instrument, item_id = name.split(".")
    item = study.files[instrument].instrument.by_id.get(item_id)
    return {code.casefold(): text for code, text in code_labels(study, item).items()} if item and item.options else {}
