import pytest

from bot.channels.base import Fate
from bot.outbox.recovery import forget_what_was_in_hand
from scheduler.records import alerts
from scheduler.records.people import find_participant
from scheduler.records.plain_messages import standing
from scheduler.timing.changes import preview_amendment
from scheduler.timing.participation import leave, pause, resume, withdraw
from storage.tables import ExitKind, PlainMessage
from tests.support.folders import PARENT, family
from tests.support.world import TESTER
from trial.data_lock import lock, unlock
from trial.erasure import erase
from trial.events import record_event, remove_event

TEXT = "{en: 'See you on {date} at {time}.', da: 'Vi ses {date} kl. {time}.'}"
SOON = f"{{id: soon, after: session, at: -1 day, tell: [{{to: parent, text: {TEXT}}}]}}"
THANKS = "{id: thanks, after: session, tell: [{to: parent, text: {en: 'Thanks, {child}.', da: Tak.}}]}"
REMINDED = "at 2027-02-09 09:00\nparent < Harbour study: See you on 10 February at 14:30. STOP ends these texts."


def plan(world, *timepoints, session="2027-02-10 14:30", **row):
    world.folder.parents_only()
    listed = "".join(f"  - {each}\n" for each in timepoints or [SOON])
    world.folder.edit("study.yaml", "timepoints:\n", f"events_with_time: [session]\ntimepoints:\n{listed}")
    world.enrol(family(**row))
    return book(world, session) if session else []


def book(world, when, number=None):
    return world.do(record_event, world.study, TESTER, "H1", "session", when, number)


def fates(world):
    return world.do(lambda tx: [(each.timepoint, standing(tx, each), each.reason) for each in tx.all(PlainMessage)])


async def test_a_reminder_goes_once_and_is_no_assessment(world):
    assert plan(world) == ["soon, parent: the message goes on 2027-02-09 09:00."]
    await world.play(f"parent quiet\nat 2027-02-09 08:59\n{REMINDED}")
    world.folder.edit("study.yaml", "See you on", "We meet on")
    await world.start()
    await world.play("at 2027-02-14 12:00")
    assert fates(world) == [("soon", "sent", "")]
    assert not world.export("timetable", timepoint="soon") and not world.alerts()
    assert [row["purpose"] for row in world.export("messages")] == ["tell"]


async def test_it_is_in_their_language_and_each_occurrence_has_its_own(world):
    plan(world, parent_language="da")
    book(world, "2027-02-12 10:00", 2)
    await world.play("""
        at 2027-02-09 09:00
        parent < Harbour study: Vi ses 10. februar kl. 14:30. ...
        at 2027-02-11 09:00
        parent < Harbour study: Vi ses 12. februar kl. 10:00.
    """)


async def test_it_moves_with_its_event_and_is_taken_back_with_it(world):
    plan(world)
    book(world, "2027-02-12 10:00")
    book(world, "2027-02-13 10:00", 2)
    world.do(remove_event, world.study, TESTER, "H1", "session", "2027-02-13")
    await world.play("""
        parent quiet
        at 2027-02-11 08:59
        at 2027-02-11 09:00
        parent < ... 12 February at 10:00. ...
        at 2027-02-14 12:00
    """)


async def test_whoever_was_reminded_hears_of_a_move_at_once_and_is_reminded_again(world):
    plan(world)
    await world.play(REMINDED)
    book(world, "2027-02-10 16:00")
    await world.play("parent < ... 10 February 14:30 has moved to 10 February 16:00. See you on 10 February at 16:00.")
    book(world, "2027-02-13 11:00")
    await world.play("""
        parent < Harbour study: What was planned for 10 February 16:00 has moved to 13 February 11:00.
        at 2027-02-12 09:00
        parent < Harbour study: See you on 13 February at 11:00.
        at 2027-02-14 12:00
    """)


async def test_a_slip_that_is_put_right_overnight_sends_nothing(world):
    plan(world)
    await world.play(f"{REMINDED}\nat 2027-02-09 22:00")
    book(world, "2027-02-11 14:30")
    await world.play("at 2027-02-09 22:05")
    book(world, "2027-02-10 14:30")
    await world.play("at 2027-02-14 12:00")


async def test_the_team_is_told_what_we_cannot_tell_the_family(world):
    plan(world)
    await world.play(f"{REMINDED}\nat 2027-02-09 22:00")
    assert "may not hear of an appointment's new time soon enough. Phone them." in book(world, "2027-02-10 08:30")[0]
    assert world.alerts() == [("not_offered", "parent", "open")]
    book(world, "2027-02-10 14:30")
    assert world.alerts() == [("not_offered", "parent", "closed")]


def take_back(world, number=None):
    return world.do(remove_event, world.study, TESTER, "H1", "session", "2027-02-10", number)


async def test_whoever_was_reminded_hears_that_it_is_off_and_is_reminded_afresh_if_it_is_on_again(world):
    plan(world, SOON.replace("to: parent", "to: [child, parent]").replace("-1 day", "-2 days"), child_phone="")
    await world.play("at 2027-02-08 09:00\nparent < ... 14:30. ...\nat 2027-02-08 15:00")
    assert "the cancellation, parent: the message goes on 2027-02-08 15:15." in take_back(world)
    await world.play("at 2027-02-08 15:15\nparent < ... What was planned for 10 February 14:30 has been cancelled.")
    for _ in range(2):
        book(world, "2027-02-10 14:30")
    await world.play("parent < ... See you on 10 February at 14:30.\nat 2027-02-14 12:00")
    assert not world.alerts()


@pytest.mark.parametrize("slip", ["recorded afresh", "recorded twice", "already over"])
async def test_taking_back_a_slip_tells_the_family_nothing(world, slip):
    plan(world)
    await world.play(REMINDED + "\nat 2027-02-10 15:00" * (slip == "already over"))
    if slip == "recorded twice":
        book(world, "2027-02-10 14:30", 2)
        await world.play("parent < ... See you ...")
    take_back(world, 1)
    if slip == "recorded afresh":
        await world.play("at 2027-02-09 09:10")
        book(world, "2027-02-10 14:30")
    await world.play("at 2027-02-14 12:00")
    assert not world.alerts()


async def test_the_team_hears_at_once_of_a_cancellation_that_cannot_go(world):
    plan(world, session="2027-02-10 08:00")
    await world.play("at 2027-02-09 09:00\nparent < ...\nat 2027-02-09 22:00")
    assert "cannot be told in time that an appointment is off. Phone them." in take_back(world)[0]
    await world.play("team < ... an appointment is off ...\nat 2027-02-14 12:00")


async def test_reminders_that_cannot_go_are_one_alert_in_time_and_it_closes_when_one_goes(world):
    plan(world, SOON, SOON.replace("soon", "early").replace("-1 day", "-2 days"))
    world.do(pause, TESTER, "H1")
    await world.play("""
        team quiet
        at 2027-02-08 09:00
        team < ... (H1, parent): The parent cannot be sent the reminder of an appointment. Phone them. ...
        at 2027-02-08 12:00
    """)
    book(world, "2027-02-10 14:30")
    await world.play("at 2027-02-09 12:00")
    world.do(resume, TESTER, "H1")
    await world.play("parent < ... 14:30. ...")
    assert world.alerts() == [("not_offered", "parent", "closed")]


@pytest.mark.parametrize("end", [lambda tx, study: alerts.close(tx, TESTER, 1), lambda tx, study: die(tx, study)])
async def test_that_alert_stays_closed_once_somebody_has_phoned_or_the_child_has_died(world, end):
    plan(world)
    world.do(pause, TESTER, "H1")
    await world.play("at 2027-02-09 09:00")
    world.do(end, world.study)
    await world.play("at 2027-02-09 15:00")
    assert world.alerts(kind="not_offered") == [("not_offered", "parent", "closed")]


@pytest.mark.parametrize(
    ("session", "fate"),
    [("2027-02-10 08:00", "is not sent ... Phone them."), ("2027-02-10 10:00", "goes on 2027-02-10 09:00 ... .")],
)
async def test_a_late_entry_says_truly_whether_its_reminder_will_go(world, session, fate):
    plan(world, session=None)
    await world.start(at="2027-02-09 21:30")
    [line], (start, end) = book(world, session), fate.split(" ... ")
    assert start in line and line.endswith(end)
    assert len(world.alerts()) == ("Phone" in fate)


async def test_a_parent_of_twins_is_told_whose_appointment_it_is(world):
    plan(world)
    world.enrol(family("H2", name="Bo Berg", child_phone="", session="2027-02-10 14:30"))
    await world.play("at 2027-02-09 09:00\nparent < ... Jonas. Alma: See you ...\nparent < ... Jonas. Bo: See you ...")
    book(world, "2027-02-12 10:00")
    await world.play("parent < ... Alma: What was planned for 10 February 14:30 has moved to 12 February 10:00.")


async def test_an_amendment_neither_repeats_a_reminder_nor_hides_a_move(world):
    plan(world)
    await world.play(REMINDED)
    world.folder.edit("study.yaml", "id: soon", "id: tomorrow")
    await world.start()
    await world.play("at 2027-02-09 10:00")
    world.folder.edit("study.yaml", f"  - {SOON.replace('soon', 'tomorrow')}\n", "")
    await world.start()
    book(world, "2027-02-12 10:00")
    await world.play("parent < ... has moved to 12 February 10:00.\nat 2027-02-14 12:00")


async def test_a_missed_appointment_is_moved_without_a_call_for_help(world):
    plan(world)
    await world.play(f"{REMINDED}\nat 2027-02-11 10:00")
    assert "Phone" not in str(book(world, "2027-02-13 10:00", 1)) and not world.alerts()


async def test_the_next_appointment_is_not_taken_for_a_move_of_the_last(world):
    plan(world)
    await world.play(f"{REMINDED}\nat 2027-02-11 12:00")
    with pytest.raises(Exception, match="--number 2 for a new one"):
        book(world, "2027-02-17 14:30")


@pytest.mark.parametrize(("back", "arrives"), [("2027-02-10 14:00", True), ("2027-02-10 14:30", False)])
async def test_after_an_outage_only_the_latest_reminder_goes_and_never_after_the_appointment(world, back, arrives):
    plan(world, SOON, SOON.replace("soon", "early").replace("-1 day", "-5 days").replace("See", "Soon see"))
    await world.start(at=back)
    await world.play("parent < Harbour study: See you ...\n" * arrives + "parent quiet\nat 2027-02-14 12:00")


async def test_one_that_is_stuck_at_the_carrier_never_goes_late_or_with_the_old_time(world):
    plan(world)
    await world.start()
    sms = next(each for each in world.sandbox.service.channels if each.name == "sms")
    sms.refusing[PARENT] = Fate.BUSY
    await world.play("parent quiet\nat 2027-02-09 09:01")
    book(world, "2027-02-10 09:05")
    sms.refusing.clear()
    await world.play("at 2027-02-09 09:30\nparent < Harbour study: See you on 10 February at 09:05.")
    book(world, "2027-02-09 09:32")
    sms.refusing[PARENT] = Fate.BUSY
    await world.play("at 2027-02-09 09:32")
    sms.refusing.clear()
    await world.play("at 2027-02-14 12:00")


async def test_it_waits_for_a_time_that_it_names(world):
    assert "not while the event has no time of day" in plan(world, session="2027-02-10")[0]
    await world.play("parent quiet\nat 2027-02-09 12:00")
    book(world, "2027-02-10 14:30")
    await world.play("parent < ... at 14:30. ...")


async def test_a_thank_you_follows_its_event_and_a_corrected_day_does_not_repeat_it(world):
    plan(world, THANKS)
    await world.play("parent quiet\nat 2027-02-10 14:29\nat 2027-02-10 14:30\nparent < ... Thanks, Alma. ...")
    book(world, "2027-02-11 14:30")
    await world.play("at 2027-02-14 12:00")


async def test_it_waits_for_a_lull_and_the_next_reply_is_not_filed_as_an_answer(world):
    plan(world, session=None)
    await world.play("at 2027-02-15 09:00\nparent < ...\nparent > 1\nparent < (1/6) ...")
    book(world, "2027-02-16 14:30")
    await world.play("""
        at 2027-02-15 09:10
        at 2027-02-15 09:11
        parent < Harbour study: See you on 16 February at 14:30. To go back to the questions, reply 1.
        parent > 3
        parent < ...
        parent > 1
        parent < (1/6) ...
    """)
    assert not world.answers() and world.alerts() == [("message", "parent", "open")]


async def test_even_a_bare_no_reaches_a_person(world):
    plan(world)
    await world.play(f"{REMINDED}\nparent > no\nparent < ...\nteam < ... H1 ...")
    assert world.alerts() == [("message", "parent", "open")]


def die(tx, study):
    leave(tx, study, TESTER, find_participant(tx, "H1"), ExitKind.DIED)


@pytest.mark.parametrize(
    "act",
    [
        lambda tx, study: pause(tx, TESTER, "H1"),
        lambda tx, study: withdraw(tx, study, TESTER, "H1", "parent"),
        lambda tx, study: lock(tx, study, TESTER),
        lambda tx, study: erase(tx, study, TESTER, "H1", False),
        die,
    ],
    ids=["paused", "withdrawn", "locked", "erased", "died"],
)
@pytest.mark.parametrize("is_queued", [False, True], ids=["planned", "queued"])
async def test_nothing_goes_once_contact_is_held_or_ended(world, act, is_queued):
    plan(world)
    await world.start()
    if is_queued:
        next(each for each in world.sandbox.service.channels if each.name == "sms").faults.append(Fate.BUSY)
        await world.play("parent quiet\nat 2027-02-09 09:00")
        assert fates(world) == [("soon", "sending", "")]
    world.do(act, world.study)
    await world.play("parent quiet\nat 2027-02-14 12:00")


async def test_it_goes_once_what_held_it_is_lifted(world):
    plan(world)
    world.do(pause, TESTER, "H1")
    await world.play("parent quiet\nat 2027-02-09 10:30")
    assert fates(world) == [("soon", "waiting", "their messages are paused")]
    world.do(lock, world.study, TESTER)
    world.do(resume, TESTER, "H1")
    await world.play("parent > STOP\nat 2027-02-09 11:00")
    world.do(unlock, world.study, TESTER)
    await world.play("parent quiet")
    assert fates(world) == [("soon", "waiting", "they have said STOP")]
    await world.play("parent > START\nparent < Welcome back. ...\nparent < ... 14:30.")
    world.do(erase, world.study, TESTER, "H1", True)
    assert fates(world) == []


async def test_an_unconfirmed_number_is_only_asked_for_its_code(world):
    world.folder.edit("study.yaml", "confirm_number: false", "confirm_number: true")
    plan(world)
    await world.play(f"""
        at 2027-02-09 09:00
        parent < Harbour study: Please reply with the 6-digit code we gave you. STOP ends these texts.
        at 2027-02-10 10:10
        parent > {world.respondent("parent").code}
        parent < Thank you, the code is right. ...
        parent < Harbour study: See you on 10 February at 14:30.
    """)


async def test_a_shared_phone_gets_the_same_words_once_and_others_by_name(world):
    plan(world, SOON.replace("to: parent", "to: [child, parent]"), THANKS.replace("parent", "child"), child_phone="")
    await world.play("""
        at 2027-02-09 09:00
        parent < Harbour study: Hi Jonas. See you on ...
        at 2027-02-10 14:30
        parent < Harbour study: Hi Alma. Thanks, Alma.
    """)
    assert {state for _, state, _ in fates(world)} == {"sent"}


async def test_it_goes_by_the_next_channel_when_the_first_fails(world):
    plan(world)
    await world.play(f"telegram > /start {world.link()}\ntelegram < ...")
    chats = next(each for each in world.sandbox.service.channels if each.name == "telegram")
    chats.refusing[world.people["telegram"]] = Fate.UNREACHABLE
    await world.play("at 2027-02-09 09:01\nparent < ... 14:30. ...\nat 2027-02-14 12:00")


async def test_a_restore_repeats_nothing_that_fell_due_since_the_backup(world):
    plan(world, SOON, THANKS)
    await world.start(at="2027-02-09 12:00")
    world.do(forget_what_was_in_hand)
    book(world, "2027-02-10 14:30")
    await world.play("parent quiet\nat 2027-02-10 14:30\nparent < ... Thanks, Alma. ...")
    assert fates(world)[0][:2] == ("soon", "perhaps_sent")


def test_an_amendment_is_previewed(store):
    plan(store, SOON, THANKS)
    store.folder.edit("study.yaml", "-1 day", "-2 days")
    store.folder.edit("study.yaml", "id: thanks", "id: bye")
    assert sorted(preview_amendment(store.database, store.study)) == [
        "the message bye, parent is added: 1 participant",
        "the message soon, parent goes at another time: 1 participant",
        "the message thanks, parent is cancelled: 1 participant",
    ]


@pytest.mark.parametrize("database_url", ["postgres"], indirect=True)
async def test_several_nodes_send_each_one_once(live):
    phones = [f"+452031{number:04}" for number in range(20)]
    live.folder.edit("study.yaml", "timepoints:\n", f"events_with_time: [session]\ntimepoints:\n  - {SOON}\n")
    live.enrol(*(family(f"N{n}", parent_phone=phone, session="2027-02-10 14:30") for n, phone in enumerate(phones)))
    live.changed_settings["TWILIO_SEGMENTS_PER_SECOND"] = "50"
    await live.start("2027-02-09 08:00")
    await live.add_node()
    live.skip(hours=1)
    await live.outbox_shows(*["delivered"] * len(phones))
    assert sorted(call["To"] for call in live.twilio.calls) == phones


@pytest.mark.parametrize(
    ("text", "reply", "is_passed_on"),
    [(SOON, "ok", False), (SOON, "👍", False), (SOON, "no", True), (SOON.replace("}.'", "}?'"), "ok", True)],
)
async def test_an_ok_troubles_nobody_unless_the_reminder_asked_something(world, text, reply, is_passed_on):
    plan(world, text)
    await world.play("at 2027-02-09 09:00")
    await world.sandbox.write("sms", PARENT, reply)
    assert (bool(world.alerts(kind="message")), len(world.received("parent"))) == (is_passed_on, 1 + is_passed_on)
