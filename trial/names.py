"""Finds the people of one family in a text, and tells them from those of other families at the same address."""

import re
from collections.abc import Iterable
from typing import Any

from storage.tables import Participant, Respondent
from storage.transaction import Transaction

_SHORTEST = 2
# `\w` leaves out combining marks, such as the vowel signs of Indic scripts.
_LETTER = r"[\w\u0300-\u036f\u0900-\u0dff]"


class Names:
    """The words that point to some families and to none of `apart_from`.

    So a teacher whom two pupils share, or the surname of two siblings, points to neither.
    """

    def __init__(self, tx: Transaction, of: Iterable[int], apart_from: Iterable[int]) -> None:
        words = _words(tx, of) - _words(tx, apart_from)
        choices = "|".join(map(re.escape, sorted(words, key=len, reverse=True))) or "(?!)"
        self._pattern = re.compile(rf"(?<!{_LETTER})(?:{choices})(?:['’]?s)?(?!{_LETTER})", re.IGNORECASE)

    def are_in(self, text: str) -> bool:
        return self._pattern.search(text) is not None

    def are_plainly_in(self, text: str) -> bool:
        """Not in small letters only: "she will" says nothing about Will."""
        return any(not found.islower() for found in self._pattern.findall(text))

    def struck_from(self, value: Any, mark: str) -> Any:
        """A text, or every text within lists and mappings, with `mark` in the place of each name."""
        if isinstance(value, dict):
            return {key: self.struck_from(each, mark) for key, each in value.items()}
        if isinstance(value, list):
            return [self.struck_from(each, mark) for each in value]
        return self._pattern.sub(mark, value) if isinstance(value, str) else value


def _words(tx: Transaction, participants: Iterable[int]) -> set[str]:
    """The child by any part of their name, and the adults by the whole or the first: "Ms" and "van" name nobody."""
    found: set[str] = set()
    for participant in (tx.get(Participant, number) for number in participants):
        adults = [each.name for each in tx.all(Respondent, participant_id=participant.id)]
        parts = participant.name.split()
        found |= {participant.name, participant.top_problem, *adults, *parts[:1], *parts[-1:]}
        found |= {part for part in parts if not part.islower()}
        found |= {part for name in adults for part in name.split()[:1] if len(part.rstrip(".")) > 3}
    return {word.lower() for word in found if len(word) >= _SHORTEST}
