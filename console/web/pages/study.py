"""The study itself: its printable protocol and its wording sheet."""

import asyncio
import base64
import binascii
import tempfile
from functools import partial
from pathlib import Path

from bot import nodes
from bot.loop import giving_way
from bot.reloading import Reloader
from console.accounts.access import Right
from console.authoring import review, sheet_upload
from console.authoring.sheet_upload import Sheet
from console.authoring.wording_export import save_sheet, wording_rows
from console.web.calls import Call, Download, Go, Result, Show, about, get, post
from console.web.on_files import OnFiles
from console.web.rendering import printable
from instruments.mistakes import InputError
from scheduler.protocol.folder import fingerprint
from scheduler.records.lock_status import current_lock
from scheduler.timing.amendments import adopt_instruments
from scheduler.timing.changes import preview_amendment
from storage import audit
from storage.audit import Actor

_LARGEST_SHEET = 2 * 2**20
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def show(call: Call) -> Result:
    return Show("study.html", {"board": nodes.read(call.tx)})


@giving_way()
def protocol(call: Call) -> Result:
    from console.authoring.protocol.page import render_protocol

    return printable(render_protocol(call.study))


@giving_way()
def download(call: Call) -> Result:
    with tempfile.TemporaryDirectory(prefix="checkback-") as scratch:
        save_sheet(path := Path(scratch, "sheet.xlsx"), list(wording_rows(call.study, everything=True, messages=True)))
        return Download(path.read_bytes(), _XLSX, f"wording-{call.tx.now:%Y-%m-%d}.xlsx")


def preview(call: Call) -> Result:
    _require_unlocked(call)
    with about("file"):
        upload = call.upload("file")
        if len(upload.content) > _LARGEST_SHEET:
            raise InputError("The console takes a sheet of up to 2 MB. Remove any pictures from it.")
        sheet = Sheet.uploaded_as(upload.name, upload.content)
    raise OnFiles(lambda reloader: asyncio.to_thread(_preview, reloader, sheet))


def save(call: Call) -> Result:
    """The file comes back from the preview's page, so that no node has to keep it."""
    _require_unlocked(call)
    try:
        sheet = Sheet.uploaded_as(call.text("file_name"), base64.b64decode(call.text("content"), validate=True))
    except (binascii.Error, ValueError):
        raise InputError("The preview was damaged on its way. Upload the file again.") from None
    raise OnFiles(partial(_save, sheet=sheet, previewed=call.text("files"), actor=call.actor))


def _require_unlocked(call: Call) -> None:
    if current_lock(call.tx):
        raise InputError("The data are locked, and their labels come from the wording. Unlock them first.")


def _preview(reloader: Reloader, sheet: Sheet) -> Result:
    service, files = reloader.service, fingerprint(reloader.folder)
    edition, dropped = sheet_upload.try_out(reloader.folder, sheet, reloader.load)
    old, new = service.setup.study, edition.study
    known = set(review.warnings(old))
    values = {
        "changes": sheet_upload.changes_between(old, new),
        "dropped": dropped,
        "warnings": [*new.notes, *(warning for warning in review.warnings(new) if warning not in known)],
        "amendments": preview_amendment(service.store.database, new),
        "has_other_edits": files != reloader.files,
        "held": {"file_name": sheet.name, "content": base64.b64encode(sheet.content).decode(), "files": files},
    }
    return Show("wording_preview.html", values)


async def _save(reloader: Reloader, sheet: Sheet, previewed: str, actor: Actor) -> Result:
    service, folder = reloader.service, reloader.folder

    def check_and_write() -> list[str]:
        if fingerprint(folder) != previewed:
            raise InputError("The study's files have changed since that preview. Upload the sheet again to see how.")
        edition, _ = sheet_upload.try_out(folder, sheet, reloader.load)
        with service.store.database.rehearse() as tx:
            adopt_instruments(tx, edition.study)
        return sheet_upload.put_in_place(folder, sheet, service.clock.now())

    async with reloader.editing:
        if not await asyncio.to_thread(sheet_upload.is_in_place, folder, sheet):
            replaced = await asyncio.to_thread(check_and_write)
            await service.store.run(lambda tx: audit.record(tx, actor, "wording uploaded", replaced=replaced))
        elif await asyncio.to_thread(fingerprint, folder) != previewed:
            return Go("/study", "That sheet is already saved.")
        replies = await reloader.ask(actor)
    if replies.bad:
        return Show("study.html", {"board": await service.store.read(nodes.read), "trouble": replies.bad})
    return Go("/study", "The sheet is saved, and in use. Whoever has begun a questionnaire finishes it as it was.")


ROUTES = [
    get("/study", Right.PROTOCOL, show),
    get("/study/protocol", Right.PROTOCOL, protocol),
    get("/study/wording", Right.ADMIN, download),
    post("/study/wording", Right.ADMIN, preview, again=show, writes=False),
    post("/study/wording/confirm", Right.ADMIN, save, again=show, writes=False),
]
