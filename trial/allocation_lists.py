"""An independent statistician's list. No message here may show a row's arm."""

import hashlib
import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise, product
from pathlib import Path

from instruments.meanings import ARM_HEADINGS, column_name, is_id, is_nothing, one_of
from instruments.mistakes import InputError, RowNumbers, listed
from instruments.numbers import as_number
from instruments.spreadsheets import MAX_BYTES, Row, Spreadsheet, Wanted, open_grid, whole
from scheduler.protocol.study import Study
from scheduler.protocol.study_names import USUAL_ATTRIBUTES
from scheduler.records.lock_status import require_unlocked
from storage import audit
from storage.audit import Actor
from storage.tables import AuditEntry, Participant
from storage.transaction import Transaction
from trial.allocation import locked_scheme, settings_of
from trial.drawing import stratum_key
from trial.strata import level, levels_of, read_level

_UPLOADED = "allocation list uploaded"
_ARM = {*ARM_HEADINGS, "allocation", "assignment", "group", "treatment", "treatment_group", "condition"}
_ORDER = ("sequence", "seq", "sequence_number", "sequence_no", "seq_no", "order", "position")
_BLOCK = ("block", "block_id", "block_identifier", "block_number", "block_no")
_STRATUM = ("stratum", "strata")
_USUAL_STRATA = (*USUAL_ATTRIBUTES, *_STRATUM, "centre", "center", "gender", "age_group")
_USED = ("used", "taken")
_NEVER_BY_CHANCE = 10_000
_MOST_STRATA = 1000

Places = dict[str, list[tuple[Row, str]]]  # by stratum: each row, with its arm


@dataclass(frozen=True)
class Uploaded:
    places: dict[str, int]  # how many each stratum now has
    notes: list[str]  # on how the list was read, and on whom it has no place for


def upload(tx: Transaction, study: Study, actor: Actor, path: Path, encoding: str | None = None) -> Uploaded:
    """Its rows go after any that are there."""
    require_unlocked(tx)
    settings = settings_of(study)
    if settings.method != "list":
        raise InputError(f"study.yaml randomises by {settings.method}. To use a list, set 'method: list'.")
    sheet, enrolled = _open(path, study, encoding), _levels_enrolled(tx, study)
    places = _read(sheet, study, enrolled)
    if mistakes := [*_other_strata(sheet, study, places), *_out_of_order(sheet, places), *_used_places(sheet)]:
        raise InputError(*mistakes)
    added = {key: [arm for _, arm in rows] for key, rows in places.items()}
    digest = hashlib.sha256(tx.seal("list", json.dumps(added))).hexdigest()
    if any(entry.detail and entry.detail["list"] == digest for entry in tx.all(AuditEntry, action=_UPLOADED)):
        raise InputError(f"{path.name}: this list is already uploaded, and repeating it would make arms predictable.")
    scheme = locked_scheme(tx, study, actor)
    lists = {key: [*scheme.lists.get(key, ()), *added.get(key, ())] for key in {**scheme.lists, **added}}
    tx.change(scheme, lists=lists)
    audit.record(tx, actor, _UPLOADED, rows=sum(map(len, added.values())), list=digest)
    used = ["arm", *settings.strata, *_ORDER]
    sheet.note_unused(heading for column, heading in sheet.headings.items() if column not in used)
    notes = [*sheet.notes, *_gaps(study, lists, enrolled), sheet.understood(used)]
    return Uploaded({_title(key): len(arms) for key, arms in lists.items()}, notes)


def _open(path: Path, study: Study, encoding: str | None) -> Spreadsheet:
    strata = settings_of(study).strata
    # A stratum's column may also be called after what the stratum is made from.
    sources = {
        column_name(each.source.split(".")[-1]): name for name, each in strata.items() if each.names == (each.source,)
    }
    only = {heading: name for heading in _STRATUM for name in strata if len(strata) == 1}
    others = dict.fromkeys(_ARM, "arm") | only | sources | {name: name for name in strata}
    with open_grid(path, Wanted(["arm", *strata], others.get), encoding, limit=MAX_BYTES) as grid:
        mistakes = grid.understand(others.get)
        missing = f"this column is missing. Add it, or rename the right one of: {listed(filter(None, grid.headings))}."
        absent = [grid.at(grid.header_row, name, missing) for name in ("arm", *strata) if name not in grid.columns]
        if mistakes or absent:
            raise InputError(*mistakes or absent)
        return whole(grid)


def _levels_enrolled(tx: Transaction, study: Study) -> dict[str, set[str]]:
    """For each stratum that is a roster column, the levels that participants have now."""
    everybody, strata = tx.all(Participant), settings_of(study).strata
    return {
        name: {level(each.attributes.get(stratum.source, "")) for each in everybody} - {""}
        for name, stratum in strata.items()
    }


def _read(sheet: Spreadsheet, study: Study, enrolled: dict[str, set[str]]) -> Places:
    strata = settings_of(study).strata
    possible = {name: levels_of(study, stratum) for name, stratum in strata.items()}
    places: Places = defaultdict(list)
    faults: dict[tuple[str, str], RowNumbers] = defaultdict(RowNumbers)
    for row in sheet.rows:
        levels = {}
        for name, known in possible.items():
            text = row.cells.get(name, "")
            is_open = known is None or level(text) in enrolled[name]
            levels[name] = level(text) if is_open else read_level(text, study, strata[name], known or []) or ""
            if not text or (known is None and is_nothing(text) and not text.isalpha()):
                faults[name, "is empty. Fill it in."].add(row.number)
            elif not levels[name]:
                # The cell is not quoted: in a row that has shifted, it holds the arm.
                faults[name, f"is a level that nobody can have. Write one of: {listed(known or ())}."].add(row.number)
        if (arm := one_of(row.cells.get("arm", ""), study.arms)) is None:
            faults["arm", f"is not one of the arms: {', '.join(study.arms)}."].add(row.number)
        if how := row.aside or ("struck through" if "arm" in row.struck else ""):
            faults["", f"is {how}. Delete the row if its place is used or void, and otherwise undo that."].add(
                row.number
            )
        places[stratum_key(levels)].append((row, arm or ""))
    mistakes = [
        f"{sheet.name}: {rows}{f', column {name}' if name else ''}: {why}" for (name, why), rows in faults.items()
    ]
    if mistakes or not places:
        raise InputError(*mistakes or [f"{sheet.name}: has no rows. Check that it is the right file."])
    return places


def _other_strata(sheet: Spreadsheet, study: Study, places: Places) -> Iterator[str]:
    """A list that is split more finely than the study would be used up part after part, with no balance in any."""
    likely = {*study.attributes, *_USUAL_STRATA} - set(settings_of(study).strata)
    for column in (column for column in sheet.columns if column in likely):
        if any(len({level(row.cells.get(column, "")) for row, _ in rows}) > 1 for rows in places.values()):
            remedy = "Add it to 'strata' in study.yaml, or remove the column if the list does not go by it."
            yield sheet.at(sheet.header_row, column, f"splits the list, and the study has no such stratum. {remedy}")


def _used_places(sheet: Spreadsheet) -> Iterator[str]:
    """A list that was begun on paper has its first places marked, and they must not be given out again."""
    for column in sheet.columns:
        cells = {row.cells.get(column, "").casefold() for row in sheet.rows}
        if len(cells) > 1 and (column in _USED or (is_id(column) and "" in cells)):
            remedy = "Delete the rows whose places are used, or remove the column if none is."
            yield sheet.at(sheet.header_row, column, f"seems to mark places that are already used. {remedy}")


def _out_of_order(sheet: Spreadsheet, places: Places) -> Iterator[str]:
    """Places are given out from the top, so a list that was sorted in a spreadsheet is no longer random."""
    for key, rows in places.items():
        falls = {column: _first_fall(rows, column) for column in _ORDER if column in sheet.columns}
        if column := next((column for column in _ORDER if falls.get(column)), None):
            remedy = "Places are given out from the top. Sort the list by this column, or remove it if it is no order."
            yield sheet.at(falls[column] or 0, column, f"is out of order. {remedy}")
        elif _is_sorted([arm for _, arm in rows]) and 0 not in falls.values():
            yield (
                f"{sheet.name}: the places for {_title(key)} seem to have been sorted by arm. Upload the list in the "
                "order in which it was drawn. If this is that order, number the rows in a column called sequence."
            )


def _first_fall(rows: list[tuple[Row, str]], column: str) -> int | None:
    """The first row whose number is lower than the one before: 0 if none is, and `None` if the numbers do not tell."""
    numbers = [as_number(row.cells.get(column, "")) for row, _ in rows]
    if None in numbers:
        return None
    repeats = len(set(numbers)) < len(numbers)  # they begin again in each block
    block = next((name for name in _BLOCK if name in rows[0][0].cells), "")
    blocks = [as_number(row.cells.get(block, "")) if repeats else 0 for row, _ in rows]
    order = [(block or 0, number or 0) for block, number in zip(blocks, numbers, strict=True)]
    falls = [n for n, (before, now) in enumerate(pairwise(order), 1) if now < before]
    if None in blocks and falls and all(order[n] == order[0] for n in falls):
        return None
    return rows[falls[0]][0].number if falls else 0


def _is_sorted(arms: list[str]) -> bool:
    """Whether each arm stands in one run, in a list so long that chance would not do that."""
    counts = Counter(arms)
    if sum(1 for _ in groupby(arms)) > len(counts):
        return False
    orders = math.lgamma(len(arms) + 1) - sum(math.lgamma(count + 1) for count in (*counts.values(), len(counts)))
    return orders > math.log(_NEVER_BY_CHANCE)


def _gaps(study: Study, lists: dict[str, list[str]], enrolled: dict[str, set[str]]) -> Iterator[str]:
    """Another upload can fill a gap, so these are only notes."""
    strata, expected = settings_of(study).strata, {}
    for name, stratum in strata.items():
        in_list = {dict(json.loads(key)).get(name, "") for key in lists}
        known = levels_of(study, stratum)
        expected[name] = known or sorted(in_list | enrolled[name])
        if known is None and (strange := sorted(in_list - enrolled[name])):
            have = f", only {listed(sorted(enrolled[name]))}" if enrolled[name] else ""
            yield f"Nobody has {name} {listed(strange)} yet{have}. A draw needs it spelled as in the list."
    if math.prod(map(len, expected.values())) <= _MOST_STRATA:
        every = (stratum_key(dict(zip(expected, levels, strict=True))) for levels in product(*expected.values()))
        if empty := listed(f"({_title(key)})" for key in every if key not in lists):
            yield f"There are no places for {empty}. Nobody there can be randomised until more are uploaded."
    if set(study.arms) - {arm for arms in lists.values() for arm in arms}:
        yield "One of the study's arms has no place in the list. Check that the whole list was saved."


def _title(key: str) -> str:
    return ", ".join(" ".join(pair) for pair in json.loads(key)) or "all"
