"""Takes our own words out of a reply by mail, and nothing else.

Guessing where a quotation begins would lose a postscript below it. So a line goes only if we are known to have sent it.
"""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from bot.channels.mail.contents import words_in

_MOST_LINES_JOINED = 12  # a mail program may wrap one of our lines, or run several together
_FEWEST_WORDS = 3  # a shorter line that is not marked as quoted may be theirs too
_MOST_FIELDS = 4
_FIELD = re.compile(r"[>*\s]*[^\s:]{2,12}\s?:\**\s")
_WROTE = re.compile(r".*\b(wrote|skrev|schreef|लिखा)(\s.*)?:\s*")
_RULE = re.compile(r"[>\s]*(_{5,}|-{2,}[\w ]{0,30}-{2,})\s*")
_TAGS = re.compile(r"^(\s*\[(ext|ekst)[^\]]{0,20}\]:?)+", re.IGNORECASE)
_REPLY_MARKS = re.compile(r"^(\s*(\[[^\]]{0,20}\]|(re|sv|aw|antw|fwd?|vs|wg)\s?:))+", re.IGNORECASE)


class OwnWords(NamedTuple):
    written: str
    headings: str  # what a mail program put above the quotation, such as "On Monday, ... wrote:"


def own_words(text: str, ours: Sequence[str], our_names: Collection[str]) -> OwnWords:
    lines = text.splitlines()
    quoted = _quoted_lines(lines, ours)
    headings = _heading_above(lines, min(quoted)) if quoted else range(0)
    if not any(name in lines[number] for number in headings for name in ("@", *filter(None, our_names))):
        headings = range(0)
    written = (line for number, line in enumerate(lines) if number not in quoted and number not in headings)
    tidied = re.sub(r"\n{3,}", "\n\n", "\n".join(line.rstrip() if line.strip("> ") else "" for line in written))
    return OwnWords(tidied.strip(), "\n".join(lines[number] for number in headings).strip())


def own_subject(subject: str, ours: Collection[str]) -> str:
    """Without a gateway's tag, such as [EXTERNAL], and empty for "Re:" and one of our subjects."""
    untagged = _TAGS.sub("", subject).strip()
    is_ours = _REPLY_MARKS.match(untagged) and _REPLY_MARKS.sub("", untagged).strip() in ("", *ours)
    return "" if is_ours else untagged


def without(text: str, phrases: Collection[str]) -> str:
    for phrase in sorted(filter(None, phrases), key=len, reverse=True):
        text = text.replace(phrase, "")
    return text


def _quoted_lines(lines: list[str], ours: Sequence[str]) -> set[int]:
    sent = [[plain for line in text.splitlines() if (plain := words_in(line))] for text in ours]
    passages = {" ".join(each[start:end]) for each in sent for start, end in _spans(len(each))}
    everything = " | ".join(f" {' '.join(each)} " for each in sent)
    numbers = [number for number, line in enumerate(lines) if words_in(line)]
    theirs = [words_in(lines[number]) for number in numbers]
    quoted = {
        n for n, plain in zip(numbers, theirs, strict=True) if _is_marked(lines[n]) and f" {plain} " in everything
    }
    for start, end in _spans(len(theirs)):
        if (passage := " ".join(theirs[start:end])) in passages and len(passage.split()) >= _FEWEST_WORDS:
            quoted.update(numbers[start:end])
    # One of our links, wrapped onto a line of its own.
    return quoted | {n for n, line in enumerate(lines) if n - 1 in quoted and "://" in line and not words_in(line)}


def _spans(length: int) -> list[tuple[int, int]]:
    return [
        (start, end) for start in range(length) for end in range(start + 1, min(start + _MOST_LINES_JOINED, length) + 1)
    ]


def _is_marked(line: str) -> bool:
    return line.lstrip().startswith(">")


def _heading_above(lines: list[str], first_quoted: int) -> range:
    end = first_quoted
    while end and not lines[end - 1].strip("> "):
        end -= 1
    start = end
    while start and _FIELD.match(lines[start - 1]):
        start -= 1
    if end - start >= 3:  # Outlook's From, Sent, To and Subject
        start = max(start, end - _MOST_FIELDS)
        return range(start - bool(start and _RULE.fullmatch(lines[start - 1])), end)
    for start in range(end - 1, max(end - 3, -1), -1):  # it may be wrapped
        heading = " ".join(lines[start:end])
        if len(heading) < 300 and _WROTE.fullmatch(heading) and re.search("[0-9]{4}|[0-9][:.][0-9]{2}", heading):
            return range(start, end)
    return range(0)
