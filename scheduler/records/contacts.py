"""Which address a respondent is reached at."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime

from scheduler.protocol.addresses import EMAIL, SMS
from scheduler.protocol.study import Study
from scheduler.records.links import end_visits, revoke_links
from scheduler.records.people import address_for, is_same_person, users_of
from storage.tables import Address, AddressState, Assessment, AssessmentState, Contact, Respondent, RespondentStatus
from storage.transaction import Transaction


@dataclass(frozen=True)
class Route:
    address: Address
    contact: Contact


@dataclass(frozen=True)
class Obstacle:
    """Why there is no route. `state` is `None` when the respondent has no address that the study can use."""

    state: AddressState | None
    until: datetime | None = None


def find_route(
    tx: Transaction, study: Study, channels: Collection[str], respondent: Respondent, last_used: int | None = None
) -> Route | Obstacle:
    """The address last used, if it still works, or else the role's first channel that does."""
    obstacle = Obstacle(None)
    for contact in _in_order(tx, study, channels, respondent, last_used):
        address = tx.get(Address, contact.address_id)
        if address.state is AddressState.OPTED_OUT:
            return Obstacle(address.state)  # STOP never sends us to another channel
        if address.state is AddressState.REACHABLE or (address.retry_at and address.retry_at <= tx.now):
            return Route(address, contact)
        obstacle = Obstacle(address.state, address.retry_at or obstacle.until)
    return obstacle


def every_route(tx: Transaction, study: Study, channels: Collection[str], respondent: Respondent) -> list[Route]:
    """In the role's order, whether they work or not."""
    return [Route(tx.get(Address, each.address_id), each) for each in _in_order(tx, study, channels, respondent, None)]


def is_confirmed(study: Study, contact: Contact) -> bool:
    return contact.confirmed_at is not None or contact.channel not in (SMS, EMAIL) or not study.chat.confirm_number


def set_contact(tx: Transaction, respondent: Respondent, channel: str, value: str) -> str | None:
    """Gives, changes or (with no value) removes an address. Returns the old value if anything changed."""
    contact = tx.first(Contact, respondent_id=respondent.id, channel=channel)
    old = tx.get(Address, contact.address_id).value if contact and not contact.lent else ""
    if old == value:
        return None
    if contact:
        remove_contact(tx, contact)
    if value:
        tx.add(Contact(respondent.id, address_for(tx, channel, value).id, channel))
        share_confirmation(tx, address_for(tx, channel, value))
    if old and value:
        _follow_up_afresh(tx, respondent)
    return old


def remove_contact(tx: Transaction, contact: Contact) -> None:
    """The one way to take an address from somebody. Whatever whoever holds it could have opened ends too."""
    tx.delete(contact)
    end_visits(tx, contact.respondent_id)


def end_access(tx: Transaction, respondent: Respondent, channels: Collection[str]) -> None:
    """Ends their links and visits, and takes their addresses on these channels."""
    revoke_links(tx, respondent)
    for contact in tx.all(Contact, respondent_id=respondent.id):
        if contact.channel in channels:
            remove_contact(tx, contact)


def confirm(tx: Transaction, address: Address, owner: Respondent) -> list[Respondent]:
    """Its owner has shown a code. That does for their whole family at this address. Returns who is newly confirmed."""
    family = [pair for pair in users_of(tx, address) if pair[1].participant_id == owner.participant_id]
    confirmed = [
        each for contact, each in family if not contact.confirmed_at and tx.change(contact, confirmed_at=tx.now)
    ]
    return confirmed + share_confirmation(tx, address)


def share_confirmation(tx: Transaction, address: Address) -> list[Respondent]:
    """A confirmed address stays confirmed for the same named person, for every child whom they answer about."""
    users = users_of(tx, address)
    known = [each for contact, each in users if contact.confirmed_at and not contact.lent]
    known = [each for each in known if each.status is RespondentStatus.ACTIVE]
    for contact, respondent in users:
        is_same = any(each.name and is_same_person(each, respondent) for each in known)
        is_helped = contact.lent and any(each.participant_id == respondent.participant_id for each in known)
        if not contact.confirmed_at and (is_same or is_helped):
            return confirm(tx, address, respondent)
    return []


def lend_addresses(tx: Transaction, study: Study, respondents: Mapping[str, Respondent]) -> None:
    """A respondent with no chat address of their own mirrors their helper's."""
    for role, respondent in respondents.items():
        contacts = tx.all(Contact, respondent_id=respondent.id)
        own = {each.channel for each in contacts if not each.lent}
        helper = respondents.get(study.roles[role].helped_by or "") if role in study.roles else None
        wanted = {}
        if helper and helper.status is RespondentStatus.ACTIVE and own <= {EMAIL}:
            lends_mail = not own and EMAIL in study.roles[helper.role].channels
            helpers = tx.all(Contact, respondent_id=helper.id)
            wanted = {each.address_id: each for each in helpers if each.channel != EMAIL or lends_mail}
        for contact in contacts:
            if contact.lent and wanted.pop(contact.address_id, None) is None:
                remove_contact(tx, contact)
        for theirs in wanted.values():
            tx.add(Contact(respondent.id, theirs.address_id, theirs.channel, True, theirs.confirmed_at))
            if any(each.lent and each.channel == theirs.channel for each in contacts):
                _follow_up_afresh(tx, respondent)


def _follow_up_afresh(tx: Transaction, respondent: Respondent) -> None:
    """Reminders that went to the wrong number do not count."""
    for assessment in tx.all(Assessment, participant_id=respondent.participant_id, state=AssessmentState.OPEN):
        if assessment.role == respondent.role and assessment.invited_at:
            tx.change(assessment, follow_up_from=tx.now)


def _in_order(
    tx: Transaction, study: Study, channels: Collection[str], respondent: Respondent, last_used: int | None
) -> list[Contact]:
    contacts, role = tx.all(Contact, respondent_id=respondent.id), study.roles.get(respondent.role)
    if role and role.helped_by and any(contact.lent for contact in contacts):
        role = study.roles[role.helped_by]
    order: list[str] = [channel for channel in role.channels if channel in channels] if role else []
    usable = [contact for contact in contacts if contact.channel in order]
    return sorted(usable, key=lambda contact: (contact.address_id != last_used, order.index(contact.channel)))
