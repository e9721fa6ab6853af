"""Cuts a reply into phrases, and tells what part each can play, from `locale/*/replies.toml`."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from flows.dates import calendar_words
from flows.language import cache_by_language
from flows.text import tidy, words
from flows.vocabulary import vocabulary, word_list

# A role is a key of the word lists, or one of these, which no language owns.
BREAK, QUERY, STAR, DIGITS, NUMBER, UNIT, SCALE = "break", "query", "star", "digits", "number", "unit", "scale"
SMILE, THUMB_UP, THUMB_DOWN, EMOJI, CALENDAR = "smile", "thumb_up", "thumb_down", "emoji", "calendar"
YES, NO, UNKNOWN = "means_yes", "means_no", "means_unknown"

_MARKS = {
    BREAK: [*".,;:!-=()[]\"'_\n"],
    QUERY: ["?"],
    STAR: ["*"],
    SMILE: [*"🙂😊☺😀😃😄😁😉😺🤗🥰😍😘❤♥💕💖💗💙💚💛💜🧡🌸🌼🌞⭐✨🎉👏🙏", ":)", ":-)", ";)", ";-)", "=)", ":d", "<3"],
    THUMB_UP: [*"👍👌✅✔"],
    THUMB_DOWN: [*"👎❌🚫"],
}
_ROLE_OF_MARK = {mark: role for role, marks in _MARKS.items() for mark in marks}
# `\w` lacks vowel signs.
_LETTER = r"(?:[^\W\d_½¼¾²³]|[\u0591-\u05bd\u064b-\u065f\u0670\u0900-\u0963\u0980-\u0ece\u102b-\u103e])"
_TOKEN = re.compile(
    rf"""(?:[:;=]'?-?\)|[:;=]'?-?\((?!\w)|:-?[/|d](?!\w)|(?<!\w):3(?!\w)|</?3(?!\w))  # a face or a heart
    | (?:(?<!\S)[-.,]|^-\ )? [0-9]+ (?:(?:[.,:/]|\ ?-\ ?)[0-9]+)*  # 7, -2, 2.5, 2-3 and 3/2/2027 stay whole
    | {_LETTER}+ (?:'{_LETTER}+)*
    | [^\ ]""",
    re.VERBOSE,
)
_BOLD = re.compile(r"(?<![\w*])\*+([^*\s](?:[^*]*[^*\s])?)\*+(?![\w*])")
_STRETCHED = re.compile(r"([^\W\d])\1{2,}")
_MOST_TOKENS = 8


@dataclass(frozen=True, slots=True)
class Phrase:
    """A listed phrase, or else one word, number or mark. It has no roles if we do not know it."""

    text: str  # as typed, with the space before it
    key: str  # spelled as the lists are
    roles: frozenset[str]

    def plays(self, *roles: str) -> bool:
        return not self.roles.isdisjoint(roles)


Phrases = Sequence[Phrase]


@dataclass(frozen=True)
class Lexicon:
    roles: dict[str, frozenset[str]]
    numbers: dict[str, int]
    ordinals: dict[str, int]
    times: dict[str, int]
    alike: dict[str, str]  # to the first of its group


def cut(text: str, language: str) -> list[Phrase]:
    tokens, known = list(_tokens(_BOLD.sub(r"\1", text))), lexicon(language).roles
    phrases: list[Phrase] = []
    while tokens:
        phrase, size = _first_phrase(tokens[:_MOST_TOKENS], known)
        if phrase.text == "x" and phrases and phrases[-1].plays(DIGITS):
            phrase = replace(phrase, roles=frozenset({"doubt"}))  # "2x" is a kiss, or twice
        is_repeated = bool(phrases) and phrase.key == phrases[-1].key
        if not (is_repeated and (phrase.key == "!" or phrase.plays(SMILE, EMOJI, QUERY, "thanks"))):
            phrases.append(phrase)
        del tokens[:size]
    return phrases


@cache_by_language(4096)
def cut_wording(text: str, language: str) -> tuple[Phrase, ...]:
    """For a study's own texts, which come again and again. What families write is never kept."""
    return tuple(cut(text, language))


def typed(phrases: Phrases) -> str:
    return "".join(phrase.text for phrase in phrases).strip()


def key_of(phrases: Phrases) -> str:
    return " ".join(phrase.key for phrase in phrases if not phrase.plays(BREAK))


def any_plays(phrases: Phrases, *roles: str) -> bool:
    return any(phrase.plays(*roles) for phrase in phrases)


def all_play(phrases: Phrases, *roles: str) -> bool:
    return all(phrase.plays(*roles) for phrase in phrases)


def without(phrases: Phrases, *roles: str) -> list[Phrase]:
    return [phrase for phrase in phrases if not phrase.plays(*roles)]


@cache_by_language()
def lexicon(language: str) -> Lexicon:
    """English, which everyone may use, and `language`."""
    sources, known = [word_list(each, "replies") for each in ("en", language)], vocabulary(language)

    def counted(name: str, first: int, step: int = 1) -> dict[str, int]:
        entries = (pair for source in sources for pair in enumerate(source.get(name, ())))
        return {_key(word): first + step * n for n, entry in entries for word in entry.split("|")}

    numbers = {_key(word): n for word, n in known.numbers.items()} | counted("tens", 30, 10)
    ordinals = counted("ordinals", 1)
    # "Once" is eleven in Spanish.
    times = {word: n for word, n in counted("so_many_times", 1).items() if word not in numbers}
    shared: Mapping[str, Iterable[str]] = {
        YES: known.yes,
        NO: known.no,
        NUMBER: [*numbers, *ordinals, *times],
        CALENDAR: [*calendar_words(language), *known.days_ago],
        "also": known.conjunctions,
        "out_of": known.out_of,
        "agrees": known.go_ahead,
        "small": known.not_applicable,
    }
    roles: dict[str, set[str]] = defaultdict(set)
    for role, entries in (pair for source in (*sources, shared) for pair in source.items()):
        family = UNIT if role.startswith("unit_") else SCALE if role.startswith(("means_", "near_")) else role
        for entry in entries:
            roles[_key(entry)] |= {role, family}
    groups = [entry.split("|") for source in sources for entry in source.get("alike", ())]
    alike = {_key(word): _key(group[0]) for group in groups for word in group}
    return Lexicon({key: frozenset(found) for key, found in roles.items()}, numbers, ordinals, times, alike)


def _first_phrase(tokens: list[tuple[str, str]], known: dict[str, frozenset[str]]) -> tuple[Phrase, int]:
    for size in range(len(tokens), 0, -1):
        key = " ".join(key for _, key in tokens[:size])
        for spelling in (key, _STRETCHED.sub(r"\1", key), _STRETCHED.sub(r"\1\1", key)):
            if spelling in known:
                roles = known[spelling] | _own_roles(key) - {EMOJI} if size == 1 else known[spelling]
                return Phrase("".join(text for text, _ in tokens[:size]), spelling, roles), size
    return Phrase(*tokens[0], _own_roles(tokens[0][1])), 1


def _own_roles(key: str) -> frozenset[str]:
    if key in _ROLE_OF_MARK:
        return frozenset({_ROLE_OF_MARK[key]})
    if re.fullmatch(r"[-.,]?[0-9][-0-9.,:/]*", key):
        return frozenset({DIGITS, NUMBER})
    is_emoji = key[0] in ":;=<" or unicodedata.category(key[0]) in ("So", "Cn")  # Cn: newer than this Python
    return frozenset({EMOJI} if is_emoji else ())


def _key(text: str) -> str:
    return " ".join(key for _, key in _tokens(text))


def _tokens(text: str) -> Iterator[tuple[str, str]]:
    """Each as typed, and as the lists would spell it."""
    tidied, end = " \n ".join(filter(None, map(tidy, text.splitlines()))), 0
    for match in _TOKEN.finditer(tidied):
        token = match[0]
        yield tidied[end : match.end()], (token[0].isalpha() and words(token)) or token.replace(" ", "")
        end = match.end()
