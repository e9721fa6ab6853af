"""Plain text out of a form's HTML and Markdown, and ids out of its names."""

import re
import unicodedata
from collections.abc import Collection
from html import unescape
from itertools import count

Texts = dict[str, str]  # by language. Braces only ever stand around the name of a field whose answer is quoted
QUOTE = re.compile(r"\{([^{}]*)\}")
LONGEST_ID = 80

_INLINE = (
    "a|abbr|audio|b|big|body|button|cite|code|col|colgroup|del|em|embed|font|html|i|iframe|img|input|ins|label|link|"
    r"mark|meta|s|small|source|span|strike|strong|sub|sup|tbody|tfoot|thead|u|video|\w+:\w+"
)
_BLOCKS = (
    "article|aside|blockquote|br|caption|center|dd|details|div|dl|dt|figcaption|figure|footer|h[1-6]|header|hr|li|ol|p|"
    "pre|section|summary|table|tr|ul"
)
# Only known tags, since labels also say things like "<5 minutes" and "<name of school>".
_TAG = re.compile(rf"</?(?:({_BLOCKS})|(td|th)|{_INLINE})(?:\s[^<>]*)?/?>", re.IGNORECASE)
_UNSEEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1\s*>|\Z)", re.IGNORECASE | re.DOTALL)
_LINK = re.compile(r"""<a\s[^<>]*?href=["'](https?://[^"'<>]+)["'][^<>]*>([^<>]*)</a>""", re.IGNORECASE)
_NUMBERED_LIST = re.compile(r"<ol\b([^<>]*)>((?:(?!</?[ou]l\b).)*)</ol>", re.IGNORECASE | re.DOTALL)
_MEDIA = re.compile(r"<(img|video|audio|iframe|embed)\b", re.IGNORECASE)
_EMPHASIS = re.compile(r"(?<![\w*\\])(\*{1,3}|_{1,2})(?=[^\s*_])([^\n*]{1,500}?)(?<=[^\s_])\1(?![\w*])")


def plain(markup: str) -> str:
    text = _LINK.sub(lambda link: link[2] if link[1] in link[2] else f"{link[2]} ({link[1]})", _UNSEEN.sub("", markup))
    text = _NUMBERED_LIST.sub(_with_numbers, text)
    text = unescape(_TAG.sub(lambda tag: "\n" if tag[1] else " " if tag[2] else "", text))
    text = unicodedata.normalize("NFC", text).replace("{", "(").replace("}", ")")
    return "\n".join(filter(None, map(one_line, text.splitlines())))


def _with_numbers(found: re.Match[str]) -> str:
    """A browser numbers the entries, and the text around them may refer to those numbers."""
    start = re.search(r"""start=["']?([0-9]{1,4})""", found[1])
    numbers = count(int(start[1]) if start else 1)
    return re.sub(r"(?i)<li\b[^<>]*>\s*(<p\b[^<>]*>)?", lambda _: f"<li>{next(numbers)}. ", found[2]) + "<br>"


def with_quotes(markup: str, quote: re.Pattern[str]) -> str:
    """Plain text in which each match of `quote` has become `{its first group}`."""
    marked = quote.sub(lambda match: f"\ue000{match[1]}\ue001", re.sub("[\ue000\ue001]", "", markup))
    return re.sub("\ue000([^\ue000\ue001]*)\ue001", r"{\1}", plain(marked))


def without_markdown(text: str) -> str:
    text = re.sub(r"\[([^\[\]\n]+)\]\((https?://[^()\s]+)\)", r"\1 (\2)", re.sub(r"(?m)^#{1,6} +(?!of\b)", "", text))
    return re.sub(r"\\([*_#])", r"\1", _EMPHASIS.sub(r"\2", text))


def has_media(markup: str) -> bool:
    return _MEDIA.search(markup) is not None


def one_line(text: str) -> str:
    """Without control characters, which could steer a terminal or end a comment."""
    words = ("".join(c for c in word if unicodedata.category(c) not in ("Cc", "Cs")) for word in text.split())
    return " ".join(filter(None, words))


def excerpt(text: str, length: int = 60) -> str:
    text = one_line(text[: length * 10])
    return text if len(text) <= length else re.sub(r"[\[{][^\]}]*$", "", text[: length - 3]).rstrip() + "..."


def joined(*parts: Texts) -> Texts:
    """One below the other, in each language that any has."""
    languages = dict.fromkeys(language for part in parts for language in part)
    return {each: "\n".join(dict.fromkeys(part[each] for part in parts if each in part)) for each in languages}


def with_hint(label: Texts, hint: Texts) -> Texts:
    """A hint alone does not make a translation."""
    return joined(label, {language: text for language, text in hint.items() if language in label}) if label else hint


def slug(name: str, prefix: str) -> str:
    """`prefix` goes before what does not begin with a letter."""
    spelt = name.casefold().translate({ord("æ"): "ae", ord("ø"): "oe", ord("å"): "aa"})
    letters = "".join(c for c in unicodedata.normalize("NFKD", spelt) if not unicodedata.combining(c))
    found = "_".join(re.findall("[a-z0-9]+", letters))[:LONGEST_ID]
    return (found if found[:1].isalpha() else prefix + found).rstrip("_")


def unused(name: str, taken: Collection[str]) -> str:
    """`taken` is in lower case."""
    candidates = (f"{name}_{number}" if number > 1 else name for number in range(1, len(taken) + 2))
    return next(candidate for candidate in candidates if candidate.lower() not in taken)
