"""What one family is to be told, and what they have been told."""

from dataclasses import dataclass
from datetime import datetime

from console.accounts.access import Access, Right
from scheduler.records import blinding, plain_messages
from storage.tables import Participant, PlainMessage, PlainState


@dataclass(frozen=True)
class Told:
    plain: PlainMessage
    standing: str
    at: datetime  # when it went, or else when it is or was to go

    @property
    def calls_off(self) -> bool:
        return plain_messages.calls_off(self.plain)


def plain_messages_of(access: Access, participant: Participant) -> list[Told]:
    access.viewer.require(Right.FAMILIES)
    tx, found = access.tx, []
    for plain in tx.all(PlainMessage, participant_id=participant.id):
        is_hidden = blinding.hides_plain_message(access.study, plain) and not access.knows_arm(participant)
        if plain.state is not PlainState.CANCELLED and not is_hidden:
            found.append(
                Told(plain, plain_messages.standing(tx, plain), plain_messages.sent_at(tx, plain) or plain.due_at)
            )
    return sorted(found, key=lambda each: (each.at, each.plain.timepoint, each.plain.role))
