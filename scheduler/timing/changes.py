"""Shows what a change does to timetables, by comparing them before and after."""

import json
from collections import Counter
from collections.abc import Iterator
from copy import copy
from datetime import date, datetime
from typing import NamedTuple

import sqlalchemy as sa

from flows.language import LANGUAGES, among
from instruments.language_codes import kin
from instruments.loading import from_body
from scheduler.protocol.study import Study
from scheduler.timing.amendments import adopt_instruments, outdated_participants
from scheduler.timing.planning import replan
from scheduler.timing.readiness import missing_facts
from storage.database import Database
from storage.tables import (
    Assessment,
    AssessmentState,
    Definition,
    Participant,
    ParticipantStatus,
    PlainMessage,
    PlainState,
    Respondent,
    RespondentStatus,
    StoredAnswer,
)
from storage.transaction import Transaction

_AT_ONCE = 100  # participants per transaction, so that a running service is never held up for long


class _Planned(NamedTuple):
    where: str
    due: date
    window: tuple[datetime, datetime]
    instruments: list[str]
    is_cancelled: bool


def preview_amendment(database: Database, study: Study) -> list[str]:
    """Applies the files for real and undoes it, so the preview cannot differ from what `serve` will do."""
    with database.rehearse() as tx:
        lines = [*_instrument_changes(tx, study), *_languages_lost(tx, study)]
        adopt_instruments(tx, study)
        outdated = outdated_participants(tx, study)
    changes: dict[str, list[str]] = {}
    for start in range(0, len(outdated), _AT_ONCE):
        with database.rehearse() as tx:
            adopt_instruments(tx, study)
            for participant in (tx.get(Participant, number) for number in outdated[start : start + _AT_ONCE]):
                for change in dict.fromkeys(_changes_for(tx, study, participant)):
                    changes.setdefault(change, []).append(participant.study_id)
    return [*lines, *(f"{change}: {_who(ids)}" for change, ids in changes.items())]


def _who(study_ids: list[str]) -> str:
    """A count only: who has a timepoint can give the arm away."""
    return f"{len(study_ids)} participant{'s' * (len(study_ids) > 1)}"


def _timetable(tx: Transaction, participant: Participant) -> dict[int, _Planned]:
    return {
        each.id: _Planned(
            f"{each.timepoint}, {each.role}",
            each.due,
            (each.opens_at, each.closes_at),
            each.instruments,
            each.state is AssessmentState.CANCELLED,
        )
        for each in tx.all(Assessment, participant_id=participant.id)
    }


def _changes_for(tx: Transaction, study: Study, participant: Participant) -> Iterator[str]:
    before, to_tell = _timetable(tx, participant), _messages_to_come(tx, participant)
    slots = replan(tx, study, participant)
    if participant.status is not ParticipantStatus.WITHDRAWN:
        yield from (f"the roster lacks '{column}'" for column, _ in missing_facts(tx, study, participant, slots))
    for number, new in _timetable(tx, participant).items():
        yield from (f"{new.where} {change}" for change in _differences(before.get(number), new))
    yield from _message_changes(to_tell, _messages_to_come(tx, participant))


def _messages_to_come(tx: Transaction, participant: Participant) -> dict[int, PlainMessage]:
    planned = tx.all(PlainMessage, participant_id=participant.id, state=PlainState.PLANNED)
    return {each.id: copy(each) for each in planned if each.timepoint}


def _message_changes(before: dict[int, PlainMessage], after: dict[int, PlainMessage]) -> Iterator[str]:
    for number, each in (before | after).items():
        where = f"the message {each.timepoint}, {each.role}"
        if number not in before or number not in after:
            yield f"{where} is {'added' if number in after else 'cancelled'}"
            continue
        if each.due_at != before[number].due_at:
            yield f"{where} goes at another time"
        if each.texts != before[number].texts:
            yield f"{where} is reworded"


def _differences(old: _Planned | None, new: _Planned) -> Iterator[str]:
    if old is None or (old.is_cancelled and not new.is_cancelled):
        yield "is added"
        return
    if new.is_cancelled and not old.is_cancelled:
        yield "is cancelled"
    if days := (new.due - old.due).days:
        yield f"moves {abs(days)} days {'later' if days > 0 else 'earlier'}"
    elif new.window != old.window:
        yield "opens or closes at another time"
    yield from (f"gains {name}" for name in new.instruments if name not in old.instruments)
    yield from (f"loses {name}" for name in old.instruments if name not in new.instruments)


def _languages_lost(tx: Transaction, study: Study) -> Iterator[str]:
    usual = {each.id: each.language for each in tx.all(Participant) if each.status is not ParticipantStatus.WITHDRAWN}
    readers = Counter(
        each.chosen_language or each.language or usual[each.participant_id]
        for each in tx.all(Respondent)
        if each.participant_id in usual and each.status is not RespondentStatus.REPLACED
    )
    for language, count in readers.items():
        if (instead := among(study.languages, language)) != language:
            yield f"'{language}' is not among the languages, so its readers ({count}) are written to in '{instead}'"


def _as_used(study: Study, body: str) -> object:
    """An upgrade may give a library instrument more translations. To a study without those languages it is no edit."""
    unused = set(LANGUAGES).difference(each for language in study.languages for each in kin(language))
    return json.loads(body, object_pairs_hook=lambda pairs: [pair for pair in pairs if pair[0] not in unused])


def _instrument_changes(tx: Transaction, study: Study) -> Iterator[str]:
    stored = tx.all(Definition)
    digests, latest = {each.digest for each in stored}, {each.instrument: each for each in stored}
    column = StoredAnswer.table.c.instrument
    answered = Counter(dict(tx.connection.execute(sa.select(column, sa.func.count()).group_by(column)).all()))
    for name, old in latest.items():
        file = study.files.get(name)
        if file is None and answered[name]:
            yield f"{name} is no longer asked; its {answered[name]} stored answers stay in the exports"
        elif file and file.digest not in digests and _as_used(study, old.body) != _as_used(study, file.body):
            was, now = from_body(old.body).version, file.instrument.version
            change = f"is edited within version {now}" if was == now else f"goes from version {was} to {now}"
            yield f"{name} {change}; those who have begun it finish it as it was"
