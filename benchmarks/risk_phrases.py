"""The share of dangerous and of ordinary texts that the risk phrases hear. It prints no texts.

    python -m benchmarks.risk_phrases FILE...

Each file is unquoted TSV with the columns language, kind, dangerous (1 or 0) and text. Only text is needed: a file
with no `dangerous` column counts as all ordinary.
"""

import csv
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from flows.risk import sounds_dangerous


class Result(NamedTuple):
    language: str
    kind: str
    dangerous: bool
    heard: bool


def measure(path: Path) -> Iterator[Result]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        reader = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        if "text" not in (reader.fieldnames or ()):
            sys.exit(f"{path}: no column is named text. Name the columns in the first line, with tabs between them.")
        for row in reader:
            label = row.get("dangerous", "0")
            if None in row or None in row.values() or label not in ("0", "1"):
                sys.exit(f"{path}:{reader.line_num}: give one cell for each column, and 1 or 0 under dangerous.")
            yield Result(row.get("language", ""), row.get("kind", ""), label == "1", sounds_dangerous(row["text"]))


def table(results: Sequence[Result]) -> Iterator[str]:
    yield "| Texts | Dangerous, heard | Ordinary, heard |\n|---|---|---|"
    yield _line("All", results)
    for column in ("language", "kind"):
        for value in sorted({getattr(result, column) for result in results} - {""}):
            yield _line(f"{column} {value}", [result for result in results if getattr(result, column) == value])


def _line(name: str, results: Sequence[Result]) -> str:
    shares = (_share([each.heard for each in results if each.dangerous is wanted]) for wanted in (True, False))
    return f"| {name} | {' | '.join(shares)} |"


def _share(heard: Sequence[bool]) -> str:
    return f"{sum(heard)} of {len(heard)} ({sum(heard) / len(heard):.1%})" if heard else "-"


def main(names: Sequence[str]) -> None:
    if not names:
        sys.exit(__doc__)
    for path in map(Path, names):
        if not path.is_file():
            sys.exit(f"{path}: there is no such file. Check the name and the folder.")
        print(path.name, "", *table(list(measure(path))), "", sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
