"""Following up to the end of the window."""

import pytest

from bot.notes import write_to
from instruments.mistakes import InputError
from tests.support.folders import family
from tests.support.world import TESTER
from trial.events import record_event


def follow_up(world, *steps):
    world.folder.parents_only()
    world.folder.append("study.yaml", f"follow_up: [{', '.join(steps)}]\n")


async def test_a_last_reminder_comes_before_closing(world):
    follow_up(world, "{before_closing: 2 days, do: remind}", "{before_closing: 30 days, do: remind}")
    world.enrol()
    await world.play("""
        at 2027-02-15 09:00
        parent < ...
        at 2027-02-22 08:59
        at 2027-02-28 09:00
        parent < ... Open until 23 February. ...
    """)
    assert world.received("parent")[-1].at.day == 22


async def test_a_teachers_last_reminder_comes_before_the_weekend(world):
    follow_up(world, "{before_closing: 2 days, do: remind}")
    world.folder.edit("study.yaml", "late: 14 days", "late: 13 days")
    world.enrol()
    await world.play("at 2027-06-07 08:00\nteacher < ...\nat 2027-06-18 08:00\nteacher < ... Open until 20 June. ...")


@pytest.mark.parametrize("step", ["{do: remind}", "{after: 1 day, before_closing: 1 day, do: remind}"])
def test_a_step_is_counted_one_way(store, step):
    follow_up(store, step)
    with pytest.raises(InputError, match="either 'after' or 'before_closing'"):
        store.enrol()


async def test_later_brings_one_reminder_although_the_study_has_none_left(world):
    follow_up(world)
    world.enrol()
    await world.play("""
        at 2027-02-15 10:00
        parent < ...
        parent > later
        parent < No problem. ...
        at 2027-02-16 10:00
        at 2027-02-28 10:00
        parent < ... Open until 23 February. Reply 1 to start. ...
    """)


async def test_a_corrected_number_is_followed_up_afresh(world):
    world.folder.parents_only()
    world.enrol(family(parent_phone="+4520300077"))
    await world.play("at 2027-02-20 12:00")
    world.enrol()
    await world.play("parent < ... Reply 1 to start. ...\nat 2027-02-22 12:00\nparent < ... Open until ...")


async def test_a_corrected_date_takes_back_an_invitation_that_nobody_has_begun(world):
    world.folder.parents_only()
    world.enrol()
    await world.play("at 2027-02-21 12:00\n" + "parent < ...\n" * 3)
    assert "week_2, parent: due 2027-03-15" in world.do(
        record_event, world.study, TESTER, "H1", "randomised", "2027-03-01"
    )
    await world.play("at 2027-03-15 08:59\nat 2027-03-15 09:00\nparent < ... Reply 1 to start. ...")
    assert world.alerts() == [("no_response", "parent", "closed")]


async def test_a_note_from_the_team_does_not_capture_the_reply_to_a_later_invitation(world):
    world.folder.parents_only()
    world.enrol()
    await world.start()
    world.do(write_to, world.sandbox.service.setup, TESTER, world.respondent("parent"), "Welcome to the study.")
    await world.play("parent < ...\nat 2027-02-15 09:00\nparent < ...\nparent > yes\nparent < (1/6) ...")
    assert world.alerts() == []
