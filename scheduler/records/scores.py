"""Keeps stored scores in step with the answers, the scoring keys, and the facts that norms go by."""

from datetime import date

from instruments.answers import Answers
from instruments.schema import Instrument
from instruments.scoring import first_band, score_as_reached
from instruments.wording import AGE
from scheduler.protocol.facts import age_on
from storage.tables import Assessment, Event, Participant, StoredScore
from storage.transaction import Transaction


def child_facts(tx: Transaction, assessment: Assessment, *instruments: Instrument) -> dict[str, str]:
    """What these instruments need to know about the child. A link is the roster's column ROLE_ITEM."""
    if not any(each.needs_facts for each in instruments):
        return {}
    participant = tx.get(Participant, assessment.participant_id)
    known = participant.attributes
    facts = {name: known.get(name, "") for each in instruments for name in each.facts}
    facts |= {each.link: known.get(f"{assessment.role}_{each.link}".lower(), "") for each in instruments if each.link}
    if participant.date_of_birth:
        born = date.fromisoformat(participant.date_of_birth)
        entered = min((event.day for event in tx.all(Event, participant_id=participant.id)), default=assessment.due)
        facts |= {"age": str(age_on(assessment.due, born)), AGE: str(age_on(entered, born))}
    return facts


def save_scores(tx: Transaction, assessment: Assessment, instrument: Instrument, answers: Answers) -> None:
    if not instrument.scores:
        return
    stored = {row.scale: row for row in tx.all(StoredScore, assessment_id=assessment.id, instrument=instrument.id)}
    for scale, value in score_as_reached(instrument, answers, child_facts(tx, assessment, instrument)).items():
        band = first_band(instrument.scores[scale], value)
        if scale in stored:
            tx.change(stored[scale], value=value, band=band)
        else:
            tx.add(StoredScore(assessment.id, instrument.id, scale, value, band))
