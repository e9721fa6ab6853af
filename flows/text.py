"""Brings typed text to a form that can be compared. The text as it came is always kept elsewhere."""

import unicodedata

_SAME = str.maketrans(
    {
        **dict.fromkeys("‘’‚‛´`ʼ", "'"),
        **dict.fromkeys("“”„‟«»", '"'),
        **dict.fromkeys("‐‑‒–—−", "-"),
        "…": "...",
        "🔟": "10",
        **dict.fromkeys("।۔。።။", "."),
        **dict.fromkeys("،、", ","),
        "؟": "?",
        "؛": ";",
        "٫": ".",  # the Arabic decimal mark
        "ـ": "",  # it only stretches an Arabic word
        "\u0901": "\u0902",  # Hindi writers use either nasal mark
        # Emoji style, the keycap frame, and the nukta that most Hindi keyboards leave out.
        **dict.fromkeys("\ufe0e\ufe0f\u20e3\u093c"),
        **dict.fromkeys(map(chr, range(0x1F3FB, 0x1F400))),  # skin tones
    }
)
_SPELLED_OUT = str.maketrans({"æ": "ae", "ø": "oe", "å": "aa", "'": "", "ى": "ي", "ة": "ه", "ی": "ي", "ک": "ك"})
# Accents, and the vowel marks and hamzas that most writers of Hebrew and Arabic leave out.
_OPTIONAL_MARKS = dict.fromkeys([*range(0x300, 0x370), *range(0x591, 0x5BE), 0x5C1, 0x5C2, *range(0x64B, 0x660), 0x670])
_ASCII_WORDS = {code: code if chr(code).isalnum() else " " for code in range(128)} | {ord("'"): ""}


def tidy(text: str) -> str:
    """Lower case, ASCII digits, plain quotes, single spaces, nothing invisible.

    Not NFKC, which would turn `²` into 2 and `½` into 1/2.
    """
    if not text.isascii():
        visible = "".join(_plain(char) for char in unicodedata.normalize("NFC", text))
        text = visible.translate(_SAME)
    return " ".join(text.casefold().split())


def words(text: str) -> str:
    """Only the words, without accents or apostrophes. `\\w` would cut Devanagari at its vowel signs."""
    if text.isascii():
        return " ".join(text.lower().translate(_ASCII_WORDS).split())
    decomposed = unicodedata.normalize("NFKD", tidy(text).translate(_SPELLED_OUT)).casefold()
    kept = decomposed.translate(_OPTIONAL_MARKS)
    return " ".join("".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in kept).split())


def bare(text: str) -> str:
    """A tidied reply without the marks that carry no meaning. A question mark stays: it means doubt."""
    text = tidy(text).strip("\"'*_ ").rstrip(".!,;: ").strip("\"'*_ ")
    return text[1:-1].strip() if text.startswith("(") and text.endswith(")") and text.count("(") == 1 else text


def _plain(char: str) -> str:
    if unicodedata.category(char) == "Cf":
        return ""
    if "！" <= char <= "～":
        return unicodedata.normalize("NFKC", char)
    digit = unicodedata.decimal(char, None)
    return char if digit is None else str(digit)
