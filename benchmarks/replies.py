"""How many informal replies are read, put back, asked again or misread: `python -m benchmarks.replies FILE`.

The file has tabs between `language`, `kind`, `options`, `reply` and `expected`. `options` holds labels with `|`
between them, a span such as `1-10`, or a date's country. `expected` is the options' positions, the value, or `ask`.
"""

import argparse
import csv
import re
from collections import Counter, defaultdict
from datetime import date
from pathlib import Path
from typing import Any

from flows.dates import writes_month_first
from flows.reading.meanings import Meaning, Sense, meaning_of
from flows.reading.replies import Reader
from instruments.items import Item

_TODAY = date(2027, 2, 4)
_PLAIN = ("read", "put back rightly", "put back wrongly", "asked again", "misread")
_ASK = ("ask: stored", "ask: put back", "ask: asked again")
_AS_HOPED = ("read", "ask: asked again")


def meaning(row: dict[str, str], today: date = _TODAY) -> Meaning:
    kind, options, language = row["kind"], row["options"], row["language"]
    fields: dict[str, Any] = {"id": "item", "type": kind, "text": row.get("question") or "?"}
    labels = options.split("|") if kind in ("choice", "multiple") else []
    if labels:
        fields["options"] = [{"value": str(n), language: label} for n, label in enumerate(labels, 1)]
    elif span := re.fullmatch(r"(-?[0-9]+)-(-?[0-9]+)", options):
        fields |= {"range": span.groups()} if kind == "range" else {"min": span[1], "max": span[2]}
    reader = Reader(language, today, kind == "date" and writes_month_first(options))
    return meaning_of(row["reply"], Item.model_validate(fields), reader, labels)


def outcome(found: Meaning, expected: str) -> str:
    is_right = found.answer is not None and found.answer.value == expected
    if found.sense is Sense.ANSWER:
        return "ask: stored" if expected == "ask" else "read" if is_right else "misread"
    if found.sense is Sense.LIKELY:
        return "ask: put back" if expected == "ask" else "put back rightly" if is_right else "put back wrongly"
    return "ask: asked again" if expected == "ask" else "asked again"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--show", action="store_true", help="print each reply that did not go as hoped")
    parser.add_argument("--today", type=date.fromisoformat, default=_TODAY, help="the day on which they were sent")
    arguments = parser.parse_args()
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    with arguments.file.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            found = meaning(row, arguments.today)
            result = outcome(found, row["expected"])
            counts[row["language"]][result] += 1
            if arguments.show and result not in _AS_HOPED:
                print(f"{result}: {row['reply']!r} to {row['options']} is {found.sense.name}", found.answer or "")
    _print_table({**counts, "all": sum(counts.values(), Counter())})


def _print_table(counts: dict[str, Counter[str]]) -> None:
    columns = ("language", "plain", *_PLAIN, "read or put back rightly", *_ASK)
    print(f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    for language, count in counts.items():
        plain = sum(count[name] for name in _PLAIN)
        share = f"{(count['read'] + count['put back rightly']) / plain:.0%}" if plain else "-"
        cells = (language, plain, *(count[name] for name in _PLAIN), share, *(count[name] for name in _ASK))
        print(f"| {' | '.join(map(str, cells))} |")


if __name__ == "__main__":
    main()
