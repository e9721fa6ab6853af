"""Randomises with the study's own method, from the rehearsal's seed instead of a secret one."""

import hashlib
import tempfile
from pathlib import Path
from random import Random

from console.simulation.made_up_families import write_roster
from instruments.scoring import show_value
from scheduler.protocol.study import Study
from scheduler.records.results import facts_about
from storage import audit
from storage.audit import Actor
from storage.tables import Draw, Participant, Scheme
from storage.transaction import Transaction
from trial.allocation import locked_scheme, randomise, settings_of, strata_if_ready
from trial.allocation_lists import upload
from trial.drawing import stratum_key


def draw_arm(tx: Transaction, study: Study, actor: Actor, participant: Participant, random: Random) -> bool:
    """False while a stratum has no value."""
    values = facts_about(tx, study, participant).all_values(study)
    if not all(show_value(stratum.value(values)) for stratum in settings_of(study).strata.values()):
        return False
    is_first = not tx.all(Scheme)
    scheme = locked_scheme(tx, study, actor)
    if is_first:
        tx.change(scheme, seed=random.randbytes(32).hex())
        commitment = hashlib.sha256(scheme.seed.encode()).hexdigest()
        audit.record(tx, actor, "randomisation scheme fixed", version=scheme.version, seed_sha256=commitment)
    if settings_of(study).method == "list":
        strata = strata_if_ready(tx, study, participant)
        places = len(scheme.lists.get(stratum_key(strata), ()))
        if sum(draw.strata == strata for draw in tx.all(Draw)) >= places:
            _extend_list(tx, study, actor, dict(strata), places, random)
    randomise(tx, study, actor, participant)
    return True


def _extend_list(
    tx: Transaction, study: Study, actor: Actor, strata: dict[str, str], places: int, random: Random
) -> None:
    """Each upload is longer than the last, since one that repeats another is refused."""
    block = [arm for arm in study.arms for _ in range(2 * settings_of(study).ratio.get(arm, 1))]
    arms = [arm for _ in range(places // len(block) + 1) for arm in random.sample(block, len(block))]
    with tempfile.TemporaryDirectory(prefix="checkback-list-") as folder:
        upload(tx, study, actor, write_roster(Path(folder, "list.csv"), [strata | {"arm": arm} for arm in arms]))
