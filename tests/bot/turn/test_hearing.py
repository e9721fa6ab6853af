"""What the bot cannot use, a person reads."""

from datetime import timedelta

import pytest

from bot.channels.base import Fate
from bot.notes import write_to
from scheduler.records import alerts
from scheduler.timing.participation import withdraw
from storage.tables import PassedOn
from tests.support.folders import CHILD, PARENT, family
from tests.support.world import TESTER

ASSURED = "Thank you for telling us. Someone in the study team will read it, but maybe not today. In danger? Call 112."
AT_ONCE = "Thank you for telling us. We are passing this on to the study team now. In danger? Call 112."
TO_THE_REMARK = "\n".join(f"parent > {text}\nparent < ..." for text in ("7", "1", "no", "3"))


def passed_on(world):
    return world.do(lambda tx: [each.text for each in alerts.messages_of(tx, tx.all(PassedOn))])


async def test_a_sentence_leaves_the_question_open_and_the_family_is_told_once_an_hour(asked):
    await asked.play(f"""
        parent > it has been a strange week
        parent < {ASSURED} The question is still open. You can answer it, or text SKIP.
        team < Harbour study: message alert H1 Alert 1 (H1, parent): They wrote something for a person to read. ...
        parent > her gran moved in
        parent < The question is still open. You can answer it, or text SKIP.
        parent > 7
        parent < Your first rating is 7. (2/6) ...
        at 2027-02-15 10:05
        parent > 2 - but only at school
        parent < {ASSURED} (3/6) ...
        team < Still unread: Harbour study: message alert H1 ...
    """)
    assert asked.answers() == {"q1": "7", "tired": "1"} and asked.alerts() == [("message", "parent", "open")]
    assert passed_on(asked) == ["it has been a strange week", "her gran moved in", "2 - but only at school"]
    assert not any("strange" in mail.text for mail in asked.received("team"))


@pytest.mark.parametrize(
    ("key", "text", "is_read"),
    [("", "she ate little", True), ("", "no thanks", False), ("read: false", "she ate little", False)],
)
async def test_a_free_text_answer_is_read_unless_it_says_nothing_or_the_item_says_not_to(world, key, text, is_read):
    world.folder.edit("instruments/nights.yaml", "    optional: true\n", f"    optional: true\n    {key}\n")
    world.folder.parents_only()
    world.enrol()
    await world.play(f"at 2027-02-15 09:00\nparent < ...\nparent > 1\nparent < ...\n{TO_THE_REMARK}")
    await world.play(f"parent > {text}\nparent < {ASSURED * is_read} ...That was the last question. Thank you!")
    assert world.answers()["remark"] == text and passed_on(world) == [text] * is_read


async def test_the_stopped_and_the_withdrawn_are_read_and_not_answered_and_a_stranger_is_both(world):
    world.enrol(family(), family("H2", child_phone="", teacher_phone="", parent_phone="+4520300012"))
    world.people["former"] = "+4520300012"
    await world.start()
    world.do(withdraw, world.study, TESTER, "H2")
    await world.play(f"""
        child > please stop
        child < We will not text you again. ...
        child > can someone ring my mum
        former > we would like to come back
        stranger > hello
        stranger < {ASSURED} This number sends automatic study messages. Contact: desk@example.org
    """)
    assert world.alerts("participant", "role", kind="message") == [("H1", "child"), ("H2", "parent"), (None, "")]


async def test_words_beside_a_code_are_read_and_my_code_is_is_not(world):
    world.folder.edit("study.yaml", "confirm_number: false", "confirm_number: true")
    world.enrol()
    parents, teachers = (world.respondent(role).code for role in ("parent", "teacher"))
    await world.play(f"""
        parent > Hi, my code is {parents}. Thanks!
        parent < Thank you, the code is right. ...
        teacher > {teachers} ring me about Alma
        teacher < {ASSURED} Thank you, the code is right. ...
    """)
    assert world.alerts() == [("message", "teacher", "open")]


async def test_a_text_that_only_begins_like_an_automatic_reply_is_read(asked):
    await asked.play("parent > I'm driving right now\nparent < Sorry, ...")
    assert passed_on(asked) == []
    await asked.play("parent > I'm driving right now to the hospital with her\nparent < Sorry, ...")
    assert len(passed_on(asked)) == 1


async def test_a_slow_machine_is_not_answered_for_ever(world):
    world.enrol()
    await world.start()
    for number in range(8):
        await world.sandbox.run_until(world.clock.now() + timedelta(minutes=70))
        await world.sandbox.write("sms", PARENT, f"Your ticket {number} has been logged")
    assert len(world.received("parent")) == 3 and len(passed_on(world)) == 8


async def test_an_echo_of_a_risk_phrase_is_not_answered_for_ever_and_is_still_urgent(world):
    world.enrol()
    await world.play("\n".join(["child > suicide\nchild < In danger? ..."] * 3 + ["child > suicide"]))
    assert len(passed_on(world)) == 4 and {level for (level,) in world.alerts("level")} == {"urgent"}


async def test_an_unread_text_is_told_again_daily_and_a_later_one_reopens_an_acknowledged_alert(world):
    world.enrol()
    await world.play("""
        parent > we have moved house
        parent < ...
        team < Harbour study: message alert H1 ...
        at 2027-02-02 12:01
        team < Still unread: Harbour study: message alert H1 ...
    """)
    world.do(alerts.acknowledge, TESTER, 1)
    await world.play("""
        at 2027-02-05 12:00
        parent > and changed school
        parent < ...
        team < Harbour study: message alert H1 Alert 1 ...
    """)
    world.do(alerts.acknowledge, TESTER, 1)
    await world.play("parent > again\nteam < Harbour study: message alert H1 Alert 1 ...")


async def test_a_second_cry_for_help_tells_the_team_anew_although_the_first_is_open(world):
    world.enrol()
    await world.play(
        "child > help\nchild < ...\nteam < URGENT: ...\nchild > HELP\nchild < ...\nteam < URGENT, not yet ..."
    )


async def test_a_fault_that_goes_on_is_news_again_after_a_day_or_when_it_changes(world):
    def state_after(summary, **wait):
        world.do(alerts.acknowledge, TESTER, 1)
        world.clock.move_to(world.clock.now() + timedelta(**wait))
        return world.do(alerts.about_service, "sms", summary).state

    world.do(alerts.about_service, "sms", "Down.")
    assert state_after("Down.", hours=2) == "acknowledged"
    assert state_after("Down.", hours=23) == "open"
    assert state_after("Out of credit.", minutes=1) == "open"


async def test_a_member_whose_texts_fail_is_reported_to_the_others_until_one_arrives(world):
    more = "  - {name: Asta, phone: '+4520300091'}\n  - {name: Bent, phone: '+4520300092'}\nevents:"
    world.folder.edit("study.yaml", "events:", more)
    world.people["bent"] = "+4520300092"
    world.enrol()
    await world.start()
    world.sandbox.channels["sms"].refusing["+4520300091"] = Fate.HANDSET_OFF
    await world.play("""
        child > help
        child < ...
        team < URGENT: ...
        team < ... Texts to Asta fail, so they may miss alerts: a test fault. ...
        bent < ... Texts to Asta fail, ...
    """)
    world.sandbox.channels["sms"].refusing.clear()
    await world.sandbox.write("sms", CHILD, "help me")
    assert world.alerts("state", kind="service") == [("closed",)]


async def test_after_a_crisis_text_no_question_comes_until_they_ask(asked):
    await asked.play(f"""
        parent > she wants to die
        parent < In danger? ... The questions can wait until you are ready. Then reply 1.
        parent > ok
        parent > I found a note
        parent < {AT_ONCE}
        parent > yes
        parent > 1
        parent < (1/6) ...
    """)
    assert asked.answers() == {} and passed_on(asked)[1:] == ["I found a note", "yes"]


async def test_after_a_crisis_text_their_words_are_no_answer_to_a_free_text_question(asked):
    await asked.play(
        f"{TO_THE_REMARK}\nparent > help\nparent < In danger? ...\nparent > ring me today\nparent < {AT_ONCE}"
    )
    assert "remark" not in asked.answers()


async def test_no_invitation_follows_on_the_heels_of_a_crisis(world):
    world.enrol()
    await world.play("""
        at 2027-02-15 13:00
        child > i want to die
        child < In danger? ...
        at 2027-02-16 13:59
        at 2027-02-16 14:00
        child < ... Reply 1 to start. ...
    """)


async def test_what_follows_a_crisis_reopens_its_acknowledged_alert(world):
    world.enrol()
    await world.play("child > i want to die\nchild < In danger? ...")
    world.do(alerts.acknowledge, TESTER, 1)
    await world.play(f"child > i am down by the station\nchild < {AT_ONCE}")
    assert world.alerts("state", level="urgent") == [("open",)]


async def test_a_reply_to_the_team_is_read_even_if_it_is_a_number_or_a_command(asked):
    def write(text):
        asked.do(write_to, asked.sandbox.service.setup, TESTER, asked.respondent("parent"), text)

    write("Shall we ring now or later?")
    await asked.play("parent < ...\nparent > later\nparent < No problem. ...\nparent > help\nparent < In danger? ...")
    write("How many of you are at home?")
    await asked.play(f"""
        parent < ... at home?
        parent > 1
        parent < {AT_ONCE} If you want the questions, text START.
        parent > start
        parent < (1/6) ...
    """)
    assert passed_on(asked)[:3] == ["later", "help", "1"]


async def test_their_own_words_beside_a_quotation_of_ours_are_read(asked):
    await asked.sandbox.write("sms", PARENT, 'her uncle comes round "How big is this"')
    await asked.sandbox.write("sms", PARENT, f"her uncle comes round “{asked.received('parent')[1].text}”")
    assert len(passed_on(asked)) == 2


async def test_a_machine_that_varies_its_words_floods_neither_itself_nor_the_team(world):
    world.enrol()
    await world.start()
    for number in range(40):
        world.clock.move_to(world.clock.now() + timedelta(seconds=5))
        await world.sandbox.write("sms", CHILD, f"Ticket {number}. If you feel suicidal, call 112")
    assert len(world.received("child")) == 15 and len(world.received("team")) < 10


async def test_somebody_whose_text_was_made_urgent_is_not_pressed_with_the_question(asked):
    await asked.play("parent > things are odd here\nparent < ...")
    asked.do(alerts.make_urgent, TESTER, 1)
    await asked.play("parent > no\nparent > she is up in the loft")
    assert passed_on(asked)[1:] == ["no", "she is up in the loft"]


async def test_the_command_does_not_close_an_alert_over_a_text_that_it_has_not_shown(world, checkback):
    world.enrol()
    await world.play("parent > we have moved house\nparent < ...")
    assert "we have moved house" in checkback("alerts", "show", "1")
    await world.play("parent > and she is with her uncle")
    assert "written again" in checkback.refusal("alerts", "close", "1")
    assert "her uncle" in checkback("alerts", "show", "1")
    checkback("alerts", "close", "1")
    checkback("alerts", "make-urgent", "1")
    assert world.alerts("level", "state") == [("urgent", "open")]
