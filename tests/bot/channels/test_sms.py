import asyncio
import re
from datetime import timedelta

import pytest

from tests.support.carriers import OUR_NUMBER, eventually
from tests.support.folders import PARENT, family, local


def times_asked(live, part="tired?"):
    return sum(part in text for text in live.twilio.texts(PARENT))


async def test_a_webhook_is_answered_only_after_the_answer_is_stored_and_counts_once(live):
    await live.ask_by_sms()
    assert await live.twilio.text(PARENT, "2") == 200
    assert live.answers() == {"q1": "2"}
    await live.twilio.hears(PARENT, "tired?")
    repeats = [live.twilio.signed(live.twilio.webhook, live.twilio.last_form) for _ in range(4)]
    assert await asyncio.gather(*repeats) == [200] * 4
    assert live.answers() == {"q1": "2"} and len(live.export("messages", direction="in")) == 2


async def test_a_webhook_without_twilios_signature_is_refused(live):
    await live.ask_by_sms()
    form, url = {"MessageSid": "SM1", "From": PARENT, "Body": "7"}, live.twilio.webhook
    assert await live.twilio.signed(url, form, token="somebody else's") == 403
    assert await live.twilio.post(url, data=form) == 403
    assert await live.twilio.post(url, data=form, headers={"X-Twilio-Signature": "ø"}) == 403
    assert await live.twilio.post(f"{url}/status?m=1&a=1", data={"MessageStatus": "failed"}) == 403
    assert await live.twilio.signed(url, form | {"Body": "7" * 300_000}) == 413
    assert live.answers() == {}


async def test_a_prompt_may_wait_at_twilio_only_until_allowed_hours_end(live):
    live.enrol()
    await live.start("2027-02-15 20:30")
    await live.twilio.hears(PARENT, "Reply 1")
    assert 1700 < int(live.twilio.calls[0]["ValidityPeriod"]) <= 1800
    assert live.twilio.calls[0]["From"] == OUR_NUMBER


async def test_the_engine_wakes_by_itself_when_a_prompt_falls_due(live):
    live.enrol()
    await live.start("2027-02-15 08:59:59")
    await live.outbox_shows("delivered")
    assert live.export("timetable")[0]["invited_at"] >= "2027-02-15T09:00:00"


async def test_a_short_lived_link_shows_the_chart_where_the_study_allows_links(live):
    live.folder.append("study.yaml", "  links: true\n")
    await live.ask_by_sms()
    await live.twilio.text(PARENT, "7")
    await live.twilio.hears(PARENT, "tired?")
    path = re.search(r"/c/\S+", live.twilio.texts(PARENT)[-1])[0]
    status, body = await live.get(path)
    assert (status, body[:4]) == (200, b"\x89PNG")
    live.skip(hours=25)
    assert (await live.get(path))[0] == 404


async def test_an_alert_is_mailed_over_smtp(live):
    await live.ask_by_sms()
    live.mail.refusals.append("451 try later")
    await live.twilio.text(PARENT, "help")
    [mail] = await live.mail.hears("H1")
    assert (mail["To"], mail["Subject"]) == ("desk@example.org", "URGENT: Harbour study: needs help alert H1")


@pytest.mark.parametrize(
    "fault",
    [
        ("refuse", 429, 20429),
        ("refuse", 500, 20500),
        ("hang up",),
        ("fail", 14107),
        ("fail", 30003),
        ("fail", 30001),
        ("fail", 99999),
    ],
    ids=str,
)
@pytest.mark.parametrize("callbacks", [True, False], ids=["called back", "no callback"])
async def test_a_question_arrives_exactly_once_despite_a_passing_fault(live, fault, callbacks):
    await live.ask_by_sms()
    live.twilio.faults.append(fault)
    live.twilio.sends_callbacks = callbacks
    await live.twilio.text(PARENT, "7")
    await eventually(lambda: not live.twilio.faults)
    for _ in range(6):
        await live.start()
        live.skip(minutes=3)
        await asyncio.sleep(0.15)
        if times_asked(live) and live.export("messages", direction="out")[-1]["state"] in ("sent", "delivered"):
            break
    await live.twilio.hears(PARENT, "tired?")
    await eventually(lambda: live.export("messages", direction="out")[-1]["state"] in ("sent", "delivered"))
    assert times_asked(live) == 1 and live.alerts() == []


async def test_an_earlier_copy_of_the_same_text_is_not_taken_for_the_lost_one(live):
    await live.ask_by_sms()
    await live.twilio.text(PARENT, "hm")
    await live.outbox_shows("delivered", "delivered", "delivered")
    live.twilio.faults.append(("refuse", 500, 20500))
    await live.twilio.text(PARENT, "er")
    await live.outbox_shows("unknown")
    live.skip(minutes=2)
    await live.twilio.hears(PARENT, "Sorry", times=2)


async def test_nothing_is_resent_while_the_look_up_itself_fails(live):
    await live.ask_by_sms()
    live.twilio.sends_callbacks = False
    live.twilio.faults.append(("hang up",))
    await live.twilio.text(PARENT, "7")
    await live.outbox_shows("unknown")
    live.twilio.down = True
    live.skip(minutes=2)
    await eventually(lambda: "look-up failed" in live.export("messages", direction="out")[-1]["note"])
    live.twilio.down = False
    live.skip(minutes=2)
    await live.outbox_shows("delivered")
    assert times_asked(live) == 1


@pytest.mark.parametrize(
    ("fault", "answers"), [(("hang up",), {"q1": "2", "tired": "1"}), (("refuse", 500, 20500), {"q1": "2"})]
)
async def test_the_same_reply_again_answers_the_next_question_only_if_that_really_went_out(live, fault, answers):
    await live.ask_by_sms()
    live.twilio.sends_callbacks = False
    live.twilio.faults.append(fault)
    await live.twilio.text(PARENT, "2")
    await live.outbox_shows("unknown")
    await live.twilio.text(PARENT, "2")
    assert live.answers() == answers


async def test_a_status_only_moves_forward(live):
    live.twilio.sends_callbacks = False
    await live.ask_by_sms()
    for status in ("delivered", "sent", "a status of the future", "queued"):
        assert await live.twilio.report(-1, status) == 204
    assert live.export("messages", direction="out")[-1]["state"] == "delivered"


@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        (("refuse", 400, 21610), "opted_out"),
        (("fail", 21610), "opted_out"),
        (("refuse", 400, 21614), "unreachable"),
        (("fail", 30007), "unreachable"),
    ],
    ids=str,
)
async def test_a_permanent_failure_is_not_retried_and_not_taken_for_silence(live, fault, kind):
    live.enrol()
    live.twilio.faults.append(fault)
    await live.start("2027-02-15 10:00")
    await live.mail.hears("H1")
    live.skip(days=9)
    await eventually(lambda: live.state() == f"missed: {kind}")
    assert live.alerts() == [(kind, "parent", "open")] and len(live.twilio.calls) == 1


@pytest.mark.parametrize(
    ("code", "remedy"), [(20003, "TWILIO_AUTH_TOKEN"), (21408, "Geo permissions"), (12345, "error 12345")]
)
async def test_an_operators_fault_holds_the_message_and_blames_no_family(live, code, remedy):
    live.enrol()
    live.twilio.faults.append(("refuse", 400, code))
    await live.start("2027-02-15 10:00")
    await live.mail.hears(remedy)
    live.skip(minutes=2)
    await live.twilio.hears(PARENT, "Reply 1")
    await eventually(lambda: live.alerts() == [("service", "", "closed")])


async def test_texts_sent_during_an_outage_are_fetched_before_anything_is_sent(live):
    await live.ask_by_sms()
    await live.stop()
    for body in ("7", "2", "he wants to die"):
        await live.twilio.text(PARENT, body)
    for number in range(120):
        live.twilio.record(f"+45203011{number:02}", OUR_NUMBER, "ok", "inbound", "received", code=30039)
    await live.start("2027-02-18 10:00")
    assert live.answers() == {"q1": "7"}
    assert live.alerts("kind", level="urgent") == [("safety",)]
    assert len(live.export("messages", direction="in")) == 1 + 3 + 120


async def test_a_text_that_twilio_calls_machine_made_is_no_answer(live):
    await live.ask_by_sms()
    await live.stop()
    live.twilio.record(PARENT, OUR_NUMBER, "7", "inbound", "received", code=30039)
    await live.start()
    assert live.answers() == {} and live.export("messages", text="7")


async def test_texts_from_before_the_study_existed_are_left_alone(live):
    live.clock.move_to(local("2027-02-01 11:55"))
    live.twilio.record(PARENT, OUR_NUMBER, "STOP", "inbound", "received")
    live.enrol()
    await live.start("2027-02-01 12:01")
    assert live.export("messages") == []


async def test_a_stop_fetched_late_does_not_undo_a_later_start(live):
    await live.ask_by_sms()
    await live.twilio.text(PARENT, "STOP")
    live.twilio.record(PARENT, OUR_NUMBER, "QUIT", "inbound", "received")
    live.skip(minutes=1)
    await live.twilio.text(PARENT, "START")
    await live.start()
    assert live.export("messages", text="QUIT") and live.alerts() == [("opted_out", "parent", "closed")]


@pytest.mark.parametrize(("body", "more"), [("Quit", {}), ("farvel", {"OptOutType": "STOP"})])
async def test_a_stop_that_twilio_acts_on_gets_no_confirmation_and_yes_does_not_undo_it(live, body, more):
    await live.ask_by_sms()
    await live.twilio.text(PARENT, body, **more)
    await live.twilio.text(PARENT, "YES", OptOutType="START")
    assert len(live.export("messages", direction="out")) == 2
    assert live.alerts("kind") == [("opted_out",), ("message",)]


async def test_without_a_public_address_texts_and_failures_are_found_by_polling(live):
    live.public_url = None
    await live.ask_by_sms()
    live.twilio.faults.append(("fail", 30005))
    await live.twilio.text(PARENT, "7")
    await live.mail.hears("30005")
    assert live.answers() == {"q1": "7"} and "StatusCallback" not in live.twilio.calls[0]


async def test_a_messaging_service_sends_and_only_its_own_texts_are_fetched(live):
    service = live.changed_settings["TWILIO_FROM"] = "MG" + "b2" * 16
    await live.ask_by_sms()
    live.twilio.record(PARENT, "+4520300055", "9", "inbound", "received")
    live.twilio.record(PARENT, OUR_NUMBER, "7", "inbound", "received")["messaging_service_sid"] = service
    await live.start()
    assert live.twilio.calls[0]["MessagingServiceSid"] == service and live.answers() == {"q1": "7"}


async def test_sends_are_paced_by_segments_and_a_reply_goes_before_waiting_prompts(live):
    live.changed_settings["TWILIO_SEGMENTS_PER_SECOND"] = "0.1"
    live.enrol(*(family(f"H{n}", parent_phone=f"+452030010{n}") for n in range(3)))
    await live.start("2027-02-15 10:00")
    await eventually(lambda: live.twilio.calls)
    await live.twilio.text("+4520300099", "who is this")
    await asyncio.sleep(0.5)
    live.skip(seconds=21)  # the invitation was two segments
    await live.twilio.hears("+4520300099", "automatic study messages")
    first, second = sorted(row["at"] for row in live.export("messages", direction="out") if row["state"] != "queued")
    assert local(second[:19]) - local(first[:19]) >= timedelta(seconds=19) and len(live.twilio.calls) == 2


async def test_one_slow_send_holds_up_neither_other_families_nor_other_channels(live):
    release = asyncio.Event()
    live.twilio.faults.append(("hang", release))
    live.enrol(family(), family("H2", parent_phone="+4520300012"))
    await live.start("2027-02-15 10:00")
    await eventually(lambda: len(live.twilio.calls) == 2 and sum(map(len, live.twilio.inbox.values())) == 1)
    await live.telegram.write("5", "help")
    await live.mail.hears("asked for help")
    release.set()
    await live.outbox_shows("delivered", "delivered", "delivered")


async def test_an_old_text_without_a_receipt_is_asked_about_seldom_and_by_its_id(live):
    live.twilio.sends_callbacks = False
    await live.ask_by_sms()
    [sms] = [each for each in live.services[0].channels if each.name == "sms"]
    live.skip(hours=2)
    for entry in live.twilio.log:
        entry["status"] = "sent"
    await sms._receipts.poll()
    for entry in live.twilio.log:
        entry["status"] = "delivered"
    await sms._receipts.poll()
    await live.outbox_shows("sent")
    live.skip(hours=1)
    await sms._receipts.poll()
    await live.outbox_shows("delivered")
    assert not any("From" in query for query in live.twilio.lists)
