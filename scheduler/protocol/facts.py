"""All that planning knows about one participant."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from zoneinfo import ZoneInfo

from instruments.expressions import Value, as_value
from scheduler.protocol.outcomes import Result, derive, values_of
from scheduler.protocol.study import StudyFile
from scheduler.protocol.trial_rules import ATTESTED


@dataclass(frozen=True)
class Facts:
    """What is known about one participant, as conditions and the timetable use it."""

    zone: ZoneInfo
    roles: Collection[str]  # those who can be asked
    events: Mapping[tuple[str, int], date]  # by name and number
    born: date | None = None
    known: Mapping[str, str] = field(default_factory=dict)  # the arm, attributes, and an erased child's entry age
    times: Mapping[tuple[str, int], datetime] = field(default_factory=dict)  # of the events that have one
    results: Sequence[Result] = ()
    consents: Collection[tuple[str, str]] = ((ATTESTED, ""),)  # each a step and a signer
    verdicts: Mapping[str, str] = field(default_factory=dict)  # the latest, by approval step
    has_left: bool = False

    def values(self) -> dict[str, Value]:
        values = {name: as_value(text) for name, text in self.known.items() if text}
        if self.born and self.events:
            values["entry_age"] = as_value(str(age_on(min(self.events.values()), self.born)))
        return values

    def all_values(self, study: StudyFile) -> dict[str, Value]:
        """With results and derived outcomes."""
        known = self.values()
        return known | values_of(self.results) | derive(study, self.results, known)


def age_on(day: date, born: date) -> int:
    return day.year - born.year - ((day.month, day.day) < (born.month, born.day))


def entry_age_of(date_of_birth: str, events: Collection[date]) -> str:
    """In whole years at the first event. Empty if that cannot be told."""
    return str(age_on(min(events), date.fromisoformat(date_of_birth))) if date_of_birth and events else ""
