"""What YAML reads otherwise than a person does: a word processor's spaces and quotes, and signs within a text.

The text itself is never corrected, since an instrument that is stored beside its answers must read as it did.
"""

import re

ODD_SPACE = "This line has a no-break space, as a word processor or a web page makes them. Type its spaces again."
_CURLY = "Curly quotes, as a word processor makes them, do not count as quotes. Type straight ones."
_LONG_DASH = "A list needs a plain hyphen, not a long dash or a bullet. Type it again."
_NUMBER_SIGN = "A '#' after a space begins a comment. If it belongs to the text, put quotes around the text."
_SPACES = "\u00a0\u2002\u2003\u2007\u2009\u202f\u200b\u3000"
_SLIPS = {
    re.compile(f"[{_SPACES}]"): ODD_SPACE,
    re.compile(r"(: +|\[ *|^ *- +)[“”„‘’]"): _CURLY,
    re.compile(r"^ *[–—•] "): _LONG_DASH,
    re.compile(r"""[{\[][^}\]"']* #[^ ]"""): _NUMBER_SIGN,
}
_LANGUAGE = re.compile(r"(?!(id|if|of|at|do|by|to|sum|min|max|ask)$)[a-z]{2,3}([-_][A-Za-z]+)?( [0-9]+-[0-9]+)?")
_PROSE = ("title", "text", "intro", "stem", "name", "contact", "crisis_help", "alert_note", "risk_phrases")


def that_breaks(line: str) -> str:
    """The likely cause of a mistake in this line, with its remedy. Empty if there is none."""
    is_comment = line.lstrip(" ").startswith("#")
    return "" if is_comment else next((why for slip, why in _SLIPS.items() if slip.search(line[:500])), "")


def is_indented_oddly(key: str) -> bool:
    return key.startswith(tuple(_SPACES))


def in_unquoted(key: str, written: str, rest_of_line: str, whole_file: str) -> str | None:
    """How a value without quotes loses or gains something. It stays valid, so this is only a caution."""
    is_wording = bool(_LANGUAGE.fullmatch(key))
    is_prose = is_wording or key in _PROSE
    # A comment that is meant stands apart, or begins with a space and follows something that is not a sentence.
    if (is_prose and re.match(r" #|\s+#[0-9]", rest_of_line)) or re.match(r" #[0-9]", rest_of_line):
        remedy = "If it belongs to the text, put quotes around the text. If it is a comment, put '  # ' before it."
        return f"'{rest_of_line.strip()[:60]}' is left out, because '#' begins a comment. {remedy}"
    sign = re.match(r"(!(?!!)\S*|&\S+)\s", written)
    if sign and (sign[1][0] == "!" or f"*{sign[1][1:]}" not in whole_file):
        return f"'{sign[1]}' is left out, because YAML takes it for a marker. Put quotes around the text."
    if not is_wording and re.fullmatch(r"[“„‘].*[”“’]", written):
        return f"the quotes in {written[:60]} are read as part of it. {_CURLY}"
    return None
