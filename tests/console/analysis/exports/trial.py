"""A small two-arm trial with every kind of item, and made-up families at every stage of it."""

import csv

from flows.answer_sheet import Key
from scheduler.records.assessments import Ending, end
from scheduler.records.people import find_participant
from scheduler.timing.participation import leave
from storage.tables import ExitKind
from tests.support.folders import local
from tests.support.world import TESTER
from trial import entry
from trial.events import record_event
from trial.intake import Signature, record_consent
from trial.registration import register

REMARK = '=HYPERLINK("x"), said Łukasz\non two lines'
NAMES = ("Alma", "Berg", "Jonas", "Dr Quist", "4520300", "2015-06-10", "left alone", "Łukasz", "moved away", "fell off")
STUDY = """\
id: harbour
title: Harbour <study>
timezone: Europe/Copenhagen
country: DK
languages: [en]
contact: desk@example.org
crisis_help: In danger? Call 112.
events: [registered, randomised, session, adverse_event]
arms: [therapy, usual]
attributes: {sex: [female, male], street: []}
roles: {parent: {hours: 00:00-24:00}, staff: {}}
intake:
  steps:
    - {id: consent, consent_from: parent, records: registered}
    - {id: tired, title: Tired enough, requires: screening.parent.sleep.total >= 1}
randomisation:
  method: blocks
  block_sizes: [2]
  strata: {age_group: "'older' if entry_age >= 10 else 'younger'"}
timepoints:
  - {id: screening, after: registered, late: 30 days, ask: [{instrument: sleep, of: parent}]}
  - {id: baseline, after: randomised, ask: [{instrument: [sleep, top_problem], of: parent}]}
  - id: week_{week}
    after: randomised
    weeks: [2, 4]
    late: 10 days
    windows: {narrow: {late: 3 days}}
    ask:
      - {instrument: [sleep_followup, top_problem, home], of: parent}
      - {instrument: alliance, of: parent, if: arm == 'therapy'}
  - {id: session, after: session, if: arm == 'therapy', late: 60 days, ask: [{instrument: alliance, of: staff}]}
  - {id: harm, after: adverse_event, after_exit: true, late: 60 days, ask: [{instrument: adverse_event, of: staff}]}
derived:
  worse: {at: [week_2, week_4], formula: this.parent.sleep_followup.total > baseline.parent.sleep.total}
  start: {formula: "'high' if baseline.parent.sleep.total > 2 else 'low'"}
  bonded: {count: session.staff.alliance.bond >= 2}
report:
  target: 10
  baseline: {Age: entry_age, Sex: sex, Tired: baseline.parent.sleep.tired, Bonded: bonded}
  courses: [{title: Sleep, of: parent, instrument: [sleep, sleep_followup]}]
  harms: [worse]
  adverse_events: {instrument: adverse_event, by: [serious, story]}
"""
INSTRUMENTS = {
    "sleep": """
options:
  amount: [{value: 0, en: Never}, {value: 1, en: Sometimes}, {value: 2, en: Often}]
items:
  - {id: tired, options: amount, text: "Was {child} tired?"}
  - {id: woke, options: amount, text: "Did {child} wake?"}
scores:
  total: {sum: [tired, woke], bands: {usual: {low: 0, high: 3}}}
  average_over_the_whole_fortnight: {mean: [tired, woke]}
""",
    "sleep_followup": "based_on: sleep\n",
    "home": """
items:
  - id: bed
    text: Where does the child sleep?
    options: [{value: own, en: Own bed}, {value: shared, en: "Shared | sofa"}, {value: "=x", en: "=Elsewhere"}]
  - id: help
    type: multiple
    text: Who helped?
    options: [{value: school, en: School}, {value: doctor, en: Doctor}, {value: "-1", en: Nobody}]
  - {id: mood, text: Mood?, options: [{value: "-1", en: Worse}, {value: 0, en: Same}, {value: 1, en: Bedre på én nat}]}
  - {id: hours, type: number, text: Hours?, if: mood == 1}
  - {id: since, type: date, text: Since when?}
  - {id: remark, type: text, text: Any remarks?}
""",
    "alliance": "items: [{id: bond, range: [1, 5], text: How is the bond?}]\n",
    "adverse_event": """
items:
  - {id: story, type: text, text: What happened?}
  - {id: serious, text: Serious?, options: [{value: 1, en: Yes}, {value: 0, en: No}]}
alerts: [{if: serious == 1}]
""",
}
HOME = {"bed": "=x", "help": "school doctor", "mood": 1, "hours": 7.5, "since": "2027-01-20", "remark": REMARK}


class Trial:
    def __init__(self, store):
        self.store, self.folder = store, store.folder
        for old in (self.folder.path / "instruments").iterdir():
            old.unlink()
        (self.folder.path / "study.yaml").write_text(STUDY, encoding="utf-8")
        for name, body in INSTRUMENTS.items():
            text = f"id: {name}\nversion: 1\ntitle: {name.capitalize()}\n{body}"
            (self.folder.path / f"instruments/{name}.yaml").write_text(text, encoding="utf-8")
        self.study = store.study

    def edit(self, name, old, new):
        self.folder.edit(name, old, new)
        self.study = self.store.study

    def on(self, day):
        self.store.clock.move_to(local(f"{day} 12:00"))

    def act(self, use_case, study_id, *arguments):
        return self.store.do(lambda tx: use_case(tx, self.study, TESTER, find_participant(tx, study_id), *arguments))

    def enter(self, study_id, timepoint, role="parent", number=1, **forms):
        def work(tx):
            assessment = entry.find_assessment(tx, find_participant(tx, study_id), timepoint, role, number)
            given = {Key(name, item): str(code) for name, codes in forms.items() for item, code in codes.items()}
            entry.enter(tx, self.study, TESTER, assessment, given)

        self.store.do(work)

    def close(self, study_id, timepoint):
        def work(tx):
            end(
                tx,
                entry.find_assessment(tx, find_participant(tx, study_id), timepoint, "parent", 1),
                Ending.NO_RESPONSE,
            )

        self.store.do(work)

    def record(self, study_id, event, day, number=1):
        self.store.do(record_event, self.study, TESTER, study_id, event, day, number)

    def play(self):
        self._take_in()
        self._follow_up()
        return self

    def _take_in(self):
        self.store.enrol(
            randomised(1, "therapy"),
            randomised(2, "usual", sex="male", date_of_birth="2019-01-05"),
            randomised(3, "usual", site="<b>South"),
            randomised(4, "therapy", randomised="2027-04-01"),
        )
        for number in (5, 6, 7, 8):
            self.store.do(register, self.study, TESTER, family(number), True)
        for study_id in ("H5", "H6"):
            self.act(record_consent, study_id, Signature("consent", (), "Jonas", "1"))
        self.act(leave, "H7", ExitKind.REFUSED)
        for study_id, tired in (("H1", 1), ("H2", 1), ("H5", 0), ("H6", 2)):
            self.enter(study_id, "screening", sleep={"tired": tired, "woke": 0})
        for study_id, tired, woke in (("H1", 2, 2), ("H3", 1, 0)):
            self.enter(study_id, "baseline", sleep={"tired": tired, "woke": woke}, top_problem={"q1": 8})
        self.close("H2", "baseline")

    def _follow_up(self):
        self.on("2027-02-17")
        self.enter("H1", "week_2", sleep_followup={"tired": 1, "woke": 0}, top_problem={"q1": 5}, home=HOME)
        self.enter("H2", "week_2", sleep_followup={"tired": 2, "woke": "skipped"}, home={"bed": "own", "mood": 0})
        self.on("2027-02-20")
        self.enter("H1", "week_2", alliance={"bond": 4})
        self.enter("H3", "week_2", sleep_followup={"tired": 2, "woke": 1})
        for study_id in ("H2", "H3"):
            self.close(study_id, "week_2")
        for number in (1, 2):
            self.record("H1", "session", "2027-02-18", number)
            self.enter("H1", "session", "staff", number, alliance={"bond": number})
            self.record("H3", "adverse_event", "2027-02-19", number)
            self.enter("H3", "harm", "staff", number, adverse_event={"story": "fell off a wall", "serious": number - 1})
        self.record("H1", "adverse_event", "2027-02-20")
        self.act(leave, "H3", ExitKind.LOST)
        self.on("2027-03-12")
        self.close("H2", "week_4")


def family(number, **changes):
    row = {"id": f"H{number}", "name": "Alma Berg", "date_of_birth": "2015-06-10", "top_problem": "being left alone"}
    row |= {"sex": "female", "site": "North", "street": "moved away", "therapist": "Dr Quist"}
    return row | {"parent_name": "Jonas", "parent_phone": f"+452030000{number}"} | changes


def randomised(number, arm, **changes):
    return family(number, **{"registered": "2027-01-25", "randomised": "2027-02-01", "arm": arm} | changes)


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def by_occasion(rows):
    return {(row["participant"], row["timepoint"], int(row["occurrence"])): row for row in rows}
