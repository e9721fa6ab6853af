from scheduler.timing.participation import withdraw
from tests.support.folders import family
from tests.support.world import TESTER
from trial.events import record_event

FINISH = """
    parent > 5
    parent < ... tired? ...
    parent > 1
    parent < ... wake at night? ...
    parent > no
    parent < ... calm? ...
    parent > 3
    parent < ... remarks? ...
    parent > skip
    parent < ... Thank you!
"""


async def test_silence_brings_two_reminders_and_an_alert_that_closes_itself(world):
    world.folder.parents_only()
    world.enrol()
    await world.play(f"""
        at 2027-02-15 09:00
        parent < ... Reply 1 to start. ...
        team quiet
        at 2027-02-17 08:59
        at 2027-02-17 09:00
        parent < Harbour study: Hi Jonas. We have questions about Alma. Open until 23 February. Reply 1 to start. ...
        at 2027-02-19 09:00
        parent < ... Open until ...
        at 2027-02-21 08:59
        at 2027-02-21 09:00
        team < Harbour study: no response alert H1 Alert 1 (H1, parent, week_2): They have not answered. ...
        at 2027-02-22 12:00
        parent > 1
        parent < (1/6) ...
        {FINISH}
        at 2027-02-28 12:00
    """)
    assert world.alerts() == [("no_response", "parent", "closed")]


async def test_the_ladder_counts_from_when_the_invitation_was_really_sent(world):
    world.folder.parents_only()
    world.enrol()
    await world.start(at="2027-02-16 22:00")
    await world.play("""
        parent quiet
        at 2027-02-17 09:00
        parent < ... About 2 min. ...
        at 2027-02-19 08:59
        at 2027-02-19 09:00
        parent < ... Open until ...
    """)


async def test_after_a_reminder_the_next_reply_brings_the_open_question(asked):
    await asked.play("""
        parent > 7
        parent < ... tired? ...
        at 2027-02-17 09:00
        parent < Harbour study: ... Reply 1 to carry on. STOP ends these texts.
        parent > 1
        parent < (2/6) Was Alma tired? ...
    """)
    assert asked.answers() == {"q1": "7"}


async def test_a_reminder_never_breaks_into_a_conversation(asked):
    await asked.play("""
        at 2027-02-17 08:30
        parent > 7
        parent < ... tired? ...
        at 2027-02-17 09:25
        parent > 2
        parent < ... wake at night? ...
        at 2027-02-17 10:25
        at 2027-02-17 10:26
        parent < ... carry on. ...
    """)


async def test_one_reminder_to_the_parent_covers_the_child_too(world):
    world.enrol()
    await world.play("""
        at 2027-02-15 14:00
        parent < ... About 2 min. ...
        child < Harbour study: Hi Alma. We have questions for you. ...
        at 2027-02-17 09:00
        parent < ... Open until ... Questions are waiting for Alma to answer.
        at 2027-02-17 20:00
        child < ... Open until ...
        parent > 1
        parent < (1/6) ...
    """)
    await world.play(f"""
        {FINISH}
        at 2027-02-19 14:00
        child < ... Open until ...
        parent < Harbour study: Questions are waiting for Alma to answer. STOP ends these texts.
    """)


async def test_an_outage_sends_only_what_is_still_open_and_one_summary(world):
    world.enrol()
    await world.start(at="2027-03-02 15:00")
    await world.play("""
        parent < ... About 2 min. ...
        child < ... About 1 min. ...
        team < Harbour study: 2 alerts ... closed before an invitation could be sent. ...
        at 2027-03-03 20:00
    """)
    assert (world.state("week_2"), world.state("week_4")) == ("missed: not_offered", "open")


async def test_reminders_missed_in_an_outage_become_one(asked):
    await asked.start(at="2027-02-20 12:00")
    await asked.play("parent < ... Open until ...\nat 2027-02-23 20:00")


async def test_a_window_shorter_than_the_ladder_still_ends_with_a_person(world):
    world.folder.parents_only()
    world.folder.edit("study.yaml", "late: 8 days", "late: 1 day")
    world.enrol()
    await world.play("at 2027-02-17 00:00\nteam < ... They have not answered. It has closed. ...")
    assert world.state() == "missed: no_response"


async def test_a_corrected_date_moves_what_is_unsent_and_repeats_nothing(asked):
    await asked.play(FINISH)
    moved = asked.do(record_event, asked.study, TESTER, "H1", "randomised", "2027-02-08")
    assert moved == [
        "week_4, parent: due 2027-03-08",
        "week_18, teacher: due 2027-06-14",
        "week_2, parent: stays due 2027-02-15, since it is begun",
    ]
    await asked.play("at 2027-03-08 08:59\nat 2027-03-08 09:00\nparent < ... Reply 1 to start. ...")


async def test_a_mistyped_year_can_be_corrected_without_alerts(world):
    world.folder.parents_only()
    world.enrol(family(randomised="2026-02-01"))
    assert world.state() == "missed: already_past"
    world.enrol(family())
    await world.play("team quiet\nat 2027-02-15 09:00\nparent < ... Reply 1 to start. ...")


async def test_a_repeating_event_plans_an_assessment_each_time(world):
    world.folder.edit(
        "study.yaml", "chat:", "  - {id: after_session, after: session, ask: [{instrument: mood, of: child}]}\nchat:"
    )
    world.enrol()
    for number, day in ((1, "2027-02-03 15:30"), (2, "10/02/2027")):
        world.do(record_event, world.study, TESTER, "H1", "session", day, number)
    rows = world.export("timetable", timepoint="after_session")
    assert [(row["occurrence"], row["due"]) for row in rows] == [(1, "2027-02-03"), (2, "2027-02-10")]


async def test_a_score_can_open_a_later_timepoint(world):
    world.folder.parents_only()
    ask = "{instrument: mood, of: child, if: week_2.parent.nights.total == 0}"
    gated = f"  - {{id: extra, after: randomised, at: 3 weeks, ask: [{ask}]}}"
    world.folder.edit("study.yaml", "chat:", f"{gated}\nchat:")
    world.enrol()
    assert not world.export("timetable", timepoint="extra")
    await world.play(f"at 2027-02-15 09:00\nparent < ...\nparent > 1\nparent < ...\n{FINISH}")
    assert world.state("extra", "child") == "planned"


async def test_withdrawal_ends_all_contact_and_keeps_the_answers(asked):
    await asked.play("parent > 7\nparent < ... tired? ...")
    asked.do(withdraw, asked.study, TESTER, "H1")
    asked.enrol()
    await asked.play("""
        parent > 2
        teacher quiet
        team quiet
        at 2027-07-01 12:00
    """)
    assert asked.answers() == {"q1": "7"}
    assert (asked.state(), asked.state("week_4")) == ("partial: withdrawn", "cancelled: withdrawn")


async def test_one_respondent_can_withdraw_alone(world):
    world.enrol()
    world.do(withdraw, world.study, TESTER, "H1", "parent")
    await world.play("parent quiet\nat 2027-02-17 15:00\nchild < ... About ...\nchild < ... Open until ...")
