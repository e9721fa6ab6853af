"""Keeps a participant's plain messages in step with the study and their events.

What has not gone moves with its event, and is cancelled with it. What has gone is never repeated, with one exception:
whoever was reminded of an appointment is told at once when it moves, and is reminded of the new one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

from scheduler.protocol.facts import Facts
from scheduler.protocol.study import Study
from scheduler.records import plain_messages
from scheduler.records.people import respondents_of
from scheduler.timing.plain_timetable import PlainSlot, begins_at, lacks_its_time, plan_plain_messages
from storage.tables import Participant, PlainMessage, PlainState
from storage.transaction import Transaction

NO_TIME = "the event has no time of day"
TAKEN_BACK = "the event has since been taken back, and they have not been told"
TOO_LATE = "it was too late for it, or a later message took its place"


def replan_plain_messages(tx: Transaction, study: Study, participant: Participant, facts: Facts) -> None:
    """The participant must be locked: that is what keeps two nodes from planning one message twice."""
    stored = tx.all(PlainMessage, lock=True, participant_id=participant.id)
    gone = [each for each in stored if plain_messages.has_gone(tx, each)]
    unsent = {_key(each): each for each in stored if each not in gone}
    people = {None, *(each.id for each in respondents_of(tx, participant.id).values())}
    told = [each for each in gone if each.respondent_id in people or not each.is_reminder]
    slots = plan_plain_messages(study, facts)
    wanted = [slot for slot in slots if not any(_stands_for(each, slot) for each in told)]
    for slot in (*_news_of_moves(tx, study, facts, slots, told), *wanted):
        _place(tx, participant, slot, unsent.pop(_key(slot), None))
    for plain in unsent.values():
        if plain.state is PlainState.PLANNED:
            plain_messages.cancel(tx, plain, "it is no longer planned")
    for plain in (each for each in gone if each.is_reminder):
        _note_what_is_outdated(tx, facts, plain)


def _key(each: PlainSlot | PlainMessage) -> tuple[str, str, str, int]:
    return each.role, each.timepoint, each.event, each.occurrence


def _stands_for(sent: PlainMessage, slot: PlainSlot) -> bool:
    is_same = (sent.role, sent.timepoint, sent.occurrence) == (slot.role, slot.timepoint, slot.occurrence)
    return is_same and not (sent.is_reminder and slot.is_reminder and _has_moved(sent, slot))


def _has_moved(sent: PlainMessage, slot: PlainSlot) -> bool:
    """To be given a time, where it had none, is no move."""
    return sent.event == slot.event and (sent.day != slot.day or sent.time not in ("", slot.time))


def _news_of_moves(
    tx: Transaction, study: Study, facts: Facts, slots: Sequence[PlainSlot], told: Sequence[PlainMessage]
) -> Iterator[PlainSlot]:
    """One for each appointment and role, however many reminders went."""
    in_order = sorted((each for each in told if each.is_reminder), key=lambda each: (each.due_at, each.id))
    last_told = {(each.role, each.event, each.occurrence): each for each in in_order}
    for about, slot in {(each.role, each.event, each.occurrence): each for each in slots if each.is_reminder}.items():
        closes_at = begins_at(slot.day, slot.time, facts.zone)
        if (sent := last_told.get(about)) and _has_moved(sent, slot):
            by_arm = (study.tells[at].after for at in study.tells_by_arm if at[1] == slot.role)
            yield replace(
                slot,
                timepoint="",
                texts=[],
                due_at=study.roles[slot.role].next_allowed(tx.now, facts.zone),
                closes_at=closes_at,
                unblinding=slot.event in by_arm,
                moved_from=f"{sent.day} {sent.time}".strip(),
            )


def _place(tx: Transaction, participant: Participant, slot: PlainSlot, stored: PlainMessage | None) -> None:
    fields = asdict(slot)
    is_same = stored is not None and (stored.day, stored.time) == (slot.day, slot.time)
    if stored and is_same and stored.state is PlainState.NOT_SENT and slot.closes_at <= max(tx.now, slot.due_at):
        return
    if stored and is_same and stored.state is PlainState.PLANNED and stored.message_id:
        tx.change(stored, closes_at=slot.closes_at)  # it is on its way
        return
    reason = NO_TIME if lacks_its_time(slot) else ""
    fields |= {"state": PlainState.PLANNED, "reason": reason, "wake_at": slot.due_at, "message_id": None}
    if slot.closes_at <= max(tx.now, slot.due_at):
        reason = reason or (stored.reason if stored and is_same else "") or TOO_LATE
        fields |= {"state": PlainState.NOT_SENT, "reason": reason, "wake_at": None}
    if stored:
        tx.change(stored, **fields)
    else:
        tx.add(PlainMessage(participant.id, **fields))


def _note_what_is_outdated(tx: Transaction, facts: Facts, sent: PlainMessage) -> None:
    """One that the carrier hands back must not be tried again with a time that no longer holds."""
    key = (sent.event, sent.occurrence)
    at = facts.times.get(key)
    time = f"{at.astimezone(facts.zone):%H:%M}" if at else ""
    if facts.events.get(key) != sent.day or sent.time not in ("", time):
        tx.change(sent, closes_at=min(sent.closes_at, tx.now))
    if key not in facts.events:
        tx.change(sent, reason=TAKEN_BACK)
    elif sent.reason == TAKEN_BACK:
        tx.change(sent, reason="")
