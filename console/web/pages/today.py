"""Today: who may be in danger, what families have written, whom to phone, and what is due."""

import base64
import math
import mimetypes
from zoneinfo import ZoneInfo

from bot.notes import reply_to
from console.accounts.access import Right, Unknown
from console.views import inbox, to_do
from console.views.people import conversation, may_read
from console.web.calls import Call, Download, Go, Result, Show, about, get, post
from scheduler.records import alerts
from storage.tables import Address, Alert, AlertState, Attachment, Level, Message, Participant, Respondent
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
    entries = [inbox.entry(access, call.site.setup, each) for each in shown.pop(to_do.INBOX)]
    cards = {name: [to_do.card(access, each) for each in found] for name, found in shown.items()}
    access.note_look("today's list viewed")
    values = {"groups": groups, "cards": cards, "entries": entries, "only_mine": only_mine}
    return Show("today.html", values | {"tasks": to_do.staff_tasks(access)})


def one_alert(call: Call) -> Result:
    access, alert = call.access, _alert(call)
    address = call.tx.get(Address, alert.address_id) if alert.address_id else None
    said = conversation(access, Message.table.c.address_id == address.id, _RECENT_MESSAGES) if address else []
    access.note_look("alert read", alerts.study_id_of(call.tx, alert))
    entry = inbox.entry(access, call.site.setup, alert)
    return Show("alert.html", {"card": entry.card, "entry": entry, "address": address, "said": said})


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
        act = alerts.close if wish == "close" else alerts.acknowledge
        if act(tx, actor, alert.id, _has_seen(call)).state is AlertState.OPEN:
            if not call.access.texts(alert, read_at=None):
                return Go("/", f"Alert {alert.id} stays open until another site has read it too.")
            return Go(f"/alerts/{alert.id}", f"They have written again, so alert {alert.id} is still open. Read on.")
    news = f"Alert {alert.id} is " + {"acknowledge": "acknowledged.", "close": "closed."}.get(wish, "saved.")
    return Go(f"/alerts/{alert.id}" if call.text("stay") and wish != "close" else "/", news)


def read(call: Call) -> Result:
    """The inbox's buttons. A reply that was typed is never thrown away by another one."""
    tx, alert, wish = call.tx, _alert(call), call.text("do")
    news = _reply(call, alert) if call.text("text") or wish == "reply" else "Marked as read."
    if wish == "urgent":
        alerts.make_urgent(tx, call.actor, alert.id)
        return Go(f"/alerts/{alert.id}", f"Alert {alert.id} is urgent, and the whole team is being told.")
    if not to_do.is_in_inbox(alert):  # somebody else has made it urgent, and only its own page closes that
        return Go(f"/alerts/{alert.id}", f"{news * bool(call.text('text'))} Alert {alert.id} is urgent.".strip())
    alerts.close(tx, call.actor, alert.id, _has_seen(call))
    if call.access.texts(alert, read_at=None):
        news += " More has come from them."
    return Go("/?read#inbox", news)


def attachment(call: Call) -> Result:
    """It is served as the type that its first bytes show, and can run nothing."""
    found = call.tx.first(Attachment, id=int(call.path["number"]))
    message = call.tx.get(Message, found.message_id) if found else None
    if not (found and found.content and message and may_read(call.access, message)):
        raise Unknown
    writer = call.tx.get(Respondent, message.respondent_id) if message.respondent_id else None
    study_id = call.tx.get(Participant, writer.participant_id).study_id if writer else ""
    call.access.note_look("attachment opened", study_id)
    is_shown = not found.media_type.startswith("application/") and "save" not in call.query
    name = f"attachment-{found.id}{mimetypes.guess_extension(found.media_type) or ''}"
    return Download(base64.b64decode(found.content), found.media_type, "" if is_shown else name)


def _reply(call: Call, alert: Alert) -> str:
    texts = inbox.entry(call.access, call.site.setup, alert).texts
    if not texts:
        raise FieldError({"text": "There is nothing to reply to."})
    with about("text"):
        goes_at = reply_to(call.tx, call.site.setup, call.actor, texts[-1].said.message, call.text("text"))
    if goes_at <= call.tx.now:
        return "Your reply is on its way."
    return f"Your reply goes within their hours, on {goes_at.astimezone(ZoneInfo(call.study.timezone)):%A at %H:%M}."


def _has_seen(call: Call) -> alerts.Seen:
    written = call.text("seen_through")
    through = int(written) if written.isascii() and written.isdigit() and len(written) < 10 else math.inf
    return lambda passed: passed.id <= through and call.access.covers_text(passed)


def _assign(call: Call, alert: Alert) -> None:
    to = call.text("assigned_to")
    if to and to not in to_do.colleagues(call.access, alert):
        raise FieldError({"assigned_to": "That account cannot see this alert. Choose another."})
    alerts.assign(call.tx, call.actor, alert, to or None)


def _alert(call: Call) -> Alert:
    return call.access.alert(int(call.path["number"]))


ROUTES = [
    get("/", Right.OWN_ACCOUNT, today),
    get(_ALERT, Right.ALERTS, one_alert),
    post(_ALERT, Right.ALERTS, handle, again=one_alert),
    post(f"{_ALERT}/read", Right.ALERTS, read, again=one_alert),
    get("/attachments/{number:[0-9]{1,9}}", Right.FAMILIES, attachment),
]
