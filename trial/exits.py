"""The team records that a participant has left."""

from datetime import date

from scheduler.protocol.study import Study
from scheduler.timing.participation import leave
from storage.audit import Actor
from storage.tables import ExitKind, Participant
from storage.transaction import Transaction
from trial.chronology import in_order, require_no_later_answer


def record_exit(
    tx: Transaction, study: Study, actor: Actor, participant: Participant, kind: ExitKind, on: date | None = None
) -> None:
    if on:
        require_no_later_answer(tx, participant, kind, on)
    with in_order(tx, study, participant):
        leave(tx, study, actor, participant, kind, on)
