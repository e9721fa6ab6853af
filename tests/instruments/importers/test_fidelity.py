"""A family is asked what the source asks, whichever format it came in. What is not kept is named."""

import pytest

from instruments.documents import parse_document
from instruments.importers.convert import read_forms
from instruments.importers.drafting import draft_of
from instruments.importers.filling import fill_wording
from instruments.importers.matching import match_fields
from instruments.loading import load_instrument
from tests.instruments.importers.forms import Imported, dictionary, field, resource, workbook

OFTEN = "list_name|name|label\noften|0|Never\noften|1|Often"
ANSWERS = [{"valueCoding": {"code": "0", "display": "Never"}}, {"valueCoding": {"code": "1", "display": "Often"}}]


def extension(name, **value):
    return {"url": f"http://hl7.org/fhir/StructureDefinition/{name}", **value}


def control(code):
    return [extension("questionnaire-itemControl", valueCodeableConcept={"coding": [{"code": code}]})]


def fhir(folder, *items):
    return resource(folder, {"resourceType": "Questionnaire", "name": "garden", "item": list(items)})


def redcap_scale(folder, points):
    return dictionary(folder, field("fun", choices=" | ".join(f"{code}, {label}" for code, label in points.items())))


def xlsform_scale(folder, points):
    choices = [["list_name", "name", "label"], *(["scale", code, label] for code, label in points.items())]
    return workbook(folder, survey="type|name|label\nselect_one scale|fun|Fun?", choices=choices)


def fhir_scale(folder, points):
    options = [{"valueCoding": {"code": code, "display": label}} for code, label in points.items()]
    return fhir(folder, {"linkId": "fun", "type": "choice", "text": "Fun?", "answerOption": options})


def said(wording):
    return wording and wording.text("en")


def before(form, name):
    item = form.items[name]
    return said(item.intro), said(item.stem)


@pytest.mark.parametrize("source", [redcap_scale, xlsform_scale, fhir_scale])
class TestScales:
    @pytest.mark.parametrize("between", [("", ""), ("1", "2"), ("-", ".")])
    def test_one_labelled_only_at_its_ends_is_a_range(self, tmp_path, source, between):
        fun = Imported(source(tmp_path, {"0": "none", "1": between[0], "2": between[1], "3": "lots"})).items["fun"]
        assert fun.range == (0, 3) and {n: said(text) for n, text in fun.labels.items()} == {0: "none", 3: "lots"}

    @pytest.mark.parametrize(
        ("points", "shown"),
        [
            ({"0": "none", "1": "", "2": "lots", "777": "Decline"}, ["0 = none", "1", "2 = lots", "Decline"]),
            ({"0": "none", "50": "", "100": "lots"}, ["1 = none", "2", "3 = lots"]),
            ({"a": "none", "b": "", "c": "lots"}, ["1 = none", "2", "3 = lots"]),
        ],
    )
    def test_one_that_cannot_be_a_range_keeps_its_codes(self, tmp_path, source, points, shown):
        assert Imported(source(tmp_path, points)).options("fun") == dict(zip(points, shown, strict=True))

    def test_one_that_runs_from_minus_one_is_a_range_too(self, tmp_path, source):
        assert Imported(source(tmp_path, {"-1": "worse", "0": "", "1": "better"})).items["fun"].range == (-1, 1)

    @pytest.mark.parametrize("labels", [("2 Good", "1 Bad"), ("Never 0", "Often 1")])
    def test_a_number_beside_a_label_is_held_against_its_code(self, tmp_path, source, labels):
        assert "codes differ" in Imported(source(tmp_path, dict(zip("12", labels, strict=True)))).notes

    def test_labels_whose_numbers_are_not_their_codes_are_reported(self, tmp_path, source):
        form = Imported(source(tmp_path, {"1": "0=None", "2": "1=Mild"}))
        assert form.options("fun") == {"1": "0=None", "2": "1=Mild"} and "codes differ" in form.notes

    @pytest.mark.parametrize(
        ("keys", "wanted"),
        [
            ("options: [0, 1, 2]", {"0": "0 = none", "1": "1", "2": "2 = lots"}),
            ("range: [0, 2]", {"0": "none", "2": "lots"}),
        ],
    )
    def test_wording_is_filled_from_the_ends_alone(self, tmp_path, source, keys, wanted):
        text = f"id: soil\nversion: 1\ntitle: Soil\nwording: sheet\nitems:\n  - {{id: q1, {keys}}}\n"
        file = load_instrument(parse_document(text, "soil.yaml"), languages=["en"])
        draft = draft_of(read_forms(source(tmp_path, {"0": "none", "1": "", "2": "lots"}), "en")[0])
        rows = fill_wording(draft, match_fields(draft.entries, file.instrument, ""), file, "en").rows
        assert {code: text for (_, _, code), text in rows.items() if code} == wanted


def test_a_legend_makes_the_options_show_the_numbers_that_it_gives(tmp_path):
    form = Imported(dictionary(tmp_path, field("dig", section="Rate from 0 = never to 3 = always."), field("sow")))
    assert form.options("dig")["0"] == "0 = Never" and form.options("sow")["2"] == "2 = Mostly"


def test_the_labels_at_the_ends_of_a_fhir_choice_stay_at_their_ends(tmp_path):
    ends = [
        {"type": "display", "text": text, "extension": control(side)}
        for side, text in (("lower", "calm"), ("upper", "wild"))
    ]
    options = [{"valueInteger": n} for n in range(4)]
    form = Imported(
        fhir(tmp_path, {"linkId": "a", "type": "choice", "text": "Wind?", "answerOption": options, "item": ends})
    )
    assert {n: said(text) for n, text in form.items["a"].labels.items()} == {0: "calm", 3: "wild"}


def test_xhtml_is_shown_and_what_it_hides_is_named(tmp_path):
    markup = "<div>Think of\n the year.<img src='a.png'/><ol><li>Fill</li><li>Carry</li></ol></div>"
    text = {"extension": [extension("rendering-xhtml", valueString=markup)]}
    how = {"linkId": "how", "type": "display", "text": "Picture", "_text": text}
    form = Imported(fhir(tmp_path, how, {"linkId": "a", "type": "integer", "text": "Buckets?"}))
    assert said(form.instrument.intro) == "Think of the year.\n1. Fill\n2. Carry"
    assert '"Picture"' in form.notes and "Check how: its picture" in form.notes


@pytest.mark.parametrize(
    "rows",
    [
        "begin group|g|||field-list\nselect_one often|h|Last week||label\n"
        "select_one often|dig|Dig||list-nolabel\nselect_one often|sow|Sow||list-nolabel\nend group",
        "begin group|g|Last week||table-list\nselect_one often|dig|Dig\nselect_one often|sow|Sow\nend group",
    ],
)
def test_an_xlsform_tables_question_is_asked_with_every_row(tmp_path, rows):
    survey = f"type|name|label|hint|appearance\n{rows}\nselect_one often|rest|Did you rest?"
    form = Imported(workbook(tmp_path, survey=survey, choices=OFTEN))
    assert [said(item.stem) for item in form.instrument.items] == ["Last week:", "Last week:", None]


def test_so_is_that_of_a_redcap_matrix_and_a_fhir_table(tmp_path):
    rows = [{"linkId": name, "type": "choice", "text": name, "answerOption": ANSWERS} for name in ("dig", "sow")]
    table = {"linkId": "g", "type": "group", "text": "Last week", "extension": control("table"), "item": rows}
    matrix = dictionary(tmp_path, field("dig", section="Last week", matrix="m"), field("sow", matrix="m"))
    for path in (matrix, fhir(tmp_path, table)):
        assert [said(item.stem) for item in Imported(path).instrument.items] == ["Last week:"] * 2


def test_a_question_above_bare_rows_is_asked_with_each_and_keeps_its_hint(tmp_path):
    survey = "type|name|label|hint\nnote|n|How many do you keep?|Zero is fine.\ninteger|a|Hens\ninteger|b|Goats\n"
    form = Imported(workbook(tmp_path, survey=f"{survey}integer|c|How old are you?"))
    assert [said(item.stem) for item in form.instrument.items] == ["How many do you keep?\nZero is fine."] * 2 + [None]


def test_an_unfinished_sentence_leads_into_items_with_different_options(tmp_path):
    form = Imported(dictionary(tmp_path, field("dig", "yesno", section="This week..."), field("sow")))
    assert before(form, "sow") == (None, "This week...")


def test_the_texts_of_a_section_that_is_left_out_go_with_it(tmp_path):
    office = [
        field("how", "descriptive", section="Office use", label="Scan the form."),
        field("scan", "file"),
        field("dig", section="In the garden"),
    ]
    survey = "type|name|label\nbegin group|g|Office use\nnote|how|Scan the form.\nimage|scan|Scan\nend group\n"
    inner = [{"linkId": "how", "type": "display", "text": "Scan the form."}, {"linkId": "scan", "type": "attachment"}]
    group = {"linkId": "g", "type": "group", "text": "Office use", "item": inner}
    for path in (
        dictionary(tmp_path, *office),
        workbook(tmp_path, survey=f"{survey}text|dig|Dug?"),
        fhir(tmp_path, group, {"linkId": "dig", "type": "string", "text": "Dug?"}),
    ):
        form = Imported(path)
        shown = " ".join(said(wording) for _, _, wording in form.instrument.wordings())
        assert "Office" not in shown and "Scan" not in shown
        assert '"Office use"' in form.notes and '"Scan the form."' in form.notes


def test_a_section_that_shows_only_text_is_kept(tmp_path):
    welcome = field("hello", "descriptive", section="Welcome", label="Think of last week.")
    form = Imported(
        dictionary(tmp_path, welcome, field("at", "text", annotation="@HIDDEN"), field("dig", section="Soil"))
    )
    assert said(form.instrument.intro) == "Welcome\nThink of last week.\nSoil"


def test_a_text_with_a_condition_cannot_pass_to_an_item_without_it(tmp_path):
    only = {"branching": "[dig] = '3'"}
    note = field("note", "descriptive", label="You dig a lot.", **only)
    form = Imported(dictionary(tmp_path, field("dig"), note, field("why", "notes", **only), field("sow")))
    assert before(form, "why") == (None, "You dig a lot.") and before(form, "sow") == (None, None)


def test_an_embedded_field_is_asked_with_the_text_around_it(tmp_path):
    host = field("host", "descriptive", label="How many beds? {beds}")
    lost = field("lost", "descriptive", label="Your photo: {photo}")
    form = Imported(dictionary(tmp_path, lost, field("photo", "file"), host, field("beds", label="n_beds")))
    assert said(form.items["beds"].text) == "How many beds?" and form.instrument.intro is None
    assert "Left out lost" in form.notes


def test_tick_boxes_that_are_not_required_may_be_left_empty(tmp_path):
    form = Imported(dictionary(tmp_path, field("dig"), field("tools", "checkbox")))
    assert [item.optional for item in form.instrument.items] == [False, True]


def test_what_an_xlsform_has_and_chat_does_not_use_is_named(tmp_path):
    survey = "type|name|label|guidance_hint|parameters\nselect_one often|dig|Dig?|With a spade|randomize=true"
    form = Imported(workbook(tmp_path, survey=survey, choices="list_name|name|label|image\noften|0|Never|a.png"))
    assert all(words in form.notes for words in ("not used: guidance_hint", "shuffles", "pictures"))
