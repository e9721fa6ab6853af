"""Finds phrases in a text, word by word. `locale/en/risk.toml` explains how they are written.

A set of places in the text is one integer, whose bit N stands for "the next word is number N". A phrase is tried at
every place at once, so no text can make it backtrack, and there is no large regular expression to compile.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from flows.risk.spelling import Speller, Word
from flows.text import words

_MOST_FILLERS = 4
_LONG_PHRASE = 4
_SHORTEST_STEM = 2
_OPENING, _CLOSING, _NUMBER, _NEAR = "^", "$", "#", "~"
_STRAY = "one word"
_MOST_IN_GAP = {_STRAY: 1, "...": 6, _NEAR: 12}


@dataclass(frozen=True, eq=False, slots=True)
class _Slot:
    """One position in a phrase: any of `terms`, or any of the longer `phrases`. `first` is what it can begin with."""

    terms: frozenset[str] = frozenset()
    phrases: tuple["_Phrase", ...] = ()
    first: frozenset[str] = frozenset()
    optional: bool = False
    mark: str = ""


_Phrase = tuple[_Slot, ...]


class _Index:
    """Phrases, filed under a part that each needs, so that a text tries only a few of them."""

    def __init__(self, phrases: Sequence[_Phrase]) -> None:
        self._phrases = phrases
        self._numbers: dict[str, list[int]] = {}
        self._needs = [[slot.first for slot in phrase if slot.first and not slot.optional] for phrase in phrases]
        for number, needs in enumerate(self._needs):
            for term in min(needs, key=len):
                self._numbers.setdefault(term, []).append(number)

    def possible(self, terms: frozenset[str]) -> Iterator[_Phrase]:
        for number in sorted({number for term in terms for number in self._numbers.get(term, ())}):
            if not any(map(terms.isdisjoint, self._needs[number])):
                yield self._phrases[number]


class PhraseList:
    """One language's phrases, with the idioms that only look like them."""

    def __init__(self, source: Mapping[str, Any]) -> None:
        self._speller = Speller(source.get("spelling", {}))
        self._groups: Mapping[str, str] = source.get("groups", {})
        self._slots = {mark: _Slot(mark=mark) for mark in (*_MOST_IN_GAP, _OPENING, _CLOSING)}
        self._fillers = self._either(_entries(source.get("fillers", ""))).terms
        self._harmless = _Index(self._phrases(source.get("harmless", {}).values()))
        wanted = self._phrases(source.get("phrases", {}).values())
        looser = [each for phrase in wanted for each in _with_a_stray_word(phrase)] if self._fillers else []
        self._wanted = _Index(wanted + looser)
        terms = self._fillers.union(*(slot.terms for slot in self._slots.values()))
        self._stem_lengths = sorted({len(term) - 1 for term in terms if term.endswith("*")})
        self._ending_lengths = sorted({len(term) - 1 for term in terms if term.startswith("*")})

    @classmethod
    def literal(cls, phrases: Iterable[str]) -> "PhraseList":
        """Plain words. The only mark with a meaning is a `*` that ends a word, which allows any ending."""
        plain = (" ".join(map(_plain_term, phrase.split())) for phrase in phrases)
        return cls({"phrases": {"own": "\n".join(plain)}})

    def find(self, text: Sequence[Word]) -> range | None:
        """The places of the words of one phrase that the text holds."""
        search = _Search(text, [self._terms(word) for word in text], self._fillers)
        if next(search.spans(self._wanted), None) is None:
            return None
        idioms = search.spans(self._harmless)
        # "I cut myself. Shaving is next" is no idiom.
        search.forget([span for span in idioms if not any(text[place].opens_clause for place in span[1:])])
        return next(search.spans(self._wanted), None)

    def _terms(self, word: Word) -> set[str]:
        """Every term that would stand for this word in a phrase."""
        spellings = self._speller.readings(word)
        stems = {f"{each[:n]}*" for each in spellings for n in self._stem_lengths if n <= len(each)}
        endings = {f"*{each[-n:]}" for each in spellings for n in self._ending_lengths if n < len(each)}
        return spellings | stems | endings | ({_NUMBER} if word.plain[0].isdigit() else set())

    def _phrases(self, lists: Iterable[str]) -> list[_Phrase]:
        return [self._phrase(order) for listed in lists for entry in _entries(listed) for order in _orders(entry)]

    def _phrase(self, entry: str) -> _Phrase:
        phrase = tuple(map(self._slot, entry.split()))
        if phrase[0].optional or phrase[0].mark not in ("", _OPENING):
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
        if written != _NUMBER and (re.search(r"[][<>*^$.|()#~]", letters) or len(words(letters).split()) != 1):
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


def _plain_term(typed: str) -> str:
    plain = words(typed)
    is_stem = typed.endswith("*") and len(plain.rpartition(" ")[2]) >= _SHORTEST_STEM
    return f"{plain}*" if is_stem else plain


def _entries(listed: str) -> list[str]:
    return [entry.strip() for entry in re.split("[,\n]", listed) if entry.strip()]


def _orders(entry: str) -> list[str]:
    one, near, other = entry.partition(_NEAR)
    return [entry, f"{other} {near} {one}"] if near else [entry]


def _with_a_stray_word(phrase: _Phrase) -> list[_Phrase]:
    """A long phrase is still itself with one word of any kind inside it. A short one is not: "end of my life"."""
    needed = sum(not (slot.optional or slot.mark) for slot in phrase)
    if needed < _LONG_PHRASE or any(slot.mark in _MOST_IN_GAP for slot in phrase):
        return []
    stray = _Slot(mark=_STRAY)
    inner = (n for n in range(1, len(phrase)) if not (phrase[n - 1].mark or phrase[n].mark))
    return [(*phrase[:n], stray, *phrase[n:]) for n in inner]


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

    def spans(self, phrases: _Index) -> Iterator[range]:
        for phrase in phrases.possible(self._present):
            ends = self._after(phrase, self._everywhere)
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
            ahead = _skip(places, self._fillers, _MOST_FILLERS) if index else places
            if slot.mark in _MOST_IN_GAP:
                places = _skip(places, self._everywhere, _MOST_IN_GAP[slot.mark])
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
