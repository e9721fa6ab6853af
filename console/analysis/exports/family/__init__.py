"""All that is held about one family, for when they ask to see it: a page to read, the same as data, and their files."""

import io
import json
import zipfile
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

import jinja2

from console.analysis.exports.family.holdings import Holdings
from console.analysis.exports.protocol import in_words, label
from scheduler.protocol.study import Study
from storage import audit
from storage.audit import Actor
from storage.tables import Participant
from storage.transaction import Transaction

PAGE, DATA = "family.html", "family.json"


def export_family(
    tx: Transaction, study: Study, actor: Actor, participant: Participant, unblinded: bool = False, only: str = ""
) -> bytes:
    """A ZIP file, or `only` the `PAGE` or the `DATA` in it. It writes to the audit trail, so `tx` must be saved."""
    held = Holdings(tx, study, participant, unblinded)
    about = {
        "study": label(study, study.title),
        "contact": study.contact,
        "participant": participant.study_id,
        "made_at": tx.now.astimezone(ZoneInfo(participant.timezone)).isoformat(timespec="seconds"),
        "unblinded": unblinded,
    }
    sections = held.sections()
    files = {
        PAGE: _template().render(about, sections=sections).encode(errors="replace"),
        DATA: json.dumps(about | sections, ensure_ascii=False, indent=1).encode(errors="replace"),
    }
    audit.record(tx, actor, "family exported" + ", unblinded" * unblinded, participant.study_id)
    return files[only] if only else _zipped(files | held.files)


def _zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _readable(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, dict):
        return "; ".join(f"{name}: {_readable(each)}" for name, each in value.items() if each not in (None, ""))
    return ", ".join(map(_readable, value)) if isinstance(value, list) else "" if value is None else str(value)


@cache
def _template() -> jinja2.Template:
    loader = jinja2.PackageLoader("console.analysis.exports.family")
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters |= {"words": in_words, "readable": _readable}
    return environment.get_template(PAGE)
