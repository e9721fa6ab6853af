"""A past for the crowd, written in SQL. Living through it would take hours."""

import sqlalchemy as sa

from benchmarks.harness.study import SHORT_ITEMS
from instruments.answers import Status
from instruments.items import Kind
from scheduler.protocol.addresses import SMS
from storage.columns import Record
from storage.tables import (
    Address,
    Assessment,
    AssessmentState,
    Consent,
    Contact,
    Event,
    Message,
    MessageState,
    Participant,
    Purpose,
    Respondent,
    StoredAnswer,
)
from storage.transaction import Transaction

_FAMILY = (Participant, Consent, Event, Respondent, Address, Contact, Assessment, StoredAnswer, Message)
_assessments, _respondents, _contacts = Assessment.table.c, Respondent.table.c, Contact.table.c
_IS_PAST = _assessments.state == AssessmentState.MISSED
_THEIRS = (_respondents.participant_id == _assessments.participant_id, _contacts.respondent_id == _respondents.id)


def add_history(tx: Transaction) -> None:
    """Each baseline that is past gets ten answers, and a message for each."""
    whose = {"assessment_id": _assessments.id, "respondent_id": _respondents.id}
    for number in range(1, SHORT_ITEMS + 1):
        what = (0, "part_1", "1", f"q{number}", Kind.CHOICE, Status.ANSWERED)
        _add_for_each(tx, StoredAnswer(*what, tx.now, SMS, None, code="2", asked_at=tx.now), whose)
        message = Message(0, SMS, Purpose.INCOMING, MessageState.RECEIVED, tx.now, "2")
        external_id = f"past-{number}-" + sa.cast(_assessments.id, sa.Text)
        _add_for_each(tx, message, whose | {"address_id": _contacts.address_id, "external_id": external_id})
    tx.connection.execute(Assessment.table.update().where(_IS_PAST).values(state=AssessmentState.PARTIAL, reason=""))


def multiply(tx: Transaction, times: int) -> None:
    """Copies every family, on SQLite. In the copies nothing is open, and no address can be looked up."""
    sizes = {kind.table: tx.connection.scalar(sa.select(sa.func.max(kind.table.c.id))) for kind in _FAMILY}
    for table in sizes:
        for copy in range(1, times):
            columns = [_copied(column, copy, sizes) for column in table.c]
            originals = sa.select(*columns).where(table.c.id <= sizes[table])
            tx.connection.execute(table.insert().from_select(table.c.keys(), originals))
    opening = (_assessments.id > sizes[Assessment.table], _assessments.wake_at <= tx.now)
    tx.connection.execute(Assessment.table.update().where(*opening).values(state=AssessmentState.MISSED, wake_at=None))


def _add_for_each(tx: Transaction, like: Record, differing: dict[str, sa.ColumnElement]) -> None:
    columns = [column for column in like.table.c if column.name != "id"]
    values = [differing.get(each.name, sa.literal(getattr(like, each.name), each.type)) for each in columns]
    tx.connection.execute(like.table.insert().from_select(columns, sa.select(*values).where(_IS_PAST, *_THEIRS)))


def _copied(column: sa.Column, copy: int, sizes: dict[sa.Table, int]) -> sa.ColumnElement:
    points_at = [column.table] if column.primary_key else [key.column.table for key in column.foreign_keys]
    if points_at:
        return column + copy * sizes[points_at[0]]
    if column.name == "lookup":
        return sa.func.randomblob(32)
    return column + f"-{copy}" if column.name in ("study_id", "external_id") else column
