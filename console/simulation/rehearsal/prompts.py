"""What a message asks of whoever holds the phone.

This is the one place where made-up people look into the database, since they cannot read. It tells them which sort of
answer fits. What they then write down as evidence is the screen and their own choice.
"""

from dataclasses import dataclass

from console.simulation.rehearsal.evidence import Occasion
from flows.state import Phase
from instruments.items import Item
from instruments.schema import Instrument
from scheduler.protocol.study import Study
from storage.tables import Address, Assessment, Message, Participant, Respondent
from storage.transaction import Transaction


@dataclass(slots=True)
class Prompt:
    """With neither an item nor a code, it waits for a 1."""

    occasion: Occasion
    instrument: Instrument | None = None
    item: Item | None = None
    code: str = ""
    choices: int = 1
    is_guess: bool = False  # it asks "Did you mean"


def occasion_of(tx: Transaction, assessment: Assessment) -> Occasion:
    study_id = tx.get(Participant, assessment.participant_id).study_id
    return Occasion(study_id, assessment.timepoint, assessment.role, assessment.occurrence)


def prompt_in(tx: Transaction, study: Study, message: Message) -> Prompt | None:
    address = tx.get(Address, message.address_id)
    phase = address.chat.get("phase")
    if address.assessment_id is None or phase not in (Phase.ASKING, Phase.CODE, Phase.OFFERED, Phase.PAUSED):
        return None
    assessment = tx.get(Assessment, address.assessment_id)
    prompt = Prompt(occasion_of(tx, assessment))
    if phase == Phase.PAUSED:
        return prompt
    if message.prompt is None or message.respondent_id is None:
        return None
    prompt.choices, prompt.is_guess = len(address.chat.get("choices", ())) or 1, "guess" in address.chat
    if phase == Phase.CODE:
        prompt.code = tx.get(Respondent, message.respondent_id).code
    elif phase == Phase.ASKING and assessment.position:
        instrument, item = assessment.position.split(".")
        prompt.instrument = study.files[instrument].instrument
        prompt.item = prompt.instrument.by_id[item]
    return prompt
