import pytest

from console.authoring.our_messages import our_messages
from console.authoring.protocol.page import render_protocol
from console.authoring.protocol.schedule import schedule_of
from scheduler.protocol.loading import load_study
from scheduler.protocol.scaffold import TEMPLATES, template_names
from tests.support.command import Command
from tests.support.surfer import Document


def text_of(study):
    return " ".join(Document(render_protocol(study)).words)


@pytest.mark.parametrize("template", template_names())
def test_every_text_is_there_in_every_language(template):
    study = load_study(TEMPLATES / template)
    wordings = [each for name in study.asked_of_families for _, _, each in study.files[name].instrument.wordings()]
    wordings += [study.title, study.crisis_help, *filter(None, (role.crisis_help for role in study.roles.values()))]
    texts = {each.text(language) for each in wordings for language in study.languages}
    texts |= {text for message in our_messages(study) for text in message.texts.values()}
    page = text_of(study)
    assert [text for text in texts if " ".join(text.split()) not in page] == []
    assert ("This is a draft" in page) == bool(study.without_wording)


def test_the_grid_says_who_is_asked_what_and_on_which_condition(folder):
    schedule = schedule_of(load_study(folder.path))
    [grid] = schedule.grids
    assert [column.name for column in grid.columns] == ["Week 2", "Week 4", "Week 18"]
    assert grid.columns[0].cells == {
        ("child", "top_problem"): [],
        ("parent", "top_problem"): [],
        ("parent", "nights"): [],
        ("child", "mood"): [1],
    }
    assert schedule.conditions == ["age >= 10"] and grid.columns[2].questions == {"teacher": 5}


def test_a_plain_message_and_a_long_diary_are_in_the_schedule(folder):
    added = """\
  - {id: soon, after: session, at: -1 day, tell: [{to: parent, text: {en: "See you {date}.", da: "Vi ses {date}."}}]}
  - {id: "day_{day}", after: randomised, days: 1-28, ask: [{instrument: mood, of: child}]}
"""
    folder.edit("study.yaml", "chat:", f"{added}chat:")
    page = text_of(load_study(folder.path))
    for part in (
        "Week 18 Soon Day 1 to day 28 (28 times)",
        "A message that asks nothing ●",
        "Soon, to the parent. 1 day before “Session”. Vi ses {date}.",
        "Every day from 1 to 28 days after “Randomised” From when it is due until that day ends. After 3 hours, a rem",
    ):
        assert part in page


def test_age_bands_and_markup_are_shown_as_text(folder):
    folder.edit("instruments/mood.yaml", 'en: "Did you laugh today?"', 'en: "Laugh <b>?", en 5-7: "Giggle?"')
    assert "Laugh <b>? Ages 5-7: Giggle?" in text_of(load_study(folder.path))


def test_options_have_the_numbers_that_a_chat_gives_them(folder):
    folder.edit("instruments/mood.yaml", "en: Yes,", "en: 1=Yes,")
    folder.edit("instruments/mood.yaml", "en: No,", "en: 0=No, en 5-7: 0=Nope,")
    page = text_of(load_study(folder.path))
    assert "today? 1=Yes 0=No Ages 5-7: 1=Yes 0=Nope" in page and "tired? 1 Not at all 2 A little" in page


def test_arabic_runs_right_to_left_and_a_study_s_own_words_replace_ours(folder):
    folder.edit("study.yaml", "languages: [en, da]", "languages: [en, ar]")
    (folder.path / "wording").mkdir()
    (folder.path / "wording/own.csv").write_text("instrument,part,item,code,ar\ncheckback,message,hello,,أهلا", "utf-8")
    assert '<p lang="ar" dir="rtl">أهلا</p>' in render_protocol(load_study(folder.path, with_gaps=True))


def test_nothing_is_told_that_helps_to_foretell_a_draw(folder):
    scheme = "arms: [a, b]\nrandomisation: {method: blocks, block_sizes: [4, 6]}\n"
    before = render_protocol(load_study(folder.path))
    folder.append("study.yaml", scheme)
    assert render_protocol(load_study(folder.path)) == before


def test_the_command_writes_a_page_and_replaces_no_other_kind_of_file(folder):
    checkback = Command(folder.path)
    checkback("protocol")
    assert (folder.path / "protocol.html").read_text(encoding="utf-8") + "\n" == checkback("protocol", "--out", "-")
    assert "is not replaced" in checkback.refusal("protocol", "--out", folder.path / "study.yaml")
