"""A sheet's rows as the person who saved it sees them, and notes on whatever they do not see."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from instruments.cell_formats import UNCALCULATED, Look
from instruments.meanings import is_label
from instruments.mistakes import RowNumbers, listed
from instruments.workbooks import Layout, Merge

HIDDEN, STRUCK = "hidden", "struck through"


@dataclass
class Marks:
    """How one row was marked in its sheet. Cells are given by their index."""

    aside: str = ""  # HIDDEN or STRUCK, where somebody has set the whole row aside
    struck: set[int] = field(default_factory=set)
    held: dict[int, str] = field(default_factory=dict)  # the numbers behind the cells that were read as shown


class SheetView:
    """Takes the rows below the header, one after the other."""

    def __init__(self, layout: Layout, header_row: int, headings: Sequence[str]) -> None:
        self._layout, self._headings = layout, headings
        self._coming = sorted((merge for merge in layout.merges if merge.top > header_row), reverse=True)
        self._merged: list[tuple[Merge, str, Look | None]] = []
        self._filled: set[int] = set()
        self._filtered = RowNumbers()
        self._cautions: dict[tuple[int, str], RowNumbers] = defaultdict(RowNumbers)

    def see(self, number: int, cells: list[str], looks: dict[int, Look], columns: Sequence[str]) -> Marks:
        """Changes `cells` to what is seen."""
        cells += [""] * (len(columns) - len(cells))  # nothing is saved for an emptied cell at the end of a row
        self._fill_merged(number, cells, looks)
        filled = {index for index, cell in enumerate(cells[: len(columns)]) if cell.strip()}
        self._filled |= filled
        marks = Marks(struck={index for index in filled.intersection(looks) if looks[index].is_struck})
        if filled and number in self._layout.hidden_rows:
            if number in self._layout.filtered_rows:
                self._filtered.add(number)
            else:
                marks.aside = HIDDEN
        if filled and marks.struck == filled:
            marks.aside = STRUCK
        for index in filled.intersection(looks):
            if looks[index].shown and is_label(columns[index]):
                marks.held[index], cells[index] = cells[index], looks[index].shown
            elif looks[index].caution:
                self._cautions[index, looks[index].caution].add(number)
        for index in (index for index in filled if cells[index] == UNCALCULATED):
            self._cautions[index, "a formula has no saved result. Open the file in a spreadsheet and save it"].add(
                number
            )
        return marks

    def notes(self) -> Iterator[str]:
        if self._filtered:
            yield f"a filter has hidden {self._filtered}. Every row was read, hidden or not."
        hidden = (n for n in sorted(self._filled) if any(n + 1 in span for span in self._layout.hidden_columns))
        if names := listed(map(self._heading, hidden)):
            yield f"hidden columns were read like the others: {names}."
        for (index, caution), rows in self._cautions.items():
            yield f"{rows}, column {self._heading(index)}: {caution}."
        if self._layout.comments:
            yield f"the comments on these cells were not read: {listed(self._layout.comments)}."

    def _fill_merged(self, number: int, cells: list[str], looks: dict[int, Look]) -> None:
        self._merged = [each for each in self._merged if each[0].bottom >= number]
        if any(cells):  # otherwise it is only the lower half of a row that is two rows high
            for merge, text, look in self._merged:
                cells[merge.left - 1] = text
                looks |= {merge.left - 1: look} if look else {}
                self._cautions[merge.left - 1, "a merged cell counts for each of its rows"].add(number)
        while self._coming and self._coming[-1].top <= number:
            self._begin(self._coming.pop(), cells, looks)

    def _begin(self, merge: Merge, cells: list[str], looks: Mapping[int, Look]) -> None:
        index = merge.left - 1
        if index >= len(self._headings) or not cells[index]:
            return
        self._merged.append((merge, cells[index], looks.get(index)))
        if merge.right > merge.left:
            self._cautions[index, "a cell that is merged across columns counts for this column only"].add(merge.top)

    def _heading(self, index: int) -> str:
        return self._headings[index] or str(index + 1)
