"""Holds the exported answers against what the families saw and typed, and what the team entered."""

from collections import defaultdict
from datetime import datetime

from console.simulation.rehearsal import screens
from console.simulation.rehearsal.evidence import Evidence, Given, Occasion
from console.simulation.rehearsal.exported import Exported, Row
from console.simulation.rehearsal.promises import Promise, Verdicts
from scheduler.protocol.study import Study
from trial.entry import CHANNEL as BY_THE_TEAM


class AnswerChecks:
    """Checks each stored answer against what was typed.

    A stored answer is paired with a reply by its time, so that the item's id need not be taken on trust.
    """

    def __init__(self, study: Study, evidence: Evidence, exported: Exported, verdicts: Verdicts) -> None:
        self._study, self._exported, self._verdicts = study, exported, verdicts
        self._entered, self._misdirected = dict(evidence.entered), evidence.misdirected
        self._given: dict[Occasion, list[Given]] = defaultdict(list)
        for given in evidence.given:
            self._given[given.occasion].append(given)

    def check_the_rest(self) -> None:
        """What was given for assessments of which nothing is exported."""
        for occasion in list(self._given):
            self.check(occasion, [])
        for (occasion, instrument, item), code in self._entered.items():
            self._wrong(occasion, f"the team entered '{code}' for {instrument}.{item}, and nothing is stored.")
        for occasion in self._misdirected:
            self._wrong(occasion, "it was asked on somebody else's phone.")

    def check(self, occasion: Occasion, rows: list[Row]) -> None:
        replies = self._replies(occasion)
        by_time = {each.at.replace(microsecond=0): number for number, tries in replies.items() for each in tries}
        if len({(row["instrument"], row["item"]) for row in rows}) < len(rows):
            self._verdicts.breach(Promise.ONCE, f"{_name(occasion)}: an item is exported twice.")
        for row in rows:
            self._verdicts.checked[Promise.STORED] += 1
            if row["channel"] == BY_THE_TEAM:
                self._compare_entry(occasion, row)
            elif tries := replies.pop(by_time.get(datetime.fromisoformat(row["answered_at"]), -1), None):
                self._compare(occasion, row, tries[-1])
            else:
                self._wrong(occasion, f"{_stored(row)} is stored, and nobody gave it at {row['answered_at']}.")
        for *_, lost in replies.values():
            self._wrong(occasion, f"they answered '{screens.choice(lost)}' to question {lost.number}, and it is lost.")

    def _replies(self, occasion: Occasion) -> dict[int, list[Given]]:
        """By the question's number. After BACK there are several, and the last one counts."""
        replies: dict[int, list[Given]] = {}
        ending = self._exported.timetable.get(occasion)
        for given in self._given.pop(occasion, ()):
            if ending and _is_too_late(given, ending):
                continue
            if given.number in replies and not given.after_back:
                self._verdicts.breach(Promise.ONCE, f"{_name(occasion)}: question {given.number} was asked twice.")
            replies.setdefault(given.number, []).append(given)
        return replies

    def _compare(self, occasion: Occasion, row: Row, given: Given) -> None:
        item = self._study.files[row["instrument"]].instrument.by_id[row["item"]]
        if not screens.shows(given, item):
            seen = given.question.partition("\n")[0][:80]
            self._wrong(occasion, f"{_stored(row)} is stored, but the question on the screen was '{seen}'.")
        elif not screens.means(given, item, row["status"], row["value"]):
            self._wrong(occasion, f"{_stored(row)} is stored, but they answered '{screens.choice(given)}'.")
        elif given.at < datetime.fromisoformat(self._exported.timetable[occasion]["opens"]):
            self._wrong(occasion, f"{_stored(row)} was given before this assessment opened.")

    def _compare_entry(self, occasion: Occasion, row: Row) -> None:
        code = self._entered.pop((occasion, row["instrument"], row["item"]), None)
        if code != row["value"]:
            self._wrong(occasion, f"{_stored(row)} is stored, but the team entered '{code or 'nothing'}'.")

    def _wrong(self, occasion: Occasion, what: str) -> None:
        self._verdicts.breach(Promise.STORED, f"{_name(occasion)}: {what}")


def _is_too_late(given: Given, ending: Row) -> bool:
    """It had closed, or they had been screened out or withdrawn."""
    if ending["state"] == "complete" and given.at < datetime.fromisoformat(ending["closes"]):
        return False
    is_called_off = ending["reason"] == "withdrawn"
    return given.at >= datetime.fromisoformat(ending["ended_at" if is_called_off else "closes"])


def _stored(row: Row) -> str:
    return f"{row['instrument']}.{row['item']} = {row['value'] or row['status']}"


def _name(occasion: Occasion) -> str:
    return f"{occasion.participant}, {occasion.timepoint}, {occasion.role}"
