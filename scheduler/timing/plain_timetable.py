"""Who is told what and when, worked out from the study and the facts about one participant."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from instruments.expressions import Values
from instruments.wording import Wording
from scheduler.protocol.facts import Facts
from scheduler.protocol.local_time import end_of, start_of
from scheduler.protocol.stages import consents_held
from scheduler.protocol.study import Role, StudyFile
from scheduler.protocol.trial_rules import ATTESTED
from scheduler.timing.timetable import Occasion, holds, occasions_of
from storage.tables import PlainMessage


@dataclass(frozen=True)
class PlainSlot:
    """A plain message as it should be planned. `storage.tables.PlainMessage` explains the fields."""

    role: str
    timepoint: str
    occurrence: int
    event: str
    day: date
    time: str
    is_reminder: bool
    texts: list[dict[str, str]]
    due_at: datetime
    closes_at: datetime
    unblinding: bool
    moved_from: str = ""


@dataclass(frozen=True)
class _Placed:
    slot: PlainSlot
    occasion: Occasion
    says_when: bool


def plan_plain_messages(study: StudyFile, facts: Facts) -> list[PlainSlot]:
    if facts.has_left or not study.tells:
        return []
    held = consents_held(study, facts)
    placed = [
        each
        for occasion, values in occasions_of(study, facts)
        if (occasion.timepoint.consent or ATTESTED) in held
        for each in _placed(study, facts, occasion, values)
    ]
    return [_until_overtaken(each, placed) for each in placed]


def begins_at(day: date, time: str, zone: ZoneInfo) -> datetime:
    """An appointment without a time may be at any time of its day, so nothing about it can wait for that day."""
    return datetime.fromisoformat(f"{day} {time}").replace(tzinfo=zone).astimezone(UTC) if time else start_of(day, zone)


def lacks_its_time(message: PlainSlot | PlainMessage) -> bool:
    """It names the time of an event that was recorded without one."""
    return not message.time and any("time" in Wording(each).fields() for each in message.texts)


def _placed(study: StudyFile, facts: Facts, occasion: Occasion, values: Values) -> Iterator[_Placed]:
    timepoint, zone = occasion.timepoint, facts.zone
    if not holds(timepoint.condition, values) or (timepoint.until, occasion.number) in facts.events:
        return
    time = f"{occasion.at.astimezone(zone):%H:%M}" if occasion.at else ""
    for role in (role for role in timepoint.roles_told if role in facts.roles):
        texts = [tell.text for tell in timepoint.tell if role in tell.to and holds(tell.condition, values)]
        if not texts:
            continue
        fields = {field for text in texts for field in text.fields()}
        # On the day itself, "See you at {time}" comes before the event, and "Thank you for coming" after it.
        is_reminder = occasion.offset.count < 0 or (occasion.offset.count == 0 and "time" in fields)
        if is_reminder:
            times = _before(occasion, begins_at(occasion.day, time, zone), study.roles[role], zone)
        else:
            times = _after(occasion, study.roles[role], zone)
        about = (timepoint.after, occasion.day, time, is_reminder, [text.texts for text in texts])
        is_hidden = (occasion.name, role) in study.tells_by_arm
        slot = PlainSlot(role, occasion.name, occasion.number, *about, *times, is_hidden)
        yield _Placed(slot, occasion, bool(fields & {"date", "time"}))


def _before(occasion: Occasion, begins: datetime, role: Role, zone: ZoneInfo) -> tuple[datetime, datetime]:
    """A reminder lasts until the appointment. Where allowed hours would make it late, it goes early instead."""
    offset, timepoint = occasion.offset, occasion.timepoint
    wanted = start_of(occasion.due, zone) if offset.is_calendar else offset.later_than(begins, zone)
    closes_at = begins
    if "late" in timepoint.model_fields_set:
        closes_at = min(closes_at, _last_moment(occasion, wanted, zone))
    due_at = role.next_allowed(wanted, zone)
    if due_at >= (min(closes_at, end_of(occasion.due, zone)) if offset.is_calendar else closes_at):
        due_at = role.hours.last_chance(wanted, role.days, zone)
    return due_at, closes_at


def _after(occasion: Occasion, role: Role, zone: ZoneInfo) -> tuple[datetime, datetime]:
    if occasion.offset.is_calendar:
        wanted = max(filter(None, (start_of(occasion.due, zone), occasion.at)))
    else:
        wanted = occasion.at + occasion.offset.length if occasion.at else end_of(occasion.day, zone)
    return role.next_allowed(wanted, zone), _last_moment(occasion, wanted, zone)


def _last_moment(occasion: Occasion, wanted: datetime, zone: ZoneInfo) -> datetime:
    late = occasion.timepoint.late
    return end_of(late.after(wanted.astimezone(zone).date()), zone) if late.is_calendar else wanted + late.length


def _until_overtaken(earlier: _Placed, everything: Sequence[_Placed]) -> PlainSlot:
    """After an outage or a late entry, only the latest of a series, or of an appointment's reminders, is sent."""
    later = (each.slot.due_at for each in everything if _overtakes(each, earlier))
    return replace(earlier.slot, closes_at=min([earlier.slot.closes_at, *later]))


def _overtakes(later: _Placed, earlier: _Placed) -> bool:
    """What only one arm gets never decides the fate of what every arm gets."""
    new, old = later.slot, earlier.slot
    if (new.role, new.event, new.occurrence) != (old.role, old.event, old.occurrence):
        return False
    if later.occasion.offset.length <= earlier.occasion.offset.length or (new.unblinding and not old.unblinding):
        return False
    if later.occasion.timepoint is earlier.occasion.timepoint:
        return True
    can_go = new.due_at < new.closes_at and not lacks_its_time(new)
    return new.is_reminder and old.is_reminder and can_go and (later.says_when or not earlier.says_when)
