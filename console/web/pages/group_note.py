"""Writing to a whole site or role: the form, the preview and the sending."""

from collections import Counter
from decimal import Decimal, InvalidOperation
from typing import Any

from bot import group_notes
from bot.group_notes import GroupNote, TextError
from bot.notes import LONGEST_NOTE
from console.accounts.access import Right
from console.web.calls import Call, Go, Result, Show, get, post
from flows.catalogue import language_name
from flows.sms import costly_characters
from scheduler.protocol.study import STAFF
from trial.registration import FieldError

_USUAL_PRICE, _HIGHEST_PRICE = "0.05", 1000


def form(call: Call) -> Result:
    return Show("group_note.html", _choices(call))


def preview(call: Call) -> Result:
    if call.text("do") == "change":
        return Show("group_note.html", _choices(call) | {"typed": call.form, "failed": "group"})
    return _preview(call, _prepare(call))


def send(call: Call) -> Result:
    note = _prepare(call)
    if not note.copies or note.fingerprint != call.text("seen"):
        return _preview(call, note, is_stale=True)
    to = f"{', '.join(_roles(call))} at {call.text('site') or call.access.viewer.site or 'every site'}"
    group_notes.send(call.tx, call.site.setup, call.actor, note, to)
    count = len(note.copies)
    return Go("/participants", f"{count} message{'s' * (count > 1)} will go, each within that person's hours.")


def _choices(call: Call) -> dict[str, Any]:
    return {
        "sites": call.access.sites,
        "roles": [role for role in call.study.roles if role != STAFF],
        "languages": {each: language_name(each, "en") for each in call.study.languages},
        "longest": LONGEST_NOTE,
        "usual_price": _USUAL_PRICE,
    }


def _roles(call: Call) -> list[str]:
    return [role for role in call.study.roles if role != STAFF and role in call.form.getall("roles", ())]


def _prepare(call: Call) -> GroupNote:
    site = call.text("site").casefold()
    if site and site not in map(str.casefold, call.access.sites):
        raise FieldError({"site": "Choose one of the sites in the list."})
    if not _roles(call):
        raise FieldError({"roles": "Tick at least one."})
    families = [each for each in call.access.participants() if site in ("", each.site.casefold())]
    texts = {language: call.text(f"text_{language}") for language in call.study.languages}
    try:
        return group_notes.prepare(call.tx, call.site.setup, families, _roles(call), texts)
    except TextError as error:
        raise FieldError({f"text_{language}": text for language, text in error.by_language.items()}) from None


def _preview(call: Call, note: GroupNote, is_stale: bool = False) -> Result:
    price, segments = _price(call), sum(each.segments for each in note.copies)
    versions = Counter((each.language, each.address.channel, each.text, each.segments) for each in note.copies)
    held = [("site", call.text("site")), *(("roles", role) for role in _roles(call)), ("price", str(price))]
    values = {
        "note": note,
        "versions": [(*version, count, costly_characters(version[2])) for version, count in sorted(versions.items())],
        "segments": segments,
        "price": price,
        "cost": f"{price * segments:,.2f}",
        "left_out": sum(map(len, note.left_out.values())),
        "later": [each.goes_at for each in note.copies if each.goes_at > call.tx.now],
        "site": call.text("site") or call.access.viewer.site,
        "chosen": _roles(call),
        "held": held + [(f"text_{language}", text) for language, text in note.texts.items()],
        "is_stale": is_stale,
    }
    return Show("group_note_preview.html", _choices(call) | values)


def _price(call: Call) -> Decimal:
    try:
        if 0 <= (price := Decimal(call.text("price").replace(",", ".") or _USUAL_PRICE)) <= _HIGHEST_PRICE:
            return price
    except InvalidOperation:
        pass
    raise FieldError({"price": f"Write a number from 0 to {_HIGHEST_PRICE} without its currency, like {_USUAL_PRICE}."})


ROUTES = [
    get("/write", Right.FAMILIES, form),
    post("/write", Right.FAMILIES, preview, again=form, writes=False),
    post("/write/send", Right.FAMILIES, send, again=form),
]
