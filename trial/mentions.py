"""Where a family appears outside its own records: at addresses that it shares, and in alerts filed under others."""

from dataclasses import dataclass

from scheduler.records.alerts import participants_of
from storage.tables import Alert, Contact, Message, Participant, Respondent
from storage.transaction import Transaction
from trial.names import Names


@dataclass(frozen=True)
class Surroundings:
    """A family's addresses, and who else is found at them."""

    respondents: set[int]
    addresses: list[int]
    alerts: list[Alert]  # filed under somebody else or nobody, at these addresses or as perhaps about the child
    neighbours: set[int]  # the other participants
    ours: Names
    theirs: Names

    def is_only_about_us(self, text: str) -> bool:
        return self.ours.are_plainly_in(text) and not self.theirs.are_in(text)

    def is_only_about_them(self, text: str) -> bool:
        return self.theirs.are_plainly_in(text) and not self.ours.are_in(text)


def surroundings_of(tx: Transaction, participant: Participant) -> Surroundings:
    respondents = {each.id for each in tx.all(Respondent, participant_id=participant.id)}
    addresses = {each.address_id for number in respondents for each in _uses(tx, respondent_id=number)}
    alerts = [
        each
        for each in tx.all(Alert)
        if each.participant_id != participant.id and (each.address_id in addresses or participant.id in each.also_about)
    ]
    users = {each.respondent_id for number in addresses for each in _uses(tx, address_id=number)}
    neighbours = {tx.get(Respondent, number).participant_id for number in users if number}
    for alert in (*alerts, *tx.all(Alert, participant_id=participant.id)):
        neighbours.update(participants_of(alert))
    neighbours.discard(participant.id)
    ours, theirs = Names(tx, [participant.id], neighbours), Names(tx, neighbours, [participant.id])
    return Surroundings(respondents, sorted(addresses), alerts, neighbours, ours, theirs)


def _uses(tx: Transaction, **where: int) -> list[Contact | Message]:
    return [*tx.all(Contact, lock=False, **where), *tx.all(Message, lock=False, **where)]
