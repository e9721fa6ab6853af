"""Adds and updates participants from a roster: all its rows, or none."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from instruments.mistakes import InputError, listed
from scheduler.protocol.addresses import EMAIL, SMS, TELEGRAM, sms_warning
from scheduler.protocol.stages import attested_for
from scheduler.protocol.study import CHILD, STAFF, Study
from scheduler.protocol.trial_rules import ATTESTED
from scheduler.records import alerts
from scheduler.records.assessments import rescore
from scheduler.records.contacts import end_access, is_confirmed, set_contact
from scheduler.records.lock_status import require_unlocked
from scheduler.records.people import new_code, respondents_of, study_ids, today_for
from scheduler.timing.amendments import adopt_instruments
from scheduler.timing.planning import replan
from scheduler.timing.readiness import missing_facts
from storage import audit
from storage.audit import Actor
from storage.tables import (
    Address,
    AlertKind,
    Allocation,
    Assessment,
    AuditEntry,
    Consent,
    Contact,
    Participant,
    ParticipantStatus,
    Respondent,
    RespondentStatus,
    StoredAnswer,
)
from storage.transaction import Transaction
from trial.access import ENDING_ACCESS
from trial.chronology import disorders
from trial.events import replaces_a_harm, skips_a_step, store_event
from trial.lookalikes import INSIST, Lookalikes, is_another_child
from trial.roster import Entry, Person, Roster, id_skeleton

Changes = dict[str, Any]


@dataclass
class Enrolled:
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    notes: list[str] = field(default_factory=list)
    lookalikes: list[str] = field(default_factory=list)  # the ids of children whom a new one resembles


def enrol(
    tx: Transaction, study: Study, actor: Actor, roster: Roster, attest: bool = True, anyway: bool = False
) -> Enrolled:
    """Without `attest`, a new participant has no consent yet, and begins at the study's first intake step.

    With `anyway`, a row may give a participant both another name and another date of birth, or give access back.
    """
    require_unlocked(tx)
    adopt_instruments(tx, study)
    taken = {id_skeleton(study_id): study_id for study_id in study_ids(tx)}
    result, mistakes = Enrolled(notes=list(roster.sheet.notes)), list[str]()
    result.notes += _settle_ids_and_names(roster, taken)
    lookalikes = Lookalikes(tx) if any(id_skeleton(each.study_id) not in taken for each in roster.entries) else None
    undated = [each.study_id for each in roster.entries if not each.events and id_skeleton(each.study_id) not in taken]
    if undated and roster.sheet.name:
        columns = listed(study.events)
        result.notes.append(f"Nothing is planned yet for {listed(undated)}, with no date in any of: {columns}.")
    for entry in roster.entries:
        stored_id = taken.get(id_skeleton(entry.study_id))
        found = list(_takes_anothers_place(tx, entry) if stored_id and not anyway else ())
        found += _restores_access(tx, entry) if stored_id and attest and not anyway else ()
        twin = lookalikes.of(entry) if lookalikes and not stored_id else None
        found = found or list(_enrol_one(tx, study, actor, entry, stored_id, result, attest))
        if twin:
            result.lookalikes.append(twin)
            result.notes.append(f"{entry.study_id} looks like the same child as {twin}. Check that they are two.")
        if lookalikes and not stored_id:
            lookalikes.add(tx.all(Participant, study_id=entry.study_id)[0])
        mistakes += [_mistake(roster, entry, column, message) for column, message in found]
        tx.forget()
    if mistakes:
        raise InputError(*mistakes)
    return result


def _settle_ids_and_names(roster: Roster, taken: dict[str, str]) -> Iterator[str]:
    """Yields a note for each row that is a participant's whose id is stored without its cell's format."""
    for entry in roster.entries:
        if id_skeleton(entry.study_id) in taken:
            continue
        if entry.id_held and (stored := taken.get(id_skeleton(entry.id_held))):
            yield f"{entry.study_id} was read as {stored}, the number in its cell, which is already enrolled."
            entry.study_id = stored
        elif CHILD in entry.people and entry.people[CHILD].name:
            entry.details.setdefault("name", entry.people[CHILD].name)


def _mistake(roster: Roster, entry: Entry, column: str, message: str) -> str:
    """A column that the file lacks is one mistake, in the header, however many rows need it."""
    sheet = roster.sheet
    if column in entry.marks_for_nothing:
        message += f" '{entry.marks_for_nothing[column]}' counts as an empty cell."
    elif sheet.name and column not in sheet.columns and message.startswith("is missing"):
        others = listed(sheet.headings[name] for name in roster.unused)
        remedy = f"If one of these is that column, rename it {column}: {others}." if others else "Add the column."
        return sheet.at(sheet.header_row, column, f"{message.removesuffix(' Fill it in.')} {remedy}")
    return sheet.at(entry.row, column, message)


def _takes_anothers_place(tx: Transaction, entry: Entry) -> Iterator[tuple[str, str]]:
    participant = tx.first(Participant, study_id=entry.study_id)
    if participant and is_another_child(participant, entry):
        why = f"{entry.study_id} is a child with another name and another date of birth. Give this one a new id"
        yield "name", f"{why}. If both were wrong before, {INSIST}."


def _restores_access(tx: Transaction, entry: Entry) -> Iterator[tuple[str, str]]:
    """An old copy of the roster must not give back what the team has since taken away."""
    taken = [each for action in ENDING_ACCESS for each in tx.all(AuditEntry, study_id=entry.study_id, action=action)]
    if not (gone := {each.detail.get("before") for each in taken if each.detail} - {None, ""}):
        return
    participant = tx.all(Participant, study_id=entry.study_id)[0]
    respondents, therapist = respondents_of(tx, participant.id), entry.attributes.get("therapist", "").casefold()
    remedy = "Empty the cell. To give it back, add --anyway, or type it in under the participant's details."
    if therapist in gone - {participant.therapist}:
        yield "therapist", f"was taken off this case. {remedy}"
    for role, person in entry.people.items():
        held = _own_addresses(tx, respondents[role]).values() if role in respondents else ()
        for channel in (channel for channel, value in person.addresses.items() if value in gone - {*held}):
            yield f"{role}_{'phone' if channel == SMS else channel}", f"was cut off. {remedy}"


def _enrol_one(
    tx: Transaction, study: Study, actor: Actor, entry: Entry, stored_id: str | None, result: Enrolled, attest: bool
) -> Iterator[tuple[str, str]]:
    """Yields each mistake with its column."""
    if stored_id not in (None, entry.study_id):
        yield "id", f"'{entry.study_id}' looks like '{stored_id}', who is already enrolled. Write the id the same way."
        return
    participant = tx.first(Participant, lock=True, study_id=entry.study_id) or _add(tx, study, actor, entry, attest)
    if participant.status is ParticipantStatus.WITHDRAWN:
        result.notes.append(f"{entry.study_id} has withdrawn, so the row was left out.")
        return
    allocation = tx.first(Allocation, participant_id=participant.id)
    if allocation and entry.arm and allocation.arm.casefold() != entry.arm.casefold():
        yield "arm", "differs from the arm already recorded, which cannot be changed. Correct the cell, or empty it."
    yield from ((name, why) for name in entry.events if (why := skips_a_step(tx, study, participant, name)))
    if (
        entry.arm
        and not allocation
        and study.randomisation
        and (why := skips_a_step(tx, study, participant, study.randomisation.records))
    ):
        yield "arm", why
    yield from (
        (name, why)
        for name, when in entry.events.items()
        if (why := replaces_a_harm(tx, study, participant, name, when))
    )
    was_out_of_order = disorders(tx, study, participant) if stored_id else []
    before = _update(tx, study, participant, entry, is_allocated=allocation is not None)
    yield from (each for each in disorders(tx, study, participant) if each not in was_out_of_order)
    if stored_id and before.keys() & {"attributes", "date_of_birth"}:
        for assessment in tx.all(Assessment, lock=True, participant_id=participant.id):
            rescore(tx, assessment)
    yield from missing_facts(tx, study, participant, replan(tx, study, participant))
    result.notes += _notes(tx, study, participant, entry, before if stored_id else {})
    if stored_id is None:
        result.added += 1
        audit.record(
            tx, actor, "enrolled", entry.study_id, consent="attested as held elsewhere" if attest else "none yet"
        )
    elif before:
        result.updated += 1
        audit.record(tx, actor, "participant changed", entry.study_id, before=before)
    else:
        result.unchanged += 1


def _add(tx: Transaction, study: Study, actor: Actor, entry: Entry, attest: bool) -> Participant:
    participant = tx.add(Participant(entry.study_id, study.languages[0], study.timezone, tx.now))
    if attest:
        today = today_for(tx, participant)
        held = Consent(participant.id, ATTESTED, "attested at enrolment", "held elsewhere", today, actor.name)
        tx.add(replace(held, signer=attested_for(study)))
    return participant


def _update(tx: Transaction, study: Study, participant: Participant, entry: Entry, is_allocated: bool) -> Changes:
    """Returns the values that were replaced, by roster column."""
    before = tx.change(participant, **entry.details, attributes=participant.attributes | entry.attributes)
    known = participant.attributes
    tx.change(participant, site=known.get("site", ""), therapist=known.get("therapist", "").casefold())
    if entry.arm and not is_allocated:
        strata = {name: text for name, text in known.items() if name in (*study.attributes, "sex", "site")}
        tx.add(Allocation(participant.id, entry.arm, strata, "roster", tx.now))
        before["arm"] = ""
    for name, when in entry.events.items():
        if (old := store_event(tx, participant, name, 1, when)) is not None:
            before[name] = old
    respondents = respondents_of(tx, participant.id)
    for role, person in entry.people.items():
        replaced = _update_respondent(tx, study, participant, role, respondents.get(role), person)
        before |= {f"{role}_{name}": old for name, old in replaced.items()}
    return before


def _update_respondent(
    tx: Transaction, study: Study, participant: Participant, role: str, respondent: Respondent | None, person: Person
) -> Changes:
    before: Changes = {}
    if respondent and role != CHILD and _is_somebody_else(tx, respondent, person):
        before["person"] = respondent.name
        _retire(tx, respondent)
        respondent = None
    respondent = respondent or tx.add(Respondent(participant.id, role, new_code()))
    name = person.name or (participant.name if role == CHILD else respondent.name)
    before |= tx.change(respondent, name=name, language=person.language or respondent.language)
    if "language" in before:
        tx.change(respondent, chosen_language=None)
    if _has_a_new_phone(tx, study, respondent, person) and tx.first(
        Contact, respondent_id=respondent.id, channel=TELEGRAM
    ):
        end_access(tx, respondent, [TELEGRAM])
        before["telegram"] = "linked"
    for channel, value in person.addresses.items():
        if (old := set_contact(tx, respondent, channel, value)) is not None:
            before["phone" if channel == SMS else channel] = old
            if value:
                alerts.resolve(tx, alerts.topic_of(AlertKind.UNREACHABLE, respondent))
    return before


def _is_somebody_else(tx: Transaction, respondent: Respondent, person: Person) -> bool:
    """A new name alone is a correction, and a new number alone is a new phone. Both together are a new person."""
    if not (person.name and respondent.name) or person.name.casefold() == respondent.name.casefold():
        return False
    stored = _own_addresses(tx, respondent)
    given = {channel: value for channel, value in person.addresses.items() if value}
    if SMS in given and SMS in stored:  # a mailbox is often the whole family's
        return given[SMS] != stored[SMS]
    has_taken_part = stored or tx.first(StoredAnswer, respondent_id=respondent.id)  # their address may be cut off
    return bool(given and has_taken_part) and set(given.values()).isdisjoint(stored.values())


def _has_a_new_phone(tx: Transaction, study: Study, respondent: Respondent, person: Person) -> bool:
    """Telegram may still be open on the old one. A number that was never confirmed was only mistyped."""
    contact = tx.first(Contact, respondent_id=respondent.id, channel=SMS, lent=False)
    is_changed = contact and person.addresses.get(SMS) not in (None, "", tx.get(Address, contact.address_id).value)
    return bool(contact and is_changed and is_confirmed(study, contact))


def _own_addresses(tx: Transaction, respondent: Respondent) -> dict[str, str]:
    own = tx.all(Contact, respondent_id=respondent.id, lent=False)
    return {contact.channel: tx.get(Address, contact.address_id).value for contact in own}


def _retire(tx: Transaction, respondent: Respondent) -> None:
    tx.change(respondent, status=RespondentStatus.REPLACED)
    end_access(tx, respondent, (SMS, TELEGRAM, EMAIL))
    for kind in (AlertKind.UNREACHABLE, AlertKind.OPTED_OUT):
        alerts.resolve(tx, alerts.topic_of(kind, respondent))


def _notes(tx: Transaction, study: Study, participant: Participant, entry: Entry, before: Changes) -> Iterator[str]:
    who = participant.study_id
    if before:
        yield f"{who}: changed {', '.join(before)}."
    for role in (role for role in entry.people if f"{role}_telegram" in before):
        yield f"{who}: the {role}'s Telegram chat is cut off, as it may be on the old phone. Send their link again."
    for name in entry.events:
        if before.get(name):
            yield f"{who}: {name} moved from {before[name]} to {entry.events[name].day}."
    for role, respondent in respondents_of(tx, participant.id).items():
        phone = entry.people[role].addresses.get(SMS) if role in entry.people else None
        if phone and (warning := sms_warning(phone)):
            yield f"{who}: {role}_phone: {warning}"
        if role in study.roles_asked and role != STAFF and not tx.first(Contact, respondent_id=respondent.id):
            yield f"{who}: the {role} has no phone, e-mail or Telegram link, so nothing is planned for them yet."
