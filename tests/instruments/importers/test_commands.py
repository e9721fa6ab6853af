import re
from pathlib import Path

import pytest

from console.cli.importing import _write_new
from scheduler.protocol.loading import load_shelf
from tests.instruments.importers.forms import OFTEN, dictionary, field
from tests.support.command import Command

BACKWARDS = "3, Never | 2, Now and then | 1, Mostly | 0, Always"
SOIL = """
id: soil
version: 1
title: Soil
wording: sheet
options: {often: [0, 1, 2, 3]}
items: [{id: q1..q4, options: often}]
scores: {total: {sum: [q1..q4], reverse: [q2, q3]}}
"""


@pytest.fixture
def run(folder):
    (folder.path / "instruments/soil.yaml").write_text(SOIL)
    return Command(folder.path)


def files(run):
    return {str(path.relative_to(run.folder)): path.read_bytes() for path in run.folder.rglob("*") if path.is_file()}


def wording(run, language="en"):
    items = load_shelf(run.folder).get("soil", ["en", "da"]).instrument.items
    return [None if "no wording" in (text := item.text.text(language)) else text for item in items]


def test_each_form_gets_a_file_that_a_study_can_ask(run, folder, tmp_path):
    folder.edit("study.yaml", "instrument: nights", "instrument: garden")
    before = files(run)
    output = run(
        "import", dictionary(tmp_path, field("dig"), field("sow", form="../../Bed 2"), field("x", "file", form="f"))
    )
    assert files(run).keys() - before.keys() == {"instruments/garden.yaml", "instruments/bed_2.yaml"}
    assert output.count("no safety rules") == 1 and "No file for f" in output and "text is missing in da" in output
    assert "garden" in run("check")


def test_an_id_in_use_gets_a_suffix_and_nothing_is_overwritten(run, tmp_path):
    path = dictionary(tmp_path, field("a", form="top_problem"), field("b", form="soil"))
    before = files(run)
    assert "the id 'top_problem' is in use" in run("import", path)
    run("import", path, "--form", "soil")
    after = files(run)
    assert {Path(name).stem for name in after.keys() - before} == {
        "top_problem_imported",
        "soil_imported",
        "soil_imported_2",
    }
    assert before.items() <= after.items()


def test_the_language_is_the_studys_first_unless_given(run, folder, tmp_path):
    folder.edit("study.yaml", "[en, da]", "[da, en]")
    path = dictionary(tmp_path, field("rain", "yesno"))
    assert "taken as 'da'" in run("import", path)
    run("import", path, "--language", "NL")
    assert b"da: Nej" in files(run)["instruments/garden.yaml"]
    assert b"nl: Nee" in files(run)["instruments/garden_imported.yaml"]
    assert "two letters" in run.refusal("import", path, "--language", "../x")


def test_a_dry_run_changes_nothing(run, tmp_path):
    before, path = files(run), dictionary(tmp_path, field("s1"), field("s2"))
    assert "Would write instruments/garden.yaml: 2 items" in run("import", path, "--dry-run")
    assert "Would write wording/soil.en.csv" in run("wording", "fill", path, "soil", "--dry-run")
    assert files(run) == before


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (b"record_id,dig\n1,2\n", "holds records, not a data dictionary"),
        (b"arm_num,unique_event_name\n1,a\n", "holds a list of events"),
        (b"field_name,form_name,field_label\na,b,c\n", "column field_type: this column is missing"),
        (b"", "no header row"),
        (b"<Questionnaire/>", "XML cannot be imported"),
        (b"PK\x03\x04 cut short", "not a readable .xlsx"),
        (b'{\n"resourceType": ', "given:2: not valid JSON"),
        (b'{"resourceType": "Patient"}', "a FHIR Patient without a Questionnaire"),
        (b"[" * 100_000, "nested too deep"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_refused(run, tmp_path, contents, message):
    (tmp_path / "given").write_bytes(contents)
    before = files(run)
    assert message in run.refusal("import", tmp_path / "given")
    assert files(run) == before


def test_a_failed_write_takes_back_the_files_before_it(tmp_path):
    (tmp_path / "b").write_text("theirs")
    with pytest.raises(FileExistsError):
        _write_new({tmp_path / "a": "ours", tmp_path / "b": "ours"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"b": "theirs"}


def test_the_manuals_example_is_what_is_written(run, tmp_path):
    page = (Path(__file__).parents[3] / "docs/importing.md").read_text(encoding="utf-8")
    source, result = (re.search(rf"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("csv", "yaml"))
    (tmp_path / "garden.csv").write_text(source)
    run("import", tmp_path / "garden.csv")
    assert files(run)["instruments/garden.yaml"].decode().endswith(result)


def test_wording_goes_by_the_number_that_varies_in_the_name(run, tmp_path):
    fields = [field(f"soil4_i{n}_v1", label=f"{n}. =Item {n}") for n in (3, 1, 2)]
    output = run(
        "wording", "fill", dictionary(tmp_path, *fields, field("soil4_i2_other", "notes")), "soil", "--language", "da"
    )
    assert wording(run, "da") == ["=Item 1", "=Item 2", "=Item 3", None]
    assert "q3 <- soil4_i3_v1" in output and "Left out q4: no field" in output and "soil4_i2_other: no item" in output
    sheet = files(run)["wording/soil.da.csv"].decode()
    assert "'=Item 1" in sheet and sheet.count("Now and then") == 1


def test_wording_goes_by_order_only_when_the_counts_agree(run, tmp_path):
    fields = [field(name) for name in ("dig", "sow", "weed", "pick")]
    assert "3 questions cannot be matched to the 4 items" in run.refusal(
        "wording", "fill", dictionary(tmp_path, *fields[:3]), "soil"
    )
    assert "their order" in run("wording", "fill", dictionary(tmp_path, *fields), "soil")
    assert wording(run) == ["About dig?", "About sow?", "About weed?", "About pick?"]
    assert "never overwritten" in run.refusal("wording", "fill", tmp_path / "dictionary.csv", "soil")


@pytest.mark.parametrize(
    "names",
    [
        "s0 s1 s2",
        "s2 s3 s4",
        "s3 s2 s4 s5",
        "a1 a2 b1 b2 b3",
        "s1_pre s2_pre s1_post s2_post s3",
        "phq1 phq2 phq3 phq4",
    ],
)
def test_a_doubtful_numbering_is_refused(run, tmp_path, names):
    assert "form garden" in run.refusal("wording", "fill", dictionary(tmp_path, *map(field, names.split())), "soil")
    assert wording(run) == [None] * 4


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        (
            {"choices": "1, Never | 2, Now and then | 3, Mostly | 4, Always"},
            "codes are 1, 2, 3, 4, and the item's are 0,",
        ),
        ({"choices": f"{OFTEN} | 4, More"}, "codes are 0, 1, 2, 3, 4"),
        ({"choices": BACKWARDS}, "already reversed"),
        ({"choices": "0, always | 1, mostly | 2, now and then | 3, never."}, "already reversed"),
        ({"choices": "3, Dry | 2, Damp | 1, Wet | 0, Flooded"}, "already reversed"),
        ({"type": "notes"}, "of type text"),
        ({"label": "3. Sow?"}, "another item's number"),
    ],
)
def test_a_field_that_does_not_fit_its_item_is_named_and_not_used(run, tmp_path, cells, reason):
    path = dictionary(tmp_path, field("s1"), field("s2", **cells), field("s3"), field("s4"))
    output = run("wording", "fill", path, "soil")
    assert re.search(rf"Left out q2 \(s2\): .*{reason}", output)
    assert wording(run) == ["About s1?", None, "About s3?", "About s4?"]


def test_codes_that_run_the_other_way_and_refusal_codes_are_pointed_out(run, tmp_path):
    path = dictionary(tmp_path, *(field(f"s{n}", choices=f"{BACKWARDS} | 777, Pass") for n in range(1, 5)))
    output = run("wording", "fill", path, "soil")
    assert "the codes run 3, 2, 1, 0" in output and "no code 777" in output
    first = load_shelf(run.folder).get("soil").instrument.items[0].options[0]
    assert (first.value, first.text.text("en")) == ("3", "Never")


def test_wording_that_is_there_already_stays(run, tmp_path):
    (run.folder / "wording").mkdir(exist_ok=True)
    (run.folder / "wording/own.csv").write_text("instrument,part,item,code,en\nsoil,item,q1,,Ours\n")
    path = dictionary(tmp_path, field("s1"), field("s2"), field("other", form="shed"))
    assert "--form: garden, shed" in run.refusal("wording", "fill", path, "soil")
    run("wording", "fill", path, "soil", "--form", "garden")
    assert wording(run)[:2] == ["Ours", "About s2?"]


@pytest.mark.parametrize(("label", "is_taken"), [("Not applicable", True), ("Even more", False)])
def test_an_extra_option_stands_for_not_applicable_only_if_it_says_so(run, folder, tmp_path, label, is_taken):
    folder.edit("instruments/soil.yaml", "2, 3]}", "2, 3, not_applicable]}")
    path = dictionary(tmp_path, *(field(f"s{n}", choices=f"{OFTEN} | 4, {label}") for n in range(1, 5)))
    assert ("no code 4" in run("wording", "fill", path, "soil")) != is_taken
    last = load_shelf(run.folder).get("soil").instrument.items[0].options[-1]
    assert last.not_applicable and (last.text.text("en") == label) == is_taken
