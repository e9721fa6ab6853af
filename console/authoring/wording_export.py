"""The sheet of texts that a study still needs, or wants to reword. `instruments.wording_sheets` reads it back."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from console.analysis.exports.cells import Row, write_table
from console.authoring.our_messages import our_messages
from flows.language import own_words, shipped_as
from flows.messages import SOURCE_LANGUAGE, registry
from flows.word_lists import RISK, listed_words, open_lists
from flows.writing import is_right_to_left
from instruments.language_codes import closest
from instruments.loading import InstrumentFile
from instruments.mistakes import InputError
from instruments.shorthand import names_in
from instruments.supply import Slot
from instruments.wording_sheets import COLUMNS, MESSAGE, OURS, STUDY, WORD
from scheduler.protocol.language_gaps import lacks_risk_phrases, missing_messages, missing_words
from scheduler.protocol.study import Study
from scheduler.protocol.study_texts import TITLE

_UNKNOWN_CODES = "Copy this row for each option, in the order of the form, and give each its code."
_OPTIONAL = {
    "intro": "Optional: the instructions, sent before the first question and after a break.",
    "stem": "Optional: words to put before each of these questions, so that each makes sense alone.",
    "label": "Optional: what this number means.",
}
_STUDY_NOTES = {
    TITLE: "Optional: the study's name, which heads every invitation and may be read on a locked screen.",
    "crisis_help": "Where to get help now. It is sent at once to anybody who may be in danger. Check the numbers.",
    "tell": "A plain message from study.yaml. Keep what stands in braces.",
}
_EXAMPLES = 5
_RIGHT_TO_LEFT = 2  # as a workbook numbers its reading orders
_WIDTHS = {"instrument": 24, "part": 8, "item": 24, "code": 7, "ages": 7, "note": 45}


def wording_rows(study: Study, everything: bool = False, messages: bool = False) -> Iterator[Row]:
    """The header, then what is missing. `everything` adds what is there, and `messages` our own texts."""
    header = (*COLUMNS, *map(str, study.languages))
    yield header
    for name in study.asked_of_families if everything else study.without_wording:
        for row in _rows_of(study.files[name], study.languages, everything):
            yield (*row, *[None] * (len(header) - len(row)))
    yield from _study_rows(study, messages)
    yield from _message_rows(study, messages)
    if messages or any(missing_words(each) or lacks_risk_phrases(each) for each in study.languages):
        yield from _word_rows(
            study.languages, only_needed=not messages and not any(map(missing_words, study.languages))
        )


def _study_rows(study: Study, everything: bool) -> Iterator[Row]:
    by_language = [own_words(language).study_texts for language in study.languages]
    rows = {name: [each[name] for each in by_language] for name in by_language[0]}
    lacking = [name for name, texts in rows.items() if any(each.is_needed and not each.text for each in texts)]
    for name, texts in rows.items():
        if everything or name in lacking or (lacking and name == TITLE):
            yield (OURS, STUDY, name, "", "", _STUDY_NOTES[name.partition(".")[0]], *(each.text for each in texts))


def _message_rows(study: Study, everything: bool) -> Iterator[Row]:
    missing = {name for language in study.languages for name in missing_messages(language)}
    for each in our_messages(study, blank_forms=True):
        if everything or each.id in missing:
            note = _note(each.note, _in_english(registry()[each.id].text, study.languages))
            yield (OURS, MESSAGE, each.id, each.plural_form, "", note, *each.texts.values())


def _word_rows(languages: Sequence[str], only_needed: bool) -> Iterator[Row]:
    for listed in (each for each in open_lists().values() if each.id == RISK or not only_needed):
        note = _note(
            "Optional:" * (not listed.needed and listed.id != RISK), listed.note, "Put commas between several."
        )
        for code in listed.codes:
            cells = (", ".join(listed_words(language, listed, code)) for language in languages)
            english = _in_english(", ".join(listed_words(SOURCE_LANGUAGE, listed, code)[:_EXAMPLES]), languages)
            yield (OURS, WORD, listed.id, code, "", _note(note, english), *cells)


def _in_english(text: str | None, languages: Sequence[str]) -> str:
    """A translator needs the original, which has no column in a study without English."""
    return f"In English: {text}" if text and SOURCE_LANGUAGE not in map(shipped_as, languages) else ""


def save_sheet(path: Path, rows: Sequence[Row]) -> None:
    if path.exists():
        raise InputError(f"{path}: already exists, and may hold your work. Choose another name: every sheet is read.")
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix.lower() == ".xlsx":
        _save_workbook(path, rows)
        return
    with path.open("x", encoding="utf-8-sig", newline="") as file:
        write_table(file, rows)


def _rows_of(file: InstrumentFile, languages: Sequence[str], everything: bool) -> Iterator[Row]:
    instrument, hints, seen = file.instrument, dict(file.instrument.hints), set[tuple[str, str, str]]()
    is_untouched = not any(slot.texts for slot in file.slots)
    if is_untouched:
        yield (instrument.id, "intro", "", "", "", _note(_OPTIONAL["intro"], hints.pop("form", "")))
        yield (instrument.id, "stem", _numbered(file), "", "", _OPTIONAL["stem"])
    sets = _shared_sets(file)
    for slot in file.slots:
        is_end = is_untouched and slot.part == "label" and int(slot.code) in instrument.by_id[slot.item].range
        item = _alike(file, slot) if is_end else sets.get(slot.item, slot.item) if slot.part == "option" else slot.item
        key = (slot.part, item, "" if slot.has_no_code else slot.code)
        if key not in seen and (slot.gaps(languages) or is_end or (everything and slot.texts)):
            seen.add(key)
            note = _note(_UNKNOWN_CODES * slot.has_no_code, _OPTIONAL["label"] * is_end, hints.pop(item, ""))
            note = _note(note, _in_english(slot.texts.get(SOURCE_LANGUAGE), languages))
            yield (instrument.id, *key, "", note, *(closest(slot.texts, each) for each in languages))
    for slot in file.slots if everything else ():
        for ages in dict.fromkeys(key.partition(" ")[2] for key in slot.texts if " " in key):
            texts = (slot.texts.get(f"{each} {ages}") for each in languages)
            yield (instrument.id, slot.part, slot.item, slot.code, ages.replace("-", " to "), "", *texts)


def _shared_sets(file: InstrumentFile) -> dict[str, str]:
    """By item. A set of options gets one group of rows, for all the items that word it as the first does."""
    worded: dict[tuple[str, str], list[tuple[str, dict[str, str]]]] = {}
    for slot in (slot for slot in file.slots if slot.shared_as):
        worded.setdefault((slot.item, slot.shared_as), []).append((slot.code, slot.texts))
    first = {name: texts for (_, name), texts in reversed(worded.items())}
    return {item: name for (item, name), texts in worded.items() if texts == first[name]}


def _alike(file: InstrumentFile, slot: Slot) -> str:
    """All the items with the same range, where they can be written as one run."""
    span = file.instrument.by_id[slot.item].range
    return _run([item.id for item in file.instrument.items if item.range == span]) or slot.item


def _numbered(file: InstrumentFile) -> str:
    """The first run of numbered items that share their options."""
    items = [item for item in file.instrument.items if item.id[1:].isdecimal()] or list(file.instrument.items)
    alike = [item.id for item in items if item.codes == items[0].codes]
    return next(filter(None, (_run(alike[:end]) for end in range(len(alike), 1, -1))), items[0].id)


def _run(names: Sequence[str]) -> str:
    written = f"{names[0]}..{names[-1]}"
    return written if names_in(written) == list(names) else ""


def _note(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _save_workbook(path: Path, rows: Sequence[Row]) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "wording", "D2"
    for column, heading in enumerate(rows[0], 1):
        sheet.column_dimensions[get_column_letter(column)].width = _WIDTHS.get(str(heading), 60)
        order = _RIGHT_TO_LEFT if heading not in COLUMNS and is_right_to_left(str(heading)) else 0
        for number, row in enumerate(rows, 1):
            cell = sheet.cell(number, column, row[column - 1] or None)
            # As text, or a spreadsheet turns the option "1-2" into a date and runs one that begins with "=".
            cell.data_type, cell.number_format = "s" if cell.value else "n", "@"
            cell.alignment = Alignment(wrap_text=True, vertical="top", readingOrder=order)
            cell.font = Font(bold=number == 1)
    book.save(path)
