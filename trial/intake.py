"""The team's acts on the way in: consents, approval, and taking back somebody who was screened out."""

import base64
from dataclasses import dataclass
from datetime import date

from instruments.mistakes import InputError, suggest
from scheduler.protocol.stages import Stage, Standing, stage_of
from scheduler.protocol.study import Study
from scheduler.protocol.trial_rules import Step
from scheduler.records.lock_status import require_unlocked
from scheduler.records.people import past_day, respondents_of, today_for
from scheduler.records.results import facts_about
from scheduler.timing.amendments import adopt_instruments
from scheduler.timing.planning import replan
from scheduler.timing.readiness import require_facts
from storage import audit
from storage.audit import Actor
from storage.tables import (
    Consent,
    Decision,
    Event,
    Exit,
    ExitKind,
    Participant,
    ParticipantStatus,
    RespondentStatus,
    SignedDocument,
    Verdict,
)
from storage.transaction import Transaction
from trial.chronology import require_possible_consent
from trial.events import store_event
from trial.roster import When

MAX_DOCUMENT_BYTES = 10 * 2**20
_MEDIA_TYPES = {b"%PDF-": "application/pdf", b"\x89PNG\r\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


@dataclass(frozen=True)
class Signature:
    step: str
    signers: tuple[str, ...]  # one document may carry several; none will do where the step has only one
    given_by: str
    version: str
    on: date | None = None
    document: bytes | None = None


def stage(tx: Transaction, study: Study, participant: Participant) -> Stage:
    return stage_of(study, facts_about(tx, study, participant))


def record_consent(tx: Transaction, study: Study, actor: Actor, participant: Participant, given: Signature) -> Stage:
    """Recording one again replaces it, which needs a reason. The old one is kept."""
    now, steps = _open_stage(tx, study, participant), {s.id: s for s in study.intake.steps if s.consent_from}
    if (step := steps.get(given.step)) is None:
        raise InputError(f"There is no consent step '{given.step}'. {suggest(given.step, steps)}")
    if now.standings[step.id] is Standing.NOT_REACHED or (step is now.step and set(now.lacking) - {*step.consent_from}):
        raise InputError(not_yet(participant, now))
    day = past_day(tx, participant, given.on)
    require_possible_consent(tx, study, participant, step, day)
    for signer in _signers(step, given):
        _add_consent(tx, actor, participant, step, signer, given, day)
    return _go_on(tx, study, participant, step, day)


def decide(tx: Transaction, study: Study, actor: Actor, participant: Participant, verdict: Verdict) -> Stage:
    now = _open_stage(tx, study, participant)
    if now.step is None or not now.step.approval:
        raise InputError(not_yet(participant, now) if now.step else f"{participant.study_id} needs no more approval.")
    if (now.standing is Standing.RETURNED) != (verdict is Verdict.RESUBMITTED):
        remedy = (
            "It was returned, and must be resubmitted first."
            if now.standing is Standing.RETURNED
            else "It was not returned."
        )
        raise InputError(f"{participant.study_id} cannot be {verdict}. {remedy}")
    if verdict is Verdict.RETURNED and not actor.reason:
        raise InputError("Say what must be mended, as the reason.")
    if verdict is Verdict.APPROVED:
        _require_second_person(tx, actor, participant)
    tx.add(Decision(participant.id, now.step.id, verdict, actor.name, tx.now, actor.reason))
    audit.record(tx, actor, f"inclusion {verdict}", participant.study_id, step=now.step.id)
    return _go_on(tx, study, participant, now.step, today_for(tx, participant))


def reinstate(tx: Transaction, study: Study, actor: Actor, participant: Participant) -> Stage:
    """For an exit that was a mistake, or a family that was lost and is found. Those who said no are not asked again."""
    require_unlocked(tx)
    gone = tx.first(Exit, participant_id=participant.id)
    if gone is None or gone.kind not in (ExitKind.INELIGIBLE, ExitKind.LOST, ExitKind.DIED) or participant.erased_at:
        raise InputError(
            "Only somebody who is ineligible or lost, or whose death was recorded in error, can be taken back. "
            "Register others under a new id."
        )
    if not actor.reason:
        raise InputError("Taking somebody back needs a reason, for the audit trail.")
    if (now := stage(tx, study, participant)).step and now.standing is Standing.FAILED:
        raise InputError(f"'{now.step.name}' is still not met. Correct the answers that it rests on first.")
    adopt_instruments(tx, study)
    audit.record(tx, actor, "reinstated", participant.study_id, was=gone.kind, since=gone.day)
    for respondent in respondents_of(tx, participant.id).values():
        if respondent.role not in gone.withdrawn_before:
            tx.change(respondent, status=RespondentStatus.ACTIVE)
    tx.delete(gone)
    tx.change(participant, status=ParticipantStatus.ACTIVE)
    replan(tx, study, participant)
    return stage(tx, study, participant)


def not_yet(participant: Participant, now: Stage) -> str:
    lacking = f" It lacks: {', '.join(now.lacking)}." if now.lacking else ""
    return f"{participant.study_id} has not passed the step '{now.step.name if now.step else ''}'.{lacking}"


def _open_stage(tx: Transaction, study: Study, participant: Participant) -> Stage:
    require_unlocked(tx)
    if participant.status is ParticipantStatus.WITHDRAWN:
        raise InputError(f"{participant.study_id} has left the study, so this cannot be recorded.")
    adopt_instruments(tx, study)
    return stage(tx, study, participant)


def _signers(step: Step, given: Signature) -> tuple[str, ...]:
    if unknown := [signer for signer in given.signers if signer not in step.consent_from]:
        raise InputError(f"'{unknown[0]}' does not sign '{step.name}'. {suggest(unknown[0], step.consent_from)}")
    if not given.signers and len(step.consent_from) > 1:
        raise InputError(f"Say who signed: {', '.join(step.consent_from)}, or both.")
    if not (given.given_by.strip() and given.version.strip()):
        raise InputError("A consent needs the name of whoever gave it, and the version of the form.")
    if step.document and not given.document:
        raise InputError(f"'{step.name}' needs the signed document, as a PDF or a photo.")
    return given.signers or step.consent_from


def _add_consent(
    tx: Transaction, actor: Actor, participant: Participant, step: Step, signer: str, given: Signature, day: date
) -> None:
    for old in tx.all(Consent, participant_id=participant.id, kind=step.id, signer=signer, withdrawn_at=None):
        if not actor.reason:
            raise InputError(f"The {signer}'s '{step.name}' is already recorded. To replace it, give a reason.")
        tx.change(old, withdrawn_at=tx.now)
    consent = tx.add(Consent(participant.id, step.id, given.given_by, given.version, day, actor.name, signer=signer))
    if given.document:
        tx.add(SignedDocument(consent.id, _media_type(given.document), base64.b64encode(given.document).decode()))
    audit.record(tx, actor, "consent recorded", participant.study_id, step=step.id, signer=signer, on=day)


def _media_type(document: bytes) -> str:
    if len(document) > MAX_DOCUMENT_BYTES:
        raise InputError(
            f"The document is larger than {MAX_DOCUMENT_BYTES // 2**20} MB. Scan it at a lower resolution."
        )
    found = next((name for mark, name in _MEDIA_TYPES.items() if document.startswith(mark)), None)
    if found is None:
        raise InputError("The document is not a PDF, a PNG or a JPEG. Save it as one of those.")
    return found


def _require_second_person(tx: Transaction, actor: Actor, participant: Participant) -> None:
    recorders = {each.recorded_by for each in tx.all(Consent, participant_id=participant.id, withdrawn_at=None)}
    if actor.name.casefold() in {name.casefold() for name in recorders}:
        raise InputError(f"{actor.name} recorded a consent for {participant.study_id}, so somebody else must approve.")


def _go_on(tx: Transaction, study: Study, participant: Participant, step: Step, day: date) -> Stage:
    is_passed = stage(tx, study, participant).standings[step.id] is Standing.PASSED
    if is_passed and step.records and not tx.first(Event, participant_id=participant.id, name=step.records):
        store_event(tx, participant, step.records, 1, When(day))
    require_facts(tx, study, participant, replan(tx, study, participant))
    return stage(tx, study, participant)
