"""Takes one made-up family through a template, with the real service and placeholder wording."""

from datetime import datetime
from random import Random
from zoneinfo import ZoneInfo

from console.analysis.exports.derived import derived_rows
from console.simulation.made_up_answers import answer_the_rest, fill_in
from console.simulation.made_up_families import family_row, roles_with_phones
from flows.answer_sheet import Key
from scheduler.protocol.scaffold import write_study
from scheduler.records.assessments import load_sheet
from scheduler.records.people import find_participant
from storage.engines import sqlite_url
from storage.tables import Assessment, AssessmentState
from tests.support.folders import StudyFolder
from tests.support.world import TESTER, World
from trial import entry
from trial.events import record_event

ID = "DEMO-1"


class TemplateFolder(StudyFolder):
    def __init__(self, path, template):
        self.path = path
        write_study(path, template)


class Trial(World):
    def __init__(self, path, template):
        super().__init__(TemplateFolder(path, template), sqlite_url(path / "checkback.db"))
        self.random, self.level = Random(4), 0.8
        self.staff_say = {}

    async def begin(self, age, **changes):
        study = self.protocol = self.study
        row = family_row(study, 1, Random(1), self.clock.now().date(), age) | {"language": "en"} | changes
        self.enrol(row)
        await self.start()
        self.roles = roles_with_phones(study)
        for number, role in enumerate(self.roles, 1001):
            on_sms = "sms" in study.roles[role].channels
            self.people[role] = row[f"{role}_phone"] if on_sms else str(number)
            await self.say(role, self.respondent(role, ID).code if on_sms else f"/start {self.link(role, ID)}")

    async def say(self, role, *texts):
        for text in texts:
            await self._act(role, ">", text)
        return self.received(role)[-1].text

    def record(self, event, written, number=1):
        return self.do(record_event, self.protocol, TESTER, ID, event, written, number)

    async def go_to(self, moment):
        await self.sandbox.run_until(datetime.fromisoformat(moment).replace(tzinfo=ZoneInfo(self.protocol.timezone)))

    async def everyone_answers(self, moment):
        await self.go_to(moment)
        for role in self.roles:
            address = self.people[role]
            await answer_the_rest(
                self.sandbox, "sms" if "+" in address else "telegram", address, self.random, self.level
            )
        await self.sandbox.service.catch_up()
        self.do(self._fill_in_staff_forms)

    def enter(self, timepoint, role, instrument, number=1, **codes):
        def work(tx):
            assessment = entry.find_assessment(tx, find_participant(tx, ID), timepoint, role, number)
            given = {Key(instrument, item): str(code) for item, code in codes.items()}
            return entry.enter(tx, self.protocol, TESTER, assessment, given)

        return self.do(work)

    def timetable(self):
        rows = self.export("timetable", unblinded=True)
        return {f"{row['timepoint']}.{row['role']}": row for row in rows if row["state"] != "cancelled"}

    def outcomes(self, unblinded=True):
        _, *rows = self.do(lambda tx: list(derived_rows(tx, self.protocol, unblinded)))
        return {".".join(filter(None, row[1:3])): row[3] for row in rows}

    def _fill_in_staff_forms(self, tx):
        for assessment in tx.all(Assessment, role="staff", state=AssessmentState.OPEN):
            codes = fill_in(load_sheet(tx, assessment), self.random, 0.1)
            entry.enter(tx, self.protocol, TESTER, assessment, codes | self.staff_say)
