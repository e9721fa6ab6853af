"""What `check` and `reload` say about the wording of the questions."""

import pytest

from console.authoring.wording_review import costly_wording, overruled_texts
from instruments.mistakes import InputError
from scheduler.protocol.loading import load_study
from tests.support.command import Command
from tests.support.sheets import add_language, save

NIGHTS = "instruments/nights.yaml"


def row(instrument, part, item, code="", **texts):
    return {"instrument": instrument, "part": part, "item": item, "code": code} | texts


def test_an_edit_that_a_translators_sheet_hides_is_pointed_out(folder):
    add_language(folder, "sv")
    assert overruled_texts(load_study(folder.path)) == []
    folder.edit(NIGHTS, "Was {child} calm?", "Was {child} at ease?")
    folder.edit(NIGHTS, "da: Lidt}", "da: En smule}")
    option, item = overruled_texts(load_study(folder.path))
    assert option.startswith(f"{NIGHTS}:8: option 1 of 'amount' in 'da' is not used, because wording/sv.csv: row")
    assert item.startswith(f"{NIGHTS}:23: item 'calm' in 'en' is not used")
    checkback = Command(folder.path)
    checkback("user", "add", "a.berg")
    assert item in checkback("check") and item in checkback("reload")


def test_reload_names_a_crisis_text_that_has_changed_since_it_was_translated(folder):
    add_language(folder, "sv")
    folder.edit("study.yaml", "Call 112.", "Call 999.")
    checkback = Command(folder.path)
    checkback("user", "add", "a.berg")
    assert "study.yaml has its own 'crisis_help'" in checkback("reload")


def test_rewording_the_library_or_respacing_hides_no_edit(folder):
    save(
        folder, [row("top_problem", "item", "q1", en="How bad?"), row("nights", "item", "times", en="How  many times?")]
    )
    assert overruled_texts(load_study(folder.path)) == []


def test_a_costly_option_is_named_once_where_it_was_typed(folder):
    save(folder, [row("nights", "option", "amount", code, en=text) for code, text in enumerate(["No", "Naïve", "Yes"])])
    [warning] = costly_wording(load_study(folder.path))
    assert warning.startswith("wording/sheet.csv: row 3: option 1 of 'amount' in 'en' has ï, so an SMS holds 70")


def test_letters_that_a_language_needs_everywhere_get_one_line(folder):
    add_language(folder, "pl", lambda english: f"ł {english}")
    [warning] = costly_wording(load_study(folder.path))
    assert "more texts have some of ł, so an SMS holds 70" in warning


def test_new_languages_share_a_line_for_each_instrument(folder):
    folder.edit("study.yaml", "languages: [en, da", "languages: [en, da, es, fr")
    with pytest.raises(InputError) as refusal:
        load_study(folder.path)
    [line] = [each for each in refusal.value.mistakes if each.startswith(NIGHTS)]
    assert "item 'tired' has no text in 'es' or 'fr', nor have" in line
