"""How the collection is going. It names nobody, and leaves out what only one arm is asked."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from statistics import median
from typing import Any

import sqlalchemy as sa

from console.accounts.access import Access, Right
from console.views import blind
from scheduler.protocol.addresses import SMS
from scheduler.records import blinding
from scheduler.records.results import standing_of
from storage.tables import (
    Alert,
    AlertKind,
    Allocation,
    Assessment,
    AssessmentState,
    Level,
    Message,
    MessageState,
    Participant,
    PassedOn,
    Purpose,
    Respondent,
)

STATES = (AssessmentState.COMPLETE, AssessmentState.PARTIAL, AssessmentState.MISSED, AssessmentState.OPEN)
RECENT = timedelta(days=30)
CROWD = 20  # among so many children, a month's total says little about any one
_MOST_UNDELIVERED = 100
_participants, _assessments, _messages = Participant.table.c, Assessment.table.c, Message.table.c
_TO_WHOM = Message.table.outerjoin(Respondent.table).outerjoin(Participant.table)


@dataclass
class Tally:
    counts: Counter[AssessmentState] = field(default_factory=Counter)

    @property
    def ended(self) -> int:
        """An assessment that is still open counts neither for the rate nor against it."""
        return self.counts.total() - self.counts[AssessmentState.OPEN]

    @property
    def rate(self) -> int | None:
        return round(100 * self.counts[AssessmentState.COMPLETE] / self.ended) if self.ended else None


@dataclass
class Rates:
    overall: Tally = field(default_factory=Tally)
    by_role: dict[str, dict[str, Tally]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(Tally)))
    by_site: dict[str, dict[str, Tally]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(Tally)))


@dataclass(frozen=True)
class Waits:
    taken: int
    median: timedelta | None
    longest: timedelta | None
    waiting: int
    oldest: timedelta | None


def rates(access: Access, site: str) -> Rates:
    """`by_role` is by role and then timepoint. `by_site` is by site and then role."""
    columns = _assessments["id", "timepoint", "role", "state", "unblinding"]
    query = sa.select(_participants.site, *columns).join_from(Participant.table, Assessment.table)
    found = Rates()
    for row in access.tx.connection.execute(query.where(_within(access, site), _assessments.state.in_(STATES))).all():
        state = row.state
        if row.unblinding or (row.timepoint, row.role) in access.study.occasions_by_arm:
            seen = blinding.as_seen(access.tx, access.study, access.tx.get(Assessment, row.id))
            state = None if blinding.is_hidden(access.study, seen) else seen.state
        if state in STATES:
            for tally in (found.overall, found.by_role[row.role][row.timepoint], found.by_site[row.site][row.role]):
                tally.counts[state] += 1
    return found


def head_count(access: Access, site: str) -> dict[str, int]:
    everyone = access.tx.select(Participant, sa.select(Participant.table).where(_within(access, site)))
    return dict(Counter(standing_of(access.tx, each) for each in everyone))


def undelivered(access: Access, site: str) -> list[Any]:
    """What failed lately, and what is still being tried."""
    columns = (_participants.study_id, Respondent.table.c.role, *_messages["at", "channel", "purpose", "state", "note"])
    is_stuck = sa.and_(_messages.state.in_((MessageState.QUEUED, MessageState.UNKNOWN)), _messages.attempts > 0)
    query = (
        sa.select(*columns).select_from(_TO_WHOM).where(_within(access, site), _messages.at > access.tx.now - RECENT)
    )
    query = query.where((_messages.state == MessageState.FAILED) | is_stuck).order_by(_messages.id.desc())
    query = query.where(blind.shown_messages(access))
    return list(access.tx.connection.execute(query.limit(_MOST_UNDELIVERED)))


def waits(access: Access, site: str) -> dict[str, Waits]:
    """How long urgent alerts and texts to read have waited for a person, lately."""
    access.viewer.require(Right.PROGRESS)
    tx, alerts, passed = access.tx, Alert.table.c, PassedOn.table.c
    whose = sa.outerjoin(Alert.table, Participant.table)
    within = _within(access, site) if site else access.theirs | alerts.participant_id.is_(None)
    is_message = alerts.kind == AlertKind.MESSAGE
    urgent = sa.select(alerts.raised_at, alerts.acknowledged_at, alerts.closed_at).select_from(whose)
    urgent = urgent.where(within, alerts.level == Level.URGENT, ~is_message, alerts.raised_at > tx.now - RECENT)
    texts = sa.select(passed.at, passed.read_at).select_from(
        PassedOn.table.join(Alert.table).outerjoin(Participant.table, passed.participant_id == _participants.id)
    )
    texts = texts.where(within, is_message, passed.read_at.is_(None) | (passed.at > tx.now - RECENT))
    return {
        "Urgent alerts": _waits(tx.now, [(at, taken or closed) for at, taken, closed in tx.connection.execute(urgent)]),
        "Texts to read": _waits(tx.now, [(at, read_at) for at, read_at in tx.connection.execute(texts)]),
    }


def _waits(now: datetime, spans: list[tuple[datetime, datetime | None]]) -> Waits:
    taken = [(end - start).total_seconds() for start, end in spans if end]
    waiting = [now - start for start, end in spans if end is None]
    middle, longest = (timedelta(seconds=median(taken)), timedelta(seconds=max(taken))) if taken else (None, None)
    return Waits(len(taken), middle, longest, len(waiting), max(waiting, default=None))


def sms_by_month(access: Access, site: str) -> list[Any]:
    """Months are in UTC, as on the carrier's bill."""
    month = (sa.extract("year", _messages.at).label("year"), sa.extract("month", _messages.at).label("month"))
    sent = sa.func.sum(sa.case((_messages.attempts > 0, _messages.segments), else_=0)).label("sent")
    received = sa.func.sum(sa.case((_messages.purpose == Purpose.INCOMING, 1), else_=0)).label("received")
    query = (
        sa.select(*month, sent, received).select_from(_TO_WHOM).where(_messages.channel == SMS, _within(access, site))
    )
    allocated = sa.select(sa.func.count()).select_from(Allocation.table.join(Participant.table))
    if (access.tx.connection.scalar(allocated.where(_within(access, site))) or 0) < CROWD:
        query = query.where(~blinding.in_telling_chat(access.study))
    return list(access.tx.connection.execute(query.group_by(*month).order_by(*month)))


def _within(access: Access, site: str) -> sa.ColumnElement[bool]:
    access.viewer.require(Right.PROGRESS)
    return sa.and_(access.theirs, _participants.site == site) if site else access.theirs
