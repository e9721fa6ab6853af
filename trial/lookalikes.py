"""Notices one child under two study ids, and two children under one."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import sqlalchemy as sa

from flows.text import words
from storage.tables import Address, Contact, Participant, ParticipantStatus, Respondent
from storage.transaction import Transaction
from trial.roster import Entry

INSIST = "add --anyway, or tick the box on the form"
_MOST_COMPARED = 20  # of one name, so that a roster of made-up namesakes is still read in linear time


class _Child(NamedTuple):
    id: int
    study_id: str
    born: str


class Lookalikes:
    """The children in the study, by name. Somebody who has left is meant to come back under a new id."""

    def __init__(self, tx: Transaction) -> None:
        self._tx, self._by_name = tx, defaultdict[frozenset[str], list[_Child]](list)
        self._by_birthday = defaultdict[str, list[tuple[frozenset[str], _Child]]](list)
        columns = Participant.table.c
        query = sa.select(*columns["name", "id", "study_id", "date_of_birth"])
        for name, *child in tx.connection.execute(query.where(columns.status != ParticipantStatus.WITHDRAWN)):
            self._note(name, _Child(*child))

    def add(self, participant: Participant) -> None:
        self._note(participant.name, _Child(participant.id, participant.study_id, participant.date_of_birth))

    def of(self, entry: Entry) -> str | None:
        """The id of a child with this name and birthday, or of one at the same address who differs by a slip."""
        name, born = _key(entry.details.get("name", "")), entry.details.get("date_of_birth", "")
        given = {value for person in entry.people.values() for value in person.addresses.values() if value}
        for child in self._by_name[name][-_MOST_COMPARED:] if name else ():
            may_be_a_slip = not (born and child.born) or sorted(born.split("-")) == sorted(child.born.split("-"))
            if (born and born == child.born) or (may_be_a_slip and not given.isdisjoint(self._addresses(child))):
                return child.study_id
        for other, child in self._by_birthday[born][-_MOST_COMPARED:] if name and born else ():
            if (name < other or other < name) and not given.isdisjoint(self._addresses(child)):  # a middle name
                return child.study_id
        return None

    def _note(self, name: str, child: _Child) -> None:
        self._by_name[_key(name)].append(child)
        self._by_birthday[child.born].append((_key(name), child))

    def _addresses(self, child: _Child) -> Iterator[str]:
        tx = self._tx
        for respondent in tx.all(Respondent, participant_id=child.id):
            yield from (tx.get(Address, each.address_id).value for each in tx.all(Contact, respondent_id=respondent.id))


def is_another_child(participant: Participant, entry: Entry) -> bool:
    """A new name alone is a correction, and so is a new birthday alone."""
    name, born = entry.details.get("name", ""), entry.details.get("date_of_birth", "")
    has_both = name and born and participant.name and participant.date_of_birth
    return bool(has_both) and _key(name) != _key(participant.name) and born != participant.date_of_birth


def _key(name: str) -> frozenset[str]:
    """Alike for "Emil Holm" and "HOLM, Emil"."""
    return frozenset(words(name).split())
