"""A language as one study speaks it: its code, together with the study's own words.

Two studies, or a study before and after an edit, can live in one process. So nothing here is global: the words travel
with the code, from `Study.languages` to whatever reads a reply or words a message.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from typing import Any, NamedTuple, TypeVar, cast

from babel import Locale

from flows.messages import LOCALE, SOURCE_LANGUAGE
from instruments.language_codes import kin, locale_of

LANGUAGES = tuple(sorted(path.parent.name for path in LOCALE.glob("*/words.toml")))  # those that we ship
F = TypeVar("F", bound=Callable[..., Any])


class OwnText(NamedTuple):
    text: str
    where: str  # the sheet, its row and its column


class OwnWord(NamedTuple):
    list: str
    code: str  # the number that it stands for, in a list of numbers
    text: str
    where: str


class StudyText(NamedTuple):
    """A text of `study.yaml` that some language lacks there, so that the sheet may supply it."""

    text: str
    is_needed: bool


@dataclass(frozen=True, eq=False)
class OwnWords:
    """What a study's wording sheets hold in one language, apart from its instruments."""

    messages: Mapping[tuple[str, str], OwnText] = field(default_factory=dict)  # by id and plural form
    words: Sequence[OwnWord] = ()
    study_texts: Mapping[str, StudyText] = field(default_factory=dict)


_NONE = OwnWords()


class Language(str):
    """A language's code that carries a study's own words. It is stored and compared as the plain code."""

    own = _NONE

    @classmethod
    def of(cls, code: str, own: OwnWords) -> "Language":
        language = cls(code)
        language.own = own
        return language


def own_words(language: object) -> OwnWords:
    return language.own if isinstance(language, Language) else _NONE


def among(languages: Sequence[str], code: str | None) -> str:
    """The study's language for a stored code, with its own words. The first, if the study has no such language."""
    return next((language for language in languages if language == code), languages[0])


def cache_by_language(size: int = 128) -> Callable[[F], F]:
    """Takes the place of `functools.cache`, which would hand one study's words to another with the same code."""

    def decorate(function: F) -> F:
        @lru_cache(maxsize=size)
        def cached(arguments: tuple[Any, ...], _: tuple[OwnWords, ...]) -> Any:
            return function(*arguments)

        @wraps(function)
        def call(*arguments: Any) -> Any:
            return cached(arguments, tuple([each.own for each in arguments if type(each) is Language]))

        return cast(F, call)

    return decorate


def shipped_as(language: str) -> str | None:
    """The folder in `locale/` that serves this language."""
    return next((str(each) for each in kin(language) if each in LANGUAGES), None)


def conventions(language: str) -> Locale:
    """Babel's dates, digits and plural forms. Plain English puts the day first."""
    return locale_of("en_GB" if language == SOURCE_LANGUAGE else language) or Locale("en", "GB")


def language_name(language: str, in_language: str | None = None) -> str:
    locale = locale_of(language) or Locale(SOURCE_LANGUAGE)
    named_in = (in_language and locale_of(in_language)) or locale
    name = (locale.get_display_name if "_" in language else locale.get_language_name)(named_in) or language
    return name[0].upper() + name[1:]
