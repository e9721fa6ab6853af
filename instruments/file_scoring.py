"""Scores a file of answers row by row, in memory that does not grow with the file."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from instruments.answers import Answer, Status, value_of
from instruments.codes import read_code
from instruments.expressions import Value, as_value
from instruments.mistakes import MOST_SHOWN, InputError, RowNumbers
from instruments.numbers import as_number
from instruments.schema import Instrument
from instruments.scoring import show_value, work_out
from instruments.spreadsheets import Grid

_REMEMBERED = 20_000  # results for each scale: few patterns of answers occur, so most rows are looked up
_NOT_APPLICABLE = "\0"
_RATIO = re.compile(r"-?[0-9]+/[0-9]+")
Code = str | None


class FileScorer:
    """Scores the rows of a file of answers."""

    def __init__(self, instrument: Instrument, grid: Grid, found: list[str | None], with_bands: bool = False) -> None:
        """`found` is the item or the fact in each of the file's columns."""
        self._instrument, self._grid = instrument, grid
        self._columns = {name: index for index, name in enumerate(found) if name}
        if twice := next((name for name in self._columns if found.count(name) > 1), None):
            raise InputError(grid.at(grid.header_row, twice, "there are two columns of this name. Remove one."))
        self.unused = [heading for name, heading in zip(found, grid.headings, strict=True) if not name]
        self._has_other_columns = any(name is None and heading for name, heading in zip(found, grid.names, strict=True))
        self._readers = [(name, index, self._reader(name)) for name, index in self._columns.items()]
        self._scales = [(name, scale.inputs, self._scorer(name)) for name, scale in instrument.scores.items()]
        self._shown = [name for name, scale in instrument.scores.items() if not scale.hidden]
        self._bands = [(name, system) for name in self._shown for system in instrument.scores[name].bands if with_bands]
        self._on_facts = [
            (name, facts, [each for each in scale.inputs if each not in instrument.facts])
            for name, scale in instrument.scores.items()
            if (facts := [each for each in scale.inputs if each in instrument.facts and each in self._columns])
        ]
        self.saw_not_applicable = False
        self.unfit_facts: dict[tuple[str, str], RowNumbers] = {}  # by column and value: they left a score empty

    @property
    def absent(self) -> list[str]:
        """The columns that some score could use and the file lacks."""
        used = {name for scale in self._instrument.scores.values() for name in scale.inputs}
        return [
            name for name in (*self._instrument.by_id, *self._instrument.facts) if name in used - set(self._columns)
        ]

    @property
    def added(self) -> list[str]:
        return [*self._shown, *(f"{name}_{system}" for name, system in self._bands)]

    @property
    def renamed(self) -> list[str]:
        return [
            heading for heading, name in zip(self._grid.headings, self._grid.names, strict=True) if name in self.added
        ]

    def rows(self) -> Iterator[Sequence[Code]]:
        """The header, and then each row with its scores. Mistakes are raised together, at the end."""
        yield [
            *(f"{heading}_given" if heading in self.renamed else heading for heading in self._grid.headings),
            *self.added,
        ]
        mistakes: list[str] = []
        for number, cells in self._grid.rows(mistakes):
            # Without an id to go by, dropping a row of gaps would shift every row after it.
            if self._has_other_columns and not any(cells):
                continue
            yield [*cells, *self._score(number, cells, mistakes)]
            if len(mistakes) >= MOST_SHOWN:
                raise InputError(*mistakes[: MOST_SHOWN - 1], "There may be more: the rest of the file was not read.")
        if mistakes:
            raise InputError(*mistakes)

    def _score(self, number: int, cells: list[str], mistakes: list[str]) -> list[Code]:
        codes: dict[str, Code] = {}
        for name, index, read in self._readers:
            try:
                codes[name] = read(cells[index])
            except ValueError as error:
                mistakes.append(self._grid.at(number, self._grid.headings[index], str(error)))
        for name, inputs, work in self._scales:
            codes[name] = work(tuple(map(codes.get, inputs)))
        shown = [_rounded(codes[name]) for name in self._shown]
        if self._on_facts and None in shown:
            self._blame_facts(number, codes)
        return [*shown, *(self._band(name, system, _rounded(codes[name])) for name, system in self._bands)]

    def _blame_facts(self, number: int, codes: dict[str, Code]) -> None:
        """A scale that has everything else and still no value cannot use the row's sex or grade."""
        for name, facts, others in self._on_facts:
            if codes[name] is None and all(codes.get(each) is not None for each in others):
                for fact in facts:
                    key = (fact, (codes.get(fact) or "")[:40])
                    if key in self.unfit_facts or len(self.unfit_facts) < MOST_SHOWN:
                        self.unfit_facts.setdefault(key, RowNumbers()).add(number)

    def _band(self, name: str, system: str, shown: Code) -> Code:
        value = as_number(shown or "")
        return None if value is None else self._instrument.scores[name].band(system, value)

    def _reader(self, name: str) -> Callable[[str], Code]:
        item = self._instrument.by_id.get(name)

        @lru_cache(maxsize=1000)
        def read(cell: str) -> Code:
            answer = read_code(cell, item) if item else Answer(Status.ANSWERED, cell or None)
            is_not_applicable = answer is not None and answer.status is Status.NOT_APPLICABLE
            self.saw_not_applicable |= is_not_applicable
            return _NOT_APPLICABLE if is_not_applicable else answer.value if answer else None

        return read

    def _scorer(self, name: str) -> Callable[[tuple[Code, ...]], Code]:
        instrument, scale = self._instrument, self._instrument.scores[name]
        decoders = [self._decoder(each) for each in scale.inputs]

        @lru_cache(maxsize=_REMEMBERED)
        def work(codes: tuple[Code, ...]) -> Code:
            values = {each: decode(code) for each, decode, code in zip(scale.inputs, decoders, codes, strict=True)}
            gaps = {
                each: Status.NOT_APPLICABLE
                for each, code in zip(scale.inputs, codes, strict=True)
                if code == _NOT_APPLICABLE
            }
            value = work_out(instrument, scale, values, gaps)
            return str(value) if isinstance(value, Fraction) else show_value(value)

        return work

    def _decoder(self, name: str) -> Callable[[Code], Value]:
        item, is_scale = self._instrument.by_id.get(name), name in self._instrument.scores

        @lru_cache(maxsize=1000)
        def decode(code: Code) -> Value:
            if code is None or code == _NOT_APPLICABLE:
                return None
            if item:
                return value_of(item, Answer(Status.ANSWERED, code))
            return Fraction(code) if is_scale and _RATIO.fullmatch(code) else as_value(code)

        return decode


@lru_cache(maxsize=_REMEMBERED)
def _rounded(code: Code) -> Code:
    """Between scales a score travels as an exact ratio, such as `21/2`, so that rounding happens only once."""
    return show_value(Fraction(code)) if code and _RATIO.fullmatch(code) else code
