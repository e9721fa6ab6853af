"""Runs the real turns, scheduler passes and outbox on one thread, and jumps from each moment to the next.

It does the job of `bot.service` without the event loop, whose hops between threads would take most of the time.
"""

from collections.abc import Callable
from datetime import datetime

import sqlalchemy as sa

from bot import team
from bot.channels.base import Fate, Incoming, Outgoing
from bot.conversation import Setup
from bot.outbox import handover, outcomes
from bot.prompts import plain
from bot.prompts.tend import tend
from bot.turn.take import take_turn
from console.simulation.rehearsal.agenda import Agenda
from console.simulation.rehearsal.carriers import Carriers
from scheduler.records.people import address_for
from storage import audit
from storage.database import Database
from storage.statements import Prepared
from storage.tables import Assessment, Level, Message, PlainMessage
from storage.transaction import Transaction

_MOMENTS_TO_A_COMMIT = 500
_MOST = 25
_assessments, _messages = Assessment.table.c, Message.table.c
_SOONEST = Prepared(
    sa.select(_assessments.id, _assessments.wake_at)
    # `+ 0` keeps the database from choosing the wrong index.
    .where(_assessments.wake_at.is_not(None), _assessments.participant_id + 0 > sa.bindparam("others"))
    .order_by(_assessments.wake_at)
    .limit(_MOST)
)
_plain = PlainMessage.table.c
_TO_TELL = Prepared(
    sa.select(_plain.id, _plain.wake_at)
    .where(_plain.wake_at.is_not(None), _plain.participant_id + 0 > sa.bindparam("others"))
    .order_by(_plain.wake_at, _plain.id)
    .limit(_MOST)
)
_OUTBOX = Prepared(sa.select(_messages.channel, _messages.due_at).where(_messages.due_at.is_not(None)))
_UNSENT = Prepared(
    sa.select(_messages.id).where(_messages.address_id == sa.bindparam("address_id"), _messages.due_at.is_not(None))
)

Listener = Callable[[Transaction, str, Outgoing, bool], None]


class Driver:
    """Runs the engine in fast time. Participants up to the id `others` were there before, and are left alone."""

    def __init__(self, database: Database, setup: Setup, carriers: Carriers, others: int, on_send: Listener) -> None:
        self.agenda = Agenda()
        self.due: datetime | None = None
        self.on_urgent: Callable[[Transaction], None] = lambda tx: None
        self._database, self._setup, self._carriers = database, setup, carriers
        self._others, self._on_send = others, on_send
        self.is_caught_up = False

    def live(self, until: datetime, before_commit: Callable[[Transaction], None]) -> None:
        """Many moments share a transaction, and so the rows that it has loaded."""
        while self._next(until):
            with self._database.write() as tx:
                for _ in range(_MOMENTS_TO_A_COMMIT):
                    if (moment := self._next(until)) is None:
                        break
                    tx.now = moment
                    self._step(tx)
                before_commit(tx)

    def receive(self, tx: Transaction, incoming: Incoming) -> None:
        """Most turns take an answer, queue the next question, and change nothing else that is due."""
        if not take_turn(tx, self._setup, incoming).wakes_engine:
            theirs = tx.column(_UNSENT, address_id=address_for(tx, incoming.channel, incoming.sender).id)
            self.is_caught_up = len(theirs) == 1 and self._send(tx, incoming.channel, theirs[0])

    def leave_as_it_is(self) -> None:
        """For an action that has turned out to do nothing."""
        self.is_caught_up = True

    def _next(self, until: datetime) -> datetime | None:
        moment = min(filter(None, (self.agenda.next, self.due)), default=None)
        return moment if moment and moment <= until else None

    def _step(self, tx: Transaction) -> None:
        self.is_caught_up = False
        if self.due is None or self.due > tx.now:
            self.agenda.pop()(tx)
        if not self.is_caught_up:
            self.due = self._catch_up(tx)
        audit.flush(tx)

    def _catch_up(self, tx: Transaction) -> datetime | None:
        """Does everything that is due now, and says when more will be."""
        while True:
            to_tell = tx.rows(_TO_TELL, others=self._others) if self._setup.study.tells else []
            told = [number for number, wake_at in to_tell if wake_at <= tx.now]
            for number in told:
                plain.tend(tx, self._setup, number)
            soonest = tx.rows(_SOONEST, others=self._others)
            due = [assessment_id for assessment_id, wake_at in soonest if wake_at <= tx.now]
            for assessment_id in due:
                tend(tx, self._setup, assessment_id)
            notice = team.next_notice(tx)
            if is_notice_due := notice is not None and notice <= tx.now:
                self._notify(tx)
            queued = tx.rows(_OUTBOX)
            moved = [self._drain(tx, name) for name in sorted({name for name, at in queued if at <= tx.now})]
            if not (told or due or is_notice_due or any(moved)):
                later = [at for _, at in (*to_tell[:1], *soonest[:1], *queued) if at > tx.now]
                return min(filter(None, (notice, *later)), default=None)

    def _notify(self, tx: Transaction) -> None:
        for level in Level:
            team.notify(tx, self._setup, level)
        if team.next_notice(tx):  # only an urgent alert is repeated
            self.on_urgent(tx)

    def _drain(self, tx: Transaction, channel: str) -> bool:
        ready = handover.ready(tx, channel, _MOST)
        for message_id in ready:
            self._send(tx, channel, message_id)
        return bool(ready)

    def _send(self, tx: Transaction, name: str, message_id: int) -> bool:
        channel = self._carriers.channels[name]
        claim = handover.claim(tx, self._setup, channel, message_id)
        if isinstance(claim, datetime):  # booked by whoever used the database before, at a later time than ours
            tx.change(tx.get(Message, message_id), due_at=claim)
        if not isinstance(claim, Outgoing):
            return False
        if claim.in_doubt:
            outcome = self._carriers.look_up(claim)
        else:
            outcome, has_arrived = self._carriers.send(name, claim)
            self._on_send(tx, name, claim, has_arrived)
        outcomes.settle(tx, claim.id, claim.attempt, outcome, channel.can_look_up)
        return outcome.fate is Fate.DELIVERED
