"""Access follows the person, and not the role or the phone."""

import pytest

from storage.tables import Contact
from tests.support.folders import family, local
from tests.support.world import TESTER
from trial import access

NEW_CARER = {"parent_name": "Rita Foster", "parent_phone": "+4520300077"}


def channels(world):
    parent = world.respondent("parent")
    return {each.channel for each in world.do(lambda tx: tx.all(Contact, respondent_id=parent.id))}


async def on_telegram(world, **details):
    world.enrol(family(**details))
    await world.play(f"telegram > /start {world.link()}\ntelegram < ...")


async def test_a_chat_that_is_cut_off_gets_no_more_questions(world):
    await on_telegram(world)
    world.do(access.unlink_address, world.study, TESTER, "H1", "parent", "telegram")
    before = len(world.received("telegram"))
    await world.play("at 2027-02-15 09:00\nparent < ...")
    assert len(world.received("telegram")) == before and channels(world) == {"sms"}


async def test_a_renewed_handout_cuts_off_the_chat_that_the_old_one_let_in(world):
    await on_telegram(world)
    world.do(access.renew, world.study, TESTER, "H1", "parent")
    assert channels(world) == {"sms"}


async def test_a_new_name_and_number_are_a_new_person_although_the_mailbox_stays(world):
    await on_telegram(world, parent_email="bergs@example.org")
    former = world.respondent("parent")
    world.enrol(family(parent_email="bergs@example.org", **NEW_CARER))
    assert world.respondent("parent").id != former.id and channels(world) == {"sms", "email"}


@pytest.mark.parametrize("was_cut_off", [False, True])
async def test_a_new_carer_cannot_go_back_to_what_the_former_one_answered(world, was_cut_off):
    world.enrol(family())
    await world.play("at 2027-02-15 09:00\nparent < ...\nparent > 1\nparent < ...\nparent > 7\nparent < ...")
    if was_cut_off:
        world.do(access.unlink_address, world.study, TESTER, "H1", "parent", "phone")
    world.enrol(family(**NEW_CARER))
    await world.sandbox.run_until(local("2027-02-15 15:00"))
    for text in ("1", "back"):
        await world.sandbox.write("sms", NEW_CARER["parent_phone"], text)
    assert "as far back as you can go" in world.sandbox.handsets[NEW_CARER["parent_phone"]][-1].text
    assert [row["value"] for row in world.export("answers")] == ["7"]


@pytest.mark.parametrize("what", [("parent", "phone"), ("therapist",)])
def test_neither_an_old_roster_nor_a_restore_gives_access_back_unnoticed(folder, checkback, what):
    roster = folder.roster(family(therapist="t.holm"))
    checkback("enrol", roster)
    checkback("backup", backup := folder.path / "before.db")
    checkback("unlink", "H1", *what)
    assert "Empty the cell" in checkback.refusal("enrol", roster)
    assert "endings of access: H1" in checkback.refusal("restore", backup)
    checkback("enrol", roster, "--anyway")
    checkback("enrol", roster)
