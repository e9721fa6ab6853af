"""What is typed on the web form is heard, whatever becomes of the page."""

from datetime import timedelta

import pytest

from scheduler.timing.participation import withdraw
from tests.bot.turn.test_hearing import passed_on
from tests.support.world import TESTER


@pytest.fixture
async def at_the_remark(invited):
    await invited.sign_in()
    for label in ("7", "Continue", "A lot", "No", "A little"):
        await invited.press(label)
    return invited


async def test_a_free_text_answer_is_passed_on_once_and_they_are_told(world, at_the_remark):
    page = at_the_remark.page
    assert 'dir="auto"' in at_the_remark.html
    assert "will read it" in await at_the_remark.press("Next", typed="a hard week") and "Call 112" in at_the_remark.text
    await at_the_remark.press("Next", page=page, typed="a hard week")
    assert passed_on(world) == ["a hard week"]


async def test_words_above_a_press_of_skip_are_passed_on(world, at_the_remark):
    await at_the_remark.press("Skip", typed="I would rather talk to someone")
    assert passed_on(world) == ["I would rather talk to someone"] and world.answers()["remark"] == "skipped"


async def test_words_typed_as_the_visit_ran_out_are_passed_on_and_offered_again(world, at_the_remark):
    world.clock.move_to(world.clock.now() + timedelta(minutes=45))
    assert "will read it" in await at_the_remark.press("Next", typed="mornings are calmer")
    assert "remark" not in world.answers() and passed_on(world) == ["mornings are calmer"]
    assert "mornings are calmer" in await at_the_remark.sign_in()


async def test_danger_typed_as_they_are_withdrawn_is_still_heard_but_not_from_a_forged_page(world, at_the_remark):
    page = at_the_remark.page
    world.do(withdraw, world.study, TESTER, "H1")
    await at_the_remark.press("Next", typed="she wants to die", writer=f"{world.respondent('parent').id}.00")
    assert world.alerts() == []
    assert "We are telling the study team" in await at_the_remark.press("Next", page=page, typed="she wants to die")
    assert world.alerts("level", "role") == [("urgent", "parent")]
