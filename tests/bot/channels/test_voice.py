"""Ringing the person on call."""

import pytest

from scheduler.records import alerts
from storage.tables import Message
from tests.support.carriers import OUR_NUMBER, eventually
from tests.support.folders import PARENT
from tests.support.world import TESTER

FIRST, SECOND = "+4520300091", "+4520300092"


@pytest.fixture
async def on_call(live):
    members = f"  - {{name: Asta, phone: '{FIRST}', ring: true}}\n  - {{name: Bent, phone: '{SECOND}', ring: true}}\n"
    live.folder.edit("study.yaml", "events:", f"{members}events:")
    live.changed_settings["TWILIO_VOICE_FROM"] = OUR_NUMBER
    live.enrol()
    await live.start("2027-02-02 03:00")
    return live


async def cry_for_help(live):
    await live.twilio.text(PARENT, "HELP")
    return (await eventually(lambda: live.twilio.rung))[0]


async def end(live, call, status):
    await live.twilio.signed(call["StatusCallback"], {"CallSid": call["sid"], "CallStatus": status})


def calls_that_are(live, state):
    return live.do(lambda tx: tx.all(Message, channel="voice", state=state))


def said(document):
    return " ".join(document.itertext())


async def test_voicemail_hears_nothing_private_and_the_next_round_rings_one_more_person(on_call):
    call = await cry_for_help(on_call)
    heard, url = [], call["Url"]
    while url:
        document = await on_call.twilio.in_call(url)
        heard.append(said(document))
        url = next((each.get("action") for each in document.iter("Gather")), None)
    await end(on_call, call, "completed")
    assert len(heard) == 3 and not any(word in " ".join(heard) for word in ("Alma", "H1", "Harbour"))
    assert on_call.alerts() == [("needs_help", "parent", "open")]
    on_call.skip(minutes=15)
    await eventually(lambda: sorted(each["To"] for each in on_call.twilio.rung) == [FIRST, FIRST, SECOND])
    await on_call.twilio.hears(SECOND, "URGENT")


async def test_only_1_acknowledges_and_the_alert_is_then_read_out(on_call):
    call = await cry_for_help(on_call)
    url = (await on_call.twilio.in_call(call["Url"])).find("Gather").get("action")
    assert "Press 1" in said(await on_call.twilio.in_call(url, Digits="2"))
    assert await on_call.twilio.signed(url, {"Digits": "1"}, token="not ours") == 403
    assert on_call.alerts("state") == [("open",)]
    first = said(await on_call.twilio.in_call(url, Digits="1"))
    assert "H1" in first and "Alma" not in first and first == said(await on_call.twilio.in_call(url, Digits="1"))
    assert on_call.do(alerts.find_alert, 1).acknowledged_by == "Asta"


async def test_a_call_whose_outcome_was_lost_is_looked_up_and_not_made_twice(on_call):
    on_call.twilio.call_faults.append(("hang up",))
    await cry_for_help(on_call)
    await eventually(lambda: calls_that_are(on_call, "sent"))
    assert len(on_call.twilio.rung) == 1


async def test_a_call_that_waits_for_a_retry_is_dropped_once_the_alert_is_acknowledged(on_call):
    on_call.twilio.call_faults.extend([("refuse", 429, 20429)] * 20)
    await on_call.twilio.text(PARENT, "HELP")
    await eventually(lambda: len(on_call.twilio.call_faults) < 20)
    on_call.do(alerts.acknowledge, TESTER, 1)
    await eventually(lambda: calls_that_are(on_call, "cancelled"))


async def test_a_missed_call_is_no_fault_and_a_failed_one_is_told_by_mail_and_text(on_call):
    await end(on_call, await cry_for_help(on_call), "no-answer")
    assert not on_call.alerts(kind="service")
    on_call.twilio.call_faults.extend([("refuse", 400, 21215)] * 2)
    on_call.skip(minutes=15)
    await on_call.mail.hears("Calls to Asta fail")
    await on_call.twilio.hears(FIRST, "Geo permissions")
