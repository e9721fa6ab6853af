"""Which forms, versions and windows the data set needs columns for."""

from collections.abc import Collection
from dataclasses import dataclass, field

import sqlalchemy as sa

from console.analysis.exports.protocol import asked
from console.analysis.exports.visits import gives_arm_away
from instruments.loading import from_body
from instruments.schema import Instrument
from scheduler.protocol.study import Study
from storage.tables import Allocation, Assessment, Definition
from storage.transaction import Transaction

Uses = dict[str, dict[str, bool]]  # by a definition's digest and a form's key: whether anyone began it
_assessments = Assessment.table.c
_PLANNED = sa.select(
    *_assessments["timepoint", "role", "instruments", "definitions", "unblinding", "windows"],
    _assessments.begun_at.is_not(None).label("is_begun"),
)


@dataclass
class Asked:
    """One instrument, as one role is asked it."""

    role: str
    id: str
    timepoints: set[str] = field(default_factory=set)
    windows: set[str] = field(default_factory=set)
    versions: dict[str, Instrument] = field(default_factory=dict)  # oldest first, each in its latest wording

    @property
    def key(self) -> str:
        return f"{self.role}.{self.id}"

    @property
    def latest(self) -> Instrument:
        return list(self.versions.values())[-1]


@dataclass
class Survey:
    forms: dict[str, Asked] = field(default_factory=dict)  # by key
    windows: dict[str, set[str]] = field(default_factory=dict)  # by role
    strata: list[str] = field(default_factory=list)

    def note(self, timepoint: str, role: str, instrument: str, windows: Collection[str]) -> Asked:
        form = self.forms.setdefault(f"{role}.{instrument}", Asked(role, instrument))
        form.timepoints.add(timepoint)
        form.windows.update(windows)
        self.windows.setdefault(role, set()).update(windows)
        return form


def survey(tx: Transaction, study: Study, unblinded: bool) -> Survey:
    """The study's files give the order, and stand in for an instrument that nobody has been given yet."""
    found = Survey(strata=_strata(tx, study))
    for timepoint, role, instrument in asked(study):
        if unblinded or not gives_arm_away(study, timepoint, role, instrument.id):
            found.note(timepoint, role, instrument.id, study.occasions[timepoint, role].windows)
    _add_versions(tx, found, _note_stored(tx, study, unblinded, found))
    for form in (each for each in found.forms.values() if not each.versions):
        instrument = study.files[form.id].instrument
        form.versions[instrument.version] = instrument
    # A link is answered elsewhere, so its assessment's state is all that there is to say.
    found.forms = {key: form for key, form in found.forms.items() if not all(v.link for v in form.versions.values())}
    return found


def _note_stored(tx: Transaction, study: Study, unblinded: bool, found: Survey) -> Uses:
    uses: Uses = {}
    for row in tx.connection.execute(_PLANNED.order_by(_assessments.id).execution_options(yield_per=1000)):
        for name, digest in zip(row.instruments, row.definitions, strict=True):
            if unblinded or not gives_arm_away(study, row.timepoint, row.role, name, row.unblinding):
                key, users = found.note(row.timepoint, row.role, name, row.windows).key, uses.setdefault(digest, {})
                users[key] = users.get(key) or row.is_begun
    return uses


def _add_versions(tx: Transaction, found: Survey, uses: Uses) -> None:
    """Until a version is first answered its codes may change, so a draft never displaces what was answered."""
    answered: set[tuple[str, str]] = set()
    for stored in tx.all(Definition):
        for key, is_begun in uses.get(stored.digest, {}).items():
            if is_begun or (key, stored.version) not in answered:
                found.forms[key].versions[stored.version] = from_body(stored.body)
            if is_begun:
                answered.add((key, stored.version))


def _strata(tx: Transaction, study: Study) -> list[str]:
    """With those of an earlier version of the randomisation."""
    allocations = Allocation.table.c
    query = sa.select(allocations.strata).where(allocations.source != "roster").execution_options(yield_per=1000)
    drawn = {name for strata in tx.connection.scalars(query) for name in strata}
    return list(dict.fromkeys([*(study.randomisation.strata if study.randomisation else ()), *sorted(drawn)]))
