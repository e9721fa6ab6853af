import re
from datetime import timedelta

from tests.support.folders import PARENT, family, local


async def test_a_parent_changes_between_chat_and_web_at_any_item(world, invited):
    await world.play("parent > 1\nparent < (1/6) ...\nparent > 7\nparent < ... (2/6) Was Alma tired? ...")
    assert "Question 2 of 6 Was Alma tired?" in await invited.sign_in()
    await invited.press("A lot")
    await world.play("""
        parent > 1
        parent < (3/6) Did Alma wake at night? ...
        parent > 2
        parent < (5/6) Was Alma calm? ...
    """)
    assert "out of date" in await invited.press("Yes") and "Was Alma calm?" in invited.text
    await invited.press("A little")
    await world.play("parent > 3\nparent < (6/6) Any remarks? ...")
    assert "Thank you! Your answers are saved." in await invited.press("Next", typed="stop")

    given = {row["item"]: (row["value"], row["channel"]) for row in world.export("answers", status="answered")}
    assert given == {
        "q1": ("7", "sms"),
        "tired": ("2", "web"),
        "woke": ("0", "sms"),
        "calm": ("1", "web"),
        "remark": ("stop", "web"),
    }
    assert world.state() == "complete" and world.export("scores", instrument="nights")[0]["value"] == "3"
    await world.play("parent > 2\nparent < There are no questions for you right now. ...\nat 2027-02-23 12:00")


async def test_the_chart_comes_straight_after_the_rating_and_a_double_tap_counts_once(world, invited):
    await invited.sign_in()
    first = invited.page
    assert "Your first rating is 7." in await invited.press("7") and "data:image/png" in invited.html
    await invited.press("2", page=first)
    assert world.answers() == {"q1": "7"}


async def test_back_shows_the_answer_and_a_skip_past_the_allowance_is_asked_about_once(world, invited):
    await invited.sign_in()
    assert "press Skip again" in await invited.press("Skip")
    await invited.press("Skip")
    await invited.press("A little")
    await invited.press("Back")
    assert 'aria-current="true">A little' in invited.html
    await invited.press("A lot")
    assert world.answers() == {"q1": "declined", "tired": "2"}


async def test_a_mistake_is_shown_beside_the_field_and_keeps_what_was_typed(world, browse):
    world.folder.parents_only()
    world.folder.edit("instruments/nights.yaml", "range: [1, 6]", "type: number\n    min: 1\n    max: 6")
    world.folder.edit(
        "instruments/nights.yaml",
        "  - id: calm\n",
        "  - {id: why, type: multiple, options: amount, text: {en: Why, da: Hvorfor}}\n  - id: calm\n",
    )
    world.enrol()
    await world.play("at 2027-02-15 09:00\nparent < ...")
    parent = await browse()
    await parent.sign_in()
    for label in ("7", "Continue", "A lot", "Yes"):
        await parent.press(label)
    assert "Please check your answer." in await parent.press("Next", typed='"><b>9')
    assert parent.page.forms[0]["fields"]["typed"] == '"><b>9' and "<b>" not in parent.html
    await parent.press("Next", typed="2,5")
    assert "Please check your answer." in await parent.press("Next")
    await parent.press("Next", picked=["0", "2"])
    assert world.answers().items() >= {"times": "2.5", "why": "0 2"}.items()


async def test_danger_is_heard_under_a_skip_and_after_the_visit_has_timed_out(world, invited):
    await invited.sign_in()
    for label in ("7", "Continue", "A lot", "No", "A lot"):
        await invited.press(label)
    remarks = invited.page
    assert "In danger? Call 112." in await invited.press("Skip", typed="she wants to die")
    assert "Any remarks?" in await invited.press("Continue")
    world.clock.move_to(world.clock.now() + timedelta(hours=1))
    assert "In danger? Call 112." in await invited.press("Next", page=remarks, typed="she took an overdose")
    assert "remark" not in world.answers()
    assert world.alerts("kind", "level") == [("safety", "urgent")] * 2
    assert [row["text"] for row in world.export("messages", channel="web")] == [
        "she wants to die",
        "she took an overdose",
    ]


async def test_the_help_button_tells_the_team_and_the_language_can_be_changed(world, invited):
    await invited.sign_in()
    assert "Call 112" in await invited.press("Ask the study team to get in touch")
    assert world.alerts("kind", "level") == [("needs_help", "urgent")]
    await invited.press("Continue")
    assert "Spørgsmål 1 af 6" in await invited.press("Dansk") and 'lang="da"' in invited.html


async def test_an_answer_after_closing_is_not_taken(world, invited):
    await world.sandbox.run_until(local("2027-02-23 23:50"))
    await invited.sign_in()
    world.clock.move_to(local("2027-02-24 00:01"))
    assert "not open now" in await invited.press("7")
    assert world.answers() == {}


async def test_a_short_assessment_gives_its_link_when_asked(world, browse):
    world.folder.edit("study.yaml", "lead_from: 5", "lead_from: 20")
    world.folder.parents_only()
    world.enrol()
    await world.play("""
        at 2027-02-15 09:00
        parent < ... Reply 1 to start. ... Text WEB to answer on a web page.
        parent > web
        parent < Here is your link: http://localhost:8080/f/...
    """)
    assert "Question 1 of 6" in await (await browse()).sign_in()


async def test_a_private_instrument_on_a_shared_phone_is_finished_on_the_web(world, browse):
    world.folder.edit("instruments/mood.yaml", "version: 1", "version: 1\nprivate: true")
    world.folder.edit("study.yaml", "of: [child, parent]", "of: [child]")
    world.folder.edit("study.yaml", "      - {instrument: nights, of: [parent]}\n", "")
    world.enrol(family(child_phone=PARENT))
    await world.play("""
        team quiet
        at 2027-02-15 14:00
        parent < ... Hi Alma. ... It is quickest on the web: ...
        parent > 1
        parent < For Alma to answer. (1/1) ...
        parent > 4
        parent < ... The last questions are private. Answer them here: http://...
        at 2027-02-17 14:00
        parent < Harbour study: Hi Alma. ... Here is your link: ... STOP ends these texts.
    """)
    child = await browse()
    assert "Are you scared" in await child.sign_in()
    await child.press("No")
    await child.press("Back")
    assert "aria-current" not in child.html and child.headers["Cache-Control"] == "no-store"
    await child.press("No")
    await child.press("Yes")
    assert world.state(role="child") == "complete" and world.alerts() == []
    assert not any("scared" in each.text for each in world.received("parent"))


async def test_whoever_opens_a_private_form_next_cannot_go_back_into_the_earlier_visit(world, browse):
    world.folder.edit("instruments/mood.yaml", "version: 1", "version: 1\nprivate: true")
    world.folder.edit("study.yaml", "of: [child, parent]", "of: [child]")
    world.folder.edit("study.yaml", "      - {instrument: nights, of: [parent]}\n", "")
    world.enrol(family(child_phone=PARENT))
    await world.play("at 2027-02-15 14:00\nparent < ...\nparent > 1\nparent < ...\nparent > 4\nparent < ...")
    child, parent = await browse(), await browse()
    await child.sign_in()
    await child.press("No")
    await world.sandbox.run_until(local("2027-02-15 14:20"))
    assert "Are you scared" not in await parent.sign_in()
    assert "Back" not in [label for label, *_ in parent.page.buttons] or "scared" not in await parent.press("Back")


async def test_a_teacher_has_two_pupils_forms_open_in_one_browser(world, browse):
    world.enrol(family(), family("H2", name="Viggo", child_phone="", parent_phone="+4520300012"))
    await world.start(at="2027-06-07 08:00")
    await world.play("teacher < ... 1 about Alma http://... 2 about Viggo http://...")
    browser, tabs = await browse(), []
    for link in re.findall(r"http://\S+", world.received("teacher")[0].text):
        await browser.open(link)
        await browser.press("Send me a code")
        await browser.press("Continue", code=browser.code("teacher"))
        tabs.append((link, browser.page))
    for (link, page), label in zip(tabs, ("A lot", "Not at all"), strict=True):
        await browser.open(link)
        await browser.press(label, page=page)
    assert {row["participant"]: row["value"] for row in world.export("answers")} == {"H1": "2", "H2": "0"}
