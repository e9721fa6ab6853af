import asyncio

import pytest

from tests.support.carriers import OUR_NUMBER, free_port
from tests.support.command import Command

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
NUMBERS = "/2010-04-01/Accounts/ACCOUNT/IncomingPhoneNumbers.json"
SERVICE = "MG" + "b2" * 16


@pytest.fixture
def sound(live):
    number = {"phone_number": OUR_NUMBER, "capabilities": {"sms": True}, "sms_method": "POST"}
    number["sms_url"] = f"{live.public_url}/hooks/sms#rc=3&rp=ct,rt,5xx"
    live.twilio.resources["/2010-04-01/Accounts/ACCOUNT.json"] = {"status": "active", "type": "Full"}
    live.twilio.resources[NUMBERS] = {"incoming_phone_numbers": [number], "next_page_uri": None, "uri": ""}
    return live


async def doctor(live, **changes):
    result = await asyncio.to_thread(Command(live.folder.path, **live.settings | changes).attempt, "doctor")
    to_fix = [line for line in result.stderr.splitlines() if line.startswith("  FIX")]
    assert bool(to_fix) == bool(result.exit_code)
    return "\n".join(to_fix), result.stderr


async def test_a_sound_setup_passes_lists_what_only_a_person_can_check_and_sends_nothing(sound):
    await sound.start()
    to_fix, said = await doctor(sound)
    assert not to_fix and "Advanced Opt-Out" in said and "@harbour_bot" in said and "`serve` answers" in said
    assert not sound.twilio.calls and not sound.mail.mails and not sound.telegram.called("sendMessage")


async def test_each_service_that_fails_is_named_and_the_rest_are_still_tried(sound):
    wrong = {"TWILIO_AUTH_TOKEN": "wrong", "TELEGRAM_BOT_TOKEN": "1:wrong", "CHECKBACK_SECRET_KEY": "0f" * 32}
    to_fix, said = await doctor(sound, **wrong, SMTP_URL=f"smtp://127.0.0.1:{free_port()}")
    assert [name for name in (*wrong, "SMTP_URL") if name not in to_fix] == [] and "1:wrong" not in said


async def test_twilio_and_telegram_settings_that_lose_messages_are_found(sound):
    sound.twilio.resources["/2010-04-01/Accounts/ACCOUNT.json"]["type"] = "Trial"
    sound.twilio.resources[NUMBERS]["incoming_phone_numbers"][0]["sms_url"] = f"{sound.public_url}/hooks/sms"
    sound.telegram.facts["getMe"]["can_join_groups"] = True
    to_fix, _ = await doctor(sound)
    assert all(part in to_fix for part in ("trial account", "#rc=3&rp=ct,rt,5xx", "/setjoingroups"))


async def test_a_messaging_service_that_cannot_hear_replies_is_found(sound):
    base, page = f"/v1/Services/{SERVICE}", {"next_page_url": None}
    sound.twilio.resources[base] = {"sticky_sender": False, "inbound_request_url": None}
    sound.twilio.resources[f"{base}/PhoneNumbers"] = {
        "phone_numbers": [{}, {}],
        "meta": page | {"key": "phone_numbers"},
    }
    sound.twilio.resources[f"{base}/AlphaSenders"] = {"alpha_senders": [{}], "meta": page | {"key": "alpha_senders"}}
    to_fix, _ = await doctor(sound, TWILIO_FROM=SERVICE)
    assert all(part in to_fix for part in ("Sticky Sender", "alphanumeric", "drops incoming texts"))


async def test_a_twiml_app_on_the_number_is_found(sound):
    sound.twilio.resources[NUMBERS]["incoming_phone_numbers"][0]["sms_application_sid"] = "AP" + "1" * 32
    assert "TwiML App" in (await doctor(sound))[0]


async def test_a_messaging_service_is_not_condemned_by_a_host_that_has_none(sound):
    to_fix, said = await doctor(sound, TWILIO_FROM=SERVICE)
    assert not to_fix and "cannot be read" in said


async def test_a_web_filter_is_not_taken_for_wrong_credentials(sound):
    sound.twilio.down = sound.telegram.down = 403
    to_fix, _ = await doctor(sound)
    assert to_fix.count("web filter") == 2 and "TOKEN" not in to_fix
