from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.protocol.facts import Facts, age_on
from scheduler.protocol.local_time import WEEKDAYS
from scheduler.protocol.study import StudyFile
from scheduler.timing.follow_up import Window, next_step
from scheduler.timing.timetable import plan

ZONES = ["Europe/Copenhagen", "Asia/Kolkata", "America/Santiago", "Australia/Lord_Howe", "America/Havana", "UTC"]
COPENHAGEN = ZoneInfo("Europe/Copenhagen")
BASE = {"id": "s", "title": "S", "timezone": "UTC", "country": "DK", "languages": ["en"], "contact": "c"}
BASE |= {"crisis_help": "112", "events": ["start"]}


def study_with(role=None, ask=None, **timepoint):
    asks = [{"instrument": "one", "of": ["child"]} | (ask or {})]
    timepoints = [{"id": "t", "after": "start", "ask": asks} | timepoint]
    return StudyFile.model_validate(BASE | {"roles": {"child": role or {}}, "timepoints": timepoints})


def slots(study, start, zone=COPENHAGEN, **facts):
    return plan(study, Facts(zone, ["child"], {("start", 1): start}, **facts))


@given(
    start=st.dates(date(2026, 1, 1), date(2030, 1, 1)),
    zone=st.sampled_from(ZONES).map(ZoneInfo),
    hours=st.lists(st.integers(0, 24), min_size=2, max_size=2, unique=True).map(sorted),
    days=st.sets(st.sampled_from(WEEKDAYS), min_size=1),
    at=st.integers(0, 400),
    early=st.integers(0, 10),
    late=st.integers(0, 30),
)
def test_it_opens_at_the_first_allowed_moment_and_closes_at_a_local_midnight(start, zone, hours, days, at, early, late):
    role = {"hours": f"{hours[0]}:00-{hours[1]}:00", "days": sorted(days)}
    [slot] = slots(study_with(role, at=f"{at} days", early=f"{early} days", late=f"{late} days"), start, zone)

    def is_allowed(moment):
        local = moment.astimezone(zone)
        in_hours = hours[0] <= local.hour < hours[1] and WEEKDAYS[local.weekday()] in days
        return in_hours and local.date() >= slot.due - timedelta(early)

    quarters = (datetime.combine(slot.due, time(), UTC) + timedelta(-12, minutes=15 * n) for n in range(4 * 24 * 30))
    assert slot.due == start + timedelta(at)
    assert slot.opens_at == next(filter(is_allowed, quarters))
    assert (slot.closes_at - timedelta(seconds=1)).astimezone(zone).date() == slot.due + timedelta(late)
    assert slot.closes_at.astimezone(zone).date() == slot.due + timedelta(late + 1)


@given(sent=st.datetimes(datetime(2027, 1, 1), datetime(2028, 1, 1), timezones=st.just(UTC)))  # noqa: DTZ001
def test_a_step_in_days_keeps_the_time_of_day_across_clock_changes(sent):
    window = Window(sent, sent + timedelta(9), COPENHAGEN)
    then, step = sent.astimezone(COPENHAGEN), next_step(study_with().follow_up, "remind", window, None)
    now = step.astimezone(COPENHAGEN)
    assert now.date() == then.date() + timedelta(2)
    assert now.time() == then.time() or (now.date(), then.hour) == (date(2027, 3, 28), 2)  # an hour that does not exist


@pytest.mark.parametrize(
    ("start", "at", "due"),
    [
        ("2027-08-31", "6 months", "2028-02-29"),
        ("2027-01-31", "1 month", "2027-02-28"),
        ("2027-12-15", "12 months", "2028-12-15"),
    ],
)
def test_months_are_calendar_months(start, at, due):
    assert slots(study_with(at=at), date.fromisoformat(start))[0].due.isoformat() == due


@pytest.mark.parametrize(("day", "age"), [("2027-02-28", 10), ("2027-03-01", 11), ("2028-02-29", 12)])
def test_age_is_in_whole_years(day, age):
    assert age_on(date.fromisoformat(day), date(2016, 2, 29)) == age


@pytest.mark.parametrize(
    ("condition", "is_planned"),
    [
        ("age >= 11", True),
        ("entry_age >= 11", False),
        ("site == 'north'", True),
        ("arm == 'a'", False),
        ("arm != 'a'", False),
    ],
)
def test_conditions_see_both_ages_and_attributes_and_wait_for_the_arm(condition, is_planned):
    study = study_with(ask={"if": condition}, at="4 weeks")
    assert bool(slots(study, date(2027, 1, 1), born=date(2016, 1, 15), known={"site": "North"})) == is_planned


def test_nothing_is_planned_without_its_event():
    assert plan(study_with(), Facts(COPENHAGEN, ["child"], {})) == []
