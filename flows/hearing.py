"""Everybody is heard: which messages a person must read.

A message is passed on unless it is known to need no reader. Those are answers, slips at an answer, commands, codes,
thanks, reactions and known automatic replies. Whatever is not recognised here goes to the team.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from flows.invitations import BEGIN
from flows.reactions import is_only_a_reaction, is_only_automatic
from flows.reading.meanings import Meaning, Sense, chosen_from, is_courtesy, yes_or_no
from flows.reading.replies import Reader
from flows.state import Chat, Context, Form, Phase, Reply, Standing
from flows.text import bare, tidy, words
from flows.vocabulary import LANGUAGES, vocabulary

_NO_WORDS_OF_THEIRS = (Form.BUTTON, Form.OLD_BUTTON, Form.DOUBLE)
_SHORT_NUMBER = re.compile(r"[0-9]{0,3}[.)]?")
_MOST_DIGITS_IN_A_SLIP = 7  # more may be a phone number


@dataclass(frozen=True, slots=True)
class Heard:
    """A reply, with what was made of it."""

    reply: Reply
    meaning: Meaning | None  # as a reply to the question in hand, if there is one and this is text
    is_for_a_person: bool
    guess: str | None = None  # the one that they have confirmed, or empty if they have turned it down


def needs_a_reader(context: Context, chat: Chat, reply: Reply, meaning: Meaning | None) -> bool:
    """For a message that is no command and no free-text answer.

    `meaning` is what it would come to as a reply to the question in hand, unless that takes any text at all.
    """
    if reply.form is Form.MEDIA:
        return True
    if reply.form in _NO_WORDS_OF_THEIRS:
        return False
    if reply.form is Form.AUTOMATIC:
        return not is_only_automatic(reply.text, context.languages)
    if reply.form is Form.REACTION:
        return not is_only_a_reaction(reply.text, context.languages)
    if _SHORT_NUMBER.fullmatch(tidy(reply.text)):
        return False
    return not (is_courtesy(reply.text, context.language) or _is_expected(context, chat, reply.text, meaning))


def replies_to_the_team(context: Context, chat: Chat, reply: Reply) -> bool:
    """An "ok", a number or even "later" may answer what the team asked. Thanks do not, nor the 1 that we offered."""
    if not chat.noted or reply.form not in (Form.TEXT, Form.EARLY, Form.EDIT) or not reply.text:
        return False
    if chat.only_told and is_courtesy(reply.text, context.language):
        return False
    known, text = vocabulary(context.language), bare(reply.text)
    is_offered = text == BEGIN and chat.phase is Phase.PAUSED and not chat.resting
    return not (is_offered or (words(text) in known.thanks and text not in known.go_ahead))


def asks_to_go_on(context: Context, text: str, firmly: bool = False) -> bool:
    """Whether it is the 1 that we asked for, or a word that means as much. A yes or an "ok" is not firm."""
    known = vocabulary(context.language)
    if chosen_from(text, [context.voice.say("Start")], Reader(context.language, context.today)) == 0:
        return True
    is_yes = bool(yes_or_no(text, context.language))
    if firmly and (is_yes or is_courtesy(text, context.language)):
        return False
    return is_yes or bare(text) in known.go_ahead


def says_more_than_a_code(text: str, languages: Sequence[str] = ()) -> bool:
    """Whether the words around a code are more than "my code is"."""
    known = vocabulary(*LANGUAGES, *languages).around_a_code
    rest = " ".join(word for word in re.sub("[0-9:=-]", " ", tidy(text)).split() if words(word) not in known)
    return bool(bare(rest)) and not any(is_courtesy(rest, language) for language in (*LANGUAGES, *languages))


def _is_expected(context: Context, chat: Chat, text: str, meaning: Meaning | None) -> bool:
    if chat.stopped or context.standing is not Standing.KNOWN:
        return False
    if chat.phase is Phase.CODE:
        is_short = len(re.findall("[0-9]", tidy(text))) <= _MOST_DIGITS_IN_A_SLIP
        return is_short and not says_more_than_a_code(text, context.languages)
    if chat.phase in (Phase.IDLE, Phase.CLOSED):
        return False
    if chat.resting:  # even a bare yes or no may be meant for a person
        is_answer = meaning is not None and meaning.sense is Sense.ANSWER and not meaning.has_remark
        return asks_to_go_on(context, text, firmly=True) or (is_answer and yes_or_no(text, context.language) is None)
    if asks_to_go_on(context, text) or yes_or_no(text, context.language) is not None:
        return True
    if meaning is None or meaning.has_remark or meaning.sense is Sense.OTHER:
        return False
    return meaning.sense is not Sense.CONFUSED or len(words(text).split()) < 2
