from scheduler.timing.participation import pause
from tests.browser.conftest import set_up_account
from tests.support.browser import needs_browser
from tests.support.folders import family
from tests.support.world import TESTER
from trial.events import record_event

pytestmark = needs_browser
REMINDERS = """\
events_with_time: [session]
timepoints:
  - {id: session_soon, after: session, at: -1 day, tell: [{to: parent, text: {en: 'See you at {time}.', da: Vi ses.}}]}
"""


async def test_a_coordinator_sees_the_reminders_and_writes_to_a_site(world, serve):
    world.folder.edit("study.yaml", "timepoints:\n", REMINDERS)
    others = [
        family(f"H{n}", site=site, language=language, child_phone="", teacher_phone="", parent_phone=f"+452030001{n}")
        for n, (site, language) in enumerate([("North", "da"), ("North", "en"), ("South", "en")], 2)
    ]
    world.enrol(family(site="North", session="2027-02-02 08:30"), *others)
    world.do(pause, TESTER, "H3")
    await world.play("parent < ... 08:30. ...\nat 2027-02-01 22:00")
    for number, when in enumerate(["2027-02-04 14:30", "2027-02-11"], 1):
        world.do(record_event, world.study, TESTER, "H1", "session", when, number)
    tab = await (await serve(world))()
    await set_up_account(world, tab, "coordinator", "coordinator")
    await tab.open("/participants/H1")
    await tab.sees("may not hear of an appointment's new time soon enough")
    await tab.look("plain-messages")

    await tab.open("/write")
    words = {
        "Message in English": "The clinic is closed on Friday.",
        "Message in Danish": "Klinikken er lukket fredag.",
    }
    await tab.fill({"Site": "North"} | words)
    for role in ("Parent", "Teacher"):
        await tab.page.get_by_label(role).check()
    await tab.look("group-note")
    await tab.click("Preview")
    await tab.look("group-note-preview")
    await tab.click("Change it")
    await tab.click("Preview")
    await tab.click("Send 3 messages")
    await tab.sees("3 messages will go")
