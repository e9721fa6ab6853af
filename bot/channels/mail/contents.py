"""The words and the files in a mail, however it was put together. Nothing here raises for a malformed one."""

import re
from collections.abc import Iterator
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message
from html.parser import HTMLParser

from flows.text import words

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LINK = re.compile(r"(https?|mailto):\S+", re.IGNORECASE)
_BLOCKS = {"br", "p", "div", "li", "tr", "td", "hr", "pre", "blockquote", "table", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSEEN = {"style", "script"}
_KINDS = {"image": "picture", "audio": "voice message", "video": "video"}
_BODIES = ("text/plain", "text/html")


def header(mail: Message, name: str) -> str:
    """As a reader would see it."""
    raw = raw_header(mail, name)
    try:
        pieces = decode_header(raw) if raw.isascii() else [(raw, None)]
    except HeaderParseError:
        return raw
    return "".join(piece if isinstance(piece, str) else decode(piece, charset) for piece, charset in pieces).strip()


def raw_header(mail: Message, name: str) -> str:
    """On one line, with its encoded words left as they are."""
    value = next((str(value) for key, value in mail.raw_items() if key.lower() == name.lower()), "")
    return " ".join(decode(value.encode("utf-8", "surrogateescape"), None).split())


def text_of(part: Message) -> str:
    """Every text in it, those of forwarded mails and attached text files included."""
    if part.is_multipart():
        texts = [text_of(each) for each in part.get_payload() if isinstance(each, Message)]
        if part.get_content_subtype() == "alternative":
            return _merged(texts)
        return "\n\n".join(filter(None, [*_forwarded_subjects(part), *texts]))
    if part.get_content_type() not in _BODIES and part.get_content_maintype() != "multipart":
        return ""
    text = decode(content_of(part), part.get_content_charset())
    return "\n".join((_without_markup(text) if part.get_content_subtype() == "html" else text).splitlines()).strip()


def files_of(mail: Message) -> Iterator[tuple[str, Message]]:
    """Each with its kind in words. A digital signature is nothing that somebody sent us."""
    for part in mail.walk():
        if part.is_multipart() or part.get_content_maintype() == "multipart":
            continue
        is_body = part.get_content_type() in _BODIES and part.get_content_disposition() != "attachment"
        if not is_body and not part.get_content_subtype().endswith("-signature"):
            yield _KINDS.get(part.get_content_maintype(), "file"), part


def content_of(part: Message) -> bytes:
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def decode(content: bytes, charset: str | None) -> str:
    """Mail often names no character set, or the wrong one. Few bytes are valid UTF-8 by chance, so that goes first."""
    declared = "cp1252" if charset == "iso-8859-1" else charset
    for each in filter(None, (None if content.isascii() else "utf-8", declared, "cp1252")):
        try:
            return _UNSTORABLE.sub("", content.decode(each))
        except (LookupError, ValueError):
            continue
    return _UNSTORABLE.sub("", content.decode("utf-8", "replace"))


def words_in(line: str) -> str:
    """Without links, which mail filters rewrite."""
    return words(_LINK.sub(" ", line))


def _forwarded_subjects(part: Message) -> list[str]:
    """Not that of a machine's mail, such as one of ours that has come back."""
    mails = part.get_payload() if part.get_content_type() == "message/rfc822" else []
    return [header(each, "Subject") for each in mails if isinstance(each, Message) and "Auto-Submitted" not in each]


def _merged(versions: list[str]) -> str:
    """The first version, and the lines of the others that say more. A plain version may be only a placeholder."""
    first, *others = [text for text in versions if text] or [""]
    known = set(words_in(first).split())
    more = [line for text in others for line in text.splitlines() if not known.issuperset(words_in(line).split())]
    return "\n".join([first, *more])


def _without_markup(html: str) -> str:
    reader = _HtmlText()
    reader.feed(html)
    reader.close()
    lines = (" ".join(line.split()) for line in "".join(reader.pieces).split("\n"))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines))


class _HtmlText(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._is_unseen = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._is_unseen = tag in _UNSEEN
        if tag in _BLOCKS:
            self.pieces.append("\n")

    def handle_endtag(self, tag: str) -> None:
        self._is_unseen = False
        if tag in _BLOCKS and tag != "br":
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if not self._is_unseen:
            self.pieces.append(data.replace("\n", " "))
