import io
import re
import zipfile

import pytest

from tests.support.codes import fresh_code
from tests.support.folders import PARENT, family

ROSTER = "id;name;date_of_birth;top_problem;parent_phone\nH2;Søren Ås;{born};exams;20 30 00 12\n"


@pytest.fixture
async def coordinator(team):
    return await team.browser("north")


async def test_an_urgent_alert_is_read_assigned_acknowledged_and_closed_with_a_note(team, coordinator):
    assert "+45 20 30 00 02" in await coordinator.open("/") and "Crisis text, SMS" in coordinator.text
    assert "<script>she wants to die</script>" in await coordinator.follow("Read what was written")
    assert "<script>" not in coordinator.html
    assert "cannot see this alert" in await coordinator.press("Save", assigned_to="south", note="kept")
    assert coordinator.page.forms[-2]["fields"]["note"] == "kept"
    assert "Assigned to admin." in await coordinator.press("Acknowledge", assigned_to="admin", note="")
    assert "Say what was done" in await coordinator.press("Close")
    assert "No urgent alert is open." in await coordinator.press("Close", note="Spoke to her father.")
    assert "Spoke to her father." in await coordinator.open("/alerts/1")
    assert "Alert read" in await coordinator.open("/audit")


async def test_answers_are_taken_by_phone_and_corrected_with_a_reason(team, coordinator):
    await coordinator.open(team.assessment() + "?edit")
    assert "give a reason" in await coordinator.press("Save the answers", **{"top_problem.q1": "6", "nights.woke": "0"})
    assert team.world.answers(role="parent") == {"q1": "7", "tired": "2"}
    await coordinator.press(
        "Save the answers", reason="a slip of the thumb", **{"nights.calm": "1", "nights.remark": "skipped"}
    )
    assert "Before: 7" in coordinator.text and team.world.state() == "complete"
    assert team.world.answers(role="parent").items() >= {"q1": "6", "woke": "0", "remark": "skipped"}.items()


async def test_a_page_that_is_out_of_date_does_not_undo_what_the_family_changed(team, coordinator):
    await coordinator.open(team.assessment() + "?edit")
    await team.world.play("parent > back\nparent < ...\nparent > 1\nparent < ...")
    await coordinator.press("Save the answers", reason="by phone", **{"nights.woke": "0"})
    assert team.world.answers(role="parent")["tired"] == "0"


async def test_a_missed_assessment_is_reopened_and_an_open_one_sent_again(team):
    await team.world.start(at="2027-02-25 15:00")
    await team.world.sandbox.service.catch_up()
    coordinator, world = await team.browser("north"), team.world
    await coordinator.open(team.assessment(role="child"))
    assert "cannot be the last day" in await coordinator.press("Reopen", until="2027-02-01", reason="was ill")
    world.skip_unread()
    await coordinator.press("Reopen", until="2027-02-28")
    await world.play("child < ... Hi Alma. ...\nat 2027-02-25 16:30")
    coordinator = await team.browser("north")
    await coordinator.open(team.assessment(role="child"))
    await coordinator.press("Send it again")
    await world.play("child < ... Hi Alma. ...")


async def test_a_family_is_added_by_form_and_a_mistake_keeps_what_was_typed(team, coordinator):
    await coordinator.open("/register")
    typed = {"name": "<i>Bo</i>", "date_of_birth": "2016-01-02", "top_problem": "dogs", "randomised": "2027-02-10"}
    assert "is not a phone number" in await coordinator.press("Save", parent_phone="12", **typed)
    assert 'name="parent_phone" aria-invalid="true"' in coordinator.html
    assert (
        "P0001 is added." in await coordinator.press("Save", parent_phone="20300012")
        and "<i>Bo</i> P0001" in coordinator.text
    )
    assert team.world.state(participant="P0001") == "planned"
    for search, found in (("20 30 00 12", "P0001"), ("jonas", "H1"), ("BERG", "H1")):
        assert "1 of 2" in await coordinator.open(f"/participants?q={search}") and found in coordinator.text


async def test_a_roster_is_previewed_before_it_is_saved(team, coordinator):
    await coordinator.open("/roster")
    assert "row 2, column date_of_birth" in await coordinator.press(
        "Preview", file=("new.csv", ROSTER.format(born="?").encode())
    )
    shown = await coordinator.press("Preview", file=("new.csv", ROSTER.format(born="02/01/2016").encode("cp1252")))
    assert "would add 1" in shown and "Søren Ås H2 New 2016-01-02" in shown
    assert "H2" not in await (await team.browser("admin")).open("/participants")
    assert "1 added" in await coordinator.press("Save the roster") and "Søren Ås H2" in coordinator.text


async def test_a_rosters_unknown_headings_are_matched_in_the_preview(team, coordinator):
    await coordinator.open("/roster")
    text = "Nr;Barn;Født;Problem;Mobil;Mobil\nH2;Bo;2016-01-02;exams;20300012;x\n"
    assert "cannot be saved yet" in await coordinator.press("Preview", file=("ny.csv", text.encode()))
    columns = ["id", "name", "date_of_birth", "top_problem", "parent_phone", "-"]
    shown = await coordinator.press("Preview with these columns", **{f"column_{n}": c for n, c in enumerate(columns)})
    assert "Bo H2 New 2016-01-02 Parent +4520300012" in shown and "were not read: Mobil" in shown
    assert "1 added" in await coordinator.press("Save the roster") and "Bo H2" in coordinator.text


async def test_a_roster_that_is_too_large_is_told_which_limit_it_passed(coordinator):
    for content, limit in ((b"id\n" + b"x\n" * 2001, "the 2000 rows"), (b"x" * (2**21 + 1), "the 2 MB")):
        await coordinator.open("/roster")
        assert limit in await coordinator.press("Preview", file=("big.csv", content))


async def test_only_the_details_that_were_changed_are_saved(team, coordinator):
    colleague = await team.browser("admin")
    for surfer in (coordinator, colleague):
        await surfer.open("/participants/H1/details")
    await colleague.press("Save", teacher_phone="20300044")
    assert "H1: changed top_problem." in await coordinator.press("Save", top_problem="the dark")
    assert "+45 20 30 00 44" in coordinator.text and "the dark" in coordinator.text


async def test_an_event_is_never_moved_by_accident(team, coordinator):
    await coordinator.open("/participants/H1")
    await coordinator.press("Show me the arm", reason="to record the sessions", code=fresh_code(team.world, "north"))
    assert "Give 2 for a new one" in await coordinator.press("Record", event="session", date="2027-02-22")
    assert "Session 2 22 Feb 2027" in await coordinator.press("Record", number="2")
    assert "would move it from 2027-02-01" in await coordinator.press(
        "Record", event="randomised", date="2027-02-03", number="1"
    )
    await coordinator.press("Record", reason="a typing mistake")
    assert team.world.export("timetable", timepoint="week_4", role="parent")[0]["due"] == "2027-03-03"


async def test_a_family_is_written_to_paused_and_withdrawn(team, coordinator):
    await coordinator.open("/participants/H1/conversation/parent")
    assert "The team wrote" in await coordinator.press("Send", text="We will phone at 10.")
    await team.world.play("parent < ... We will phone at 10.")
    await coordinator.open("/participants/H1")
    await coordinator.press("Pause")
    await team.world.play("child quiet\nat 2027-02-15 09:50")
    assert "Resumed." in await coordinator.press("Resume")
    assert "Say why" in await coordinator.press("End contact", kind="role:teacher")
    await coordinator.press("End contact", reason="left the school")
    assert team.world.state("week_18", "teacher") == "cancelled: withdrawn"
    assert "Lost on 15 Feb 2027: moved away" in await coordinator.press("End contact", kind="lost", reason="moved away")
    assert "back in the study" in await coordinator.press("Take them back", reason="found again")


async def test_the_enrolment_sheet_has_each_persons_code_in_their_language(team, coordinator):
    team.world.enrol({"id": "H1", "parent_language": "da", "parent_phone": PARENT})
    code = team.world.respondent("parent").code
    assert f"Hold den for dig selv. {code}" in await coordinator.open("/participants/H1/sheet")
    assert f"https://t.me/harbour_bot?start={team.world.link()}" in coordinator.text
    assert code not in await coordinator.press("Make new codes and links")


async def test_progress_counts_what_the_exports_count(team):
    await team.world.play("parent > 2\nparent < ...\nparent > 1\nparent < ...\nparent > skip\nparent < ... Thank you!")
    await team.world.start(at="2027-02-25 03:00")
    await team.world.sandbox.service.catch_up()
    text = await (await team.browser("analyst")).open("/")
    assert "50% complete" in text and "Child Week 2 1 missed 0% of 1" in text
    sent = team.world.export("messages", channel="sms", direction="out")
    assert f"{len(sent) + 2} SMS segments" in text, "the invitation and the crisis text take two each"


async def test_an_analyst_downloads_a_blind_data_set_and_only_an_admin_can_lock_or_unblind(team):
    analyst, admin = await team.browser("analyst"), await team.browser("admin")
    await analyst.open("/data")
    form = analyst.page
    await analyst.press("Download", format="csv")
    data = zipfile.ZipFile(io.BytesIO(analyst.body)).read("dataset.csv").decode()
    assert "parent_nights_tired" in data and not re.search("Alma|therapy|session", data)
    await analyst.press("Download", page=form, format="csv", arms="masked", reason="curious")
    assert analyst.status == 403

    assert "Exported" in await admin.open("/audit?actor=analyst")
    await admin.open("/data")
    assert "Tick this first" in await admin.press(
        "Lock", reason="last visit done", code=fresh_code(team.world, "admin")
    )
    assert "The checksum is" in await admin.press("Lock", checked="yes", code=fresh_code(team.world, "admin"))
    await admin.open(team.assessment() + "?edit")
    assert "data were locked" in await admin.press("Save the answers", **{"nights.woke": "0"}) and admin.status == 422


async def test_a_statisticians_list_is_uploaded_drawn_from_and_verified(team):
    team.world.folder.append("study.yaml", "randomisation: {method: list, strata: {site: site}}\n")
    team.world.enrol(family("H2", randomised="", site="North"))
    await team.world.start()
    admin = await team.browser("admin")
    await admin.open("/participants/H2/intake")
    assert "no place left" in await admin.press("Randomise", checked="yes")
    await admin.open("/data")
    assert "Places: 2. Strata: 1." in await admin.press(
        "Add the list", file=("l.csv", b"site,arm\nNorth,usual\nNorth,therapy")
    )
    await admin.open("/participants/H2/intake")
    assert "Randomised, as draw 1." in await admin.press("Randomise", checked="yes") and "Usual" not in admin.text
    assert "Draws so far: 1." in await admin.open("/data")
