"""Several identical nodes on PostgreSQL."""

import asyncio
from datetime import datetime, timedelta

import pytest

from bot.channels.sms.inbound import as_incoming
from tests.support.carriers import eventually
from tests.support.folders import family

pytestmark = pytest.mark.parametrize("database_url", ["postgres"], indirect=True)
PHONES = [f"+452031{number:04}" for number in range(30)]


async def three_nodes(live, at):
    live.enrol(*(family(f"H{n + 1}", parent_phone=phone) for n, phone in enumerate(PHONES)))
    await live.start(at)
    await live.add_node()
    await live.add_node()


async def test_nodes_share_the_work_and_the_carriers_pace_and_send_nothing_twice(live):
    live.changed_settings["TWILIO_SEGMENTS_PER_SECOND"] = "20"
    await three_nodes(live, "2027-02-15 08:00")
    live.skip(hours=1)
    await live.outbox_shows(*["delivered"] * 30)
    assert sorted(call["To"] for call in live.twilio.calls) == PHONES
    handed = sorted(datetime.fromisoformat(row["at"]) for row in live.export("messages"))
    assert handed[-1] - handed[0] >= timedelta(seconds=2), "60 segments at 20 a second, in whole seconds"


async def test_one_reply_that_reaches_every_node_counts_once(live):
    await three_nodes(live, "2027-02-15 10:00")
    await live.outbox_shows(*["delivered"] * 30)
    for text, expected in (("1", "How big"), ("7", "tired?")):
        now = live.clock.now()
        messages = [as_incoming(phone, f"SM{phone}{text}", text, now) for phone in PHONES]
        await asyncio.gather(*(node.receive(messages) for node in live.services))
        for phone in PHONES:
            await live.twilio.hears(phone, expected)
    assert len(live.export("answers")) == 30 and {len(live.twilio.inbox[phone]) for phone in PHONES} == {3}


async def test_only_one_node_polls_and_another_takes_over_when_its_lease_ends(live, monkeypatch):
    monkeypatch.setattr("bot.carriers.resign", lambda tx, node: None)  # as when it is killed
    live.public_url = None
    await three_nodes(live, "2027-02-02 10:00")
    lease = timedelta(seconds=10)
    assert [await node.leads("telegram", lease) for node in live.services] == [True, False, False]
    await live.telegram.write("5", "hello")
    await eventually(lambda: live.telegram.inbox["5"])
    await live.stop()
    await live.add_node()
    assert not await live.services[0].leads("telegram", lease)
    live.skip(seconds=15)
    await live.telegram.write("6", "hello")
    await eventually(lambda: live.telegram.inbox["6"])


async def test_a_node_that_stops_hands_its_polling_over_at_once(live):
    await live.start()
    assert await live.services[0].leads("email", timedelta(minutes=2))
    await live.start()
    assert await live.services[0].leads("email", timedelta(minutes=2))
