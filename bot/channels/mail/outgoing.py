"""Writes a mail, with the headers that let replies and bounces find their way back and that let a family stop it."""

import re
import secrets
from email import policy
from email.headerregistry import Address as Mailbox
from email.message import EmailMessage
from email.utils import format_datetime
from typing import NamedTuple
from urllib.parse import quote

import sqlalchemy as sa
from yarl import URL

from bot.channels.base import Outgoing
from bot.channels.mail.settings import MailSettings
from bot.conversation import STOP_PATH
from scheduler.protocol.addresses import EMAIL
from scheduler.records.links import stop_link
from scheduler.records.people import users_of
from storage.tables import Address, Message, Purpose
from storage.transaction import Transaction

# What stands before the @ in our Message-IDs. It cannot be guessed, so whoever quotes it has seen the mail.
OUR_ID = re.compile("checkback-[0-9a-f]{32}")
# Seven bits pass every relay. Folding would turn a long List-Unsubscribe into encoded words, which no client reads.
_POLICY = policy.SMTP.clone(cte_type="7bit", refold_source="none")


class Label(NamedTuple):
    """What the store knows of a mail, beyond its text."""

    id: str
    purpose: Purpose
    stop_token: str | None


def new_id() -> str:
    return f"checkback-{secrets.token_hex(16)}"


def label(tx: Transaction, message_id: int) -> Label:
    """The id is stored before the mail leaves, and a repeat has the same, so that a mailbox can drop the copy."""
    address = tx.get(Address, tx.get(Message, message_id).address_id, lock=True)
    message = tx.get(Message, message_id, lock=True)
    our_id = message.external_id or new_id()
    tx.change(message, external_id=our_id)
    users = [] if message.purpose is Purpose.TEAM else [each for _, each in users_of(tx, address)]
    reader = next((each for each in users if each.id == message.respondent_id), next(iter(users), None))
    return Label(our_id, message.purpose, stop_link(tx, reader, address).token if reader else None)


def find_sent(tx: Transaction, our_id: str) -> Message | None:
    messages = Message.table.c
    query = sa.select(messages.id).where(messages.channel == EMAIL, messages.external_id == our_id)
    number = tx.connection.scalar(query) if our_id else None
    return tx.get(Message, number) if number else None


def compose(settings: MailSettings, public_url: str | None, message: Outgoing, label: Label) -> bytes:
    mail = EmailMessage(_POLICY)
    local_part, _, domain = settings.sender.rpartition("@")
    mail["From"] = Mailbox(settings.sender_name, local_part, domain)
    mail.set_raw("To", message.to)
    mail["Subject"] = " ".join(message.subject.split())
    mail["Date"] = format_datetime(message.handed_at)
    mail.set_raw("Message-ID", f"<{label.id}@{domain}>")
    mail["Auto-Submitted"] = "auto-replied" if label.purpose in (Purpose.REPLY, Purpose.CRISIS) else "auto-generated"
    mail["X-Auto-Response-Suppress"] = "OOF, AutoReply"  # Exchange's word for the same. "All" would hide bounces
    if label.purpose is not Purpose.TEAM:
        _add_ways_to_stop(mail, settings, public_url, label)
    mail.set_content(message.text)
    return mail.as_bytes()


def _add_ways_to_stop(mail: EmailMessage, settings: MailSettings, public_url: str | None, label: Label) -> None:
    """RFC 2369 and RFC 8058. Only ways that work are offered."""
    ways = []
    if public_url and label.stop_token:
        ways.append(f"<{URL(f'{public_url}{STOP_PATH}{label.stop_token}')}>")
        mail["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
    if settings.imap:  # the id says which mailbox is meant, even if the request comes from another
        ways.append(f"<mailto:{quote(settings.sender, '@')}?subject=STOP%20{label.id}>")
    if ways:
        mail.set_raw("List-Unsubscribe", ", ".join(ways))
