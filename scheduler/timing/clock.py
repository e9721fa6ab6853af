"""The only place that reads the time. Everything else is handed a clock, or a moment."""

from datetime import UTC, datetime, timedelta


class Clock:
    """Tells the time."""

    def now(self) -> datetime:
        return datetime.now(UTC)


class MovableClock(Clock):
    """A clock that can be set forward.

    For the demo and for tests. Between moves it keeps pace with real time, or stands still.
    """

    def __init__(self, moment: datetime, ticking: bool = False) -> None:
        self._ticking = ticking
        self.move_to(moment)

    def move_to(self, moment: datetime) -> None:
        self._setting = (moment.astimezone(UTC), super().now())

    def now(self) -> datetime:
        moment, set_at = self._setting
        return moment + (super().now() - set_at if self._ticking else timedelta())
