"""The lists of words that we listen for: ours from `locale/`, with what a study has added."""

import tomllib
from dataclasses import dataclass
from functools import cache

from flows.language import cache_by_language, own_words, shipped_as
from flows.messages import LOCALE, SOURCE_LANGUAGE

RISK = "risk"
_FILES = ("words", "replies")


@dataclass(frozen=True)
class WordList:
    """A list that a study can add to. The first lines of `locale/en/word_lists.toml` explain each key."""

    id: str
    key: str
    note: str
    needed: bool = False
    up_to: int | None = None
    is_whole: bool = False

    @property
    def codes(self) -> list[str]:
        return [""] if self.up_to is None else [str(number) for number in range(self.up_to + 1)]


@cache
def open_lists() -> dict[str, WordList]:
    entries = tomllib.loads((LOCALE / SOURCE_LANGUAGE / "word_lists.toml").read_text(encoding="utf-8"))
    return {name: WordList(name, **{"key": name} | entry) for name, entry in entries.items()}


@cache_by_language()
def word_list(language: str, name: str = "words") -> dict[str, list[str]]:
    """The contents of one of a language's files, and the study's additions. It may have neither."""
    folder, english = shipped_as(language), _shipped(SOURCE_LANGUAGE, name)
    lists = dict(_shipped(folder, name)) if folder else {key: [] for key in english}
    for word in own_words(language).words if name in _FILES else ():
        key = open_lists()[word.list].key
        if key not in english:
            continue
        if word.code:
            # A number's place in its list is its value, so English fills the places that have no word.
            entries = lists[key] = [*lists[key], *english[key][len(lists[key]) :]]
            entries[int(word.code)] += f"|{word.text}"
        else:
            lists[key] = [*lists.get(key, ()), word.text]
    return lists


def shipped_words(language: str, words: WordList, code: str = "") -> list[str]:
    folder = shipped_as(language)
    found = (_shipped(folder, name).get(words.key) for name in _FILES) if folder else ()
    entries = next((each for each in found if each is not None), [])
    if not code:
        return entries
    return entries[int(code)].split("|") if int(code) < len(entries) else []


def listed_words(language: str, words: WordList, code: str = "") -> list[str]:
    """Ours and the study's, without the English that everybody may use."""
    own = (each.text for each in own_words(language).words if (each.list, each.code) == (words.id, code))
    return [*shipped_words(language, words, code), *own]


@cache
def _shipped(folder: str, name: str) -> dict[str, list[str]]:
    return tomllib.loads((LOCALE / folder / f"{name}.toml").read_text(encoding="utf-8"))
