"""What a model is fitted on: measures, baselines, times, windows and therapists."""

import shutil
import subprocess
from datetime import date

import pytest

from console.analysis.exports.arms import Arms
from console.analysis.exports.stages import stage_rows
from flows.answer_sheet import Key
from instruments.mistakes import InputError
from scheduler.records.people import find_participant
from scheduler.timing.amendments import amend
from storage.audit import Actor
from storage.tables import AuditEntry, Participant, StoredScore
from tests.console.analysis.exports.trial import Trial, by_occasion, randomised, read_csv
from tests.support.world import TESTER
from trial import data_lock, entry
from trial.access import remove_therapist

MEASURES = """\
measures:
  sleep: {of: parent, instrument: [sleep, sleep_followup]}
  bond: {of: parent, instrument: alliance, score: bond}
report:
"""
SLEEP = [Key("sleep_followup", "tired"), Key("sleep_followup", "woke")]


@pytest.fixture
def trial(store):
    trial = Trial(store)
    trial.edit("study.yaml", "report:\n", MEASURES)
    return trial.play()


@pytest.fixture
def rows(export):
    return lambda *options: by_occasion(read_csv(export("csv", *options)[0]))


def some(row, prefix, names):
    return [row[f"{prefix}{name}"] for name in names.split()]


def redate(trial, study_id, keys, day, reason="the paper's date"):
    def work(tx):
        assessment = entry.find_assessment(tx, find_participant(tx, study_id), "week_2", "parent", 1)
        return entry.correct_date(tx, trial.study, Actor("tester", reason), assessment, keys, date.fromisoformat(day))

    return trial.store.do(work)


def test_a_measure_has_one_column_with_its_baseline_change_and_time(trial, rows):
    found, names = rows(), "sleep sleep_baseline sleep_change planned_weeks due_day sleep_day sleep_in_narrow"
    assert some(found["H1", "baseline", 1], "", names) == ["4", "4", "", "0", "0", "0", ""]
    assert some(found["H1", "week_2", 1], "", names) == ["1", "4", "-3", "2", "14", "16", "1"]
    assert some(found["H1", "week_4", 1], "", names) == ["", "4", "", "4", "28", "", ""]
    assert found["H1", "week_4", 1]["parent_sleep_followup_total_baseline"] == "4"
    assert found["H2", "week_2", 1]["sleep_baseline"] == ""  # screened, and missed the baseline
    assert found["H3", "harm", 1]["planned_weeks"] == ""


def test_each_form_has_its_own_day_and_windows(trial, rows):
    row = rows(Arms.UNBLINDED)["H1", "week_2", 1]
    assert some(row, "parent_sleep_followup_", "answered_on days_from_due in_narrow") == ["2027-02-17", "2", "1"]
    assert some(row, "parent_alliance_", "answered_on days_from_due in_narrow") == ["2027-02-20", "5", "0"]
    assert (row["parent_day"], rows()["H1", "week_2", 1]["parent_day"]) == ("19", "16")


def test_only_the_unblinded_get_therapists_and_one_arms_measures(trial, store, rows):
    for arms in (Arms.POOLED, Arms.MASKED):
        assert [name for name in rows(arms, True)["H1", "week_2", 1] if "therapist" in name or "bond" in name] == []
    store.enrol(randomised(2, "usual", therapist="Dr Roth", sex="male", date_of_birth="2019-01-05"))
    found = rows(Arms.UNBLINDED, True)
    first, second, third = (found[each, "week_2", 1]["therapist"] for each in ("H1", "H2", "H3"))
    assert first == third != second and "quist" not in first.lower()
    assert found["H1", "week_2", 1]["bond"] == "4"
    header, row, *_ = store.do(lambda tx: list(stage_rows(tx, trial.study, unblinded=True)))
    assert (header[-1], row[-1]) == ("arm", "therapy")


def test_a_therapist_who_is_taken_off_a_case_stays_in_the_locked_data(trial, store, rows):
    store.do(data_lock.lock, trial.study, TESTER)
    locked = rows(Arms.UNBLINDED)
    store.do(lambda tx: remove_therapist(tx, TESTER, find_participant(tx, "H1")))
    assert rows(Arms.UNBLINDED) == locked and store.do(data_lock.verify, trial.study)


def test_the_checksum_covers_therapists_measures_and_planned_times(trial, store):
    store.do(data_lock.lock, trial.study, TESTER)
    with store.database.rehearse() as tx, pytest.raises(InputError, match=r"What differs: therapists\."):
        tx.change(tx.first(Participant), therapist="somebody else")
        data_lock.verify(tx, trial.study)
    trial.edit("study.yaml", "[sleep, sleep_followup]}\n  bond", "sleep_followup}\n  bond")
    with pytest.raises(InputError, match=r"What differs: measures and planned times\."):
        store.do(data_lock.verify, trial.study)


def test_a_new_column_never_takes_the_name_of_a_studys_own(trial, rows):
    trial.edit("study.yaml", "  start: {", "  due_day: {")
    assert rows()["H1", "week_2", 1]["due_day"] == "high"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("  bond: {of", "  worse: {of", "already has a column 'worse'"),
        ("  bond: {of", "  sleep_change: {of", "already has a column 'sleep_change'"),
        ("  bond: {of", "  the_bond_with_the_therapist: {of", "longer than Stata's 32"),
        ("score: bond}", "score: bnod}", "Did you mean 'bond'?"),
        ("sleep: {of: parent", "sleep: {of: staff", "no timepoint asks 'sleep' of the staff"),
        ("  target: 10", "  analysed: {measure: sleep, at: harm}", "no timepoint 'harm' asks for the measure"),
        ("  target: 10", "  analysed: {measure: sleep, at: week_2, window: wide}", "has no window 'wide'"),
        ("  target: 10", "  adherence: worse", "no derived outcome without 'at' called 'worse'"),
        ("  target: 10", "  exclusions: {Rested: screening.parent.sleep.totl == 0}", "there is no score"),
    ],
)
def test_a_mistake_in_a_measure_is_named(store, old, new, message):
    (trial := Trial(store)).edit("study.yaml", "report:\n", MEASURES)
    with pytest.raises(InputError, match=message):
        trial.edit("study.yaml", old, new)


def test_windows_follow_a_corrected_day_even_for_somebody_who_has_left(trial, rows):
    trial.record("H1", "randomised", "2027-01-26")
    trial.record("H3", "randomised", "2027-01-31")
    assert rows()["H1", "week_2", 1]["sleep_in_narrow"] == "0"
    redate(trial, "H3", SLEEP, "2027-02-14")  # before the window as it first was
    assert some(rows()["H3", "week_2", 1], "sleep_", "day in_narrow") == ["14", "1"]


def test_a_forms_day_is_corrected_on_the_record_and_the_others_stay(trial, store, rows):
    assert redate(trial, "H1", SLEEP, "2027-02-25") == 2
    row = rows()["H1", "week_2", 1]
    assert some(row, "", "sleep sleep_on sleep_in_narrow") == ["1", "2027-02-25", "0"]
    assert row["parent_home_answered_on"] == "2027-02-17"
    detail = store.do(lambda tx: tx.first(AuditEntry, action="answer date changed")).detail
    assert (detail["before"], detail["after"]) == (["2027-02-17"], "2027-02-25")


@pytest.mark.parametrize(
    ("day", "reason", "message"),
    [
        ("2027-02-16", "", "needs a reason"),
        ("2027-06-01", "a slip", "in the future"),
        ("2027-01-30", "a slip", "cannot come before 'randomised'"),
        ("2027-03-01", "a slip", "left on 2027-02-20"),
    ],
)
def test_an_impossible_day_is_refused(trial, day, reason, message):
    with pytest.raises(InputError, match=message):
        redate(trial, "H3", SLEEP, day, reason)


def test_a_stored_score_that_counted_unreached_items_is_withdrawn_but_never_under_a_lock(store):
    def total():
        return store.do(lambda tx: tx.first(StoredScore, scale="total")).value

    def store_as_it_once_was():
        store.do(lambda tx: tx.change(tx.first(StoredScore, scale="total"), value="2"))

    (trial := Trial(store)).edit("instruments/sleep.yaml", "woke], bands", "woke], min_answered: 1, fill: 0, bands")
    store.enrol(randomised(1, "usual"))
    trial.enter("H1", "baseline", sleep={"tired": 2})
    trial.close("H1", "baseline")
    assert total() is None
    store_as_it_once_was()
    store.do(data_lock.lock, trial.study, TESTER)
    assert total() is None
    assert store.do(lambda tx: tx.first(AuditEntry, action="score withdrawn")).detail["before"] == "2"
    store_as_it_once_was()
    store.do(amend, trial.study)
    assert total() == "2"


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_r_takes_off_our_apostrophe_and_keeps_a_familys_own(trial, export, out):
    trial.enter("H2", "week_2", home={"remark": "'- so she says"})
    trial.enter("H3", "week_2", home={"remark": "- sleeps badly"})
    export("csv", Arms.POOLED, True)
    script = 'source("dataset_labels.R"); cat(tail(na.omit(dataset$parent_home_remark), 2), sep = "|")'
    done = subprocess.run(["Rscript", "-e", script], cwd=out, capture_output=True, text=True, check=True)
    assert done.stdout == "'- so she says|- sleeps badly"
