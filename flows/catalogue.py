"""What we say in one language: the study's own wording, or else ours from the gettext catalogues in `locale/`."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from numbers import Number

from babel.messages.pofile import read_po

from flows.dates import written_date, written_day
from flows.language import cache_by_language, conventions, language_name, own_words, shipped_as
from flows.messages import FIELD, LOCALE, SOURCE_LANGUAGE, Message, in_use
from flows.writing import in_digits_of, is_right_to_left, with_numbers_in_order

__all__ = ["LOCALE", "Catalogue", "catalogue", "language_name", "plural_forms", "shipped_text"]

_NUMBERS_AS_TEXT = ("date", "rating", "ratings")  # fields
_PLURAL_FORMS = ("zero", "one", "two", "few", "many")
_COUNTS = range(1, 201)


@dataclass(frozen=True)
class Catalogue:
    """Words our messages in one language of one study."""

    language: str
    translations: dict[str, str]  # ours, by their English

    def say(self, english: str, **fields: object) -> str:
        """The text is named by its English, and `locale/en/messages.toml` must list it."""

        def filled(name: str) -> str:
            value = fields[name]
            return self.digits(value) if isinstance(value, Number) or name in _NUMBERS_AS_TEXT else str(value)

        text = self._own(in_use().get(english), fields) or self.translations.get(english, english)
        return self.in_order(FIELD.sub(lambda match: filled(match[1]), text))

    def wording(self, message: Message, plural_form: str = "") -> str:
        """With its fields unfilled. It is empty if there is none in this language."""
        if own := own_words(self.language).messages.get((message.id, plural_form)):
            return own.text
        return "" if plural_form else shipped_text(self.language, message)

    def day(self, day: date) -> str:
        return self.digits(written_day(day, self.language))

    def date(self, day: date) -> str:
        return self.digits(written_date(day, self.language))

    def digits(self, amount: object) -> str:
        return in_digits_of(self.language, amount)

    def in_order(self, text: str) -> str:
        return with_numbers_in_order(self.language, text)

    def numbered(self, options: Sequence[str]) -> list[str]:
        # "2 1 day" would be hard to read, so options that begin with a digit get a bracket.
        gap = ") " if any(option[:1].isdigit() for option in options) else " "
        return [f"{self.digits(number)}{gap}{option}" for number, option in enumerate(options, 1)]

    @property
    def tag(self) -> str:
        """For a page's `lang`."""
        return self.language.replace("_", "-")

    @property
    def direction(self) -> str:
        """For a page's `dir`."""
        return "rtl" if is_right_to_left(self.language) else "ltr"

    def _own(self, message: Message | None, fields: dict[str, object]) -> str | None:
        texts = own_words(self.language).messages
        if message is None or not texts:
            return None
        count = fields.get(message.counts)
        form = conventions(self.language).plural_form(count) if isinstance(count, int) else ""
        own = texts.get((message.id, form)) or texts.get((message.id, ""))
        return own.text if own else None


@cache_by_language()
def catalogue(language: str) -> Catalogue:
    """Give it one of `Study.languages`: a code from the database lacks the study's own words. See `among`."""
    return Catalogue(language, _translations(shipped_as(language)))


def shipped_text(language: str, message: Message) -> str:
    folder = shipped_as(language)
    return message.text if folder == SOURCE_LANGUAGE else _translations(folder).get(message.text, "")


def plural_forms(language: str) -> dict[str, list[int]]:
    """The forms that a language has beside its general one, each with the counts that take it."""
    form_of = conventions(language).plural_form
    counts = {form: [count for count in _COUNTS if form_of(count) == form] for form in _PLURAL_FORMS}
    return {form: found for form, found in counts.items() if found}


@cache
def _translations(folder: str | None) -> dict[str, str]:
    if folder in (None, SOURCE_LANGUAGE):
        return {}
    with (LOCALE / str(folder) / "LC_MESSAGES" / "checkback.po").open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.string}
