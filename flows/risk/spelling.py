"""Cuts a text into words, and says what each may have been meant as: stretched, disguised or misspelt."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from flows.text import tidy, words

_PIECE = re.compile(r'([.,;:?!()،؛؟]+)|((?:[^\s.,;:?!()،؛؟"/-]|(?<=\b[a-z])!(?=[a-z])|(?<=\bsu)!)+)')
_STRETCHED = re.compile(r"(.)\1{2,}")
_DISGUISED = re.compile(r"[a-z][013457!@$*]+[a-z]|[a-z]{2}3$|^\$[a-z]")
_UNDISGUISED = str.maketrans("013457!@$", "oieastias")
_LONGEST_SWAPPED = 12
_SHORTEST_AFTER_PREFIX = 2


class Word(NamedTuple):
    typed: str
    plain: str
    spellings: frozenset[str]
    opens_clause: bool


def split(text: str) -> list[Word]:
    found: list[Word] = []
    opens = True
    for stop, typed in _PIECE.findall(tidy(text.replace("\n", "."))):
        parts = list(_parts(typed))
        for shown, plain, others in parts:
            found.append(Word(shown, plain, frozenset(_unstretched(plain)) | others, opens))
            opens = False
        opens = opens or bool(stop) or not parts  # an emoji ends a clause as a full stop does
    return found


def _parts(typed: str) -> Iterator[tuple[str, str, set[str]]]:
    """The words in what stands between two spaces: each as typed, in plain letters, and in other spellings."""
    plain = words(typed).split()
    meant: set[str] = set()
    if _DISGUISED.search(typed):
        meant = {words(typed.translate(_UNDISGUISED).replace("*", vowel)) for vowel in "aeiou"}
    elif not typed.isascii():  # squeezed before `ø` is spelt `oe`, or `døøø` would no longer look stretched
        meant = {words(_STRETCHED.sub(r"\1", typed))}
    if len(plain) == 1:
        yield typed, plain[0], meant
    else:
        # `k*ll` is one word, and `help*myself` is two.
        is_one = bool(meant) and typed.isascii() and min(map(len, plain), default=0) <= 2
        if is_one:
            yield typed, plain[0], meant | set(plain)
        else:
            yield from ((each, each, meant) for each in plain)


def _unstretched(word: str) -> set[str]:
    found = {word, _STRETCHED.sub(r"\1", word), _STRETCHED.sub(r"\1\1", word)}
    return found | {word[:-1]} if len(word) > 3 and word[-1] == word[-2] else found


class Speller:
    """One language's ways of writing the same word, from the `spelling` table of its phrases."""

    def __init__(self, table: Mapping[str, Any]) -> None:
        self._letters: list[tuple[str, str]] = list(table.get("letters", {}).items())
        self._swaps: bool = table.get("swapped_letters", False)
        self._prefixes = tuple(map(self.fold, words(table.get("prefixes", "")).split()))
        self._meant: dict[str, set[str]] = {}
        for word, others in table.get("words", {}).items():
            for other in words(others).split():
                self._meant.setdefault(self.fold(other), set()).add(self.fold(words(word)))
        self._near: dict[str, str] = {}
        for word in map(self.fold, words(table.get("one_slip", "")).split()):
            self._near |= dict.fromkeys(_shortened(word), word)
        self._lengths = {len(near) + extra for near in self._near for extra in (0, 1)}

    def fold(self, word: str) -> str:
        for written, same in self._letters:
            word = word.replace(written, same)
        return word

    def readings(self, word: Word) -> set[str]:
        found = set(map(self.fold, word.spellings))
        found.update([rest for spelling in found for rest in self._without_prefix(spelling)])
        for spelling in tuple(found):
            found.update(self._meant.get(spelling, ()))
            if self._swaps and len(spelling) <= _LONGEST_SWAPPED:
                found.update(_swapped(spelling))
            if len(spelling) in self._lengths:
                found.update(self._near[near] for near in _shortened(spelling) & self._near.keys())
        return found

    def _without_prefix(self, spelling: str) -> list[str]:
        """Arabic joins "and" and "the" to the next word, and French joins what it elides, as in "j'ai"."""
        if not spelling.startswith(self._prefixes):
            return []
        rests = (spelling[len(prefix) :] for prefix in self._prefixes if spelling.startswith(prefix))
        return [rest for rest in rests if len(rest) >= _SHORTEST_AFTER_PREFIX]


def _shortened(word: str) -> set[str]:
    """Two words that share one of these differ by a letter added, dropped, changed or moved."""
    return {word, *(word[:n] + word[n + 1 :] for n in range(1, len(word)))}


def _swapped(word: str) -> set[str]:
    """The first and last letters stay: moving those makes too many real words."""
    return {word[:n] + word[n + 1] + word[n] + word[n + 2 :] for n in range(1, len(word) - 2)}
