"""Whatever stops us hearing heals, or fails `/health` and tells the team another way."""

import asyncio
import json
import time
from datetime import timedelta

import psycopg
import pytest

from bot.channels.base import Backlog
from bot.watch import Watch
from instruments.mistakes import InputError
from storage.in_use import nobody_serving, serving_lock
from storage.tables import Carrier
from tests.support.carriers import OUR_NUMBER, eventually
from tests.support.folders import CHILD, PARENT
from tests.support.live import CHAT

SQLITE = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
POSTGRES = pytest.mark.parametrize("database_url", ["postgres"], indirect=True)
DANGER = "I want to kill myself"


@pytest.fixture(autouse=True)
def quick_looks(monkeypatch):
    for name in (
        "channels.telegram.channel._RETRY",
        "channels.telegram.channel._EXAMINE",
        "channels.sms.channel._POLL",
    ):
        monkeypatch.setattr(f"bot.{name}_SECONDS", 0.05)
    for name in ("_PROBE_EVERY_SECONDS", "_LOOK_EVERY_SECONDS"):
        monkeypatch.setattr(f"bot.service.{name}", 0.05)


async def health(live):
    status, body = await live.get("/health")
    return status, json.loads(body)["stuck"]


async def lasts(live, **length):
    await eventually(lambda: live.services[0].watch.warnings)
    assert await health(live) == (200, []), "it may yet pass"
    live.skip(**length)


def administer(live, statement):
    """And then ends every session, as a restart or a failover does."""
    server, _, name = live.url.rpartition("/")
    with psycopg.connect(f"{server}/postgres", autocommit=True) as admin:
        admin.execute(statement.format(name))
        admin.execute("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name])


@SQLITE
async def test_a_webhook_that_telegram_cannot_call_is_reported_until_it_works(live):
    await live.start()
    failing = {"last_error_date": int(live.clock.now().timestamp()), "last_error_message": "certificate has expired"}
    live.telegram.facts["getWebhookInfo"] = failing | {"pending_update_count": 1}
    await lasts(live, seconds=30)
    await live.mail.hears("certificate has expired")
    assert await health(live) == (503, ["telegram inbox"])
    live.telegram.facts["getWebhookInfo"] = failing
    await eventually(lambda: live.alerts("state") == [("closed",)])
    assert await health(live) == (200, [])


@SQLITE
@pytest.mark.parametrize("thief", ["https://staging.example.org/hooks/telegram", None])
async def test_a_webhook_that_another_program_takes_is_taken_back(live, thief):
    await live.start()
    live.telegram.webhook = thief
    await live.mail.hears("revoke the token")
    assert live.telegram.webhook == f"{live.public_url}/hooks/telegram"


@SQLITE
async def test_an_answer_of_telegrams_that_the_library_cannot_read_does_not_stop_the_start(live):
    live.telegram.facts["getWebhookInfo"] = {"last_error_date": "yesterday"}
    await live.start()
    await live.twilio.text(CHILD, DANGER)
    await live.twilio.hears(CHILD, "112")
    assert "cannot be taken in" in live.services[0].watch.warnings[0]


@SQLITE
async def test_polling_removes_a_webhook_that_another_program_has_set(live):
    live.public_url = None
    await live.start()
    live.telegram.broken["getUpdates"] = (409, "Conflict: can't use getUpdates method while webhook is active")
    await live.mail.hears("revoke the token")
    await eventually(lambda: len(live.telegram.called("deleteWebhook")) > 1)


@SQLITE
async def test_odd_updates_hold_up_no_cry_for_help_and_a_lost_one_is_reported(live):
    live.public_url = None
    await live.start()
    await live.telegram.update(message=live.telegram.message("7000000002", dice={"emoji": "🎲"}))
    await live.telegram.update(message={"text": "from nobody that we can tell"})
    await live.telegram.update(message=live.telegram.message(CHAT, text=f"{DANGER} \ud83d", date="today"))
    await live.telegram.hears(CHAT, "112")
    await live.mail.hears("cannot read")


@SQLITE
async def test_a_log_of_texts_that_cannot_be_polled_fails_health(live):
    live.public_url, live.twilio.down = None, 403
    await live.start()
    await lasts(live, seconds=31)
    await live.mail.hears("web filter")
    assert await health(live) == (503, ["sms inbox"])


@SQLITE
async def test_texts_that_twilios_webhook_stops_bringing_are_fetched_and_the_team_is_told(live, monkeypatch):
    monkeypatch.setattr("bot.channels.sms.channel._CATCH_UP_SECONDS", 0.1)
    await live.start()
    live.twilio.webhook = None
    live.skip(minutes=1)
    for number in range(3):
        await live.twilio.text(f"+452030008{number}", "thanks")
    await eventually(lambda: len(live.export("messages", direction="in")) == 3)
    await asyncio.sleep(0.3)
    assert live.alerts(kind="service") == [], "their webhooks may still be on the way"
    live.twilio.now = lambda: live.clock.now() - timedelta(seconds=30)
    for number in range(3):
        await live.twilio.text(f"+452030009{number}", "thanks")
    await live.mail.hears("webhook no longer brings")
    assert len(live.export("messages", direction="in")) == 6
    live.twilio.now = live.clock.now
    await live.start()
    live.twilio.can_list.clear()  # or the quick polling could fetch it before its webhook has come
    await asyncio.sleep(0.3)
    await live.twilio.text("+4520300099", "thanks")
    live.twilio.can_list.set()
    await eventually(lambda: live.alerts("state", kind="service") == [("closed",)])


@SQLITE
@pytest.mark.parametrize("trouble", ["slow", "down"])
async def test_a_window_waits_for_an_answer_that_twilio_has_not_handed_over_yet(live, monkeypatch, trouble):
    monkeypatch.setattr("bot.channels.sms.channel._FIRST_FETCH_SECONDS", 0.1)
    await live.ask_by_sms()
    await live.stop()
    live.twilio.record(PARENT, OUR_NUMBER, "7", "inbound", "received")
    live.twilio.can_list.clear()
    live.twilio.down = trouble == "down"
    await live.start("2027-03-01 08:00")
    await live.services[0].catch_up()
    assert live.state() == "open"
    live.twilio.down = False
    live.twilio.can_list.set()
    await eventually(lambda: live.answers() == {"q1": "7"})


@SQLITE
async def test_a_window_waits_for_a_carrier_for_an_hour_at_most(asked):
    watch, asked.sandbox.channels["sms"].backlog = asked.sandbox.service.watch, Backlog.UNKNOWN
    for may_close in (False, False, True):
        assert watch.may_close_windows() is may_close
        asked.clock.move_to(asked.clock.now() + timedelta(minutes=31))


@SQLITE
async def test_a_polled_answer_counts_although_our_clock_is_fast(live):
    live.public_url = None
    live.twilio.now = lambda: live.clock.now() - timedelta(seconds=30)
    await live.ask_by_sms()
    await live.twilio.text(PARENT, "7")
    await eventually(lambda: live.answers() == {"q1": "7"})


@SQLITE
async def test_polled_texts_are_heard_although_our_clock_is_hours_fast(live):
    live.public_url = None
    await live.start("2027-02-15 23:00")
    live.twilio.now = lambda: live.clock.now() - timedelta(hours=2)
    live.skip(hours=2)
    for times in (1, 2):
        looks = len(live.twilio.lists)
        await eventually(lambda looks=looks: len(live.twilio.lists) > looks + 2)
        await live.twilio.text(f"+452030009{times}", DANGER)
        await live.twilio.hears(f"+452030009{times}", "112")
        live.skip(minutes=5)


@SQLITE
async def test_the_team_is_told_each_time_of_a_clock_that_was_set_back_while_we_were_stopped(asked):
    for times in (1, 2):
        asked.clock.move_to(asked.clock.now() - timedelta(hours=1))
        await Watch(asked.sandbox.service).mind_the_past()
        assert f"set back by {times * 60} minutes" in asked.alerts("summary", state="open")[0][0]


@SQLITE
async def test_after_the_clock_is_set_back_texts_go_alerts_repeat_and_the_team_is_told(live):
    await live.ask_by_sms()
    await live.twilio.text(CHILD, DANGER)
    await live.mail.hears("repeated until")
    live.skip(hours=-3)
    await live.mail.hears("set back by 180 minutes")
    await live.twilio.text(PARENT, "7")
    await eventually(lambda: len(live.twilio.texts(PARENT)) == 3)
    live.skip(hours=1)
    await eventually(lambda: any("not yet acknowledged" in mail["Subject"] for mail in live.mail.mails))


@POSTGRES
async def test_a_read_only_database_is_noticed_unprompted_and_the_team_is_written_to_directly(live):
    await live.start()
    administer(live, "ALTER DATABASE {} SET default_transaction_read_only = on")
    await eventually(lambda: "storage" in live.services[0].stuck_parts())
    await eventually(lambda: live.skip(seconds=1) or live.mail.mails)
    assert "read-only" in live.mail.mails[0].get_content() and "URGENT" in live.mail.mails[0]["Subject"]
    administer(live, "ALTER DATABASE {} RESET default_transaction_read_only")
    await live.mail.hears("works again")
    assert await health(live) == (200, [])


@POSTGRES
async def test_a_lock_that_another_program_sits_on_fails_health(live, monkeypatch):
    monkeypatch.setattr("storage.worker._STALLED_AFTER_SECONDS", 0.3)
    await live.start()
    with psycopg.connect(live.url) as forgotten:
        forgotten.execute("SELECT * FROM carriers FOR UPDATE")
        cry = asyncio.create_task(live.twilio.text(CHILD, DANGER))
        await eventually(lambda: "storage" in live.services[0].stuck_parts())
        await eventually(lambda: live.skip(seconds=1) or live.mail.mails)
        assert "holding a lock" in live.mail.mails[0].get_content()
    await cry
    await live.twilio.hears(CHILD, "112")


@POSTGRES
async def test_the_server_frees_the_locks_of_a_node_that_falls_silent_in_a_transaction(live, monkeypatch):
    monkeypatch.setattr("storage.engines._NEVER_IDLE", "SET idle_in_transaction_session_timeout = '300ms'")
    await live.start()
    frozen, thawed = [], []

    def freeze(tx):
        tx.all(Carrier, lock=True)
        frozen.append(True)
        while not thawed:
            time.sleep(0.01)

    job = live.services[0].store.run(freeze)
    await eventually(lambda: frozen)
    try:
        with psycopg.connect(live.url, options="-c lock_timeout=20s") as other_node:
            assert other_node.execute("SELECT * FROM carriers FOR UPDATE").fetchall()
    finally:
        thawed.append(True)
        await asyncio.gather(job, return_exceptions=True)


@POSTGRES
def test_a_node_still_counts_as_serving_after_the_database_has_restarted(store):
    with serving_lock(store.database.engine, lambda: None) as keep:
        administer(store, "SELECT 1")
        keep()
        with pytest.raises(InputError, match="is running"), nobody_serving(store.database.engine, "restore"):
            pass
