"""Today: whom to phone, and what is due."""

from console.accounts.access import Right
from console.views import to_do
from console.views.people import conversation
from console.web.calls import Call, Go, Result, Show, get, post
from scheduler.records import alerts
from storage.tables import Address, Alert, Level, Message, Participant
from trial.registration import FieldError

_MOST_SHOWN, _RECENT_MESSAGES = 60, 20
_ALERT = "/alerts/{number:[0-9]{1,9}}"


def today(call: Call) -> Result:
    access = call.access
    if not access.viewer.may(Right.CASES):
        return Go("/progress")
    groups, only_mine = to_do.open_alerts(access), "mine" in call.query
    for name in (to_do.CALLS, to_do.OTHER) if only_mine else ():
        groups[name] = [each for each in groups[name] if each.assigned_to == access.viewer.name]
    shown = {name: found if name == to_do.URGENT else found[:_MOST_SHOWN] for name, found in groups.items()}
    cards = {name: [to_do.card(access, each) for each in found] for name, found in shown.items()}
    access.note_look("today's list viewed")
    return Show(
        "today.html", {"groups": groups, "cards": cards, "tasks": to_do.staff_tasks(access), "only_mine": only_mine}
    )


def one_alert(call: Call) -> Result:
    access, alert = call.access, _alert(call)
    address = call.tx.get(Address, alert.address_id) if alert.address_id else None
    said = conversation(access, Message.table.c.address_id == address.id, _RECENT_MESSAGES) if address else []
    access.note_look("alert read", alerts.study_id_of(call.tx, alert))
    return Show("alert.html", {"card": to_do.card(access, alert), "address": address, "said": said})


def handle(call: Call) -> Result:
    """A note that was typed is kept, whichever button was pressed."""
    tx, actor, alert, wish = call.tx, call.actor, _alert(call), call.text("do")
    if wish == "close" and alert.level is Level.URGENT and not to_do.card(call.access, alert).notes:
        call.required("note", "Say what was done, before you close an urgent alert.")
    if call.text("note"):
        alerts.add_note(tx, actor, alert, call.text("note"))
    if call.text("assigned_to") != call.text("was_assigned_to"):
        _assign(call, alert)
    if wish in ("acknowledge", "close"):
        (alerts.close if wish == "close" else alerts.acknowledge)(tx, actor, alert.id)
    news = f"Alert {alert.id} is " + {"acknowledge": "acknowledged.", "close": "closed."}.get(wish, "saved.")
    return Go(f"/alerts/{alert.id}" if call.text("stay") and wish != "close" else "/", news)


def _assign(call: Call, alert: Alert) -> None:
    to, participant = (
        call.text("assigned_to"),
        call.tx.get(Participant, alert.participant_id) if alert.participant_id else None,
    )
    if to and to not in to_do.colleagues(call.access, participant):
        raise FieldError({"assigned_to": "That account cannot see this alert. Choose another."})
    alerts.assign(call.tx, call.actor, alert, to or None)


def _alert(call: Call) -> Alert:
    return call.access.alert(int(call.path["number"]))


ROUTES = [
    get("/", Right.OWN_ACCOUNT, today),
    get(_ALERT, Right.ALERTS, one_alert),
    post(_ALERT, Right.ALERTS, handle, again=one_alert),
]
