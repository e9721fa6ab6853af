"""Mistakes in what people give us, as opposed to bugs in the program."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_SHOWN = 30
_MOST_LISTED = 12


class InputError(Exception):
    """One or more mistakes, each a line that names the place, the cause and the remedy."""

    def __init__(self, *mistakes: str) -> None:
        self.mistakes = tuple(dict.fromkeys(mistakes))
        shown = list(self.mistakes[:MOST_SHOWN])
        if hidden := len(self.mistakes) - len(shown):
            shown.append(f"... and {hidden} more.")
        super().__init__("\n".join(shown))


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    spellings = {candidate.casefold(): candidate for candidate in known}
    matches = get_close_matches(name.casefold()[:100], spellings, n=1, cutoff=cutoff)
    return spellings[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for a name that is not among `known`."""
    names = list(known)
    if match := nearest(name, names):
        return f"Did you mean '{match}'?"
    if not names:
        return "None is defined."
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}."


def listed(names: Iterable[str]) -> str:
    """For a note, which stays short however many there are."""
    found = list(dict.fromkeys(names))
    more = f" and {len(found) - _MOST_LISTED} more" if len(found) > _MOST_LISTED else ""
    return ", ".join(found[:_MOST_LISTED]) + more


class RowNumbers:
    """The rows that a note is about, as in `rows 3, 7-9`, in memory that does not grow with the file."""

    def __init__(self, numbers: Iterable[int] = ()) -> None:
        self._runs: list[list[int]] = []
        self._count = self._last = 0
        for number in numbers:
            self.add(number)

    def add(self, number: int) -> None:
        """In rising order."""
        if number == self._last:
            return
        self._count, self._last = self._count + 1, number
        if self._runs and self._runs[-1][1] == number - 1:
            self._runs[-1][1] = number
        elif len(self._runs) < _MOST_LISTED:
            self._runs.append([number, number])

    def __len__(self) -> int:
        return self._count

    def __str__(self) -> str:
        runs = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in self._runs)
        more = self._count - sum(last - first + 1 for first, last in self._runs)
        return f"{'row' if self._count == 1 else 'rows'} {runs}{f' and {more} more' if more else ''}"
