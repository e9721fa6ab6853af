"""The list of participants, and uploading a roster."""

import base64
import binascii
from collections import Counter

import sqlalchemy as sa

from console.accounts import acts
from console.accounts.access import Right
from console.web.calls import Call, Go, Result, Show, Undo, Upload, about, get, post
from instruments.mistakes import InputError
from scheduler.protocol.addresses import SMS, read_phone, with_ascii_domain
from scheduler.records.people import users_of
from storage.tables import Address, Assessment, AssessmentState, Participant, Respondent
from trial import intake
from trial.roster import Roster, columns_of, read_roster

PER_PAGE = 50
_LARGEST_ROSTER, _MOST_ROWS = 2 * 2**20, 2000


def everyone(call: Call) -> Result:
    found, query = call.access.participants(), call.query
    alerts = Counter(alert.participant_id for alert in call.access.alerts(closed_at=None))
    total, first = len(found), (call.page_number() - 1) * PER_PAGE
    found = [
        each
        for each in found
        if query.get("site", "") in ("", each.site) and query.get("status", "") in ("", each.status)
    ]
    if wanted := query.get("q", "").strip().casefold():
        related = _related_to(call, wanted)
        found = [each for each in found if each.id in related or wanted in f"{each.study_id} {each.name}".casefold()]
    if query.get("only") == "alerts":
        found = [each for each in found if alerts[each.id]]
    elif query.get("only") in ("intake", "in"):
        found = [each for each in found if _is_in(call, each) == (query["only"] == "in")]
    rows = [
        (each, intake.stage(call.tx, call.study, each), _next(call, each)) for each in found[first : first + PER_PAGE]
    ]
    call.access.note_look("participant list viewed")
    paging = {"page": call.page_number(), "has_more": len(found) > first + PER_PAGE}
    return Show(
        "participants.html",
        {"rows": rows, "alerts": alerts, "count": len(found), "total": total, "sites": call.access.sites} | paging,
    )


def roster_form(call: Call) -> Result:
    return Show("roster.html", {"columns": [*columns_of(call.study), *call.study.attributes]})


def preview(call: Call) -> Result:
    with about("file"):
        roster = _read(call, upload := call.upload("file"))
        known = {each.study_id for each in call.access.participants()}
        result = acts.enrol(call.access, roster)
    held = {"file_name": upload.name, "content": base64.b64encode(upload.content).decode()}
    raise Undo(Show("roster_preview.html", {"roster": roster, "result": result, "known": known, "held": held}))


def confirm(call: Call) -> Result:
    """The file comes back from the preview's page, so that no node has to keep it."""
    try:
        upload = Upload(call.text("file_name"), base64.b64decode(call.text("content"), validate=True))
    except (binascii.Error, ValueError):
        raise InputError("The preview was damaged on its way. Upload the file again.") from None
    result = acts.enrol(call.access, _read(call, upload), call.text("reason"))
    return Go("/participants", f"{result.added} added, {result.updated} updated, {result.unchanged} unchanged.")


def _read(call: Call, upload: Upload) -> Roster:
    too_large = (
        f"The console takes up to {_MOST_ROWS} rows and 2 MB at a time. Split the file, or use `checkback enrol`."
    )
    if len(upload.content) > _LARGEST_ROSTER:
        raise InputError(too_large)
    with upload.on_disk() as path:
        roster = read_roster(path, call.study)
    if len(roster.entries) > _MOST_ROWS:
        raise InputError(too_large)
    return roster


def _related_to(call: Call, wanted: str) -> set[int]:
    """By a parent's or a teacher's name, or by a whole phone number or mailbox."""
    tx = call.tx
    if not call.access.viewer.may(Right.FAMILIES):
        return set()
    try:
        lookup = tx.cipher.lookup(SMS, read_phone(wanted, call.study.country))
    except ValueError:
        lookup = tx.cipher.lookup("email", with_ascii_domain(wanted))
    if address := tx.first(Address, lookup=lookup):
        return {respondent.participant_id for _, respondent in users_of(tx, address)}
    names = tx.connection.execute(sa.select(*Respondent.table.c["participant_id", "name"]))
    return {number for number, name in names if wanted in name.casefold()}


def _is_in(call: Call, participant: Participant) -> bool:
    stage = intake.stage(call.tx, call.study, participant)
    return stage.is_randomised or not (stage.step or call.study.randomisation)


def _next(call: Call, participant: Participant) -> Assessment | None:
    coming = (AssessmentState.OPEN, AssessmentState.PLANNED)
    return next((each for each in call.access.assessments(participant) if each.state in coming), None)


ROUTES = [
    get("/participants", Right.CASES, everyone),
    get("/roster", Right.FAMILIES, roster_form),
    post("/roster", Right.FAMILIES, preview, again=roster_form),
    post("/roster/confirm", Right.FAMILIES, confirm, again=roster_form),
]
