import pytest

from instruments.mistakes import InputError
from tests.support.folders import TEAM

DEATH = {"began_on": "2027-02-01", "description": "-", "type": "life_threatening", "serious": 1, "causality": 0}


async def test_a_family_goes_through_every_timepoint(trial):
    trial.level = 0.9  # which is 'absent' on the screening checklist
    events = {"registered": "2027-02-01", "enrolled": "2027-02-08", "randomised": "2027-02-10"}
    await trial.begin(age=15, arm="phased", **events, phase_1_ended="2027-04-05", treatment_ended="2027-08-31")
    trial.record("session", "2027-02-16 14:00")
    trial.record("adverse_event", "2027-02-01")
    trial.enter("adverse_event", "staff", "adverse_event", **DEATH)
    trial.do(lambda tx: tx.connection.exec_driver_sql("UPDATE alerts SET notify_at = NULL"))
    for moment in ("02-01 15:00", "02-08 15:00", "02-16 13:00", "02-16 15:30", "04-05 15:00", "08-31 15:00"):
        await trial.everyone_answers(f"2027-{moment}")
    await trial.everyone_answers("2028-02-29 15:00")
    assert {name: row["state"] for name, row in trial.timetable().items()} == {
        ".".join(key): "complete" for key in trial.protocol.occasions
    }
    assert trial.export("scores", timepoint="t1", scale="depression_t")[0]["band"] == "clinical"
    assert not trial.export("answers", timepoint="t2") and trial.export("answers", unblinded=True, timepoint="t2")


async def test_each_session_has_questions_before_and_after_it_with_their_course(trial):
    await trial.begin(age=15)
    for number, (day, rating) in enumerate((("2027-02-02", "7,5"), ("2027-02-09", "9")), 1):
        trial.record("session", f"{day} 14:00", number)
        trial.skip_unread()
        await trial.play(f"at {day} 09:59\nchild quiet\nat {day} 10:00\nchild < ... Reply 1 to start. ...")
        await trial.play(f"at {day} 15:14\nchild quiet\nat {day} 15:15\nchild < ... About 1 min. ...")
        said = await trial.say("child", "1", rating, "8", "8", "8")
    assert said.startswith("Your ratings so far, oldest first: 31.5, 33.")
    assert trial.alerts() == []


async def test_a_session_without_a_time_is_taken_to_last_all_day(trial):
    await trial.begin(age=15)
    assert "It has no time" in trial.record("session", "2027-02-02")[-1]
    before, after = (trial.timetable()[f"{name}_session.child"] for name in ("before", "after"))
    assert (before["opens"][:16], after["opens"][:16]) == ("2027-02-01T20:00", "2027-02-03T07:30")


async def test_several_events_and_a_score_above_four_tell_the_team_not_to_phone_home(trial):
    trial.people["team"] = "team@example.org"
    await trial.begin(age=15, registered="2027-02-01")
    await trial.go_to("2027-02-01 15:00")
    await trial.say("child", "1", *"11", *"2" * 12, *"11111", *"2222")
    assert trial.alerts() == []
    await trial.say("child", "2")
    assert trial.alerts("kind", "level") == [("safety", "normal")]
    assert trial.received("team")[-1].text.startswith("Do not phone the family first.")


@pytest.mark.parametrize("column", ["phone", "email"])
async def test_a_child_and_a_parent_never_share_an_address(trial, column):
    address = "+31612345678" if column == "phone" else TEAM
    with pytest.raises(InputError, match=f"child_{column}: is also a parent's"):
        await trial.begin(age=15, **{f"child_{column}": address, f"parent_{column}": address})


async def test_only_a_life_threatening_event_starts_the_reporting_deadlines(trial):
    await trial.begin(age=15)
    for number, kind in ((1, "life_threatening"), (2, "other")):
        trial.record("adverse_event", "2027-02-01", number)
        trial.enter("adverse_event", "staff", "adverse_event", number, **DEATH | {"type": kind, "serious": 0})
    assert [(row["occurrence"], row["due"]) for row in trial.export("timetable", timepoint="first_report")] == [
        (1, "2027-02-08")
    ]
    trial.clock.move_to(trial.clock.now().replace(day=5))
    trial.enter("first_report", "staff", "report_sent", sent_on="2027-02-05")
    assert trial.timetable()["final_report.staff"]["due"] == "2027-02-13"
