"""The data set: its columns, and a row for each participant and timepoint."""

import json
from collections.abc import Iterable, Iterator, Sequence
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
from console.analysis.exports.dataset.survey import Asked, Survey, survey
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
    changes, forms = Changes(study, found), list(found.forms.values())
    columns = list(_columns(tx, study, arms, with_text, found, changes))
    numeric = {column.key for column in columns if column.type is Type.NUMBER and not column.labels}
    length, worded = 0, set[str]()
    with TemporaryFile("w+", encoding="utf-8", errors="replace", dir=folder) as spool:
        for case in cases(tx, study, arms, with_text, {form.id for form in forms}):
            for row in _rows(study, case, changes, with_text):
                worded.update(key for key in row.keys() & numeric if isinstance(as_value(row[key]), str))
                spool.write(json.dumps(row, ensure_ascii=False) + "\n")
                length += 1
        typed = [replace(column, type=Type.TEXT) if column.key in worded else column for column in columns]
        yield Table(study, tx.now, forms, typed, length, spool)


def _columns(
    tx: Transaction, study: Study, arms: Arms, with_text: bool, found: Survey, changes: Changes
) -> Iterator[Column]:
    names = list(arm_names(tx, study, arms).values())
    yield from _section("participant", context.participant_columns(study, arms, names, found.strata, with_text))
    for role in (each for each in dict.fromkeys([*study.roles, *found.windows]) if each in found.windows):
        yield from _section(f"{role}_assessment", context.role_columns(role, found.windows[role]))
        for form in (each for each in found.forms.values() if each.role == role):
            yield from _section(f"{role}_{form.id}", form_columns(study, form, changes, with_text))
    yield from _section("outcomes", context.outcome_columns(study, arms is Arms.UNBLINDED))


def _section(name: str, columns: Iterable[Column]) -> Iterator[Column]:
    return (replace(column, section=name) for column in columns)


def _rows(study: Study, case: Case, changes: Changes, with_text: bool) -> Iterator[Cells]:
    own = context.participant_cells(study, case, with_text)
    for (timepoint, occurrence), visits in _occasions(study, case.visits).items():
        row = own | {":timepoint": timepoint, ":occurrence": str(occurrence)}
        for visit in visits:
            row |= context.role_cells(visit)
            for form in (each for each in visit.forms.values() if not each.instrument.link):
                row |= form_cells(visit.assessment.role, form, with_text) | changes.cells(visit, form, case.visits)
        yield row | context.outcome_cells(study, case, timepoint)


def _occasions(study: Study, visits: Iterable[Visit]) -> dict[tuple[str, int], list[Visit]]:
    """In the study's order. A timepoint that an amendment removed comes last."""
    order, found = timepoint_order(study), dict[tuple[str, int], list[Visit]]()
    for visit in visits:
        found.setdefault((visit.assessment.timepoint, visit.assessment.occurrence), []).append(visit)
    return {key: found[key] for key in sorted(found, key=lambda key: (order.get(key[0], len(order)), key))}
