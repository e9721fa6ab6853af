"""How a language is written: its digits and its direction."""

import re
import unicodedata

from flows.language import cache_by_language, conventions

# Babel names each language's numbering system, and leaves its digits to us.
_ZEROS = {
    "adlm": 0x1E950,
    "arab": 0x660,
    "arabext": 0x6F0,
    "beng": 0x9E6,
    "cakm": 0x11136,
    "deva": 0x966,
    "hmnp": 0x1E140,
    "mtei": 0xABF0,
    "mymr": 0x1040,
    "nkoo": 0x7C0,
    "olck": 0x1C50,
    "tibt": 0xF20,
}
_RIGHT_TO_LEFT_MARK, _LEFT_TO_RIGHT, _AS_BEFORE = "\u200f", "\u202d", "\u202c"
_ADDRESS_OR_NUMBER = re.compile(r"\S*(?:://|@)\S*|((?<![\w-])[-+]?(?:\(\d+\) ?)?\d+(?:[ \u00a0-]\(?\d+\)?(?!\d))*)")
_UNSPACED = re.compile("[\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]")


def in_digits_of(language: str, text: object) -> str:
    """For amounts and dates. Codes, phone numbers and links keep the digits that must be typed."""
    return str(text).translate(_digits(language))


def ascii_digits(text: str) -> str:
    return text if text.isascii() else re.sub(r"\d", lambda digit: str(int(digit[0])), text)


@cache_by_language()
def is_right_to_left(language: str) -> bool:
    return conventions(language).text_direction == "rtl"


def with_numbers_in_order(language: str, text: str) -> str:
    """In right-to-left text the helpline 116 111 would show as 111 116, and +45 as 45+. Invisible marks prevent it.

    Links and mail addresses get none, since a phone might take the mark for part of them.
    """

    def marked(match: re.Match[str]) -> str:
        return f"{_LEFT_TO_RIGHT}{match[1]}{_AS_BEFORE}" if match[1] and not match[1].isdecimal() else match[0]

    return _ADDRESS_OR_NUMBER.sub(marked, text) if is_right_to_left(language) else text


def as_opening(language: str, text: str) -> str:
    """A phone takes a message's direction from its first letter, which a study's Latin title would get wrong."""
    if not is_right_to_left(language):
        return text
    directions = (unicodedata.bidirectional(char) for char in text)
    first = next((each for each in directions if each in ("L", "R", "AL")), "")
    return _RIGHT_TO_LEFT_MARK + text if first == "L" else text


def is_unspaced(text: str) -> bool:
    """Whether it is in a script that puts no space between words, such as Chinese or Thai."""
    return _UNSPACED.search(text) is not None


@cache_by_language()
def _digits(language: str) -> dict[int, int]:
    system = conventions(language).default_numbering_system
    return {ord("0") + n: _ZEROS[system] + n for n in range(10)} if system in _ZEROS else {}
