"""Keeps a participant's plain messages in step with the study and their events.

What has not gone moves with its event, and is cancelled with it. What has gone is never repeated, with one exception:
whoever was reminded of an appointment is told when it is taken back or moves, and is reminded of the new one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import timedelta

from scheduler.protocol.facts import Facts
from scheduler.protocol.local_time import end_of
from scheduler.protocol.study import Study
from scheduler.records import plain_messages
from scheduler.records.people import respondents_of
from scheduler.timing.plain_gaps import NO_TIME, report_gaps
from scheduler.timing.plain_timetable import PlainSlot, begins_at, lacks_its_time, plan_plain_messages
from storage.tables import Participant, PlainMessage, PlainState
from storage.transaction import Transaction

TAKEN_BACK = "the event has since been taken back"
TOO_LATE = "it was too late for it, or a later message took its place"
_TIME_TO_PUT_RIGHT = timedelta(minutes=15)  # an event is often taken back only to be recorded afresh


def replan_plain_messages(tx: Transaction, study: Study, participant: Participant, facts: Facts) -> None:
    """The participant must be locked: that is what keeps two nodes from planning one message twice."""
    stored = tx.all(PlainMessage, lock=True, participant_id=participant.id)
    gone = [each for each in stored if plain_messages.has_gone(tx, each)]
    unsent = {_key(each): each for each in stored if each not in gone}
    people = {None, *(each.id for each in respondents_of(tx, participant.id).values())}
    standing = plain_messages.still_standing(tx, gone)
    told = [each for each in standing if each.respondent_id in people or not each.is_reminder]
    slots = plan_plain_messages(study, facts)
    wanted = [slot for slot in slots if not any(_stands_for(study, each, slot) for each in told)]
    for slot in (*_news_of_changes(tx, study, facts, told), *wanted):
        earliest = study.roles[slot.role].next_allowed(max(tx.now, slot.due_at), facts.zone)
        _place(tx, participant, slot, unsent.pop(_key(slot), None), can_go=earliest < slot.closes_at)
    for plain in unsent.values():
        if plain.state is PlainState.PLANNED or (plain.is_reminder and plain.state is PlainState.NOT_SENT):
            plain_messages.cancel(tx, plain, "it is no longer planned")
    for plain in (each for each in gone if each.is_reminder and not plain_messages.calls_off(each)):
        _note_what_is_outdated(tx, facts, plain)
    for plain in (each for each in gone if plain_messages.calls_off(each)):
        if (plain.event, plain.occurrence) in facts.events:  # it must not be tried again if the carrier hands it back
            tx.change(plain, closes_at=min(plain.closes_at, tx.now))
    if stored or slots:
        report_gaps(tx, study, participant)


def _key(each: PlainSlot | PlainMessage) -> tuple[str, str, str, int]:
    return each.role, each.timepoint, each.event, each.occurrence


def _stands_for(study: Study, sent: PlainMessage, slot: PlainSlot) -> bool:
    """A timepoint that an amendment has given another id is known by its event and its hour."""
    is_renamed = sent.timepoint != "" and (sent.timepoint, sent.role) not in study.tells
    is_renamed = is_renamed and (sent.event, sent.due_at, sent.unblinding) == (slot.event, slot.due_at, slot.unblinding)
    is_same = (sent.role, sent.occurrence) == (slot.role, slot.occurrence)
    is_same = is_same and (is_renamed or sent.timepoint == slot.timepoint)
    return is_same and not (sent.is_reminder and slot.is_reminder and _has_moved(sent, slot))


def _has_moved(sent: PlainMessage, slot: PlainSlot) -> bool:
    """To be given a time, where it had none, is no move."""
    return sent.event == slot.event and (sent.day != slot.day or sent.time not in ("", slot.time))


def _news_of_changes(tx: Transaction, study: Study, facts: Facts, told: Sequence[PlainMessage]) -> Iterator[PlainSlot]:
    """One for each appointment and role, however many reminders went, and even if the study sends them no more."""
    in_order = sorted((each for each in told if each.is_reminder), key=lambda each: (each.due_at, each.id))
    for sent in {(each.role, each.event, each.occurrence): each for each in in_order}.values():
        if facts.has_left or sent.role not in facts.roles or sent.role not in study.roles:
            continue
        key = (sent.event, sent.occurrence)
        if key in facts.events:
            day, time, wanted = facts.events[key], _time_of(facts, key), tx.now
            closes_at, is_news = begins_at(day, time, facts.zone), not _holds(facts, key, sent)
        else:
            day, time, wanted = sent.day, sent.time, tx.now + _TIME_TO_PUT_RIGHT
            closes_at = begins_at(day, time, facts.zone) if time else end_of(day, facts.zone)
            has_a_twin = any(_holds(facts, other, sent) for other in facts.events if other[0] == sent.event)
            is_news = tx.now < closes_at and not has_a_twin  # one that was recorded twice is still on
        if is_news:
            by_arm = (study.tells[at].after for at in study.tells_by_arm if at[1] == sent.role)
            due_at = study.roles[sent.role].next_allowed(wanted, facts.zone)
            about = (sent.role, "", sent.occurrence, sent.event, day, time)
            is_hidden, old = sent.unblinding or sent.event in by_arm, f"{sent.day} {sent.time}".strip()
            yield PlainSlot(*about, True, [], due_at, closes_at, is_hidden, old)


def _time_of(facts: Facts, event: tuple[str, int]) -> str:
    at = facts.times.get(event)
    return f"{at.astimezone(facts.zone):%H:%M}" if at else ""


def _holds(facts: Facts, event: tuple[str, int], sent: PlainMessage) -> bool:
    """Whether this event is when they were told."""
    return facts.events.get(event) == sent.day and sent.time in ("", _time_of(facts, event))


def _place(
    tx: Transaction, participant: Participant, slot: PlainSlot, stored: PlainMessage | None, can_go: bool
) -> None:
    fields = asdict(slot)
    is_same = stored is not None and (stored.day, stored.time) == (slot.day, slot.time)
    is_same = is_same and stored is not None and stored.moved_from == slot.moved_from
    if stored and is_same and stored.state is PlainState.NOT_SENT and not can_go:
        return
    if stored and is_same and (queued := plain_messages.message_of(tx, stored)) and queued.due_at:
        tx.change(stored, closes_at=slot.closes_at)  # it is on its way
        return
    reason = NO_TIME if lacks_its_time(slot) else ""
    if stored and is_same and stored.state is PlainState.PLANNED and stored.reason != NO_TIME and slot.due_at <= tx.now:
        reason = reason or stored.reason  # it is held up until the engine finds otherwise
    fields |= {"state": PlainState.PLANNED, "reason": reason, "wake_at": slot.due_at, "message_id": None}
    if not can_go:
        reason = reason or (stored.reason if stored and is_same else "") or TOO_LATE
        fields |= {"state": PlainState.NOT_SENT, "reason": reason, "wake_at": None}
    if stored:
        tx.change(stored, **fields)
    else:
        tx.add(PlainMessage(participant.id, **fields))


def _note_what_is_outdated(tx: Transaction, facts: Facts, sent: PlainMessage) -> None:
    """One that the carrier hands back must not be tried again with a time that no longer holds."""
    key = (sent.event, sent.occurrence)
    if not _holds(facts, key, sent):
        tx.change(sent, closes_at=min(sent.closes_at, tx.now))
    if key not in facts.events:
        tx.change(sent, reason=TAKEN_BACK)
    elif sent.reason == TAKEN_BACK:
        tx.change(sent, reason="")
