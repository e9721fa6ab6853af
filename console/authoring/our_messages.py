"""Our own texts as one study sends them, for its wording sheet and its printed protocol."""

from dataclasses import dataclass

from flows.catalogue import catalogue
from flows.messages import in_use
from scheduler.protocol.study import Study


@dataclass(frozen=True)
class WordedMessage:
    """`texts` is by language, with its fields unfilled. It is empty where a language has no text yet."""

    id: str
    note: str
    seen_in: str  # chat, telegram, mail, web or paper
    texts: dict[str, str]
    plural_form: str = ""  # such as `one`, for a text that takes the place of the general one for some numbers


def our_messages(study: Study) -> list[WordedMessage]:
    """Every text of ours that a family of this study can get, in the order of a conversation."""
    voices = {str(language): catalogue(language) for language in study.languages}
    return [
        WordedMessage(
            message.id,
            message.note,
            message.seen_in,
            {language: voice.wording(message) for language, voice in voices.items()},
        )
        for message in in_use().values()
    ]
