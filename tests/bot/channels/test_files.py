"""Pictures and voice messages, from the carrier to the encrypted store, and out again with the family."""

import base64

from storage.tables import Attachment
from tests.support.carriers import ACCOUNT, OUR_NUMBER, eventually
from tests.support.folders import PARENT
from tests.support.live import CHAT
from tests.support.world import TESTER
from trial.erasure import erase

PICTURE, VOICE = b"\x89PNG\r\n a made-up picture", b"OggS a made-up voice"


def files(live):
    found = live.do(lambda tx: tx.all(Attachment))
    return [(each.kind, each.media_type or each.trouble, base64.b64decode(each.content or "")) for each in found]


async def test_a_voice_message_is_passed_on_kept_encrypted_and_erased_with_the_family(live):
    await live.ask_by_telegram()
    live.telegram.files["v1"] = VOICE
    await live.telegram.update(message=live.telegram.message(CHAT, voice={"file_id": "v1", "duration": 3}))
    await live.telegram.hears(CHAT, "will read it")
    await eventually(lambda: files(live) == [("voice message", "audio/ogg", VOICE)])
    stored = live.do(lambda tx: tx.connection.exec_driver_sql("SELECT content FROM attachments").scalar())
    assert base64.b64encode(VOICE) not in bytes(stored)
    assert live.alerts() == [("message", "parent", "open")]

    live.do(erase, live.study, TESTER, "H1", False)
    assert files(live) == [] and live.alerts() == [("message", "parent", "closed")]


async def test_the_largest_size_of_a_picture_is_kept_and_one_too_large_is_explained(live):
    await live.ask_by_telegram()
    live.telegram.files["large"] = PICTURE
    sizes = [{"file_id": "small"}, {"file_id": "large"}]
    await live.telegram.update(message=live.telegram.message(CHAT, photo=sizes, caption="7"))
    await eventually(lambda: files(live) == [("picture", "image/png", PICTURE)])
    live.telegram.broken["getFile"] = (400, "Bad Request: file is too big")
    await live.telegram.update(message=live.telegram.message(CHAT, video={"file_id": "film"}))
    await eventually(lambda: files(live)[1:] == [("video", "it is larger than 20 MB", b"")])
    assert live.answers() == {}


async def test_a_picture_by_sms_comes_from_our_twilio_only_and_a_failed_fetch_is_tried_again(live):
    await live.ask_by_sms()
    url = f"https://elsewhere.invalid/2010-04-01/Accounts/{ACCOUNT}/Messages/MM1/Media/ME1"
    await live.twilio.text(PARENT, "", NumMedia="1", MediaUrl0=url, MediaContentType0="image/png")
    await live.twilio.hears(PARENT, "The question is still open")
    await live.mail.hears("something for a person to read")
    await eventually(lambda: live.do(lambda tx: tx.first(Attachment).attempts))
    live.twilio.media["ME1"] = b"<script>not a picture</script>"
    live.skip(minutes=2)
    await live.services[0].fetch_attachments()
    assert [media_type for _, media_type, _ in files(live)] == ["application/octet-stream"]


async def test_a_picture_that_came_during_an_outage_is_found_by_its_place(live):
    live.enrol()
    entry = live.twilio.record(PARENT, OUR_NUMBER, "", "inbound", "received")
    entry["num_media"] = "1"
    listed = {"media_list": [{"sid": "ME2"}], "next_page_uri": None, "uri": ""}
    live.twilio.resources[f"/2010-04-01/Accounts/ACCOUNT/Messages/{entry['sid']}/Media.json"] = listed
    live.twilio.media["ME2"] = PICTURE
    await live.start()
    await eventually(lambda: files(live) == [("file", "image/png", PICTURE)])
