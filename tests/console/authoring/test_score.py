import tracemalloc

import openpyxl
import pytest

from console.authoring.file_scores import score_file
from instruments.loading import Shelf
from tests.support.command import Command


@pytest.fixture
def checkback(tmp_path):
    return Command(tmp_path)


def saved(folder, text, encoding="utf-8"):
    (folder / "answers.csv").write_text(text, encoding=encoding)
    return folder / "answers.csv"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("who,q1,q2,q3,q4\nZoë,3,1,0,2\nBo,3,,0,2\n", "utf-8"),
        ("Stress, wave 1\n\nwho;Q1;Q2;Q3;Q4\nZoë;3,0;1;0;2\n;;;;\nBo;3;NA;0;2\n", "cp1252"),
        ("who\tq01\tq02\tq03\tq04\nZoë\t3.0\t1.0E+00\t0\t2\nBo\t3\t.\t0\t2\n", "utf-16"),
    ],
)
def test_a_file_is_scored_as_people_save_it_and_other_columns_pass_through(checkback, tmp_path, text, encoding):
    rows = checkback.table("score", "pss4", saved(tmp_path, text, encoding))
    assert [(row["who"], row["total"]) for row in rows] == [("Zoë", "12"), ("Bo", "")]
    assert [path.name for path in tmp_path.iterdir()] == ["answers.csv"]


def test_a_workbook_is_scored_with_bands(checkback, tmp_path):
    book = openpyxl.Workbook()
    for row in ([f"q{n}" for n in range(1, 8)], [2.0] * 7):
        book.active.append(row)
    book.save(tmp_path / "gad.xlsx")
    [row] = checkback.table("score", "gad7", tmp_path / "gad.xlsx", "--bands")
    assert (row["total"], row["total_severity"]) == ("14", "moderate")


def test_an_impossible_code_is_refused_with_its_row_and_column_and_nothing_is_printed(checkback, tmp_path):
    result = checkback.attempt("score", "cries13", saved(tmp_path, "id,q1,Q2\na,5,3\nb,1,2\n"))
    assert (result.exit_code, result.stdout) == (1, "")
    assert "row 3, column Q2: '2' is not possible for q2, which takes 0, 1, 3, 5" in result.stderr


def test_impact_is_scored_without_its_gate_and_absent_columns_are_named(checkback, tmp_path):
    result = checkback.attempt("score", "sdq_teacher", saved(tmp_path, "q28,q30,q31,impact\n3,2,,9\n"))
    assert result.stdout.splitlines()[1] == "3,2,,9,,,,,,,,,3"
    assert "absent, and count as missing: q1, q2" in result.stderr and "impact_given" in result.stdout


def test_a_missing_key_is_said_and_never_made_up(checkback, tmp_path):
    result = checkback.attempt("score", "chu9d_self", saved(tmp_path, "q1,q2\n1,2\n"))
    assert result.stdout.splitlines() == ["q1,q2,utility", "1,2,"] and "licence holder's key" in result.stderr


def test_norms_go_by_the_files_sex_and_grade(checkback, tmp_path):
    header, ones = ",".join(f"q{n}" for n in range(1, 48)), ",".join("1" * 47)
    rows = checkback.table("score", "rcads_child", saved(tmp_path, f"Sex,Grade,{header}\nM,9,{ones}\nX,9,{ones}\n"))
    assert [row["depression_t"] for row in rows] == [str(round(50 + 10 * (10 - 7.44) / 4.10)), ""]


def test_a_misspelt_instrument_gets_the_nearest_one(checkback, tmp_path):
    assert "Did you mean 'phq9'?" in checkback.refusal("score", "phq-9", saved(tmp_path, "q1\n1\n"))


def test_memory_does_not_grow_with_the_file(tmp_path):
    instrument, peaks = Shelf().get("pss4").instrument, []
    for rows in (20_000, 60_000):
        path = saved(tmp_path, "note,q1,q2,q3,q4\n" + f"{'x' * 400},1,2,3,4\n" * rows)
        tracemalloc.start()
        with (tmp_path / "out.csv").open("wb") as output:
            score_file(instrument, path, output, False, None)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_the_catalogue_lists_keys_licences_and_what_is_missing(checkback):
    rows = {row["id"]: row for row in checkback.table("instruments")}
    assert (rows["chu9d_self"]["needs_key"], rows["phq9"]["safety"]) == ("utility", "urgent if q9 >= 1")
    assert "conduct: sum of q5 q7 q12 q18 q22; reversed q7; needs 3" in checkback("instruments", "sdq_self")


@pytest.mark.parametrize("heading", ["gad7_{}", "parent_gad7_q{}", "GAD-7 item {}", "gad{}", "gad_0{}", "Item {}"])
def test_items_are_found_under_the_instruments_name(checkback, tmp_path, heading):
    header = ",".join(heading.format(n) for n in range(1, 8))
    result = checkback.attempt("score", "gad7", saved(tmp_path, f"id,{header},gad7_total\na,1,1,1,1,1,1,2,99\n"))
    assert result.stdout.splitlines()[1].endswith(",99,8")
    assert f"'{heading.format(7)}' as q7" in result.stderr and "count in no score: gad7_total." in result.stderr


def test_a_total_is_not_taken_for_an_item_and_two_sets_of_items_need_a_choice(checkback, tmp_path):
    header = ",".join(f"{who}_gad7_{n}" for who in ("child", "parent") for n in range(1, 8))
    path = saved(tmp_path, f"gad7,{header}\n21,{','.join('1' * 7 + '2' * 7)}\n")
    assert "several sets of items: child_gad7, parent_gad7" in checkback.refusal("score", "gad7", path)
    assert checkback.table("score", "gad7", path, "--prefix", "parent_gad7")[0]["total"] == "14"


def test_the_cell_that_leaves_a_t_score_empty_is_named(checkback, tmp_path):
    header, ones = ",".join(f"q{n}" for n in range(1, 48)), ",".join("1" * 47)
    text = f"sex,grade,{header}\nf,5,{ones}\n2,5,{ones}\nf,5th,{ones}\n"
    by_sex, by_grade = checkback.attempt("score", "rcads_child", saved(tmp_path, text)).stderr.splitlines()
    assert "by sex are empty in row 3" in by_sex and "female" in by_sex
    assert "by grade are empty in row 4" in by_grade and "'5th'" in by_grade


@pytest.mark.parametrize(("numbers", "cause"), [(range(9), "numbered from 0"), (range(1, 16), "go on to 15")])
def test_items_that_are_numbered_another_way_are_scored_only_on_request(checkback, tmp_path, numbers, cause):
    path = saved(tmp_path, f"{','.join(f'phq_{n}' for n in numbers)}\n{','.join('1' * len(numbers))}\n")
    assert cause in checkback.refusal("score", "phq9", path)
    assert len(checkback.table("score", "phq9", path, "--prefix", "phq")) == 1


def test_a_fuller_set_of_items_is_pointed_out_and_a_clean_file_gets_no_note(checkback, tmp_path):
    ones = ",".join("1" * 7)
    path = saved(tmp_path, f"q1,{','.join(f'gad7_{n}' for n in range(1, 8))}\n3,{ones}\n")
    assert "add --prefix gad7" in checkback.attempt("score", "gad7", path).stderr
    path = saved(tmp_path, f"id,{','.join(f'q{n}' for n in range(1, 8))}\na,{ones}\n")
    assert checkback.attempt("score", "gad7", path).stderr == ""
