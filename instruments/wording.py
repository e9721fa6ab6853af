"""Text in several languages, with fields such as `{child}` to fill in."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

from pydantic import PlainValidator

from instruments.language_codes import CODE, closest, kin, locale_of, spelled
from instruments.validation import refuse

FIELDS = ("child", "top_problem")
AGE = "entry_age"  # not a field that wording can use: it chooses among texts for age bands
UNNAMED = ""
_FIELD = re.compile(r"\{([^{}]*)\}")
_KEY = re.compile(rf"({CODE})(?: ([0-9]{{1,3}})-([0-9]{{1,3}}))?")


class Wording:
    """One text in each of its languages.

    `texts` is by language. A key such as `en 5-7` holds the text for that age band.
    """

    def __init__(self, texts: Mapping[str, str]) -> None:
        self.texts: dict[str, str] = by_language(texts, UNNAMED)
        keys = (match for key in self.texts if " " in key and (match := _KEY.fullmatch(key)))
        self._bands = [(key[1], range(int(key[2]), int(key[3]) + 1), self.texts[key[0]]) for key in keys]

    @property
    def has_age_bands(self) -> bool:
        return bool(self._bands)

    def text(self, language: str) -> str:
        """Falls back on the first text: an assessment that has begun keeps its wording when a language is added."""
        return self.texts.get(language) or closest(self.texts, language) or next(iter(self.texts.values()))

    def fill(self, language: str, fields: Mapping[str, str]) -> str:
        text = self.text(language)
        if self._bands:
            age = int(fields.get(AGE) or -1)
            served_by = next((each for each in kin(language) if each in self.texts), language)
            text = next((own for key, ages, own in self._bands if key in (language, served_by) and age in ages), text)
        return _FIELD.sub(lambda match: fields.get(match[1], match[0]), text) if "{" in text else text

    def fields(self) -> set[str]:
        return {name for text in self.texts.values() for name in _FIELD.findall(text)}

    def gaps(self, languages: Sequence[str]) -> list[str]:
        """The languages that have no text. Plain text counts as the first language."""
        have = set(self.texts) | ({languages[0]} if UNNAMED in self.texts else set())
        return [language for language in languages if have.isdisjoint(kin(language))]


def is_language(key: str) -> bool:
    """Beside other keys, a code of three letters could be a misspelling, so Babel must know it."""
    match = _KEY.fullmatch(key)
    return match is not None and (not key[2:3].isalpha() or locale_of(spelled(match[1])) is not None)


def by_language(given: Mapping[str, Any] | str, first_language: str) -> dict[str, Any]:
    """Texts as a file gives them, under the usual spelling of each language. Plain text is in the first language."""
    texts = given if isinstance(given, Mapping) else {UNNAMED: given}
    return {_respelled(key) or str(first_language): text for key, text in texts.items()}


def _respelled(key: str) -> str:
    match = _KEY.fullmatch(key)
    return spelled(match[1]) + key[match.end(1) :] if match else key


def parse_wording(given: Any) -> Wording:
    texts = {UNNAMED: given} if isinstance(given, str) else given
    if not isinstance(texts, dict) or not texts:
        refuse("expected text for each language, such as {en: Never, da: Aldrig}.")
    for language, text in texts.items():
        for mistake in _mistakes(language, text):
            refuse(mistake, language)
    return Wording(texts)


def _mistakes(language: str, text: Any) -> Iterator[str]:
    if language != UNNAMED and (text is None or not _KEY.fullmatch(language)):
        yield f"'{language}' is not a language with its text. Put quotes around text with a comma or a '{{'."
    if not isinstance(text, str) or not text:
        yield f"the text for '{language}' is empty, or is not plain text. Put quotes around text that begins with '{{'."


Text = Annotated[Wording, PlainValidator(parse_wording)]
