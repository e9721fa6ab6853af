from tests.browser.conftest import PASSWORD, set_up_account
from tests.support.browser import needs_browser
from tests.support.folders import family, local

pytestmark = needs_browser


async def test_a_coordinators_morning(world, serve):
    world.enrol(family(site="North"))
    await world.start()
    tab = await (await serve(world))()
    app = await set_up_account(world, tab, "a.holm", "admin", look=True)
    await tab.sees("Nobody is silent")
    await tab.look("today-empty")
    await tab.click("Sign out")

    await world.play("""
        at 2027-02-15 14:00
        child < ...
        child > 1
        child < ...
        child > 8
        child < ...
        child > 2
        child < ...
        child > 1
        child < ... Thank you!
    """)
    await world.sandbox.run_until(local("2027-02-22 08:00"))
    await world.play("child > <b>i want to die</b>\nchild < In danger? ...")
    await tab.open("/")
    await tab.look("sign-in")
    await tab.fill(
        {"Name": "a.holm", "Password": PASSWORD, "Code from your authenticator app": app.at(world.clock.now())}
    )
    await tab.page.keyboard.press("Enter")
    await tab.sees("1 urgent")
    await tab.look("today")

    await tab.follow("Read what was written")
    await tab.sees("<b>i want to die</b>")
    await tab.click("Acknowledge")
    await tab.look("alert")
    await tab.fill({"Note": "Spoke to Alma and her father. She sees the psychologist today."})
    await tab.click("Close")

    await tab.sees("+45 20 30 00 02")
    await tab.follow("Week 2")
    await tab.follow("Enter or correct answers")
    for question, answer in (("How big", "6"), ("tired", "A lot"), ("wake", "No"), ("calm", "A little")):
        await tab.page.get_by_role("group", name=question).get_by_label(answer, exact=True).check()
    await tab.page.get_by_role("textbox", name="remarks").fill("Taken by phone")
    await tab.look("enter-answers")
    await tab.click("Save the answers")
    await tab.look("assessment")
    await tab.follow("Today")
    await tab.sees("Nobody is silent")
    assert world.state() == "complete" and world.alerts("state") == [("closed",)] * 2

    await tab.follow("Participants")
    await tab.look("participants")
    await tab.follow("Add a participant")
    await tab.fill({"Name": "Bo Lund", "Parent's phone": "12"})
    await tab.click("Save")
    await tab.look("register-mistake")
    await tab.open("/roster")
    await tab.look("roster")
    await tab.page.get_by_label("The file").set_input_files(world.folder.roster({"Nr": "H2", "Barn": "Bo Lund"}))
    await tab.click("Preview")
    await tab.look("roster-unmatched")
    await tab.page.get_by_label("The corrected file").set_input_files(
        world.folder.roster(family("H2", name="Bo Lund", site="South", Mail="j@example.org", lang="da"))
    )
    await tab.click("Preview")
    await tab.look("roster-preview")
    await tab.page.get_by_label("Mail", exact=True).select_option("parent_email")
    await tab.click("Preview with these columns")
    await tab.sees("Parent j@example.org")
    await tab.click("Save the roster")

    await tab.follow("Alma Berg")
    await tab.unfold("Withdraw")
    await tab.look("case")
    for link in ("Conversation", "Codes", "Progress", "Data", "Audit", "Accounts", "a.holm"):
        await tab.follow(link)
        await tab.look(link.lower().replace(" ", "-"))
    await tab.unfold("Make a token")
    await tab.fill({"Which system will use it": "The unit's database"})
    await tab.page.get_by_label("scores").check()
    await tab.click("Make it")
    await tab.look("token")
    await tab.open("/participants/H9")
    await tab.look("not-found")
