from datetime import timedelta

from scheduler.timing.participation import withdraw
from storage.tables import Link, Message
from tests.support.world import TESTER
from trial import access


def wait(world, **span):
    world.clock.move_to(world.clock.now() + timedelta(**span))


async def test_a_link_preview_learns_nothing_and_uses_nothing_up(world, invited):
    def everything(tx):
        return [vars(row) for kind in (Link, Message) for row in tx.all(kind)]

    before = world.do(everything)
    for _ in range(3):
        assert "Alma" not in await invited.open(invited.link())
    assert world.do(everything) == before
    assert "About Alma" in await invited.sign_in()


async def test_a_code_works_once_for_ten_minutes_and_five_tries(world, invited, browse):
    await invited.open(invited.link())
    await invited.press("Send me a code")
    code, page = invited.code(), invited.page
    for _ in range(4):
        assert "That code is not right." in await invited.press("Continue", code="000000")
    assert "no longer works" in await invited.press("Continue", code="000000")
    assert "no longer works" in await invited.press("Continue", page=page, code=code)

    await invited.press("Send me a code")
    code = invited.code()
    wait(world, minutes=11)
    assert "no longer works" in await invited.press("Continue", code=code)

    await invited.press("Send me a code")
    code = invited.code()
    assert "About Alma" in await invited.press("Continue", code=f" {code[:3]} {code[3:]}")
    stranger = await browse()
    await stranger.open(invited.link())
    assert "no longer works" in await stranger.press("Continue", page=page, code=code)


async def test_codes_are_limited_and_a_double_tap_sends_one(world, invited):
    await invited.open(invited.link())
    await invited.press("Send me a code")
    await invited.press("Send a new code")
    assert len(world.received("parent")) == 2
    for _ in range(10):
        wait(world, minutes=1)
        await invited.press("Send a new code")
    assert "Too many tries today" in invited.text and len(world.received("parent")) == 11


async def test_a_code_typed_into_the_chat_by_mistake_is_no_answer(world, invited):
    await world.play("parent > 1\nparent < (1/6) ...")
    await invited.open(invited.link())
    await invited.press("Send me a code")
    world.skip_unread()
    await world.play("parent > 7\nparent < (1/6) ...")
    assert world.answers() == {}


async def test_a_password_is_chosen_with_the_enrolment_code_and_needed_ever_after(world, browse):
    world.folder.edit("study.yaml", "lead_from: 5", "lead_from: 5, password: true")
    world.folder.parents_only()
    world.enrol()
    await world.play("at 2027-02-15 09:00\nparent < ...")
    parent, given = await browse(), world.respondent("parent").code
    assert "That is not the code" in await parent.sign_in(enrolment_code="123", password="long enough")
    assert "too short" in await parent.press("Continue", enrolment_code=given, password="short")
    assert "About Alma" in await parent.press("Continue", password="long enough")
    assert world.respondent("parent").password.startswith("$argon2id$")

    await parent.press("Take a break")
    assert "That is not the password" in await parent.sign_in(password="a guess")
    assert "About Alma" in await parent.press("Continue", password="long enough")
    world.do(access.renew, world.study, TESTER, "H1")
    assert world.respondent("parent").password == ""


async def test_a_link_dies_with_a_withdrawal(world, invited):
    await invited.sign_in()
    world.do(withdraw, world.study, TESTER, "H1")
    assert "expired" in await invited.press("7") and invited.status == 404
    assert world.answers() == {}
