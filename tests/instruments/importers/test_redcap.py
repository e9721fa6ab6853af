import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments.importers.convert import convert
from instruments.importers.form import Choice, Field, Form
from instruments.importers.text import plain
from instruments.items import Kind
from instruments.mistakes import InputError
from tests.instruments.importers.forms import OFTEN, Imported, calc, dictionary, field, table, workbook


@pytest.fixture
def read(tmp_path):
    return lambda *fields: Imported(dictionary(tmp_path, *fields))


def test_both_header_styles_and_a_workbook_give_the_same_instrument(tmp_path):
    fields = [field("dig"), field("hours", "text", validation="integer", min="0", max="24", branching="[dig] > 0")]
    download = Imported(dictionary(tmp_path, *fields)).text
    assert Imported(dictionary(tmp_path, *fields, api=True)).text == download
    assert Imported(workbook(tmp_path, fields=table(fields))).text == download.replace("dictionary.csv", "form.xlsx")
    assert "  - id: hours\n    if: dig > 0\n    type: number\n    min: 0\n    max: 24\n    decimals: 0\n" in download


def test_only_a_record_id_is_dropped_from_the_first_row(read):
    assert list(read(field("study_id", "text"), field("dig")).items) == ["dig"]
    assert list(read(field("dig"), field("sow")).items) == ["dig", "sow"]
    assert list(read(field("plant", "text"), field("dig")).items) == ["plant", "dig"]


def test_choices_keep_their_codes_and_commas(read):
    form = read(field("dig", choices="-1,\u00a0No, never |\r\n b, <b>Yes</b> &amp; often|2, <5 times"))
    assert form.options("dig") == {"-1": "No, never", "b": "Yes & often", "2": "<5 times"}


def test_a_scale_that_shows_its_numbers_is_answered_with_them(read):
    form = read(
        field("mud", choices="0, 0 = None | 1, 1 | 2, 2 | 3, Lots (3)"), field("days", choices="0, 1 | 1, 2 | 2, 3")
    )
    assert form.items["mud"].range == (0, 3)
    assert {point: label.text("en") for point, label in form.items["mud"].labels.items()} == {0: "None", 3: "Lots"}
    assert form.options("days") == {"0": "1", "1": "2", "2": "3"}


def test_each_type_of_field(read):
    form = read(
        field("rain", "yesno"),
        field("tools", "checkbox", annotation="@NONEOFTHEABOVE='0' @HIDECHOICE='3'"),
        field("joy", "slider", choices="Low | Middle | High"),
        field("sown", "text", validation="date_dmy"),
        field("story", "notes", note="A line is enough"),
    )
    assert [item.kind for item in form.items.values()] == ["choice", "multiple", "range", "date", "text"]
    assert form.options("rain") == {"1": "Yes", "0": "No"}
    assert [option.exclusive for option in form.items["tools"].options] == [True, False, False]
    assert list(form.items["joy"].labels) == [0, 50, 100]
    assert form.items["story"].text.text("en") == "About story?\nA line is enough"


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"type": "file"}, "no files"),
        ({"type": "sql"}, "database"),
        ({"type": "text", "annotation": "@HIDDEN"}, "hidden"),
        ({"type": "text", "annotation": "@CALCDATE([x], 1, 'd')"}, "calculated date"),
        ({"type": "text", "annotation": "@CALCTEXT([story])"}, "does not give a number"),
        ({"type": "descriptive"}, "no question after it"),
        ({"type": "dial"}, "not a known type"),
        ({"choices": "Yes | No"}, "not written as"),
        ({"choices": "a, Yes | A, No"}, "same code"),
        ({"choices": "|".join(f"{n}, Plot {n}" for n in range(99))}, "1 to 98 options"),
        ({"branching": "[dig] = '7'"}, "no answers can meet"),
        ({"type": "calc", "choices": "$('#x').val()"}, "cannot be read"),
        ({"type": "calc", "choices": "[odd] + 1"}, "refers to itself"),
    ],
)
def test_what_is_left_out_is_named_in_the_notes_and_in_the_file(read, cells, reason):
    form = read(field("dig"), field("story", "notes"), field("odd", **cells))
    assert list(form.items) == ["dig", "story"] and not form.instrument.scores
    assert "Left out odd: " in form.notes and reason in form.notes and "# Left out odd: " in form.text


def test_a_tag_that_applies_only_sometimes_hides_nothing(read):
    form = read(field("dig", annotation="@IF([x] = '1', @HIDDEN, '')"))
    assert "dig" in form.items and "@IF has no effect" in form.notes


def test_a_stem_goes_with_each_item_of_its_matrix_and_no_further(read):
    form = read(
        field("dig", section="Outdoors<br>This week, how often did you:", matrix="m"),
        field("sow", matrix="m"),
        field("rest"),
        field("cook", section="Indoors"),
    )
    stems = [item.stem and item.stem.text("en") for item in form.items.values()]
    assert stems == ["This week, how often did you:"] * 2 + [None] * 2
    assert [item.intro and item.intro.text("en") for item in form.items.values()] == ["Outdoors", None, None, "Indoors"]
    assert form.text.count("Now and then") == form.text.count("This week") == 1


def test_a_conditional_text_is_never_shown_to_everybody(read):
    form = read(field("dig"), field("warn", "descriptive", branching="[dig] = 3"), field("sow"))
    assert form.items["sow"].intro is None and "Left out warn: a text that is shown only if [dig] = 3" in form.notes


def test_an_embedded_field_takes_the_text_and_condition_of_its_host(read):
    form = read(
        field("dig"), field("cm", "text"), field("box", "descriptive", label="How deep? {cm}", branching="[dig] > 0")
    )
    assert form.items["cm"].text.text("en") == "How deep?"
    assert form.asks("cm", dig=1) and not form.asks("cm", dig=0)


def test_only_an_earlier_answer_is_quoted(read):
    form = read(field("plant", "notes"), field("dig", label="For [plant], {child} [sic] [sow]?"), field("sow"))
    assert form.items["dig"].text.text("en") == "For {plant}, (child) [sic] [sow]?"
    assert "Check dig: the text has a name in [brackets]" in form.notes


def test_names_that_mean_something_here_are_changed_everywhere(read):
    form = read(field("class"), field("missing"), field("sow", branching="[class] = 1 and [missing] = 2"))
    assert form.asks("sow", class_2=1, missing_2=2) and not form.asks("sow", class_2=1)


def test_sum_passes_over_blanks_and_plus_does_not(read):
    form = read(
        *(field(f"q{n}") for n in (1, 2, 3)),
        calc("lenient", "sum([q1], [q2], [q3])"),
        calc("strict", "[q1] + [q2] + [q3]"),
        calc("third", "round(mean([q1], [q2], [q3]) / 3, 1)"),
    )
    assert form.scores(q1=1, q2=3) == {"lenient": "4", "strict": None, "third": "0.7"}
    assert set(form.scores().values()) == {None}
    assert "strict: {sum: [q1..q3]}" in form.text


def test_a_refusal_code_counts_only_where_the_source_counts_it_and_that_is_said(read):
    form = read(
        field("dig", choices=f"{OFTEN} | 777, Pass"),
        field("sow"),
        field("why", branching="[dig] >= 2"),
        field("how", branching="[dig] >= 2 and [dig] < 777"),
        calc("clean", "if([dig] = '777', '', [dig])"),
        calc("careful", "sum([clean], [sow])"),
        calc("careless", "[dig] + [sow]"),
    )
    assert form.scores(dig=777, sow=1) == {"clean": None, "careful": "1", "careless": "778"}
    assert "777 is counted in 'careless'" in form.notes and "careful" not in form.notes
    assert "Check why: as in the source, the code 777" in form.notes and "how" not in form.notes


def test_an_untranslatable_condition_asks_more_often_and_says_so(read):
    form = read(
        field("dig", required="y"),
        field("partly", branching="[dig] = 1 and [visit_1][age] > 7", required="y"),
        field("always", branching="[dig] = 1 or datediff([born], 'today', 'y') > 7"),
        field("deep", branching="(" * 500 + "[dig] = 1" + ")" * 500),
    )
    assert form.asks("partly", dig=1) and not form.asks("partly", dig=0) and form.items["partly"].optional
    assert form.asks("always", dig=0) and form.asks("deep", dig=0)
    assert "partly: ASKED MORE OFTEN" in form.notes and "always: ALWAYS ASKED" in form.notes
    assert "deep: ALWAYS ASKED, without the condition, because it is nested too deep" in form.notes
    assert "# Check: the source asks this only if [dig] = 1 and [visit_1][age] > 7\n  - id: partly" in form.text


def test_calculations_that_double_at_every_step_are_cut_short(read):
    doubling = [calc(f"c{n + 1}", f"[c{n}] + [c{n}]") for n in range(60)]
    form = read(field("c0"), *doubling, field("sow", branching="[c60] > 1"))
    assert "sow: ALWAYS ASKED" in form.notes and form.scores(c0=1)["c60"] == str(2**60)


def test_mistakes_name_their_row(read):
    with pytest.raises(InputError) as refusal:
        read(field("dig"), field("dig"), field("sow", form=""))
    assert "dictionary.csv: row 3, column variable_field_name: row 2 has the same name" in str(refusal.value)
    assert "row 4, column form_name: is empty" in str(refusal.value)


@given(
    st.text("ab :#-[]{}&*!|>'\"%@`,?\\\n\t~\x00\x85\u2028\ufeffé😀", max_size=12) | st.sampled_from(["null", "~", "<<"])
)
def test_any_text_comes_back_as_it_was(markup):
    text = plain(markup) or "empty"
    question = Field(markup, {"en": text}, Kind.CHOICE, choices=[Choice("null", {"en": text})])
    [converted] = convert([Form(markup, markup, [question], version=markup)], markup, [], ["en"])
    [item] = converted.file.instrument.items
    assert (item.text.text("en"), item.options[0].text.text("en"), item.codes) == (text, text, ("null",))
