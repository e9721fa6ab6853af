"""What families wrote that a person must read, each text with what it was a reply to."""

from dataclasses import dataclass
from datetime import timedelta

import sqlalchemy as sa

from bot.conversation import Setup
from bot.notes import why_no_reply
from console.accounts.access import Access
from console.views import blind, people, to_do
from console.views.people import Said
from flows.state import Reading
from scheduler.protocol.addresses import WEB
from scheduler.records.alerts import messages_of
from scheduler.records.definitions import instruments_of
from storage.tables import Address, Alert, Assessment, Message, Purpose, StoredAnswer

MOST_TEXTS = 30  # at a time, the oldest first
_CONTEXT_LASTS = timedelta(days=3)
_ASKING = (Purpose.INVITATION, Purpose.REMINDER, Purpose.NOTE, Purpose.TELL, Purpose.CRISIS)
_messages = Message.table.c


@dataclass(frozen=True)
class Text:
    said: Said
    after: str  # what we had last asked or told them, unless the text before it shows that
    is_answer: bool  # it is stored as an answer too


@dataclass(frozen=True)
class Entry:
    """One person's texts."""

    card: to_do.Card
    address: Address | None
    texts: list[Text]
    more: int  # texts that wait behind these
    seen_through: int
    why_no_reply: str


def entry(access: Access, setup: Setup, alert: Alert) -> Entry:
    """Its unread texts, or else all of them."""
    tx = access.tx
    passed = access.texts(alert, read_at=None) or access.texts(alert)[-MOST_TEXTS:]
    messages, texts, before = messages_of(tx, passed), [], ""
    for message in messages[:MOST_TEXTS]:
        after, said = _context(access, message), people.said(access, message)
        texts.append(Text(said, after * (after != before), said.message.note == Reading.ANSWER))
        before = after
    obstacle = why_no_reply(tx, setup, texts[-1].said.message) if texts else "There is nothing to reply to."
    address = tx.get(Address, alert.address_id) if alert.address_id else None
    shown = {each.said.message.id for each in texts}
    seen_through = max((each.id for each in passed if each.message_id in shown), default=0)
    return Entry(to_do.card(access, alert), address, texts, len(messages) - len(texts), seen_through, obstacle)


def _context(access: Access, message: Message) -> str:
    if message.channel == WEB:
        return "" if blind.is_in_telling_chat(access, message) else _question_on_the_web(access, message)
    query = sa.select(Message.table).where(_messages.address_id == message.address_id, _messages.id < message.id)
    query = query.where(_messages.attempts > 0, _messages.prompt.is_not(None) | _messages.purpose.in_(_ASKING))
    found = access.tx.select(Message, query.where(blind.shown_messages(access)).order_by(_messages.id.desc()).limit(1))
    if found and found[0].purpose is not Purpose.NOTE and blind.is_in_telling_chat(access, message):
        return ""
    if not found or (found[0].purpose not in (Purpose.NOTE, Purpose.TELL) and message.assessment_id is None):
        return ""
    if message.assessment_id is None and message.at - found[0].at > _CONTEXT_LASTS:
        return ""
    text = people.said(access, found[0]).text
    return text.rpartition("\n\n")[2] if found[0].purpose is Purpose.REPLY else text


def _question_on_the_web(access: Access, message: Message) -> str:
    tx = access.tx
    if message.assessment_id is None:
        return ""
    assessment = tx.get(Assessment, message.assessment_id)
    answer = tx.first(StoredAnswer, assessment_id=assessment.id, message_id=message.id)
    if answer is None or answer.instrument not in access.instruments(assessment):
        return ""
    instrument = next(each for each in instruments_of(tx, assessment) if each.id == answer.instrument)
    return instrument.by_id[answer.item].text.text(access.study.languages[0])
