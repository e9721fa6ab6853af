"""Two clicks, two colleagues, and the acts that are signed."""

import io
import zipfile

from storage.tables import AuditEntry, Event, Message, Participant, Purpose
from tests.support.codes import fresh_code
from tests.support.folders import family


def audited(team, action):
    return team.world.do(lambda tx: tx.all(AuditEntry, action=action))


async def test_a_note_that_is_sent_twice_goes_once(team):
    coordinator = await team.browser("coordinator")
    await coordinator.open("/participants/H1/conversation/parent")
    page = coordinator.page
    [button] = [label for label, _, form in page.buttons if "text" in form["fields"]]
    for text in ("We will ring you.", "We will ring you.", "At four."):
        await coordinator.press(button, page, text=text)
    assert len(team.world.do(lambda tx: tx.all(Message, purpose=Purpose.NOTE))) == 2


async def test_details_that_a_colleague_has_changed_are_shown_before_they_are_replaced(team):
    first, second = await team.browser("coordinator"), await team.browser("admin")
    for each in (first, second):
        await each.open("/participants/H1/details")
    await first.press("Save", top_problem="dogs")
    assert "changed this to 'dogs'" in await second.press("Save", top_problem="the dark")
    assert team.world.do(lambda tx: tx.first(Participant)).top_problem == "dogs"
    await second.press("Save")
    assert team.world.do(lambda tx: tx.first(Participant)).top_problem == "the dark"


async def test_two_people_who_record_the_next_session_do_not_overwrite_each_other(team):
    first, second = await team.browser("therapist"), await team.browser("therapist")
    for each in (first, second):
        await each.open("/participants/H1")
    await first.press("Record", event="session", date="2027-02-22", number="2")
    said = await second.press("Record", event="session", date="2027-02-23", number="2", reason="next one")
    assert "just recorded number 2 on 2027-02-22" in said
    assert str(team.world.do(lambda tx: tx.first(Event, number=2)).day) == "2027-02-22"


async def test_unblinding_takes_a_code_that_has_not_been_used(team):
    admin = await team.browser("admin")
    await admin.open("/participants/H1")
    code = fresh_code(team.world, "admin")
    assert "the code that your app shows" in await admin.press("Show me the arm", reason="safety")
    assert "not the code" in await admin.press("Show me the arm", reason="safety", code="000000")
    assert not audited(team, "unblinded") and audited(team, "code refused")
    assert "now unblinded" in await admin.press("Show me the arm", reason="safety", code=code)
    await admin.open("/data")
    [lock] = [label for label, _, form in admin.page.buttons if form["attributes"].get("action") == "/data/lock"]
    assert "has been used" in await admin.press(lock, reason="the end", checked="yes", code=code)
    assert "are locked" in await admin.press(lock, checked="yes", reason="end", code=fresh_code(team.world, "admin"))


async def test_a_refused_look_is_on_the_record(team):
    await (await team.browser("south")).open("/participants/H1")
    assert [(each.actor, each.study_id) for each in audited(team, "access refused")] == [("south", "H1")]


async def test_a_therapist_who_is_taken_off_a_case_loses_it(team):
    coordinator, therapist = await team.browser("coordinator"), await team.browser("therapist")
    await coordinator.open("/participants/H1/details")
    await coordinator.press("Save", therapist="")
    await therapist.open("/participants/H1")
    assert therapist.status == 404


async def test_a_familys_own_copy_is_blind_and_audited(team):
    coordinator = await team.browser("coordinator")
    await coordinator.open("/participants/H1")
    await coordinator.press("Download", reason="the mother asked")
    held = zipfile.ZipFile(io.BytesIO(coordinator.body)).read("family.json").decode()
    assert "Alma Berg" in held and "therapy" not in held and "session" not in held
    assert len(audited(team, "family exported")) == 1


async def test_a_page_about_the_former_carer_does_not_act_on_the_new_one(team):
    contacts, details = await team.browser("coordinator"), await team.browser("admin")
    await contacts.open("/participants/H1")
    await details.open("/participants/H1/details")
    team.world.enrol(family(parent_name="Rita Foster", parent_phone="+4520300077"))
    assert "is now Rita Foster" in await contacts.press("Cut it off", address="parent:phone")
    assert "changed this to 'Rita Foster'" in await details.press("Save", parent_email="jonas@example.org")
    assert not audited(team, "address unlinked")
    assert "is cut off" in await contacts.press("Cut it off", address="parent:phone")


async def test_an_event_that_can_tell_the_arm_is_not_recorded_blind(team):
    coordinator = await team.browser("coordinator")
    await coordinator.open("/participants/H1")
    said = await coordinator.press("Record", event="session", date="2027-02-22")
    assert "Unblind yourself first" in said and "Give 2" not in said
