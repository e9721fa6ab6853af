"""The data set: its columns, and a row for each participant and timepoint."""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from console.analysis.exports.arms import Arms, arm_names
from console.analysis.exports.cases import Case, cases
from console.analysis.exports.dataset import context
from console.analysis.exports.dataset.changes import Changes
from console.analysis.exports.dataset.columns import Cells, Column, Type
from console.analysis.exports.dataset.forms import form_cells, form_columns
from console.analysis.exports.dataset.measures import Measures
from console.analysis.exports.dataset.survey import Asked, Survey, survey
from console.analysis.exports.dataset.times import Times, dating_cells
from console.analysis.exports.protocol import timepoint_order
from console.analysis.exports.visits import Visit
from instruments.expressions import as_value
from scheduler.protocol.study import Study
from storage.transaction import Transaction


@dataclass(frozen=True)
class Table:
    """The data set, ready to be written in any format."""

    study: Study
    made_at: datetime
    forms: Sequence[Asked]
    columns: Sequence[Column]
    length: int
    spool: IO[str]

    def rows(self) -> Iterator[Cells]:
        self.spool.seek(0)
        return map(json.loads, self.spool)


@contextmanager
def gathered(tx: Transaction, study: Study, arms: Arms, with_text: bool, folder: Path) -> Iterator[Table]:
    """A formula may give words, so types are known only after the last row. Rows wait in a nameless file."""
    found = survey(tx, study, arms is Arms.UNBLINDED)
    layout, forms = _Layout(study, found, arms, with_text), list(found.forms.values())
    columns = list(layout.columns(list(arm_names(tx, study, arms).values())))
    numeric = {column.key for column in columns if column.type is Type.NUMBER and not column.labels}
    length, worded = 0, set[str]()
    with TemporaryFile("w+", encoding="utf-8", errors="replace", dir=folder) as spool:
        for case in cases(tx, study, arms, with_text, {form.id for form in forms}):
            for row in layout.rows(case):
                worded.update(key for key in row.keys() & numeric if isinstance(as_value(row[key]), str))
                spool.write(json.dumps(row, ensure_ascii=False) + "\n")
                length += 1
        typed = [replace(column, type=Type.TEXT) if column.key in worded else column for column in columns]
        yield Table(study, tx.now, forms, typed, length, spool)


class _Layout:
    """Puts the parts of the data set side by side."""

    def __init__(self, study: Study, found: Survey, arms: Arms, with_text: bool) -> None:
        self._study, self._found, self._arms, self._with_text = study, found, arms, with_text
        self._changes, self._times = Changes(study, found), Times(study)
        self._measures = Measures(study, found, self._changes, self._times)

    def columns(self, arm_names: Collection[str]) -> Iterator[Column]:
        study, found, with_text = self._study, self._found, self._with_text
        own = context.participant_columns(study, self._arms, arm_names, found.strata, with_text)
        yield from _section("participant", [*own, *self._times.row_columns()])
        yield from _section("measures", self._measures.columns())
        for role in (each for each in dict.fromkeys([*study.roles, *found.windows]) if each in found.windows):
            of_role = [*context.role_columns(role, found.windows[role]), self._times.role_column(role)]
            yield from _section(f"{role}_assessment", of_role)
            for form in (each for each in found.forms.values() if each.role == role):
                yield from _section(f"{role}_{form.id}", form_columns(study, form, self._changes, with_text))
        yield from _section("outcomes", context.outcome_columns(study, self._arms is Arms.UNBLINDED))

    def rows(self, case: Case) -> Iterator[Cells]:
        own, baselines = context.participant_cells(self._study, case, self._with_text), self._measures.baselines(case)
        for (timepoint, occurrence), visits in _occasions(self._study, case.visits).items():
            row = own | {":timepoint": timepoint, ":occurrence": str(occurrence)}
            row |= self._times.cells(case, timepoint, visits) | self._measures.cells(case, visits, baselines)
            for visit in visits:
                row |= context.role_cells(visit)
                for form in (each for each in visit.forms.values() if not each.instrument.link):
                    row |= form_cells(visit.assessment.role, form, self._with_text) | dating_cells(visit, form)
                    row |= self._changes.cells(visit, form, case.visits)
            yield row | context.outcome_cells(self._study, case, timepoint)


def _section(name: str, columns: Iterable[Column]) -> Iterator[Column]:
    return (replace(column, section=name) for column in columns)


def _occasions(study: Study, visits: Iterable[Visit]) -> dict[tuple[str, int], list[Visit]]:
    """In the study's order. A timepoint that an amendment removed comes last."""
    order, found = timepoint_order(study), dict[tuple[str, int], list[Visit]]()
    for visit in visits:
        found.setdefault((visit.assessment.timepoint, visit.assessment.occurrence), []).append(visit)
    return {key: found[key] for key in sorted(found, key=lambda key: (order.get(key[0], len(order)), key))}
