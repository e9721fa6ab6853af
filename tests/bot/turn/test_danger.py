import pytest

from bot.channels.base import Fate
from scheduler.records import alerts
from scheduler.timing.participation import withdraw
from tests.support.folders import CHILD, family
from tests.support.world import TESTER

TO_THE_SAFETY_ITEM = """
    at 2027-02-15 14:00
    child < ...
    child > 1
    child < ...
    child > 5
    child < ... Are you scared of someone? ...
"""


async def test_a_safety_item_acts_at_once_and_changing_the_answer_closes_nothing(world):
    world.enrol()
    await world.play(f"""
        {TO_THE_SAFETY_ITEM}
        child > yes
        child < In danger? Call 112. We are telling the study team, ... not an emergency service. ... Then reply 1.
        team < URGENT: Harbour study: safety alert H1 Alert 1 (H1, child, week_2): A safety question got ...
        child > back
        child < (2/3) Are you scared ...
        child > no
        child < (3/3) ...
    """)
    assert world.alerts("kind", "level", "state") == [("safety", "urgent", "open")]
    assert not any(word in world.received("team")[0].text for word in ("Alma", "scared", CHILD))


async def test_an_urgent_alert_repeats_to_one_more_person_each_time_until_acknowledged(world):
    more = "  - {name: First, phone: 20300091}\n  - {name: Second, phone: +4520300092}\nevents:"
    world.folder.edit("study.yaml", "events:", more)
    world.people |= {"first": "+4520300091", "second": "+4520300092"}
    world.enrol()
    await world.play("""
        at 2027-02-02 03:00
        second quiet
        child >> I don't want to be alive
        child < In danger? ...
        team < URGENT: ...
        first < URGENT: Harbour study Alert 1 (H1, child): A message held a risk phrase.
        at 2027-02-02 03:14
        at 2027-02-02 03:15
        team < URGENT, not yet acknowledged: ...
        first < URGENT, not yet acknowledged: ...
        second < URGENT, not yet acknowledged: ...
    """)
    world.do(alerts.acknowledge, TESTER, 1)
    await world.play("""
        at 2027-02-03 12:00
        child > i took all my pills
        child < In danger? ...
        team < URGENT: ... Alert 2 ...
        first < ... Alert 2 ...
    """)


async def test_a_worrying_note_is_stored_as_the_answer_and_acted_on(asked):
    for text in ("7", "1", "no", "3"):
        await asked.play(f"parent > {text}\nparent < ...")
    await asked.play("parent > she has been cutting herself\nparent < In danger? ... Thank you!")
    assert asked.answers()["remark"] == "she has been cutting herself"


async def test_a_risk_phrase_leaves_the_question_open_without_pressing_it(asked):
    await asked.play("""
        parent > hun vil dø
        parent < In danger? ... The questions can wait until you are ready. Then reply 1.
        parent > 9
        parent < Your first rating is 9. ...
    """)


async def test_help_brings_the_crisis_text_an_alert_and_no_question(asked):
    await asked.play("""
        parent > Hjælp!
        parent < In danger? Call 112. ... Contact: desk@example.org You can also text BACK, ... Then reply 1.
        team < URGENT: Harbour study: needs help alert H1 ...
    """)


@pytest.mark.parametrize("state", ["withdrawn", "stopped", "quiet", "unconfirmed"])
async def test_danger_is_heard_whatever_the_senders_state(world, state):
    world.folder.edit("study.yaml", "confirm_number: false", f"confirm_number: {state == 'unconfirmed'}")
    world.enrol()
    await world.start()
    if state == "withdrawn":
        world.do(withdraw, world.study, TESTER, "H1")
    for text in {"stopped": ["please stop"], "quiet": ["a", "b", "c", "d"]}.get(state, []):
        await world.sandbox.write("sms", CHILD, text)
    world.skip_unread()
    await world.play("child > my dad hits me\nchild < In danger? Call 112. ...")
    assert world.alerts("participant", "role", level="urgent") == [("H1", "child")]


async def test_the_alert_says_when_the_writer_is_uncertain(world):
    world.enrol(family(child_phone=""), family("H2", name="Viggo", child_phone=""))
    await world.play("""
        parent > i want to die
        parent < In danger? ...
        team < ... (H1, parent): ... uncertain: the address is shared (parent and child). It may also be about H2. ...
        stranger > i want to die
        stranger < In danger? ...
        team < ... (unknown sender): ... uncertain: the address belongs to nobody in the study. ...
    """)


async def test_the_alert_says_when_the_crisis_text_could_not_be_delivered(world):
    world.enrol()
    await world.start()
    world.sandbox.channels["sms"].refusing[CHILD] = Fate.OPTED_OUT
    await world.sandbox.write("sms", CHILD, "i want to kill myself")
    assert any("could NOT be delivered" in mail.text for mail in world.received("team"))


async def test_a_reaction_to_our_own_words_is_no_cry_for_help(world):
    world.folder.edit("instruments/mood.yaml", "Are you scared of someone?", "Do you want to hurt yourself?")
    world.enrol()
    await world.play(TO_THE_SAFETY_ITEM.replace("Are you scared of someone?", "hurt yourself?"))
    await world.sandbox.write("sms", CHILD, f"Questioned “{world.received('child')[-1].text}”")
    assert world.alerts() == []


async def test_a_study_can_add_phrases_and_give_a_role_its_own_crisis_text(world):
    world.folder.append("study.yaml", "safety:\n  risk_phrases: [the dark place]\n")
    world.folder.edit(
        "study.yaml", "hours: 09:00-21:00", "hours: 09:00-21:00, crisis_help: {en: Call 1813., da: Ring 1813.}"
    )
    world.enrol()
    await world.play("parent > back in THE DARK PLACE again\nparent < Call 1813. ...")


async def test_a_rule_of_normal_level_tells_only_the_team(world):
    world.folder.edit("instruments/mood.yaml", "level: urgent", "level: normal")
    world.enrol()
    await world.play(f"{TO_THE_SAFETY_ITEM}\nchild > 1 yes\nchild < (3/3) ...\nteam < Harbour study: safety alert ...")
