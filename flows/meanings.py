"""What a reply to an open question comes to: an answer, a likely one, a slip, or something for a person to read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from flows.replies import Reader, read_answer
from flows.text import bare
from instruments.answers import Answer
from instruments.items import Item


class Sense(Enum):
    ANSWER = auto()  # one plain meaning, which is stored
    LIKELY = auto()  # put back as "Did you mean ...?"
    SLIP = auto()  # a try at an answer that cannot be used, and says nothing else
    CORRECTION = auto()  # of the answer before, such as "*3"
    DOES_NOT_KNOW = auto()
    CONFUSED = auto()  # they ask what the question means, and say nothing else
    OTHER = auto()  # a person must read it


@dataclass(frozen=True, slots=True)
class Meaning:
    sense: Sense
    answer: Answer | None = None  # for ANSWER and LIKELY
    has_remark: bool = False  # beside the answer stand words that a person must read


def meaning_of(text: str, item: Item, reader: Reader, labels: Sequence[str] = ()) -> Meaning:
    """`labels` are the options as they were shown, with "does not apply" last where the item adds it."""
    if answer := read_answer(text, item, reader, labels):
        return Meaning(Sense.ANSWER, answer)
    return Meaning(Sense.SLIP if re.fullmatch(r"([-0-9 .,/]|or)*", bare(text)) else Sense.OTHER)
