"""Finds the option that words name without being its label: a synonym, a part, a misspelling or a count."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from flows.language import cache_by_language
from flows.reading.phrases import (
    BREAK,
    DIGITS,
    NO,
    NUMBER,
    SCALE,
    UNIT,
    Phrase,
    Phrases,
    any_plays,
    key_of,
    lexicon,
    without,
)

Label = tuple[Phrase, ...]

_LIKENESS = 0.8
_NAMES_NOTHING = ("small", "lead", "shift", "negation", "subject", "verb", "also", "either", "hum", NUMBER, UNIT)
_LARGEST = 10**9


class Match(NamedTuple):
    position: int
    is_plain: bool


def match_label(core: Phrases, labels: Sequence[Label], language: str) -> Match | None:
    """`None` unless exactly one label fits."""
    key, keys = key_of(core), [key_of(label) for label in labels]
    if not key:
        return None
    return (
        _only((n for n, label in enumerate(keys) if label == key), is_plain=not any_plays(core, DIGITS))
        or _synonym(key, keys, language)
        or _part(key, keys, language)
        or _reworded(key, keys, language)
        or _misspelling(key, keys, language)
    )


def is_misspelt(word: str, right: str) -> bool:
    """The first letter must be right, or "fever" would be Never."""
    if word[:1] != right[:1] or abs(len(word) - len(right)) > 2 or re.search("[0-9]", word + right):
        return False
    if _squeezed(word) == _squeezed(right) or sorted(word) == sorted(right):
        return True
    return len(right) > 3 and SequenceMatcher(None, word, right).ratio() >= _LIKENESS


def in_band(core: Phrases, labels: Sequence[Label], language: str) -> int | None:
    """The one option, such as "3-5 days", that holds a count such as "4 days"."""
    known, first = lexicon(language), core[0] if core else None
    if first is None or len(core) > 2 or not all(phrase.plays(UNIT) for phrase in core[1:]):
        return None
    count = int(first.key) if re.fullmatch("[0-9]{1,6}", first.key) else known.numbers.get(first.key)
    units = units_in(core[1:])
    if first.key in known.times:
        count, units = known.times[first.key], {"unit_times"}
    if count is None:
        return None
    if first.plays(DIGITS) and not units and not any(key_of(label).isdecimal() for label in labels):
        return None  # it is an option's number, as we asked
    fitting = (n for n, label in enumerate(labels) if count in _band(label) and _counts_in(label, units))
    found = _only(fitting, is_plain=False)
    return found.position if found else None


def units_in(phrases: Phrases) -> set[str]:
    return {role for phrase in phrases for role in phrase.roles if role.startswith("unit_")}


def _counts_in(label: Label, units: set[str]) -> bool:
    own = units_in([phrase for phrase in label if phrase.plays(UNIT)][:1])
    return not own or not units or bool(own & units)


def _band(label: Label) -> range:
    numbers = [phrase.key for phrase in label if phrase.plays(DIGITS)]
    match = re.fullmatch("([0-9]+)(?:-([0-9]+))?", "-".join(numbers))
    if not match:
        return range(0)
    low, high = int(match[1]), int(match[2] or match[1])
    bands = {
        "above": range(high + 1, _LARGEST),
        "at_least": range(low, _LARGEST),
        "below": range(low),
        "at_most": range(high + 1),
    }
    return next((band for role, band in bands.items() if any_plays(without(label, BREAK), role)), range(low, high + 1))


def _synonym(key: str, labels: list[str], language: str) -> Match | None:
    known = lexicon(language).roles
    roles = known.get(key, frozenset())
    if SCALE not in roles:
        return None
    same = {role for role in roles if role.startswith("means_")}
    near = {role.replace("near_", "means_") for role in roles if role.startswith("near_")}
    for wanted, is_plain in ((same, True), (near, False)):
        if fitting := [n for n, label in enumerate(labels) if wanted & _ideas(label, language, loosely=False)]:
            return _only(fitting, is_plain)
    return _only((n for n, label in enumerate(labels) if (same | near) & _ideas(label, language, loosely=True)), False)


def _ideas(label: str, language: str, loosely: bool) -> set[str]:
    """What a label means. If it is on no such list, what it comes near."""
    roles = lexicon(language).roles.get(label, ())
    own = {role for role in roles if role.startswith("means_")}
    if own or not loosely:
        return own
    return {role.replace("near_", "means_") for role in roles if role.startswith("near_")} - {NO}


def _part(key: str, labels: list[str], language: str) -> Match | None:
    """Plain if it leaves out only what other labels say too, as "somewhat" does among "... true"."""
    known, said = lexicon(language).roles, key.split()
    found = _only((n for n, label in enumerate(labels) if f" {key} " in f" {label} "), is_plain=False)
    if not found or key.isdecimal():
        return None

    def plays(word: str, *roles: str) -> bool:
        return not known.get(word, frozenset()).isdisjoint(roles)

    label = labels[found.position]
    left_out = f" {label} ".replace(f" {key} ", " ", 1).split()
    if any(plays(word, "negation") or word[0].isdigit() for word in left_out) or len(left_out) > 2 * len(said):
        return None
    if len(said) < 3 and not plays(key, "near_always") and all(plays(word, *_NAMES_NOTHING) for word in said):
        return None
    if any(word[0].isdigit() for word in said) and any(plays(word, "shift") for word in left_out):
        return None  # "5 days" is not "More than 5 days"
    uses = Counter(word for each in labels for word in set(each.split()))
    is_plain = all(not plays(word, "shift", "stress") and (uses[word] > 1 or plays(word, "lead")) for word in left_out)
    return Match(found.position, is_plain)


def _reworded(key: str, labels: list[str], language: str) -> Match | None:
    def usual(text: str) -> str:
        for word, first in lexicon(language).alike.items():
            text = f" {text} ".replace(f" {word} ", f" {first} ").strip()
        return text.replace(" - ", "-")

    said = usual(key)
    return _only((n for n, label in enumerate(labels) if usual(label) == said), is_plain=False)


def _misspelling(key: str, labels: list[str], language: str) -> Match | None:
    known, said = lexicon(language).roles, key.split()

    def fits(spelling: str) -> bool:
        if key.replace(" ", "") == spelling.replace(" ", ""):
            return not re.search("[0-9]", key)
        right = spelling.split()
        return len(said) == len(right) and all(
            word == other or (word not in known and is_misspelt(word, other))
            for word, other in zip(said, right, strict=True)
        )

    return _only((n for n, label in enumerate(labels) if any(map(fits, _spellings(label, language)))), is_plain=False)


@cache_by_language(4096)
def _spellings(label: str, language: str) -> list[str]:
    """With its synonyms, among which is a Hindi label in Latin letters."""
    ideas = _ideas(label, language, loosely=False)
    return [label, *(key for key, roles in lexicon(language).roles.items() if ideas & roles)]


def _squeezed(word: str) -> str:
    return re.sub(r"(.)\1+", r"\1", word)


def _only(positions: Iterable[int], is_plain: bool) -> Match | None:
    found = list(positions)
    return Match(found[0], is_plain) if len(found) == 1 else None
