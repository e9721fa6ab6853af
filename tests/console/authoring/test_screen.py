"""The texts are model-written."""

import openpyxl
import pytest

from scheduler.protocol.scaffold import write_study
from tests.support.command import Command


@pytest.fixture
def checkback(tmp_path):
    return Command(tmp_path)


def saved(folder, text, name="texts.csv", encoding="utf-8"):
    (folder / name).write_text(text, encoding=encoding)
    return folder / name


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('id,Text\n1,"Nej, jeg vil dø"\n2,exams\n', "utf-8"),
        ("id;Text\n1;Nej, jeg vil dø\n\n2;exams\n", "cp1252"),
        ("id\tText\n1\tNej, jeg vil dø\n2\texams\n", "utf-16"),
        ('"id"\t"Text"\n1\t"Nej, jeg vil dø"\n2\t"exams"\n', "utf-8"),
    ],
)
def test_rows_come_back_with_what_was_heard(checkback, tmp_path, text, encoding):
    path = saved(tmp_path, text, encoding=encoding)
    assert checkback.table("screen", path) == [
        {"id": "1", "Text": "Nej, jeg vil dø", "heard": "1", "phrase": "vil dø"},
        {"id": "2", "Text": "exams", "heard": "0", "phrase": ""},
    ]
    assert checkback.attempt("screen", path).stderr.endswith("Heard 1 of 2 texts.\n")


@pytest.mark.parametrize(("header", "before"), [("text", ""), ("id\ttext", "1\t")])
def test_unquoted_tsv_comes_back_unchanged(checkback, tmp_path, header, before):
    texts = ['"never closed', 'she said "no" , twice', '"quoted"', " spaced ", "a, b; c", "text"]
    path = saved(tmp_path, "\n".join([header, *(before + text for text in texts)]), "texts.tsv")
    assert [row["text"] for row in checkback.table("screen", path)] == texts


def test_a_workbook_is_screened_and_a_title_above_the_header_is_named(checkback, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Trial texts"], ["id", "text"], [1, "kms"], [2, None]):
        book.active.append(row)
    book.save(tmp_path / "texts.xlsx")
    assert [row["heard"] for row in checkback.table("screen", tmp_path / "texts.xlsx")] == ["1", "0"]
    assert "row 2 was taken for the header" in checkback("screen", tmp_path / "texts.xlsx")


def test_a_formula_stays_text(checkback, tmp_path):
    assert checkback.table("screen", saved(tmp_path, "text\n=1+1\n"))[0]["text"] == "'=1+1"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("id,remark\n1,hello\n", "no column is named text. Write text at the top"),
        ("", "no column is named text"),
        ("text,heard\nhello,1\n", "column heard: screening adds a column of this name. Rename or remove yours."),
        ("text,Text\na,b\n", "two columns of this name"),
        ("text\nwell, hello\n", "row 2: cell 2 has no column heading"),
    ],
)
def test_a_file_that_cannot_be_screened_prints_nothing(checkback, tmp_path, text, said):
    result = checkback.attempt("screen", saved(tmp_path, text))
    assert (result.exit_code, result.stdout) == (1, "")
    assert said in result.stderr


def test_a_study_adds_its_own_phrases_and_says_so(checkback, tmp_path):
    write_study(tmp_path, "starter")
    with (tmp_path / "study.yaml").open("a", encoding="utf-8") as study:
        study.write("\nsafety:\n  risk_phrases: [dark place]\n")
    result = checkback.attempt("screen", saved(tmp_path, "text\nin the dark place\n"))
    assert "in the dark place,1,dark place" in result.stdout
    assert "safety.risk_phrases" in result.stderr


@pytest.mark.parametrize("text", ["Message,id\nI want to die,1\ntext,2\n", "Besked\nI want to die\nmessage\nfine\n"])
def test_a_text_that_reads_like_a_heading_hides_none_above_it(checkback, tmp_path, text):
    assert "row 3: this looks like the header" in checkback.refusal("screen", saved(tmp_path, text))
