"""Headings, dates and marks with one meaning are taken, and the others are named."""

from datetime import date, time

import pytest

from instruments.mistakes import InputError
from scheduler.protocol.loading import load_study
from storage.tables import Participant
from tests.support.folders import family
from trial.roster import read_roster, read_when
from trial.roster_headings import Headings


@pytest.fixture
def read(folder):
    def read(*rows, **how):
        return read_roster(folder.roster(*rows), load_study(folder.path), **how)

    return read


def headed(**headings):
    return {headings.get(name, name): value for name, value in family().items()}


def test_a_heading_is_taken_only_when_it_has_one_meaning(folder):
    folder.edit("study.yaml", "[randomised, session]", "[randomised, session, registered, enrolled]")
    meanings = {
        "id": "study_id record_id participant participant_number",
        "name": "first_name child_s_name name_of_child",
        "date_of_birth": "dob birth_date child_dob date_of_birth_dd_mm_yyyy",
        "randomised": "randomisation_date date_of_randomization date_randomised randomised_on randomized",
        "registered": "registration_date",
        "enrolled": "enrolment_date date_of_enrollment",
        "parent_phone": "parent_mobile parent_s_phone_number parents_tel mobile_parent",
        "teacher_email": "teacher_e_mail_address",
        "arm": "study_arm randomised_to",
        None: "phone mother_phone parent_work_phone parent_dob patient_id randomisation date last_name dob_mm_dd_yyyy",
    }
    headings = Headings(load_study(folder.path))
    for column, names in meanings.items():
        assert {name: headings.meaning(name) for name in names.split()} == dict.fromkeys(names.split(), column)


def test_what_was_taken_for_another_heading_and_what_is_unused_are_both_said(read):
    roster = read(headed(name="Child name", randomised="Randomisation date") | {"Shoe size": "36"})
    [entry], [plain] = roster.entries, read(family()).entries
    assert (entry.details, entry.events) == (plain.details, plain.events)
    assert roster.sheet.notes == [
        "roster.csv: read 'Child name' as name, 'Randomisation date' as randomised.",
        "roster.csv: these columns are kept, but nothing in the study uses them: Shoe size.",
    ]


def test_a_mistake_is_given_with_the_files_own_heading(read):
    with pytest.raises(InputError, match=r"row 2, column date_of_birth \('DOB'\): 'soon' is not a date"):
        read(headed(date_of_birth="DOB") | {"DOB": "soon"})


def test_our_own_heading_and_a_declared_attribute_win_over_a_meaning(read, folder):
    folder.append("study.yaml", "attributes: [session_date]\n")
    [entry] = read(family(record_id="17", session_date="soon")).entries
    assert (entry.study_id, entry.attributes) == ("H1", {"record_id": "17", "session_date": "soon"})


def test_two_headings_for_one_column_are_refused_until_one_is_chosen(read):
    row = headed(id="Study ID") | {"record_id": "17"}
    with pytest.raises(InputError, match="'Study ID' and 'record_id' could both be id"):
        read(row)
    [entry] = read(row, matched={"Study ID": "id", "record_id": "-"}).entries
    assert (entry.study_id, entry.attributes) == ("H1", {})
    with pytest.raises(InputError, match="Did you mean 'parent_phone'"):
        read(row, matched={"record_id": "parent_fone"})


def test_arms_are_taken_in_any_spelling_and_never_kept_as_an_attribute(read, folder):
    folder.append("study.yaml", "arms: [cbt, usual_care]\n")
    assert read(family(arm="Usual care")).entries[0].arm == "usual_care"
    with pytest.raises(InputError, match="not one of the study's arms"):
        read(family(arm="CBT+"))
    with pytest.raises(InputError, match="column group: holds the study's arms"):
        read(family(group="CBT"))


def test_dates_with_one_meaning(folder):
    study = load_study(folder.path)
    for text in ("20270201", "1-Feb-27", "Monday, 1 February 2027", "mandag 1. februar 2027", "2027-02-01T00:00:00Z"):
        assert read_when(text, study) == (date(2027, 2, 1), None)
    assert read_when("1 Feb 2027 2:30 PM", study).at == time(14, 30)
    for text in ("Tuesday 1 February 2027", "01/02/27", "1 Feb 2027 14:30 pm", "2027-02-01T23:00:00Z"):
        with pytest.raises(ValueError, match="is not a date"):
            read_when(text, study)


def test_another_countrys_order_is_taken_only_if_no_date_in_the_file_is_in_doubt(read):
    roster = read(family(date_of_birth="06/20/2015", randomised="02/02/2027"))
    assert roster.entries[0].details["date_of_birth"] == "2015-06-20" and "month before" in roster.sheet.notes[0]
    for other in ("02/01/2027", "20/01/2027"):
        with pytest.raises(InputError, match="'06/20/2015' is not a date"):
            read(family(date_of_birth="06/20/2015", randomised=other))


def test_a_mark_for_nothing_is_an_empty_cell_and_a_name_is_not(read):
    roster = read(family(name="Na", top_problem="n/a", teacher_name="-", teacher_phone="none", session="NA"))
    [entry] = roster.entries
    assert entry.details.keys() == {"name", "date_of_birth"} and list(entry.events) == ["randomised"]
    assert (entry.people["teacher"].name, entry.people["teacher"].addresses) == ("", {"sms": ""})
    assert "roster.csv: row 2, column top_problem: 'n/a' was read as an empty cell." in roster.sheet.notes


def test_a_column_that_the_file_lacks_is_one_mistake_with_its_candidates(store):
    with pytest.raises(InputError) as caught:
        store.enrol(headed(name="Barn"), headed(name="Barn") | {"id": "H2"})
    [mistake] = caught.value.mistakes
    assert "row 1, column name: is missing" in mistake and mistake.endswith("rename it name: Barn.")


def test_a_new_participant_without_a_date_is_pointed_out(store):
    assert any("Nothing is planned yet for H1" in note for note in store.enrol(headed(randomised="Start")).notes)


def test_a_childs_own_name_serves_a_new_participant_and_renames_nobody(store):
    store.enrol(headed(name="child_name"))
    store.enrol({"id": "H1", "child_name": "Ally"})
    assert [each.name for each in store.do(lambda tx: tx.all(Participant))] == ["Alma Berg"]


def test_arms_are_not_kept_beside_a_remark_or_as_a_copy_of_the_arm(read, folder):
    folder.append("study.yaml", "arms: [cbt, usual_care]\n")
    with pytest.raises(InputError, match="column group: holds the study's arms"):
        read(family(group="CBT"), family("H2", group="Usual care"), family("H3", group="not yet"))
    with pytest.raises(InputError, match=r"column treatment: holds the study's arms.* Remove it\."):
        read(family(arm="cbt", treatment="CBT"), family("H2", arm="usual_care", treatment="Usual care"))
    assert read(family(arm="cbt", earlier="CBT"), family("H2", arm="usual_care", earlier="CBT")).unused == ["earlier"]


def test_a_vague_heading_goes_by_its_cells(read):
    own = {"born": "Norway", "session_day": "Tuesday", "preferred_language": "Polish", "parent_sms": "none"}
    [entry] = read({"id": "H1", "name": "Alma"} | own).entries
    assert entry.attributes == own and not entry.people["parent"].addresses
    [entry] = read({"Participant": "H1", "Born": "2015-06-10", "Preferred language": "Danish"}).entries
    assert (entry.study_id, entry.details) == ("H1", {"date_of_birth": "2015-06-10", "language": "da"})
    with pytest.raises(InputError, match="column id: this column is missing"):
        read({"Participant": "Alma Berg", "DOB": "2015-06-10"})


def test_keeping_a_column_as_it_is_does_not_let_the_arms_through(read, folder):
    folder.append("study.yaml", "arms: [cbt, usual_care]\n")
    with pytest.raises(InputError, match="holds the study's arms"):
        read(family(group="CBT"), matched={"group": "group"})
    assert read(family(group="CBT"), matched={"group": "arm"}).entries[0].arm == "cbt"
