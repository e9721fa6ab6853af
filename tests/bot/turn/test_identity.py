import pytest

from bot.channels.base import Incoming
from flows.state import Form
from tests.support.folders import family
from tests.support.world import TESTER
from trial.access import renew


@pytest.fixture
def cautious(world):
    world.folder.edit("study.yaml", "confirm_number: false", "confirm_number: true")
    return world


async def test_a_new_number_is_told_nothing_until_it_gives_the_code(cautious):
    cautious.folder.parents_only()
    cautious.enrol()
    code = cautious.respondent("parent").code
    await cautious.play("""
        at 2027-02-15 09:00
        parent < Harbour study: Please reply with the 6-digit code we gave you. STOP ends these texts.
        parent > 1
        parent < That is not the code. If you have none, contact desk@example.org.
        parent > start
        parent < Harbour study: Please reply with the 6-digit code ...
        parent > later
        parent < Harbour study: Please reply with the 6-digit code ...
        at 2027-02-21 09:00
        parent < Harbour study: Please reply with the 6-digit code ...
        parent < Harbour study: Please reply with the 6-digit code ...
        team < ... The number has not replied with its code. ...
    """)
    assert not any(name in bubble.text for bubble in cautious.received("parent") for name in ("Alma", "Jonas"))
    await cautious.play(f"""
        parent > {code[:3]} {code[3:]}
        parent < Thank you, the code is right. Harbour study: Hi Jonas. We have questions about Alma. ...
        parent > 1
        parent < (1/6) ...
    """)


async def test_a_code_can_be_given_at_enrolment_and_does_for_a_lent_phone_too(cautious):
    cautious.enrol(family(child_phone=""))
    await cautious.play(f"""
        parent > {cautious.respondent("parent").code}
        parent < Thank you, the code is right. We will write when there are questions for you.
        at 2027-02-15 14:00
        parent < ... Hi Jonas. ...
        parent < ... 1 for Jonas, about Alma 2 for Alma to answer ...
    """)


async def test_a_number_mistyped_as_another_familys_learns_nothing(cautious):
    cautious.folder.parents_only()
    cautious.enrol(family(randomised=""), family("H2", name="Viggo", parent_name="Ida"))
    await cautious.play(f"""
        parent > {cautious.respondent("parent").code}
        parent < Thank you, the code is right. We will write ...
        at 2027-02-15 09:00
        parent < Harbour study: Please reply with the 6-digit code ...
    """)


async def test_guessing_locks_the_number_until_the_team_renews_the_code(cautious):
    cautious.enrol()
    await cautious.start()
    for guess in (*(f"00000{n}" for n in range(10)), cautious.respondent("parent").code):
        await cautious.sandbox.write("sms", cautious.people["parent"], guess)
    assert not any("code is right" in bubble.text for bubble in cautious.received("parent"))
    cautious.do(renew, cautious.study, TESTER, "H1")
    cautious.skip_unread()
    await cautious.play(f"parent > {cautious.respondent('parent').code}\nparent < Thank you, the code is right. ...")


async def test_a_changed_number_takes_over_and_the_old_one_can_no_longer_answer(asked):
    await asked.play("parent > 7\nparent < ... tired? ...")
    asked.people["new"] = "+4520300077"
    asked.enrol(family(parent_phone="20 30 00 77"))
    await asked.play("""
        new < ... Reply 1 to carry on. ...
        parent > 3
        parent < This number sends automatic study messages. ...
        new > 1
        new < (2/6) Was Alma tired? ...
    """)
    assert asked.answers() == {"q1": "7"}


async def test_a_replaced_respondent_loses_their_link_and_their_ratings_stay_theirs(asked):
    token = asked.link()
    await asked.play("parent > 7\nparent < ...")
    asked.people["new"] = "+4520300077"
    await asked.start(at="2027-03-01 09:00")
    asked.enrol(family(parent_name="Karin", parent_phone="+4520300077"))
    await asked.play(f"""
        new < ... Hi Karin. ...
        new > 1
        new < ...
        new > 4
        new < Your first rating is 4. ...
        telegram > /start {token}
        telegram < This link has been used or has expired. ...
    """)
    assert len({row["respondent"] for row in asked.export("answers", item="q1")}) == 2


async def test_a_telegram_link_works_once_and_moves_the_conversation_at_the_same_item(asked):
    token = asked.link()
    await asked.play(f"""
        parent > 7
        parent < ... tired? ...
        telegram > /start {token}
        telegram < Harbour study: You are connected. ... Reply 1 to carry on. ...
        other_chat > /start {token}
        other_chat < This link has been used or has expired. Ask for a new one: desk@example.org
        telegram * Start
        telegram < (2/6) Was Alma tired? ...
        telegram > /start {token}
        telegram < (2/6) Was Alma tired? ...
        telegram * A lot
        telegram < ... wake at night? ...
        at 2027-02-17 09:00
        telegram < ... carry on. ...
    """)
    assert {row["item"]: row["channel"] for row in asked.export("answers")} == {"q1": "sms", "tired": "telegram"}


async def test_a_telegram_link_expires(world):
    world.enrol(family(randomised=""))
    await world.play(f"at 2027-04-03 12:00\ntelegram > /start {world.link()}\ntelegram < This link has been used ...")


async def test_a_link_plans_a_respondent_who_had_no_phone(world):
    world.enrol(family(parent_phone="", child_phone=""))
    assert {row["role"] for row in world.export("timetable")} == {"teacher"}
    await world.play(f"telegram > /start {world.link()}\ntelegram < Harbour study: You are connected. ...")
    assert {row["role"] for row in world.export("timetable")} == {"child", "parent", "teacher"}


async def test_telegram_sends_a_chart_and_ignores_old_buttons_and_edits(world):
    world.folder.parents_only()
    world.enrol()
    await world.play(f"""
        telegram > /start {world.link()}
        telegram < ...
        parent quiet
        at 2027-02-15 09:00
        telegram < ...
        telegram * Start
        telegram < (1/6) ...
        telegram * 9
        telegram < [chart] Your first rating is 9. 1 = no problem 10 = a huge problem
        telegram < (2/6) Was Alma tired? ...
        telegram * 2
        telegram < That button was for an earlier message. To change an answer, text BACK.
    """)
    now = world.clock.now()
    await world.sandbox.deliver(Incoming("telegram", world.people["telegram"], "edit", "3", now, form=Form.EDIT))
    await world.play("telegram < Editing a message does not change an answer. Text BACK to change one.")
    assert world.answers() == {"q1": "9"}
