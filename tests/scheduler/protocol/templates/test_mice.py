import pytest


async def test_a_family_goes_through_every_timepoint(trial):
    await trial.begin(age=9, arm="treatment", registered="2027-02-01", enrolled="2027-02-10", randomised="2027-02-28")
    trial.record("adverse_event", "2027-02-10")
    for day in ("2027-02-01", "2027-02-10", "2027-08-21", "2027-08-28", "2028-03-21"):
        await trial.everyone_answers(f"{day} 16:00")
    timetable = trial.timetable()
    assert {name: row["state"] for name, row in timetable.items()} == {
        ".".join(key): "complete" for key in trial.protocol.occasions
    }
    timing = [
        (timetable[n]["days_from_due"], timetable[n]["in_windows"]) for n in ("month_6.parent", "month_12.parent")
    ]
    assert timing == [(-7, "protocol extended"), (22, "extended")]


@pytest.mark.parametrize(
    ("age", "forms"),
    [
        (3, "sdq_parent_2_4 pedsql_epilepsy_toddler"),
        (4, "sdq_parent_followup pedsql_epilepsy_toddler"),
        (5, "sdq_parent_followup pedsql_epilepsy_parent"),
    ],
)
async def test_the_age_at_entry_picks_the_forms_for_good(trial, age, forms):
    await trial.begin(age=age, randomised="2027-02-01")
    assert trial.timetable()["month_12.parent"]["instruments"].startswith(forms)


async def test_a_parents_thoughts_of_death_bring_a_crisis_text_for_an_adult(trial):
    await trial.begin(age=9, enrolled="2027-02-01")
    trial.folder.edit("study.yaml", "[about_the_child, about_the_parent]", "[about_the_parent]")
    trial.folder.edit("study.yaml", "      - *sdq\n      - &toddler", "      - &toddler")
    trial.folder.edit("study.yaml", "if: entry_age >= 5}", "if: entry_age >= 15}")
    trial.record("randomised", "2027-02-01")
    await trial.start()
    await trial.go_to("2027-07-26 10:00")
    trial.enter("month_6", "parent", "sdq_parent_followup", **{f"q{n}": 0 for n in (*range(1, 27), 34, 35)})
    assert "phq9 q9" in await trial.say("parent", "1", *"1" * 8)
    assert "Samaritans" in await trial.say("parent", "2")
    assert ("safety", "urgent") in trial.alerts("kind", "level")


@pytest.mark.parametrize(
    ("age", "form", "impact", "goes_on"), [(3, "sdq_parent_2_4", 2, True), (9, "sdq_parent", 1, False)]
)
async def test_the_interview_waits_for_an_sdq_above_the_threshold(trial, age, form, impact, goes_on):
    await trial.begin(age=age, registered="2027-02-01")
    await trial.go_to("2027-02-02 10:00")
    codes = {f"q{n}": 1 for n in range(1, 34)} | {"q28": impact + 1}
    trial.enter("screening", "parent", form, **codes)
    assert ("interview.staff" in trial.timetable()) == goes_on


@pytest.mark.parametrize(("first", "second", "had"), [(1, 0, "1"), (0, None, "0"), (None, 1, "1"), (None, None, None)])
async def test_covid_counts_if_either_interview_found_it(trial, first, second, had):
    await trial.begin(age=9, randomised="2025-12-01")
    for timepoint, code in (("month_6", first), ("month_12", second)):
        if code is not None:
            trial.enter(timepoint, "staff", "covid_status", tested_positive=code)
    assert trial.outcomes()["had_covid"] == had
