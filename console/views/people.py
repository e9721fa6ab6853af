"""Whom to call, and what has been said."""

import re
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

import sqlalchemy as sa

from console.accounts.access import Access, Right
from console.views import blind
from flows.state import Reading
from scheduler.protocol.study import STAFF
from scheduler.records import blinding
from scheduler.records.contacts import is_confirmed
from scheduler.records.people import respondents_of
from storage.tables import (
    Address,
    AddressState,
    Attachment,
    Contact,
    Message,
    Participant,
    PassedOn,
    Purpose,
    Respondent,
)
from storage.transaction import Transaction

_SECRET_LINK = re.compile(r"(https?://\S+/[fsc]/)[A-Za-z0-9-]+")
CRISIS_TEXT = "(The crisis text.)"  # feedback on a hidden form may have gone with it
_messages = Message.table.c


@dataclass(frozen=True)
class Reach:
    channel: str
    value: str
    trouble: str


@dataclass(frozen=True)
class Person:
    respondent: Respondent
    addresses: list[Reach]
    uses_helpers: bool


class File(NamedTuple):
    """A picture, a voice message or another attachment, without its content."""

    id: int
    kind: str
    media_type: str  # empty until it has been fetched
    trouble: str


@dataclass(frozen=True)
class Said:
    message: Message
    text: str
    role: str
    files: list[File]

    @property
    def is_incoming(self) -> bool:
        return self.message.purpose is Purpose.INCOMING


def people_of(access: Access, participant: Participant) -> dict[str, Person]:
    access.viewer.require(Right.FAMILIES)
    found, people = respondents_of(access.tx, participant.id), {}
    for role in (role for role in found if role != STAFF):
        contacts = access.tx.all(Contact, respondent_id=found[role].id)
        own = [_reach(access, each) for each in contacts if not each.lent]
        people[role] = Person(found[role], own, any(each.lent for each in contacts))
    return people


def conversation(access: Access, which: sa.ColumnElement[bool], most: int, skip: int = 0) -> list[Said]:
    """The latest messages, oldest first."""
    access.viewer.require(Right.FAMILIES)
    query = sa.select(Message.table).where(which, _messages.purpose != Purpose.TEAM, blind.shown_messages(access))
    query = query.order_by(_messages.id.desc())
    return [said(access, each) for each in reversed(access.tx.select(Message, query.limit(most).offset(skip)))]


def files_of(tx: Transaction, message: Message) -> list[File]:
    if message.purpose is not Purpose.INCOMING:
        return []
    columns = Attachment.table.c
    query = sa.select(*columns[File._fields]).where(columns.message_id == message.id).order_by(columns.id)
    return [File(*row) for row in tx.connection.execute(query)]


def may_read(access: Access, message: Message) -> bool:
    """Whether it is about a child of the viewer's, or has been put before them as one that may be."""
    tx = access.tx
    respondent = tx.get(Respondent, message.respondent_id) if message.respondent_id else None
    if respondent is None or access.viewer.covers(tx.get(Participant, respondent.participant_id)):
        return True
    return any(map(access.covers_text, tx.all(PassedOn, message_id=message.id)))


def _reach(access: Access, contact: Contact) -> Reach:
    address = access.tx.get(Address, contact.address_id)
    unconfirmed = "" if is_confirmed(access.study, contact) else "not confirmed"
    return Reach(
        address.channel, address.value, unconfirmed if address.state is AddressState.REACHABLE else address.state
    )


def said(access: Access, message: Message) -> Said:
    tx = access.tx
    respondent = tx.get(Respondent, message.respondent_id) if message.respondent_id else None
    if not may_read(access, message):
        return Said(message, "(About a participant at another site.)", "", [])
    is_telling = blind.is_in_telling_chat(access, message)
    if message.purpose is Purpose.INCOMING:
        text, message = message.text, _as_passed_on(message) if is_telling else message
    elif is_telling and message.purpose is not Purpose.NOTE:
        text = CRISIS_TEXT if message.purpose is Purpose.CRISIS else ""
    elif is_telling:
        text = blinding.words_of_note(message)
    elif message.purpose is Purpose.CODE:  # with it and the link, the reader could answer in their name
        text = "(A one-time code for the web form.)"
    else:
        text = _SECRET_LINK.sub(r"\1…", message.text)
    return Said(message, text, respondent.role if respondent else "", files_of(tx, message))


def _as_passed_on(message: Message) -> Message:
    """That it was read as an answer would tell that there was a question."""
    shown = copy(message)
    shown.note = Reading.PASSED_ON
    return shown
