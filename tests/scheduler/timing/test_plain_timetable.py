from dataclasses import replace

import pytest

from instruments.mistakes import InputError
from scheduler.protocol.facts import Facts
from scheduler.protocol.loading import load_study
from scheduler.timing.plain_timetable import plan_plain_messages
from tests.support.folders import ZONE, local

TELL = "tell: [{to: %s, text: {en: '%s', da: Hej}}]"
HELLO = TELL % ("parent", "Hello")


def study_with(folder, *timepoints):
    listed = "".join(f"  - {{{each}}}\n" for each in timepoints)
    folder.edit("study.yaml", "timepoints:\n", f"arms: [a, b]\nevents_with_time: [session]\ntimepoints:\n{listed}")
    return load_study(folder.path)


def facts(session):
    at, key = local(f"2027-{session}"), ("session", 1)
    return Facts(ZONE, ("child", "parent", "teacher"), {key: at.date()}, times={key: at} if " " in session else {})


@pytest.mark.parametrize(
    ("role", "keys", "text", "session", "goes", "until"),
    [
        ("parent", "at: -1 day", "Hi", "02-10 14:30", "02-09 09:00", "02-10 14:30"),
        ("parent", "at: -1 day", "Hi", "02-10", "02-09 09:00", "02-10 00:00"),
        ("parent", "at: -1 day, late: 0 days", "Hi", "02-10 14:30", "02-09 09:00", "02-10 00:00"),
        ("parent", "at: -1 month", "Hi", "03-31 14:30", "02-28 09:00", "03-31 14:30"),
        ("parent", "at: -2 hours", "Hi", "02-10 14:30", "02-10 12:30", "02-10 14:30"),
        ("parent", "at: -2 hours", "Hi", "02-10 10:00", "02-10 09:00", "02-10 10:00"),
        ("parent", "at: -2 hours", "Hi", "02-10 08:30", "02-09 20:00", "02-10 08:30"),
        ("teacher", "at: -1 day", "Hi", "02-08 08:15", "02-05 14:00", "02-08 08:15"),  # a Monday
        ("parent", "at: 0 days", "At {time}", "02-10 14:30", "02-10 09:00", "02-10 14:30"),
        ("parent", "at: 0 days", "Thanks", "02-10 14:30", "02-10 14:30", "02-18 00:00"),
        ("child", "at: 4 hours", "Thanks", "02-10 14:30", "02-11 14:00", "02-18 00:00"),
    ],
)
def test_when_a_message_goes_and_until_when_it_may(folder, role, keys, text, session, goes, until):
    study = study_with(folder, f"id: m, after: session, {keys}, {TELL % (role, text)}")
    [slot] = plan_plain_messages(study, facts(session))
    assert (slot.due_at, slot.closes_at) == (local(f"2027-{goes}"), local(f"2027-{until}"))


def test_nothing_is_planned_without_consent_or_after_an_exit(folder):
    study, known = study_with(folder, f"id: m, after: session, {HELLO}"), facts("02-10")
    assert plan_plain_messages(study, known)
    assert not plan_plain_messages(study, replace(known, consents=()))
    assert not plan_plain_messages(study, replace(known, has_left=True))


def test_one_arms_reminder_is_hidden_and_changes_nothing_that_every_arm_gets(folder):
    early, late = "id: early, after: session, at: -5 days", "id: late, after: session, at: -1 day, if: arm == 'a'"
    study = study_with(folder, f"{early}, {HELLO}", f"{late}, {HELLO}")
    a, b = (plan_plain_messages(study, replace(facts("02-10"), known={"arm": arm})) for arm in "ab")
    assert len(a) == 2 and [each for each in a if not each.unblinding] == b
    assert study.chats_by_arm == ("child", "parent") and not study.telling_events


@pytest.mark.parametrize(
    ("keys", "mistake"),
    [
        (TELL % ("parent", "Hi {nickname}"), "cannot use {nickname}"),
        (TELL % ("parent", "About {top_problem}"), "cannot use {top_problem}"),
        (TELL % ("parent", "At {time"), "a brace is left open"),
        (TELL % ("parent", "At {time}"), "'randomised' is not in 'events_with_time'"),
        (TELL % ("parnet", "Hi"), "Did you mean 'parent'"),
        (TELL % ("parent", "Hi " * 400), "over 1000 characters"),
        ("tell: [{to: parent, text: Hi}]", "no text in 'da'"),
        (f"{HELLO}, follow_up: [{{after: 1 day, do: remind}}]", "'follow_up' is for questions"),
        (f"{HELLO}, at: -2 hours", "list the event under 'events_with_time'"),
        (f"{HELLO}, days: [1, 2]", "Put {day} in it"),
        (f"{HELLO}, days: [1], weeks: [1]", "either 'weeks' or 'days'"),
        (f"{HELLO}, days: 5-1", "runs backwards"),
        ("at: -1 day, ask: [{instrument: nights, of: parent}]", "use 'early'"),
        ("at: 1 day", "'ask' is missing"),
    ],
)
def test_a_mistake_is_named_with_its_line(folder, keys, mistake):
    with pytest.raises(InputError) as refusal:
        study_with(folder, f"id: m, after: randomised, {keys}")
    assert mistake in str(refusal.value) and "study.yaml" in str(refusal.value) and "19" in str(refusal.value)
