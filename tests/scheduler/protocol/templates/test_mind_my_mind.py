from datetime import date, timedelta

import pytest

from flows.answer_sheet import Key
from instruments.mistakes import InputError
from instruments.scoring import score
from tests.support.instruments import answers

CALM_SDQ = {f"q{n}": 2 if n in (7, 11, 14, 21, 25) else 0 for n in range(1, 26)}
EXCLUSIONS = ("severe_disorder", "learning_needs", "prior_diagnosis", "took_part_before", "cannot_attend")
FOLLOW_UP = {"q34": 2, "q35": 2}


def week(number):
    return f"{date(2027, 3, 1) + timedelta(weeks=number)} 15:00"


def sdq(impact):
    points = {f"q{28 + n}": 2 if n < impact else 0 for n in range(5)}
    return CALM_SDQ | {"q5": 2, "q12": 2, "q26": 2, "q33": 1} | points


async def test_a_family_goes_through_every_timepoint(trial):
    trial.staff_say = {Key("eligibility", item): "0" for item in EXCLUSIONS}
    await trial.begin(age=12, arm="treatment", registered="2027-02-01")
    await trial.everyone_answers("2027-02-01 15:00")
    await trial.everyone_answers("2027-02-02 15:00")
    trial.record("enrolled", "2027-02-08")
    await trial.everyone_answers("2027-02-08 15:00")
    assert "https://interview.example.org/11" in trial.received("parent")[-1].text
    for event, day in (("dawba_done", "2027-02-15"), ("randomised", "2027-03-01"), ("session", "2027-03-08")):
        trial.record(event, day)
    await trial.everyone_answers("2027-02-15 15:00")
    for number in (1, *range(2, 15, 2), 18, 26):
        await trial.everyone_answers(week(number))

    timetable = trial.timetable()
    planned = {".".join(key) for key in trial.protocol.occasions}
    planned -= {"meeting_1.staff", "meeting_2.staff", "adverse_event.staff"}
    assert {name: row["state"] for name, row in timetable.items()} == dict.fromkeys(planned, "complete")
    assert set(trial.alerts("kind", "state")) == {("intake", "closed"), ("message", "open")}
    assert None not in trial.outcomes().values()
    assert trial.outcomes().keys() - trial.outcomes(unblinded=False).keys() == {
        "sessions_held",
        "boosters_held",
        "adherent",
    }
    assert trial.export("scores", timepoint="week_18", instrument="chu9d_self")[0]["value"] is None


@pytest.mark.parametrize(("impact", "goes_on"), [(1, True), (0, False)])
async def test_the_second_screening_waits_for_a_score_above_the_cut_off(trial, impact, goes_on):
    await trial.begin(age=7, registered="2027-02-01")
    await trial.go_to("2027-02-20 10:00")
    trial.enter("screening_1", "parent", "sdq_parent", q27=2, **sdq(impact))
    assert trial.timetable().get("screening_2.parent", {}).get("due") == ("2027-02-20" if goes_on else None)


async def test_the_interview_link_is_chased_until_the_team_records_it_as_done(trial):
    await trial.begin(age=7, enrolled="2027-02-02", teacher_phone="+4520300003")
    trial.skip_unread()
    await trial.play("""
        at 2027-02-02 09:00
        parent < Mind My Mind: ... About 45 min. Reply 1 to start. ...
        parent > 1
        parent < The interview is on another website. Here is your own login: https://interview.example.org/11
        parent > thanks
        parent quiet
        at 2027-02-04 09:00
        parent < ... Reply 1 to start. ...
        parent > 1
        parent < The interview ...
    """)
    trial.record("dawba_done", "2027-02-05")
    await trial.play("at 2027-02-05 09:00\nparent < ... We have questions about ...")
    assert trial.timetable()["dawba.parent"]["state"] == "complete"


async def test_a_missing_login_tells_the_team_which_column_to_fill(trial):
    await trial.begin(age=7, enrolled="2027-02-02", parent_dawba_login="")
    await trial.go_to("2027-02-02 10:00")
    [(kind, summary)] = trial.alerts("kind", "summary", role="parent")
    assert kind == "not_offered" and "parent_dawba_login" in summary


@pytest.mark.parametrize(
    ("baseline", "later", "harm"),
    [
        ({}, {"q23": 2}, "1"),
        ({"q23": 2}, {"q23": 2}, "0"),
        ({"q23": 2}, {"q24": 2}, "1"),
        ({}, {"q1": 2, "q23": 1}, "0"),
        ({}, {"q23": "skipped"}, None),
        (None, {}, None),
    ],
)
async def test_harm_is_an_item_newly_at_its_worst_and_is_missing_without_both_forms(trial, baseline, later, harm):
    await trial.begin(age=9, dawba_done="2026-08-01", randomised="2026-08-10")
    for timepoint, codes in (("baseline", baseline), ("week_18", later)):
        if codes is not None:
            trial.enter(timepoint, "child", "mfq_child", **{f"q{n}": 0 for n in range(1, 34)} | codes)
    assert trial.outcomes()["week_18.harm_mood"] == harm


@pytest.mark.parametrize(("impact", "responder", "below"), [(3, "0", "0"), (2, "1", "0"), (0, "1", "1")])
async def test_a_responder_is_at_least_one_point_of_impact_better(trial, impact, responder, below):
    await trial.begin(age=9, dawba_done="2026-08-01", randomised="2026-08-10")
    trial.enter("baseline", "parent", "sdq_parent", q27=2, **sdq(3))
    trial.enter("week_18", "parent", "sdq_parent_followup", **sdq(impact), **FOLLOW_UP)
    outcomes = trial.outcomes()
    assert (outcomes["week_18.responder"], outcomes["week_18.below_cut_off"]) == (responder, below)
    assert outcomes["week_26.responder"] is None


async def test_nine_held_sessions_are_adherent_and_neither_a_booster_nor_a_cancelled_one_counts(trial):
    await trial.begin(age=9, arm="treatment")
    for number in range(1, 12):
        assert trial.outcomes()["adherent"] == "0"
        trial.record("session", f"2027-01-{number + 10}", number)
        held = {"held": 2 if number == 5 else 1, "came": "child", "goals": "-", "modules": "-", "homework": "NA"}
        codes = {"held": 0, "cancelled_by": "family", "cancelled_why": "illness"} if number == 4 else held
        trial.enter("session", "staff", "session_record", number, course="continues", **codes)
    assert (trial.outcomes()["sessions_held"], trial.outcomes()["adherent"]) == ("9", "1")


async def test_usual_care_has_meetings_that_a_blind_export_leaves_out(trial):
    await trial.begin(age=9, arm="usual_care", randomised="2027-02-01", session="2027-02-03")
    assert [trial.timetable()[f"meeting_{n}.staff"]["due"] for n in (1, 2)] == ["2027-02-14", "2027-05-31"]
    assert not [row for row in trial.export("timetable") if "meeting" in row["timepoint"]]
    with pytest.raises(InputError, match="no such assessment"):
        trial.enter("session", "staff", "session_record", held=0)
    await trial.go_to("2027-02-15 08:00")
    assert ("form_due", "A staff form is not filled in. It was due on 2027-02-14.") in [
        (row["kind"], row["summary"]) for row in trial.export("alerts", unblinded=True)
    ]


async def test_harm_by_domain_needs_a_baseline_with_nothing_at_its_worst(trial):
    await trial.begin(age=9, dawba_done="2026-06-01", randomised="2026-06-10")
    for timepoint, worst in (("baseline", "q23"), ("week_18", "q24")):
        trial.enter(timepoint, "child", "mfq_child", **{f"q{n}": 0 for n in range(1, 34)} | {worst: 2})
    names = ("week_18.harm_mood", "week_18.harm_mood_domain", "week_26.harm_mood_domain")
    assert [trial.outcomes()[name] for name in names] == ["1", "0", None]


@pytest.mark.parametrize(
    ("form", "items", "most"), [("scas_parent", 38, 38), ("scas_child", 44, 38), ("mfq_child", 33, 33)]
)
async def test_the_skips_that_are_allowed_leave_a_total(trial, form, items, most):
    instrument = trial.study.files[form].instrument
    names = [f"q{n}" for n in range(1, items + 1)]
    totals = [score(instrument, answers(names, "- " * skips + "1 " * items))["total"] for skips in (0, 5, 6)]
    assert totals == [str(most), str(most), None]
    subscales = [part for name, scale in instrument.scores.items() if name != "total" for part in scale.parts]
    assert not subscales or sorted(subscales) == sorted(instrument.scores["total"].parts)


async def test_a_declined_impact_item_makes_nobody_a_responder(trial):
    await trial.begin(age=9, dawba_done="2026-08-01", randomised="2026-08-10")
    trial.enter("baseline", "parent", "sdq_parent", q27=2, **sdq(3))
    trial.enter("week_18", "parent", "sdq_parent_followup", **sdq(3) | {"q28": "declined"}, **FOLLOW_UP)
    assert trial.outcomes()["week_18.responder"] is None
