"""BACK, SKIP, LATER, HELP, LANGUAGE, SWITCH, STOP, START and WEB."""

from collections.abc import Sequence

from flows.text import words
from flows.vocabulary import Command, Vocabulary, vocabulary

_LONGEST = 80


def read_command(text: str, language: str, study_languages: Sequence[str] = ()) -> Command | None:
    """The command that the whole of `text` is. STOP and HELP are heard in every language of the study."""
    if len(text) > _LONGEST:
        return None
    plain = words(text.partition("@")[0] if text.startswith("/") else text)
    if command := _look_up(plain, vocabulary(language)):
        return command
    command = _look_up(plain, vocabulary(*study_languages))
    return command if command in (Command.STOP, Command.HELP) else None


def _look_up(plain: str, known: Vocabulary) -> Command | None:
    meant = [word for word in plain.split() if word not in known.please]
    spellings = (plain, " ".join(meant), " ".join(dict.fromkeys(meant)))
    return next((known.commands[each] for each in spellings if each in known.commands), None)
