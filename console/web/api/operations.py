"""The API's operations. They name no person, address or arm."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from bot.team import timepoint_of
from console.accounts import acts
from console.accounts.access import Access, Right
from console.web.api import shapes
from scheduler.records import alerts, blinding
from storage.tables import Alert, Assessment, StoredScore

Path = Mapping[str, str]


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    scope: str
    run: Callable[[Access, Path, Any], BaseModel]
    takes: type[BaseModel] | None
    gives: type[BaseModel]
    status: int = 200


def add_participant(access: Access, path: Path, body: shapes.Enrolment) -> shapes.Saved:
    """Adds a participant. In a study without intake steps, this attests that their consent is held elsewhere."""
    study_id, result = acts.register(access, body.columns, body.reason, body.anyway)
    return shapes.Saved(participant=study_id, notes=result.notes)


def change_participant(access: Access, path: Path, body: shapes.Enrolment) -> shapes.Saved:
    """Changes the columns that are given. An empty phone or e-mail removes it."""
    return shapes.Saved(
        participant=path["id"], notes=acts.update(access, path["id"], body.columns, body.reason, body.anyway).notes
    )


def record_event(access: Access, path: Path, body: shapes.EventDate) -> shapes.Saved:
    """Records or corrects an event. Sending it twice does no harm."""
    moved = acts.record_event(access, path["id"], path["name"], body.date, body.number, body.reason)
    return shapes.Saved(participant=path["id"], notes=moved)


def list_scores(access: Access, path: Path, body: None) -> shapes.Scores:
    """Lists a participant's scores, without those that only one arm has."""
    participant, found = access.participant(path["id"], Right.SCORES), []
    for each in sorted(access.tx.all(Assessment, participant_id=participant.id), key=lambda each: each.due):
        occasion = {"timepoint": each.timepoint, "occurrence": each.occurrence, "role": each.role}
        hidden = blinding.hidden_forms(access.study, each)
        rows = (row for row in access.tx.all(StoredScore, assessment_id=each.id) if row.instrument not in hidden)
        found += [shapes.Score.model_validate(vars(row) | occasion) for row in rows]
    return shapes.Scores(participant=participant.study_id, scores=found)


def list_alerts(access: Access, path: Path, body: None) -> shapes.Alerts:
    """Lists the alerts that are not closed, urgent ones first."""
    found = filter(access.covers_alert, alerts.current_alerts(access.tx))
    return shapes.Alerts(alerts=[_summary(access, each) for each in found])


def acknowledge_alert(access: Access, path: Path, body: shapes.Handling) -> shapes.AlertSummary:
    """Says that a person is on it. An urgent alert then stops repeating, so never do this automatically."""
    return _summary(
        access,
        alerts.acknowledge(access.tx, access.viewer.actor(body.reason), _noted(access, path, body), access.covers_text),
    )


def close_alert(access: Access, path: Path, body: shapes.Handling) -> shapes.AlertSummary:
    """Closes an alert."""
    return _summary(
        access,
        alerts.close(access.tx, access.viewer.actor(body.reason), _noted(access, path, body), access.covers_text),
    )


def _noted(access: Access, path: Path, body: shapes.Handling) -> int:
    alert = access.alert(int(path["number"]))
    if body.note.strip():
        alerts.add_note(access.tx, access.viewer.actor(body.reason), alert, body.note)
    return alert.id


def _summary(access: Access, alert: Alert) -> shapes.AlertSummary:
    about = {
        "participant": child.study_id if (child := access.child_of(alert)) else "",
        "role": alert.role,
        "timepoint": timepoint_of(access.tx, alert, access.study),
    }
    return shapes.AlertSummary.model_validate(
        vars(alert) | {name: text or None for name, text in about.items()} | {"alert": alert.id}
    )


OPERATIONS = [
    Operation("POST", "/participants", "enrolment", add_participant, shapes.Enrolment, shapes.Saved, 201),
    Operation("PATCH", "/participants/{id}", "enrolment", change_participant, shapes.Enrolment, shapes.Saved),
    Operation("PUT", "/participants/{id}/events/{name}", "events", record_event, shapes.EventDate, shapes.Saved),
    Operation("GET", "/participants/{id}/scores", "scores", list_scores, None, shapes.Scores),
    Operation("GET", "/alerts", "alerts:read", list_alerts, None, shapes.Alerts),
    Operation(
        "POST", "/alerts/{number}/acknowledge", "alerts:write", acknowledge_alert, shapes.Handling, shapes.AlertSummary
    ),
    Operation("POST", "/alerts/{number}/close", "alerts:write", close_alert, shapes.Handling, shapes.AlertSummary),
]
