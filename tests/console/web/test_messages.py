import io
import re
import zipfile

import pytest

from console.accounts import users
from console.analysis.exports.family import export_family
from console.views.alert_text import alert_in_full, alert_table
from scheduler.records.people import find_participant
from scheduler.timing.participation import pause
from storage.audit import Actor
from storage.tables import AuditEntry, UserRole
from tests.console.web.conftest import Team
from tests.support.folders import PARENT, family, local
from tests.support.world import TESTER
from trial.allocation import unblind
from trial.events import record_event

TELLS = """\
arms: [therapy, usual]
events_with_time: [session]
timepoints:
  - {id: soon, after: session, at: -1 day, tell: [{to: teacher, text: {en: 'See you at {time}.', da: Vi ses.}}]}
  - {id: homework, after: randomised, at: 1 day, if: arm == 'therapy',
     tell: [{to: parent, text: {en: Practise!, da: Øv!}}]}
"""
WORDS = {"text_en": "We are closed on <b>Friday</b>.", "text_da": "Vi har lukket fredag."}


def other(number, **row):
    phones = {"child_phone": "", "teacher_phone": "", "parent_phone": f"+452030001{number}"}
    return family(f"H{number}", **{"name": f"Child{number} Dahl", "site": "North", "arm": "usual"} | phones | row)


@pytest.fixture
async def team(world):
    """H2 reads Danish, H3 is Alma's brother, H4 is paused and H5 is at South. Only Alma's arm gets homework."""
    world.folder.edit("study.yaml", "timepoints:\n", TELLS)
    alma = family(site="North", arm="therapy", session="2027-02-03 14:30")
    world.enrol(
        alma, other(2, language="da"), other(3, parent_phone=alma["parent_phone"]), other(4), other(5, site="South")
    )
    world.do(pause, TESTER, "H4")
    world.people |= {"danish": "+4520300012", "paused": "+4520300014", "south": "+4520300015"}
    for name, site in (("coordinator", ""), ("north", "north")):
        world.do(users.add_user, TESTER, name, UserRole.COORDINATOR, site)
    await world.play("danish quiet\npaused quiet\nsouth quiet\nchild quiet")
    yield (team := Team(world))
    await team.close()


async def test_a_site_is_written_to_once_in_each_ones_language_after_a_preview(team):
    surfer = await team.browser("north")
    await surfer.open("/participants")
    await surfer.follow("Write to a group")
    assert "1 of them reads Danish" in await surfer.press("Preview", roles="parent", text_en="Hello")
    preview = await surfer.press("Preview", roles="parent", price="0,40", **WORDS)
    assert "2 to send 2 left out 2 SMS segments 0.80" in preview and "H5" not in preview
    assert "paused (1) H4, parent" in preview and "gets a copy (1) H3, parent" in preview
    await team.world.play("parent quiet")

    page = surfer.page
    for _ in range(2):
        assert "2 messages will go" in await surfer.press("Send 2 messages", page=page)
    await team.world.play("""
        parent < ... Harbour study: We are closed on <b>Friday</b>.
        danish < ... Harbour study: Vi har lukket fredag.
        at 2027-02-01 15:00
    """)
    entries = team.world.do(lambda tx: tx.all(AuditEntry, actor="north"))
    written = [(each.action, each.study_id) for each in entries if "written" in each.action]
    assert written == [("message written", "H1"), ("message written", "H2"), ("group written to", "")]
    surfer = await team.browser("north")
    await surfer.open("/write")
    assert "Nobody would get it" in await surfer.press("Preview", roles="parent", **WORDS)


async def test_nobody_is_written_to_who_was_not_in_the_preview(team):
    surfer = await team.browser("north")
    await surfer.open("/write")
    assert "Choose one of the sites" in await surfer.press("Preview", roles="parent", site="South", **WORDS)
    await surfer.press("Preview", roles="parent", **WORDS)
    team.world.enrol(other(6))
    assert "Nothing was sent" in await surfer.press("Send 2 messages") and "3 to send" in surfer.text
    assert WORDS["text_da"] in await surfer.press("Change it")
    assert not team.world.export("messages")


async def test_a_borrowed_phone_gets_one_copy_and_a_child_waits_for_their_hours(team):
    surfer = await team.browser("coordinator")
    await surfer.open("/write")
    assert "{child} is not filled in" in await surfer.press("Preview", roles="child", text_en="Hi {child}")
    await surfer.press("Preview", roles=["child", "parent"], **WORDS)
    await surfer.press("Send 4 messages", roles=["child", "parent"])
    await team.world.play("parent < ...\ndanish < ...\nsouth < ...\nat 2027-02-01 14:00\nchild < ... Friday ...")


async def test_the_case_shows_what_was_told_and_the_blind_see_nothing_of_one_arms_message(team):
    await team.world.play("at 2027-02-02 09:00\nparent < ... Practise! ...\nteacher < ... 14:30. ...")
    surfer = await team.browser("coordinator")
    assert "Soon Session, 3 Feb 2027 14:30 Teacher 2 Feb 2027, 08:00 Sent" in await surfer.open("/participants/H1")
    for page in ("/participants/H1", "/participants/H1/conversation/parent", "/progress", "/"):
        assert not re.search("Homework|Practise", await surfer.open(page))
    assert [row["role"] for row in team.world.export("messages")] == ["teacher"]
    assert len(team.world.export("messages", unblinded=True)) == 2
    lines = team.world.do(record_event, team.world.study, TESTER, "H1", "randomised", "2027-01-31")
    assert "homework" not in str(lines)

    team.world.do(lambda tx: unblind(tx, Actor("coordinator", "A test"), find_participant(tx, "H1")))
    assert "Homework" in await surfer.open("/participants/H1")


def family_copy(world, unblinded=False):
    packed = world.do(lambda tx: export_family(tx, world.study, TESTER, find_participant(tx, "H1"), unblinded))
    with zipfile.ZipFile(io.BytesIO(packed)) as files:
        return "".join(files.read(name).decode() for name in files.namelist())


async def test_a_reminder_that_cannot_go_is_on_today_and_on_the_case(team):
    team.world.do(pause, TESTER, "H1")
    await team.world.play("at 2027-02-02 09:00")
    surfer = await team.browser("north")
    for page in ("/", "/participants/H1", "/alerts/1"):
        assert "The teacher cannot be sent the reminder" in await surfer.open(page)
    assert "2027-02-03 14:30: their messages are paused" in surfer.text


async def test_one_arms_reminder_that_cannot_go_reaches_the_team_and_names_no_child(team):
    world = team.world
    world.folder.edit("study.yaml", "at: -1 day,", "at: -1 day, if: arm == 'therapy',")
    await world.start()
    world.do(pause, TESTER, "H1")
    await world.play("at 2027-02-02 08:00\nteam < ... Something that can tell the arm needs attention. ...")
    assert "H1" not in str(world.received("team"))
    surfer = await team.browser("coordinator")
    seen = [await surfer.open(page) for page in ("/", "/participants", "/participants/H1", "/alerts/1")]
    seen += [family_copy(world), world.do(lambda tx: list(alert_table(tx, "UTC", True, world.study)))]
    assert not re.search("cannot be sent|Not offered", str(seen)) and not world.alerts()
    assert world.export("alerts", unblinded=True) and "cannot be sent" in family_copy(world, unblinded=True)


async def test_the_blind_are_not_shown_that_a_note_came_during_questions(team):
    world = team.world
    await world.sandbox.run_until(local("2027-02-15 09:00"))
    await world.sandbox.write("sms", PARENT, "1")
    await world.sandbox.write("sms", PARENT, "1")
    surfer = await team.browser("coordinator")
    await surfer.open("/participants/H1/conversation/parent")
    await surfer.press("Send", text="We have moved.")
    await world.sandbox.write("sms", PARENT, "Where to?")
    [(number,)] = world.alerts("alert", kind="message")
    shown = str(world.do(alert_in_full, TESTER, int(number), "UTC", world.study)), family_copy(world)
    assert all("We have moved." in each and "go back to the questions" not in each for each in shown)
    assert "go back to the questions" in family_copy(world, unblinded=True)
