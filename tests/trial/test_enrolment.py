import pytest

from instruments.mistakes import InputError
from storage.tables import AuditEntry, Consent, Participant
from tests.support.folders import family
from tests.support.world import TESTER
from trial.events import record_event


def test_enrolling_again_updates_and_never_doubles(store):
    assert store.enrol().added == 1
    assert store.enrol(family(parent_phone="20 30 00 02")).unchanged == 1
    assert store.enrol(family(name="Alma Lund")).notes == ["H1: changed name, child_name."]
    assert len(store.export("timetable")) == 5


def test_enrolling_records_who_attests_to_consent_and_what_each_change_replaced(store):
    store.enrol()
    store.enrol(family(top_problem="the dark"))
    [consent] = store.do(lambda tx: tx.all(Consent))
    first, second = store.do(lambda tx: tx.all(AuditEntry))
    assert (consent.recorded_by, first.action, first.study_id) == ("tester", "enrolled", "H1")
    assert second.detail == {"reason": "a test", "before": {"top_problem": "being left alone"}}


def test_an_empty_cell_removes_an_address_but_keeps_a_date(store):
    store.enrol()
    store.enrol(family(teacher_phone="", randomised=""))
    assert (store.state("week_18", "teacher"), store.state()) == ("cancelled: no_longer_planned", "planned")
    store.enrol()
    assert store.state("week_18", "teacher") == "planned"


@pytest.mark.parametrize(
    ("changes", "column", "cause"),
    [
        ({"id": ""}, "id", "is empty"),
        ({"id": "h1"}, "id", "also in row 2"),
        ({"id": "=1+1"}, "id", "cannot be a study id"),
        ({"name": ""}, "name", "is missing"),
        ({"name": "SÃ¸ren"}, "name", "garbled"),
        ({"top_problem": ""}, "top_problem", "quotes it"),
        ({"date_of_birth": ""}, "date_of_birth", "by age"),
        ({"date_of_birth": "10/06/15"}, "date_of_birth", "four digits"),
        ({"date_of_birth": "06/20/2015", "randomised": "01/02/2027"}, "date_of_birth", "31/12/2027"),
        ({"date_of_birth": "2051-06-10"}, "date_of_birth", "in the future"),
        ({"randomised": "2007-02-01"}, "randomised", "before the date of birth"),
        ({"randomised": "46419"}, "randomised", "not a date"),
        ({"parent_phone": "4.5203E+09"}, "parent_phone", "digits are lost"),
        ({"parent_phone": "2030000"}, "parent_phone", "not a phone number"),
        ({"parent_phone": "#N/A"}, "parent_phone", "spreadsheet error"),
        ({"parent_email": "a@b.dk, c@d.dk"}, "parent_email", "one address"),
        ({"language": "sv"}, "language", "en, da"),
        ({"timezone": "Europe/Pariss"}, "timezone", "Europe/Paris"),
    ],
)
def test_one_bad_cell_is_named_and_nobody_is_enrolled(store, changes, column, cause):
    with pytest.raises(InputError, match=f"row 3, column {column}: .*{cause}"):
        store.enrol(family(), family("H2") | changes)
    assert not store.do(lambda tx: tx.all(Participant))


@pytest.mark.parametrize(
    ("good", "bad"), [("randomised", "randomsed"), ("parent_phone", "parnet_phone"), ("date_of_birth", "date_of_brith")]
)
def test_a_misspelt_heading_does_not_become_an_attribute(store, good, bad):
    with pytest.raises(InputError, match=f"row 1, column {bad}: .*Did you mean '{good}'"):
        store.enrol({bad if name == good else name: value for name, value in family().items()})


def test_an_id_that_lost_its_zeros_is_not_a_new_child(store):
    store.enrol(family("007"))
    with pytest.raises(InputError, match="looks like '007'"):
        store.enrol(family("7"))


def test_a_column_that_a_condition_reads_must_be_filled(store):
    store.folder.edit("study.yaml", "age >= 10", "school == 'north'")
    with pytest.raises(InputError, match="column school: is missing"):
        store.enrol()
    store.enrol(family(school="North"))
    assert store.export("timetable", role="child")[0]["instruments"] == "top_problem mood"


def test_the_arm_is_written_once_and_what_reveals_it_is_left_out_of_blind_exports(store):
    store.folder.edit("study.yaml", "age >= 10", "arm == 'therapy'")
    store.folder.edit("study.yaml", "late: 14 days", "late: 14 days\n    if: arm == 'therapy'")
    store.enrol(family(arm="therapy"))
    with pytest.raises(InputError, match=r"column arm: .*cannot be changed"):
        store.enrol(family(arm="usual"))

    def seen(**flags):
        return {(row["role"], row["instruments"], row.get("arm")) for row in store.export("timetable", **flags)}

    assert seen() == {("child", "top_problem", None), ("parent", "top_problem nights", None)}
    assert seen(unblinded=True) >= {("child", "top_problem mood", "therapy"), ("teacher", "nights", "therapy")}


def test_a_participant_in_another_zone_keeps_their_own_hours(store):
    store.enrol(family(timezone="Asia/Kolkata"))
    assert store.export("timetable", role="parent")[0]["opens"] == "2027-02-15T09:00:00+05:30"


def test_numbers_that_cannot_work_are_pointed_out(store):
    assert "no two-way SMS in India" in store.enrol(family(parent_phone="+918123456789")).notes[0]


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (("H11", "randomised", "2027-02-02"), "Did you mean 'H1'"),
        (("H1", "randomized", "2027-02-02"), "Did you mean 'randomised'"),
        (("H1", "randomised", "2027-02-30"), "not a date"),
        (("H1", "randomised", "2007-02-02"), "before the date of birth"),
    ],
)
def test_a_bad_event_changes_nothing(store, arguments, remedy):
    store.enrol()
    before = store.export("timetable")
    with pytest.raises(InputError, match=remedy):
        store.do(record_event, store.study, TESTER, *arguments)
    assert store.export("timetable") == before
