"""The ladder of reminders and alerts, counted from when the invitation was really sent."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from scheduler.protocol.local_time import end_of
from scheduler.protocol.timepoints import Action, FollowUp


def next_step(
    steps: Sequence[FollowUp], action: Action, invited_at: datetime, done_through: datetime | None, zone: ZoneInfo
) -> datetime | None:
    """Steps are remembered by time, not by count. So an outage or an amendment never repeats one."""
    times = (step.after.later_than(invited_at, zone) for step in steps if step.do == action)
    return min((time for time in times if done_through is None or time > done_through), default=None)


def covered_by_a_reminder(steps: Sequence[FollowUp], now: datetime, zone: ZoneInfo) -> datetime:
    """Where the ladder counts in days, one reminder stands for all that fall due before midnight."""
    if all(step.after.is_calendar for step in steps if step.do == "remind"):
        return end_of(now.astimezone(zone).date(), zone) - timedelta(microseconds=1)
    return now


def ends_with_a_person(steps: Sequence[FollowUp]) -> bool:
    return any(step.do == "alert_team" for step in steps)
