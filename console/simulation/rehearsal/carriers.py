"""Carriers that deliver into memory, and fail in the ways that real ones do."""

from collections import Counter
from datetime import datetime, timedelta
from random import Random

from bot.channels.base import Channel, Fate, Outcome, Outgoing
from scheduler.protocol.addresses import SMS

BUSY, LOST, UNCONFIRMED = "Carrier busy", "Lost on the way", "Delivered, but not confirmed"
HANDSET_OFF, WRONG_NUMBER, OUTAGE = "Handset off", "Number not in use", "Carrier down"
_CHANCES = {BUSY: 0.006, LOST: 0.002, UNCONFIRMED: 0.002, HANDSET_OFF: 0.001}
_ANY = sum(_CHANCES.values())
_OUTCOMES = {
    None: Outcome(Fate.DELIVERED),
    BUSY: Outcome(Fate.BUSY, "busy"),
    OUTAGE: Outcome(Fate.BUSY, "no connection"),
    LOST: Outcome(Fate.UNKNOWN, "timed out"),
    UNCONFIRMED: Outcome(Fate.UNKNOWN, "timed out"),
    HANDSET_OFF: Outcome(Fate.HANDSET_OFF, "handset off"),
    WRONG_NUMBER: Outcome(Fate.UNREACHABLE, "not in use"),
}
_OUTAGE_EVERY, _OUTAGE_LASTS = timedelta(days=67, hours=5), timedelta(hours=3)


class Carriers:
    """The rehearsal's stand-ins for Twilio, Telegram and mail."""

    def __init__(self, names: frozenset[str], random: Random, start: datetime) -> None:
        self.channels = {name: Channel(name, can_look_up=name == SMS) for name in sorted(names)}
        self.not_in_use: set[str] = set()
        self.faults: Counter[str] = Counter()
        self._random, self._first_outage = random, start + _OUTAGE_EVERY * random.random()
        self._unconfirmed: set[int] = set()

    def send(self, channel: str, message: Outgoing) -> tuple[Outcome, bool]:
        """What the carrier tells us, and whether the message did arrive."""
        fault = self._fault(channel, message)
        if fault:
            self.faults[fault] += 1
        if fault == UNCONFIRMED:
            self._unconfirmed.add(message.id)
        return _OUTCOMES[fault], fault in (None, UNCONFIRMED)

    def look_up(self, message: Outgoing) -> Outcome:
        return Outcome(Fate.DELIVERED if message.id in self._unconfirmed else Fate.NOT_FOUND)

    def _fault(self, channel: str, message: Outgoing) -> str | None:
        if message.to in self.not_in_use:
            return WRONG_NUMBER
        if channel == SMS and (message.handed_at - self._first_outage) % _OUTAGE_EVERY < _OUTAGE_LASTS:
            return OUTAGE
        if self._random.random() >= _ANY:
            return None
        fault = self._random.choices(list(_CHANCES), list(_CHANCES.values()))[0]
        # Only a text can be looked up. Elsewhere an unconfirmed message is sent again, and no promise is made.
        return fault if channel == SMS or fault == BUSY else LOST
