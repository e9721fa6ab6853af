"""Our own wording in each language, from the gettext catalogues in `locale/`."""

from dataclasses import dataclass
from datetime import date
from functools import cache

from babel import Locale
from babel.dates import format_date
from babel.messages.pofile import read_po

from flows.messages import LOCALE, SOURCE_LANGUAGE, Message


@dataclass(frozen=True)
class Catalogue:
    """Our own wording in one language."""

    language: str
    translations: dict[str, str]

    def say(self, english: str, **fields: object) -> str:
        return self.translations.get(english, english).format(**fields)

    def wording(self, message: Message) -> str:
        return message.text if self.language == SOURCE_LANGUAGE else self.translations.get(message.text, "")

    def day(self, day: date) -> str:
        return format_date(day, "d. MMMM" if self.language == "da" else "d MMMM", locale=self.language)


@cache
def catalogue(language: str) -> Catalogue:
    if language == SOURCE_LANGUAGE:
        return Catalogue(language, {})
    with (LOCALE / language / "LC_MESSAGES" / "checkback.po").open("rb") as file:
        return Catalogue(language, {str(entry.id): str(entry.string) for entry in read_po(file) if entry.string})


@cache
def language_name(language: str, in_language: str | None = None) -> str:
    return (Locale.parse(language).get_language_name(in_language or language) or language).capitalize()
