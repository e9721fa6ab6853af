"""How much a data set or a report says about the arms."""

from collections.abc import Mapping
from enum import StrEnum
from string import ascii_uppercase

import sqlalchemy as sa

from scheduler.protocol.study import Study
from storage import audit
from storage.audit import Actor
from storage.tables import Allocation
from storage.transaction import Transaction


class Arms(StrEnum):
    POOLED = "pooled"
    MASKED = "masked"
    UNBLINDED = "unblinded"


def arm_names(tx: Transaction, study: Study, arms: Arms) -> Mapping[str, str]:
    """What to call each arm, by its name in lower case, in the order in which to show them."""
    if arms is Arms.POOLED:
        return {}
    names: dict[str, str] = {}
    for arm in (*study.arms, *sorted(set(tx.connection.scalars(sa.select(Allocation.table.c.arm))))):
        names.setdefault(arm.casefold(), arm)
    if arms is Arms.UNBLINDED:
        return names
    # The seal is secret and outlives a change of key, so the letters cannot be worked out and do not move.
    shuffled = sorted(names, key=lambda name: tx.seal("masked arm", name))
    return {name: _letter(place) for place, name in enumerate(shuffled)}


def record_export(tx: Transaction, actor: Actor, kind: str, arms: Arms, with_text: bool = False) -> None:
    shown = {"with_text": with_text, "unblinded": arms is Arms.UNBLINDED, "masked": arms is Arms.MASKED}
    audit.record(tx, actor, "exported", "", kind=kind, **shown)


def _letter(place: int) -> str:
    rounds, index = divmod(place, len(ascii_uppercase))
    return ascii_uppercase[index] * (rounds + 1)
