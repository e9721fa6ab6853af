"""What all nodes share about a carrier: its pace, who polls it, and how far its log has been read."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa

from storage.tables import Carrier, Message, MessageState, Vault
from storage.transaction import Transaction

_BURST = timedelta(milliseconds=100)  # unused time that may be made up, so that a fast carrier is kept busy
LONGEST_HOLD = timedelta(seconds=3)  # a 429 may be about one chat only, so the others try again soon
_MOST_COST = 24  # the segments of the longest SMS
_RECENT_MESSAGES = 20_000
_messages = Message.table.c


def register(tx: Transaction, channels: Iterable[str]) -> None:
    for channel in channels:
        tx.add_if_new(Carrier(channel, tx.now, tx.all(Vault)[0].created_at))


def take_turn(
    tx: Transaction, channel: str, cost: int, seconds_each: float, is_urgent: bool, burst: float = 0
) -> datetime | None:
    """Books the carrier's time for a message, or says when to ask again. An urgent one never waits."""
    carrier = _locked(tx, channel)
    ahead = timedelta(seconds=max(burst - 1, 0) * seconds_each)
    # No booking is this long, so the clock must have been set back.
    is_believable = carrier.free_at <= tx.now + ahead + LONGEST_HOLD + timedelta(seconds=_MOST_COST * seconds_each)
    free_at = carrier.free_at if is_believable else tx.now
    if free_at - ahead > tx.now and not is_urgent:
        return free_at - ahead
    tx.change(carrier, free_at=max(free_at, tx.now - _BURST) + timedelta(seconds=cost * seconds_each))
    return None


def hold(tx: Transaction, channel: str, until: datetime) -> None:
    carrier = _locked(tx, channel)
    tx.change(carrier, free_at=max(carrier.free_at, until))


def lead(tx: Transaction, channel: str, node: str, lease: timedelta) -> bool:
    carrier = _locked(tx, channel)
    if carrier.poller != node and carrier.poller_until and tx.now < carrier.poller_until < tx.now + 2 * lease:
        return False
    tx.change(carrier, poller=node, poller_until=tx.now + lease)
    return True


def resign(tx: Transaction, node: str) -> None:
    """For a node that is stopping, so that the next need not wait for its leases to end."""
    tx.connection.execute(Carrier.table.update().where(Carrier.table.c.poller == node).values(poller_until=None))


def remember(tx: Transaction, channel: str, **facts: Any) -> None:
    register(tx, [channel])
    carrier = _locked(tx, channel)
    tx.change(carrier, facts=carrier.facts | facts)


def recall(tx: Transaction, channel: str, fact: str) -> Any:
    carrier = tx.first(Carrier, channel=channel)
    return carrier.facts.get(fact) if carrier else None


def fetch_window(tx: Transaction, channel: str) -> tuple[datetime, datetime]:
    """How far the log has been read, and the moment before which its texts belong to some other study."""
    return tx.all(Carrier, channel=channel)[0].fetched_through, tx.all(Vault)[0].created_at


def mark_fetched(tx: Transaction, channel: str, through: datetime) -> None:
    tx.change(_locked(tx, channel), fetched_through=through)


def seen(tx: Transaction, channel: str, external_ids: Sequence[str]) -> set[str]:
    query = sa.select(_messages.external_id).where(_messages.channel == channel)
    batches = (external_ids[start : start + 500] for start in range(0, len(external_ids), 500))
    return {found for ids in batches for found in tx.connection.scalars(query.where(_messages.external_id.in_(ids)))}


def unconfirmed(tx: Transaction, channel: str, since: datetime) -> dict[str, Any]:
    """Recent sends with no final word, by the carrier's id."""
    newest = tx.connection.scalar(sa.select(sa.func.max(_messages.id))) or 0
    query = sa.select(_messages.channel, _messages.external_id, _messages.id, _messages.attempts, _messages.handed_at)
    query = query.where(_messages.id > newest - _RECENT_MESSAGES, _messages.state == MessageState.SENT)
    rows = tx.connection.execute(query.where(_messages.handed_at >= since))
    return {row.external_id: row for row in rows if row.channel == channel and row.external_id}


def _locked(tx: Transaction, channel: str) -> Carrier:
    return tx.all(Carrier, lock=True, channel=channel)[0]
