"""The family whose messages the report shows."""

import re
from dataclasses import dataclass, replace

from console.simulation.rehearsal.evidence import Line
from console.simulation.rehearsal.families import Family
from console.simulation.rehearsal.population import Population

_SECRET = re.compile(r"/start \S+|[0-9]{6}")


@dataclass(frozen=True)
class Handset:
    roles: tuple[str, ...]
    channel: str
    lines: list[Line]


@dataclass(frozen=True)
class Sample:
    study_id: str
    name: str
    handsets: list[Handset]


def pick_sample(population: Population) -> Sample | None:
    """Of those who got furthest and share no phone with another family, the one that was asked the most things."""
    family = max(population.families.values(), key=lambda each: _merit(population, each), default=None)
    if family is None:
        return None
    handsets = []
    for household in dict.fromkeys(
        each for person in family.people.values() for each in population.households_of(person)
    ):
        roles = tuple(role for study_id, role in household.people if study_id == family.study_id)
        if household.phone.lines:
            handsets.append(Handset(roles, household.phone.channel, list(map(_masked, household.phone.lines))))
    return Sample(family.study_id, family.row["name"], handsets)


def _merit(population: Population, family: Family) -> tuple[bool, bool, int]:
    households = [each for person in family.people.values() for each in population.households_of(person)]
    is_apart = all(study_id == family.study_id for each in households for study_id, _ in each.people)
    lines = (line for each in dict.fromkeys(households) for line in each.phone.lines)
    return family.is_in and not family.has_left, is_apart, sum(bool(line.about) for line in lines)


def _masked(line: Line) -> Line:
    """Codes and links come from a secret generator, and would make each report differ from the last."""
    if line.number or not _SECRET.fullmatch(line.text):
        return line
    return replace(line, text="(opens their link)" if line.text.startswith("/") else "(their six-digit code)")
