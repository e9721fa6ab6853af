import csv

import openpyxl
import pytest

from console.simulation.made_up_families import write_roster
from tests.support.command import Command

HEADER = "instrument,part,item,code,ages,note,en,da\n"


def asking(folder, instrument):
    folder.parents_only()
    folder.edit("study.yaml", "{instrument: top_problem, of: [parent]}", f"{{instrument: {instrument}, of: [parent]}}")
    (folder.path / "wording").mkdir()
    return Command(folder.path)


def fill(folder, rows):
    for row in rows:
        row["en"], row["da"] = (f"{word} {row['part']} {row['code'] or row['item']}".strip() for word in ("my", "min"))
    write_roster(folder.path / "wording/sheet.csv", rows)


def sheet(folder, text):
    (folder.path / "wording/extra.csv").write_text(HEADER + text, encoding="utf-8")


def test_the_sheet_lists_what_is_needed_and_serve_waits_for_it(folder):
    checkback = asking(folder, "pss4")
    assert "pss4" in checkback.refusal("serve") and "no wording yet" in checkback("check")
    rows = checkback.table("wording", "export")
    assert [" ".join(filter(None, (row["part"], row["item"], row["code"]))) for row in rows] == [
        *("intro", "stem q1..q4", "item q1"),
        *(f"option how_often {code}" for code in range(5)),
        *("item q2", "item q3", "item q4"),
    ]
    rows[-1]["item"] = "q3"
    fill(folder, rows)
    assert "'en' lacks item q4; 'da' lacks item q4" in checkback("check")
    assert [row["item"] for row in checkback.table("wording", "export")] == ["q4"]
    sheet(folder, "pss4,item,q4,,,,Four,Fire\n")
    assert "lack wording" not in checkback("check") and "No wording is missing" in checkback("wording", "export")


@pytest.mark.parametrize("template", ["mind_my_mind", "pride", "mice", "mars"])
def test_a_template_needs_nothing_but_its_filled_workbook(tmp_path, template):
    checkback = Command(tmp_path)
    checkback("init", "--template", template)
    checkback("wording", "export", "--out", "wording/sheet.xlsx")
    assert "already exists" in checkback.refusal("wording", "export", "--out", "wording/sheet.xlsx")
    book = openpyxl.load_workbook(tmp_path / "wording/sheet.xlsx")
    for number, row in enumerate(book.active.iter_rows(min_row=2)):
        row[3].value = row[3].value or ("1" if row[1].value == "option" else None)
        for cell in row[6:]:
            cell.value = f"Text {number}"
    book.save(tmp_path / "wording/sheet.xlsx")
    assert "lack wording" not in checkback("check")
    everything = checkback.attempt("wording", "export", "--all").stdout
    (tmp_path / "wording/sheet.xlsx").unlink()
    (tmp_path / "wording/again.csv").write_text(everything, encoding="utf-8")
    assert list(csv.reader(checkback.attempt("wording", "export", "--all").stdout.splitlines())) == list(
        csv.reader(everything.splitlines())
    )


async def test_families_read_the_sheets_words_in_its_order_and_for_their_age(world):
    fill(world.folder, asking(world.folder, "pss4").table("wording", "export"))
    options = "".join(f"pss4,option,q1,{code},,,Level {'ABCDE'[code]},Trin {code}\n" for code in (4, 3, 2, 1, 0))
    sheet(world.folder, options + "pss4,item,q2,,8 to 12,,For a child,Til et barn\npss4,item,q2,,13-18,,Teen,Ung\n")
    world.enrol()
    await world.play("""
        at 2027-02-15 09:00
        parent < ... Reply 1 to start. ...
        parent > 1
        parent < my intro (1/9) my stem q1..q4 my item q1 1 Level E 2 Level D 3 Level C 4 Level B 5 Level A
        parent > 1
        parent < (2/9) my stem q1..q4 For a child 1 my option 0 ...
    """)
    assert world.answers() == {"q1": "4"}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "pss4,option,q1,0,,,A,A\npss4,option,q1,1,,,B,B\n",
            "row 2: pss4 q1 has 5 options, coded 0, 1, 2, 3, 4, and the sheet gives 2",
        ),
        ("pss4,item,q5,,,,A,A\n", "row 2, column item: pss4 has no item for 'q5'"),
        ("pss_4,item,q1,,,,A,A\n", "row 2, column instrument: there is no instrument 'pss_4'. Did you mean 'pss4'?"),
        ("pss4,item,q1,,,,A,A\npss4,item,q1,,,,B,A\n", "row 3, column en: wording/extra.csv: row 2 gives another text"),
        ("pss4,item,q1,,,,About {kid},A\n", "row 2: this wording cannot use '{kid}'"),
        ("".join(f"pss4,option,how_often,{n},,,Same,{n}x\n" for n in range(5)), "two options of 'q1' read 'Same'"),
    ],
)
def test_a_mistake_in_a_sheet_is_named_with_its_row(folder, rows, message):
    checkback = asking(folder, "pss4")
    sheet(folder, rows)
    assert message in checkback.refusal("check")


def test_a_character_that_multiplies_the_cost_is_pointed_out(folder):
    checkback = asking(folder, "pss4")
    sheet(folder, "pss4,item,q2,,,,A naïve one,To\n")
    assert "wording/extra.csv: row 2: item 'q2' in 'en' has ï, so an SMS holds 70" in checkback("check")


def test_options_that_only_the_licensed_form_shows_take_their_codes_from_the_sheet(folder):
    checkback = asking(folder, "sxs_parent")
    sheet(folder, "sxs_parent,option,q1,,,,Up,Op\n")
    assert "Give the code that this stands for" in checkback.refusal("check")
    sheet(folder, "sxs_parent,option,q1,5,,,Up,Op\nsxs_parent,option,q1,-5,,,Down,Ned\n")
    assert "q1: 5, -5" in checkback("instruments", "sxs_parent")
