import re

from tests.support.browser import needs_browser

pytestmark = needs_browser
MORE_KINDS = """\
  - {id: why, type: multiple, options: amount, text: {en: "Which of these?", da: "Hvilke?"}}
  - {id: since, type: date, text: {en: "Since when?", da: "Siden hvornår?"}}
  - id: calm
"""


async def test_a_parent_starts_by_sms_and_ends_on_the_web(world, serve):
    world.folder.parents_only()
    world.folder.edit("instruments/nights.yaml", "  - id: calm\n", MORE_KINDS)
    world.folder.append("study.yaml", "web_form: {password: true}\n")
    world.public_url = "http://localhost"
    world.enrol()
    await world.play("""
        at 2027-02-15 09:00
        parent < ... Text WEB to answer on a web page.
        parent > 1
        parent < (1/8) ...
        parent > 7
        parent < ... (2/8) Was Alma tired? ...
        parent > WEB
        parent < Here is your link: ...
    """)
    tab = await (await serve(world))()
    await tab.open(re.search("/f/.*", world.received("parent")[-1].text)[0])
    await tab.look("form-verify")
    await tab.click("Send me a code")
    await world.sandbox.service.catch_up()
    await tab.fill(
        {
            "The code in the message": re.search("[0-9]{6}", world.received("parent")[-1].text)[0],
            "The 6-digit code we gave you when you joined": "123456",
            "Choose a password of at least 8 characters": "a quiet harbour",
        }
    )
    await tab.click("Continue")
    await tab.look("form-code")
    await tab.fill(
        {
            "The 6-digit code we gave you when you joined": world.respondent("parent").code,
            "Choose a password of at least 8 characters": "a quiet harbour",
        }
    )
    await tab.click("Continue")
    await tab.sees("Was Alma tired?")
    await tab.look("form-choice")
    assert (await tab.page.get_by_role("button", name="A lot").bounding_box())["height"] >= 48

    await tab.click("Back")
    await tab.look("form-scale")
    await tab.click("6")
    await tab.sees("Your first rating is 6.")
    await tab.look("form-chart")
    await tab.click("Continue")
    async with tab.page.expect_navigation():
        for key in ("Tab", "Tab", "Tab", "Enter"):
            await tab.page.keyboard.press(key)
    await tab.click("No")
    await tab.page.get_by_label("A little").check()
    await tab.look("form-multiple")
    await tab.click("Next")
    await tab.page.get_by_role("textbox").fill("2027-01-05")
    await tab.click("Next")
    await tab.click("Not at all")
    await tab.page.get_by_role("textbox").fill("<b>She cut herself</b>")
    await tab.unfold("Do you need help?")
    await tab.look("form-text")
    await tab.click("Next")
    await tab.sees("In danger? Call 112.")
    await tab.look("form-crisis")
    await tab.click("Continue")
    await tab.sees("Your answers are saved.")
    await tab.look("form-end")

    given = {"q1": "6", "tired": "2", "woke": "0", "times": "not_asked", "why": "1", "since": "2027-01-05", "calm": "0"}
    assert world.answers() == given | {"remark": "<b>She cut herself</b>"}
    assert world.state() == "complete" and world.alerts("kind", "level") == [("safety", "urgent")]
