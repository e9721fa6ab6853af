"""Somebody who has opened a form link: whose it is, whether they have proved that, and what is open for them."""

from dataclasses import dataclass

from bot.conversation import Assignment, Conversation, Setup
from flows.state import Context
from scheduler.protocol.addresses import WEB
from scheduler.records.links import FORM_LINK, FORM_VISIT, find_link
from scheduler.records.people import address_for
from storage.tables import Address, Assessment, Contact, Link, Respondent
from storage.transaction import Transaction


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


def find_visit(tx: Transaction, setup: Setup, token: str, cookie: str, to_change: bool) -> Visit | None:
    """Only to look, it writes nothing, so a link preview or a mail scanner uses nothing up."""
    link = find_link(tx, FORM_LINK, token, lock=to_change) if setup.web_form else None
    if link is None:
        return None
    respondent, assessment = tx.get(Respondent, link.respondent_id), tx.get(Assessment, link.payload["assessment"])
    address = address_for(tx, WEB, str(respondent.id)) if to_change else Address(WEB, b"", "")
    if to_change and assessment.address_id:
        tx.get(Address, assessment.address_id, lock=True)  # before the assessment, as a turn in the chat does
    conversation = Conversation(tx, setup, address)
    conversation.users = [(Contact(respondent.id, 0, WEB, confirmed_at=tx.now), respondent)]
    proof = find_link(tx, FORM_VISIT, cookie) if cookie else None
    proof = proof if proof and proof.respondent_id == respondent.id else None
    return Visit(conversation, link, proof, respondent, tx.get(Assessment, assessment.id, lock=to_change))
