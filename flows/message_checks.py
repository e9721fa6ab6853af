"""Whether a study's rewording of our messages still works: its fields, and the replies that it asks for."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from flows.catalogue import plural_forms
from flows.language import own_words
from flows.messages import FIELD, SOURCE_LANGUAGE, Message, registry
from flows.text import tidy, words
from flows.vocabulary import Command
from flows.word_checks import lists_with, whole_replies
from flows.writing import is_unspaced

_QUOTED = re.compile(
    r"""["“”„«»「『]\s*([^"“”„«»「」『』]{1,30}?)\s*["“”«»」』]|(?<!\w)['‘](\w[^'‘’]{0,29})['’](?!\w)"""
)
_WORD = re.compile(r"[^\W\d_]+")
_ONE = re.compile(r"(?<![0-9])1(?![0-9])")
_TOUCHED_LINK = re.compile(r"\{link\}\S|\w\{link\}")
_SHORTEST_COMMAND = 3  # letters, for a word that only its capitals make suspect
_ASKED_FOR_IN_CAPITALS = (*Command, "not_applicable")
_MUST_NAME_ITS_COMMAND = "how_to_stop"


class Finding(NamedTuple):
    text: str
    is_mistake: bool  # or else only a warning


def message_findings(language: str, title: str = "") -> Iterator[Finding]:
    """Capitals in the study's `title` are its name, and no command."""
    for (name, form), own in own_words(language).messages.items():
        message = registry()[name]
        # "One minute" needs no number, but the Russian form for 1 is also the one for 21.
        optional = message.counts if form and len(plural_forms(language)[form]) == 1 else ""
        found = [Finding(text, True) for text in _field_mistakes(own.text, message, optional)]
        for text, is_mistake in found or _replies_named(FIELD.sub("…", own.text), message, language, title):
            yield Finding(f"{own.where}: '{name}' {text}", is_mistake)


def _field_mistakes(text: str, message: Message, optional: str) -> Iterator[str]:
    used, allowed = FIELD.findall(text), ", ".join(f"{{{name}}}" for name in message.fields)
    if re.search("[{}]", FIELD.sub("", text)):
        yield f"has a stray brace. {f'Only {allowed} may stand in braces' if allowed else 'Remove it'}."
    elif unknown := [name for name in used if name not in message.fields]:
        remedy = f"It can use {allowed}, written just so." if allowed else "It has no fields."
        yield f"cannot use {', '.join(f'{{{name}}}' for name in unknown)}. {remedy}"
    elif missing := [name for name in message.fields if name not in (*used, optional)]:
        yield f"lacks {', '.join(f'{{{name}}}' for name in missing)}. Put it in, untranslated."
    elif _TOUCHED_LINK.search(text):
        yield "has something right beside {link}, which a phone may take for part of it. Put a space between."


def _replies_named(text: str, message: Message, language: str, title: str) -> Iterator[Finding]:
    """A reply is named in capitals or in quotation marks. So are other things, so only some are sure mistakes."""
    marked = _marked(text)
    named = {name for each in marked for name in _understood_as(each, language)}
    unknown = [each for each in marked if not _understood_as(each, language) and each not in title]
    suspect = [each for each in unknown if len(each) >= _SHORTEST_COMMAND or not each.isupper()]
    unnamed = [name for name in _lists_named_by(message) if name not in named]
    missing = [name for name in unnamed if not _mentions(text, name, language)]
    asked_for = [each for each in unknown if re.search(rf"(?i:text|reply|send|type) \W?{re.escape(each)}", text)]
    in_place_of = missing or [name for name in unnamed if name not in message.names]
    if wrong := asked_for or (suspect if in_place_of else []):
        row = f"the word row '{in_place_of[0]}'" if len(in_place_of) == 1 else "its word row"
        remedy = f"Add it to {row}, or name a word from there."
        yield Finding(f"names {_listed(wrong)}, which we would not understand as a reply. {remedy}", True)
    elif missing:
        # Without capitals we cannot tell a reply that is left out from one that is named wrongly.
        is_mistake = message.id == _MUST_NAME_ITS_COMMAND or not any(char.islower() for char in text)
        remedy = "Name one from that word row, or add the one that you name to it."
        yield Finding(f"names no word that we would understand as {_listed(missing)}. {remedy}", is_mistake)
    elif capitals := [each for each in suspect if each.isupper()]:
        yield Finding(f"has {_listed(capitals)} in capitals. If families are to send it, add it to a word row.", False)
    if _ONE.search(message.text) and not _ONE.search(tidy(text)):
        yield Finding("no longer tells them to reply 1, which is what we wait for.", False)


def _lists_named_by(message: Message) -> list[str]:
    named = (name for each in _marked(message.text) for name in lists_with(each, SOURCE_LANGUAGE))
    return [*(name for name in named if name in _ASKED_FOR_IN_CAPITALS), *message.names]


def _marked(text: str) -> list[str]:
    """What stands in quotation marks, and each run of words in capitals."""
    runs: list[str] = []
    rest, end = _QUOTED.sub("…", text), None
    for match in _WORD.finditer(rest):
        if len(match[0]) > 1 and match[0].isupper():
            if end is not None and rest[end : match.start()] == " ":
                runs[-1] += f" {match[0]}"
            else:
                runs.append(match[0])
            end = match.end()
    return [*(double or single for double, single in _QUOTED.findall(text)), *runs]


def _understood_as(marked: str, language: str) -> set[str]:
    """The words before a command may be in capitals too, as in "SMS STOP"."""
    parts = marked.split()
    endings = (" ".join(parts[start:]) for start in range(len(parts) if marked.isupper() else 1))
    return next(filter(None, (lists_with(ending, language) for ending in endings)), set())


def _mentions(text: str, name: str, language: str) -> bool:
    plain = f" {words(text)} "
    return any((reply if is_unspaced(reply) else f" {reply} ") in plain for reply in whole_replies(language, name))


def _listed(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)
