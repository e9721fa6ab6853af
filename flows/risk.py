"""Listens for suicide, self-harm and abuse. A phrase list misses things, and the docs say so."""

import re
from collections.abc import Sequence
from functools import cache

from flows.text import tidy, words
from flows.vocabulary import LANGUAGES, word_list

_STRETCHED = re.compile(r"(.)\1{2,}")
_SYNTAX = re.compile(r"(\\S|[()|?*+\[\]{},0-9 ]+)")


def sounds_dangerous(text: str, study_phrases: Sequence[str] = ()) -> bool:
    """Every language that we know is tried, whatever the study's: people in distress use their own."""
    plain = words(text)
    spellings = {plain}
    if len(text) > 2 or not text.isascii():  # most replies are a digit, which cannot be stretched
        spellings |= {_STRETCHED.sub(r"\1", plain), _STRETCHED.sub(r"\1\1", plain), _short_vowels(text)}
    patterns = _patterns(tuple(study_phrases))
    return any(patterns.search(f" {spelling} ") for spelling in spellings)


def _short_vowels(text: str) -> str:
    """Stretched letters are squeezed before `ø` is spelt `oe`, or `døøø` would no longer look stretched."""
    return words(_STRETCHED.sub(r"\1", tidy(text)))


@cache
def _patterns(study_phrases: tuple[str, ...]) -> re.Pattern[str]:
    shipped = [_fold(pattern) for language in LANGUAGES for pattern in word_list(language, "risk")["risk"]]
    own = [re.escape(plain) for phrase in study_phrases if (plain := words(phrase))]
    return re.compile(f" (?:{'|'.join(shipped + own)}) ")


def _fold(pattern: str) -> str:
    """Spells the letters of a pattern as `words` spells a message."""
    return "".join(part if _SYNTAX.fullmatch(part) else words(part) for part in _SYNTAX.split(pattern))
