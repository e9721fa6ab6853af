import pytest

from instruments.mistakes import InputError

REVERSED = (7, 11, 14, 21, 25)
PROBLEM_ITEMS = [n for n in range(1, 26) if n not in (1, 4, 9, 17, 20)]


def sdq(total, impact=2, months=1):
    points = dict.fromkeys(range(1, 26), 0) | dict.fromkeys(PROBLEM_ITEMS[:total], 1)
    codes = {f"q{n}": 2 - point if n in REVERSED else point for n, point in points.items()}
    return codes | {"q26": 2, "q27": months, "q33": 0} | {f"q{28 + n}": 2 if n < impact else 0 for n in range(5)}


async def test_a_family_goes_through_every_timepoint(trial):
    await trial.begin(
        age=15, arm="counselling", registered="2027-02-01", enrolled="2027-02-03", randomised="2027-02-08"
    )
    trial.record("session", "2027-02-10")
    trial.record("adverse_event", "2027-02-10")
    for day in ("02-01", "02-03", "02-10", "03-22", "05-11"):
        await trial.everyone_answers(f"2027-{day} 16:00")
    timetable = trial.timetable()
    assert {name: row["state"] for name, row in timetable.items()} == {
        ".".join(key): "complete" for key in trial.protocol.occasions
    }
    timing = [
        (timetable[name]["days_from_due"], timetable[name]["in_windows"]) for name in ("week_6.child", "week_12.child")
    ]
    assert timing == [(0, "protocol narrow"), (8, "protocol")]
    assert trial.outcomes()["week_12.remission"] == "0"


async def test_problems_are_named_once_and_the_same_ones_are_rated_each_time(trial):
    await trial.begin(age=15, enrolled="2027-02-02", randomised="2027-02-08")
    trial.skip_unread()
    await trial.play("""
        at 2027-02-02 12:00
        child < ... Reply 1 to start. ...
        child > 1
        child < (1/21) What is the problem that you most want help with? ...
        child > exams {child}
        child < Thank you for telling us. ... (2/21) If there is a second problem, what is it? ...
        child > sleep
        child < (3/21) If there is a third, what is it? ...
        child > skip
        child < (4/21) How big is this problem right now: "exams {child}"? ...
        child > 9
        child < (5/21) How big is this problem right now: "sleep"? ...
        child > 6
        child < [chart] Your first rating is 7.5.
        child < (7/21) pss4 q1 ...
    """)
    await trial.go_to("2027-03-22 16:00")
    assert (await trial.say("child", "1")).startswith('(1/50) How big is this problem right now: "exams {child}"?')
    assert "as far back as you can go" in await trial.say("child", "back")
    await trial.say("child", "4", "2")
    assert trial.received("child")[-2].text == "Your ratings so far, oldest first: 7.5, 3."
    assert trial.answers(timepoint="week_6") == {"q1": "4", "q2": "2", "q3": "not_asked"}


async def test_problems_that_were_not_named_at_baseline_are_asked_for_later(trial):
    await trial.begin(age=15, enrolled="2027-02-02", randomised="2027-02-08")
    await trial.go_to("2027-02-02 16:00")
    await trial.say("child", "1", "skip", "skip")
    await trial.go_to("2027-03-22 16:00")
    assert "most want help with" in await trial.say("child", "1")


@pytest.mark.parametrize(
    ("sex", "answers", "eligible"),
    [
        ("male", sdq(19), "1"),
        ("F", sdq(19), "0"),
        ("female", sdq(20), "1"),
        ("other", sdq(20), "1"),
        ("other", sdq(19), None),
        ("male", sdq(20, impact=1), "0"),
        ("male", sdq(20, months=0), "0"),
    ],
)
async def test_the_cut_off_depends_on_sex(trial, sex, answers, eligible):
    await trial.begin(age=15, sex=sex, registered="2027-02-01")
    trial.enter("screening", "child", "sdq_self", **answers)
    assert trial.outcomes()["screening.above_cut_off"] == eligible
    assert ("assessment.staff" in trial.timetable()) == (eligible == "1")


@pytest.mark.parametrize(("age", "agrees", "is_asked"), [(17, "", True), (18, "yes", True), (18, "No", False)])
async def test_from_eighteen_the_parent_is_asked_only_if_the_young_person_agrees(trial, age, agrees, is_asked):
    await trial.begin(age=age, ask_parent=agrees, enrolled="2027-02-01")
    assert ("baseline.parent" in trial.timetable()) == is_asked


@pytest.mark.parametrize(("cell", "message"), [("", "ask_parent: is missing"), ("ja", "Choose from: yes, no")])
async def test_that_agreement_is_never_guessed(trial, cell, message):
    with pytest.raises(InputError, match=message):
        await trial.begin(age=18, ask_parent=cell, enrolled="2027-02-01")
