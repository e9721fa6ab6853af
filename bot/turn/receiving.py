"""Runs turns for what a carrier has brought: each sender's in order, and different senders' together."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import partial

from bot.channels.base import Channel, Fate, Incoming, Outgoing
from bot.conversation import Setup
from bot.outbox.dispatcher import Dispatcher
from bot.outbox.outcomes import settle
from bot.turn.take import SendInDoubt, Taken, keep_unread, take_turn
from storage.transaction import Transaction
from storage.worker import STORE_FAILURES, StorageWorker

log = logging.getLogger(__name__)
_LOOK_UP_SECONDS = 5  # the carrier is waiting for our answer meanwhile
_Commit = Callable[[Callable[[Transaction], Taken]], Awaitable[Taken]]


async def take_in(
    store: StorageWorker, setup: Setup, dispatchers: Sequence[Dispatcher], messages: Sequence[Incoming]
) -> list[Taken]:
    """If the store itself is failing, the error goes on to the carrier, which will try again."""
    by_name = {each.channel.name: each for each in dispatchers}
    if len(messages) == 1:  # among several, a later one may be a STOP, so no reply goes until all are in
        dispatcher = by_name[messages[0].channel]
        return [await _take(store, setup, dispatcher.channel, messages[0], dispatcher.commit_and_send)]
    queues: dict[tuple[str, str], list[int]] = {}
    for index, message in enumerate(messages):
        queues.setdefault((message.channel, message.sender), []).append(index)
    taken: dict[int, Taken] = {}

    async def in_order(name: str, indexes: list[int]) -> None:
        for index in indexes:
            taken[index] = await _take(store, setup, by_name[name].channel, messages[index], store.run)

    await asyncio.gather(*(in_order(name, indexes) for (name, _), indexes in queues.items()))
    return [taken[index] for index in range(len(messages))]


async def _take(
    store: StorageWorker, setup: Setup, channel: Channel, message: Incoming, commit: _Commit, may_look_up: bool = True
) -> Taken:
    try:
        return await commit(
            partial(take_turn, setup=setup, incoming=message, can_look_up=may_look_up and channel.can_look_up)
        )
    except SendInDoubt as doubt:
        await _look_up(store, channel, doubt.message)
        return await _take(store, setup, channel, message, commit, may_look_up=False)
    except STORE_FAILURES:
        raise
    except Exception:
        log.exception("A turn failed. The message is kept, and the team is told.")
        return await store.run(partial(keep_unread, setup=setup, incoming=message))


async def _look_up(store: StorageWorker, channel: Channel, message: Outgoing) -> None:
    with suppress(TimeoutError):
        outcome = await asyncio.wait_for(channel.look_up(message), _LOOK_UP_SECONDS)
        if outcome.fate not in (Fate.UNKNOWN, Fate.NOT_FOUND):
            await store.run(lambda tx: settle(tx, message.id, message.attempt, outcome, can_look_up=True))
