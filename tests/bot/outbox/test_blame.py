"""Every failure is somebody's in particular, and none holds up an alert."""

import asyncio

import pytest

from bot.channels.base import Fate, Outcome
from bot.channels.failures import BLAME, FAILURES
from tests.support.carriers import eventually
from tests.support.folders import CHILD, PARENT, TEAM, family
from tests.support.live import CHAT

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
ABROAD = "+2348021234567"
DANGER = "I want to kill myself"


def test_each_of_twilios_codes_has_one_meaning_and_each_failure_somebody_to_blame(database_url):
    codes = [code for each in FAILURES["sms"] for code in each.codes.split("|")]
    assert len(codes) == len(set(codes))
    assert {each.fate for rows in FAILURES.values() for each in rows} <= set(BLAME)


@pytest.mark.parametrize("fate", [Fate.BUSY, Fate.OUR_ACCOUNT, Fate.UNKNOWN, Fate.REJECTED])
async def test_no_fault_of_ours_or_the_networks_marks_a_family_unreachable_however_long_it_lasts(world, fate):
    world.folder.parents_only()
    world.enrol()
    await world.start()
    world.sandbox.channels["sms"].refusing[PARENT] = fate
    await world.play("at 2027-02-15 12:00")
    assert {kind for (kind,) in world.alerts("kind")} == {"service"}
    world.sandbox.channels["sms"].refusing.clear()
    await world.play("at 2027-02-16 12:00")
    assert "Reply 1 to start" in world.received("parent")[0].text


@pytest.mark.parametrize("fate", [Fate.BUSY, Fate.OUR_ACCOUNT, Fate.UNKNOWN, Fate.REJECTED])
async def test_an_alert_that_cannot_be_sent_holds_up_no_later_one(asked, fate):
    mail = asked.sandbox.channels["email"]
    send = mail.send

    async def choosy(message):
        return Outcome(fate, "a test fault") if "opted out" in message.subject else await send(message)

    mail.send = choosy
    await asked.play("parent > STOP")
    await asked.sandbox.write("sms", CHILD, DANGER)
    assert "URGENT" in asked.received("team")[-1].subject


async def test_a_refused_alert_is_not_offered_again_and_the_team_hears_of_it(asked):
    asked.sandbox.channels["email"].faults.append(Fate.REJECTED)
    await asked.play("""
        parent > STOP
        team < ... A notice of alert 1 to ... was refused ...
        at 2027-02-15 12:00
    """)


async def test_an_older_refusal_does_not_hide_that_of_an_urgent_alert(asked):
    faults = asked.sandbox.channels["email"].faults
    faults.append(Fate.REJECTED)
    await asked.play("parent > STOP")
    faults.append(Fate.REJECTED)
    await asked.sandbox.write("sms", CHILD, DANGER)
    assert "A notice of alert 3 to Desk was refused" in asked.received("team")[-1].text


async def test_a_team_that_was_cut_off_hears_that_it_has_missed_an_ordinary_alert(asked):
    service, refusing = asked.sandbox.service, asked.sandbox.channels["email"].refusing
    refusing[TEAM] = Fate.HANDSET_OFF
    await asked.play("parent > STOP")
    refusing.clear()
    await asked.play("at 2027-02-15 09:20")
    for _ in range(2):
        await service.watch.try_the_store()
        await service.catch_up()
    assert [each.subject for each in asked.received("team")] == ["Harbour study: alerts have not been reaching you"]
    assert "team" not in service.stuck_parts()


async def test_the_alert_about_an_outage_closes_although_what_it_held_up_was_dropped(asked):
    service, refusing = asked.sandbox.service, asked.sandbox.channels["sms"].refusing
    refusing[PARENT] = Fate.OUR_ACCOUNT
    await asked.sandbox.write("sms", PARENT, "7")
    await asked.play("at 2027-02-15 09:20")
    await service.watch.try_the_store()
    assert asked.alerts("state", kind="service") == [("open",)]
    refusing.clear()
    await asked.sandbox.write("sms", PARENT, "Stop please")
    await asked.play("at 2027-02-15 10:00\nparent < We will not text you again. ...")
    await service.watch.try_the_store()
    assert asked.alerts("state", kind="service") == [("closed",)]


@pytest.mark.parametrize("fate", [Fate.UNREACHABLE, Fate.REJECTED])
async def test_health_fails_while_nobody_on_the_team_can_be_reached(asked, fate):
    service, refusing = asked.sandbox.service, asked.sandbox.channels["email"].refusing
    refusing[TEAM] = fate
    await asked.sandbox.write("sms", CHILD, DANGER)
    await service.watch.try_the_store()
    assert "team" in service.stuck_parts()
    refusing.clear()
    await asked.play("at 2027-02-15 12:00")
    await service.watch.try_the_store()
    assert "team" not in service.stuck_parts()


async def test_slow_sends_keep_their_lease_and_leave_room_for_a_crisis_text(live):
    live.enrol()
    await live.start("2027-02-15 08:59:50")
    [sms] = [each for each in live.services[0].channels if each.name == "sms"]
    sms.most_at_once, release = 1, asyncio.Event()
    live.twilio.faults.append(("hang", release))
    live.skip(minutes=1)
    await eventually(lambda: live.twilio.calls)
    live.skip(minutes=5)
    await live.twilio.text(CHILD, DANGER)
    await live.twilio.hears(CHILD, "112")
    assert live.export("messages", direction="out")[0]["state"] == "sending"
    release.set()
    await live.twilio.hears(PARENT, "Reply 1")
    assert [call["To"] for call in live.twilio.calls] == [PARENT, CHILD]


async def test_a_stranger_abroad_whom_we_may_not_text_is_nobodys_fault(live):
    await live.start()
    live.twilio.faults.append(("refuse", 400, 21408))
    await live.twilio.text(ABROAD, "thanks")
    await live.outbox_shows("failed")
    assert live.alerts() == []


@pytest.mark.parametrize(("phone", "code", "why"), [(ABROAD, 21408, "Geo permissions"), (PARENT, 21635, "landline")])
async def test_one_familys_number_is_not_blamed_on_our_account(live, phone, code, why):
    live.enrol(family(parent_phone=phone))
    live.twilio.faults.append(("refuse", 400, code))
    await live.start("2027-02-15 10:00")
    await live.mail.hears(why)
    assert live.alerts("kind", "participant") == [("unreachable", "H1")]


async def test_an_account_whose_texts_are_all_accepted_and_then_fail_is_unhealthy(live):
    live.enrol()
    live.twilio.faults.extend([("fail", 30002)] * 2)
    await live.start("2027-02-15 10:00")
    await live.mail.hears("suspended")
    live.skip(minutes=11)
    await eventually(lambda: "sms outbox" in live.services[0].stuck_parts())


@pytest.mark.parametrize("status", [200, 302, 403, 404, 407])
async def test_a_web_filters_answer_is_neither_a_familys_block_nor_a_wrong_token(live, status):
    await live.ask_by_telegram()
    live.telegram.down = status
    await live.telegram.write(CHAT, "7")
    await eventually(lambda: any("proxy" in row["note"] for row in live.export("messages", direction="out")))
    live.telegram.down = False
    live.skip(minutes=1)
    await live.telegram.hears(CHAT, "tired?")
    assert live.alerts(kind="unreachable") == []
