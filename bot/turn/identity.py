"""How an address shows who it is: a number by its code, a Telegram chat by its link."""

import hmac
import re
from dataclasses import replace

from bot.conversation import Conversation
from flows.state import Phase
from flows.text import tidy
from scheduler.protocol.addresses import TELEGRAM
from scheduler.records import alerts, plain_messages
from scheduler.records.contacts import confirm, is_confirmed, set_contact
from scheduler.records.links import TELEGRAM_LINK, find_link
from scheduler.records.people import CODE_DIGITS
from scheduler.timing.planning import replan
from storage import audit
from storage.tables import AlertKind, Assessment, AssessmentState, Contact, Participant, Respondent

MOST_WRONG_CODES = 10
_CODE = re.compile(r"(?<![0-9])([0-9]{3})[ -]?([0-9]{3})(?![0-9])")
_START = re.compile(r"/start(?:@\w+)? +([A-Za-z0-9_-]{1,64})")


def holds_a_code(text: str) -> bool:
    return len(text) >= CODE_DIGITS and _CODE.search(tidy(text)) is not None


def confirm_number(conversation: Conversation, text: str) -> Respondent | None:
    """The respondent here whose code this is, if it is one. Any of their codes will do, at any time."""
    tx, address, match = conversation.tx, conversation.address, _CODE.search(tidy(text))
    if not match or address.wrong_codes >= MOST_WRONG_CODES:
        return None
    owner = next((each for each in conversation.present if hmac.compare_digest(each.code, match[1] + match[2])), None)
    if owner is None:
        is_awaited = not all(is_confirmed(conversation.setup.study, contact) for contact, _ in conversation.users)
        tx.change(address, wrong_codes=address.wrong_codes + is_awaited)
    for respondent in confirm(tx, address, owner) if owner else ():
        _audit(conversation, respondent, "number confirmed")
        plain_messages.wake(tx, respondent.participant_id)
    return owner


def link_token(channel: str, text: str) -> str | None:
    return match[1] if channel == TELEGRAM and (match := _START.fullmatch(text.strip())) else None


def use_link(conversation: Conversation, token: str) -> Respondent | None:
    """Joins this chat to the link's respondent, and moves what is open for them here."""
    tx = conversation.tx
    if (link := find_link(tx, TELEGRAM_LINK, token, lock=True)) is None:
        return None
    tx.delete(link)
    respondent = tx.get(Respondent, link.respondent_id)
    set_contact(tx, respondent, TELEGRAM, conversation.address.value)
    tx.change(tx.all(Contact, respondent_id=respondent.id, channel=TELEGRAM)[0], confirmed_at=tx.now)
    replan(tx, conversation.setup.study, tx.get(Participant, respondent.participant_id, lock=True))
    for assessment in tx.all(Assessment, participant_id=respondent.participant_id, state=AssessmentState.OPEN):
        if assessment.role == respondent.role and assessment.address_id != conversation.address.id:
            tx.change(assessment, address_id=None)
    alerts.resolve(tx, alerts.topic_of(AlertKind.UNREACHABLE, respondent))
    _audit(conversation, respondent, "telegram linked")
    conversation.forget_users()
    if conversation.current() is None:
        conversation.save(replace(conversation.chat, phase=Phase.IDLE, unclear=0))
    return respondent


def _audit(conversation: Conversation, respondent: Respondent, action: str) -> None:
    study_id = conversation.tx.get(Participant, respondent.participant_id).study_id
    audit.record(conversation.tx, audit.Actor(f"{respondent.role} (respondent {respondent.id})"), action, study_id)
