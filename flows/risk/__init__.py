"""Listens for suicide, self-harm and abuse. A phrase list misses things, and the docs say so."""

from collections.abc import Sequence
from functools import cache, lru_cache

from flows.risk.patterns import PhraseList
from flows.risk.spelling import split
from flows.text import words
from flows.vocabulary import LANGUAGES, word_list
from flows.writing import is_unspaced

_MOST_STUDIES = 16


def sounds_dangerous(text: str, study_phrases: Sequence[str] = ()) -> bool:
    """Every language that we know is tried, whatever the study's: people in distress use their own."""
    return risk_phrase(text, study_phrases) is not None


def risk_phrase(text: str, study_phrases: Sequence[str] = ()) -> str | None:
    """The words of the text that sound dangerous, in lower case."""
    if text.isdigit() and len(text) <= 2 and not (study_phrases and _has_digits(tuple(study_phrases))):
        return None  # most replies
    lists = [_own(tuple(study_phrases))] if study_phrases else []
    if any(map(str.isalpha, text)):
        lists += _shipped()
    found = split(text)
    for phrases in lists:
        if span := phrases.find(found):
            return " ".join(found[place].typed for place in span)
    return None if text.isascii() else _inside_a_sentence(text, tuple(study_phrases))


def _inside_a_sentence(text: str, study_phrases: tuple[str, ...]) -> str | None:
    """Chinese, Japanese and Thai put no spaces between words, so their phrases are looked for anywhere."""
    unspaced = _unspaced(study_phrases)
    letters = words(text).replace(" ", "") if unspaced else ""
    return next((phrase for plain, phrase in unspaced.items() if plain in letters), None)


@lru_cache(maxsize=_MOST_STUDIES)
def _unspaced(study_phrases: tuple[str, ...]) -> dict[str, str]:
    return {words(phrase).replace(" ", ""): phrase for phrase in study_phrases if is_unspaced(words(phrase))}


@cache
def _shipped() -> list[PhraseList]:
    return [PhraseList(word_list(language, "risk")) for language in LANGUAGES]


@lru_cache(maxsize=_MOST_STUDIES)
def _own(study_phrases: tuple[str, ...]) -> PhraseList:
    return PhraseList.literal(study_phrases)


@lru_cache(maxsize=_MOST_STUDIES)
def _has_digits(study_phrases: tuple[str, ...]) -> bool:
    return any(map(str.isdigit, "".join(study_phrases)))
