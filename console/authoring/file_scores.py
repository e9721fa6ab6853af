"""`checkback score`: nothing is printed unless the whole file can be scored."""

import io
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from console.analysis.exports.cells import write_table
from console.authoring.catalogue import NEEDS_KEY
from instruments.file_scoring import FileScorer
from instruments.item_headings import ItemHeadings
from instruments.meanings import is_id
from instruments.mistakes import InputError, listed
from instruments.schema import Instrument
from instruments.spreadsheets import open_grid


def score_file(
    instrument: Instrument, path: Path, output: BinaryIO, bands: bool, encoding: str | None, prefix: str = ""
) -> list[str]:
    """Returns notes on how the file was read."""
    if not instrument.scores:
        raise InputError(f"'{instrument.id}' has no scores. `checkback instruments` lists those that have.")
    headings = ItemHeadings(instrument, prefix)
    with open_grid(path, headings.wanted, encoding) as grid, tempfile.TemporaryFile() as spool:
        scorer = FileScorer(instrument, grid, headings.find(grid), bands)
        text = io.TextIOWrapper(spool, encoding="utf-8", newline="")
        write_table(text, scorer.rows())
        text.seek(0)
        shutil.copyfileobj(spool, output)
        output.flush()
        grid.note_unused((each for each in scorer.unused if not is_id(each)), "were copied, and count in no score")
        return [*grid.notes, *_notes(instrument, scorer)]


def _notes(instrument: Instrument, scorer: FileScorer) -> Iterator[str]:
    if absent := scorer.absent:
        yield f"These columns are absent, and count as missing: {listed(absent)}."
    for (fact, value), rows in scorer.unfit_facts.items():
        cause = f"the key has nothing for '{value}'" if value else "the cell is empty"
        yield f"Scores that go by {fact} are empty in {rows}, because {cause}. {_what_it_takes(instrument, fact)}"
    if scorer.renamed:
        yield f"The file's own {', '.join(scorer.renamed)} kept its values, under a name ending in _given."
    if scorer.saw_not_applicable:
        yield "NA was read as 'does not apply', which is not a gap. Leave a missing answer empty."
    if instrument.keys_needed:
        yield f"Left empty, because each {NEEDS_KEY}: {', '.join(instrument.keys_needed)}. A study can supply it."


def _what_it_takes(instrument: Instrument, fact: str) -> str:
    values: list[str] = []
    for scale in instrument.scores.values():
        if scale.by == fact:
            values += scale.norms
        elif scale.formula and scale.formula.source == fact:
            values += scale.lookup
        elif scale.formula:
            tests = (test.source for test in scale.formula.tests() if test.names == (fact,))
            values += (word for test in tests for word in re.findall("'([^']*)'", test))
    return f"It takes {listed(values)}." if values else f"`checkback instruments {instrument.id}` shows the key."
