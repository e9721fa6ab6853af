"""`checkback score`: nothing is printed unless the whole file can be scored."""

import io
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from console.analysis.exports.cells import write_table
from console.authoring.catalogue import NEEDS_KEY
from instruments.file_scoring import FileScorer
from instruments.mistakes import InputError
from instruments.schema import Instrument
from instruments.spreadsheets import column_name, open_grid

_MOST_NAMED = 12


def score_file(instrument: Instrument, path: Path, output: BinaryIO, bands: bool, encoding: str | None) -> list[str]:
    """Returns notes on how the file was read."""
    if not instrument.scores:
        raise InputError(f"'{instrument.id}' has no scores. `checkback instruments` lists those that have.")
    expected = dict.fromkeys(column_name(name) for name in instrument.by_id)
    expected |= dict.fromkeys(f"q{number:02}" for number in range(1, 10) if f"q{number}" in expected)
    with open_grid(path, expected, encoding) as grid, tempfile.TemporaryFile() as spool:
        scorer = FileScorer(instrument, grid, bands)
        text = io.TextIOWrapper(spool, encoding="utf-8", newline="")
        write_table(text, scorer.rows())
        text.seek(0)
        shutil.copyfileobj(spool, output)
        output.flush()
        return [*grid.notes, *_notes(instrument, scorer)]


def _notes(instrument: Instrument, scorer: FileScorer) -> Iterator[str]:
    if absent := scorer.absent:
        named = ", ".join(absent[:_MOST_NAMED]) + (", ..." if len(absent) > _MOST_NAMED else "")
        yield f"These columns are absent, and count as missing: {named}."
    if scorer.renamed:
        yield f"The file's own {', '.join(scorer.renamed)} kept its values, under a name ending in _given."
    if scorer.saw_not_applicable:
        yield "NA was read as 'does not apply', which is not a gap. Leave a missing answer empty."
    if instrument.keys_needed:
        yield f"Left empty, because each {NEEDS_KEY}: {', '.join(instrument.keys_needed)}. A study can supply it."
