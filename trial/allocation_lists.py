"""An independent statistician's list. No message here may show a row's arm."""

import hashlib
import json
from pathlib import Path

from instruments.expressions import as_value
from instruments.mistakes import InputError
from instruments.scoring import show_value
from instruments.spreadsheets import Spreadsheet, read_spreadsheet
from scheduler.protocol.study import Study
from scheduler.records.lock_status import require_unlocked
from storage import audit
from storage.audit import Actor
from storage.tables import AuditEntry
from storage.transaction import Transaction
from trial.allocation import locked_scheme, settings_of
from trial.drawing import stratum_key

_UPLOADED = "allocation list uploaded"


def upload(tx: Transaction, study: Study, actor: Actor, path: Path) -> dict[str, int]:
    """Its rows go after any that are there. Returns the number of places that each stratum now has."""
    require_unlocked(tx)
    settings = settings_of(study)
    if settings.method != "list":
        raise InputError(f"study.yaml randomises by {settings.method}. To use a list, set 'method: list'.")
    added = _read(read_spreadsheet(path, ["arm", *settings.strata]), study, list(settings.strata))
    digest = hashlib.sha256(tx.seal("list", json.dumps(added))).hexdigest()
    if any(entry.detail and entry.detail["list"] == digest for entry in tx.all(AuditEntry, action=_UPLOADED)):
        raise InputError(f"{path.name}: this list is already uploaded, and repeating it would make arms predictable.")
    scheme = locked_scheme(tx, study, actor)
    lists = {key: [*scheme.lists.get(key, ()), *added.get(key, ())] for key in {**scheme.lists, **added}}
    tx.change(scheme, lists=lists)
    audit.record(tx, actor, _UPLOADED, rows=sum(map(len, added.values())), list=digest)
    return {", ".join(" ".join(pair) for pair in json.loads(key)) or "all": len(arms) for key, arms in lists.items()}


def _read(sheet: Spreadsheet, study: Study, strata: list[str]) -> dict[str, list[str]]:
    if absent := [name for name in ("arm", *strata) if name not in sheet.columns]:
        raise InputError(sheet.at(sheet.header_row, absent[0], "this column is missing. Add it."))
    arms, lists, mistakes = {arm.casefold(): arm for arm in study.arms}, dict[str, list[str]](), list[str]()
    for row in sheet.rows:
        levels = {name: show_value(as_value(row.cells.get(name, ""))) or "" for name in strata}
        mistakes += [sheet.at(row.number, name, "is empty. Fill it in.") for name, level in levels.items() if not level]
        if (arm := arms.get(row.cells.get("arm", "").casefold())) is None:
            mistakes.append(sheet.at(row.number, "arm", f"is not one of the arms: {', '.join(study.arms)}."))
        lists.setdefault(stratum_key(levels), []).append(arm or "")
    if mistakes or not lists:
        raise InputError(*mistakes or [f"{sheet.name}: has no rows. Check that it is the right file."])
    return lists
