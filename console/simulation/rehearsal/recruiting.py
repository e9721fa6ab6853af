"""Makes up families that suit a study: their ages, their roster columns and who shares a phone."""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from random import Random

from console.simulation.made_up_families import RELIEF, SEVERITY, Row, family_row, phone, roles_with_phones
from console.simulation.rehearsal.families import Family, Person
from scheduler.protocol.addresses import SMS, TELEGRAM
from scheduler.protocol.study import CHILD, Study
from scheduler.protocol.study_names import attributes_used

THERAPIST = "demo-therapist"
_AGES, _USUAL_AGES = range(3, 19), range(6, 17)
_AGE_SPAN = re.compile(r"(?:About )?(\d+)-(\d+)|From (\d+)")
_KEENNESS = {0.9: 5, 0.65: 4, 0.3: 1}  # by how common each is
_NOT_IN_USE = 500_000  # added to a family's number, it gives phones that nobody has
_ON_TELEGRAM, _BORROWS, _SHARES, _MISTYPED, _OPTS_OUT = 0.3, 0.25, 0.1, 0.03, 0.03
_SURE_TO_OPT_OUT = 3  # the number of a family, so that even a small rehearsal tries STOP


class Recruiting:
    """Makes up the families of a rehearsal."""

    def __init__(self, study: Study, seed: int, id_pattern: str) -> None:
        self._study, self._seed, self._id_pattern = study, seed, id_pattern
        self.ages = ages_for(study)
        self._values = {name: _values_of(study, name) for name in ("sex", *study.attributes, *attributes_used(study))}
        self._cast: list[Family] = []

    def family(self, number: int, now: datetime) -> Family:
        random = Random(f"{self._seed} family {number}")
        row = family_row(self._study, number, random, now.date(), 10) | {"id": self._id_pattern.format(number)}
        therapist = THERAPIST if number % 3 == 0 else f"made-up-therapist-{number % 5 + 1}"
        row |= {"made_up": "yes", "therapist": therapist, **self.background(random, now)}
        row["language"] = random.choice(self._study.languages) if random.random() < 0.2 else self._study.languages[0]
        if self._study.arms and not self._study.randomisation:
            row["arm"] = random.choice(self._study.arms)
        family = Family(number, row, random, now, random.uniform(*SEVERITY), random.uniform(*RELIEF))
        for place, role in enumerate(roles_with_phones(self._study)):
            family.people[role] = self._person(family, role, place)
        self._share_phones(family)
        if number == _SURE_TO_OPT_OUT and family.people:
            asked = Counter(role for _, role in self._study.occasions)
            max(family.people.values(), key=lambda each: asked[each.role]).stops_at = 2
        self._cast.append(family)
        return family

    def background(self, random: Random, now: datetime) -> Row:
        """All that a study's conditions can read from the roster."""
        born = now.date() - timedelta(days=round(random.choice(self.ages) * 365.25) + random.randint(5, 330))
        chosen = {name: random.choice(values) for name, values in self._values.items() if values}
        return chosen | {"date_of_birth": str(born)}

    def _person(self, family: Family, role: str, place: int) -> Person:
        random, channels = family.random, self._study.roles[role].channels
        keenness = random.choices(list(_KEENNESS), list(_KEENNESS.values()))[0]
        person = Person(family, role, keenness, random.randint(2, 12) if random.random() < _OPTS_OUT else None)
        if TELEGRAM in channels and (SMS not in channels or random.random() < _ON_TELEGRAM):
            person.chat = str(7_000_000_000 + family.number * 100 + place)
        person.phone = phone(family.number, place) if SMS in channels else ""
        is_mistyped = person.phone and random.random() < _MISTYPED
        family.row[f"{role}_phone"] = phone(family.number + _NOT_IN_USE, place) if is_mistyped else person.phone
        return person

    def _share_phones(self, family: Family) -> None:
        """A child borrows their helper's phone, or an adult answers about two children."""
        roles = self._study.roles
        helped = [each for each in family.people.values() if roles[each.role].helped_by in family.people]
        adults = [each for each in family.people.values() if each.role != CHILD and each not in helped]
        if helped and family.random.random() < _BORROWS:
            for person in helped:
                person.phone = person.chat = family.row[f"{person.role}_phone"] = ""
        elif adults and family.random.random() < _SHARES:
            self._join_an_earlier_family(family.random.choice(adults))

    def _join_an_earlier_family(self, person: Person) -> None:
        columns = (f"{person.role}_name", f"{person.role}_phone")
        for other in reversed(self._cast[-10:]):
            theirs = other.people[person.role]
            lends = any(not (each.phone or each.chat) for each in other.people.values())
            if not lends and other.row[columns[1]] == theirs.phone:
                person.phone, person.chat = theirs.phone, theirs.chat
                person.family.row |= {column: other.row[column] for column in columns}
                return


def ages_for(study: Study) -> list[int]:
    """Those that most of its instruments are meant for, and both sides of every age that a condition names."""
    fits: Counter[int] = Counter()
    for name in study.asked_of_families:
        if span := _AGE_SPAN.match(study.files[name].instrument.about.ages):
            fits.update(age for age in _AGES if int(span[1] or span[3]) <= age <= int(span[2] or _AGES[-1]))
    best = [age for age, count in fits.items() if count >= max(fits.values()) - 1] or list(_USUAL_AGES)
    named = [each for name in ("age", "entry_age") for each in _constants(study, name) if isinstance(each, int)]
    return sorted({*best, *(age + step for age in named for step in (-1, 0, 1) if age + step >= 0)})


def _values_of(study: Study, name: str) -> list[str]:
    """None for a column that may hold anything."""
    if listed := study.attributes.get(name):
        return [*listed[:2] * (6 if name == "sex" else 0), *listed]
    named = list(_constants(study, name))
    numbers = [str(each + step) for each in named if not isinstance(each, str) for step in (-1, 0, 1)]
    words = [each for each in named if isinstance(each, str)]
    is_stratum = study.randomisation and any(name in each.names for each in study.randomisation.strata.values())
    usual = ["female", "male"] if name == "sex" else ["north", "south"] if is_stratum else []
    return numbers or ([*words, "other"] if words and name != "sex" else [*words, *usual])


def _constants(study: Study, name: str) -> Iterator[str | float]:
    """What the study's conditions compare `name` with."""
    expressions = [*(each for _, each in study.conditions()), *(each.expression for each in study.derived.values())]
    for test in (test for each in expressions for test in each.tests() if test.names == (name,)):
        for node in ast.walk(ast.parse(test.source)):
            if isinstance(node, ast.Constant) and isinstance(node.value, str | int | float):
                yield node.value
