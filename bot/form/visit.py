"""Somebody who has opened a form link: whose it is, whether they have proved that, and what is open for them."""

import hmac
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from bot.conversation import Assignment, Conversation, Setup
from flows.state import Context
from scheduler.protocol.addresses import WEB
from scheduler.records.links import FORM_LINK, FORM_VISIT, find_link
from scheduler.records.people import address_for
from storage.tables import Address, Assessment, Contact, Link, Participant, Respondent
from storage.transaction import Transaction

_COOKIE = "checkback_form"


@dataclass
class Visit:
    """Somebody's time on the web form.

    `proof` is the row behind their cookie, and holds what the next page must tell them.
    """

    conversation: Conversation
    link: Link
    proof: Link | None
    respondent: Respondent
    assessment: Assessment

    @property
    def assignment(self) -> Assignment | None:
        assignment = (
            self.conversation.assignment(self.assessment)
            if self.assessment.closes_at > self.conversation.tx.now
            else None
        )
        return assignment if assignment and self.conversation.sheet(assignment).current() else None

    @property
    def context(self) -> Context:
        assignment = self.assignment if self.proof else None
        return self.conversation.context_for(assignment) if assignment else self.conversation.context(self.respondent)


def find_visit(tx: Transaction, setup: Setup, token: str, cookies: Mapping[str, str], to_change: bool) -> Visit | None:
    """Only to look, it writes nothing, so a link preview or a mail scanner uses nothing up."""
    link = find_link(tx, FORM_LINK, token, lock=to_change) if setup.web_form else None
    if link is None:
        return None
    respondent, assessment = tx.get(Respondent, link.respondent_id), tx.get(Assessment, link.payload["assessment"])
    address = address_for(tx, WEB, str(respondent.id)) if to_change else Address(WEB, b"", "")
    if to_change and assessment.address_id:
        tx.get(Address, assessment.address_id, lock=True)  # before the assessment, as a turn in the chat does
    conversation = _conversation(tx, setup, address, respondent)
    theirs = tx.all(Link, respondent_id=respondent.id, kind=FORM_LINK)  # one visit opens all their forms
    entered = max((each.payload.get("entered", "") for each in theirs), default="")
    conversation.visit_began = datetime.fromisoformat(entered) if entered else tx.now
    cookie = cookies.get(cookie_name(respondent.id)) or cookies.get(_COOKIE)
    proof = find_link(tx, FORM_VISIT, cookie) if cookie else None
    proof = proof if proof and proof.respondent_id == respondent.id else None
    return Visit(conversation, link, proof, respondent, tx.get(Assessment, assessment.id, lock=to_change))


def cookie_name(respondent_id: int) -> str:
    """One each, so that a teacher can have two pupils' forms open."""
    return f"{_COOKIE}_{respondent_id}"


def signature_of(tx: Transaction, respondent_id: int) -> str:
    """It stands on each question's page, to show who wrote there even once the link has ended. It opens nothing."""
    return f"{respondent_id}.{tx.seal('web form writer', str(respondent_id)).hex()}"


def find_writer(tx: Transaction, setup: Setup, signature: str) -> tuple[Conversation, Respondent] | None:
    number = signature.partition(".")[0]
    is_ours = signature.isascii() and number.isdecimal() and len(number) < 10
    if not (is_ours and hmac.compare_digest(signature, signature_of(tx, int(number)))):
        return None
    respondent = tx.first(Respondent, id=int(number))
    if respondent is None or tx.get(Participant, respondent.participant_id).erased_at:
        return None
    return _conversation(tx, setup, address_for(tx, WEB, number), respondent), respondent


def _conversation(tx: Transaction, setup: Setup, address: Address, respondent: Respondent) -> Conversation:
    conversation = Conversation(tx, setup, address)
    conversation.users = [(Contact(respondent.id, 0, WEB, confirmed_at=tx.now), respondent)]
    return conversation
