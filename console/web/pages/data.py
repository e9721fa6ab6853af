"""The report, the data set, the randomisation and the lock. The exporters are heavy, so they load on demand."""

import io
import tempfile
import zipfile
from pathlib import Path

from bot.loop import giving_way
from console.accounts.access import Right
from console.analysis.exports.arms import Arms, record_export
from console.web.calls import Call, Download, Go, Result, Show, about, get, has_reason, post
from console.web.rendering import printable
from trial import allocation, allocation_lists, data_lock
from trial.registration import FieldError

FORMATS = {
    "csv": "CSV, with an R script",
    "xlsx": "Excel",
    "sav": "SPSS",
    "dta": "Stata",
    "redcap": "REDCap import",
    "fhir": "FHIR R4",
}


def show(call: Call) -> Result:
    draws, faults = allocation.verify(call.tx) if call.study.randomisation else (0, [])
    return Show("data.html", {"formats": list(FORMATS.items()), "draws": draws, "faults": faults})


@giving_way()
def report(call: Call) -> Result:
    from console.analysis.report.page import render_report

    return printable(render_report(call.tx, call.study, _arms(call, "report")))


@giving_way()
def dataset(call: Call) -> Result:
    from console.analysis.exports.dataset import write_dataset

    arms, packed = _arms(call, "dataset"), io.BytesIO()
    with (
        tempfile.TemporaryDirectory(prefix="checkback-") as scratch,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        with about("format"):
            paths = write_dataset(call.tx, call.study, call.text("format"), Path(scratch), arms)
        for path in paths:
            archive.write(path, path.name)
    return Download(packed.getvalue(), "application/zip", f"dataset-{call.tx.now:%Y-%m-%d}-{call.text('format')}.zip")


def upload_list(call: Call) -> Result:
    with about("file"), call.upload("file").on_disk() as path:
        done = allocation_lists.upload(call.tx, call.study, call.actor, path)
    stored = f"The list is stored encrypted. Places: {sum(done.places.values())}. Strata: {len(done.places)}."
    return Go("/data", " ".join([stored, *done.notes]))


def lock(call: Call) -> Result:
    call.required("reason", "Say why.")
    if call.text("do") == "unlock":
        data_lock.unlock(call.tx, call.study, call.actor)
        return Go("/data", "The data are unlocked.")
    call.required("checked", "Tick this first.")
    _, ended = data_lock.lock(call.tx, call.study, call.actor)
    return Go("/data", f"The data are locked. {ended} unfinished assessments have ended.")


def _arms(call: Call, kind: str) -> Arms:
    """Whatever leaves by the console is audited."""
    wanted = call.text("arms") or Arms.POOLED
    if wanted not in tuple(Arms):
        raise FieldError({"arms": "Choose one from the list."})
    if wanted != Arms.POOLED:
        call.access.viewer.require(Right.ADMIN)
        call.required("reason", "Say why the arms are needed.")
    record_export(call.tx, call.actor, kind, Arms(wanted))
    return Arms(wanted)


ROUTES = [
    get("/data", Right.DATA, show),
    post(
        "/data/report",
        Right.DATA,
        report,
        again=show,
        writes=False,
        needs_code=lambda form: form.get("arms") == Arms.UNBLINDED,
    ),
    post(
        "/data/dataset",
        Right.DATA,
        dataset,
        again=show,
        writes=False,
        needs_code=lambda form: form.get("arms") == Arms.UNBLINDED,
    ),
    post("/data/list", Right.ADMIN, upload_list, again=show),
    post("/data/lock", Right.ADMIN, lock, again=show, needs_code=has_reason),
]
