"""The team writes to many families at once, each in their own language."""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from bot.conversation import Conversation, Setup
from bot.notes import LONGEST_NOTE, as_sent, queue_note, route_or_reason, was_written
from flows.catalogue import language_name
from flows.sms import plain_typography, segments
from instruments.mistakes import InputError
from instruments.wording import Wording
from scheduler.protocol.addresses import SMS
from scheduler.protocol.study import STAFF
from scheduler.records.contacts import Route
from scheduler.records.people import respondents_of
from storage import audit
from storage.audit import Actor
from storage.tables import Address, Participant, Respondent
from storage.transaction import Transaction

SHARES_A_PHONE = "they share a phone or a mailbox that gets a copy"
_NOT_AGAIN_WITHIN = timedelta(days=1)


class TextError(InputError):
    def __init__(self, by_language: dict[str, str]) -> None:
        super().__init__(*by_language.values())
        self.by_language = by_language


@dataclass(frozen=True)
class Copy:
    respondent: Respondent
    address: Address
    language: str
    text: str  # as it will be read, with the title
    goes_at: datetime

    @property
    def segments(self) -> int:
        return segments(self.text) if self.address.channel == SMS else 0


@dataclass
class GroupNote:
    """Who would get it. `left_out` is by reason, and holds study ids and roles."""

    texts: Mapping[str, str]
    copies: list[Copy] = field(default_factory=list)
    left_out: dict[str, list[tuple[str, str]]] = field(default_factory=dict)

    @property
    def fingerprint(self) -> str:
        """It changes if anybody else would get it, or would get other words."""
        seen = [(each.respondent.id, each.address.id, each.text) for each in self.copies]
        return hashlib.sha256(ascii(seen).encode()).hexdigest()


def prepare(
    tx: Transaction, setup: Setup, families: Iterable[Participant], roles: Collection[str], texts: Mapping[str, str]
) -> GroupNote:
    """Changes nothing. A phone gets one copy, in its owner's language and hours."""
    note = GroupNote({language: text.strip() for language, text in texts.items()})
    reached: list[tuple[Participant, Respondent, Route]] = []
    for participant in (each for each in families if not each.erased_at):
        for role, respondent in respondents_of(tx, participant.id).items():
            if role not in roles or role == STAFF:
                continue
            if isinstance(route := route_or_reason(tx, setup, respondent), str):
                note.left_out.setdefault(route, []).append((participant.study_id, role))
            else:
                reached.append((participant, respondent, route))
    served: set[int] = set()
    for participant, respondent, route in sorted(reached, key=lambda each: each[2].contact.lent):
        reason = SHARES_A_PHONE if route.address.id in served else _add_copy(tx, setup, note, respondent, route.address)
        served.add(route.address.id)
        if reason:
            note.left_out.setdefault(reason, []).append((participant.study_id, respondent.role))
    if mistakes := _mistakes(note.texts, note.copies):
        raise TextError(mistakes)
    return note


def send(tx: Transaction, setup: Setup, actor: Actor, note: GroupNote, to: str) -> None:
    """`to` says in the audit trail who was chosen. Each family's own trail gets an entry too."""
    for copy in sorted(note.copies, key=lambda each: each.address.id):  # so that two senders lock in one order
        address, text = tx.get(Address, copy.address.id, lock=True), note.texts[copy.language]
        if not was_written(tx, address, text, _NOT_AGAIN_WITHIN):
            queue_note(Conversation(tx, setup, address), actor, copy.respondent, text)
    audit.record(tx, actor, "group written to", to=to, copies=len(note.copies))


def _add_copy(tx: Transaction, setup: Setup, note: GroupNote, respondent: Respondent, address: Address) -> str:
    """Returns why not, if it adds none."""
    context = Conversation(tx, setup, address).context(respondent)
    text = note.texts.get(context.language, "")
    if was_written(tx, address, text, _NOT_AGAIN_WITHIN):
        return "they were sent these very words in the last 24 hours"
    whole = as_sent(context, address.channel, text)
    whole = plain_typography(whole) if address.channel == SMS else whole
    note.copies.append(Copy(respondent, address, context.language, whole, setup.next_allowed(tx, respondent)))
    return ""


def _mistakes(texts: Mapping[str, str], copies: Sequence[Copy]) -> dict[str, str]:
    found = {}
    for language in dict.fromkeys([*texts, *(each.language for each in copies)]):
        text, readers = texts.get(language, ""), sum(each.language == language for each in copies)
        if readers and not text:
            name = language_name(language, "en")
            found[language] = f"{readers} of them {'read' if readers > 1 else 'reads'} {name}. Write it in {name} too."
        elif len(text) > LONGEST_NOTE:
            found[language] = f"It has {len(text)} characters. Shorten it to {LONGEST_NOTE}."
        elif fields := Wording({language: text}).fields():
            found[language] = f"Everybody gets the same words, so {{{min(fields)}}} is not filled in. Take it out."
    return found
