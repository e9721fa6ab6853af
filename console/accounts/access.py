"""What each role may do, and to whom. Pages and the API get every participant, alert and assessment from here."""

from dataclasses import dataclass
from datetime import timedelta
from enum import Enum, auto
from functools import cached_property

import sqlalchemy as sa

from scheduler.protocol.study import STAFF, Study
from scheduler.records import blinding
from scheduler.records.alerts import locked_alert, participants_of
from storage import audit
from storage.audit import Actor
from storage.tables import Alert, AlertKind, Assessment, AuditEntry, Level, Participant, PassedOn, UserRole
from storage.transaction import Transaction


class Right(Enum):
    OWN_ACCOUNT = auto()
    CASES = auto()  # names, timetables, answers and staff forms
    FAMILIES = auto()  # contacts, conversations, and every act on a participant
    ALERTS = auto()
    PROGRESS = auto()
    SCORES = auto()  # under the study id
    DATA = auto()  # the whole study's
    PROTOCOL = auto()  # the schedule and all the wording, which are the same for every child
    AUDIT = auto()
    ADMIN = auto()


RIGHTS = {
    UserRole.ADMIN: frozenset(Right),
    UserRole.COORDINATOR: frozenset(Right) - {Right.ADMIN},
    UserRole.THERAPIST: frozenset({Right.OWN_ACCOUNT, Right.CASES}),
    UserRole.MONITOR: frozenset(Right) - {Right.ADMIN, Right.DATA},
    UserRole.ANALYST: frozenset({Right.OWN_ACCOUNT, Right.PROGRESS, Right.SCORES, Right.DATA, Right.PROTOCOL}),
}
SCOPES = {
    "enrolment": Right.FAMILIES,
    "events": Right.CASES,
    "alerts:read": Right.ALERTS,
    "alerts:write": Right.ALERTS,
    "scores": Right.SCORES,
}
_SAME_LOOK = timedelta(hours=1)
_participants, _entries = Participant.table.c, AuditEntry.table.c


class Forbidden(Exception):
    pass


class Unknown(Exception):
    """It does not exist, or is not theirs to know of. The two look the same."""


@dataclass(frozen=True)
class Viewer:
    """Somebody who is signed in, with their role and site."""

    name: str
    role: UserRole
    site: str = ""
    token: str = ""  # the label of the API token that they came by

    def may(self, right: Right) -> bool:
        return right in RIGHTS[self.role] and not (right is Right.DATA and self.site)

    @property
    def only_reads(self) -> bool:
        return self.role is UserRole.MONITOR

    def require(self, right: Right, to_change: bool = False) -> None:
        if not self.may(right) or (to_change and self.only_reads and right is not Right.OWN_ACCOUNT):
            raise Forbidden

    def covers(self, participant: Participant) -> bool:
        if self.role is UserRole.THERAPIST:
            return participant.therapist == self.name
        return not self.site or participant.site.casefold() == self.site.casefold()

    def actor(self, reason: str = "") -> Actor:
        return Actor(self.name, reason.strip(), f"token {self.token}" if self.token else "console")


@dataclass
class Access:
    """The records as one viewer may see them, for one transaction."""

    tx: Transaction
    study: Study
    viewer: Viewer
    to_change: bool = False

    @cached_property
    def sites(self) -> list[str]:
        """As they are spelt in the roster."""
        found = sorted(filter(None, self.tx.connection.scalars(sa.select(_participants.site).distinct())))
        return [site for site in found if not self.viewer.site or site.casefold() == self.viewer.site.casefold()]

    @property
    def theirs(self) -> sa.ColumnElement[bool]:
        """`Viewer.covers`, for a query."""
        if self.viewer.role is UserRole.THERAPIST:
            return _participants.therapist == self.viewer.name
        return _participants.site.in_(self.sites) if self.viewer.site else sa.true()

    def participants(self) -> list[Participant]:
        self.viewer.require(Right.CASES)
        return self.tx.select(
            Participant, sa.select(Participant.table).where(self.theirs).order_by(_participants.study_id)
        )

    def participant(self, study_id: str, right: Right) -> Participant:
        self.viewer.require(right)
        found = self.tx.first(Participant, lock=self.to_change, study_id=study_id)
        if found is None or not self.viewer.covers(found):
            raise Unknown
        return found

    def alerts(self, **equal: object) -> list[Alert]:
        return [each for each in self.tx.all(Alert, False, **equal) if self.covers_alert(each)]

    def alert(self, number: int) -> Alert:
        self.viewer.require(Right.ALERTS)
        found = locked_alert(self.tx, number) if self.to_change else self.tx.first(Alert, id=number)
        if found is None or not self.covers_alert(found):
            raise Unknown
        return found

    def covers_alert(self, alert: Alert) -> bool:
        """One that may be about a child at any site is everybody's: danger comes before tidy borders."""
        if not self.viewer.may(Right.ALERTS):
            return False
        if alert.participant_id is None:
            return True
        child = self.child_of(alert)
        return child is not None and (self.knows_arm(child) or not blinding.hides_alert(self.tx, self.study, alert))

    def covers_text(self, passed: PassedOn) -> bool:
        """Each site reads a shared text for itself. An emergency is one, whoever takes it on."""
        alert = self.tx.get(Alert, passed.alert_id)
        if alert.kind is not AlertKind.MESSAGE or alert.level is Level.URGENT or passed.participant_id is None:
            return self.covers_alert(alert)
        return self.viewer.may(Right.ALERTS) and self.viewer.covers(self.tx.get(Participant, passed.participant_id))

    def texts(self, alert: Alert, **equal: object) -> list[PassedOn]:
        return list(filter(self.covers_text, self.tx.all(PassedOn, False, alert_id=alert.id, **equal)))

    def child_of(self, alert: Alert) -> Participant | None:
        """The likeliest of the children whom it may be about, among those that are the viewer's."""
        children = (self.tx.get(Participant, number) for number in participants_of(alert))
        return next(filter(self.viewer.covers, children), None)

    def assessments(self, participant: Participant) -> list[Assessment]:
        found = [each for each in self.tx.all(Assessment, participant_id=participant.id) if self.instruments(each)]
        if self.viewer.role is not UserRole.THERAPIST and not self.knows_arm(participant):
            found = [blinding.as_seen(self.tx, self.study, each) for each in found]
        return sorted(found, key=lambda each: (each.due, each.timepoint, each.occurrence, each.role))

    def assessment(self, participant: Participant, number: int) -> Assessment:
        found = self.tx.first(Assessment, lock=self.to_change, id=number, participant_id=participant.id)
        if found is None or not self.instruments(found):
            raise Unknown
        return found

    def instruments(self, assessment: Assessment) -> list[str]:
        """Those of its instruments that they may see."""
        if self.viewer.role is UserRole.THERAPIST:
            return [name for name in assessment.instruments if self._is_shared(assessment.timepoint, name)]
        hidden = blinding.hidden_forms(self.study, assessment)
        is_blind = hidden and not self.knows_arm(self.tx.get(Participant, assessment.participant_id))
        return [name for name in assessment.instruments if not (is_blind and name in hidden)]

    def may_enter(self, assessment: Assessment) -> bool:
        return self.viewer.may(Right.FAMILIES) or (self.viewer.may(Right.CASES) and assessment.role == STAFF)

    def events(self) -> list[str]:
        """Those that they may record. A therapist's are the ones that bring a form or a chart of their own."""
        study = self.study
        if self.viewer.role is not UserRole.THERAPIST:
            return list(study.events) if self.viewer.may(Right.FAMILIES) else []
        shared = set(study.spelled_out(study.therapists_see.instruments))
        asked = {event: set[str]() for event in study.events}
        for timepoint in (each for each in study.timepoints if each.after in asked):
            asked[timepoint.after].update(study.spelled_out(name for ask in timepoint.ask for name in ask.instrument))
        return [event for event, instruments in asked.items() if instruments and instruments <= shared]

    def knows_arm(self, participant: Participant) -> bool:
        """Whether they have unblinded themselves, on the record."""
        return self.viewer.may(Right.FAMILIES) and participant.study_id in self._unblinded

    def note_look(self, action: str, study_id: str = "", **facts: str) -> None:
        """Looking at what identifies a family is audited, once an hour."""
        same = (_entries.study_id == study_id, _entries.actor == self.viewer.name, _entries.action == action)
        if not self.tx.connection.scalar(sa.select(sa.exists().where(*same, _entries.at > self.tx.now - _SAME_LOOK))):
            audit.record(self.tx, self.viewer.actor(), action, study_id, **facts)

    @cached_property
    def _unblinded(self) -> set[str]:
        theirs = (_entries.action == blinding.UNBLINDED, _entries.actor == self.viewer.name)
        query = sa.select(_entries.study_id).where(*theirs)
        return set(self.tx.connection.scalars(query))

    def _is_shared(self, timepoint: str, instrument: str) -> bool:
        shared = self.study.therapists_see
        return timepoint in shared.timepoints or instrument in self.study.spelled_out(shared.instruments)
