"""What the made-up people mean to do, and when."""

import heapq
import itertools
from collections.abc import Callable
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from storage.transaction import Transaction

Action = Callable[[Transaction], None]
_SATURDAY = 5


class Agenda:
    """What is to happen in a rehearsal, in order of time."""

    def __init__(self) -> None:
        self._heap: list[tuple[datetime, int, Action]] = []
        self._order = itertools.count()

    @property
    def next(self) -> datetime | None:
        return self._heap[0][0] if self._heap else None

    def add(self, moment: datetime, action: Action) -> None:
        heapq.heappush(self._heap, (moment.astimezone(UTC), next(self._order), action))

    def pop(self) -> Action:
        return heapq.heappop(self._heap)[2]


def working_day(after: datetime, days: int, zone: ZoneInfo, hour: int = 10) -> datetime:
    """So many days later, or on the Monday after that."""
    day = after.astimezone(zone).date() + timedelta(days=days)
    while day.weekday() >= _SATURDAY:
        day += timedelta(days=1)
    return datetime.combine(day, time(hour), zone).astimezone(UTC)
