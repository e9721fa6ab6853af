from bot.channels.base import Fate
from scheduler.records import alerts
from tests.support.folders import PARENT
from tests.support.world import TESTER

DIARY = "  - {id: 'day_{day}', after: randomised, days: 1-7, ask: [{instrument: top_problem, of: parent}]%s}\n"


def keep_a_diary(world, more=""):
    """From Tuesday 2 February."""
    world.folder.edit("study.yaml", "timepoints:\n", "timepoints:\n" + DIARY % more)
    world.enrol()


def invited(day, reminded=False):
    reminder = f"at 2027-02-0{day} 12:00\nparent < ... Open until {day} February. ...\n"
    return f"at 2027-02-0{day} 09:00\nparent < ... About 1 min. ...\n" + reminder * reminded


ANSWER = "parent > 1\nparent < ... How big ...\nparent > 4\nparent < ...\n"


async def test_one_missed_day_brings_one_reminder_and_no_alert(world):
    keep_a_diary(world)
    await world.play(invited(2, reminded=True) + invited(3) + ANSWER + invited(4, reminded=True) + invited(5))
    assert not world.alerts()
    assert [row["timepoint"] for row in world.export("answers")] == ["day_2"]


async def test_a_run_of_silence_is_one_alert_and_no_more_reminders_until_an_answer_ends_it(world):
    keep_a_diary(world)
    await world.play(f"""
        team quiet
        {invited(2, reminded=True)}
        {invited(3, reminded=True)}
        at 2027-02-04 00:00
        team < ... The diary has had no answer on 2 days in a row. ...
        {invited(4)}
    """)
    world.do(alerts.acknowledge, TESTER, 1)
    await world.play(invited(5) + invited(6))
    assert world.alerts() == [("no_response", "parent", "acknowledged")]
    await world.play(ANSWER + invited(7, reminded=True))
    assert world.alerts() == [("no_response", "parent", "closed")]


async def test_a_ladder_of_its_own_also_alerts_once_for_a_run(world):
    keep_a_diary(world, ", follow_up: [{after: 6 hours, do: alert_team}]")
    await world.play(f"{invited(2)}at 2027-02-02 15:00\nteam < ...\n{invited(3)}{invited(4)}at 2027-02-05 08:00")
    assert len(world.alerts()) == 1


async def test_yesterdays_question_takes_no_answer_today_however_late_it_may_be(world):
    keep_a_diary(world, ", late: 3 days, follow_up: []")
    await world.play(f"""
        {invited(2)}
        parent > 1
        parent < ... How big ...
        {invited(3)}
        parent > 8
        parent < ... Reply 1 ...
        {ANSWER}
    """)
    assert [(row["timepoint"], row["value"]) for row in world.export("answers")] == [("day_2", "4")]


async def test_a_day_that_is_being_answered_at_midnight_can_be_finished_within_the_hour(world):
    keep_a_diary(world, ", follow_up: []")
    begun = "at 2027-02-0{0} 23:58\nparent > 1\nparent < ... How big ...\n".format
    await world.play(f"""
        {invited(2)}{begun(2)}
        at 2027-02-03 00:05
        parent > 7
        parent < ... Thank you! ...
        {invited(3)}{begun(3)}
        at 2027-02-04 01:05
        parent > 8
        parent < Those questions have now closed. ...
    """)
    assert [(row["timepoint"], row["value"]) for row in world.export("answers")] == [("day_1", "7")]


async def test_an_outage_or_a_dead_number_is_reported_once(world):
    keep_a_diary(world)
    await world.start(at="2027-02-05 08:00")
    next(each for each in world.sandbox.service.channels if each.name == "sms").refusing[PARENT] = Fate.UNREACHABLE
    await world.play("at 2027-02-05 12:00")
    world.do(alerts.close, TESTER, 2)
    await world.play("at 2027-02-10 12:00")
    assert [kind for (kind,) in world.alerts("kind")] == ["not_offered", "unreachable"]


def test_a_day_on_which_the_role_cannot_be_written_to_is_not_planned(store):
    store.folder.edit("study.yaml", "timepoints:\n", "timepoints:\n" + (DIARY % "").replace("parent", "teacher"))
    store.enrol()
    days = [row["due"][-2:] for row in store.export("timetable") if row["timepoint"].startswith("day")]
    assert days == ["02", "03", "04", "05", "08"]
