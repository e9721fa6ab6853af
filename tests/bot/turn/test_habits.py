"""People hedge, mistype, say ok, change their minds and look back. None of it misfiles or loses an answer."""

from datetime import timedelta

import pytest

from bot.channels.base import Fate, Outcome
from scheduler.records.people import address_for
from tests.support.folders import PARENT
from tests.support.world import TESTER
from trial import data_lock

TO_THE_END = "\n".join(f"parent > {text}\nparent < ..." for text in ("7", "1", "no", "3", "all quiet here"))


async def test_a_likely_meaning_is_put_back_and_stored_only_on_a_yes(asked):
    await asked.play("""
        parent > 7?
        parent < Did you mean 7? Reply yes or no.
        parent > no
        parent < (1/6) How big ...
        parent > maybe 6
        parent < Did you mean 6? Reply yes or no.
        parent > 8 thanks
        parent < Your first rating is 8. (2/6) ...
        parent > a litle
        parent < Did you mean A little? Reply yes or no.
    """)
    assert asked.answers() == {"q1": "8"}
    assert asked.do(lambda tx: address_for(tx, "sms", PARENT).chat["guess"]) is True, "its value is encrypted"
    await asked.start()
    await asked.play("parent > yes please\nparent < (3/6) ...")
    assert asked.answers() == {"q1": "8", "tired": "1"}


async def test_a_guess_lapses_when_anything_else_comes_between(asked):
    await asked.play("""
        parent > 7?
        parent < Did you mean 7? ...
        parent > her gran is staying with us
        parent < Thank you for telling us. ...
        parent > ok
    """)
    assert asked.answers() == {}


async def test_dont_know_is_offered_skip_and_one_skip_is_then_enough(asked):
    await asked.play("""
        parent > dont know
        parent < That is OK. Your best guess is fine, or text SKIP.
        parent > skip
        parent < (2/6) ...
    """)
    assert asked.answers() == {"q1": "declined"} and asked.alerts() == []


async def test_a_correction_answers_nothing_and_is_shown_the_way_back(asked):
    await asked.play("""
        parent > 4
        parent < ...
        parent > *3
        parent < To change your last answer, text BACK. Or answer this one: (2/6) ...
    """)
    assert asked.answers() == {"q1": "4"}


async def test_ok_after_later_only_agrees(asked):
    await asked.play("""
        parent > later
        parent < No problem. Reply 1 when you are ready. ...
        parent > ok thanks
        at 2027-02-16 07:30
        parent > 1
        parent < (1/6) ...
    """)
    assert asked.answers() == {}


@pytest.mark.parametrize(("when", "stored"), [("09:05", {"q1": "1"}), ("18:00", {})])
async def test_a_1_long_after_an_ok_may_be_the_one_that_we_asked_for(world, when, stored):
    world.folder.parents_only()
    world.enrol()
    await world.play(f"""
        at 2027-02-15 09:00
        parent < ... Reply 1 to start. ...
        parent > ok
        parent < (1/6) ...
        at 2027-02-15 {when}
        parent > 1
        parent < ... ({1 + len(stored)}/6) ...
    """)
    assert world.answers() == stored


async def test_a_repeat_is_no_answer_while_the_question_is_known_to_be_on_its_way(asked):
    async def accept_and_hold(message):
        return Outcome(Fate.ACCEPTED, external_id=f"SM{message.id}")

    asked.sandbox.channels["sms"].send = accept_and_hold
    await asked.play("parent > 2\nparent > 2")
    assert asked.answers() == {"q1": "2"}


async def test_skip_after_back_keeps_the_answer(asked):
    await asked.play("""
        parent > 7
        parent < ...
        parent > back
        parent < (1/6) ... SKIP keeps the answer that was given.
        parent > skip
        parent < (2/6) ...
    """)
    assert asked.answers() == {"q1": "7"}


async def test_back_after_the_end_corrects_and_rescores_and_walking_away_leaves_it_complete(asked):
    await asked.play(f"""
        {TO_THE_END}
        parent > back
        parent < (6/6) Any remarks? ... SKIP keeps the answer that was given.
        parent > back
        parent < (5/6) Was Alma calm? ...
        parent > 1
        parent < (6/6) ...
        at 2027-02-27 12:00
    """)
    assert asked.answers()["calm"] == "0" and asked.answers()["remark"] == "all quiet here"
    assert asked.state() == "complete" and asked.export("scores")[0]["value"] == "2"


async def test_a_change_after_the_end_that_brings_a_new_question_opens_it_again(asked):
    await asked.play(
        TO_THE_END + "\nparent > back\nparent < ..." * 3 + "\nparent > yes\nparent < ... How many times? ..."
    )
    assert asked.state() == "open"
    await asked.play("parent > 2\nparent < ...\nparent > skip\nparent < ...\nparent > skip\nparent < ... Thank you!")
    assert asked.state() == "complete" and asked.answers()["calm"] == "2"


@pytest.mark.parametrize("since", ["a while", "the lock"])
async def test_back_does_not_reach_what_was_finished_before(asked, since):
    await asked.play(TO_THE_END)
    if since == "the lock":
        asked.do(data_lock.lock, asked.study, TESTER)
    else:
        asked.clock.move_to(asked.clock.now() + timedelta(minutes=20))
    await asked.play("parent > back\nparent < There are no questions ...")


async def test_no_is_no_second_problem(world):
    world.folder.parents_only()
    world.folder.edit("study.yaml", "instrument: top_problem", "instrument: youth_top_problems")
    world.enrol()
    await world.play("""
        at 2027-02-15 09:00
        parent < ...
        parent > 1
        parent < ... most want help with? ...
        parent > exams
        parent < ... second problem, ...
        parent > no thats all
        parent < ... "exams"? ...
    """)
    assert world.answers()["problem_2"] == "skipped"


async def test_the_introduction_of_an_item_that_is_not_asked_comes_with_the_next(world):
    world.folder.parents_only()
    world.folder.edit(
        "instruments/nights.yaml", "    if: woke", "    intro: {en: Now the nights., da: Nu nætterne.}\n    if: woke"
    )
    world.enrol()
    await world.play("at 2027-02-15 09:00\nparent < ...")
    for text in ("1", "7", "1", "no", "3"):
        await world.sandbox.write("sms", PARENT, text)
    calm, remark = (each.text for each in world.received("parent")[-2:])
    assert calm.startswith("Now the nights.\n(5/6)") and remark.startswith("(6/6)")


async def test_a_correction_just_after_the_end_brings_the_last_question_and_later_then_promises_nothing(asked):
    await asked.play(f"""
        {TO_THE_END}
        parent > *2
        parent < (6/6) Any remarks? ...
        parent > later
        parent < Your answers are saved.
    """)
    assert asked.state() == "complete"
