import json
import re
from datetime import date

import openpyxl
import pyreadstat
import pytest
from fhir.resources.R4B.bundle import Bundle

from console.analysis.exports.arms import Arms
from console.analysis.exports.dataset import FORMATS
from console.analysis.exports.dataset.columns import Column
from console.analysis.exports.dataset.names import Naming, named
from tests.console.analysis.exports.trial import REMARK, Trial, by_occasion, read_csv

WEEK_2 = ("H1", "week_2", 1)
LONG = "parent_sleep_followup_average_over_the_whole_fortnight"


def read_back(reader, path):
    frame, meta = reader(path)
    return by_occasion(frame.to_dict("records")), meta


def test_the_r_script_declares_and_labels_every_column(trial, export):
    data, _, script = export("csv")
    text = script.read_text(encoding="ascii")
    assert re.findall(r'^  "(\w+)" = "\w+"', text, re.MULTILINE) == list(read_csv(data)[0])
    assert '"dataset.csv"' in text
    assert r'"Mood?", c("-1", "0", "1"), c("Worse", "Same", "Bedre p\U{e5} \U{e9}n nat"))' in text
    assert """c("own", "shared", "=x"), c("Own bed", "Shared | sofa", "=Elsewhere"), TRUE)""" in text


def test_excel_gets_numbers_dates_and_no_formula(trial, export):
    trial.enter("H2", "week_2", home={"remark": "#N/A"})
    trial.enter("H3", "week_2", home={"remark": "a bell \x07"})
    book = openpyxl.load_workbook(export("xlsx", with_text=True)[0])
    header, *values = book["data"].values
    rows = by_occasion(dict(zip(header, row, strict=True)) for row in values)
    row = rows[WEEK_2]
    assert (row["parent_home_hours"], row["parent_sleep_followup_total_change"], row["start"]) == (7.5, -3, "high")
    assert row["parent_home_since"].date() == date(2027, 1, 20)
    remarks = [rows[each, "week_2", 1]["parent_home_remark"] for each in ("H1", "H2", "H3")]
    assert remarks == [f"'{REMARK}", "#N/A", "a bell \ufffd"]
    assert {cell.data_type for sheet in book for line in sheet for cell in line} == {"s", "n", "d"}
    assert [line[0] for line in book["codebook"].values][1:] == list(header)


def test_spss_gets_variable_and_value_labels(trial, export):
    trial.edit("study.yaml", "  bonded:", "  with: {formula: 1}\n  bonded:")
    rows, meta = read_back(pyreadstat.read_sav, export("sav", with_text=True)[0])
    row = rows[WEEK_2]
    assert (row["parent_home_remark"], row["parent_home_bed"], row[LONG]) == (REMARK, "=x", 0.5)
    assert row["parent_home_since"] == date(2027, 1, 20)
    assert meta.column_names_to_labels["parent_sleep_tired"] == "Was {child} tired?"
    assert meta.variable_value_labels["parent_home_mood"] == {-1: "Worse", 0: "Same", 1: "Bedre på én nat"}
    assert meta.variable_value_labels["parent_home_bed"]["shared"] == "Shared | sofa"
    assert meta.variable_value_labels["parent_reason"]["no_longer_planned"] == "No longer planned"
    assert "with" not in row


def test_stata_gets_short_names_and_numbers_for_words(trial, export):
    trial.enter("H2", "week_2", home={"remark": "बहुत " * 600})
    data, codebook = export("dta", Arms.UNBLINDED, with_text=True)
    rows, meta = read_back(pyreadstat.read_dta, data)
    row, book = rows[WEEK_2], {each["full_name"]: each for each in read_csv(codebook)}
    assert [each["name"] for each in book.values()] == meta.column_names
    assert all((each["name"] == name) == (len(name) <= 32) for name, each in book.items())
    assert (row[book[LONG]["name"]], row["arm"], row["parent_due"]) == (0.5, "therapy", date(2027, 2, 15))
    assert meta.variable_value_labels["parent_home_bed"][row["parent_home_bed"]] == "=Elsewhere"
    assert meta.variable_value_labels["parent_home_mood"][-1] == "Worse"
    assert meta.column_names_to_labels["parent_home_bed"] == "Where does the child sleep?"
    assert "=x is 3" in book["parent_home_bed"]["note"]
    assert rows["H2", "week_2", 1]["parent_home_remark"].strip() == ("बहुत " * 600).strip()


def test_a_short_name_does_not_depend_on_the_other_columns():
    columns = [Column(f"parent.pedsql_epilepsy_parent_followup.q{number}", "") for number in range(1, 200)]
    names = [column.name for column in named(columns, Naming(32))]
    assert len(set(names)) == len(names)
    assert all(len(name) <= 32 and f"_q{number}_" in name for number, name in enumerate(names, 1))
    assert named(columns[7:8], Naming(32))[0].name == names[7]


def test_redcap_records_fit_their_dictionary(trial, export):
    data, _, dictionary = export("redcap")
    records, fields = read_csv(data), {row["Variable / Field Name"]: row for row in read_csv(dictionary)}
    assert next(iter(fields)) == "record_id"
    assert len({record["record_id"] for record in records}) == len(records)
    expected = {}
    for name, field in fields.items():
        assert re.fullmatch("[a-z][a-z0-9_]*", name)
        codes = [each.split(",")[0] for each in field["Choices, Calculations, OR Slider Labels"].split(" | ")]
        if field["Field Type"] == "checkbox":
            expected |= {f"{name}___{code}": ["0", "1"] for code in codes}
        else:
            expected[name] = {"radio": codes, "yesno": ["0", "1"]}.get(field["Field Type"])
    assert list(records[0]) == list(expected)
    for name, codes in expected.items():
        assert codes is None or {record[name] for record in records} <= {*codes, ""}
    row = by_occasion(records)[WEEK_2]
    assert (row["record_id"], row["parent_home_help___doctor"], row["parent_home_bed"]) == ("H1-week_2-1", "1", "1")
    assert expected["parent_home_mood"] == ["0", "1", "-1"]


def test_fhir_responses_answer_their_questionnaires(trial, export):
    text = export("fhir", Arms.UNBLINDED)[0].read_text(encoding="utf-8")
    resources = [entry.resource for entry in Bundle.model_validate_json(text).entry]
    assert len({each.id for each in resources}) == len(resources)
    forms = {each.url: each for each in resources if each.get_resource_type() == "Questionnaire"}
    answers, statuses = {}, {}
    for response in (each for each in resources if each.get_resource_type() == "QuestionnaireResponse"):
        assert {item.linkId for item in response.item} <= {item.linkId for item in forms[response.questionnaire].item}
        answers[response.identifier.value] = {item.linkId: item.answer for item in response.item}
        statuses[response.identifier.value] = response.status
    home = answers["H1/week_2/1/parent/home"]
    assert [each.valueCoding.display for each in home["help"]] == ["School", "Doctor"]
    assert (home["hours"][0].valueDecimal, home["since"][0].valueDate) == (7.5, date(2027, 1, 20))
    assert answers["H1/baseline/1/parent/sleep"]["total"][0].valueDecimal == 4
    assert (statuses["H1/week_2/1/parent/home"], statuses["H2/week_2/1/parent/home"]) == ("completed", "stopped")
    missed = answers["H2/week_4/1"]
    assert [missed[name][0].valueString for name in ("arm", "parent_reason")] == ["usual", "no_response"]


@pytest.mark.parametrize("format_name", FORMATS)
def test_an_empty_study_gives_columns_and_no_rows(store, export, format_name):
    Trial(store)
    data = export(format_name)[0]
    read = {
        "xlsx": lambda: next(openpyxl.load_workbook(data)["data"].values),
        "sav": lambda: pyreadstat.read_sav(data)[1].column_names,
        "dta": lambda: pyreadstat.read_dta(data)[1].column_names,
        "fhir": lambda: [item["linkId"] for item in json.loads(data.read_bytes())["entry"][0]["resource"]["item"]],
    }
    assert "parent_state" in read.get(format_name, lambda: data.read_text().strip().split(","))()
