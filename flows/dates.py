"""Dates as people write them, in chat and in rosters."""

import re
from datetime import date, timedelta
from functools import cache

from babel import Locale, UnknownLocaleError
from babel.dates import format_date, get_day_names, get_month_names

from flows.language import cache_by_language, conventions
from flows.text import tidy, words
from flows.vocabulary import vocabulary

_ISO = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})")
_NUMERIC = re.compile(r"([0-9]{1,2}) ?[-/. ] ?([0-9]{1,2}) ?[-/. ] ?([0-9]{4})")
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_NAMED = [
    re.compile(rf"{_DAY}[-./ ]*(?:of )?(?P<month>[^-0-9 .,/]+)[-.,/ ]*(?P<year>[0-9]{{4}})"),
    re.compile(rf"(?P<month>[^-0-9 .,/]+)[. ]+{_DAY}[, ]+(?P<year>[0-9]{{4}})"),
]
_SHORT_YEAR = re.compile(r"(.*[^0-9].*[-/. ])'?([0-9]{2})")
_YEARS = range(1900, 2200)
_LONGEST = 60


def read_date(text: str, language: str, today: date | None, month_first: bool) -> date | None:
    """A year needs all four digits: `03/04/05` could be any of three centuries and six orders."""
    text = tidy(text)
    if today and (days := vocabulary(language).days_ago.get(text)) is not None:
        return today - timedelta(days)
    if match := _ISO.fullmatch(text):
        return _date(*map(int, match.groups()))
    if match := _NUMERIC.fullmatch(text):
        first, second, year = map(int, match.groups())
        return _date(year, first, second) if month_first else _date(year, second, first)
    for pattern in _NAMED:
        if (match := pattern.fullmatch(text)) and (month := _months(language).get(match["month"])):
            return _date(int(match["year"]), month, int(match["day"]))
    return _as_we_write_it(text, language)


def written_day(day: date, language: str) -> str:
    """The day and the month's name."""
    locale = conventions(language)
    return format_date(day, locale.datetime_skeletons.get("MMMMd", "d MMMM"), locale=locale)


def written_date(day: date, language: str) -> str:
    return format_date(day, "long", locale=conventions(language))


def puts_month_first(language: str) -> bool:
    pattern = str(conventions(language).datetime_skeletons["Md"].pattern)
    return 0 <= pattern.find("M") < pattern.find("d")


def _as_we_write_it(text: str, language: str) -> date | None:
    """For the forms that a language has of its own, such as "3 de marzo de 2027" and "2027年3月3日"."""
    numbers = [int(each) for each in re.findall("[0-9]{1,5}", text[:_LONGEST])]
    years, plain = [each for each in numbers if each in _YEARS], words(text[:_LONGEST]).replace(" ", "")
    if len(years) != 1 or len(numbers) > 3 or plain.isdigit():
        return None
    days = (_date(years[0], month, number) for month in range(1, 13) for number in numbers)
    for day in filter(None, days):
        forms = (written_date(day, language), f"{written_day(day, language)} {day.year}")
        if plain in (words(form).replace(" ", "") for form in forms):
            return day
    return None


def likely_date(text: str, language: str, today: date, month_first: bool) -> date | None:
    """What a date probably is when its year is short or left out. It must be put back before it is stored."""
    text = tidy(text)
    if match := _SHORT_YEAR.fullmatch(text):
        latest = today.year + 1
        if day := read_date(f"{match[1]}{latest - (latest - int(match[2])) % 100}", language, None, month_first):
            return day
    if not any(char.isalpha() for char in text):
        return None  # "3/2" and "2-3" could be anything
    days = (read_date(f"{text} {year}", language, None, month_first) for year in (today.year, today.year - 1))
    return next((day for day in days if day and day <= today), None)


def calendar_words(language: str) -> list[str]:
    return [*_months(language), *weekdays(language)]


@cache_by_language()
def weekdays(language: str) -> dict[str, int]:
    """Monday is 0. Short names are English only: elsewhere they are ordinary words, such as Dutch "zo" and "ma"."""
    names = (
        get_day_names("abbreviated", locale="en"),
        *(get_day_names(locale=each) for each in ("en", conventions(language))),
    )
    return {tidy(name): number for each in names for number, name in each.items()}


@cache
def writes_month_first(country: str) -> bool:
    try:
        pattern = Locale.parse(f"und_{country}").date_formats["short"].pattern
    except (UnknownLocaleError, ValueError):
        return False
    return str(pattern).startswith("M")


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if year in _YEARS else None
    except ValueError:
        return None


@cache_by_language()
def _months(language: str) -> dict[str, int]:
    return {"sept": 9} | {
        tidy(name).rstrip(".॰"): number
        for locale in ("en", conventions(language))
        for names in (get_month_names("wide", locale=locale), get_month_names("abbreviated", locale=locale))
        for number, name in names.items()
        if not name.isdecimal()
    }
