"""A running service claims a reply in the transaction of its turn."""

import asyncio

from bot.channels.sms.inbound import as_incoming
from bot.outbox import handover
from tests.support.folders import PARENT


def text(live, body):
    return as_incoming(PARENT, f"SM{body}", body, live.clock.now())


async def test_the_claim_is_committed_with_the_answer_and_before_the_carrier_has_it(live):
    await live.ask_by_sms()
    live.twilio.faults.append(("hang", release := asyncio.Event()))
    await live.services[0].receive([text(live, "7")])
    assert live.answers() == {"q1": "7"} and live.export("messages", direction="out")[-1]["state"] == "sending"
    release.set()
    await live.twilio.hears(PARENT, "tired?")


async def test_a_claim_that_fails_does_not_cost_the_answer(live, monkeypatch):
    def fail_once(*_):
        monkeypatch.undo()
        raise ZeroDivisionError

    await live.ask_by_sms()
    monkeypatch.setattr(handover, "claim", fail_once)
    await live.twilio.text(PARENT, "7")
    await live.twilio.hears(PARENT, "tired?")
    assert live.answers() == {"q1": "7"} and live.alerts() == []


async def test_a_claim_is_sent_even_if_the_turns_caller_has_gone(live):
    await live.ask_by_sms()
    receiving = asyncio.create_task(live.services[0].receive([text(live, "7")]))
    await asyncio.sleep(0)
    receiving.cancel()
    await asyncio.wait_for(live.twilio.hears(PARENT, "tired?"), handover.LEASE.total_seconds() / 2)


async def test_nothing_is_claimed_between_texts_that_were_fetched_together(live, monkeypatch):
    await live.ask_by_sms()
    claims = []
    monkeypatch.setattr(handover, "claim_next", lambda *given: claims.append(given))
    await live.services[0].receive([text(live, "7"), text(live, "STOP")])
    assert claims == [] and live.answers() == {"q1": "7"}
