"""One roster, saved in many ways, must read the same or be refused with the cause."""

import io
from dataclasses import replace
from datetime import date

import openpyxl
import pytest

from instruments import spreadsheets
from instruments.mistakes import InputError
from scheduler.protocol.loading import load_study
from trial.roster import read_roster

HEADER = "id,name,date_of_birth,language,top_problem,randomised,parent_phone"
ROW = "007,Søren Müller,2015-06-10,da,noise – at night,2027-02-01,+4520300002"
PLAIN = f"{HEADER}\n{ROW}\n"
CELLS = ["007", "Søren Müller", date(2015, 6, 10), "da", "noise – at night", date(2027, 2, 1), 4520300002]


def workbook(*sheets, id_format="General"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        sheet.cell(len(rows), 1).number_format = id_format
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.fixture
def read(folder):
    study = load_study(folder.path)

    def read(content, encoding=None):
        (path := folder.path / "roster").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_roster(path, study, encoding)

    return read


SAME = {
    **{name: PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    **{f"separator {mark!r}": PLAIN.replace(",", mark) for mark in (";", "\t", "|", " , ")},
    **{f"line end {mark!r}": PLAIN.replace("\n", mark) for mark in ("\r\n", "\r", "\n\n", ",,\n,,,,\n")},
    **{
        f"date {day}": PLAIN.replace("2015-06-10", day)
        for day in ("10.06.2015", "10/6/2015", "10-Jun-2015", "10. juni 2015", "2015-06-10 00:00:00")
    },
    **{
        f"phone {n}": PLAIN.replace("+4520300002", n)
        for n in (
            "20 30 00 02",
            "004520300002",
            "4520300002.0",
            "4.520300002E+09",
            "'+45 2030-0002",
            "\u202a+45 20300002\u202c",
        )
    },
    **{f"language {name}": PLAIN.replace(",da,", f",{name},") for name in ("DA", "Danish", "dansk", "da-DK")},
    "a title with commas": f"Families, January, north\n\n{PLAIN.replace(',', ';')}",
    "Excel's sep line": f"sep=;\n{PLAIN.replace(',', ';')}",
    "other headings": f"ID,Name ,Date of Birth,LANGUAGE,Top-problem,Randomised,Parent phone\n{ROW}",
    "everything quoted": "\n".join(",".join(f'"{cell}" ' for cell in line.split(",")) for line in (HEADER, ROW)),
    "row numbers": f",{HEADER}\n1,{ROW}",
    "the header again": f"{PLAIN}{HEADER}\n",
    "decomposed letters": PLAIN.replace("ü", "u\u0308"),
    "xlsx": workbook([HEADER.split(","), CELLS]),
    "xlsx with a title and notes": workbook([["Notes"]], [["Families"], [], HEADER.split(","), CELLS]),
    "xlsx with a formatted id": workbook([HEADER.split(","), [7, *CELLS[1:]]], id_format="000"),
}
REFUSED = {
    "a Mac code page": (PLAIN.encode("mac_roman"), "roster:2: .*CSV UTF-8"),
    "a DOS code page": (PLAIN.replace("–", "-").encode("cp850"), "roster:2: .*CSV UTF-8"),
    "a Polish code page": (PLAIN.replace("Søren", "Łukasz").encode("cp1250"), "roster:2: .*CSV UTF-8"),
    "a Russian code page": (PLAIN.replace("Søren Müller", "Маша").encode("cp1251"), "roster:2: .*CSV UTF-8"),
    "two encodings": (PLAIN.encode() + ROW.encode("cp1252"), "mixed"),
    "letters already lost": (PLAIN.encode("ascii", "replace"), "row 2, column name: .*garbled"),
    "an unquoted comma": (PLAIN.replace(" –", ","), "row 2: cell 8 has no column heading"),
    "an unclosed quote": (PLAIN.replace("noise", '"noise') + ROW, "row 2: a quotation mark is not closed"),
    "a column twice": (f"{HEADER},Name\n{ROW},x", "row 1, column name: there are two"),
    "rows as a spreadsheet counts them": (
        f'Title\n\n{HEADER}\n8,"two\nlines"\n\n9,x,soon',
        "row 6, column date_of_birth",
    ),
    "no header": (ROW, "no header row"),
    "old Excel": (b"\xd0\xcf\x11\xe0" + bytes(100), "Save it as plain .xlsx"),
    "a PDF": (b"%PDF-1.7", "this is a PDF"),
    "a web page called .xls": ("<html><table><tr><td>id", "this is a web page"),
    "a cut xlsx": (workbook([CELLS])[:900], "not a readable .xlsx"),
    "two likely sheets": (workbook(*[[HEADER.split(","), CELLS]] * 2), "both look right"),
    "a formula never calculated": (
        workbook([HEADER.split(","), [*CELLS[:6], "=A1"]]),
        "column parent_phone: .*formula with no saved result",
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_it_reads_the_same(read, name):
    [expected], [found] = read(PLAIN).entries, read(SAME[name]).entries
    assert replace(found, row=2) == expected and expected.details["name"] == "Søren Müller"


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_with_the_cause(read, name):
    content, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_code_page_that_can_only_be_guessed_is_pointed_out_and_can_be_named(read):
    czech = PLAIN.replace("Søren Müller", "Dvořák").encode("cp1250")
    assert "read as Western European: Dvoøák" in read(czech).sheet.notes[0]
    assert read(czech, "cp1250").entries[0].details["name"] == "Dvořák"


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr(spreadsheets, "MAX_ROWS", 10)
    assert len(read(PLAIN + ",,,\n" * 20).entries) == 1
    with pytest.raises(InputError, match="more than 10 rows"):
        read(PLAIN * 11)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (f"Families\n\n{PLAIN}", "What stands above it was not read: row 1."),
        (SAME["the header again"], "the header stands again in row 3"),
        (SAME["row numbers"], "the first column has no heading"),
        (PLAIN.replace(",+4520300002", ""), "row 2: there are fewer cells than headings"),
    ],
)
def test_what_is_passed_over_is_named(read, content, note):
    [said] = read(content).sheet.notes
    assert note in said
