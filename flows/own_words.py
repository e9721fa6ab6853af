"""Reads the rows of the wording sheets that reword our messages or add to what we listen for."""

import re
from collections.abc import Iterator, Mapping, Sequence

from flows.catalogue import plural_forms, shipped_text
from flows.language import Language, OwnText, OwnWord, OwnWords, StudyText
from flows.messages import Message, registry
from flows.text import tidy
from flows.word_lists import open_lists, shipped_words
from instruments.language_codes import kin
from instruments.mistakes import suggest
from instruments.wording_sheets import MESSAGE, WORD, Line

_BETWEEN_WORDS = re.compile(r"[,;|\n،؛、，；]")


def read_own_words(
    lines: Sequence[Line], code: str, study_texts: Mapping[str, StudyText], mistakes: list[str]
) -> Language:
    """A cell that only repeats our own text is no rewording, so an exported sheet changes nothing."""
    messages: dict[tuple[str, str], OwnText] = {}
    added: dict[tuple[str, str, str], OwnWord] = {}
    sound = [line for line in lines if line.part in (MESSAGE, WORD) and not row_mistake(line)]
    for column in reversed(kin(code)):
        cells = [(line, _cell(line, column)) for line in sound if column in line.texts]
        messages |= _messages([pair for pair in cells if pair[0].part == MESSAGE], code, mistakes)
        for word in (word for line, cell in cells if line.part == WORD for word in _words(line, cell, code)):
            added.setdefault((word.list, word.code, tidy(word.text)), word)
    return Language.of(code, OwnWords(messages, tuple(added.values()), study_texts))


def row_mistake(line: Line) -> str | None:
    """What is wrong with the row's name, whatever its language."""
    names = registry() if line.part == MESSAGE else open_lists()
    if line.item not in names:
        return f"{line.where}, column item: we have no {line.part} row '{line.item}'. {suggest(line.item, names)}"
    if line.part == WORD:
        codes = open_lists()[line.item].codes
    else:
        codes = ["", "zero", "one", "two", "few", "many"] if registry()[line.item].counts else [""]
    if line.code not in codes:
        remedy = f"Choose from: {', '.join(filter(None, codes))}." if any(codes) else "Empty the cell."
        return f"{line.where}, column code: '{line.item}' has no row with the code '{line.code}'. {remedy}"
    return None


def split_words(cell: str) -> list[str]:
    return [" ".join(word.split()) for word in _BETWEEN_WORDS.split(cell) if word.strip()]


def _cell(line: Line, column: str) -> OwnText:
    return OwnText(line.texts[column].replace("\r\n", "\n"), f"{line.where}, column {column}")


def _messages(
    cells: Sequence[tuple[Line, OwnText]], language: str, mistakes: list[str]
) -> dict[tuple[str, str], OwnText]:
    found: dict[tuple[str, str], OwnText] = {}
    for line, cell in cells:
        message = registry()[line.item]
        if _is_unused(message, line.code, language) or (not line.code and cell.text == shipped_text(language, message)):
            continue
        if (first := found.setdefault((message.id, line.code), cell)).text != cell.text:
            mistakes.append(f"{cell.where}: {first.where} gives another text for '{message.id}'. Keep one.")
    return found


def _is_unused(message: Message, plural_form: str, language: str) -> bool:
    return message.retired or (bool(plural_form) and plural_form not in plural_forms(language))


def _words(line: Line, cell: OwnText, language: str) -> Iterator[OwnWord]:
    shipped = shipped_words(language, open_lists()[line.item], line.code)
    ours = {tidy(part) for entry in shipped for part in split_words(entry)}
    return (
        OwnWord(line.item, line.code, text, cell.where) for text in split_words(cell.text) if tidy(text) not in ours
    )
