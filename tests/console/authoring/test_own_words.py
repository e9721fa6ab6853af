"""A study rewords our messages, adds to what we listen for, and adds a language, all in its wording sheet."""

import pytest

from console.authoring.our_messages import our_messages
from flows.language import LANGUAGES, own_words
from scheduler.protocol.language_gaps import require_wording
from scheduler.protocol.loading import load_study
from tests.support.command import Command
from tests.support.folders import family
from tests.support.sheets import add_language, our_row, save


def message(item, text, code="", language="en"):
    return our_row("message", item, code, **{language: text})


def word(item, text, code="", language="en"):
    return our_row("word", item, code, **{language: text})


def rows_of(folder, *rows):
    columns = dict.fromkeys((name for row in rows for name in row), "")
    save(folder, [columns | row for row in rows])
    return Command(folder.path)


async def test_a_family_gets_the_studys_words_and_is_understood_in_them(world):
    world.folder.parents_only()
    rows_of(
        world.folder,
        message("hello_name", "Dear {name},"),
        message("how_long", "One minute.", "one"),
        message("how_long", "Some {minutes} minutes."),
        message("later", "Fine. Send 1 by {day}."),
        word("later", "pause; hold on"),
        word("numbers", "sevn", "7"),
        word("risk", "the dark place"),
    )
    world.enrol()
    await world.play("""
        at 2027-02-15 09:00
        parent < ... Dear Jonas, We have questions about Alma. Some 2 minutes. Reply 1 to start. ...
        parent > Hold on please
        parent < Fine. Send 1 by 23 February.
        parent > 1
        parent < (1/...
        parent > sevn
        parent < Your first rating is 7. ...
        parent > she is in the dark place again
        parent < ... We are telling the study team, ...
    """)


async def test_a_language_comes_from_the_sheet_alone_with_its_own_digits(world):
    world.folder.parents_only()
    add_language(world.folder, "bn_BD", stop="থামুন", crisis_help="১১২")
    require_wording(world.study)
    world.enrol(family(language="bn-bd"))
    await world.play("""
        at 2027-02-15 09:00
        parent < ...: ¡Hi Jonas. ¡We have questions about Alma. ¡About ২ min. ¡Reply 1 to start. ...
        parent > ১
        parent < (১/...) ¡How big ... ১ = ¡no problem ১০ = ¡a huge problem ¡Reply ১ to ১০.
        parent > ৭
        parent < ¡Your first rating is ৭. ... ¡Was Alma tired? ১ ¡...
        parent > HELP
        parent < ১১২ ¡We are telling the study team, ...
        parent > থামুন।
        parent < ¡We will not text you again. ...
    """)
    assert world.answers() == {"q1": "7"}


def test_serve_refuses_gaps_and_check_shouts_about_risk_phrases(folder):
    checkback = Command(folder.path)
    add_language(folder, "sv", finished="", no="")
    gap = "'sv' lacks 1 of our messages (finished) and 1 of our word rows (no)"
    assert gap in checkback.refusal("serve")
    assert gap in checkback("check") and "NO RISK PHRASES IN SWEDISH" in checkback("check")
    assert [row["item"] for row in checkback.table("wording", "export") if row["part"] != "word"] == ["finished"]
    rows_of(folder, message("finished", "Tack!", "", "sv"), word("no", "nej", "", "sv"), word("risk", "dö", "", "sv"))
    assert "lacks" not in checkback("check") and "RISK" not in checkback("check")
    assert "No wording is missing" in checkback("wording", "export")


def test_a_new_language_is_pointed_to_the_sheet_which_shows_the_english(folder):
    checkback = Command(folder.path)
    folder.edit("study.yaml", "languages: [en, da]", "languages: [da, pl]")
    assert "checkback wording export" in checkback.refusal("check")
    rows = {(row["item"], row["code"]): row for row in checkback.table("wording", "export")}
    assert rows["finished", ""]["note"].endswith("In English: That was the last question. Thank you!")
    assert "2, 3, 4, 22, ... in 'pl'" in rows["how_long", "few"]["note"]
    assert rows["crisis_help", ""]["da"] and not rows["crisis_help", ""]["pl"]


def test_an_exported_sheet_that_nobody_has_edited_changes_nothing(folder):
    for language in (each for each in LANGUAGES if each not in ("en", "da")):
        folder.edit("study.yaml", "languages: [en, da", f"languages: [en, da, {language}")
    before = load_study(folder.path, with_gaps=True)
    rows = Command(folder.path).table("wording", "export", "--messages")
    save(folder, [row for row in rows if row["instrument"] == "checkback"])
    after = load_study(folder.path, with_gaps=True)
    assert (after.digest, after.notes) == (before.digest, [])
    assert not any(own_words(each).messages or own_words(each).words for each in after.languages)


def test_a_region_has_its_languages_wording_unless_it_has_its_own(folder):
    folder.edit("study.yaml", "languages: [en, da]", "languages: [en, en-us, da_GL]")
    rows_of(folder, message("hello", "Hello."), message("saved", "Kept."), message("saved", "Saved!", "", "en-US"))
    require_wording(study := load_study(folder.path))
    texts = {each.id: list(each.texts.values()) for each in our_messages(study)}
    assert texts["hello"] == ["Hello.", "Hello.", "Hej."] and texts["saved"][:2] == ["Kept.", "Saved!"]


def test_an_old_sheet_never_overrules_the_crisis_text_in_the_study_file(folder):
    checkback = rows_of(folder, our_row("study", "crisis_help", en="Call the old number."))
    assert "row 2, column en is not used: study.yaml has its own 'crisis_help'" in checkback("check")
    assert "old number" not in load_study(folder.path).crisis_help.text("en")


def test_a_column_is_taken_by_its_languages_name_or_named_as_unused(folder):
    checkback = rows_of(folder, our_row("message", "hello", Dansk="Goddag.", Comments="checked", dk="Davs."))
    said = checkback("check")
    assert "own Danish ('da'): messages 1" in said
    assert "column comments is not used" in said and "column dk is not used" in said


@pytest.mark.parametrize(
    ("rows", "mistake"),
    [
        ([message("finnished", "Done.")], "row 2, column item: we have no message row 'finnished'. Did you mean"),
        ([message("finished", "Bye, {nickname}")], "row 2, column en: 'finished' cannot use {nickname}"),
        ([message("hello_name", "Hi {name.__class__}")], "cannot use {name.__class__}. It can use {name}"),
        ([message("your_link", "Here it is")], "'your_link' lacks {link}"),
        ([message("your_link", "Open {link}.")], "right beside {link}"),
        ([message("hello_name", "Hi {name")], "stray brace"),
        ([message("hello_name", "Hi {{name}}")], "stray brace"),
        ([message("hello", "Hi", "one")], "column code: 'hello' has no row with the code 'one'"),
        ([message("hello", "Hi") | {"ages": "5 to 7"}], "only an instrument's wording can differ by age"),
        ([message("hello", "Hi") | {"age band": "5 to 7"}], "call it 'ages'"),
        ([message("hello", "A"), message("hello", "B")], "row 2, column en gives another text for 'hello'"),
        ([message("hello", "A") | {"instrument": "mood"}], "must be 'checkback'"),
        ([message("need_a_break", "Tired? PAUSE helps.")], "names 'PAUSE', which we would not understand"),
        ([message("need_a_break", 'Træt? Skriv "pause".', "", "da")], "Add it to the word row 'later'"),
        ([message("finished", "Thanks. Text MORE for news.")], "names 'MORE'"),
        ([message("how_to_stop", "We write often.")], "names no word that we would understand as 'stop'"),
        ([word("latter", "x")], "we have no word row 'latter'"),
        ([word("numbers", "many", "21")], "'numbers' has no row with the code '21'"),
        ([word("skip", "back")], "'back' cannot be in 'skip': in 'en' it also means 'back'"),
        ([word("no", "ja", "", "da")], "in 'da' it also means 'yes'"),
        ([word("skip", "pass"), word("later", "Pass!")], "it also means 'later'"),
        ([word("yes", "afmeld")], "in 'da' it also means 'stop'"),
        ([word("stop", "ja")], "in 'da' it also means 'yes'"),
        ([word("numbers", "two", "3")], "it also means 'numbers 2'"),
        ([word("please", "help")], "it also means 'help'"),
        ([word("please", "two")], "it also means 'numbers 2'"),
        ([word("please", "not")], "it is also a negation"),
        ([word("back", "cancel")], "carriers take it for STOP"),
        ([word("thanks", "i want to die")], "it is heard as a risk phrase"),
        ([word("risk", "no")], "each would raise an urgent alert"),
        ([word("skip", "0")], "a number is an answer"),
        ([word("skip", "?")], "it holds no letter"),
        ([word("automatic", "i")], "so short"),
        ([our_row("study", "crisis", en="x")], "study.yaml has no text 'crisis'. Did you mean 'crisis_help'?"),
    ],
)
def test_a_mistake_is_refused_with_its_row(folder, rows, mistake):
    refusal = rows_of(folder, *rows).refusal("check")
    assert mistake in refusal and "wording/sheet.csv: row" in refusal


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ([message("finished", "Thanks 🙂")], "row 2, column en: 'finished' has 🙂, so an SMS holds 70"),
        ([message("finished", "Thank you. " * 15)], "'finished' takes 2 SMS segments, and ours takes 1"),
        ([message("hello_name", "A very warm hello to you, {name}, from everybody here at the clinic.")], "an invit"),
        ([message("finished", "Thanks from the NHS.")], "has 'NHS' in capitals"),
        ([message("need_a_break", "Tired? Have a rest.")], "names no word that we would understand as 'later'"),
        ([message("reply_to_start", "Answer to begin.")], "no longer tells them to reply 1"),
        ([message("finished", "That was the last question. Thank you!", "", "da")], "still in English: finished"),
        ([word("stop", "a lot")], "whoever types the option 'A lot' is taken to mean STOP"),
    ],
)
def test_what_may_not_be_meant_is_pointed_out(folder, rows, warning):
    assert warning in rows_of(folder, *rows)("check")


def test_a_sound_rewording_brings_no_warning(folder):
    before = Command(folder.path)("check").count("Warning")
    checkback = rows_of(
        folder,
        message("need_a_break", "Tired? Text PAUSE."),
        word("later", "pause"),
        message("how_to_stop", "SMS STOP to end."),
        message("web_break", "See you soon 🙂"),
    )
    assert checkback("check").count("Warning") == before


def test_screen_tries_the_sheets_risk_phrases(folder):
    (texts := folder.path / "texts.csv").write_text("text\nin the darkness\nin the garden\n")
    rows = rows_of(folder, word("risk", "the dark*")).table("screen", texts)
    assert [row["heard"] for row in rows] == ["1", "0"]
