"""Which item a column of answers stands for, when other programs have named it: `Q01`, `gad7_1`, `parent_gad7_q1`."""

import re
from collections import defaultdict

from instruments.meanings import column_name
from instruments.mistakes import InputError, listed
from instruments.schema import Instrument
from instruments.spreadsheets import Grid, Wanted


class ItemHeadings:
    """The headings that one instrument's items can have. With a `prefix`, only those that begin with it count."""

    def __init__(self, instrument: Instrument, prefix: str = "") -> None:
        self._prefix = column_name(prefix)
        self._items = {column_name(name): name for name in instrument.by_id}
        self._facts = {column_name(name): name for name in instrument.facts}
        self._family = family = instrument.id.casefold().split("_")[0]
        names = dict.fromkeys([instrument.id.casefold(), family, family.rstrip("0123456789")])
        # The longest name is tried first, so that gad7_1 is not item 71 of the gad.
        spellings = ("_?".join(re.findall("[a-z]+|[0-9]+", name)) for name in names)
        self._starts = [re.compile(f"(?:.*_)?{each}{'(?![0-9])' * each[-1].isdigit()}_?") for each in spellings]

    @property
    def wanted(self) -> Wanted:
        return Wanted(self._items, lambda name: self._items.get(self._split(name)[1]))

    def find(self, grid: Grid) -> list[str | None]:
        """The item or the fact that each of the file's columns holds."""
        sets: dict[str, dict[str, str]] = defaultdict(dict)
        for name in grid.names:
            start, item = self._split(name)
            if item:
                sets[start][name] = item
        start = "" if "" in sets else self._only_set(grid, sets)
        chosen = sets[start]
        if start and not self._prefix:
            self._refuse_another_numbering(grid, start, chosen)
        if fuller := next((each.rstrip("_") for each, found in sets.items() if len(found) > len(chosen)), None):
            grid.note(
                f"more of the items stand under {fuller}, and were not read. To score them, add --prefix {fuller}."
            )
        items = [chosen.get(name) for name in grid.names]
        if twice := next((item for item in items if item and items.count(item) > 1), None):
            raise InputError(grid.at(grid.header_row, twice, "there are two columns for this item. Remove one."))
        # Other columns are only copied, so two of one name do no harm.
        grid.understand(None, {index: item for index, item in enumerate(items) if item})
        return [
            self._items[item] if item else self._facts.get(name) for name, item in zip(grid.names, items, strict=True)
        ]

    def _only_set(self, grid: Grid, sets: dict[str, dict[str, str]]) -> str:
        """A lone `gad7` or `gad_7` beside a set of items is their total."""
        full = {start: found for start, found in sets.items() if len(found) >= min(2, len(self._items))}
        if len(full) > 1:
            starts = [start.rstrip("_") for start in full]
            message = f"there are several sets of items: {listed(starts)}. Choose one, as with --prefix {starts[0]}."
            raise InputError(grid.at(grid.header_row, None, message))
        if not full:
            message = f"no columns were found for the items. Name them {listed(self._items.values())}."
            raise InputError(grid.at(grid.header_row, None, message))
        return next(iter(full))

    def _refuse_another_numbering(self, grid: Grid, start: str, chosen: dict[str, str]) -> None:
        """Item 5 of a long form is not item 5 of its short form. One more is usually a question on impairment."""
        others = (name.removeprefix(start) for name in grid.names if name.startswith(start) and name not in chosen)
        numbers = {int(match[1]) for rest in others if (match := re.fullmatch(r"[a-z]?_?([0-9]{1,3})", rest))}
        if 0 in numbers and len(chosen) < len(self._items):
            why = "seem to be numbered from 0. Number them from 1"
        elif len(numbers - {0}) > 1 and self._family not in start.replace("_", ""):
            why = f"go on to {max(numbers)}, so they may be from another form, whose items have other numbers"
        else:
            return
        prefix = start.rstrip("_")
        message = f"the {prefix} columns {why}. If their numbers are this instrument's, add --prefix {prefix}."
        raise InputError(grid.at(grid.header_row, None, message))

    def _split(self, name: str) -> tuple[str, str]:
        """What stands before the item, and the item. Both are empty for any other column."""
        if self._prefix:
            rest = name.removeprefix(self._prefix)
            if rest == name or (self._prefix[-1] + rest[:1]).isdigit():  # week_1 is not the start of week_12
                return "", ""
            if item := self._item(rest.lstrip("_")):
                return self._prefix, item
        elif (plain := _without_zeros(name)) in self._items or name in self._items:
            return "", name if name in self._items else plain
        elif not name.isdigit() and (item := self._item(name)):
            return name.rstrip("0123456789"), item
        for start in self._starts:
            if (match := start.match(name)) and (item := self._item(name[match.end() :])):
                return match[0], item
        return "", ""

    def _item(self, rest: str) -> str:
        numbered = re.sub(r"^(q|i|item|question)?_?(?=[0-9])", "q", _without_zeros(rest))
        return next((each for each in (rest, numbered) if each in self._items), "")


def _without_zeros(name: str) -> str:
    return re.sub(r"(?<![0-9])0+(?=[0-9])", "", name)
