"""The blinding rules, applied to whoever is looking at the console."""

import sqlalchemy as sa

from console.accounts.access import Access
from scheduler.records import blinding
from storage.tables import Assessment, Message, Participant, UserRole


def is_blind_to(access: Access, participant_id: int | None) -> bool:
    """A therapist gives the treatment, and so is never blind."""
    if participant_id is None or access.viewer.role is UserRole.THERAPIST:
        return False
    return not access.knows_arm(access.tx.get(Participant, participant_id))


def as_seen(access: Access, assessment: Assessment) -> Assessment:
    is_blind = blinding.can_differ(access.study, assessment) and is_blind_to(access, assessment.participant_id)
    return blinding.as_seen(access.tx, access.study, assessment) if is_blind else assessment


def shown_messages(access: Access) -> sa.ColumnElement[bool]:
    return ~blinding.hidden_messages(access.study, access.viewer.name)


def is_in_telling_chat(access: Access, message: Message) -> bool:
    return blinding.is_in_telling_chat(access.tx, access.study, message, access.viewer.name)
