from datetime import timedelta

import pytest

from instruments.mistakes import InputError
from scheduler.records import alerts
from tests.support.folders import TEACHER, family
from tests.support.world import TESTER
from trial.erasure import erase


@pytest.fixture
async def north(team):
    """The cry for help has been dealt with, and the parent has gone back to the questions and written."""
    team.world.do(alerts.close, TESTER, 1)
    await team.world.play(
        "parent > 1\nparent < ...\nparent > <b>her gran</b> is ill\nparent < Thank you for telling ..."
    )
    return await team.browser("north")


async def test_a_text_stands_under_its_question_and_leaves_no_clutter_once_it_is_read(team, north):
    today = await north.open("/")
    assert "1 to read" in today and "Jonas, parent of Alma Berg" in today
    assert today.index("Did Alma wake at night?") < today.index("<b>her gran</b> is ill") and "<b>her" not in north.html
    team.world.clock.move_to(team.world.clock.now() + timedelta(minutes=20))
    assert "Everything that families wrote has been read." in await north.press("Mark as read")
    assert "Message, parent" not in await north.open("/participants/H1")
    assert "her gran" in await north.open("/participants/H1/conversation/parent")
    assert "Texts to read 1 20 min 20 min 0" in await north.open("/progress")


async def test_a_text_that_came_after_the_page_was_shown_is_not_marked_as_read(team, north):
    await north.open("/")
    await team.world.play("parent > and we lost the flat\nparent < ...")
    assert "More has come from them." in await north.press("Mark as read")
    assert "lost the flat" in north.text and "her gran" not in north.text


async def test_an_urgent_alert_is_not_closed_over_a_cry_that_the_page_did_not_show(team, north):
    await team.world.play("parent > help\nparent < ...")
    await north.open("/")
    await team.world.play("parent > help me\nparent < ...")
    assert "They have written again" in await north.press("Close", note="Rang them.")
    assert team.world.alerts("state", kind="needs_help") == [("open",)]


async def test_a_reply_goes_to_the_writer_and_what_comes_back_is_read_too(team, north):
    await north.open("/")
    assert "Your reply is on its way." in await north.press("Send", text="Shall we ring at 2?")
    await team.world.play("parent < ... Shall we ring at 2? To go back to the questions, reply 1.\nparent > 2")
    assert "Shall we ring at 2?" in await north.open("/") and "woke" not in team.world.answers(role="parent")


async def test_a_stranger_can_be_answered_and_somebody_who_said_stop_cannot(team, north):
    await team.world.play("parent > stop\nstranger > is this the sleep study\nstranger < ...")
    assert "They have said STOP" in await north.open("/")
    await north.press("Send", text="Yes. Who is this?")
    await team.world.play("stranger < ... Yes. Who is this?")


async def test_a_text_made_urgent_is_told_to_the_team_until_acknowledged_and_a_stale_page_cannot_close_it(team, north):
    colleague = await team.browser("coordinator")
    for each in (north, colleague):
        await each.open("/")
    team.world.skip_unread()
    assert "is urgent" in await north.press("Make urgent")
    await team.world.play("team < URGENT: ... north read what was written, and made it urgent. ...")
    await colleague.press("Mark as read")
    assert team.world.alerts("level", "state", kind="message") == [("urgent", "open")]


async def test_a_teachers_text_reaches_the_site_of_each_pupil(team):
    others = {"child_phone": "", "parent_phone": "+4520300012", "site": "South", "arm": "usual"}
    team.world.enrol(family("H2", name="Viggo", **others))
    for text in ("one of them has gone very quiet", "he wants to die"):
        await team.world.sandbox.write("sms", TEACHER, text)
    south = await team.browser("south")
    today = await south.open("/")
    assert "1 urgent" in today and "gone very quiet" in today and "Viggo" in today and "Alma" not in today
    assert "he wants to die" in await south.follow("Read what was written") and "Alma" not in south.text
    assert "Urgent: Safety, teacher" in await south.open("/participants/H2")


async def test_a_picture_opens_as_what_it_is_and_looking_is_audited(team, north, picture):
    assert "Open the picture" in await north.open("/")
    await north.follow("Save the picture")
    assert north.body == b"\x89PNG\r\n" and "attachment-1.png" in north.headers["Content-Disposition"]
    assert "Attachment opened" in await north.open("/audit")


async def test_each_site_reads_a_shared_text_for_itself_and_erasure_waits_for_both(team, north):
    others = {"child_phone": "", "parent_phone": "+4520300012", "site": "South", "arm": "usual"}
    team.world.enrol(family("H2", name="Viggo", **others))
    team.world.do(alerts.close, TESTER, 2)
    await team.world.sandbox.write("sms", TEACHER, "Viggo never has any lunch")
    await north.open("/")
    assert "Everything that families wrote has been read." in await north.press("Mark as read")
    with pytest.raises(InputError, match="may be about another child"):
        team.world.do(erase, team.world.study, TESTER, "H1", False)
    south = await team.browser("south")
    assert "never has any lunch" in await south.open("/") and "may also be about H1" in south.text
    await south.press("Mark as read")
    assert set(team.world.alerts("state", kind="message")) == {("closed",)}


async def test_a_reply_that_is_submitted_twice_is_sent_once(team, north):
    await north.open("/")
    page = north.page
    for _ in range(2):
        await north.press("Send", page=page, text="We will ring.")
    await team.world.play("parent < ... We will ring. ...")
