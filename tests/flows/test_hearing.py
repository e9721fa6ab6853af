"""In every state, each kind of message is used, or recognised, or put in front of a person."""

from datetime import date
from functools import cache
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from flows import steps
from flows.answer_sheet import AnswerSheet
from flows.state import Chat, Concern, Context, Form, Phase, Reply, Standing, Subject
from scheduler.protocol.loading import load_study

TODAY = date(2027, 2, 15)
READ_BY_A_PERSON = {Concern.TO_READ, Concern.ANSWER_TO_READ, Concern.RISK_PHRASE}
SUBJECT = Subject("Alma", "being left alone", "Jonas", False, False, TODAY, TODAY)

# Made up, and model-written. None is on a list of risk phrases, and many look like something that the bot could use.
OWN_WORDS = [
    *("things are odd at ours", "so scared", "bruises", "🔪", "😭", "2 boys follow her", "never mind me"),
    *("2 - but only at dad's", "yes and it got worse", "no one comes", "stop him", "back at the clinic", "skip school"),
    *("thanks for everything, goodbye", "ring 20 30 00 77", "20300077", "det er svært", "mujhe darr lagta hai"),
]
NEEDS_NOBODY = ["1", "2", "77", "thanks", "Thank you so much x", "👍", "BACK", "later", "STOP", "start"]


@cache
def sheets():
    """At each question of the test study."""
    files = load_study(Path(__file__).parents[1] / "support/study").files
    sheet = AnswerSheet(tuple(files[name].instrument for name in ("top_problem", "nights")), {})
    return [sheet.at(question) for question in sheet.questions()]


@st.composite
def states(draw, noted=None):
    standing = draw(st.sampled_from([Standing.KNOWN] * 4 + list(Standing)))
    phase = draw(st.sampled_from(Phase)) if standing is Standing.KNOWN else Phase.IDLE
    sheet = None if phase in (Phase.IDLE, Phase.CLOSED, Phase.CODE) else draw(st.sampled_from(sheets()))
    rarely = st.sampled_from([False, False, False, True])
    flags = {name: draw(rarely) for name in ("stopped", "choosing_language", "resting")}
    is_noted = draw(rarely) and phase is not Phase.ASKING if noted is None else noted
    chat = Chat(phase, unclear=draw(st.integers(0, 4)), noted=is_noted, **flags)
    where = {"standing": standing, "subject": sheet and SUBJECT, "may_assure": draw(st.booleans())}
    return Context("Harbour", "desk", "Call 112.", "en", ("en", "da"), TODAY, **where), chat, sheet


def concerns(step):
    return {concern for concern, _ in step.concerns}


@settings(max_examples=1500)
@given(
    states(),
    st.sampled_from(OWN_WORDS),
    st.sampled_from([Form.TEXT, Form.FIELD, Form.EARLY, Form.EDIT, Form.AUTOMATIC]),
)
def test_their_own_words_reach_a_person(state, text, form):
    assert concerns(steps.step(*state, Reply(text, form))) & READ_BY_A_PERSON


@settings(max_examples=400)
@given(states(), st.sampled_from(["", *NEEDS_NOBODY]) | st.text(max_size=20))
def test_a_picture_reaches_a_person_whatever_its_caption_and_answers_nothing(state, caption):
    step = steps.step(*state, Reply(caption, Form.MEDIA))
    assert concerns(step) & READ_BY_A_PERSON
    assert step.sheet is None or step.sheet.answers == state[2].answers


@settings(max_examples=600)
@given(
    states(),
    st.lists(st.from_regex("zq[a-z]{3,6}", fullmatch=True), min_size=1, max_size=3),
    st.sampled_from(NEEDS_NOBODY),
)
def test_a_word_that_we_do_not_know_reaches_a_person_whatever_stands_beside_it(state, words, known):
    assert concerns(steps.step(*state, Reply(f"{known}, {' '.join(words)}"))) & READ_BY_A_PERSON


@settings(max_examples=600)
@given(states(noted=False), st.sampled_from(NEEDS_NOBODY))
def test_answers_slips_commands_and_thanks_trouble_nobody(state, text):
    _, chat, sheet = state
    is_free_text = chat.phase is Phase.ASKING and sheet.current().item.kind == "text" and text.isdigit()
    assert is_free_text or not concerns(steps.step(*state, Reply(text))) & READ_BY_A_PERSON


@settings(max_examples=600)
@given(states(), st.sampled_from(OWN_WORDS))
def test_the_family_is_told_only_when_it_may_be_and_gets_no_apology_and_no_question(state, text):
    context, chat, sheet = state
    step = steps.step(*state, Reply(text))
    may_be_told = context.may_assure and not chat.stopped and context.standing is not Standing.WITHDRAWN
    assert step.is_crisis or any("Call 112." in said for said in step.says) == may_be_told
    if step.sheet is sheet and not step.chat.guess:
        assert step.prompt is None and step.chat.phase is chat.phase and "Sorry" not in " ".join(step.says)
