"""A mail from the study's mailbox, as a turn needs it: who wrote, what, and whether a person or a machine."""

import hashlib
import re
from dataclasses import dataclass
from datetime import datetime
from email.message import Message
from email.utils import getaddresses
from enum import Enum, auto

from bot.channels.base import Attached, Incoming
from bot.channels.mail import contents
from bot.channels.mail.contents import header, raw_header
from bot.channels.mail.outgoing import OUR_ID
from flows.reactions import is_automatic
from scheduler.protocol.addresses import EMAIL, read_mailbox

_FIRST_KEPT, _LAST_KEPT = 40_000, 10_000  # characters; a postscript stands at the end
CUT = "[This mail is too long to be kept whole. Read it in the study's mailbox.]"
UNREADABLE = "[This mail could not be taken apart. Read it in the study's mailbox.]"
_NO_PERSON = re.compile(r"(mailer-daemon|postmaster|no[-_.]?reply|do[-_.]?not[-_.]?reply)\b")


class Author(Enum):
    PERSON = auto()
    AUTOMATIC_REPLY = auto()  # such as "out of office", or a read receipt
    MACHINE = auto()  # any other mail that must not be answered


@dataclass(frozen=True, slots=True)
class IncomingMail(Incoming):
    subject: str = ""
    author: Author = Author.PERSON
    answers: str = ""  # the id of our mail that it refers to


def as_incoming(mail: Message, source: str, arrived: datetime, now: datetime, is_whole: bool = True) -> IncomingMail:
    """`source` says where it lies in the mailbox, so that its files can be fetched after the turn."""
    text, subject = contents.text_of(mail), header(mail, "Subject")[:1000]
    answered = OUR_ID.findall(" ".join([raw_header(mail, "References"), raw_header(mail, "In-Reply-To"), subject]))
    files = (Attached(kind, f"{source}:{index}") for index, (kind, _) in enumerate(contents.files_of(mail)))
    return IncomingMail(
        EMAIL,
        sender_of(mail),
        _fingerprint(mail, subject + text),
        _shortened(text) if is_whole else f"{_shortened(text)}\n{CUT}",
        received_at=now,
        sent_at=arrived,
        attached=tuple(files),
        subject=OUR_ID.sub("", subject).strip(),
        author=_author(mail, subject),
        answers=answered[-1] if answered else "",
    )


def as_unreadable(mail: Message, content: bytes, arrived: datetime, now: datetime) -> IncomingMail:
    """The last resort: its source is screened and passed on. Only the headers of `mail` are used."""
    text = _shortened(contents.decode(content, None))
    what = (sender_of(mail), _fingerprint(mail, text), f"{UNREADABLE}\n{text}")
    return IncomingMail(EMAIL, *what, received_at=now, sent_at=arrived, author=Author.MACHINE)


def sender_of(mail: Message) -> str:
    """From, and never Reply-To, which would let a stranger choose whom we write to."""
    written = raw_header(mail, "From")[:1000]
    return _mailbox_in(written) or written[:254] or "no sender"


def is_our_own(mail: Message, our_sender: str) -> bool:
    """The team's alerts often go to the mailbox that we read. Some relays replace the Message-ID."""
    is_automatic_from_us = sender_of(mail) == our_sender and raw_header(mail, "Auto-Submitted").startswith("auto-")
    return is_automatic_from_us or OUR_ID.match(raw_header(mail, "Message-ID").lstrip("<")) is not None


def _mailbox_in(written: str) -> str | None:
    for candidate in [*re.findall("<([^<>]*)>", written)[-1:], *(address for _, address in getaddresses([written]))]:
        try:
            return read_mailbox(candidate.strip())
        except ValueError:
            continue
    return None


def _author(mail: Message, subject: str) -> Author:
    """RFC 3834, and the marks of the many programs that do not follow it."""
    submitted, precedence = raw_header(mail, "Auto-Submitted").lower(), raw_header(mail, "Precedence").lower()
    opening, colon, _ = subject.partition(":")
    if (
        submitted.startswith("auto-replied")
        or precedence == "auto_reply"
        or "X-Autoreply" in mail
        or "X-Autorespond" in mail
        or mail.get_param("report-type") == "disposition-notification"
        or (colon and len(opening.split()) <= 4 and is_automatic(f"{opening}: reply"))
    ):
        return Author.MACHINE if _NO_PERSON.match(sender_of(mail)) else Author.AUTOMATIC_REPLY
    if (
        (submitted and not submitted.startswith("no"))
        or precedence in ("bulk", "junk", "list")
        or "List-Id" in mail
        or mail.get_content_type() == "multipart/report"
        or raw_header(mail, "Return-Path") == "<>"
        or is_automatic(subject)
        or _NO_PERSON.match(sender_of(mail))
        or _mailbox_in(raw_header(mail, "From")[:1000]) is None
    ):
        return Author.MACHINE
    return Author.PERSON


def _fingerprint(mail: Message, text: str) -> str:
    """The same wherever the mail is moved. A Message-ID alone may be missing, or be used twice."""
    facts = "\n".join([*(raw_header(mail, name) for name in ("Message-ID", "From", "Date")), text])
    return hashlib.sha256(facts.encode()).hexdigest()


def _shortened(text: str) -> str:
    return text if len(text) <= _FIRST_KEPT + _LAST_KEPT else f"{text[:_FIRST_KEPT]}\n{CUT}\n{text[-_LAST_KEPT:]}"
