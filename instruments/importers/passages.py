"""Puts headings and instructions where a chat can show them: before an item, or with each item of a run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from unicodedata import category

from instruments.importers.form import Field, Notes
from instruments.importers.options import Keys
from instruments.importers.text import Texts, excerpt, joined
from instruments.items import Kind

LONGEST_STEM = 200
_WORDS_IN_A_ROW = 5
_QUESTION_MARK = re.compile("[?？؟]")


@dataclass
class Entry:
    """An item in the making, with the passages that stand before it."""

    source: Field
    keys: Keys
    passages: list[Field] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def without_orphans(
    passages: Sequence[Field], entries: Sequence[Entry], not_asked: Sequence[Field], notes: Notes
) -> list[Field]:
    """Drops the headings and instructions of sections whose questions are all left out.

    A section that shows only text, such as a welcome, has lost nothing and is kept.
    """
    kept = []
    for passage in passages:
        if not passage.group or any(_is_within(entry.source, passage) for entry in entries):
            kept.append(passage)
            continue
        has_text = any(_is_within(each, passage) and not each.is_heading for each in passages)
        if has_text and all(each.is_unseen for each in not_asked if _is_within(each, passage)):
            kept.append(passage)
        else:
            what = "the heading of" if passage.is_heading else "a text in"
            drop_passage(passage, f"{what} a group with nothing to ask", notes)
    return kept


def place_passages(entries: Sequence[Entry], notes: Notes) -> None:
    said_once = [_place_stem(entries[index:], notes) if entry.passages else [] for index, entry in enumerate(entries)]
    for index in reversed(range(len(entries))):
        if said_once[index]:
            _place_intro(entries[index], said_once[index], entries[index + 1 :], notes)


def _place_stem(entries: Sequence[Entry], notes: Notes) -> list[Field]:
    """From the passages of the first entry. Returns what is left of them."""
    first = entries[0].source
    shown = [each for each in entries[0].passages if _goes_with(each, first, notes) and each.texts != first.texts]
    lead = next((each for each in reversed(shown) if each.heads_table), shown[-1]) if shown else None
    # The last words of one group are no stem for the next.
    if lead is None or not _is_within(first, lead):
        return shown
    run, is_table = _run(entries, lead)
    if len(run) < 2:
        return shown
    rest, stem = _split_stem(lead.texts, is_table, lead.heads_table)
    if is_table and not stem:
        notes.check(entries[0].keys["id"], "the text above its table is too long to repeat. Give the rows a 'stem'.")
    for each in run if stem else ():
        each.keys["stem"] = _leading_on(stem)
    return [replace(each, texts=rest) if each is lead else each for each in shown if rest or each is not lead]


def _place_intro(entry: Entry, passages: Sequence[Field], later: Sequence[Entry], notes: Notes) -> None:
    """An introduction passes to the next item when its own is not asked. A text that must not do so is a stem."""
    tied = [each for each in passages if _would_stray(each, later)]
    if tied:
        entry.keys["stem"] = _leading_on(joined(*(each.texts for each in tied), entry.keys.get("stem", {})))
        if any(each.conditions != entry.source.conditions for each in tied):
            notes.check(entry.keys["id"], "the text before it is shown only when this item is asked.")
    if intro := joined(*(each.texts for each in passages if each not in tied)):
        entry.keys["intro"] = intro


def drop_passage(passage: Field, reason: str, notes: Notes) -> None:
    notes.left_out(passage.name, f'{reason}: "{excerpt(next(iter(passage.texts.values())), 100)}"')


def _goes_with(passage: Field, question: Field, notes: Notes) -> bool:
    """A passage has no condition of its own here, so it must be due whenever its question is."""
    if _is_due_with(passage, question):
        return True
    drop_passage(passage, f"a text that is shown only if {' and '.join(map(str, passage.conditions))}", notes)
    return False


def _is_due_with(passage: Field, question: Field) -> bool:
    return all(any(own.tree == other.tree for other in question.conditions) for own in passage.conditions)


def _would_stray(passage: Field, later: Sequence[Entry]) -> bool:
    """Whether it could come with a later item for somebody to whom the source would not show it."""
    reached = takewhile(lambda entry: "intro" not in entry.keys, later)
    return bool(passage.conditions) and not all(_is_due_with(passage, entry.source) for entry in reached)


def _is_within(inner: Field, passage: Field) -> bool:
    return inner.group[: len(passage.group)] == passage.group


def _run(entries: Sequence[Entry], lead: Field) -> tuple[list[Entry], bool]:
    """The first entry and those after it that `lead` may speak for, and whether they are the rows of a table."""
    first, text = entries[0], next(iter(lead.texts.values()))
    is_table = lead.heads_table or bool(first.source.matrix)

    def is_beside(entry: Entry) -> bool:
        ends_it = any(each.heads_table or each.is_heading or not is_table for each in entry.passages)
        return entry.source.group == first.source.group and not ends_it

    def is_alike(entry: Entry) -> bool:
        same_answers = all(entry.keys.get(key) == first.keys.get(key) for key in ("type", "options", "range"))
        return same_answers and (entry.source.list_name, entry.source.matrix) == (first.source.list_name, "")

    section = [first, *takewhile(is_beside, entries[1:])]
    if first.source.matrix:
        return [entry for entry in section if entry.source.matrix == first.source.matrix], True
    alike = list(takewhile(is_alike, section))
    rows = list(takewhile(_is_row, alike)) if _QUESTION_MARK.search(text) else []
    if not _is_scale(first):
        return rows, True
    if len(alike) == 1 and text.endswith(("...", "…")):
        # "In the past week..." begins a sentence that each item finishes, whatever its options.
        return list(
            takewhile(lambda e: _is_scale(e) and e.source.conditions == first.source.conditions, section)
        ), False
    return alike, is_table or rows == alike


def _is_row(entry: Entry) -> bool:
    """A few words that ask nothing, such as "Goats" below "How many of these do you keep?"."""
    label = next(iter(entry.source.texts.values()), "").partition("\n")[0]
    is_short = len(label.split()) <= _WORDS_IN_A_ROW
    return is_short and entry.source.kind is not Kind.TEXT and not _QUESTION_MARK.search(label)


def _is_scale(entry: Entry) -> bool:
    return bool(entry.keys.keys() & {"options", "range"})


def _split_stem(texts: Texts, is_table: bool, is_whole: bool) -> tuple[Texts, Texts]:
    """What is said once, and the last line if that is a question or the start of one.

    Above a table, a question is taken with the hints below it, and without a question the last line is.
    """
    lines = next(iter(texts.values())).split("\n")
    starts = [index for index, line in enumerate(lines) if _leads_on(line) and (is_table or line is lines[-1])]
    counts = [len(lines)] if is_whole else []
    counts += [len(lines) - starts[-1]] if starts else [1] if is_table else []
    count = next((count for count in counts if len("\n".join(lines[-count:])) <= LONGEST_STEM), 0)
    if not count:
        return texts, {}
    parts = {language: text.split("\n") for language, text in texts.items()}
    rest = {language: "\n".join(own[:-count]) for language, own in parts.items() if own[:-count]}
    return rest, {language: "\n".join(own[-count:]) for language, own in parts.items()}


def _leads_on(line: str) -> bool:
    return line.endswith((":", "...", "…", "：")) or _QUESTION_MARK.search(line) is not None


def _leading_on(stem: Texts) -> Texts:
    """A stem shares a line with its item, so bare words get a colon."""
    return {language: f"{text}:" if category(text[-1])[0] in "LMN" else text for language, text in stem.items()}
