"""The words that we listen for in each language, from `locale/*/words.toml`."""

import tomllib
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from flows.messages import LOCALE
from flows.text import tidy, words

LANGUAGES = tuple(sorted(path.parent.name for path in LOCALE.glob("*/words.toml")))


class Command(StrEnum):
    BACK = "back"
    SKIP = "skip"
    LATER = "later"
    HELP = "help"
    LANGUAGE = "language"
    STOP = "stop"
    START = "start"
    WEB = "web"
    SWITCH = "switch"


@dataclass(frozen=True)
class Vocabulary:
    commands: dict[str, Command]
    numbers: dict[str, int]
    days_ago: dict[str, int]
    yes: frozenset[str]
    no: frozenset[str]
    go_ahead: frozenset[str]
    thanks: frozenset[str]
    please: frozenset[str]
    conjunctions: frozenset[str]
    out_of: frozenset[str]
    not_applicable: frozenset[str]
    around_a_code: frozenset[str]
    automatic: tuple[str, ...]
    automatic_words: tuple[str, ...]
    reactions: tuple[str, ...]


@cache
def word_list(language: str, name: str = "words") -> dict[str, list[str]]:
    return tomllib.loads((LOCALE / language / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def vocabulary(*languages: str) -> Vocabulary:
    """English, which everyone may use, and `languages`."""
    sources = [word_list(language) for language in dict.fromkeys(("en", *languages))]

    def listed(key: str) -> frozenset[str]:
        return frozenset(tidy(entry) for source in sources for entry in source[key])

    def counted(key: str) -> dict[str, int]:
        return {tidy(word): n for source in sources for n, entry in enumerate(source[key]) for word in entry.split("|")}

    return Vocabulary(
        commands={words(phrase): command for command in Command for phrase in listed(command.value)},
        numbers=counted("numbers"),
        days_ago=counted("days_ago"),
        yes=listed("yes"),
        no=listed("no"),
        go_ahead=listed("go_ahead") | listed("yes"),
        thanks=frozenset(map(words, listed("thanks"))),
        please=frozenset(map(words, listed("please"))),
        conjunctions=listed("and"),
        out_of=listed("out_of"),
        not_applicable=listed("not_applicable"),
        automatic=tuple(map(words, listed("automatic"))),
        automatic_words=tuple(map(words, listed("automatic_words"))),
        around_a_code=frozenset(map(words, listed("around_a_code"))),
        reactions=tuple(map(words, listed("reactions"))),
    )
