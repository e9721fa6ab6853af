"""What a text costs: one character outside GSM-7 more than doubles the number of segments."""

import math

_BASIC = frozenset("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ¤¡ÄÖÑÜ§¿äöñüà") | (
    frozenset(map(chr, range(32, 127))) - frozenset("`^{}\\[~]|")
)
_DOUBLE = frozenset("^{}\\[~]|€\f")
_TYPOGRAPHY = str.maketrans(
    {"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "-", "…": "...", "\u00a0": " ", "\u202f": " "}
)


def costly_characters(text: str) -> list[str]:
    return sorted(set(text) - _BASIC - _DOUBLE)


def plain_typography(text: str) -> str:
    """Straightens the quotes and dashes that a word processor curled. Letters are never touched."""
    return text.translate(_TYPOGRAPHY)


def segments(text: str) -> int:
    length, single, part = _measure(text)
    return 1 if length <= single else math.ceil(length / part)


def fills_its_segments(text: str) -> bool:
    """Whether this looks like one part of a longer text. A space at the cut may have been trimmed."""
    length, single, part = _measure(text)
    return length in (single, single - 1) or (length > 1 and length % part in (0, part - 1))


def _measure(text: str) -> tuple[int, int, int]:
    unusual = set(text) - _BASIC
    if unusual - _DOUBLE:
        return len(text.encode("utf-16-le", errors="replace")) // 2, 70, 67
    return len(text) + sum(map(text.count, unusual)), 160, 153
