"""What a rehearsal checks, and the tally of how each promise fared."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum

_MOST_SHOWN = 10


class Promise(StrEnum):
    STORED = "Every answer given is the one stored"
    ONCE = "Nothing is doubled"
    HOURS = "Nothing is sent unasked outside allowed hours"
    STOP = "Nothing is sent after STOP"


@dataclass
class Verdicts:
    """How each promise fared."""

    checked: Counter[Promise] = field(default_factory=Counter)
    broken: Counter[Promise] = field(default_factory=Counter)
    examples: dict[Promise, list[str]] = field(default_factory=lambda: {promise: [] for promise in Promise})

    def breach(self, promise: Promise, what: str) -> None:
        self.broken[promise] += 1
        if len(self.examples[promise]) < _MOST_SHOWN:
            self.examples[promise].append(what)

    def add(self, other: "Verdicts") -> None:
        self.checked.update(other.checked)
        self.broken.update(other.broken)
        for promise, examples in other.examples.items():
            self.examples[promise] = [*self.examples[promise], *examples][:_MOST_SHOWN]
