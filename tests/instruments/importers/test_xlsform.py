import openpyxl
import pytest

from instruments.mistakes import InputError
from tests.instruments.importers.forms import Imported, workbook

CHOICES = """
    list name | name | label
    tools | spade | Spade
    tools | rake | Rake
    tools | none | None
    yn | 1 | Yes
    yn | 0 | No
"""


@pytest.fixture
def read(tmp_path):
    return lambda survey, choices=CHOICES, **sheets: Imported(
        workbook(tmp_path, survey=survey, choices=choices, **sheets)
    )


def test_languages_are_told_by_code_or_by_name(read):
    form = read(
        """
        type | name | label | label::Dansk (da) | label:Dutch | label::Elvish | hint::Dansk (da) | hint::German
        select_one yn | rain | **Regen?** | Regn? | Regent het? | Ross? | I dag | -
        """,
        "list_name | name | label | label::Dansk (da)\n yn | 1 | Ja | Jo",
        settings="form_id | default_language | version\n plot | Deutsch | 3",
    )
    assert (form.instrument.id, form.instrument.version) == ("plot", "3")
    assert form.items["rain"].text.text("de") == "Regen?" and form.items["rain"].text.text("nl") == "Regent het?"
    assert form.items["rain"].text.text("da") == "Regn?\nI dag" and form.options("rain", "da") == {"1": "Jo"}
    assert "Elvish is left out" in form.notes and "text is missing in en" in form.notes


def test_a_groups_condition_covers_its_contents_and_a_calculation_can_be_a_condition(read):
    form = read("""
        type | name | label | relevant | calculation
        select_one yn | has-plot | Plot?
        calculate | gardens | | | ${has-plot} = '1'
        begin group | g | Your plot | ${gardens}
        select_multiple tools | used | Which?
        text | why | Why no rake? | not(selected(${used}, 'rake'))
        end group
        text | last | More?
    """)
    assert form.asks("why", has_plot=1) and form.asks("why", has_plot=1, used="spade")
    assert not form.asks("why", has_plot=1, used="spade rake") and not form.asks("why") and form.asks("last")
    assert form.items["used"].stem.text("en") == "Your plot:"


def test_constraints_become_limits_or_are_reported(read):
    form = read("""
        type | name | label | constraint | parameters
        int | beds | Beds? | . > 0 and 20 >= .
        integer | pots | Pots? | . >= 0 or . = -99
        select_multiple tools | used | Which? | not(selected(., 'none') and count-selected(.) > 1)
        range | joy | Joy? | | start=0 end=5
    """)
    assert (form.items["beds"].min, form.items["beds"].max, form.items["pots"].min) == (1, 20, None)
    assert [option.exclusive for option in form.items["used"].options] == [False, False, True]
    assert form.items["joy"].range == (0, 5)
    assert form.notes == "Check pots: the constraint . >= 0 or . = -99 is not enforced."


def test_or_other_adds_an_option_and_a_question(read):
    form = read("type | name | label\n select one from tools or specify other | best | Best?")
    assert form.asks("best_other", best="other") and not form.asks("best_other", best="rake")


def test_a_calculation_is_blank_while_it_is_not_relevant(read):
    form = read("""
        type | name | label | relevant | calculation
        integer | a | A?
        integer | b | B?
        calculate | half | | ${a} > 0 | (${a} + coalesce(${b}, 0)) div 2
    """)
    assert [form.scores(a=3), form.scores(a=0, b=4)] == [{"half": "1.5"}, {"half": None}]


def test_what_chat_cannot_ask_is_named(read):
    form = read("""
        type | name | label
        deviceid | phone
        begin_group | place | Where is it:
        geopoint | spot | Spot
        end_group
        begin repeat | beds | Beds
        text | crop | Crop?
        end repeat
        select_one_from_file towns.csv | town | Town?
        select_one tols | tool | Tool?
        select_one yn | rain | Rain?
        select_one yn | sun | Sun?
    """)
    assert list(form.items) == ["rain", "sun"] and form.items["rain"].stem is None
    assert all(f"Left out {name}:" in form.notes for name in ("phone", "place", "spot", "crop", "town", "tool"))
    assert "Did you mean 'tools'?" in form.notes


@pytest.mark.parametrize(
    ("survey", "message"),
    [
        ("kind | name\n text | a", "sheet survey, row 1: there is no column 'type'"),
        ("type | name\n begin group | g\n text | a", "row 2: this group is never closed"),
        ("type | name\n end group", "row 2: this ends a group that was never begun"),
        ("type | name | label\n text | a | =B2", "row 2, column label: a formula has no result"),
        ("type | name" + "\n begin group | g" * 40, "nested more than 30 deep"),
        ("type | name\n start | s", "holds no question"),
    ],
)
def test_mistakes_name_their_place(read, survey, message):
    with pytest.raises(InputError, match=message):
        read(survey)


def test_a_question_that_is_hidden_or_struck_through_is_named(tmp_path):
    path = workbook(tmp_path, survey="type|name|label\ntext|a|Dig?\ntext|b|Sow?\ntext|c|Weed?")
    book = openpyxl.load_workbook(path)
    book["survey"].row_dimensions[2].hidden = True
    book["survey"]["C4"].font = openpyxl.styles.Font(strike=True)
    book.save(path)
    assert "sheet 'survey', rows 2, 4: hidden or struck through" in Imported(path).notes
