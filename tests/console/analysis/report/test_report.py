import re
from collections import Counter
from dataclasses import dataclass, field
from html.parser import HTMLParser

import pytest

from console.analysis.exports.arms import Arms
from console.analysis.report.page import render_report
from console.analysis.report.summaries import t_quantile
from scheduler.protocol.scaffold import write_study
from storage.tables import AuditEntry
from tests.console.analysis.exports.trial import NAMES, Trial
from tests.support.folders import family
from tests.support.world import TESTER
from trial.data_lock import lock


@dataclass
class Element:
    tag: str
    own: dict
    data: dict  # its data- attributes, and those of all that it lies in
    words: list = field(default_factory=list)

    @property
    def text(self):
        return " ".join(" ".join(self.words).split())


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.elements, self._open = html, [], [Element("", {}, {})]
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        data = {name[5:]: value for name, value in attributes if name.startswith("data-")}
        self.elements.append(Element(tag, dict(attributes), self._open[-1].data | data))
        if tag != "meta":
            self._open.append(self.elements[-1])

    def handle_endtag(self, tag):
        assert self._open.pop().tag == tag

    def handle_data(self, text):
        for element in self._open:
            element.words.append(text)

    def counts(self, hook, **where):
        found = (each for each in self.elements if each.own.get("data-count") == hook)
        return [int(each.text) for each in found if where.items() <= each.data.items()]

    def rows(self, **where):
        return [each.text for each in self.elements if each.tag == "tr" and where.items() <= each.data.items()]


@pytest.fixture
def trial(store):
    return Trial(store).play()


@pytest.fixture
def report(store):
    def render(arms=Arms.POOLED):
        with store.database.read() as tx:
            return Page(render_report(tx, store.study, arms))

    return render


def test_its_counts_equal_those_of_the_raw_exports(trial, checkback):
    page = Page(checkback("report", "--out", "-"))
    people = checkback.table("export", "participants")
    inside, outside = ([each for each in people if bool(each["randomised_on"]) is wanted] for wanted in (True, False))
    expected = Counter(registered=len(people), randomised=len(inside))
    for each in outside:
        kind, step = each["exit"], each["exit_step"]
        expected.update(["excluded", f"excluded-{kind}", f"excluded-{kind}-{step}"] if kind else ["waiting"])
    for each in inside:
        expected.update(["left", f"left-{each['exit']}"] if each["exit"] else ["remaining"])
    assert (expected["randomised"], expected["excluded"], expected["waiting"], expected["left"]) == (4, 2, 2, 1)
    assert {hook: page.counts(hook) for hook in expected} == {hook: [count] for hook, count in expected.items()}

    for (month, site), count in Counter((each["randomised_on"][:7], each["site"]) for each in inside).items():
        assert page.counts("recruited", month=month, site=site) == [count]
    assert page.counts("recruited-in-month") == [3, 0, 1]

    states = Counter(
        (each["timepoint"], each["role"], each["state"]) for each in checkback.table("export", "timetable")
    )
    for (timepoint, role, state), count in states.items():
        assert page.counts(state, timepoint=timepoint, role=role) == [count]
    every_state = ("planned", "open", "complete", "partial", "missed", "cancelled")
    assert sum(sum(page.counts(state)) for state in every_state) == states.total()

    derived = checkback.table("export", "derived")
    for timepoint in ("week_2", "week_4"):
        values = [each["value"] for each in derived if each["timepoint"] == timepoint and each["value"]]
        assert page.counts("harmed", outcome=f"{timepoint}.worse") == [values.count("1")]
        assert page.counts("assessed", outcome=f"{timepoint}.worse") == [len(values)]
    assert page.rows(outcome="week_2.worse") == ["Worse, week 2 1 of 2 (50%)"]
    assert page.counts("safety-alerts") == [sum(e["kind"] == "safety" for e in checkback.table("export", "alerts"))]


def test_it_describes_the_baseline_the_timing_and_the_course(trial, report):
    page = report()
    assert page.rows(characteristic="Age")[1:] == [
        "Mean (SD) 10.3 (1.5)",  # 11, 8, 11 and 11
        "Median (quartiles) 11 (10.25 to 11)",
        "Range 8 to 11",
    ]
    assert page.rows(characteristic="Tired")[1:] == ["Sometimes 1 (50%)", "Often 1 (50%)", "Missing 2"]
    assert page.rows(timepoint="week_2")[0].endswith("33% 2 (2 to 3.5) 67% narrow")
    assert page.rows(course="Sleep (parent)")[1:] == [
        "Screening 2 1.00 (0.00) 1.00 to 1.00",  # not the two who were screened and never randomised
        "Baseline 2 2.50 (2.12) −16.56 to 21.56",  # 4 and 1: 2.5 ± 12.706 × 1.5
        "Week 2 2 2.00 (1.41) −10.71 to 14.71",
    ]


def test_those_who_left_still_count_against_retention(trial, report):
    lines = [each.text for each in report().elements if each.own.get("role") == "listitem"]
    first = lines.index("With follow-up answers 3")
    assert lines[first : first + 3] == [
        "With follow-up answers 3",
        "Week 2 3 of 3",
        "Week 4 0 of 2",
    ]  # missed, and lost


def test_adverse_events_are_counted_even_before_their_form_and_after_the_lock(trial, report, store):
    made, _ = store.do(lock, store.study, TESTER)
    page = report()
    assert {"Reported 2 (1)", "Form not yet filled in 1 (1)", "Yes 1 (1)", "No 1 (1)"} <= set(page.rows())
    assert made.checksum in page.html


def test_the_arms_are_shown_only_on_request(trial, report):
    pooled, masked, unblinded = map(report, Arms)
    for page in (pooled, masked):
        assert not re.search("therapy|usual|alliance", page.html, re.IGNORECASE)
        assert page.rows(timepoint="session") == page.rows(characteristic="Bonded") == []
        assert "which affects: Bonded" in page.html
    assert pooled.counts("allocated") == []
    assert masked.counts("allocated", group="Arm A") == masked.counts("allocated", group="Arm B") == [2]
    assert unblinded.counts("adverse-events") == [0, 2, 2]
    assert unblinded.counts("left", group="Usual") == [1]
    assert unblinded.counts("complete", timepoint="session") == [2]


def test_the_page_holds_no_names_and_suits_a_strict_policy(trial, report):
    page = report(Arms.UNBLINDED)
    assert [name for name in NAMES if name in page.html] == []
    assert not re.search(r"\bH[1-8]\b(?![.\d])", " ".join(each.text for each in page.elements if each.tag == "body"))
    tags = Counter(each.tag for each in page.elements)
    assert (tags["style"], tags["script"], tags["link"], tags["b"], tags["study"]) == (1, 0, 0, 0, 0)
    assert not [name for each in page.elements for name in each.own if re.fullmatch("style|src|href|on.*", name)]


def test_the_command_audits_the_arms_and_keeps_their_report_apart(store, checkback):
    for flags in ([], ["--masked"], ["--unblinded", "--reason", "closed session"]):
        checkback("report", *flags)
    written = sorted(path.name for path in store.folder.path.glob("*.html"))
    assert written == ["report-masked.html", "report-unblinded.html", "report.html"]
    masked, unblinded = (each.detail for each in store.do(lambda tx: tx.all(AuditEntry, action="exported")))
    assert (masked["masked"], unblinded["unblinded"], unblinded["reason"]) == (True, True, "closed session")
    assert "Choose one" in checkback.refusal("report", "--masked", "--unblinded")


def test_a_study_without_report_or_intake_gets_the_usual_contents(store, report):
    store.folder.path = store.folder.path.with_name("starter")
    write_study(store.folder.path, "starter")
    store.enrol(family(), family("H2", randomised=""))
    page = report()
    assert (page.counts("registered"), page.counts("randomised"), page.counts("ready")) == ([2], [1], [1])
    assert page.rows(characteristic="Age")[1] == "Mean (SD) 11.0 (–)"
    courses = {each.data["course"] for each in page.elements if "course" in each.data}
    assert {"Top problem (parent)", "My days (child)"} <= courses


def test_a_study_that_does_not_randomise_counts_those_enrolled(store, report):
    store.folder.edit("study.yaml", "randomised", "joined")
    row = family(joined="2027-02-01")
    del row["randomised"]
    store.enrol(row)
    page = report()
    assert page.counts("enrolled") == page.counts("recruited-in-month", month="2027-02") == [1]


@pytest.mark.parametrize("arms", Arms)
def test_an_empty_database_gives_a_page_of_zeros(store, report, arms):
    Trial(store)
    page = report(arms)
    assert page.counts("registered") == page.counts("randomised") == [0]
    assert "The target is 10" in page.html


@pytest.mark.parametrize(("freedom", "tabled"), [(1, 12.706), (2, 4.303), (5, 2.571), (30, 2.042), (1000, 1.962)])
def test_intervals_use_students_t(freedom, tabled):
    assert t_quantile(freedom) == pytest.approx(tabled, abs=0.0005)


def test_the_flow_gives_reasons_adherence_and_the_number_analysed(trial, report):
    keys = """\
  adherent: {formula: bonded >= 1 if arm == 'therapy' else missing}
measures: {sleep: {of: parent, instrument: [sleep, sleep_followup]}}
report:
  exclusions: {Slept well: screening.parent.sleep.woke == 0, Never tired: screening.parent.sleep.tired == 0}
  adherence: adherent
  analysed: {measure: sleep, at: week_2, window: narrow}
"""
    trial.edit("study.yaml", "report:\n", keys)
    page = report()
    assert [page.counts(hook) for hook in ("with-reason", "reason-1", "reason-2")] == [[1], [1], [1]]
    assert (page.counts("analysed"), page.counts("not-analysed")) == ([1], [3])
    reasons = ("outside-window", "unscored", "awaited")
    assert [page.counts(f"not-analysed-{each}") for each in reasons] == [[1], [1], [1]]
    assert page.counts("adherent") == report(Arms.MASKED).counts("adherent") == []
    page = report(Arms.UNBLINDED)
    assert (page.counts("adherent"), page.counts("not-adherent", group="Therapy")) == ([1], [1])


def test_those_who_left_before_an_event_count_at_the_timepoints_that_follow_it(trial, report):
    trial.edit("study.yaml", "session, adverse_event]", "session, ended, adverse_event]")
    ending = "  - {id: end, after: ended, ask: [{instrument: sleep_followup, of: parent}]}\n"
    later = "  - {id: later, after: ended, at: 6 months, ask: [{instrument: sleep_followup, of: parent}]}\n"
    trial.edit("study.yaml", "derived:\n", f"{ending}{later}derived:\n")
    trial.record("H1", "ended", "2027-03-12")
    trial.enter("H1", "end", sleep_followup={"tired": 0})
    lines = [each.text for each in report().elements if each.tag == "text"]
    assert "End 1 of 2" in lines and not [each for each in lines if each.startswith("Later")]
