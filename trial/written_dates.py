"""Dates as the team writes them: in rosters, in forms and on the command line."""

import re
from collections.abc import Iterable
from datetime import date, time

from flows.dates import read_date, weekdays
from scheduler.protocol.study import Study

_TIME = re.compile(
    r"(.+?)(?:,? +at +|,?[ T]+)([0-9]{1,2}):([0-9]{2})(?::[0-9]{2}(?:\.0+)?)? ?([ap]\.?m\.?)?", re.IGNORECASE
)
_MIDNIGHT_UTC = re.compile(r"T00:00:00(\.0+)?Z$")
_COMPACT = re.compile(r"((?:19|20)[0-9]{2})([01][0-9])([0-3][0-9])")
_SHORT_YEAR = re.compile(r"([0-9]{1,2}-[^\W0-9]{3,}\.?-)([0-6][0-9])")  # a spreadsheet's own way: 20-May-14
_SERIAL = re.compile(r"[2-6][0-9]{4}([.,][0-9]+)?")


def day_and_time(text: str, study: Study, month_first: bool) -> tuple[date, time | None]:
    match = _TIME.fullmatch(plain := _MIDNIGHT_UTC.sub("", text))
    day = _day(match[1] if match else plain, study, month_first)
    hour, minute, half = (int(match[2]), int(match[3]), (match[4] or "")[:1].lower()) if match else (0, 0, "")
    if day is None or hour > (12 if half else 23) or minute > 59:
        local = "12/31/2027" if study.month_first else "31/12/2027"
        if day is None and _day(match[1] if match else plain, study, not month_first):
            raise ValueError(
                f"'{text}' is not a date in {study.country}, where it would be like {local}. If day and month are "
                "swapped, other dates may be too. Write them all like 2027-12-31."
            )
        if _SERIAL.fullmatch(text):
            raise ValueError(f"'{text}' is not a date, but may be a spreadsheet's number for one. Format it as a date.")
        raise ValueError(
            f"'{text}' is not a date. Write it like 2027-12-31 or {local}, with all four digits of the year."
        )
    at = time(hour % 12 + 12 * (half == "p") if half else hour, minute)
    return day, at if at != time() or half else None  # spreadsheets give every date a midnight


def needs_other_order(texts: Iterable[str], study: Study) -> bool:
    """Whether a file's dates have one meaning each, though day and month stand the other way than in the country.

    One that could be read both ways, or only the country's way, leaves the file in doubt.
    """
    readings = [
        [_or_none(text, study, order) for order in (study.month_first, not study.month_first)] for text in texts
    ]
    differing = [usual for usual, other in readings if usual != other]
    return bool(differing) and not any(differing)


def _or_none(text: str, study: Study, month_first: bool) -> date | None:
    try:
        return day_and_time(text, study, month_first)[0]
    except ValueError:
        return None


def _day(text: str, study: Study, month_first: bool) -> date | None:
    if match := _COMPACT.fullmatch(text):
        text = "-".join(match.groups())
    elif match := _SHORT_YEAR.fullmatch(text):
        text = f"{match[1]}20{match[2]}"
    first, _, rest = text.partition(" ")
    for language in study.languages:
        if day := read_date(text, language, None, month_first):
            return day
        weekday = weekdays(language).get(first.casefold().rstrip(",."))
        if weekday is not None and (day := read_date(rest, language, None, month_first)) and day.weekday() == weekday:
            return day
    return None
