"""The ladder of reminders and alerts, counted from when the invitation was really sent, or back from closing."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler.protocol.local_time import end_of
from scheduler.protocol.study import Role
from scheduler.protocol.timepoints import Action, FollowUp


class Window(NamedTuple):
    """The time in which one assessment is followed up."""

    invited_at: datetime
    closes_at: datetime
    zone: ZoneInfo
    role: Role | None = None


def next_step(
    steps: Sequence[FollowUp], action: Action, window: Window, done_through: datetime | None
) -> datetime | None:
    """Steps are remembered by time, not by count. So an outage or an amendment never repeats one."""
    times = filter(None, (_time_of(step, window) for step in steps if step.do == action))
    return min((time for time in times if done_through is None or time > done_through), default=None)


def after_a_later(now: datetime, closes_at: datetime) -> datetime:
    """When to remind somebody who said LATER: the next day, or sooner if it closes soon."""
    return now + min(timedelta(days=1), (closes_at - now) / 2)


def covered_by_a_reminder(steps: Sequence[FollowUp], now: datetime, zone: ZoneInfo) -> datetime:
    """Where the ladder counts in days, one reminder stands for all that fall due before midnight."""
    if all(step.is_calendar for step in steps if step.do == "remind"):
        return end_of(now.astimezone(zone).date(), zone) - timedelta(microseconds=1)
    return now


def ends_with_a_person(steps: Sequence[FollowUp]) -> bool:
    return any(step.do == "alert_team" for step in steps)


def _time_of(step: FollowUp, window: Window) -> datetime | None:
    """A last reminder moves to an earlier day if they cannot be written to any more, and never shares the first."""
    if step.after:
        return step.after.later_than(window.invited_at, window.zone)
    assert step.before_closing
    time, role = step.before_closing.later_than(window.closes_at, window.zone, -1), window.role
    while role and step.do != "alert_team" and role.next_allowed(time, window.zone) >= window.closes_at:
        time -= timedelta(days=1)
    return time if time > covered_by_a_reminder([step], window.invited_at, window.zone) else None
