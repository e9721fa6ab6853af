import shutil
import threading
from datetime import UTC, date, datetime

import pytest
import sqlalchemy as sa

from instruments.mistakes import InputError
from scheduler.records.lock_status import require_unlocked
from storage.copying import copy_rows
from storage.engines import open_engine, sqlite_url
from storage.tables import Assessment, Exit, Participant, StoredAnswer
from tests.storage.make_sample import SAMPLES
from tests.support.folders import family
from tests.support.world import TESTER
from trial import data_lock

# What release 4e8c3e4 works out for the sample of schema 0001.
RELEASED = "a05e49ae6de3f1a6054a7ea77b23e80ad011a45b1f9a916eb1b42aa2a00854f8"


@pytest.fixture
def trial(folder, checkback):
    folder.append("study.yaml", "derived:\n  older: {formula: entry_age >= 9 and has_top_problem == 1}\n")
    folder.edit(
        "instruments/nights.yaml", "scores:", "  - {id: seen, type: date, text: {en: When, da: Hvornår}}\nscores:"
    )
    checkback("enrol", folder.roster(family(randomised="2025-02-03", sex="female", cpr="1234")))
    checkback("enter", "H1", "week_2", "parent", "q1=4", "tired=1")
    return checkback


def data_set(checkback):
    checkback("export", "dataset", "--format", "csv", "--out", checkback.folder)
    return (checkback.folder / "dataset.csv").read_text()


def test_a_lock_of_the_first_release_still_verifies(checkback, database_url, tmp_path):
    sample = sqlite_url(shutil.copy(SAMPLES / "0001.sqlite", tmp_path))
    locks = sa.table("data_locks", sa.column("at", sa.DateTime()), sa.column("by"), sa.column("checksum"))
    with open_engine(sample) as source, open_engine(database_url) as target, target.begin() as ours:
        with source.connect() as theirs:
            copy_rows(theirs, ours)
        ours.execute(locks.insert().values(at=datetime(2027, 3, 1, tzinfo=UTC), by="leader", checksum=RELEASED))
    assert RELEASED in checkback("lock", "--verify") and "earlier release" in checkback("lock", "--verify")


@pytest.mark.parametrize("act", ["erase H1 --yes", "withdraw H1", "pause H1", "exit H1 refused --reason no"])
def test_what_is_allowed_under_the_lock_leaves_the_data_set_as_it_was(trial, act):
    trial("lock")
    locked = data_set(trial)
    trial(*act.split())
    assert data_set(trial) == locked and "Nothing has changed" in trial("lock", "--verify")


def test_an_exit_that_ends_no_contact_by_the_familys_wish_waits_for_the_lock_to_be_lifted(trial):
    trial("lock")
    assert "checkback unlock" in trial.refusal("exit", "H1", "ineligible", "--reason", "too old")


def test_the_checksum_names_the_part_that_changed(trial, store):
    def change(kind, **values):
        return lambda tx: tx.change(tx.first(kind), **values)

    trial("withdraw", "H1")
    trial("lock")
    for part, edit in [
        ("covariates", change(Participant, attributes={"sex": "male"})),
        ("covariates", change(Participant, date_of_birth="2011-06-10")),
        ("exits", change(Exit, day=date(2025, 3, 1))),
        ("assessments", change(Assessment, windows={"primary": ["2025-01-01", "2025-01-02"]})),
        ("answers", change(StoredAnswer, channel="sms")),
    ]:
        with store.database.rehearse() as tx, pytest.raises(InputError, match=f"What differs: {part}\\."):
            edit(tx)
            data_lock.verify(tx, store.study)
    store.folder.edit("study.yaml", "entry_age >= 9", "entry_age >= 10")
    assert "What differs: definitions of outcomes." in trial.refusal("lock", "--verify")


def test_a_date_answer_is_covered_and_can_still_be_erased(trial, store):
    trial("enter", "H1", "week_2", "parent", "seen=2025-02-01")
    trial("lock")
    with store.database.rehearse() as tx, pytest.raises(InputError, match="have changed"):
        tx.change(tx.first(StoredAnswer, item="seen"), text="2025-02-02")
        data_lock.verify(tx, store.study)
    trial("erase", "H1", "--yes")
    assert "except that the date answers of H1 were erased" in trial("lock", "--verify")


def test_an_erasure_is_no_withdrawal_and_one_can_still_be_recorded(trial):
    before = data_set(trial)
    trial("erase", "H1", "--yes")
    assert data_set(trial) == before and trial.table("export", "participants")[0]["status"] == "active"
    trial("withdraw", "H1")
    assert "withdrawn,withdrawn" in data_set(trial)


@pytest.mark.parametrize("act", ["withdraw H1", "erase H1 --yes"])
async def test_lifting_the_lock_asks_nobody_who_left_under_it(asked, checkback, act):
    await asked.play("parent > 8\nparent < ...")
    checkback("lock")
    checkback(*act.split())
    checkback("unlock", "--reason", "a correction")
    await asked.start(at="2027-03-01 12:00")
    await asked.play("parent quiet")
    assert {row["state"] for row in asked.export("timetable")} == {"partial", "cancelled"}
    assert ("withdrawn,withdrawn" in data_set(checkback)) == act.startswith("withdraw")


def test_the_lock_waits_for_a_correction_that_is_under_way(trial, store):
    locking = threading.Thread(target=store.do, args=(data_lock.lock, store.study, TESTER))
    with store.database.write() as tx:
        require_unlocked(tx)
        locking.start()
        locking.join(0.5)
        tx.change(tx.first(StoredAnswer), code="5")
    locking.join()
    store.do(data_lock.verify, store.study)
