from hypothesis import given
from hypothesis import strategies as st

from flows.answer_sheet import AnswerSheet, Key
from instruments.answers import answered
from instruments.schema import Instrument

INSTRUMENTS = tuple(
    Instrument.model_validate(
        {"id": name, "version": "1", "title": "T", "items": [{"id": i, "type": "text", "text": "?"} for i in "xyz"]}
    )
    for name in "abc"
)
KEYS = [Key(name, item) for name in "abc" for item in "xyz"]


@given(st.frozensets(st.sampled_from(KEYS)), st.sampled_from([*KEYS, Key("gone", "x"), Key("a", "gone")]))
def test_a_question_is_found_with_the_number_that_counting_from_the_start_gives(carried, position):
    own, sheet = [key for key in KEYS if key not in carried], AnswerSheet(INSTRUMENTS, {}, position, carried)
    assert [(each.number, each.key) for each in sheet.questions()] == list(enumerate(own, 1))
    if own:
        place, current = own.index(position) if position in own else 0, sheet.current()
        assert (current.number, current.key) == (place + 1, own[place])
        assert sheet.with_answer(current, answered("1")).position == next(iter(own[place + 1 :] or own[:place]), None)
