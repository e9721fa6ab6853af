"""What the texts cost, and which cost most."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache

from console.simulation.rehearsal.evidence import Evidence, Line
from flows import sms
from scheduler.protocol.addresses import SMS, TELEGRAM
from storage.tables import Purpose

TEAM = "team"
_PURPOSES: dict[str, str] = {
    Purpose.INVITATION: "Invitations",
    Purpose.REMINDER: "Reminders",
    Purpose.TELL: "Plain messages",
    Purpose.CRISIS: "Crisis texts",
    Purpose.TEAM: "Alerts to the team",
}
_COUNT_DOUBLE = "^{}\\[~]|€"
segments = lru_cache(maxsize=20_000)(sms.segments)


@dataclass
class Costs:
    """Counts the SMS segments that a rehearsal sent.

    The first three are by role. `wordings` is by the item or the purpose, and then by the text.
    """

    texts: Counter[str] = field(default_factory=Counter)
    sent: Counter[str] = field(default_factory=Counter)
    on_telegram: Counter[str] = field(default_factory=Counter)  # segments, had they been texts
    received: int = 0
    wordings: Counter[tuple[str, str]] = field(default_factory=Counter)  # how often each went by SMS

    def count(self, evidence: Evidence) -> None:
        for (channel, _), lines in evidence.handsets.items():
            asked = ""
            for line in lines:
                if channel == SMS and line.number:
                    self.texts[line.role or TEAM] += 1
                    self.sent[line.role or TEAM] += segments(line.text)
                    self.wordings[_name(line, asked), line.text] += 1
                    asked = line.about
                elif channel == SMS:
                    self.received += segments(line.text)
                elif channel == TELEGRAM and line.number:
                    self.on_telegram[line.role] += segments(sms.plain_typography(line.text))

    def add(self, other: "Costs") -> None:
        self.texts.update(other.texts)
        self.sent.update(other.sent)
        self.on_telegram.update(other.on_telegram)
        self.wordings.update(other.wordings)
        self.received += other.received

    def costliest(self, most: int) -> list["Costly"]:
        """Ranked by their segments beyond one a text, since shorter wording can save only those."""
        found: dict[str, Costly] = {}
        for (name, text), times in sorted(self.wordings.items(), key=lambda each: (-_extra(each), each[0])):
            costly = found.setdefault(name, Costly(name, text))
            costly.texts += times
            costly.segments += times * segments(text)
        ranked = sorted(found.values(), key=lambda each: (each.texts - each.segments, each.name))
        return [each for each in ranked[:most] if each.segments > each.texts]

    def characters(self) -> Counter[str]:
        """How many texts each character has forced into UCS-2."""
        found: Counter[str] = Counter()
        for (_, text), times in sorted(self.wordings.items()):
            found.update(dict.fromkeys(sms.costly_characters(text), times))
        return found


@dataclass
class Costly:
    name: str
    example: str
    texts: int = 0
    segments: int = 0

    @property
    def why(self) -> str:
        takes = f"{len(self.example)} characters take {segments(self.example)} segments."
        if forced := sms.costly_characters(self.example):
            named = ", ".join(map(show_character, forced[:4])) + (" and others" if forced[4:] else "")
            return f"{takes} Outside GSM-7: {named}. So it goes as UCS-2, where one segment holds 70 instead of 160."
        doubles = [each for each in _COUNT_DOUBLE if each in self.example]
        return f"{takes} One holds 160." + (f" Each of {' '.join(doubles)} counts as two." if doubles else "")


def show_character(character: str) -> str:
    return f"{character if character.isprintable() else ''} (U+{ord(character):04X})".strip()


def _name(line: Line, asked_before: str) -> str:
    """An apology or a crisis text in front of a question is not that item's doing."""
    if line.about and line.purpose == Purpose.REPLY:
        return "Questions asked again" if line.about == asked_before else line.about
    return _PURPOSES.get(line.purpose, "Other replies")


def _extra(wording: tuple[tuple[str, str], int]) -> int:
    (_, text), times = wording
    return times * (segments(text) - 1)
