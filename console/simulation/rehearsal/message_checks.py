"""Reads each handset from top to bottom, for messages that should not be there."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from console.simulation.rehearsal.evidence import Evidence, Line
from console.simulation.rehearsal.exported import Exported
from console.simulation.rehearsal.promises import Promise, Verdicts
from console.simulation.rehearsal.screens import Recogniser
from scheduler.protocol.study import Study

_A_REPLY_WITHIN = timedelta(minutes=30)
_AN_ECHO_WITHIN = timedelta(minutes=5)  # later, it may be the invitation to another assessment
_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_CRISIS = "We are telling the study team, but they may not see it at once. This is not an emergency service."


class MessageChecks:
    """Checks what each handset was sent.

    Hours are worked out here afresh, and a reply is told from a prompt by the handset alone.
    """

    def __init__(self, study: Study, evidence: Evidence, exported: Exported, verdicts: Verdicts) -> None:
        self._study, self._evidence, self._exported, self._verdicts = study, evidence, exported, verdicts
        self._zone = ZoneInfo(study.timezone)
        self._crisis_texts = Recogniser(study.languages, (_CRISIS,), whole_lines=False)

    def run(self) -> None:
        for (_, address), lines in self._evidence.handsets.items():
            self._check_doubles(address, lines)
            self._check_hours(address, lines)
            self._check_stop(address, lines)
        written = sum(not line.number for lines in self._evidence.handsets.values() for line in lines)
        kept = sum(row["direction"] == "in" for row in self._exported.rows("messages"))
        self._verdicts.checked[Promise.ONCE] += written
        if kept != written:
            promise = Promise.ONCE if kept > written else Promise.STORED
            self._verdicts.breach(promise, f"The families wrote {written} messages, and {kept} are stored.")

    def _check_doubles(self, address: str, lines: Sequence[Line]) -> None:
        """The same message again, or the same words soon after with no reply between."""
        numbers, recent = set[int](), dict[str, datetime]()
        for line in lines:
            if not line.number:
                recent.clear()
                continue
            self._verdicts.checked[Promise.ONCE] += 1
            is_echo = line.role and line.text in recent and line.at - recent[line.text] < _AN_ECHO_WITHIN
            if line.number in numbers or is_echo:
                self._breach(Promise.ONCE, address, line, "came twice")
            numbers.add(line.number)
            recent[line.text] = line.at

    def _check_hours(self, address: str, lines: Sequence[Line]) -> None:
        wrote_at = None
        for line in lines:
            if not line.number:
                wrote_at = line.at
            elif line.role and (wrote_at is None or line.at - wrote_at > _A_REPLY_WITHIN) and not self._is_crisis(line):
                self._verdicts.checked[Promise.HOURS] += 1
                role, local = self._study.roles[line.role], line.at.astimezone(self._zone)
                minute = local.hour * 60 + local.minute
                if _DAYS[local.weekday()] not in role.days or not role.hours.start <= minute < role.hours.end:
                    self._breach(Promise.HOURS, address, line, f"came outside the {line.role}'s hours")

    def _check_stop(self, address: str, lines: Sequence[Line]) -> None:
        """One confirmation may follow it. Opening a Telegram link counts as START."""
        has_stopped = may_confirm = False
        for line in lines:
            if not line.number and line.text == "STOP":
                has_stopped = may_confirm = True
                self._verdicts.checked[Promise.STOP] += 1
            elif not line.number and (line.text == "START" or line.text.startswith("/start ")):
                has_stopped = False
            elif line.number and has_stopped and not self._is_crisis(line):
                if not (may_confirm and line.purpose == "reply"):
                    self._breach(Promise.STOP, address, line, "came after STOP")
                may_confirm = False

    def _is_crisis(self, line: Line) -> bool:
        return self._crisis_texts.sees(line.text)

    def _breach(self, promise: Promise, address: str, line: Line, what: str) -> None:
        when = f"{line.at.astimezone(self._zone):%a %Y-%m-%d %H:%M}"
        self._verdicts.breach(promise, f"{address}, {when}: '{' '.join(line.text.split())[:60]}' {what}.")
