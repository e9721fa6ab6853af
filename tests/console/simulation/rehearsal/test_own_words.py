from console.simulation.rehearsal.running import Rehearsal, play_on_scratch
from console.simulation.rehearsal.screens import Recogniser
from flows.language import Language, OwnText, OwnWords
from scheduler.protocol.loading import load_study
from tests.support.sheets import add_language


def test_a_study_is_rehearsed_in_a_language_from_the_sheet_with_other_digits(folder, tmp_path):
    add_language(folder, "fa", did_you_mean="{answer}? yes / no")
    folder.edit("study.yaml", "languages: [en, da, fa]", "languages: [fa, en]")
    figures = play_on_scratch(tmp_path, load_study(folder.path), Rehearsal(3, 1, 1), lambda done: None)
    assert any(burden.questions for burden in figures.burdens.values())
    assert not figures.verdicts.broken


def test_a_rewording_is_recognised_and_a_question_that_holds_its_words_is_not():
    texts = {("did_you_mean", ""): OwnText("{answer}, yes or no?", ""), ("not_understood", ""): OwnText("Sorry", "")}
    ours = ("Did you mean {answer}? Reply yes or no.", "Sorry, we did not understand that.")
    recogniser = Recogniser([Language.of("en", OwnWords(texts))], ours)
    assert recogniser.sees("Often, yes or no?") and recogniser.sees("Sorry\n\n(2/4) Was she tired?")
    assert not recogniser.sees("(3/4) Did she say Sorry today?")
