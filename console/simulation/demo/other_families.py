"""The demo's other families, who give the console a trial to show. All of them are made up."""

from datetime import datetime, timedelta
from random import Random

from console.accounts.access import Viewer
from console.accounts.users import add_user
from console.simulation.made_up_answers import fill_in
from console.simulation.rehearsal.playing import play_trial
from console.simulation.sandbox import Sandbox
from scheduler.protocol.addresses import SMS
from scheduler.protocol.study import Study
from scheduler.records import alerts
from scheduler.records.assessments import load_sheet
from scheduler.records.people import find_participant
from storage.audit import Actor
from storage.tables import Address, Alert, Assessment, AssessmentState, Contact, Level, Respondent, UserRole
from storage.transaction import Transaction
from trial import entry

STUDY_ID = "DEMO-1"  # the visitor's own family
VISITOR = Viewer("demo-visitor", UserRole.ADMIN)
_COLLEAGUE, _FAMILY = Actor("demo-coordinator"), Actor("a made-up family")
_ACCOUNTS = {VISITOR.name: VISITOR.role, _COLLEAGUE.name: UserRole.COORDINATOR, "demo-therapist": UserRole.THERAPIST}
_FAMILIES, _SO_FAR = 24, timedelta(weeks=24)
_SILENT_ONE_IN, _DAYS_AWAY = 5, 9


def add_accounts(tx: Transaction) -> None:
    for name, role in _ACCOUNTS.items():
        add_user(tx, VISITOR.actor(), name, role)


async def add_families(sandbox: Sandbox, study: Study, now: datetime) -> None:
    """Of late the team has been away, and one parent has said STOP, so there is somebody to phone."""
    store, lately = sandbox.service.store, now - timedelta(days=_DAYS_AWAY)
    await play_trial(sandbox, study, participants=_FAMILIES, seed=3, start=now - _SO_FAR, until=lately)
    await store.run(_acknowledge_urgent)
    for days in range(1, _DAYS_AWAY + 1):
        await sandbox.run_until(lately + timedelta(days=days))
        await store.run(lambda tx: answer_what_is_open(tx, study))
    await sandbox.write(SMS, await store.read(_a_parents_phone), "STOP")


def answer_what_is_open(tx: Transaction, study: Study) -> None:
    """While the visitor jumps ahead, most of them keep up, or their silence would bury the visitor's own alerts."""
    own = find_participant(tx, STUDY_ID).id
    for assessment in tx.all(Assessment, state=AssessmentState.OPEN):
        if assessment.participant_id != own and assessment.invited_at and assessment.id % _SILENT_ONE_IN:
            entry.enter(tx, study, _FAMILY, assessment, fill_in(load_sheet(tx, assessment), Random(assessment.id), 0.4))


def _acknowledge_urgent(tx: Transaction) -> None:
    for alert in tx.all(Alert, level=Level.URGENT, closed_at=None):
        alerts.acknowledge(tx, _COLLEAGUE, alert.id)


def _a_parents_phone(tx: Transaction) -> str:
    contacts = [each for each in tx.all(Contact, channel=SMS, lent=False) if each.confirmed_at]
    contact = next(each for each in reversed(contacts) if tx.get(Respondent, each.respondent_id).role == "parent")
    return tx.get(Address, contact.address_id).value
