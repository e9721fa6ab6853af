"""The exports, as a statistician would get them. The promises and the figures read the database in no other way."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from console.analysis.exports.tables import Export
from console.simulation.rehearsal.evidence import Occasion
from scheduler.protocol.study import Study
from storage.transaction import Transaction

Row = dict[str, Any]


class Exported:
    def __init__(self, tx: Transaction, study: Study) -> None:
        self._export = Export(tx, study.timezone, with_text=True, unblinded=True)
        self.timetable = {occasion_in(row): row for row in self.rows("timetable")}

    def rows(self, kind: str) -> Iterator[Row]:
        rows = self._export.rows(kind)
        header = [str(name) for name in next(rows)]
        return (dict(zip(header, row, strict=True)) for row in rows)

    def answers(self) -> Iterator[tuple[Occasion, list[Row]]]:
        """Of each assessment, the items that were put to somebody."""
        asked = (row for row in self.rows("answers") if row["status"] != "not_asked")
        return ((occasion, list(rows)) for occasion, rows in groupby(asked, occasion_in))


def occasion_in(row: Row) -> Occasion:
    return Occasion(row["participant"], row["timepoint"], row["role"], row["occurrence"])
