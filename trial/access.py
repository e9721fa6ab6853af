"""Takes access away: an address, a handout's codes, or a therapist's place on a case."""

from instruments.mistakes import InputError, suggest
from scheduler.protocol.addresses import EMAIL, SMS, TELEGRAM
from scheduler.protocol.study import Study
from scheduler.records.contacts import end_access, lend_addresses
from scheduler.records.lock_status import current_lock
from scheduler.records.people import find_participant, new_code, respondents_of
from scheduler.timing.amendments import adopt_instruments
from scheduler.timing.planning import replan
from storage import audit
from storage.audit import Actor
from storage.tables import Address, Contact, Participant, Respondent
from storage.transaction import Transaction
from trial.covariates import FORMER_THERAPIST

CHANNELS = {"phone": SMS, "email": EMAIL, "telegram": TELEGRAM}
ENDING_ACCESS = _UNLINKED, _TAKEN_OFF = ("address unlinked", "therapist taken off")  # actions in the audit trail


def unlink_address(tx: Transaction, study: Study, actor: Actor, study_id: str, role: str, kind: str) -> None:
    """Cuts one address off. It works after the lock too, because it changes no data."""
    participant = find_participant(tx, study_id)
    respondent = _respondent(tx, participant, role)
    if kind not in CHANNELS:
        raise InputError(f"'{kind}' is not a kind of address. {suggest(kind, CHANNELS)}")
    contact = tx.first(Contact, respondent_id=respondent.id, channel=CHANNELS[kind], lent=False)
    if contact is None:
        raise InputError(f"The {role} has no {kind} of their own. If they use their helper's, unlink that.")
    before = tx.get(Address, contact.address_id).value
    end_access(tx, respondent, [contact.channel])
    _follow(tx, study, participant)
    audit.record(tx, actor, _UNLINKED, study_id, role=role, channel=contact.channel, before=before)


def renew(tx: Transaction, study: Study, actor: Actor, study_id: str, role: str | None = None) -> None:
    """For a handout that was lost, a forgotten password, or a number that is locked after too many wrong codes.

    A Telegram chat was let in by the old link, so it goes too.
    """
    participant = find_participant(tx, study_id)
    for respondent in [_respondent(tx, participant, role)] if role else respondents_of(tx, participant.id).values():
        tx.change(respondent, code=new_code(), password="")
        end_access(tx, respondent, [TELEGRAM])
        for contact in tx.all(Contact, respondent_id=respondent.id):
            tx.change(tx.get(Address, contact.address_id), wrong_codes=0)
    _follow(tx, study, participant)
    audit.record(tx, actor, "codes and links renewed", study_id, role=role or "all")


def remove_therapist(tx: Transaction, actor: Actor, participant: Participant) -> bool:
    """False if there was none."""
    attributes = {name: text for name, text in participant.attributes.items() if name != "therapist"}
    attributes |= {FORMER_THERAPIST: participant.therapist} if participant.therapist else {}
    if before := tx.change(participant, therapist="", attributes=attributes):
        audit.record(tx, actor, _TAKEN_OFF, participant.study_id, before=before.get("therapist"))
    return bool(before)


def _respondent(tx: Transaction, participant: Participant, role: str) -> Respondent:
    respondents = respondents_of(tx, participant.id)
    if role not in respondents:
        raise InputError(f"{participant.study_id} has no role '{role}'. {suggest(role, respondents)}")
    return respondents[role]


def _follow(tx: Transaction, study: Study, participant: Participant) -> None:
    """A child who borrowed the address loses it too, and what is open moves to the next one."""
    lend_addresses(tx, study, respondents_of(tx, participant.id))
    if current_lock(tx) is None:
        adopt_instruments(tx, study)
        replan(tx, study, participant)
