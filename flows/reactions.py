"""Texts that a phone writes, not its owner: reactions and automatic replies."""

import re
from collections.abc import Sequence

from flows.text import tidy, words
from flows.vocabulary import LANGUAGES, vocabulary

_QUOTED = re.compile(r'([^"]{0,60})"(.+)"([^"]{0,60})', re.DOTALL)
_GOOGLE_MARKS = ("\u200a\u200b", "\u200a\u200c")
_MOST_WORDS = 6
_SHORTEST_CUT = 12


def has_quote(text: str) -> bool:
    """A cheap test that spares loading our recent messages for most replies."""
    return any(mark in text for mark in '"“”„«»')


def reaction_remainder(text: str, our_messages: Sequence[str], languages: Sequence[str] = ()) -> str | None:
    """`None` unless `text` is a reaction; then the part of it that is not our own words, to screen for danger.

    The wording follows the phone's language, so it is known by its shape: a few words around one of our messages.
    """
    match = _QUOTED.fullmatch(tidy(text))
    if not match:
        return None
    around = words(f"{match[1]} {match[3]}")
    if len(around.split()) <= _MOST_WORDS and _quotes_us(match[2], our_messages):
        return around
    if around in vocabulary(*LANGUAGES, *languages).reactions or any(mark in text for mark in _GOOGLE_MARKS):
        return text
    return None


def is_only_a_reaction(remainder: str, languages: Sequence[str] = ()) -> bool:
    """Whether the words around a quotation are a phone's, and not its owner's."""
    usual = {word for phrase in vocabulary(*LANGUAGES, *languages).reactions for word in phrase.split()}
    around = match[1] + " " + match[3] if (match := _QUOTED.fullmatch(tidy(remainder))) else remainder
    return usual.issuperset(words(around).split())


def is_automatic(text: str, languages: Sequence[str] = ()) -> bool:
    return len(text) > 9 and words(text[:80]).startswith(vocabulary(*LANGUAGES, *languages).automatic)


def is_only_automatic(text: str, languages: Sequence[str] = ()) -> bool:
    """Whether a text that begins like an automatic reply also goes on like one."""
    known = vocabulary(*LANGUAGES, *languages)
    usual = {word for phrase in (*known.automatic, *known.automatic_words) for word in phrase.split()}
    return is_automatic(text, languages) and usual.issuperset(words(text).split())


def _quotes_us(quote: str, our_messages: Sequence[str]) -> bool:
    start = quote.strip().removesuffix("...").strip()
    return any(
        ours == quote.strip() or (len(start) >= _SHORTEST_CUT and ours.startswith(start))
        for ours in map(tidy, our_messages)
    )
