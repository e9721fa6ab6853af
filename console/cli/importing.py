"""Commands that bring in questionnaires and wording from other systems."""

import io
import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from console.cli.workspace import Workspace, dry_run_option, pass_workspace, tell
from instruments.mistakes import InputError

if TYPE_CHECKING:
    from instruments.importers.convert import Converted
    from instruments.importers.filling import Filling
    from instruments.importers.form import Form

_file_argument = click.argument("file", type=click.Path(path_type=Path))
_language_option = click.option(
    "--language", metavar="XX", help="The language of a file that does not say. By default, the study's first."
)


@click.command("import")
@_file_argument
@click.option("--form", "names", multiple=True, metavar="NAME", help="Only this form. May be repeated.")
@_language_option
@dry_run_option
@pass_workspace
def import_(workspace: Workspace, file: Path, names: tuple[str, ...], language: str | None, dry_run: bool) -> None:
    """Write instruments from a REDCap data dictionary, an XLSForm or a FHIR Questionnaire."""
    from instruments.importers.convert import NO_SAFETY_RULES, convert, form_called, read_forms
    from instruments.loading import library_ids, read_folder

    folder, languages = workspace.folder / "instruments", _study_languages(workspace)
    assumed = _language(language, languages)
    forms = read_forms(workspace.find(file), assumed)
    forms = [form_called(name, forms, file.name) for name in dict.fromkeys(names)] or forms
    taken = [*library_ids(parts_too=True), *read_folder(folder), *(path.stem for path in folder.glob("*"))]
    converted = convert(forms, file.name, taken, languages or [assumed])
    if not dry_run:
        _write_new({folder / f"{each.file.instrument.id}.yaml": each.text for each in converted if each.file})
    for each in converted:
        tell(_headline(each, dry_run), *(f"  {note}" for note in each.notes))
    if language is None and any(form.language_is_assumed for form in forms):
        tell(_assumption(file, assumed))
    tell(NO_SAFETY_RULES, "Next: read each file, name its id in study.yaml, and run `checkback check`.")


@click.command()
@_file_argument
@click.argument("instrument")
@click.option("--form", "name", metavar="NAME", help="The form that holds it, if the file has several.")
@_language_option
@dry_run_option
@pass_workspace
def fill(
    workspace: Workspace, file: Path, instrument: str, name: str | None, language: str | None, dry_run: bool
) -> None:
    """Write an instrument's wording sheet from a REDCap data dictionary, an XLSForm or a FHIR Questionnaire."""
    from instruments.importers.convert import form_called, read_forms
    from instruments.importers.drafting import draft_of
    from instruments.importers.filling import fill_wording
    from instruments.importers.matching import match_fields
    from instruments.wording_sheets import Line
    from scheduler.protocol.loading import load_shelf

    shelf, languages = load_shelf(workspace.folder), _study_languages(workspace)
    chosen = _language(language, languages)
    languages = list(dict.fromkeys([*languages, chosen]))
    loaded, sheet = shelf.get(instrument, languages), f"wording/{instrument}.{chosen}.csv"
    if (workspace.folder / sheet).exists():
        raise InputError(f"{sheet}: exists already, and is never overwritten. Move it out of the folder first.")
    forms = read_forms(workspace.find(file), chosen)
    draft = draft_of(form_called(name, forms, file.name) if name else _form_for(instrument, forms, file))
    match = match_fields(draft.entries, loaded.instrument, f"{file.name}: form {draft.form.name}")
    filling = fill_wording(draft, match, loaded, chosen)
    if not filling.filled or not any(filling.rows.values()):
        raise InputError(
            f"{file.name}: nothing fits {instrument} in '{chosen}', so nothing was written.", *filling.notes.lines()
        )
    lines = [
        Line(f"{sheet}: row {number}", instrument, *place, {chosen: text} if text else {})
        for number, (place, text) in enumerate(filling.rows.items(), 2)
    ]
    after = replace(shelf, lines=[*shelf.lines, *lines]).get(instrument, languages)
    if not dry_run:
        _write_new({workspace.folder / sheet: _sheet(filling, instrument, chosen)})
    tell(f"Matched by {match.method}. Compare each line with the owner's form:")
    tell(*(f"  {line}" for line in filling.overview(loaded.instrument.hints)))
    tell(*filling.notes.lines(), f"{'Would write' if dry_run else 'Wrote'} {sheet}.")
    if left := dict.fromkeys(slot.item or slot.part for slot in after.slots if slot.is_needed and slot.gaps([chosen])):
        tell(f"Still without all their wording in '{chosen}': {', '.join(left)}.")
    if language is None and draft.form.language_is_assumed:
        tell(_assumption(file, chosen))


def _study_languages(workspace: Workspace) -> list[str]:
    """From study.yaml alone, which may already name the instrument that is about to be imported."""
    from instruments.documents import read_document
    from instruments.wording import is_language
    from scheduler.protocol.loading import STUDY_FILE

    path = workspace.folder / STUDY_FILE
    given = read_document(path, STUDY_FILE).data.get("languages") if path.is_file() else None
    names = [str(each).lower() for each in (given if isinstance(given, list) else [given])]
    return [name for name in names if is_language(name)]


def _language(given: str | None, languages: Sequence[str]) -> str:
    if given is None:
        return languages[0] if languages else "en"
    if not re.fullmatch("[a-zA-Z]{2}", given):
        raise InputError(f"--language: '{given}' is not a language code. Use two letters, such as en or da.")
    return given.lower()


def _assumption(file: Path, language: str) -> str:
    return f"{file.name} does not say its language, and was taken as '{language}'. If that is wrong, use --language."


def _headline(converted: "Converted", dry_run: bool) -> str:
    if converted.file is None:
        return f"No file for {converted.form}: it has no question that chat can ask."
    instrument = converted.file.instrument
    counts = {"item": len(instrument.items), "score": sum(not scale.hidden for scale in instrument.scores.values())}
    contents = ", ".join(f"{count} {word}{'s' * (count != 1)}" for word, count in counts.items())
    return f"{'Would write' if dry_run else 'Wrote'} instruments/{instrument.id}.yaml: {contents}."


def _form_for(instrument: str, forms: Sequence["Form"], file: Path) -> "Form":
    named = [form for form in forms if form.name.lower() == instrument.lower()]
    if len(forms) > 1 and len(named) != 1:
        listed = ", ".join(form.name for form in forms)
        raise InputError(f"{file.name}: holds several forms. Choose one with --form: {listed}.")
    return (named or forms)[0]


def _sheet(filling: "Filling", instrument: str, language: str) -> str:
    from console.analysis.exports.cells import write_table

    output = io.StringIO()
    rows = [(instrument, *place, text) for place, text in filling.rows.items()]
    write_table(output, [("instrument", "part", "item", "code", language), *rows])
    return "\ufeff" + output.getvalue()  # so that Excel reads it as UTF-8


def _write_new(files: Mapping[Path, str]) -> None:
    """All or none, and never over a file that is there."""
    with ExitStack() as undo:
        for path, text in files.items():
            path.parent.mkdir(exist_ok=True)
            with path.open("x", encoding="utf-8", newline="") as file:
                undo.callback(path.unlink)
                file.write(text)
        undo.pop_all()


COMMANDS = [import_]
