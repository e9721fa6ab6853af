"""Which of a roster's columns a heading stands for, when it is written another way and has one meaning."""

import re
from dataclasses import dataclass
from functools import cached_property

from instruments.meanings import ARM_HEADINGS, ID_HEADINGS
from instruments.mistakes import nearest
from scheduler.protocol.study import CHILD, Study
from scheduler.protocol.study_names import BUILT_IN, ROSTER_COLUMNS, USUAL_ATTRIBUTES, attributes_used

ROLE_FIELDS = ("name", "phone", "email", "language")
# Each pattern is tried on a heading's words, without the role and with nothing between them.
_FIELDS = {
    "name": r"(first|given|full|fore)?name",
    "phone": r"(mobile|mob|cell|tel|(mobile|cell|tele)?phone)(number|no|nr)?|sms(number|no|nr)",
    "email": r"e?mail(address)?",
    "language": r"lang|(preferred)?language",
    "date_of_birth": r"dob|birth(date|day)|date(of)?birth|born(on)?",
    "top_problem": r"topproblem",
    "timezone": r"timezone",
}
_THE_CHILD = (CHILD, "participant", "patient")
_DATE_WORDS = {"date", "day", "on", "at"}
# `Born` may be a country, `Session day` a weekday, and `Participant` a name. Their cells tell.
_VAGUE = re.compile(r"participant|(.*_)?(born|preferred_language)|.*_(day|at|on)")
_ENDING = re.compile(r"(ation|ment|ing|ed|e)$")


def columns_of(study: Study) -> list[str]:
    return [*ROSTER_COLUMNS, *study.events, *(f"{role}_{each}" for role in study.roles for each in ROLE_FIELDS)]


@dataclass
class Headings:
    """The headings that one study's roster can have."""

    study: Study

    @cached_property
    def known(self) -> list[str]:
        return columns_of(self.study)

    @cached_property
    def attributes(self) -> list[str]:
        """The columns of the team's own that something in the study reads."""
        study = self.study
        instruments = [file.instrument for file in study.files.values()]
        facts = (name for each in instruments for name in each.facts if name != "age")
        logins = (f"{role}_{each.items[0].id}" for each in instruments if each.link for role in study.roles)
        in_report = (name for row in study.report.baseline.values() for name in row.names if "." not in name)
        reported = (name for name in in_report if name not in (*BUILT_IN, *study.derived))
        named = [*study.attributes, *attributes_used(study), *USUAL_ATTRIBUTES]
        return list(dict.fromkeys([*named, *facts, *logins, *reported]))

    def meaning(self, name: str) -> str | None:
        if name in self.known or name in self.attributes:
            return name
        if name in ID_HEADINGS:
            return "id"
        if name in ARM_HEADINGS:
            return "arm"
        order = "mm_dd" if self.study.month_first else "dd_mm"
        words = [word for word in re.sub(f"_({order}_y+|y+_mm_dd)$", "", name).split("_") if word not in ("s", "of")]
        return self._event(words) or self._of_a_person(words)

    def is_vague(self, name: str) -> bool:
        """Whether the heading has its `meaning` only above cells that bear it out."""
        return bool(_VAGUE.fullmatch(name)) and name not in (*self.known, *self.attributes)

    def resembles(self, name: str, absent: list[str]) -> str | None:
        """The absent column that this one is probably a misspelling of."""
        meant = None if self.is_vague(name) else self.meaning(name)
        # A form sends only what was changed, so the name is absent from most. There, first_name is an attribute.
        return meant if meant in absent and meant != "name" else nearest(name, absent, cutoff=0.87)

    def _event(self, words: list[str]) -> str | None:
        """`Randomisation date` is the event `randomised`. `Randomisation` alone might hold the arm."""
        rest = [word for word in words if word not in _DATE_WORDS]
        spell = _stem if len(rest) < len(words) else _british
        said = [spell(word) for word in rest]
        found = [
            event
            for event in self.study.events
            if said and said == [spell(word) for word in event.split("_") if word not in (*_DATE_WORDS, "of")]
        ]
        return found[0] if len(found) == 1 else None

    def _of_a_person(self, words: list[str]) -> str | None:
        for whose in ("", *self.study.roles, *_THE_CHILD):
            rest = _without(words, whose)
            what = next((field for field, pattern in _FIELDS.items() if re.fullmatch(pattern, rest)), None)
            if what in ROSTER_COLUMNS and whose in ("", *_THE_CHILD) and f"{whose}_{what}" not in self._apart:
                return what
            if what and f"{whose}_{what}" in self.known:
                return f"{whose}_{what}"
        return None

    @cached_property
    def _apart(self) -> set[str]:
        """A role's own name and language, which are not the participant's."""
        return {column for column in self.known if column != f"{CHILD}_name"}


def _without(words: list[str], whose: str) -> str:
    """Both `Parent's mobile` and `Mobile (parent)` leave `mobile`. Empty if the heading does not name them."""
    owner = whose.replace("_", "")
    for cut in range(len(words) + 1):
        before, after = "".join(words[:cut]), "".join(words[cut:])
        if before in (owner, f"{owner}s"):
            return after
        if after == owner:
            return before
    return ""


def _british(word: str) -> str:
    return re.sub("iz(?=e|ation)", "is", word)


def _stem(word: str) -> str:
    """What `registered` shares with `registration`, and `enrolled` with `enrolment`."""
    return re.sub("er$", "r", re.sub("ll$", "l", _ENDING.sub("", _british(word))))
