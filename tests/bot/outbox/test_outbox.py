"""What is checked at the moment of sending, and what one fault may not do to others."""

from datetime import timedelta

import sqlalchemy as sa

from bot.channels.base import Fate
from bot.channels.sms.inbound import as_incoming
from bot.prompts.tend import tend
from scheduler.timing.participation import pause, resume, withdraw
from storage.tables import Address, Assessment, Participant
from tests.support.folders import PARENT, family, local
from tests.support.world import TESTER

SECOND = family("H2", name="Viggo", child_phone="+4520300011", parent_phone="+4520300012")


def queue_what_is_due(world, moment):
    """As the engine does, while the outbox is far behind."""
    world.clock.move_to(local(moment))
    for assessment in world.do(lambda tx: tx.all(Assessment)):
        world.do(tend, world.sandbox.service.setup, assessment.id)
    assert world.export("messages")[-1]["state"] == "queued"


async def test_a_reminder_that_reaches_the_front_at_night_waits_for_morning(asked):
    queue_what_is_due(asked, "2027-02-17 20:55")
    asked.clock.move_to(local("2027-02-17 22:30"))
    await asked.play("parent quiet\nat 2027-02-18 08:59\nat 2027-02-18 09:00\nparent < ... Open until ...")


async def test_a_queued_reminder_is_dropped_when_they_answer_first_and_the_answer_counts(asked):
    queue_what_is_due(asked, "2027-02-17 09:00")
    await asked.sandbox.write("sms", PARENT, "7")
    await asked.play("parent < Your first rating is 7. ...")


async def test_a_queued_reminder_follows_a_new_number_and_stops_at_withdrawal(asked):
    asked.people["new"] = "+4520300077"
    queue_what_is_due(asked, "2027-02-17 09:00")
    asked.enrol(family(parent_phone="+4520300077"))
    await asked.play("new < ... Reply 1 ...\nparent quiet")
    queue_what_is_due(asked, "2027-02-19 09:00")
    asked.do(withdraw, asked.study, TESTER, "H1")
    await asked.play("new quiet")


async def test_a_reply_that_an_outage_held_up_is_not_sent_at_night_unless_they_write(asked):
    sent = asked.clock.now() + timedelta(minutes=1)
    await asked.start(at="2027-02-16 03:00")
    await asked.sandbox.deliver(as_incoming(PARENT, "SM1", "7", asked.clock.now(), sent))
    await asked.play("parent quiet\nat 2027-02-16 05:00\nparent > ok\nparent < ... tired? ...")


async def test_an_answer_sent_again_while_the_next_question_is_in_doubt_is_not_its_answer(asked):
    asked.sandbox.channels["sms"].faults.extend([Fate.UNKNOWN])
    await asked.play("""
        parent > 2
        parent quiet
        parent > 2
        parent < We have not counted that yet. Here is the question. (2/6) Was Alma tired? ...
    """)
    assert asked.answers() == {"q1": "2"}


async def test_a_question_that_never_arrived_is_asked_before_anything_answers_it(asked):
    asked.sandbox.channels["sms"].faults.append(Fate.UNREACHABLE)
    await asked.play("parent > 2\nparent > 3\nparent < ... (2/6) Was Alma tired? ...")
    assert asked.answers() == {"q1": "2"} and asked.alerts() == [("unreachable", "parent", "closed")]


async def test_a_phone_that_stays_off_is_tried_a_few_times_flagged_and_tried_again_next_day(world):
    world.folder.parents_only()
    world.enrol()
    await world.start()
    world.sandbox.channels["sms"].faults.extend([Fate.HANDSET_OFF] * 4)
    await world.play("""
        parent quiet
        at 2027-02-16 12:00
        team < ... Messages by sms do not arrive ...
        at 2027-02-16 13:00
        parent < ... Reply 1 to start. ...
    """)
    assert world.alerts() == [("unreachable", "parent", "closed")]


async def test_a_role_whose_channel_is_off_is_reported_and_holds_nobody_else_up(world):
    world.enrol(family(parent_phone="", parent_email="jonas@example.org"))
    await world.play("""
        at 2027-02-16 20:00
        child < ... Reply 1 to start. ...
        team < ... (H1, parent, week_2): They have no address on a channel that is switched on. ...
    """)


async def test_a_damaged_row_is_put_off_and_reported_while_others_go_on(world):
    world.folder.parents_only()
    world.people["other"] = SECOND["parent_phone"]
    world.enrol(family(), SECOND)
    await world.start()
    damage = sa.text(f"UPDATE {Participant.table.name} SET name = :junk WHERE study_id = 'H1'")
    world.do(lambda tx: tx.connection.execute(damage, {"junk": b"junk"}))
    await world.play("at 2027-02-15 09:01\nother < ... about Viggo. ...\nteam < ... cannot be handled ...")


async def test_a_damaged_message_is_put_off_and_reported_while_others_go_on(world):
    world.folder.parents_only()
    world.people["other"] = SECOND["parent_phone"]
    world.enrol(family(), SECOND)
    await world.start()
    queue_what_is_due(world, "2027-02-15 09:00")
    world.do(lambda tx: tx.connection.execute(sa.text("UPDATE messages SET text = :junk WHERE id = 1"), {"junk": b"x"}))
    await world.play("other < ... about Viggo. ...\nteam < ... cannot be prepared for sending. ...")


async def test_the_daily_limit_bounds_the_bill_but_not_what_is_kept_or_heard(world):
    world.folder.append("study.yaml", "  daily_limit: 3\n")
    world.enrol()
    await world.start()
    for number in range(10):
        await world.sandbox.write("sms", PARENT, ("language", "start")[number % 2])
    assert len(world.received("parent")) == 3 and len(world.export("messages", direction="in")) == 10
    assert len(world.export("messages", note="unread")) == 4
    world.skip_unread()
    await world.play("parent > I will kill myself\nparent < In danger? ...")
    await world.play("at 2027-02-02 09:00\nparent > start\nparent < There are no ...")
    assert [kind for (kind,) in world.alerts("kind")] == ["needs_help", "service", "message", "safety"]


async def test_a_pause_holds_prompts_and_alerts_but_not_danger(asked):
    asked.do(pause, TESTER, "H1")
    await asked.play("""
        parent > 7
        parent < There are no questions for you right now. ...
        at 2027-03-02 12:00
    """)
    assert asked.state() == "missed: paused" and asked.alerts() == []
    await asked.play("parent > she is suicidal\nparent < In danger? ...")
    asked.do(resume, TESTER, "H1")
    await asked.play("at 2027-03-03 09:00\nparent < ... Reply 1 to start. ...")


async def test_a_text_too_long_for_the_carrier_is_split_and_the_question_comes_last(world):
    world.folder.edit(
        "instruments/mood.yaml",
        "options:\n  yes_no",
        f"intro: {{en: {'Read this. ' * 200}, da: x}}\noptions:\n  yes_no",
    )
    world.enrol()
    await world.play("""
        at 2027-02-15 14:00
        child < ...
        child > 1
        child < ...
        child > 5
        child < Your first rating is 5. Read this. ...
        child < ... Are you scared of someone? 1 Yes 2 No
        child > 2
        child < ... laugh today? ...
    """)
    assert max(len(bubble.text) for bubble in world.received("child")) <= 1600


async def test_a_carrier_that_takes_nothing_is_reported_and_then_fails_the_health_check(world):
    world.folder.parents_only()
    world.enrol()
    await world.start()
    world.sandbox.channels["sms"].refusing[PARENT] = Fate.BUSY
    await world.play("at 2027-02-15 09:05\nteam < ... Messages by sms are not going out ...")
    assert "sms outbox" not in world.sandbox.service.stuck_parts()
    await world.play("at 2027-02-15 09:25")
    assert "sms outbox" in world.sandbox.service.stuck_parts()
    world.sandbox.channels["sms"].refusing.clear()
    await world.play("at 2027-02-15 09:40\nparent < ... Reply 1 to start. ...")
    assert "sms outbox" not in world.sandbox.service.stuck_parts() and world.alerts("state") == [("closed",)]
    assert {address.state for address in world.do(lambda tx: tx.all(Address))} == {"reachable"}


async def test_a_questionnaire_skipped_whole_scores_nothing_rather_than_zero_or_last_times(asked):
    for text in ("7", "3", "no", "1", "skip"):
        await asked.sandbox.write("sms", PARENT, text)
    await asked.sandbox.run_until(local("2027-03-01 09:00"))
    asked.skip_unread()
    for text in ("1", "7", "skip", "no", "skip", "skip", "skip"):
        await asked.play(f"parent > {text}\nparent < ...")
    assert [(row["timepoint"], row["value"]) for row in asked.export("scores")] == [("week_2", "4"), ("week_4", None)]
