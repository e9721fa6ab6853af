"""The words that we listen for in each language, from `locale/*/words.toml` and a study's wording sheets."""

from dataclasses import dataclass
from enum import StrEnum

from flows.language import LANGUAGES, cache_by_language
from flows.text import tidy, words
from flows.word_lists import word_list

__all__ = ["CARRIER_WORDS", "LANGUAGES", "Command", "Vocabulary", "vocabulary", "word_list"]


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


# Twilio acts on these itself when one is the whole message. YES lifts its block too, but is never consent to us.
CARRIER_WORDS = {
    **dict.fromkeys(("stop", "stopall", "unsubscribe", "cancel", "end", "quit", "revoke", "optout"), Command.STOP),
    "info": Command.HELP,
}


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


@cache_by_language()
def vocabulary(*languages: str) -> Vocabulary:
    """English, which everyone may use, and `languages`."""
    sources = [word_list(language) for language in ("en", *languages)]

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
