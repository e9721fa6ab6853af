import pytest

from flows.answer_sheet import Key
from scheduler.records.people import find_participant
from tests.support.folders import family
from tests.support.world import TESTER
from trial import entry

WEEK_2 = ("enter", "H1", "week_2", "parent")


@pytest.fixture
def enrolled(folder, checkback):
    checkback("enrol", folder.roster(family(randomised="2025-02-03")))
    return checkback


def week_2(checkback, kind):
    return [row for row in checkback.table("export", kind) if (row["timepoint"], row["role"]) == ("week_2", "parent")]


def test_answers_taken_by_phone_complete_a_missed_assessment(enrolled):
    assert "Still to answer: calm, remark" in enrolled(*WEEK_2, "q1=7", "tired=2", "woke=0", "--on", "2025-02-20")
    assert week_2(enrolled, "timetable")[0]["state"] == "partial"
    assert "Nothing is left" in enrolled(*WEEK_2, "nights.calm=0", "remark=skipped", "--on", "2025-02-20")
    [row] = week_2(enrolled, "timetable")
    assert (row["state"], row["days_from_due"], week_2(enrolled, "scores")[0]["value"]) == ("complete", "3", "4")
    assert {row["channel"] for row in week_2(enrolled, "answers")} == {"team"}


def test_a_correction_needs_a_reason_keeps_the_day_and_is_rescored(enrolled):
    enrolled(*WEEK_2, "tired=2", "woke=1", "times=3", "calm=0", "--on", "2025-02-20")
    assert "give a reason" in enrolled.refusal(*WEEK_2, "tired=0")
    enrolled(*WEEK_2, "tired=0", "woke=0", "--reason", "misheard")
    assert (week_2(enrolled, "scores")[0]["value"], week_2(enrolled, "timetable")[0]["days_from_due"]) == ("2", "3")
    assert {row["item"]: row["status"] for row in week_2(enrolled, "answers")}["times"] == "not_asked"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("q1=7", "tired=5"), "nights.tired: '5' is not possible"),
        (("woke=0", "times=2"), "nights.times: is not asked"),
        (("tierd=1",), "Did you mean 'tired'?"),
        (("q1=7", "--on", "2099-01-01"), "in the future"),
    ],
)
def test_a_mistake_saves_nothing(enrolled, words, message):
    assert message in enrolled.refusal(*WEEK_2, *words)
    assert week_2(enrolled, "answers") == []


def test_an_entered_safety_answer_raises_the_alert(folder, enrolled):
    folder.edit("study.yaml", "instrument: nights, of: [teacher]", "instrument: phq9, of: [teacher]")
    enrolled("enrol", folder.roster(family("H2", randomised="2025-02-03")))
    assert [row["item"] for row in enrolled.table("enter", "H2", "week_18", "teacher")][-1] == "phq9.q9"
    assert "is raised (urgent): phq9: q9 >= 1" in enrolled("enter", "H2", "week_18", "teacher", "q9=1")


async def test_a_reply_to_a_question_that_the_team_has_since_answered_is_not_filed_under_the_next(asked):
    def by_phone(tx):
        assessment = entry.find_assessment(tx, find_participant(tx, "H1"), "week_2", "parent", 1)
        entry.enter(tx, asked.study, TESTER, assessment, {Key("top_problem", "q1"): "3"})

    asked.do(by_phone)
    await asked.play("parent > 2\nparent < (2/6) Was Alma tired? ...")
    assert asked.answers() == {"q1": "3"}


def test_a_key_that_arrives_later_scores_the_answers_already_given(folder, checkback):
    folder.edit("study.yaml", "instrument: nights, of: [teacher]", "instrument: esq_parent, of: [teacher]")
    checkback("enrol", folder.roster(family(randomised="2025-02-03")))
    checkback("enter", "H1", "week_18", "teacher", *(f"q{n}=2" for n in range(1, 8)))
    assert "esq_parent needs the licence holder's key for total" in checkback("check")
    assert checkback.table("export", "scores")[0]["value"] == ""
    folder.append(
        "study.yaml", "adjust:\n  - {instrument: esq_parent, scores: {total: {sum: [q1..q7], reverse: [q7]}}}\n"
    )
    checkback("enrol", folder.roster(family(randomised="2025-02-03")))
    assert checkback.table("export", "scores")[0]["value"] == "12"
    folder.edit("study.yaml", ", reverse: [q7]", "")
    assert "score 'total' has changed" in checkback.refusal("check")


def test_the_day_of_answers_can_be_corrected_by_item_by_form_or_all_at_once(enrolled):
    def days():
        return {row["item"]: row["answered_at"][8:10] for row in week_2(enrolled, "answers")}

    enrolled(*WEEK_2, "q1=7", "tired=2", "woke=0", "--on", "2025-02-25")
    assert "add --reason" in enrolled(*WEEK_2, "q1=7", "--on", "2025-02-18")
    assert "1 moved to 2025-02-18" in enrolled(*WEEK_2, "q1=7", "--on", "2025-02-18", "--reason", "a slip")
    enrolled(*WEEK_2, "--form", "nights", "--on", "2025-02-19", "--reason", "a slip")
    assert days() == {"q1": "18", "tired": "19", "woke": "19", "times": "19"}
    assert "needs a reason" in enrolled.refusal(*WEEK_2, "--on", "2025-02-17")
    enrolled(*WEEK_2, "--on", "2025-02-17", "--reason", "a slip")
    assert set(days().values()) == {"17"}
    enrolled("lock")
    assert "were locked" in enrolled.refusal(*WEEK_2, "--on", "2025-02-18", "--reason", "a slip")
