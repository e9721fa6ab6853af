import sqlite3
from contextlib import closing

import pytest

from scheduler.records import alerts
from storage.audit import Actor
from storage.columns import metadata
from storage.tables import Alert, Participant
from tests.support.folders import PARENT, TEACHER, family
from tests.support.world import TESTER
from trial.names import Names

KINDS = pytest.mark.parametrize("kind", [(), ("--all",)], ids=["identity", "all"])
VIGGO = family(
    "H2", name="Viggo Berg", child_phone="", parent_name="Ida", parent_phone="+4520300012", top_problem="noise"
)


def decrypted(store):
    with store.database.read() as tx:
        return repr([tx.connection.execute(table.select()).all() for table in metadata.sorted_tables])


def close_all(world, note, actor=TESTER):
    def close(tx):
        for alert in tx.all(Alert, closed_at=None):
            if alert.address_id:
                alerts.add_note(tx, actor, alert, note)
            alerts.close(tx, actor, alert.id)

    world.do(close)


@pytest.fixture
async def school(world):
    """The teacher of two pupils is being asked about Alma."""
    world.enrol(family(), VIGGO | {"randomised": "2027-03-15"})
    await world.start(at="2027-06-07 08:00")
    await world.sandbox.service.catch_up()
    await world.sandbox.write("sms", TEACHER, "1")
    return world


@KINDS
async def test_a_text_about_the_child_goes_although_it_is_filed_under_another_pupil(school, checkback, kind):
    await school.sandbox.write("sms", TEACHER, "Viggo says he wants to kill himself")
    await school.sandbox.write("sms", TEACHER, "Alma sits next to Viggo in class")
    close_all(school, "Rang about Viggo's plans")
    checkback("erase", "H2", "--yes", *kind)
    left = decrypted(school)
    assert [word for word in ("Viggo", "himself", "plans") if word in left] == []
    assert "Alma sits next to [erased] in class" in left and "Was Alma" in left and "Ms Holt" in left


@KINDS
async def test_a_text_about_another_pupil_stays_although_it_is_filed_under_the_child(school, checkback, kind):
    await school.sandbox.write("sms", TEACHER, "Viggo says he wants to kill himself")
    close_all(school, "Rang about Viggo")
    checkback("erase", "H1", "--yes", *kind)
    assert "Alma" not in decrypted(school) and "Rang about Viggo" in decrypted(school)
    assert "wants to kill" in school.export("messages", participant="H2", direction="in")[-1]["text"]
    assert school.alerts("participant", level="urgent") == [("H2",)]


@KINDS
async def test_what_was_noted_before_enrolment_goes(world, checkback, kind):
    await world.start(at="2027-02-01 12:00")
    await world.sandbox.write("sms", PARENT, "help")
    close_all(world, "Rang the father", Actor("tester", "the father is calm"))
    world.enrol()
    checkback("erase", "H1", "--yes", *kind)
    assert "father" not in decrypted(world) and "whole" in checkback("audit", "verify")


def test_names_are_whole_words_and_those_that_two_families_share_point_to_neither(store):
    store.enrol(family(), VIGGO)
    names = store.do(lambda tx: Names(tx, [tx.all(Participant)[0].id], [tx.all(Participant)[1].id]))
    text = "ALMA's and Almas father Jonas, Alma Berg, Viggo Berg, Ms Holt, almanac"
    assert names.struck_from(text, "X") == "X and X father X, X, Viggo Berg, Ms Holt, almanac"
    assert names.are_plainly_in("I saw Alma") and not names.are_plainly_in("my alma mater")


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_no_old_copy_stays_in_the_file(folder, checkback):
    checkback("enrol", folder.roster(family()))
    with closing(sqlite3.connect(file := folder.path / "checkback.db", isolation_level=None)) as careless:
        [(name,)] = careless.execute("SELECT name FROM participants")
        careless.executescript("PRAGMA secure_delete=OFF; CREATE TABLE t AS SELECT name FROM participants, assessments")
        careless.executescript("CREATE TABLE u AS SELECT name FROM participants; DROP TABLE t; DROP TABLE u")
    checkback("erase", "H1", "--yes")
    assert name not in file.read_bytes()
