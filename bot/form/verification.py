"""The way into the web form: a one-time code, and where they are needed the enrolment code and a password."""

import hmac
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from bot.conversation import Conversation
from bot.form.visit import Visit
from bot.outbox.gate import CODE_LASTS
from bot.outbox.queue import enqueue, make_way_for_reply
from bot.turn.identity import confirm_number
from flows.text import tidy
from scheduler.protocol.addresses import EMAIL
from scheduler.records.contacts import Route, is_confirmed
from scheduler.records.links import FORM_VISIT, add_link
from scheduler.records.people import new_code
from storage import audit
from storage.tables import Address, AddressState, Link, Participant, Purpose

SHORTEST_PASSWORD = 8
_MOST_TRIES, _MOST_CODES_A_DAY = 5, 10
_CODES_APART = timedelta(seconds=30)


class Refusal(StrEnum):
    NO_ADDRESS = "no address"
    TOO_MANY = "too many"
    EXPIRED = "expired"
    CODE = "code"
    ENROLMENT_CODE = "enrolment_code"
    PASSWORD = "password"
    SHORT_PASSWORD = "short password"


@dataclass(frozen=True)
class Challenge:
    """What must be typed, now that a code is on its way."""

    channel: str
    needs_enrolment_code: bool
    needs_password: bool
    chooses_password: bool


@dataclass(frozen=True)
class Attempt:
    code: str
    enrolment_code: str
    password_is_right: bool
    new_password: str  # its hash, or empty if it is too short


def send_code(visit: Visit) -> Refusal | None:
    tx, route = visit.conversation.tx, _route(visit)
    sent = [at for at in map(datetime.fromisoformat, visit.link.payload.get("sent", ())) if tx.now - at < timedelta(1)]
    if route is None or len(sent) >= _MOST_CODES_A_DAY:
        return Refusal.TOO_MANY if route else Refusal.NO_ADDRESS
    if challenge(visit) and tx.now - sent[-1] < _CODES_APART:  # a double tap must not spoil the code on its way
        return None
    code, context = new_code(), visit.context
    _remember(visit, code=code, tries=0, sent=[at.isoformat() for at in (*sent, tx.now)], to=route.address.id)
    chat = Conversation(tx, visit.conversation.setup, tx.get(Address, route.address.id, lock=True))
    chat.pause()
    make_way_for_reply(tx, chat.address)
    text = f"{context.study}: " + context.voice.say("Type {code} on the web page. It works for 10 minutes.", code=code)
    about = {"respondent_id": visit.respondent.id, "assessment_id": visit.assessment.id}
    enqueue(
        tx, chat.address, Purpose.CODE, text, {"subject": context.study}, any_hour_until=tx.now + CODE_LASTS, **about
    )
    return None


def challenge(visit: Visit) -> Challenge | None:
    setup, payload, route = visit.conversation.setup, visit.link.payload, _route_of_code(visit)
    if route is None or not payload.get("code") or payload["tries"] >= _MOST_TRIES:
        return None
    if visit.conversation.tx.now - datetime.fromisoformat(payload["sent"][-1]) > CODE_LASTS:
        return None
    uses_password, has_one = bool(setup.web_form and setup.web_form.password), bool(visit.respondent.password)
    chooses = uses_password and not has_one
    is_unknown = not is_confirmed(setup.study, route.contact)
    return Challenge(route.address.channel, is_unknown or chooses, uses_password and has_one, chooses)


def enter(visit: Visit, attempt: Attempt) -> Link | Refusal:
    """Returns the proof for their cookie."""
    tx, asked = visit.conversation.tx, challenge(visit)
    if asked is None:
        return Refusal.EXPIRED
    if asked.chooses_password and not attempt.new_password:
        return Refusal.SHORT_PASSWORD
    if refusal := _check(visit, asked, attempt):
        _remember(visit, tries=visit.link.payload["tries"] + 1)
        return refusal if challenge(visit) else Refusal.EXPIRED
    _remember(visit, code="", entered=tx.now.isoformat())
    for earlier in tx.all(Link, respondent_id=visit.respondent.id, kind=FORM_VISIT):  # it would see this one's answers
        tx.delete(earlier)
    if asked.chooses_password:
        tx.change(visit.respondent, password=attempt.new_password)
    actor = audit.Actor(f"{visit.respondent.role} (respondent {visit.respondent.id})")
    audit.record(tx, actor, "web form opened", tx.get(Participant, visit.respondent.participant_id).study_id)
    tx.change(visit.conversation.address, prompted_at=tx.now)
    return add_link(tx, FORM_VISIT, visit.respondent, {"resuming": True})


def _check(visit: Visit, asked: Challenge, attempt: Attempt) -> Refusal | None:
    if not _is_same(attempt.code, visit.link.payload["code"]):
        return Refusal.CODE
    if asked.needs_enrolment_code and not _proves_enrolment(visit, attempt.enrolment_code):
        return Refusal.ENROLMENT_CODE
    return Refusal.PASSWORD if asked.needs_password and not attempt.password_is_right else None


def _proves_enrolment(visit: Visit, typed: str) -> bool:
    """It confirms the address too. There, as in the chat, one code does for a family or for a teacher's pupils."""
    conversation, route = visit.conversation, _route_of_code(visit)
    if route is None or is_confirmed(conversation.setup.study, route.contact):
        return _is_same(typed, visit.respondent.code)
    confirm_number(
        Conversation(conversation.tx, conversation.setup, conversation.tx.get(Address, route.address.id, lock=True)),
        typed,
    )
    return is_confirmed(conversation.setup.study, route.contact)


def _is_same(typed: str, code: str) -> bool:
    return hmac.compare_digest(re.sub("[^0-9]", "", tidy(typed[:100])), code)


def _route(visit: Visit) -> Route | None:
    """A confirmed address before one that is not, and a phone before a mailbox."""
    setup = visit.conversation.setup
    working = [
        each
        for each in setup.routes(visit.conversation.tx, visit.respondent)
        if each.address.state is AddressState.REACHABLE
    ]

    def rank(route: Route) -> tuple[bool, ...]:
        is_known, is_mail = is_confirmed(setup.study, route.contact), route.address.channel == EMAIL
        return not is_known, is_known and is_mail, route.address.id != visit.assessment.address_id

    return min(working, key=rank, default=None)


def _route_of_code(visit: Visit) -> Route | None:
    routes = visit.conversation.setup.routes(visit.conversation.tx, visit.respondent)
    return next((each for each in routes if each.address.id == visit.link.payload.get("to")), None)


def _remember(visit: Visit, **facts: Any) -> None:
    visit.conversation.tx.change(visit.link, payload=visit.link.payload | facts)
