"""All the made-up families and their phones. Every message that a carrier is given comes past here."""

from sys import intern

from bot.channels.base import Outgoing
from console.simulation.rehearsal.evidence import Line
from console.simulation.rehearsal.families import Family, Person
from console.simulation.rehearsal.households import Household
from console.simulation.rehearsal.phones import Phone, Stage
from console.simulation.rehearsal.prompts import Prompt, prompt_in
from scheduler.protocol.addresses import SMS, TELEGRAM
from storage.tables import Message, Respondent
from storage.transaction import Transaction

SHARED = "Shared a phone, or answered about two children"


class Population:
    """All the made-up families of one run."""

    def __init__(self, stage: Stage) -> None:
        self.stage = stage
        self.families: dict[int, Family] = {}  # by participant
        self._households: dict[tuple[str, str], Household] = {}

    def move_in(self, family: Family) -> None:
        self.families[family.participant_id] = family
        for person in family.people.values():
            for household in self.households_of(person):
                household.people[family.study_id, person.role] = person
            self.stage.habits[SHARED] += any(len(each.people) > 1 for each in self.households_of(person))

    def households_of(self, person: Person) -> list[Household]:
        """Their own, or else their helper's."""
        helper = person.family.people.get(self.stage.study.roles[person.role].helped_by or "", person)
        owner = person if person.phone or person.chat else helper
        return [self.household(*where) for where in ((SMS, owner.phone), (TELEGRAM, owner.chat)) if where[1]]

    def household(self, channel: str, address: str) -> Household:
        if (channel, address) not in self._households:
            self._households[channel, address] = Household(Phone(self.stage, channel, address))
        return self._households[channel, address]

    def deliver(self, tx: Transaction, channel: str, sent: Outgoing, has_arrived: bool) -> None:
        household, message = self._households.get((channel, sent.to)), tx.get(Message, sent.id)
        prompt = prompt_in(tx, self.stage.study, message) if household else None
        if household and prompt:
            self._put_other_phones_down(household, prompt)
        if has_arrived and household:
            household.hear(_line(tx, sent, message, prompt), sent.buttons, prompt)
        elif has_arrived:
            self.stage.evidence.handsets[channel, sent.to].append(_line(tx, sent, message, None))
        elif household:  # a reply to the question before would cross with this message, and rightly not count
            household.drop()

    def _put_other_phones_down(self, household: Household, prompt: Prompt) -> None:
        """An assessment that has moved from Telegram to SMS is answered there."""
        person = household.people.get((prompt.occasion.participant, prompt.occasion.role))
        for other in self.households_of(person) if person else ():
            if other is not household:
                other.drop(prompt.occasion)


def _line(tx: Transaction, sent: Outgoing, message: Message, prompt: Prompt | None) -> Line:
    role = tx.get(Respondent, message.respondent_id).role if message.respondent_id else ""
    about = f"{prompt.instrument.id}.{prompt.item.id}" if prompt and prompt.instrument and prompt.item else ""
    return Line(tx.now, intern(sent.text), sent.id, role, message.purpose, intern(about), sent.chart, sent.subject)
