"""The list of participants."""

from collections import Counter

import sqlalchemy as sa

from console.accounts.access import Right
from console.web.calls import Call, Result, Show, get
from console.web.pages import roster
from scheduler.protocol.addresses import SMS, read_phone, with_ascii_domain
from scheduler.records.people import users_of
from storage.tables import Address, Assessment, AssessmentState, Participant, Respondent
from trial import intake

PER_PAGE = 50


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
    *roster.ROUTES,
]
