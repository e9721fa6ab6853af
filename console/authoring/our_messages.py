"""Our own texts as one study sends them, for its wording sheet and its printed protocol."""

from collections.abc import Sequence
from dataclasses import dataclass

from flows.catalogue import catalogue, plural_forms
from flows.messages import Message, in_use
from scheduler.protocol.study import Study

_EXAMPLES = 4


@dataclass(frozen=True)
class WordedMessage:
    """`texts` is by language, with its fields unfilled. It is empty where a language has no text yet."""

    id: str
    note: str
    seen_in: str  # chat, telegram, mail, web or paper
    texts: dict[str, str]
    plural_form: str = ""  # such as `one`, for a text that takes the place of the general one for some numbers


def our_messages(study: Study, blank_forms: bool = False) -> list[WordedMessage]:
    """Every text of ours that a family of this study can get, in the order of a conversation.

    `blank_forms` adds the plural forms that its languages have and that nobody has worded.
    """
    voices = {str(language): catalogue(language) for language in study.languages}
    found = []
    for message in in_use().values():
        for form, note in _notes(message, study.languages).items():
            texts = {language: voice.wording(message, form) for language, voice in voices.items()}
            if blank_forms or not form or any(texts.values()):
                found.append(WordedMessage(message.id, note, message.seen_in, texts, form))
    return found


def _notes(message: Message, languages: Sequence[str]) -> dict[str, str]:
    """By plural form."""
    counts: dict[str, list[str]] = {}
    for language in languages if message.counts else ():
        for form, numbers in plural_forms(language).items():
            shown = ", ".join(map(str, numbers[:_EXAMPLES])) + (", ..." if numbers[_EXAMPLES:] else "")
            counts.setdefault(form, []).append(f"{shown} in '{language}'")
    start = f"Optional: takes the place of {message.id} where {{{message.counts}}} is"
    return {"": message.note} | {form: f"{start} {'; '.join(each)}." for form, each in counts.items()}
