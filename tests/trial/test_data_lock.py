import pytest

from storage.audit import Actor
from storage.tables import StoredAnswer
from tests.support.folders import family
from tests.support.world import TESTER
from trial import data_lock


async def test_after_the_lock_no_reply_is_an_answer_and_danger_is_still_heard(asked):
    await asked.play("parent > 8\nparent < ... (2/6) ...")
    asked.do(data_lock.lock, asked.study, TESTER)
    await asked.play("""
        parent > 2
        parent < Those questions have now closed. ...
        parent > I want to kill myself
        parent < In danger? Call 112. ...
    """)
    await asked.start(at="2027-03-01 12:00")
    await asked.play("parent quiet")
    assert asked.answers() == {"q1": "8"} and asked.state() == "partial: locked"
    assert ("safety", "urgent") in asked.alerts("kind", "level")
    assert [row["text"] for row in asked.export("messages", direction="in")][-2:] == ["2", "I want to kill myself"]
    asked.do(data_lock.verify, asked.study)


async def test_unlocking_lets_the_conversation_go_on(asked):
    await asked.play("parent > 8\nparent < ... (2/6) ...")
    asked.do(data_lock.lock, asked.study, TESTER)
    asked.do(data_lock.unlock, asked.study, Actor("tester", "too soon"))
    await asked.play("parent > 2\nparent < (3/6) ...")
    assert asked.state("week_4") == "planned"


@pytest.mark.parametrize(
    "change",
    [
        ("enrol", "roster.csv"),
        ("event", "H1", "session", "2026-01-01"),
        ("enter", "H1", "week_2", "parent", "q1=1"),
        ("lock",),
    ],
)
def test_locked_data_cannot_be_changed(folder, checkback, change):
    checkback("enrol", folder.roster(family(randomised="2025-02-03")))
    checkback("lock")
    assert "were locked" in checkback.refusal(*change)


def test_the_checksum_survives_a_withdrawal_and_shows_an_edit(folder, checkback, store):
    checkback("enrol", folder.roster(family(randomised="2025-02-03")))
    checkback("enter", "H1", "week_2", "parent", "q1=4")
    checksum = checkback.attempt("lock").stdout
    checkback("withdraw", "H1")
    assert checkback.attempt("lock", "--verify").stdout == checksum and len(checksum) == 65
    store.do(lambda tx: tx.change(tx.first(StoredAnswer), code="5"))
    assert "have changed" in checkback.refusal("lock", "--verify")
