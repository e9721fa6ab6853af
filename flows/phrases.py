"""Finds phrases in a text, word by word. `locale/en/risk.toml` explains how they are written.

A set of places in the text is one integer, whose bit N stands for "the next word is number N". A phrase is tried at
every place at once, so no text can make it backtrack, and there is no large regular expression to compile.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from flows.spelling import Speller, Word
from flows.text import words

MOST_FILLERS = 4
MOST_IN_GAP = 6
_GAP, _OPENING, _CLOSING, _NUMBER = "...", "^", "$", "#"


@dataclass(frozen=True, eq=False, slots=True)
class _Slot:
    """One position in a phrase: any of `terms`, or any of the longer `phrases`. `first` is what it can begin with."""

    terms: frozenset[str] = frozenset()
    phrases: tuple["_Phrase", ...] = ()
    first: frozenset[str] = frozenset()
    optional: bool = False
    mark: str = ""


_Phrase = tuple[_Slot, ...]


class PhraseList:
    """One language's phrases, with the idioms that only look like them."""

    def __init__(self, source: Mapping[str, Any]) -> None:
        self._speller = Speller(source.get("spelling", {}))
        self._groups: Mapping[str, str] = source.get("groups", {})
        self._slots = {mark: _Slot(mark=mark) for mark in (_GAP, _OPENING, _CLOSING)}
        self._fillers = self._either(_entries(source.get("fillers", ""))).terms
        self._harmless = self._phrases(source.get("harmless", {}).values())
        self._wanted = self._phrases(source.get("phrases", {}).values())
        terms = self._fillers.union(*(slot.terms for slot in self._slots.values()))
        self._stem_lengths = sorted({len(term) - 1 for term in terms if term.endswith("*")})
        self._ending_lengths = sorted({len(term) - 1 for term in terms if term.startswith("*")})

    @classmethod
    def literal(cls, phrases: Iterable[str]) -> "PhraseList":
        """Plain words, in which no mark has a meaning."""
        return cls({"phrases": {"own": "\n".join(map(words, phrases))}})

    def find(self, text: Sequence[Word]) -> range | None:
        """The places of the words of one phrase that the text holds."""
        search = _Search(text, [self._terms(word) for word in text], self._fillers)
        if next(search.spans(self._wanted), None) is None:
            return None
        search.forget(list(search.spans(self._harmless)))
        return next(search.spans(self._wanted), None)

    def _terms(self, word: Word) -> set[str]:
        """Every term that would stand for this word in a phrase."""
        spellings = self._speller.readings(word)
        stems = {f"{each[:n]}*" for each in spellings for n in self._stem_lengths if n <= len(each)}
        endings = {f"*{each[-n:]}" for each in spellings for n in self._ending_lengths if n < len(each)}
        return spellings | stems | endings | ({_NUMBER} if word.plain[0].isdigit() else set())

    def _phrases(self, lists: Iterable[str]) -> list[_Phrase]:
        return [self._phrase(entry) for listed in lists for entry in _entries(listed)]

    def _phrase(self, entry: str) -> _Phrase:
        phrase = tuple(map(self._slot, entry.split()))
        if phrase[0].optional or phrase[0].mark in (_GAP, _CLOSING):
            raise ValueError(f"'{entry}' must begin with a word that is always there.")
        return phrase

    def _slot(self, written: str) -> _Slot:
        if written not in self._slots:
            self._slots[written] = self._read(written)
        return self._slots[written]

    def _read(self, written: str) -> _Slot:
        if written[0] + written[-1] == "[]":
            return replace(self._slot(written[1:-1]), optional=True)
        if "/" in written or "-" in written:
            return self._either(choice.replace("-", " ") for choice in written.split("/"))
        if written[0] + written[-1] == "<>":
            return self._either(_entries(self._groups[written[1:-1]]))
        letters = written.strip("*")
        if written != _NUMBER and (re.search(r"[][<>*^$.|()#]", letters) or len(words(letters).split()) != 1):
            raise ValueError(f"'{written}' is neither a word nor a mark that a phrase may hold.")
        term = written if written == _NUMBER else written.replace(letters, self._speller.fold(words(letters)))
        return _Slot(frozenset({term}), first=frozenset({term}))

    def _either(self, entries: Iterable[str]) -> _Slot:
        choices = [self._phrase(entry) for entry in entries]
        single = [choice[0] for choice in choices if len(choice) == 1]
        longer = [choice for choice in choices if len(choice) > 1]
        return _Slot(
            frozenset().union(*(slot.terms for slot in single)),
            (*longer, *(phrase for slot in single for phrase in slot.phrases)),
            frozenset().union(*map(_first, choices)),
        )


def _entries(listed: str) -> list[str]:
    return [entry.strip() for entry in re.split("[,\n]", listed) if entry.strip()]


def _first(phrase: _Phrase) -> frozenset[str]:
    return (phrase[1] if phrase[0].mark else phrase[0]).first


class _Search:
    """One text, as the places where each term stands."""

    def __init__(self, text: Sequence[Word], terms: Sequence[set[str]], fillers: frozenset[str]) -> None:
        self._places: dict[str, int] = {}
        for place, found in enumerate(terms):
            for term in found:
                self._places[term] = self._places.get(term, 0) | 1 << place
        self._present = frozenset(self._places)
        self._usable = self._everywhere = (1 << len(text)) - 1
        self._breaks = sum(word.opens_clause << place for place, word in enumerate(text)) | 1 << len(text)
        self._known: dict[frozenset[str], int] = {}
        self._fillers = self._where(fillers)

    def spans(self, phrases: Iterable[_Phrase]) -> Iterator[range]:
        for phrase in phrases:
            ends = 0 if self._present.isdisjoint(_first(phrase)) else self._after(phrase, self._everywhere)
            while ends:
                end = (ends & -ends).bit_length() - 1
                ends &= ends - 1
                yield range(next(n for n in reversed(range(end)) if self._after(phrase, 1 << n) >> end & 1), end)

    def forget(self, spans: Iterable[range]) -> None:
        """No phrase may use these words."""
        for span in spans:
            self._usable &= ~((1 << span.stop) - (1 << span.start))

    def _where(self, terms: frozenset[str]) -> int:
        if terms not in self._known:
            found = 0
            for term in terms & self._present:
                found |= self._places[term]
            self._known[terms] = found
        return self._known[terms]

    def _after(self, phrase: _Phrase, places: int) -> int:
        """Where the phrase ends, if it may begin at any of `places`."""
        for index, slot in enumerate(phrase):
            ahead = _skip(places, self._fillers, MOST_FILLERS) if index else places
            if slot.mark == _GAP:
                places = _skip(places, self._everywhere, MOST_IN_GAP)
            elif slot.mark:
                places = ahead & self._breaks
            else:
                places = self._through(slot, ahead) | (places if slot.optional else 0)
            if not places:
                break
        return places

    def _through(self, slot: _Slot, places: int) -> int:
        if self._present.isdisjoint(slot.first):
            return 0
        ends = (places & self._usable & self._where(slot.terms)) << 1
        for phrase in slot.phrases:
            if not self._present.isdisjoint(_first(phrase)):
                ends |= self._after(phrase, places)
        return ends


def _skip(places: int, skippable: int, most: int) -> int:
    for _ in range(most):
        if not places & skippable:
            break
        places |= (places & skippable) << 1
    return places
