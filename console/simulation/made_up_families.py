"""Made-up families for any study, as roster rows."""

import csv
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from random import Random

from scheduler.protocol.study import CHILD, STAFF, Study
from scheduler.protocol.study_names import attributes_used

Row = dict[str, str]
SEVERITY = (0.35, 0.7)  # from 0 to 1: where among the codes a family's answers lie at first
RELIEF = (0.1, 0.5)  # how far that falls in time, in either arm
_CHILDREN = [
    "Alba",
    "Birk",
    "Cleo",
    "Dani",
    "Eli",
    "Frida",
    "Gus",
    "Hana",
    "Ivo",
    "Juno",
    "Kai",
    "Lumi",
    "Mika",
    "Noa",
    "Ola",
    "Pia",
    "Remy",
    "Sol",
    "Tove",
    "Uma",
    "Vik",
    "Wren",
]
_ADULTS = ["Ari", "Bo", "Chris", "Dee", "Eden", "Fran", "Jo", "Kim", "Lee", "Max", "Nat", "Pat", "Sasha", "Toni", "Val"]
_SURNAMES = [
    "Ash",
    "Birch",
    "Cedar",
    "Elm",
    "Fern",
    "Hazel",
    "Holly",
    "Larch",
    "Maple",
    "Oak",
    "Pine",
    "Rowan",
    "Willow",
]
_PROBLEMS = (
    "worrying before school",
    "falling asleep alone",
    "losing my temper",
    "speaking up in class",
    "feeling sad most days",
    "being away from home",
)


def roles_with_phones(study: Study) -> list[str]:
    return [role for role in study.roles if role != STAFF and role in study.roles_asked]


def phone(family: int, place: int) -> str:
    """It has the form of a British mobile number. Made-up families only ever meet made-up carriers."""
    return f"+44{7_400_000_000 + family * 10 + place}"


def family_row(study: Study, number: int, random: Random, entered: date, age: int) -> Row:
    """Without events."""
    row = {
        "id": f"DEMO-{number}",
        "name": f"{random.choice(_CHILDREN)} {random.choice(_SURNAMES)}",
        "date_of_birth": str(entered - timedelta(days=age * 366 + random.randint(0, 300))),
        "top_problem": random.choice(_PROBLEMS),
        "site": random.choice(("North", "South")),
    }
    for place, role in enumerate(roles_with_phones(study)):
        row[f"{role}_phone"] = phone(number, place)
        if role != CHILD:
            row[f"{role}_name"] = random.choice(_ADULTS)
        for link in filter(None, (file.instrument.link for file in study.files.values())):
            row[f"{role}_{link}"] = f"https://interview.example.org/{number}{place}"
    for name in (*study.attributes, *attributes_used(study)):
        row[name] = random.choice(study.attributes.get(name, ())[:2] or (row.get(name, "7"),))
    return row


def write_roster(path: Path, rows: Sequence[Row]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path
