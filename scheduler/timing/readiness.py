"""Facts that a participant's timetable needs. A gap would silently leave a questionnaire out, so it is a mistake."""

from collections.abc import Iterator, Sequence

from instruments.mistakes import InputError
from scheduler.protocol.addresses import EMAIL
from scheduler.protocol.facts import Facts
from scheduler.protocol.study import Study
from scheduler.protocol.study_names import attributes_used
from scheduler.records.people import respondents_of, users_of
from scheduler.records.results import facts_about
from scheduler.timing.timetable import Slot, undecided
from storage.tables import Address, Contact, Event, Participant
from storage.transaction import Transaction


def require_facts(
    tx: Transaction, study: Study, participant: Participant, slots: Sequence[Slot], facts: Facts | None = None
) -> None:
    if gaps := list(missing_facts(tx, study, participant, slots, facts)):
        raise InputError(*(f"{participant.study_id}: {column}: {message}" for column, message in gaps))


def missing_facts(
    tx: Transaction, study: Study, participant: Participant, slots: Sequence[Slot], facts: Facts | None = None
) -> Iterator[tuple[str, str]]:
    """Each gap, with the roster column that fills it."""
    if not participant.name:
        yield "name", "is missing. Messages need it, to say whom they are about."
    yield from _birth(tx, study, participant)
    if lacking := [name for name in attributes_used(study) if name not in participant.attributes]:
        for name in sorted(undecided(study, facts or facts_about(tx, study, participant)).intersection(lacking)):
            yield name, "is missing, and a condition in study.yaml needs it. Fill it in, or correct the condition."
    yield from _shared_addresses(tx, study, participant)
    asked = {name for slot in slots for name in slot.instruments}
    if not participant.top_problem and any("top_problem" in study.files[name].instrument.fields for name in asked):
        yield "top_problem", "is missing, and a questionnaire quotes it. Fill it in."


def _birth(tx: Transaction, study: Study, participant: Participant) -> Iterator[tuple[str, str]]:
    born = participant.date_of_birth
    if not born and study.names_used & {"age", "entry_age"}:
        yield "date_of_birth", "is missing, and the study chooses questionnaires by age. Fill it in."
    if born > tx.now.date().isoformat():
        yield "date_of_birth", f"{born} is in the future. Correct it."
    for event in tx.all(Event, participant_id=participant.id):
        if event.day.isoformat() < born:
            yield event.name, f"{event.day} is before the date of birth. Correct one of the two."


def _shared_addresses(tx: Transaction, study: Study, participant: Participant) -> Iterator[tuple[str, str]]:
    """A sibling's parent counts too."""
    apart = [{name, role.never_shares_with} for name, role in study.roles.items() if role.never_shares_with]
    for role, respondent in respondents_of(tx, participant.id).items() if apart else ():
        for contact in tx.all(Contact, respondent_id=respondent.id):
            for _, other in users_of(tx, tx.get(Address, contact.address_id)):
                if {role, other.role} in apart:
                    column = f"{role}_{'email' if contact.channel == EMAIL else 'phone'}"
                    yield column, f"is also a {other.role}'s, which this study forbids. Give each their own."
