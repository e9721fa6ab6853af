from datetime import timedelta

import pytest

from bot.channels.base import Incoming
from bot.channels.sms.inbound import as_incoming
from tests.support.folders import PARENT, family


async def test_a_parent_goes_from_invitation_to_stored_and_scored_answers(world):
    world.enrol()
    await world.play("""
        at 2027-02-15 08:59
        parent quiet
        at 2027-02-15 09:00
        parent < Harbour study: Hi Jonas. We have questions about Alma. About 2 min. Reply 1 to start. STOP ...
        parent > yes
        parent < (1/6) How big is this problem right now: "being left alone"? 1 = no problem 10 = ... Reply 1 to 10.
        parent > 8
        parent < Your first rating is 8. (2/6) Was Alma tired? 1 Not at all 2 A little 3 A lot
        parent > 3
        parent < (3/6) Did Alma wake at night? 1 Yes 2 No
        parent > 1
        parent < (4/6) How many times? Reply 1 to 6.
        parent > two
        parent < (5/6) Was Alma calm? ...
        parent > a little
        parent < (6/6) Any remarks? Write, or SKIP.
        parent > Zoë stayed over, "as usual"
        parent < Thank you for telling us. ... That was the last question. Thank you!
        parent > Thanks!
        parent quiet
    """)
    remark = 'Zoë stayed over, "as usual"'
    assert world.answers() == {"q1": "8", "tired": "2", "woke": "1", "times": "2", "calm": "1", "remark": remark}
    assert [(row["scale"], row["value"]) for row in world.export("scores")] == [("total", str(2 + (2 - 1)))]
    assert world.state() == "complete"


async def test_back_corrects_an_answer_across_instruments_and_drops_what_depended_on_it(asked):
    await asked.play("""
        parent > back
        parent < This is as far back as you can go. (1/6) ...
        parent > 8
        parent < ... tired? ...
        parent > back
        parent < (1/6) ...
        parent > 3
        parent < Your first rating is 3. ... tired? ...
        parent > 1
        parent < ... wake at night? ...
        parent > yes
        parent < ... How many times? ...
        parent > 4
        parent < ... calm? ...
        parent > BACK
        parent < ... How many times? ...
        parent > Back.
        parent < ... wake at night? ...
    """)
    assert asked.answers() == {"q1": "3", "tired": "0", "woke": "1", "times": "4"}, "going back erases nothing"
    await asked.play("""
        parent > no
        parent < (5/6) Was Alma calm? ...
        parent > back
        parent < ... wake at night? ...
    """)
    assert asked.answers() == {"q1": "3", "tired": "0", "woke": "0", "times": "not_asked"}
    await asked.play("""
        parent > yes
        parent < ... How many times? ...
    """)
    assert "times" not in asked.answers()


async def test_a_skip_past_the_allowance_is_asked_about_once_and_then_declined(asked):
    await asked.play("""
        parent > 5
        parent < ... tired? ...
        parent > skip
        parent < ... wake at night? ...
        parent > skip
        parent < Your best guess helps us a lot. If you would rather not say, text SKIP again. (3/6) ...
        parent > skip
        parent < ... calm? ...
        parent > 1
        parent < ... remarks? ...
        parent > skip
        parent < ... Thank you!
    """)
    assert asked.answers(instrument="nights") == {
        **{"tired": "skipped", "woke": "declined", "times": "not_asked", "calm": "0", "remark": "skipped"}
    }
    assert asked.state() == "partial: declined"
    assert asked.export("scores")[0]["value"] == str((2 - 0) * 2)


async def test_later_keeps_the_place_and_the_next_reply_is_no_answer(asked):
    await asked.play("""
        parent > later
        parent < No problem. Reply 1 when you are ready. Open until 23 February.
        at 2027-02-15 23:30
        parent > 1
        parent < (1/6) ...
    """)
    assert asked.answers() == {}


async def test_three_unclear_replies_bring_the_team_and_silence_but_a_clear_one_still_counts(asked):
    await asked.play("""
        parent > 7 or 8
        parent < Sorry, we did not understand that. (1/6) ...
        parent > 11
        parent < Sorry, ...
        parent > I'm driving with Focus turned on.
        parent < We will ask someone from the study team to get in touch. You can still answer, or text SKIP.
        parent > hm
        parent > 77
        parent quiet
        parent > 7
        parent < Your first rating is 7. ...
    """)
    assert asked.alerts("kind", "level") == [("needs_help", "normal")]


async def test_a_double_send_is_set_aside_and_told_so_and_a_real_repeat_is_kept(asked):
    await asked.play("""
        parent > 2
        parent < ... tired? ...
        parent >> 2
        parent < That came twice, so we counted it once. If it was for our last message, send it again.
        parent >> 2
        parent quiet
        parent > 2
        parent < ... wake at night? ...
    """)
    assert asked.answers() == {"q1": "2", "tired": "1"}
    assert [row["note"] for row in asked.export("messages", direction="in", text="2")] == [
        "answer",
        "double",
        "double",
        "answer",
    ]


async def test_a_reply_sent_before_the_question_does_not_answer_it(asked):
    asked.clock.move_to(asked.clock.now() + timedelta(minutes=5))
    now, before = asked.clock.now(), asked.clock.now() - timedelta(minutes=2)
    await asked.sandbox.service.receive([as_incoming(PARENT, f"SM{n}", n, now, before) for n in ("7", "2")])
    await asked.play("parent < ... tired? ...\nparent < That crossed with our last message, ...")
    await asked.sandbox.deliver(as_incoming(PARENT, "SM3", "3", now, before))
    assert asked.answers() == {"q1": "7"}


@pytest.mark.parametrize(
    "reaction",
    ["Liked “{}”", "Removed a heart from “{:.40}…”", "„{}“ ein Herz hinzugefügt", "\u200a\u200b👍\u200b to “{}”\u200a"],
)
async def test_a_reaction_is_neither_an_answer_nor_a_command(asked, reaction):
    for message in asked.received("parent"):
        await asked.sandbox.write("sms", PARENT, reaction.format(message.text))
    await asked.play("parent quiet")
    assert asked.answers() == {} and asked.alerts() == []


async def test_a_long_note_that_arrives_in_pieces_is_joined(world):
    world.folder.parents_only()
    world.folder.edit(
        "instruments/nights.yaml", "items:", "items:\n  - {id: story, type: text, text: {en: Tell, da: Fortæl}}"
    )
    world.folder.edit("study.yaml", "      - {instrument: top_problem, of: [parent]}\n", "")
    world.enrol()
    first, second = "a" * 153, "b" * 153
    await world.play(f"""
        at 2027-02-15 09:00
        parent < ...
        parent > 1
        parent < (1/6) Tell
        parent > {first}
        parent < ... tired? ...
        parent >> {second}
        parent >> and so 2 nights
        parent quiet
    """)
    assert world.answers() == {"story": f"{first}{second}and so 2 nights"}


async def test_language_changes_the_question_and_the_commands_and_lasts(asked):
    await asked.play("""
        parent > language
        parent < Which language would you like? 1 English 2 Dansk
        parent > 2
        parent < Vi skriver på dansk. (1/6) Hvor stort ...
        parent > syv
        parent < Dit første tal er 7. (2/6) Var Alma træt? ...
        parent > tilbage
        parent < (1/6) ...
    """)
    asked.enrol(family(language="en"))
    await asked.play("""
        at 2027-02-17 09:00
        parent < Harbour study: Hej Jonas. ... Åben til og med 23. februar. ...
    """)
    assert asked.answers() == {"q1": "7"}


async def test_feedback_shows_only_ones_own_course(world):
    world.enrol(family(date_of_birth="2019-01-01"))
    for day, parents, childs in (("02-15", 9, 2), ("03-01", 6, 3)):
        await world.play(f"at 2027-{day} 14:00")
        for who, rating in (("parent", parents), ("child", childs)):
            for text in ("1", str(rating)):
                await world.sandbox.write("sms", world.people[who], text)
    assert "oldest first: 9, 6." in world.received("parent")[-1].text
    assert "oldest first: 2, 3." in world.received("child")[-1].text


async def test_a_late_reply_is_told_so_and_kept_but_not_filed(asked):
    await asked.play("parent > 7\nparent < ... tired? ...")
    await asked.start(at="2027-02-24 00:00")
    await asked.play("""
        parent > 3
        parent < Those questions have now closed. ...
    """)
    assert asked.answers() == {"q1": "7"} and asked.state() == "partial: no_response"
    assert asked.export("messages", text="3", note="late")


async def test_a_reply_sent_in_time_counts_although_it_is_fetched_after_closing(asked):
    sent = asked.clock.now() + timedelta(minutes=1)
    await asked.start(at="2027-02-25 10:00")
    await asked.sandbox.deliver(as_incoming(PARENT, "SM1", "4", asked.clock.now(), sent))
    await asked.play("parent < Your first rating is 4. Those questions have now closed. ...")
    assert asked.answers() == {"q1": "4"}


async def test_a_stranger_gets_one_neutral_reply(asked):
    await asked.play("""
        stranger > 7
        stranger < This number sends automatic study messages. Contact: desk@example.org
        stranger > 8
        stranger > language
        stranger quiet
    """)
    assert asked.answers() == {} and len(asked.export("messages", direction="in", participant=None)) == 3


async def test_a_turn_that_fails_keeps_the_text_and_still_hears_danger(asked, monkeypatch):
    monkeypatch.setattr("bot.turn.take.size_up", lambda *_: 1 / 0)
    await asked.play("""
        parent > 7
        parent > he says he wants to die
        parent < In danger? Call 112. ...
    """)
    assert asked.alerts("kind", "level") == [("service", "normal"), ("message", "normal"), ("safety", "urgent")]
    assert len(asked.export("messages", note="unread")) == 2


async def test_a_question_that_has_arrived_is_not_in_doubt_while_its_repeat_waits_to_go(asked):
    for number in ("a", "b"):
        asked.clock.move_to(asked.clock.now() + timedelta(seconds=5))
        taken = await asked.sandbox.service.receive(
            [Incoming("sms", asked.people["parent"], number, "hm", asked.clock.now())]
        )
        assert taken == ["unclear"]
