"""The command for answers that the team enters."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import click

from console.cli.conduct import day_of
from console.cli.workspace import Workspace, actor, pass_workspace, print_table, reason_option, tell
from instruments.mistakes import InputError, suggest

if TYPE_CHECKING:
    from console.analysis.exports.cells import Row
    from flows.answer_sheet import AnswerSheet, Key


@click.command()
@click.argument("study_id", metavar="ID")
@click.argument("timepoint")
@click.argument("role")
@click.argument("answers", nargs=-1, metavar="[ITEM=CODE]...")
@click.option("--number", type=click.IntRange(1, 10_000), default=1, metavar="N", help="Of a repeating event.")
@click.option("--on", metavar="DATE", help="The day on which the answers were taken. By default, today.")
@click.option("--form", metavar="INSTRUMENT", help="With --on and no answers: correct the day of this form alone.")
@click.option("--unblinded", is_flag=True, help="Include the forms that can tell the arm. This is audited.")
@reason_option
@pass_workspace
def enter(
    workspace: Workspace,
    study_id: str,
    timepoint: str,
    role: str,
    answers: tuple[str, ...],
    number: int,
    on: str | None,
    form: str | None,
    unblinded: bool,
    reason: str,
) -> None:
    """Fill in a staff form, enter answers taken by phone, or correct one. Without answers, list the items.

    With --on and --reason, answers that are already stored move to that day: those named, or else all of them.
    """
    from scheduler.records import blinding
    from scheduler.records.assessments import load_sheet
    from scheduler.records.people import find_participant
    from trial import entry

    study = workspace.study
    day = day_of(workspace, on)
    if form and (answers or not day):
        raise InputError("--form corrects the day of a whole form. Give it with --on and --reason, and no answers.")
    names = [answer.partition("=")[0] for answer in answers]
    if unblinded := unblinded or entry.asks_for_hidden_form(study, timepoint, role, names):
        # In a transaction of its own, because a refusal tells the arm too.
        with workspace.change() as tx:
            blinding.note_unblinding(tx, actor(reason), find_participant(tx, study_id), "enter")
    with workspace.change() as tx:
        assessment = entry.find_assessment(tx, find_participant(tx, study_id), timepoint, role, number)
        is_whole = unblinded or blinding.is_hidden(study, assessment)
        if is_whole:
            blinding.note_unblinding(tx, actor(reason), find_participant(tx, study_id), "enter")
        sheet = load_sheet(tx, assessment, [] if is_whole else blinding.hidden_forms(study, assessment))
        given = _by_item(sheet, answers)
        entered = entry.enter(tx, study, actor(reason), assessment, given, day) if answers else None
        dating = ""
        if day and (reason or not answers):
            keys = [key for key, code in given.items() if code.strip()] if answers else _answered(sheet, form)
            moved = entry.correct_date(tx, study, actor(reason), assessment, keys, day)
            dating = f"{moved} moved to {day}." if moved or not answers else ""
        elif day and (kept := entry.dated_otherwise(tx, assessment, given, day)):
            dating = f"{len(kept)} already stored, with another day. To move them to {day}, add --reason."
    if dating:
        tell(dating)
    if entered is None:
        if not day:
            print_table(_items(sheet))
        return
    items = [key.item for key in entered.left if any(key.instrument == each.id for each in sheet.instruments)]
    left = f"Still to answer: {', '.join(items[:20])}." if items else "Nothing is left."
    tell(f"{entered.changed} saved. {left}")
    tell(*(f"Alert {alert.id} is raised ({alert.level}): {alert.detail}." for alert in entered.alerts))


def _answered(sheet: "AnswerSheet", form: str | None) -> list["Key"]:
    forms = [each.id for each in sheet.instruments]
    if form and form not in forms:
        raise InputError(f"There is no form '{form}' here. {suggest(form, forms)}")
    keys = [each.key for each in sheet.questions() if sheet.answer(each) and form in (None, each.instrument.id)]
    if not keys:
        raise InputError("Nothing is answered here, so there is no day to correct. Give the answers as ITEM=CODE.")
    return keys


def _by_item(sheet: "AnswerSheet", answers: Sequence[str]) -> dict["Key", str]:
    keys, given = [question.key for question in sheet.questions()], dict["Key", str]()
    for name, sign, code in (answer.partition("=") for answer in answers):
        found = [key for key in keys if name in (key.item, ".".join(key))]
        if not sign:
            raise InputError(f"'{name}' is not an answer. Write ITEM=CODE, with quotes around text.")
        if not found:
            known = [".".join(key) if "." in name else key.item for key in keys]
            raise InputError(f"There is no item '{name}' here. {suggest(name, known)}")
        if len(found) > 1:
            raise InputError(f"Several instruments here have '{name}'. Write it like {'.'.join(found[0])}={code}.")
        if given.setdefault(found[0], code) != code:
            raise InputError(f"'{name}' is given twice. Keep one.")
    return given


def _items(sheet: "AnswerSheet") -> Iterator["Row"]:
    from instruments.codes import possible

    yield ("item", "status", "takes", "text")
    for question in sheet.questions():
        item, answer = question.item, sheet.answer(question)
        options = "; ".join(f"{option.value or 'NA'} = {option.text.text('en')}" for option in item.options)
        yield (
            ".".join(question.key),
            answer.status if answer else None,
            options or possible(item),
            item.text.text("en"),
        )


COMMANDS = [enter]
