"""Mistakes in the words that a study adds to those we listen for. A reply must never have two meanings."""

from collections.abc import Iterator, Sequence

from flows.language import OwnWord, cache_by_language, own_words
from flows.messages import SOURCE_LANGUAGE
from flows.risk import risk_phrase
from flows.text import tidy, words
from flows.vocabulary import CARRIER_WORDS, Command
from flows.word_lists import RISK, listed_words, open_lists

_HEARD_IN_ALL = (Command.STOP, Command.HELP)
_AGREEING = ({"yes", "go_ahead", "thanks"}, {"go_ahead", "start"})
# Small words are passed over in a reply, so they must be none of these.
_WOULD_HIDE = {
    "please": (*Command, "no", "dont_know", "not_applicable", "numbers", "days_ago"),
    "nothing": tuple(Command),
    "and": (*Command, "numbers"),
    "out_of": (*Command, "numbers"),
}
_SHORTEST_AUTOMATIC = 6

Meaning = tuple[str, str]  # a list, and the number within it


def word_mistakes(language: str, languages: Sequence[str]) -> Iterator[str]:
    for word in own_words(language).words:
        if cause := _malformed(word) or _collision(word, language, languages):
            yield f"{word.where}: '{word.text}' cannot be in '{word.list}': {cause}. Take it out, or choose another."


def lists_with(text: str, language: str) -> set[str]:
    """The lists in which a whole reply is found, for somebody who speaks this language."""
    return {name for name, _ in _meanings(language).get(_key(text), ())}


def whole_replies(language: str, name: str) -> list[str]:
    return [key for key, meanings in _meanings(language).items() if (name, "") in meanings]


def _malformed(word: OwnWord) -> str | None:
    letters = words(word.text)
    if letters.replace(" ", "").isdigit():
        return "a number is an answer"
    if not letters and word.list not in ("yes", "no", "go_ahead", "and", "out_of", "doubt"):
        return "it holds no letter"
    if word.list == "automatic" and len(letters) < _SHORTEST_AUTOMATIC:
        return "it is so short that people's own messages begin with it too"
    return None


def _collision(word: OwnWord, language: str, languages: Sequence[str]) -> str | None:
    key, meant = _key(word.text), (word.list, word.code)
    if word.list == RISK:
        return _everyday_reply(word, languages)
    if meant in _meanings(SOURCE_LANGUAGE).get(key, ()):
        return None  # it means this to everybody already
    is_whole = open_lists()[word.list].is_whole
    if is_whole and CARRIER_WORDS.get(key, word.list) != word.list:
        return f"carriers take it for {CARRIER_WORDS[key].upper()}"
    negations = (listed_words(each, open_lists()["negation"]) for each in (SOURCE_LANGUAGE, language))
    if word.list in ("please", "yes") and any(key == _key(text) for listed in negations for text in listed):
        return "it is also a negation"
    for other in languages:
        for name, code in sorted(_meanings(other).get(key, ())):
            is_heard = other == language or name in _HEARD_IN_ALL or word.list in _HEARD_IN_ALL
            can_clash = is_whole or name in _WOULD_HIDE.get(word.list, ())
            is_alike = (name, code) == meant or (not code and any({name, word.list} <= each for each in _AGREEING))
            if is_heard and can_clash and not is_alike:
                return f"in '{other}' it also means '{f'{name} {code}'.strip()}'"
    if is_whole and word.list != Command.HELP and risk_phrase(word.text):
        return "it is heard as a risk phrase"
    return None


def _everyday_reply(word: OwnWord, languages: Sequence[str]) -> str | None:
    for language in languages:
        for key, meanings in _meanings(language).items():
            name = min(meanings)[0]
            if name != Command.HELP and _is_whole_match(word.text, key):
                return f"in '{language}' the reply '{key}' means '{name}', and each would raise an urgent alert"
    return None


def _is_whole_match(phrase: str, reply: str) -> bool:
    stem = words(phrase)
    return reply == stem or (phrase.endswith("*") and reply.startswith(stem) and " " not in reply[len(stem) :])


def _key(text: str) -> str:
    return words(text) or tidy(text)


@cache_by_language()
def _meanings(language: str) -> dict[str, set[Meaning]]:
    found: dict[str, set[Meaning]] = {}
    for listed in (each for each in open_lists().values() if each.is_whole):
        for code in listed.codes:
            for text in (*listed_words(SOURCE_LANGUAGE, listed, code), *listed_words(language, listed, code)):
                found.setdefault(_key(text), set()).add((listed.id, code))
    return found
