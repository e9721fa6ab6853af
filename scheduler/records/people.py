"""Finds participants, respondents and their addresses."""

import secrets
from datetime import date
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from instruments.mistakes import InputError, nearest
from storage.tables import Address, Consent, Contact, Participant, ParticipantStatus, Respondent, RespondentStatus
from storage.transaction import Transaction

CODE_DIGITS = 6


def find_participant(tx: Transaction, study_id: str, lock: bool = True) -> Participant:
    if participant := tx.first(Participant, lock=lock, study_id=study_id):
        return participant
    meant = nearest(study_id, study_ids(tx))
    remedy = f"Did you mean '{meant}'?" if meant else "Add them with `checkback enrol`."
    raise InputError(f"There is no participant '{study_id}'. {remedy}")


def study_ids(tx: Transaction) -> list[str]:
    return list(tx.connection.scalars(sa.select(Participant.table.c.study_id)))


def participant_ids(tx: Transaction) -> list[int]:
    """In the order of their study ids."""
    participants = Participant.table.c
    return list(tx.connection.scalars(sa.select(participants.id).order_by(participants.study_id)))


def zone_of(participant: Participant) -> ZoneInfo:
    return ZoneInfo(participant.timezone)


def today_for(tx: Transaction, participant: Participant) -> date:
    return tx.now.astimezone(zone_of(participant)).date()


def past_day(tx: Transaction, participant: Participant, day: date | None) -> date:
    """By default, today."""
    today = today_for(tx, participant)
    if day and day > today:
        raise InputError(f"{day} is in the future. Give the day on which it happened.")
    return day or today


def respondents_of(tx: Transaction, participant_id: int) -> dict[str, Respondent]:
    """By role, leaving out those who were replaced."""
    found = tx.all(Respondent, participant_id=participant_id)
    return {each.role: each for each in found if each.status is not RespondentStatus.REPLACED}


def may_be_asked(tx: Transaction, respondent: Respondent) -> bool:
    participant = tx.get(Participant, respondent.participant_id)
    if respondent.status is not RespondentStatus.ACTIVE or participant.status is not ParticipantStatus.ACTIVE:
        return False
    # Which consent a timepoint needs is settled when it is planned.
    return tx.first(Consent, participant_id=participant.id, withdrawn_at=None) is not None


def address_for(tx: Transaction, channel: str, value: str) -> Address:
    """The address, locked, and added if it is new."""
    lookup = tx.cipher.lookup(channel, value)
    if address := tx.first(Address, lock=True, lookup=lookup):
        return address
    tx.add_if_new(Address(channel, lookup, value))
    return tx.all(Address, lock=True, lookup=lookup)[0]


def users_of(tx: Transaction, address: Address) -> list[tuple[Contact, Respondent]]:
    """Everyone who answers at an address, its owners before those it is lent to."""
    contacts = sorted(tx.all(Contact, address_id=address.id), key=lambda contact: contact.lent)
    return [(contact, tx.get(Respondent, contact.respondent_id)) for contact in contacts]


def is_same_person(one: Respondent, other: Respondent) -> bool:
    """Of two respondents at one address: a teacher with two pupils is one person, and two siblings are not."""
    return one.id == other.id or (one.role == other.role and one.name.casefold() == other.name.casefold())


def is_shared(users: list[tuple[Contact, Respondent]]) -> bool:
    return any(contact.lent or not is_same_person(users[0][1], respondent) for contact, respondent in users)


def new_code() -> str:
    # It never begins with a zero, which a spreadsheet would drop from the `links` table.
    return str(10 ** (CODE_DIGITS - 1) + secrets.randbelow(9 * 10 ** (CODE_DIGITS - 1)))
