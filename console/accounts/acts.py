"""The acts whose limits depend on what is handed in, and not only on whom they are about."""

from collections.abc import Mapping
from datetime import date

from console.accounts.access import Access, Forbidden, Right
from flows.answer_sheet import Key
from instruments.mistakes import InputError
from instruments.spreadsheets import column_name
from storage.tables import Allocation, Assessment, Participant
from trial import enrolment, entry, events, registration
from trial.enrolment import Enrolled
from trial.registration import FieldError
from trial.roster import Roster


def register(access: Access, cells: Mapping[str, str], reason: str = "", anyway: bool = False) -> tuple[str, Enrolled]:
    access.viewer.require(Right.FAMILIES)
    cells = {**cells, "site": cells.get("site") or access.viewer.site}
    study_id, result = registration.register(access.tx, access.study, access.viewer.actor(reason), cells, anyway)
    _require_own_site(access, study_id)
    return study_id, result


def update(access: Access, study_id: str, cells: Mapping[str, str], reason: str = "", anyway: bool = False) -> Enrolled:
    participant = access.participant(study_id, Right.FAMILIES)
    if _is_blind_to(access, participant) and "arm" in map(column_name, cells):
        raise FieldError({"arm": "The arm is already recorded, and cannot be changed. Leave it out."})
    result = registration.update(access.tx, access.study, access.viewer.actor(reason), study_id, cells, anyway)
    _require_own_site(access, study_id)
    return result


def enrol(access: Access, roster: Roster, reason: str = "") -> Enrolled:
    viewer = access.viewer
    viewer.require(Right.FAMILIES)
    for row in roster.entries:
        stored = access.tx.first(Participant, study_id=row.study_id)
        if row.arm and stored and _is_blind_to(access, stored):
            row.arm = ""
            roster.sheet.notes.append(f"{row.study_id}: the arm is already recorded, so that cell was not read.")
        is_own = not viewer.site or row.attributes.setdefault("site", viewer.site).casefold() == viewer.site.casefold()
        if not is_own or (stored and not viewer.covers(stored)):
            raise InputError(
                roster.sheet.at(row.row, "site", f"your account is for {viewer.site} only. Remove the row.")
            )
    return enrolment.enrol(access.tx, access.study, viewer.actor(reason), roster)


def record_event(
    access: Access, study_id: str, name: str, written: str, number: int | None, reason: str = ""
) -> list[str]:
    require_event(access, study_id, name)
    moved = events.record_event(access.tx, access.study, access.viewer.actor(reason), study_id, name, written, number)
    return moved if access.viewer.may(Right.FAMILIES) else []


def require_event(access: Access, study_id: str, name: str) -> None:
    access.participant(study_id, Right.CASES)
    if name.casefold() in access.study.events and name.casefold() not in access.events():
        raise Forbidden


def enter(
    access: Access, assessment: Assessment, given: Mapping[Key, str], on: date | None, reason: str
) -> entry.Entered:
    if not access.may_enter(assessment) or not {key.instrument for key in given} <= set(access.instruments(assessment)):
        raise Forbidden
    return entry.enter(access.tx, access.study, access.viewer.actor(reason), assessment, given, on)


def _is_blind_to(access: Access, participant: Participant) -> bool:
    """Then they must not learn whether an arm that they name is the right one."""
    return not access.knows_arm(participant) and access.tx.first(Allocation, participant_id=participant.id) is not None


def _require_own_site(access: Access, study_id: str) -> None:
    if not access.viewer.covers(access.tx.all(Participant, study_id=study_id)[0]):
        raise FieldError({"site": f"Your account is for {access.viewer.site} only."})
