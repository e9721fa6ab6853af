"""Gathers what is held about one family, as sections of plain rows."""

import base64
import mimetypes
import re
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from console.analysis.exports.cells import local_time
from console.analysis.exports.consents import consent_rows
from console.analysis.exports.derived import outcomes_of
from console.analysis.exports.protocol import code_labels, label
from scheduler.protocol.study import Study
from scheduler.records import blinding
from scheduler.records.alerts import ALSO_ABOUT, messages_of
from scheduler.records.assessments import value_of
from scheduler.records.definitions import instruments_of
from scheduler.records.results import standing_of
from storage.columns import R
from storage.tables import (
    Address,
    Alert,
    AlertNote,
    Allocation,
    Assessment,
    Attachment,
    AuditEntry,
    Consent,
    Contact,
    Decision,
    Draw,
    Event,
    Exit,
    Message,
    Participant,
    PassedOn,
    Purpose,
    Respondent,
    SignedDocument,
    StoredAnswer,
    StoredScore,
)
from storage.transaction import Transaction
from trial.covariates import OF_THE_THERAPIST
from trial.mentions import surroundings_of

Rows = Iterator[dict[str, Any]]
_OTHER = "[another family]"
_IN_DOUBT = "[Left out, because it may be about another family. The team can look it up.]"
_PERSONAL_LINK = re.compile(r"https?://\S*[\w-]{20}\S*|(?<=/start )[\w-]+")
# Whether these happened at all, or how often, can depend on the arm.
_ABOUT_FORMS = ("assessment", "item", "event", "alert")


class Holdings:
    """One family's records. `files` holds the documents and attachments that `sections` names."""

    def __init__(self, tx: Transaction, study: Study, participant: Participant, unblinded: bool) -> None:
        self._tx, self._study, self._child, self._unblinded = tx, study, participant, unblinded
        self._around = surroundings_of(tx, participant)
        self._roles = {each.id: each.role for each in self._own(Respondent)}
        self._codes = [each.code for each in self._own(Respondent) if each.code]
        self.files: dict[str, bytes] = {}

    def sections(self) -> dict[str, list[dict[str, Any]]]:
        found = {
            "child": self._details(),
            "people": self._people(),
            "consents": self._consents(),
            "decisions": (self._row(each, "step verdict by at note") for each in self._own(Decision)),
            "events": self._events(),
            "exits": (self._row(each, "kind day step reason recorded_by") for each in self._own(Exit)),
            **({"allocation": self._allocation()} if self._unblinded else {}),
            "timetable": self._timetable(),
            "answers": self._answers(),
            "scores": self._scores(),
            "outcomes": self._outcomes(),
            "messages": self._messages(),
            "alerts": self._alerts(),
            "audit_trail": self._trail(),
        }
        return {name: list(rows) for name, rows in found.items()}

    def _own(self, kind: type[R]) -> list[R]:
        return self._tx.all(kind, participant_id=self._child.id)

    def _row(self, record: object, names: str) -> dict[str, Any]:
        return {name: self._plain(getattr(record, name)) for name in names.split()}

    def _plain(self, value: Any) -> Any:
        if isinstance(value, datetime):
            return local_time(value, self._child.timezone)
        return str(value) if isinstance(value, date) else value

    def _free(self, text: Any) -> Any:
        """What somebody wrote, less other families' names and whatever would let a reader answer for this one."""
        text = self._around.theirs.struck_from(text, _OTHER)
        if not isinstance(text, str):
            return text
        for code in self._codes:
            text = text.replace(code, "[code]")
        return _PERSONAL_LINK.sub("[link]", text)

    def _file(self, stem: str, media_type: str, content: str) -> str:
        name = f"files/{stem}-{len(self.files) + 1}{mimetypes.guess_extension(media_type) or '.bin'}"
        self.files[name] = base64.b64decode(content)
        return name

    def _details(self) -> Rows:
        row = self._row(self._child, "study_id name date_of_birth top_problem language timezone enrolled_at erased_at")
        # Having a therapist tells the arm.
        attributes = {name: text for name, text in self._child.attributes.items() if name not in OF_THE_THERAPIST}
        row |= {"status": standing_of(self._tx, self._child), "entry_age": (self._child.kept or {}).get("entry_age")}
        yield row | {"attributes": self._child.attributes if self._unblinded else attributes}

    def _people(self) -> Rows:
        for person in self._own(Respondent):
            contacts = self._tx.all(Contact, respondent_id=person.id)
            addresses = [self._tx.get(Address, each.address_id) for each in contacts]
            reached = [f"{each.channel}: {each.value} ({each.state})" for each in addresses]
            yield self._row(person, "role name language chosen_language status") | {"addresses": reached}

    def _consents(self) -> Rows:
        header, *rows = consent_rows(self._tx, with_text=True, only=self._child)
        for consent, row in zip(self._own(Consent), rows, strict=True):
            signed = self._tx.first(SignedDocument, consent_id=consent.id)
            document = signed and self._file("consent", signed.media_type, signed.content)
            yield dict(zip(map(str, header[2:]), row[2:], strict=True)) | {"document": document}

    def _events(self) -> Rows:
        shown = (each for each in self._own(Event) if self._unblinded or each.name not in self._study.telling_events)
        return (self._row(each, "name number day at") for each in shown)

    def _allocation(self) -> Rows:
        yield from (self._row(each, "arm strata source allocated_at") for each in self._own(Allocation))
        if not self._own(Allocation):
            for draw in self._tx.all(Draw, study_id=self._child.study_id):
                yield self._row(draw, "arm strata") | {"source": "draw", "allocated_at": self._plain(draw.at)}

    def _forms(self) -> Iterator[tuple[Assessment, list[str]]]:
        for each in sorted(self._own(Assessment), key=lambda each: (each.due, each.timepoint, each.role)):
            hidden = [] if self._unblinded else blinding.hidden_forms(self._study, each)
            if shown := [name for name in each.instruments if name not in hidden]:
                yield each, shown

    def _timetable(self) -> Rows:
        for assessment, shown in self._forms():
            seen = assessment if self._unblinded else blinding.as_seen(self._tx, self._study, assessment)
            course = self._row(seen, "state reason invited_at begun_at ended_at")
            yield self._row(assessment, "timepoint occurrence role due") | {"instruments": shown} | course

    def _answers(self) -> Rows:
        for assessment, shown in self._forms():
            asked = {each.id: each for each in instruments_of(self._tx, assessment) if each.id in shown}
            for answer in self._tx.all(StoredAnswer, assessment_id=assessment.id):
                if answer.instrument not in asked:
                    continue
                item = asked[answer.instrument].by_id.get(answer.item)
                labels = code_labels(self._study, item) if item else {}
                yield {
                    **self._row(assessment, "timepoint occurrence role"),
                    **self._row(answer, "instrument version item"),
                    "question": label(self._study, item.text) if item and item.text else None,
                    "answer": value_of(answer) if answer.text is None else self._free(answer.text),
                    "meaning": [labels[code] for code in (answer.code or "").split() if code in labels],
                    **self._row(answer, "status answered_at channel entered_by replaced_at"),
                }

    def _scores(self) -> Rows:
        for assessment, shown in self._forms():
            for score in self._tx.all(StoredScore, assessment_id=assessment.id):
                if score.instrument in shown:
                    occasion = self._row(assessment, "timepoint occurrence role")
                    yield occasion | self._row(score, "instrument scale value band")

    def _outcomes(self) -> Rows:
        values, _ = outcomes_of(self._tx, self._study, self._child, self._unblinded)
        return ({"outcome": name, "value": value} for name, value in values.items())

    def _is_hidden(self, record: Message | Alert) -> bool:
        if self._unblinded:
            return False
        if isinstance(record, Message) and blinding.is_in_telling_chat(self._tx, self._study, record):
            return record.purpose is not Purpose.NOTE and not self._tx.first(PassedOn, message_id=record.id)
        assessment = self._tx.get(Assessment, record.assessment_id) if record.assessment_id else None
        is_alert = isinstance(record, Alert)
        return bool(is_alert and assessment and blinding.can_differ(self._study, assessment))

    def _is_ours(self, text: str, is_filed_here: bool) -> bool:
        return not self._around.is_only_about_them(text) if is_filed_here else self._around.is_only_about_us(text)

    def _messages(self) -> Rows:
        """With what came from their addresses before they were enrolled, or was filed under another child in error."""
        in_doubt = (alert for alert in self._around.alerts if self._child.id in alert.also_about)
        misfiled = {each.message_id for alert in in_doubt for each in self._tx.all(PassedOn, alert_id=alert.id)}
        there = (each for number in self._around.addresses for each in self._tx.all(Message, address_id=number))
        for message in sorted(there, key=lambda each: each.id):
            is_unfiled = message.respondent_id is None
            is_filed_here = message.respondent_id in self._roles or (is_unfiled and not self._around.neighbours)
            if message.purpose is Purpose.TEAM or self._is_hidden(message):
                continue
            if (is_filed_here or is_unfiled or message.id in misfiled) and self._is_ours(message.text, is_filed_here):
                yield self._message(message)

    def _is_in_doubt(self, message: Message) -> bool:
        """Passed on from an address that other families share, naming nobody: "her mother drinks"."""
        is_shared = any(
            self._tx.get(Respondent, each.respondent_id).participant_id != self._child.id
            for each in self._tx.all(Contact, address_id=message.address_id)
        )
        is_answer = self._tx.first(StoredAnswer, assessment_id=message.assessment_id or 0, message_id=message.id)
        is_passed_on = self._tx.first(PassedOn, message_id=message.id) and not is_answer
        return bool(is_shared and is_passed_on) and not self._around.ours.are_plainly_in(message.text)

    def _message(self, message: Message) -> dict[str, Any]:
        is_in_doubt = self._is_in_doubt(message)
        attached = [] if is_in_doubt else self._tx.all(Attachment, message_id=message.id)
        return self._row(message, "at channel purpose state") | {
            "role": self._roles.get(message.respondent_id or 0),
            "text": "[code]"
            if message.purpose is Purpose.CODE
            else _IN_DOUBT
            if is_in_doubt
            else self._free(message.text),
            "files": [self._file("message", each.media_type, each.content) for each in attached if each.content],
        }

    def _alerts(self) -> Rows:
        unfiled = [each for each in self._around.alerts if each.participant_id is None]
        in_doubt = [each for each in self._around.alerts if self._child.id in each.also_about]
        for alert in sorted([*self._own(Alert), *unfiled, *in_doubt], key=lambda each: each.id):
            passed = messages_of(self._tx, self._tx.all(PassedOn, alert_id=alert.id))
            words = "\n".join([alert.detail, *(each.text for each in passed)])
            is_filed_here = alert.participant_id == self._child.id or not self._around.neighbours
            if self._is_hidden(alert) or not self._is_ours(words, is_filed_here):
                continue
            notes = [each for each in self._tx.all(AlertNote, alert_id=alert.id) if self._is_ours(each.text, True)]
            yield self._row(alert, "raised_at kind level role state closed_at closed_by") | {
                "summary": alert.summary.partition(ALSO_ABOUT)[0],
                "detail": _IN_DOUBT if any(map(self._is_in_doubt, passed)) else self._free(alert.detail),
                "notes": [f"{self._plain(each.at)}, {each.by}: {self._free(each.text)}" for each in notes],
            }

    def _trail(self) -> Rows:
        """Reasons and earlier values can say anything, so they come only with the arm."""
        for entry in self._tx.all(AuditEntry, study_id=self._child.study_id):
            row = self._row(entry, "at actor action")
            if self._unblinded:
                yield row | {"details": self._free(entry.detail)}
            elif entry.detail is not None and entry.detail.keys().isdisjoint(_ABOUT_FORMS):
                yield row
