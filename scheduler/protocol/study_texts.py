"""The texts for families in `study.yaml`. A wording sheet can supply them in the languages that the file lacks.

The file always wins, so that an old sheet cannot bring back a helpline's old number.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from flows.language import StudyText
from instruments.documents import Keys
from instruments.language_codes import closest
from instruments.mistakes import suggest
from instruments.supply import PLACEHOLDER_MARK
from instruments.wording import by_language
from instruments.wording_sheets import STUDY, Line

TITLE = "title"


def supply_study_texts(
    data: Keys, lines: Sequence[Line], languages: Sequence[str], with_gaps: bool, mistakes: list[str], notes: list[str]
) -> dict[str, dict[str, StudyText]]:
    """Writes the sheets' texts into `data`. Returns, by language and name, the texts that the file leaves open."""
    places = dict(_places(data))
    rows = [line for line in lines if line.part == STUDY]
    for line in (line for line in rows if line.item not in places):
        mistakes.append(
            f"{line.where}, column item: study.yaml has no text '{line.item}'. {suggest(line.item, places)}"
        )
    found: dict[str, dict[str, StudyText]] = {language: {} for language in languages}
    for name, (holder, key) in places.items():
        in_file = by_language(holder[key], languages[0])
        added = _from_sheets([line for line in rows if line.item == name], in_file, mistakes, notes)
        if not added and all(closest(in_file, language) for language in languages):
            continue
        for language in languages:
            found[language][name] = StudyText(closest(in_file | added, language) or "", is_needed=name != TITLE)
            if with_gaps and name != TITLE and not found[language][name].text:
                added[language] = PLACEHOLDER_MARK
        if added:
            holder[key] = in_file | added
    return found


def _from_sheets(
    rows: Sequence[Line], in_file: dict[str, str], mistakes: list[str], notes: list[str]
) -> dict[str, str]:
    added: dict[str, str] = {}
    for line, language, text in ((row, *cell) for row in rows for cell in row.texts.items()):
        where = f"{line.where}, column {language}"
        if language in in_file:
            if in_file[language].split() != text.split():
                notes.append(f"{where} is not used: study.yaml has its own '{line.item}'. {_remedy(line, in_file)}")
        elif added.setdefault(language, text) != text:
            mistakes.append(f"{where}: another row gives another text for '{line.item}'. Keep one.")
    return added


def _remedy(line: Line, in_file: dict[str, str]) -> str:
    """The cell is what was translated, so the translations beside it may hold a helpline's old number."""
    if translated := [f"'{language}'" for language in line.texts if language not in in_file]:
        return (
            f"THE TRANSLATION MAY BE OUT OF DATE: make sure that {' and '.join(translated)} in that row "
            "says what study.yaml says now, and then empty this cell."
        )
    return "Change it there."


def _places(data: Keys) -> Iterator[tuple[str, tuple[Any, str]]]:
    yield from ((key, (data, key)) for key in (TITLE, "crisis_help"))
    for name, role in data["roles"].items():
        if isinstance(role, dict) and role.get("crisis_help"):
            yield f"crisis_help.{name}", (role, "crisis_help")
    told: dict[str, int] = {}
    for timepoint in data["timepoints"]:
        for message in timepoint.get("tell") or ():
            told[timepoint["id"]] = number = told.get(timepoint["id"], 0) + 1
            yield f"tell.{timepoint['id']}.{number}", (message, "text")
