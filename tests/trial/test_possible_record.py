"""What cannot have happened is not recorded: dates out of order, one child twice, or a consent that nobody gave."""

import re
from datetime import datetime, timedelta

import pytest

from tests.support.folders import ZONE, family
from tests.support.intake import PDF, add_intake, register

SIGN = ("--name", "Jonas Berg", "--version", "2")
ALMA = ("name=BERG, Alma", "date_of_birth=2015-06-10", "top_problem=dogs", "parent_phone=+4520300044")


def ago(days):
    return str(datetime.now(ZONE).date() - timedelta(days))


@pytest.fixture
def approved(folder, checkback):
    add_intake(folder)
    (folder.path / "signed.pdf").write_bytes(PDF)
    register(checkback)
    checkback("consent", "H-0001", "screening", *SIGN, "--on", ago(20))
    checkback("enter", "H-0001", "screening", "parent", "tired=2", "woke=0", "calm=2", "remark=skipped")
    both = ("--from", "parent", "--from", "child", "--document", "signed.pdf")
    checkback("consent", "H-0001", "consent", *SIGN, *both, "--on", ago(10))
    checkback("approve", "H-0001", "--as", "leader")
    return checkback


@pytest.fixture
def trial(approved):
    approved("randomise", "H-0001")
    return approved


@pytest.mark.parametrize(
    "act",
    [
        ("event", "H-0001", "randomised", ago(15)),
        ("event", "H-0001", "enrolled", ago(15)),
        ("event", "H-0001", "session", "2014-01-01"),
        ("event", "H-0001", "session", ago(400)),
        ("exit", "H-0001", "lost", "--on", ago(15)),
        ("enter", "H-0001", "screening", "parent", "woke=1", "--on", ago(30)),
    ],
)
def test_a_date_out_of_order_is_refused_and_changes_nothing(trial, act):
    before = [trial.table("export", kind) for kind in ("timetable", "participants", "answers")]
    assert re.search("cannot come (before|after)|cannot have left", trial.refusal(*act, "--reason", "a slip"))
    assert [trial.table("export", kind) for kind in ("timetable", "participants", "answers")] == before


def test_eligibility_is_checked_again_at_the_draw(approved):
    approved("enter", "H-0001", "screening", "parent", "tired=0", "--reason", "misheard")
    assert "Tired enough" in approved.refusal("randomise", "H-0001")
    approved("enter", "H-0001", "screening", "parent", "tired=2", "--reason", "heard rightly after all")
    approved("randomise", "H-0001")


def test_a_consent_that_is_added_later_holds_back_only_what_needs_it_until_it_is_signed(trial, folder):
    def planned():
        return {row["timepoint"] for row in trial.table("export", "timetable") if row["state"] != "cancelled"}

    folder.edit("study.yaml", "    - {id: approval", "    - {id: extra, consent_from: parent}\n    - {id: approval")
    extra = "  - {id: extra, after: randomised, consent: extra, ask: [{instrument: nights, of: parent}]}\n"
    folder.edit("study.yaml", "  - {id: harm", f"{extra}  - {{id: harm")
    trial("event", "H-0001", "session", ago(0))
    assert "week_2" in planned() and "extra" not in planned()
    trial("consent", "H-0001", "extra", *SIGN)
    assert "extra" in planned()


def test_the_same_child_is_not_registered_twice_unless_somebody_insists(approved):
    assert "as H-0001" in approved.refusal("register", *ALMA)
    assert "as H-0001" in approved.refusal("register", "name=Alma J Berg", *ALMA[1:3], "parent_phone=+4520300002")
    assert "H-0002" in approved("register", *ALMA, "--anyway")
    assert "H-0003" in approved("register", "name=Ida Berg", *ALMA[1:])


def test_another_child_does_not_take_over_an_id_unless_somebody_insists(approved, folder):
    (folder.path / "r.csv").write_text("id,name,date_of_birth\nH-0001,Viggo Holm,2016-01-02\n")
    assert "another name and another date of birth" in approved.refusal("enrol", "r.csv")
    approved("enrol", "r.csv", "--anyway")


def test_a_second_harm_needs_its_number_and_one_recorded_in_error_can_be_taken_back(trial):
    def harms():
        rows = trial.table("export", "timetable")
        return [row["due"] for row in rows if row["timepoint"] == "harm" and row["state"] != "cancelled"]

    trial("event", "H-0001", "harm", ago(2))
    assert "--number 2" in trial.refusal("event", "H-0001", "harm", ago(1))
    trial("event", "H-0001", "harm", ago(1), "--number", "2")
    assert harms() == [ago(2), ago(1)]
    assert "needs a reason" in trial.refusal("event", "H-0001", "harm", ago(1), "--remove")
    trial("event", "H-0001", "harm", ago(1), "--remove", "--reason", "another child's")
    assert harms() == [ago(2)]
    assert "still to come" in trial("event", "H-0001", "harm", ago(-400), "--number", "3")
    [drawn] = trial.table("export", "participants")
    assert "stays" in trial.refusal(
        "event", "H-0001", "randomised", drawn["randomised_on"], "--remove", "--reason", "no"
    )


def test_a_death_has_its_own_line_in_the_flow(trial, folder):
    trial("exit", "H-0001", "died", "--reason", "told by the school")
    trial("report", "--out", folder.path / "report.html")
    page = (folder.path / "report.html").read_text()
    assert "Died" in page and "Withdrew" not in page
    assert "after the death" in trial.refusal("event", "H-0001", "session", ago(-1))
    trial("reinstate", "H-0001", "--reason", "it was another child")
    assert [row["status"] for row in trial.table("export", "participants")] == ["active"]


def test_a_consent_that_was_corrected_counts_by_its_new_day(folder, checkback):
    add_intake(folder)
    register(checkback)
    checkback("consent", "H-0001", "screening", *SIGN)
    checkback("consent", "H-0001", "screening", *SIGN, "--on", ago(20), "--reason", "a slip")
    checkback("event", "H-0001", "registered", ago(20))
    checkback("exit", "H-0001", "refused", "--on", ago(10), "--reason", "too busy")
    assert [row["exit_on"] for row in checkback.table("export", "participants")] == [ago(10)]


def test_a_child_who_has_an_arm_stays_randomised(folder, checkback):
    folder.append("study.yaml", "arms: [therapy, usual]\n")
    checkback("enrol", folder.roster(family(arm="usual")))
    assert "has an arm" in checkback.refusal("event", "H1", "randomised", "2027-02-01", "--remove", "--reason", "no")
