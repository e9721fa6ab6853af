import itertools
import json

import pytest

from tests.support.carriers import eventually
from tests.support.folders import PARENT
from tests.support.live import CHAT


async def test_a_rating_by_button_brings_a_chart_and_the_next_question(live):
    await live.ask_by_telegram()
    assert [len(row) for row in live.telegram.inbox[CHAT][-1]["markup"]["inline_keyboard"]] == [5, 5]
    await live.telegram.tap(CHAT, "7")
    await live.telegram.hears(CHAT, "tired?")
    chart, question = live.telegram.inbox[CHAT][-2:]
    assert chart["photo"].startswith(b"\x89PNG") and list(question["buttons"]) == ["Not at all", "A little", "A lot"]
    await eventually(lambda: any(edit["text"].endswith("✓ 7") for edit in live.telegram.called("editMessageText")))
    assert live.answers() == {"q1": "7"} and not live.twilio.calls
    assert not any("parse_mode" in sent for sent in live.telegram.called("sendMessage"))


async def test_the_webhook_needs_its_secret_and_states_what_it_wants(live):
    await live.ask_by_telegram()
    update = {"update_id": 1, "message": live.telegram.message(CHAT, text="7")}
    assert await live.telegram.deliver(update, secret="guess") == 403
    [registration] = live.telegram.called("setWebhook")
    assert "my_chat_member" in registration["allowed_updates"] and "drop_pending_updates" not in registration
    assert live.answers() == {}


async def test_a_repeated_update_counts_once_and_a_lower_id_still_counts(live):
    await live.ask_by_telegram()
    await live.telegram.write(CHAT, "2")
    await live.telegram.hears(CHAT, "tired?")
    await live.telegram.deliver(live.telegram.last_update)
    live.telegram.ids = itertools.count(3)
    await live.telegram.write(CHAT, "3")
    assert live.answers() == {"q1": "2", "tired": "2"}


async def test_updates_of_any_shape_are_acknowledged_and_answer_nothing(live):
    await live.ask_by_telegram()
    message = live.telegram.message
    for update in ([], {"update_id": "x"}, {"update_id": 1, "poll": {}}, {"update_id": 2, "message": {"chat": 3}}):
        assert await live.telegram.deliver(update) == 200
    assert await live.telegram.update(message=message(CHAT, "group", text="7")) == 200
    assert await live.telegram.update(message=message(CHAT, sticker={})) == 200
    assert await live.telegram.update(edited_message=message(CHAT, text="7")) == 200
    assert await live.telegram.update(callback_query={"id": "1", "from": {"id": int(CHAT)}, "data": "2:99"}) == 200
    assert live.answers() == {}


@pytest.mark.parametrize("kind", ["caption", "edit"])
async def test_captions_and_edits_are_screened_for_danger(live, kind):
    await live.ask_by_telegram()
    if kind == "edit":
        await live.telegram.update(edited_message=live.telegram.message(CHAT, text="she is suicidal"))
    else:
        await live.telegram.update(message=live.telegram.message(CHAT, photo=[], caption="she is suicidal"))
    await live.telegram.hears(CHAT, "Call 112")


async def test_a_failed_acknowledgement_or_chart_loses_neither_the_answer_nor_the_next_question(live):
    await live.ask_by_telegram()
    live.telegram.broken |= dict.fromkeys(
        ("answerCallbackQuery", "editMessageText", "sendPhoto"), (400, "Bad Request: no")
    )
    await live.telegram.tap(CHAT, "7")
    await live.telegram.hears(CHAT, "tired?")
    assert live.answers() == {"q1": "7"}


async def test_telegram_is_left_alone_for_as_long_as_it_asks(live):
    await live.ask_by_telegram()
    live.telegram.faults.append((429, "Too Many Requests: retry after 300", 300))
    await live.telegram.write(CHAT, "hm")
    await eventually(lambda: live.export("messages", note="HTTP 429"))
    await live.telegram.write("5", "hello")
    live.skip(seconds=200)
    await live.services[0].catch_up()
    await live.telegram.hears("5", "automatic")
    assert "Sorry" not in live.telegram.texts(CHAT)[-1]
    live.skip(seconds=101)
    await live.telegram.hears(CHAT, "Sorry")


async def test_a_send_with_an_unknown_outcome_is_repeated_with_the_same_buttons(live):
    await live.ask_by_telegram()
    live.telegram.faults.append((502, "Bad Gateway"))
    await live.telegram.write(CHAT, "hm")
    await live.telegram.hears(CHAT, "Sorry")
    lost, repeated = live.telegram.called("sendMessage")[-2:]
    assert lost == repeated


@pytest.mark.parametrize("how", ["refused", "told"])
async def test_a_blocked_bot_carries_on_by_sms_at_the_same_item(live, how):
    await live.ask_by_telegram()
    if how == "refused":
        live.telegram.faults.extend([(403, "Forbidden: bot was blocked by the user")] * 2)
    await live.telegram.write(CHAT, "7")
    if how == "told":
        await live.telegram.update(my_chat_member=live.telegram.message(CHAT, new_chat_member={"status": "kicked"}))
    await live.twilio.hears(PARENT, "Reply 1 to carry on")
    await live.twilio.text(PARENT, "1")
    await live.twilio.hears(PARENT, "(2/6) Was Alma tired?")
    assert live.alerts("kind") == [("unreachable",)]


async def test_stop_on_telegram_does_not_move_to_sms_and_unblocking_is_not_consent(live):
    await live.ask_by_telegram()
    await live.telegram.write(CHAT, "/stop")
    await live.telegram.hears(CHAT, "We will not text you again")
    for status in ("kicked", "member"):
        await live.telegram.update(my_chat_member=live.telegram.message(CHAT, new_chat_member={"status": status}))
    live.skip(days=3)
    await live.services[0].catch_up()
    assert not live.twilio.calls and "We will not" in live.telegram.texts(CHAT)[-1]


async def test_polling_confirms_only_what_is_stored_and_survives_ids_that_begin_anew(live):
    live.public_url = None
    await live.ask_by_telegram()
    await eventually(lambda: not live.telegram.pending and "offset" not in live.telegram.called("getUpdates")[-1])
    live.telegram.ids = itertools.count(3)
    await live.telegram.write(CHAT, "7")
    await eventually(lambda: not live.telegram.pending)
    assert live.answers() == {"q1": "7"}


async def test_sms_works_while_telegram_is_down_at_start_and_telegram_joins_later(live):
    live.telegram.down = True
    await live.ask_by_sms()
    status, body = await live.get("/health")
    assert status == 200 and b"Telegram cannot be reached" in body
    live.telegram.down = False
    await eventually(lambda: live.telegram.webhook)


async def test_a_second_reader_of_the_bot_raises_the_alarm(live, monkeypatch):
    monkeypatch.setattr("bot.channels.telegram.channel._RETRY_SECONDS", 0.01)
    live.public_url = None
    live.telegram.broken["getUpdates"] = (409, "Conflict: terminated by other getUpdates request")
    await live.start()
    live.skip(seconds=30)
    await live.mail.hears("Another program reads")


async def test_marking_a_tap_does_not_have_telegram_open_a_link_in_the_question(live):
    await live.ask_by_telegram()
    [edit] = await eventually(lambda: live.telegram.called("editMessageText"))
    assert json.loads(edit["link_preview_options"]) == {"is_disabled": True}
