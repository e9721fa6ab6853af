"""The codes that name languages, such as `sv`, `pt_BR` and `sr_Latn`, and what Babel knows of them."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from babel import Locale, UnknownLocaleError
from babel.core import get_global

CODE = r"[a-z]{2,3}(?:[_-][A-Za-z]{2,4}|[_-][0-9]{3}){0,2}"
T = TypeVar("T")


def spelled(code: str) -> str:
    """`pt-br` as `pt_BR`."""
    language, *rest = re.split("[_-]", code)
    return "_".join([language.lower(), *(part.title() if len(part) == 4 else part.upper() for part in rest)])


@lru_cache(maxsize=1024)
def locale_of(code: str) -> Locale | None:
    """Where Babel does not know the language in that region, as with `so_SE`, the language alone."""
    if not re.fullmatch(CODE, code) or code.startswith("und"):
        return None
    for each in kin(code):
        try:
            return Locale.parse(each)
        except (UnknownLocaleError, ValueError):
            continue
    return None


def read_language(text: str) -> str:
    """A language as `study.yaml` names it, in the spelling that is used from then on."""
    if locale_of(code := spelled(text.strip())):
        return code
    names = {name.casefold(): code for code, name in Locale("en").languages.items()}
    meant = names.get(text.strip().casefold()) or _language_of_country(text.strip().upper())
    remedy = f"Did you mean '{meant}'?" if meant and locale_of(meant) else "Use one such as sv, so or pt_BR."
    raise ValueError(f"'{text}' is not the code of a language that we know. {remedy}")


@lru_cache(maxsize=1024)
def kin(code: str) -> tuple[str, ...]:
    """The languages whose texts serve this one, the closest first: `es` serves `es_MX`. Another script never does."""
    wider, _, region = code.rpartition("_")
    if not wider or len(region) == 4:
        return (code,)
    likely = get_global("likely_subtags")
    scripts = {likely[each].split("_")[1] for each in (code, wider) if each in likely}
    return (code,) if len(scripts) > 1 else (code, wider)


def closest(by_language: Mapping[str, T], code: str) -> T | None:
    return next((by_language[each] for each in kin(code) if each in by_language), None)


def _language_of_country(country: str) -> str | None:
    likely: str | None = get_global("likely_subtags").get(f"und_{country}")
    return likely and likely.partition("_")[0]
