"""Durations and allowed hours. Days are calendar days; every moment returned is in UTC."""

import calendar
import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, PlainValidator

from instruments.mistakes import suggest
from instruments.validation import refuse

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400, "week": 7 * 86400, "month": 30 * 86400}
_LONGEST = timedelta(days=366 * 30)


@dataclass(frozen=True)
class Duration:
    """A length of time as a study writes it, such as `2 days`."""

    count: int
    unit: str

    @property
    def is_calendar(self) -> bool:
        return self.unit in ("day", "week", "month") or not self.count

    @property
    def length(self) -> timedelta:
        """Exact below a day, and near enough to compare above."""
        return timedelta(seconds=self.count * _SECONDS[self.unit])

    def after(self, day: date, sign: int = 1) -> date:
        if self.unit != "month":
            return day + sign * self.length
        year, month = divmod(day.year * 12 + day.month - 1 + sign * self.count, 12)
        return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))

    def later_than(self, moment: datetime, zone: ZoneInfo, sign: int = 1) -> datetime:
        if not self.is_calendar:
            return moment + sign * self.length
        local = moment.astimezone(zone)
        return datetime.combine(self.after(local.date(), sign), local.time(), zone).astimezone(UTC)


@dataclass(frozen=True)
class Hours:
    """The part of the day in which somebody may be written to.

    Minutes after local midnight: from `start`, until just before `end`.
    """

    start: int
    end: int

    def next_allowed(self, moment: datetime, days: Collection[str], zone: ZoneInfo) -> datetime:
        """`moment` itself if it is allowed."""
        day = moment.astimezone(zone).date()
        while True:
            start = max(moment, _at(day, self.start, zone))
            if WEEKDAYS[day.weekday()] in days and start < _at(day, self.end, zone):
                return start.astimezone(UTC)
            day += timedelta(days=1)

    def last_chance(self, moment: datetime, days: Collection[str], zone: ZoneInfo) -> datetime:
        """The start of the last allowed hour that is over by `moment`."""
        day = moment.astimezone(zone).date()
        while WEEKDAYS[day.weekday()] not in days or _at(day, self.end, zone) > moment:
            day -= timedelta(days=1)
        return _at(day, max(self.start, self.end - 60), zone)

    def end_of(self, moment: datetime, zone: ZoneInfo) -> datetime:
        return _at(moment.astimezone(zone).date(), self.end, zone)


def start_of(day: date, zone: ZoneInfo) -> datetime:
    return _at(day, 0, zone)


def end_of(day: date, zone: ZoneInfo) -> datetime:
    return _at(day, 24 * 60, zone)


def _at(day: date, minutes: int, zone: ZoneInfo) -> datetime:
    return (datetime.combine(day, time(), zone) + timedelta(minutes=minutes)).astimezone(UTC)


def _duration(given: Any) -> Duration:
    match = re.fullmatch(r"([0-9]{1,6}) *([a-z]+?)s?", given.lower()) if isinstance(given, str) else None
    if not match:
        refuse(f"'{given}' is not a length of time. Write a whole number and a unit, such as '9 days'.")
    if match[2] not in _SECONDS:
        refuse(f"'{given}' has no unit that we know. {suggest(match[2] + 's', [f'{unit}s' for unit in _SECONDS])}")
    if int(match[1]) * _SECONDS[match[2]] > _LONGEST.total_seconds():
        refuse(f"'{given}' is more than 30 years. Check the number and the unit.")
    return Duration(int(match[1]), match[2])


def _offset(given: Any) -> Duration:
    """A length of time that may begin with a minus."""
    if isinstance(given, str) and (match := re.fullmatch(r"[-−–] *([0-9].*)", given)):
        length = _duration(match[1])
        return Duration(-length.count, length.unit)
    return _duration(given)


def _whole_days(duration: Duration) -> Duration:
    if not duration.is_calendar:
        refuse("a timetable counts in days, weeks or months. Use one of those.")
    return duration


def _hours(given: Any) -> Hours:
    clock = r"([01]?[0-9]|2[0-4])[:.]([0-5][0-9])"
    match = re.fullmatch(f"{clock} *[-–] *{clock}", given) if isinstance(given, str) else None
    start, end = (int(match[n]) * 60 + int(match[n + 1]) for n in (1, 3)) if match else (0, 0)
    if not start < end <= 24 * 60:
        refuse(f"'{given}' is not a span within one day. Write it like 15:00-19:00.")
    return Hours(start, end)


def _time_of_day(given: Any) -> time:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])", given) if isinstance(given, str) else None
    if not match:
        refuse(f"'{given}' is not a time of day. Write it like 08:00.")
    return time(int(match[1]), int(match[2]))


TimeOfDay = Annotated[time, PlainValidator(_time_of_day)]
Span = Annotated[Duration, PlainValidator(_duration)]
Offset = Annotated[Duration, PlainValidator(_offset)]
DaySpan = Annotated[Span, AfterValidator(_whole_days)]
HoursOfDay = Annotated[Hours, PlainValidator(_hours)]


def on_the_clock(minutes: int) -> str:
    """Minutes after midnight, as 09:30."""
    return f"{minutes // 60:02}:{minutes % 60:02}"
