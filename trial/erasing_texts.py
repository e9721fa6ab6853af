"""Erases what was written by, to and about one family, wherever it is filed, and spares what is about others.

What is filed under the family, or under nobody at its addresses, goes, unless it names only another child: then it is
filed under them. What is filed under another family stays, with our names struck out, unless it was passed on as
perhaps about our child and names nobody else: then it goes too.
"""

import secrets

import sqlalchemy as sa

from instruments.items import Kind
from scheduler.records import alerts
from storage.tables import (
    Address,
    Alert,
    AlertKind,
    AlertNote,
    Assessment,
    Attachment,
    Contact,
    Level,
    Message,
    MessageState,
    Participant,
    PassedOn,
    Purpose,
    Respondent,
    StoredAnswer,
)
from storage.transaction import Transaction
from trial.mentions import Surroundings
from trial.names import Names

_MARK = "[erased]"


def erase_texts(tx: Transaction, participant: Participant, around: Surroundings) -> None:
    """It needs the names, so it comes before they are erased."""
    addresses = [tx.get(Address, number, lock=True) for number in around.addresses]
    for contact in (each for number in around.respondents for each in tx.all(Contact, respondent_id=number)):
        tx.delete(contact)
    in_doubt = [alert for alert in around.alerts if participant.id in alert.also_about]
    passed = alerts.messages_of(tx, (each for alert in in_doubt for each in tx.all(PassedOn, alert_id=alert.id)))
    misfiled = {message.id: message for message in passed if around.is_only_about_us(message.text)}
    _erase_from_answers(tx, around, set(misfiled))
    for alert in around.alerts:
        _erase_from_alert(tx, around, alert, alert in in_doubt)
    for message in misfiled.values():
        _empty(tx, message)
    for address in addresses:
        _erase_at(tx, around, address)
    for alert in tx.all(Alert, participant_id=participant.id):
        _refile(tx, around, alert)
    _delete_unused_addresses(tx)


def _erase_from_answers(tx: Transaction, around: Surroundings, misfiled: set[int]) -> None:
    """Only what a shared respondent wrote: to anybody else, the same name is another child's."""
    shared = {each.id for number in around.addresses for each in tx.all(Message, address_id=number)}
    users = {each.respondent_id for number in around.addresses for each in tx.all(Contact, address_id=number)}
    for assessment in (each for number in around.neighbours for each in tx.all(Assessment, participant_id=number)):
        for answer in tx.all(StoredAnswer, assessment_id=assessment.id, kind=Kind.TEXT.value):
            if answer.message_id in misfiled:
                tx.change(answer, text=None)
            elif answer.message_id in shared or answer.respondent_id in users:
                tx.change(answer, text=around.ours.struck_from(answer.text, _MARK))


def _erase_from_alert(tx: Transaction, around: Surroundings, alert: Alert, is_in_doubt: bool) -> None:
    def is_ours(text: str) -> bool:
        if alert.participant_id is None:
            return not around.is_only_about_them(text)
        return is_in_doubt and around.is_only_about_us(text)

    texts = [each.text for each in alerts.messages_of(tx, tx.all(PassedOn, alert_id=alert.id))]
    is_all_ours = bool(texts) and all(map(is_ours, texts))
    tx.change(alert, detail="" if is_ours(alert.detail) else around.ours.struck_from(alert.detail, _MARK))
    for note in tx.all(AlertNote, alert_id=alert.id):
        if is_ours(note.text) or (is_all_ours and not around.theirs.are_in(note.text)):
            tx.delete(note)
        else:
            tx.change(note, text=around.ours.struck_from(note.text, _MARK))


def _erase_at(tx: Transaction, around: Surroundings, address: Address) -> None:
    """An address that others use stays."""
    is_needed = tx.first(Contact, address_id=address.id) is not None
    for message in tx.all(Message, address_id=address.id):
        if message.purpose is Purpose.TEAM:
            is_needed = True
        elif message.respondent_id not in (None, *around.respondents):
            extras = around.ours.struck_from(message.extras, _MARK)
            tx.change(message, text=around.ours.struck_from(message.text, _MARK), extras=extras)
        elif pupil := _meant_instead(tx, around, message):
            tx.change(message, respondent_id=pupil.id, assessment_id=None)
        else:
            _empty(tx, message)
    tx.change(address, last_reply={})
    if not is_needed:
        tx.change(address, value="", lookup=secrets.token_bytes(32), chat={}, assessment_id=None)


def _meant_instead(tx: Transaction, around: Surroundings, message: Message) -> Respondent | None:
    """The one other family at the address that a text names, where it is no answer and does not name ours."""
    if message.purpose is not Purpose.INCOMING or not around.is_only_about_them(message.text):
        return None
    if message.assessment_id and tx.first(StoredAnswer, assessment_id=message.assessment_id, message_id=message.id):
        return None
    own = [each for each in tx.all(Contact, address_id=message.address_id) if not each.lent]
    users = {each.participant_id: each for each in (tx.get(Respondent, contact.respondent_id) for contact in own)}
    everyone = {*around.neighbours, *(tx.get(Respondent, number).participant_id for number in around.respondents)}
    named = [each for number, each in users.items() if Names(tx, [number], everyone - {number}).are_in(message.text)]
    return named[0] if len(named) == 1 else None


def _refile(tx: Transaction, around: Surroundings, alert: Alert) -> None:
    """An alert of ours whose only remaining texts are about another child becomes that child's."""
    passed = tx.all(PassedOn, alert_id=alert.id)
    writers = [each.respondent_id for each in alerts.messages_of(tx, passed) if each.respondent_id]
    if not writers or not around.respondents.isdisjoint(writers):
        return
    writer, *others = (tx.get(Respondent, number) for number in writers)
    for each in tx.all(PassedOn, alert_id=alert.id, participant_id=alert.participant_id):
        tx.change(each, participant_id=writer.participant_id)
    for note in tx.all(AlertNote, alert_id=alert.id):
        if not around.is_only_about_them(note.text):
            tx.delete(note)
    tx.change(
        alert,
        participant_id=writer.participant_id,
        also_about=sorted({each.participant_id for each in others} - {writer.participant_id}),
        role=writer.role,
        assessment_id=None,
        topic=f"refiled:{alert.id}",
        summary=alert.summary.partition(alerts.ALSO_ABOUT)[0],
        detail=alert.detail if around.is_only_about_them(alert.detail) else "",
    )


def _empty(tx: Transaction, message: Message) -> None:
    """Its files go too, and an alert that has nothing left to read closes."""
    tx.change(
        message, text="", extras={}, due_at=None, state=MessageState.CANCELLED if message.due_at else message.state
    )
    if message.purpose is not Purpose.INCOMING:
        return
    tx.connection.execute(Attachment.table.delete().where(Attachment.table.c.message_id == message.id))
    for passed in tx.all(PassedOn, message_id=message.id):
        tx.delete(passed)
        alert = tx.get(Alert, passed.alert_id)
        is_to_read = alert.kind is AlertKind.MESSAGE and alert.level is Level.NORMAL
        if is_to_read and not alert.closed_at and not tx.first(PassedOn, alert_id=alert.id):
            alerts.resolve(tx, alert.topic)


def _delete_unused_addresses(tx: Transaction) -> None:
    """A number that was corrected before anything was sent to it points at nobody, and might be theirs."""
    addresses = Address.table
    uses = [
        sa.exists().where(kind.table.c.address_id == addresses.c.id) for kind in (Contact, Message, Alert, Assessment)
    ]
    tx.connection.execute(addresses.delete().where(~sa.or_(*uses)))
