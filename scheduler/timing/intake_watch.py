"""What follows by itself as a participant comes along the way in: screening out, and telling the team."""

from scheduler.protocol.facts import Facts
from scheduler.protocol.stages import Stage, Standing, stage_of
from scheduler.protocol.study import Study
from scheduler.records import alerts
from scheduler.timing.participation import leave
from storage.audit import SYSTEM, Actor
from storage.tables import Alert, AlertKind, Decision, ExitKind, Level, Participant
from storage.transaction import Transaction


def follow_intake(tx: Transaction, study: Study, participant: Participant, facts: Facts) -> bool:
    """True if they have now been screened out."""
    if not study.intake.steps:
        return False
    stage = stage_of(study, facts)
    if stage.step and stage.standing is Standing.FAILED:
        leave(tx, study, Actor(SYSTEM.name, f"Not met: {stage.step.name}"), participant, ExitKind.INELIGIBLE)
    summary = _news(study, stage)
    round_ = len(tx.all(Decision, participant_id=participant.id)) if summary else 0
    topic = f"intake:{participant.id}:{at.id if (at := stage.step or stage.undone) else ''}:{stage.standing}:{round_}"
    for alert in tx.all(Alert, participant_id=participant.id, kind=AlertKind.INTAKE, closed_at=None):
        if alert.topic != topic:
            alerts.resolve(tx, alert.topic)
    latest = tx.all(Alert, participant_id=participant.id, kind=AlertKind.INTAKE)[-1:]
    if summary and not any(each.topic == topic for each in latest):
        alerts.raise_alert(tx, Alert(AlertKind.INTAKE, Level.NORMAL, topic, summary, tx.now, participant.id))
    return stage.standing is Standing.FAILED


def _news(study: Study, stage: Stage) -> str:
    if stage.undone:
        return f"They do not meet the step '{stage.undone.name}' now, and cannot be randomised. Look into it."
    if stage.step is None:
        return "They are ready to be randomised." if study.randomisation and not stage.is_randomised else ""
    if stage.standing is Standing.FAILED:
        return f"They are screened out at '{stage.step.name}', and get no more messages. Tell the family."
    if stage.standing is Standing.RETURNED:
        return "Their inclusion was returned. Mend what the note says, and resubmit it."
    return "Their inclusion waits for approval by a second person." if stage.step.approval else ""
