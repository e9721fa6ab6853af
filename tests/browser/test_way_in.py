import csv
import io
from collections import Counter

import pytest

from console.analysis.exports.cells import write_table
from console.analysis.exports.stages import stage_rows
from console.simulation.made_up_answers import answer_the_rest
from tests.browser.conftest import set_up_account
from tests.support.browser import needs_browser
from tests.support.codes import fresh_code
from tests.support.intake import PDF
from tests.support.templates import Trial

pytestmark = needs_browser
ELIGIBLE = {"Class of": "Anxiety", "Aged 6": "Yes", "in Danish": "Yes"}
ELIGIBLE |= dict.fromkeys(("Signs of", "Learning", "earlier diagnosis", "Took part", "Unable"), "No")


@pytest.fixture
async def trial(tmp_path):
    trial = Trial(tmp_path / "mind_my_mind", "mind_my_mind")
    trial.protocol = trial.study
    await trial.start()
    yield trial
    await trial.stop()
    trial.database.close()


async def register(tab, name, phone):
    await tab.open("/register")
    await tab.fill(
        {"Name": name, "Date of birth": "2019-06-10", "Language": "English", "Site": "North", "Region": "Zealand"}
    )
    await tab.fill({"Sex": "Female", "Custody": "Sole", "Parent's name": "Kim", "Parent's phone": phone})
    await tab.fill({"Parent's dawba login": "https://interview.example.org/1"})
    await tab.click("Save")


async def consent(tab, document=None):
    step = tab.page.locator(".now")
    await tab.fill({"Given by": "Kim", "Version of the form": "3"}, step)
    if document:
        await step.get_by_label("Signed document").set_input_files(
            {"name": "s.pdf", "mimeType": "application/pdf", "buffer": document}
        )
    await tab.click("Record the consent", within=step)


async def answer(trial, phone, moment, level):
    await trial.go_to(moment)
    await answer_the_rest(trial.sandbox, "sms", phone, trial.random, level)
    await trial.sandbox.service.catch_up()


async def test_one_family_gets_to_week_2_another_screens_out_and_the_report_counts_both(trial, serve, monkeypatch):
    monkeypatch.setattr("console.accounts.passes._is_live", lambda tx, held: True)  # the weeks go by in one sitting
    new_tab, first, second, child = await serve(trial), "+4520300011", "+4520300012", "+4520300013"
    tab, leader = await new_tab(), await new_tab()
    await set_up_account(trial, tab, "psychologist", "coordinator")
    await set_up_account(trial, leader, "leader", "coordinator")

    await register(tab, "Alma Berg", first)
    await trial.go_to("2027-02-01 13:00")
    assert not trial.sandbox.handsets[first], "nobody is messaged without consent"
    await tab.look("way-in-consent")
    await consent(tab)
    await register(tab, "Ida Lund", second)
    await consent(tab)
    await answer(trial, first, "2027-02-01 15:00", 0.8)
    await answer(trial, second, "2027-02-02 15:00", -1)
    await answer(trial, first, "2027-02-02 17:00", 0.8)
    await tab.open("/")
    await tab.sees("They are screened out at 'SDQ above the cut-off'")
    await tab.look("today-intake")

    await tab.follow("Visitation")
    for question, given in ELIGIBLE.items():
        await tab.page.get_by_role("group", name=question).get_by_label(given, exact=True).check()
    await tab.click("Save the answers")
    await tab.follow("Way in")
    await tab.follow("Top problem")
    await tab.fill({"Top problem": "being left alone", "Child's phone": child})
    await tab.click("Save")
    await tab.follow("Way in")
    await consent(tab, PDF)
    await tab.fill({"A new code from your app": fresh_code(trial, "psychologist")})
    await tab.click("Approve")
    await tab.sees("somebody else must approve")
    await trial.sandbox.service.catch_up()
    assert "waits for approval" in trial.sandbox.handsets["team@example.org"][-1].text

    await leader.open("/participants/MMM-0001/intake")
    async with leader.page.expect_download() as download:
        await leader.page.get_by_role("link", name="Signed document").click()
    assert (await (await download.value).path()).read_bytes() == PDF
    await leader.look("way-in-approval")
    await leader.fill({"A new code from your app": fresh_code(trial, "leader")})
    await leader.click("Approve")
    await leader.follow("Overview")
    await leader.unfold("Record or correct an event")
    await leader.fill({"Event": "Dawba done"})
    await leader.click("Record")
    await answer(trial, first, "2027-02-03 15:00", 0.5)
    await answer(trial, child, "2027-02-04 15:00", 0.5)

    await leader.follow("Way in")
    await leader.sees("Problem: Anxiety")
    await leader.page.get_by_label("This is the right child").check()
    await leader.look("way-in-randomise")
    await leader.click("Randomise")
    await answer(trial, first, "2027-02-18 15:00", 0.3)
    await answer(trial, child, "2027-02-18 16:00", 0.3)
    await leader.open("/participants/MMM-0001")
    await leader.look("case-mind-my-mind")
    assert [row["state"] for row in trial.export("timetable", timepoint="week_2")] == ["complete"] * 2

    await leader.follow("Data")
    await leader.click("Open the report")
    await leader.look("report")
    write_table(raw := io.StringIO(), trial.do(lambda tx: list(stage_rows(tx, trial.protocol))))
    rows = list(csv.DictReader(raw.getvalue().splitlines()))
    counts = Counter("randomised" if row["randomised_on"] else row["exit"] for row in rows)
    assert counts == {"randomised": 1, "ineligible": 1}
    for name, count in (
        ("registered", len(rows)),
        ("randomised", counts["randomised"]),
        ("excluded", counts["ineligible"]),
    ):
        assert await leader.page.locator(f'[data-count="{name}"]').first.text_content() == str(count)
