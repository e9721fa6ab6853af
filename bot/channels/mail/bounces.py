"""Tells a bounce from other mail, and finds which of our mails it is about."""

import re
from dataclasses import replace
from email.message import Message as Mail
from typing import NamedTuple

from bot.channels.base import Fate, Outcome
from bot.channels.failures import Stage
from bot.channels.mail import contents
from bot.channels.mail.contents import raw_header
from bot.channels.mail.outgoing import OUR_ID, find_sent
from bot.channels.mail.refusals import enhanced_code, of_refusal
from scheduler.protocol.addresses import read_mailbox
from storage.tables import Address, Message, MessageState, Purpose
from storage.transaction import Transaction

_REPORTS = ("message/delivery-status", "message/global-delivery-status")
_DAEMON = re.compile("mailer-daemon|postmaster@", re.IGNORECASE)
_RETURNED_ID = re.compile(rf"^[> \t]*Message-ID:\s*<({OUR_ID.pattern})@", re.IGNORECASE | re.MULTILINE)
_STILL_TRYING = re.compile(r"delayed|will (be )?retr|not yet been delivered|warning (message )?only", re.IGNORECASE)
_BASIC_CODE = re.compile(r"(?<![\w.:-])5[0-5][0-9](?=[ -])")


class Bounce(NamedTuple):
    about: str  # the id of our mail, if it names one
    outcome: Outcome | None  # `None` where nothing has failed yet
    recipients: frozenset[str] = frozenset()  # for whom it failed, where a report says


class Returned(NamedTuple):
    """A mail of ours that did not arrive, as `Host.report` takes it."""

    message_id: int
    attempt: int
    outcome: Outcome


def read_bounce(mail: Mail) -> Bounce | None:
    """A report by RFC 3464, or a mail server's own words with a code for a lasting failure.

    A bounce that somebody forwards is their mail, and no bounce.
    """
    parts = [each for each in mail.get_payload() if isinstance(each, Mail)] if mail.is_multipart() else []
    parts += [inner for each in parts if each.get_content_type() == "multipart/report" for inner in each.walk()]
    if report := next((each for each in parts if each.get_content_type() in _REPORTS), None):
        return _reported(_about(mail), report)
    if not (_DAEMON.search(raw_header(mail, "From")) or "X-Failed-Recipients" in mail):
        return None
    said = contents.text_of(parts[0] if parts else mail)[:3000]
    basic = _BASIC_CODE.search(said)
    if _STILL_TRYING.search(f"{contents.header(mail, 'Subject')} {said}"):
        return Bounce(_about(mail), None)
    if not (basic or enhanced_code(said).startswith("5")):
        return None
    return Bounce(_about(mail), of_refusal(Stage.BOUNCE, int(basic[0]) if basic else None, said))


def take_back(tx: Transaction, bounce: Bounce) -> Returned | None:
    """Makes a mail that counted as delivered open to this news. `None` if the bounce is about no address of ours.

    A family's mailbox that forwards to a dead one may have kept a copy, so that is left for a person to judge.
    """
    our_id, outcome, recipients = bounce
    if outcome is None or (found := find_sent(tx, our_id)) is None:
        return None
    address = tx.get(Address, found.address_id, lock=True)
    message = tx.get(Message, found.id, lock=True)
    if recipients and address.value not in recipients and message.purpose is not Purpose.TEAM:
        return None
    if message.state is MessageState.DELIVERED:
        tx.change(message, state=MessageState.SENT)
    # What is our account's fault would be tried again, and each try would bounce and harm our name further.
    fate = Fate.REJECTED if outcome.fate is Fate.OUR_ACCOUNT else outcome.fate
    return Returned(message.id, message.attempts, replace(outcome, fate=fate, external_id=our_id))


def _reported(about: str, report: Mail) -> Bounce | None:
    blocks = [each for each in report.walk() if "Action" in each]
    failed = [each for each in blocks if raw_header(each, "Action").lower().startswith("failed")]
    if not failed:
        return Bounce(about, None) if blocks else None
    status, diagnosis = raw_header(failed[0], "Status"), raw_header(failed[0], "Diagnostic-Code")
    # 5.0.0 says only that it failed. The other server's own code says why.
    said = f"{diagnosis} {status}" if status.startswith("5.0.0") else f"{status} {diagnosis}"
    named = (raw_header(each, name) for each in failed for name in ("Original-Recipient", "Final-Recipient"))
    return Bounce(about, of_refusal(Stage.BOUNCE, None, said), frozenset(filter(None, map(_mailbox, named))))


def _about(mail: Mail) -> str:
    """By the returned mail's own id. An id among its References would be that of an earlier mail, which arrived."""
    for part in list(mail.walk())[1:] or [mail]:
        if part is not mail and "Message-ID" in part:
            return "".join(OUR_ID.findall(raw_header(part, "Message-ID"))[:1])
        if match := _RETURNED_ID.search(contents.decode(contents.content_of(part), None)):
            return match[1]
    return "".join(OUR_ID.findall(raw_header(mail, "In-Reply-To"))[:1])


def _mailbox(field: str) -> str | None:
    try:
        return read_mailbox(field.rpartition(";")[2].strip(" <>"))
    except ValueError:
        return None
