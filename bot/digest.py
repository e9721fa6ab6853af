"""One mail a day to the team, about whatever is still open. It names study ids and nothing else about a family."""

from zoneinfo import ZoneInfo

from bot import carriers
from bot.conversation import Setup
from bot.outbox.queue import enqueue
from bot.team import describe, mailboxes_of
from scheduler.protocol.addresses import EMAIL
from scheduler.protocol.study import STAFF, Study
from scheduler.records import blinding
from scheduler.records.alerts import current_alerts
from scheduler.records.people import address_for
from storage.tables import Alert, Assessment, AssessmentState, Carrier, Level, Purpose
from storage.transaction import Transaction

_MOST_LISTED = 200


def is_due(tx: Transaction, setup: Setup) -> bool:
    study, now = setup.study, tx.now.astimezone(ZoneInfo(setup.study.timezone))
    if study.digest_at is None or now.time() < study.digest_at or not mailboxes_of(setup):
        return False
    return bool(carriers.recall(tx, EMAIL, "digest") != str(now.date()))


def send(tx: Transaction, setup: Setup) -> None:
    tx.all(Carrier, lock=True, channel=EMAIL)  # one node sends it
    if not is_due(tx, setup):
        return
    carriers.remember(tx, EMAIL, digest=str(tx.now.astimezone(ZoneInfo(setup.study.timezone)).date()))
    study = setup.study
    alerts = [each for each in current_alerts(tx) if not blinding.hides_alert(tx, study, each)]
    due = (blinding.as_seen(tx, study, each) for each in tx.all(Assessment, role=STAFF, state=AssessmentState.OPEN))
    forms = sum(each.state is AssessmentState.OPEN and not blinding.is_hidden(study, each) for each in due)
    if not (alerts or forms):
        return
    counts = f"open alerts: {len(alerts)}, staff forms to fill in: {forms}"
    lines = [f"{counts.capitalize()}.", "", *(_line(tx, study, alert) for alert in alerts[:_MOST_LISTED])]
    if study.occasions_by_arm:
        lines += ["", "Forms that can tell the arm are left out. Overdue ones: checkback alerts --unblinded"]
    lines += ["", f"Whom to call: {setup.public_url}/" if setup.public_url else "Whom to call: checkback alerts"]
    subject = f"{setup.study.title.text(setup.study.languages[0])}, daily digest: {counts}"
    for mailbox in mailboxes_of(setup):
        enqueue(tx, address_for(tx, EMAIL, mailbox), Purpose.TEAM, "\n".join(lines), {"subject": subject})


def _line(tx: Transaction, study: Study, alert: Alert) -> str:
    handling = f"{alert.state}, assigned to {alert.assigned_to}" if alert.assigned_to else alert.state
    return f"{'URGENT ' * (alert.level is Level.URGENT)}{describe(tx, alert, study)} [{handling}]"
