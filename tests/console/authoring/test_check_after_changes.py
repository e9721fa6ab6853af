"""What `check` says after a study has changed."""

from scheduler.protocol.loading import load_study
from scheduler.timing.changes import preview_amendment
from tests.support.command import Command
from tests.support.folders import family
from tests.support.sheets import add_language


def test_a_translation_of_an_old_crisis_text_is_pointed_out(folder):
    add_language(folder, "sv")
    folder.edit("study.yaml", "Call 112.", "Call 999.")
    [note] = load_study(folder.path).notes
    assert "OUT OF DATE: make sure that 'sv' in that row" in note


def test_the_sheets_that_the_console_has_put_aside_bring_no_warning(folder):
    (folder.path / "wording/replaced").mkdir(parents=True)
    assert "is not read" not in Command(folder.path)("check")


async def test_dropping_a_language_that_families_read_is_pointed_out(world):
    world.enrol(family(language="da"))
    world.folder.edit("study.yaml", "languages: [en, da]", "languages: [en]")
    changes = preview_amendment(world.database, load_study(world.folder.path))
    assert "'da' is not among the languages, so its readers (3) are written to in 'en'" in changes


def test_a_translation_into_a_language_that_the_study_lacks_is_no_edit(store):
    store.enrol()
    store.folder.edit("instruments/mood.yaml", "da: Humør}", "da: Humør, fr: Humeur}")
    assert preview_amendment(store.database, store.study) == []
    store.folder.edit("instruments/mood.yaml", "da: Humør,", "da: Dit humør,")
    assert "mood is edited" in preview_amendment(store.database, store.study)[0]
