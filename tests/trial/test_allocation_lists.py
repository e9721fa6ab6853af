"""A list cannot be taken back, so it is held against the study before it is stored."""

import openpyxl
import pytest

from instruments.mistakes import InputError
from storage.tables import Scheme
from tests.support.folders import family
from tests.support.world import TESTER
from trial.allocation_lists import upload

SORTED = ["cbt"] * 12 + ["usual_care"] * 12


@pytest.fixture
def send(store):
    def send(text, strata="", name="list.csv"):
        rules = f"randomisation: {{method: list, strata: {{{strata}}}}}\n"
        if "randomisation" not in (store.folder.path / "study.yaml").read_text():
            store.folder.append("study.yaml", f"arms: [cbt, usual_care]\nattributes: {{sex: [female, male]}}\n{rules}")
        if text:
            (store.folder.path / name).write_text(text)
        return store.do(upload, store.study, TESTER, store.folder.path / name)

    return send


@pytest.mark.parametrize(
    ("stratum", "written", "level"),
    [
        ("sex", "F", "female"),
        ("entry_age >= 11", "TRUE", "1"),
        ("entry_age >= 11", "no", "0"),
        ("\"'6-10' if entry_age < 11 else '11-16'\"", "6 – 10", "6-10"),
        ("week_2.parent.nights.woke", "Yes", "1"),
    ],
)
def test_a_level_with_one_meaning_is_stored_as_the_draw_will_ask_for_it(send, stratum, written, level):
    done = send(f"Level,Treatment\n{written},Usual care\n{written},CBT\n", f"level: {stratum}")
    assert done.places == {f"level {level}": 2} and any("There are no places for" in note for note in done.notes)


@pytest.mark.parametrize(
    ("text", "strata", "cause"),
    [
        ("sex,arm\nfemal,cbt\nfemal,cbt\n", "sex: sex", "rows 2-3, column sex: .* female, male"),
        ("old,arm\n11,cbt\n", "old: entry_age >= 11", "nobody can have"),
        ("sex,arm\nfemale,cbt\nmale,cbt\n", "", "column sex: splits the list"),
        ("sequence,arm\n1,cbt\n3,cbt\n2,usual_care\n", "", "row 4, column sequence: is out of order"),
        ("centre,arm\nNorth,cbt\nSouth,cbt\n", "", "column centre: splits the list"),
        ("arm,Used\ncbt,yes\nusual_care,no\n", "", "column used: seems to mark places"),
        ("arm,Study ID\ncbt,H1\nusual_care,\n", "", "column study_id: seems to mark places"),
        ("block_id,order,arm\n1,1,cbt\n2,1,cbt\n1,2,usual_care\n", "", "row 4, column order: is out of order"),
        ("\n".join(["arm", *SORTED]), "", "sorted by arm"),
    ],
)
def test_a_list_that_would_spoil_the_draws_is_not_stored(send, store, text, strata, cause):
    with pytest.raises(InputError, match=cause):
        send(text, strata)
    assert not store.do(lambda tx: tx.all(Scheme))


def test_an_order_that_the_list_itself_confirms_is_taken(send):
    assert send("\n".join(["sequence,arm", *(f"{n},{arm}" for n, arm in enumerate(SORTED))])).places == {"all": 24}
    assert send("block,order,arm\n1,1,cbt\n1,2,usual_care\n2,1,usual_care\n2,2,cbt\n").places == {"all": 28}


def test_levels_that_the_study_leaves_open_are_compared_with_the_participants(send, store):
    store.enrol(family(site="North", randomised=""))
    notes = " ".join(send("site,arm,kit\nNord,cbt,7\nNord,usual_care,3\n", "site: site").notes)
    assert "Nobody has site nord yet, only north" in notes and "no places for (site north)" in notes
    assert "not read: kit" in notes and "cbt" not in notes


def test_a_hidden_place_is_refused(send, store):
    sheet = openpyxl.Workbook().active
    for cell in ("arm", "cbt", "usual_care"):
        sheet.append([cell])
    sheet.row_dimensions[2].hidden = True
    sheet.parent.save(store.folder.path / "list.xlsx")
    with pytest.raises(InputError, match="row 2: is hidden"):
        send("", name="list.xlsx")


@pytest.mark.parametrize("heading", ["block.id", "Blok"])
def test_numbers_may_begin_again_in_each_block_whatever_that_is_called(send, heading):
    rows = "1,1,F,cbt\n1,2,F,usual_care\n2,1,F,usual_care\n2,2,F,cbt\n"
    assert send(f"{heading},sequence,stratum,arm\n{rows}", "sex: sex").places == {"sex female": 4}
