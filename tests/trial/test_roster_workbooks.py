"""What a sheet shows and what it holds can differ. Each difference is read as it is seen, or named."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.xml.constants import SHEET_MAIN_NS

from instruments.mistakes import InputError
from scheduler.protocol.loading import load_study
from storage.tables import Participant
from tests.support.folders import PARENT, family
from tests.support.world import TESTER
from trial.enrolment import enrol
from trial.roster import read_roster


@pytest.fixture
def sheet():
    sheet = openpyxl.Workbook().active
    sheet.append(["id", "name", "site", "parent_phone"])
    sheet.append([1, "Alma", "North", 20300002])
    sheet.append([2, "Bo", "South", 20300012])
    return sheet


@pytest.fixture
def read(folder, sheet):
    def read():
        sheet.parent.save(path := folder.path / "r.xlsx")
        return read_roster(path, load_study(folder.path))

    return read


def ids(roster):
    return [entry.study_id for entry in roster.entries]


def notes(roster):
    return "\n".join(roster.sheet.notes)


def test_a_plain_sheet_needs_no_notes_and_an_emptied_last_cell_removes_the_number(sheet, read):
    sheet["D3"] = None
    roster = read()
    assert [entry.people["parent"].addresses for entry in roster.entries] == [{"sms": PARENT}, {"sms": ""}]
    assert not notes(roster)


def test_a_merged_cell_counts_for_each_row_that_has_anything_else(sheet, read):
    sheet.merge_cells("D2:D4")
    roster = read()
    assert [entry.people["parent"].addresses for entry in roster.entries] == [{"sms": PARENT}] * 2
    assert "row 3, column parent_phone: a merged cell" in notes(roster)


def test_a_hidden_row_is_left_out_unless_a_filter_hid_it(sheet, read):
    sheet.row_dimensions[3].hidden = True
    assert ids(roster := read()) == ["1"] and "row 3: hidden, and so left out" in notes(roster)
    sheet.auto_filter.ref = "A1:D3"
    sheet.auto_filter.add_filter_column(2, ["North"])
    assert ids(roster := read()) == ["1", "2"] and "a filter has hidden row 3" in notes(roster)


def test_a_struck_row_is_left_out_and_a_struck_number_is_refused(sheet, read):
    sheet["D3"].font = Font(strike=True)
    with pytest.raises(InputError, match="row 3, column parent_phone: is struck through"):
        read()
    sheet["A3"].font = Font(strike=True)
    assert ids(roster := read()) == ["1"] and "row 3: struck through, and so left out" in notes(roster)


def test_struck_words_within_a_cell_are_seen(sheet, folder):
    """As Excel saves them, among the workbook's shared texts."""
    sheet.parent.save(plain := io.BytesIO())
    source, path = zipfile.ZipFile(plain), folder.path / "r.xlsx"
    texts = "<si><r><rPr><strike/></rPr><t>Anna</t></r><r><t>Alma</t></r></si>"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    with zipfile.ZipFile(path, "w") as saved:
        for part in set(source.namelist()) - {"xl/sharedStrings.xml"}:
            xml = source.read(part).decode().replace('t="inlineStr"><is><t>Alma</t></is>', 't="s"><v>0</v>')
            listing = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
            saved.writestr(part, xml.replace("</Types>", listing))
        saved.writestr("xl/sharedStrings.xml", f'<sst xmlns="{SHEET_MAIN_NS}">{texts}</sst>')
    with pytest.raises(InputError, match="row 2, column name: is struck through"):
        read_roster(path, load_study(folder.path))


def test_whatever_else_is_not_seen_or_not_read_is_named(sheet, read):
    sheet.column_dimensions["C"].hidden = True
    sheet["B2"].comment = Comment("has moved", "")
    sheet["C2"], sheet["C2"].number_format = 0.5, "0%"
    sheet["C3"], sheet["C3"].number_format = date(2027, 10, 6), "d-mmm"
    sheet.parent.create_sheet("Empty")
    sheet.parent.create_sheet("Waiting list").append(["Cleo"])
    assert read().sheet.notes == [
        "r.xlsx: the sheet 'Sheet' was read. These sheets were not: 'Waiting list'.",
        "r.xlsx: hidden columns were read like the others: site.",
        "r.xlsx: row 2, column site: percentages were read as fractions, so 50% is 0.5.",
        "r.xlsx: row 3, column site: a date is shown without its year. Check the year, and that a date was meant.",
        "r.xlsx: the comments on these cells were not read: B2.",
    ]


def test_a_sheet_in_our_own_headings_is_chosen_over_the_export_that_it_was_made_from(sheet, read):
    sheet.parent.create_sheet("Export").append(["Study ID", "First name", "DOB", "Parent mobile", "Teacher mobile"])
    assert ids(read()) == ["1", "2"]


@pytest.mark.parametrize(
    ("code", "shown"), [('"MM-"000', "MM-001"), ("\\P0", "P1"), ("00\\-00", "00-01"), ("#,##0", "1"), ("0_ ", "1")]
)
def test_an_id_is_read_as_it_is_shown(sheet, read, code, shown):
    sheet["A2"].number_format = code
    assert ids(read())[0] == shown


def test_a_phone_is_read_as_it_is_shown_unless_that_is_no_number(sheet, read):
    sheet["D2"], sheet["D2"].number_format = 31612345678, "\\+0"
    sheet["D3"].number_format = '"tel. "0'
    assert [entry.people["parent"].addresses["sms"] for entry in read().entries] == ["+31612345678", "+4520300012"]


def test_somebody_enrolled_by_the_bare_number_is_not_enrolled_again_as_shown(store, sheet, read):
    store.enrol(family("1"), family("2", name="Bo"))
    sheet["A2"].number_format = '"MM-"000'
    assert "MM-001 was read as 1" in store.do(enrol, store.study, TESTER, read()).notes[0]
    assert [each.study_id for each in store.do(lambda tx: tx.all(Participant))] == ["1", "2"]


def test_a_first_sheet_in_our_headings_is_read_before_a_log_with_more_columns(folder):
    book = openpyxl.Workbook()
    log = book.create_sheet("Log")
    for row in (["id", "name"], ["H1", "Alma"]):
        book.active.append(row)
    for row in (["Study ID", "DOB", "Session date"], ["H2", "2015-06-10", "2027-02-01"]):
        log.append(row)
    book.save(folder.path / "two.xlsx")
    assert [each.study_id for each in read_roster(folder.path / "two.xlsx", load_study(folder.path)).entries] == ["H1"]
