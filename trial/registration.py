"""One participant from a form or a command line, checked exactly as a roster's row is."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from instruments.mistakes import InputError
from instruments.spreadsheets import Row, Spreadsheet, column_name
from scheduler.protocol.study import Study
from scheduler.records.people import find_participant, study_ids
from storage.audit import Actor
from storage.tables import Vault
from storage.transaction import Transaction
from trial.access import remove_therapist
from trial.enrolment import Enrolled, enrol
from trial.lookalikes import INSIST
from trial.roster import roster_from

_DIGITS = 4


class FieldError(InputError):
    """Mistakes in a form's fields. `by_field` lets a form show each mistake beside its field."""

    def __init__(self, by_field: Mapping[str, str]) -> None:
        super().__init__(*(f"{name}: {message}" for name, message in by_field.items()))
        self.by_field = by_field


@dataclass
class _Fields(Spreadsheet):
    by_field: dict[str, str] = field(default_factory=dict)

    def at(self, row: int, column: str | None, message: str) -> str:
        self.by_field.setdefault(column or "", message)
        return message


def register(
    tx: Transaction, study: Study, actor: Actor, cells: Mapping[str, str], anyway: bool = False
) -> tuple[str, Enrolled]:
    """Under the next free study id, unless one is given. Without intake steps, it attests to consent held elsewhere."""
    tx.all(Vault, lock=True)  # two people registering at once must not get one id
    taken = study_ids(tx)
    study_id = cells.get("id", "").strip() or _next_id(study.intake.id_prefix, taken)
    if study_id in taken:
        raise FieldError({"id": f"'{study_id}' is taken. Leave it empty to get the next free id."})
    result = _enrol(tx, study, actor, {**cells, "id": study_id}, attest=not study.intake.steps)
    if result.lookalikes and not anyway:
        twin = result.lookalikes[0]
        raise FieldError({"name": f"this child seems to be registered already, as {twin}. If they are two, {INSIST}."})
    return study_id, result


def update(
    tx: Transaction, study: Study, actor: Actor, study_id: str, cells: Mapping[str, str], anyway: bool = False
) -> Enrolled:
    """The participant must exist. An empty therapist takes them off the case."""
    result = _enrol(tx, study, actor, {**cells, "id": study_id}, attest=False, anyway=anyway)
    is_emptied = any(column_name(name) == "therapist" and not text.strip() for name, text in cells.items())
    if is_emptied and remove_therapist(tx, actor, find_participant(tx, study_id)):
        result.notes.append(f"{study_id}: the therapist is off the case.")
    return result


def _enrol(
    tx: Transaction, study: Study, actor: Actor, cells: Mapping[str, str], attest: bool, anyway: bool = False
) -> Enrolled:
    row = Row(1, {column_name(name): text.strip() for name, text in cells.items()})
    sheet = _Fields("", 0, list(row.cells), [row], [])
    try:
        return enrol(tx, study, actor, roster_from(sheet, study), attest, anyway)
    except InputError:
        if sheet.by_field:
            raise FieldError(sheet.by_field) from None
        raise


def _next_id(prefix: str, taken: list[str]) -> str:
    used = (int(match[1]) for each in taken if (match := re.fullmatch(f"{prefix}([0-9]{{1,9}})", each, re.IGNORECASE)))
    return f"{prefix}{max(used, default=0) + 1:0{_DIGITS}}"
