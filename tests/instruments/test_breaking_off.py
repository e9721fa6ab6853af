"""An item never reached is not an item ruled out."""

import pytest

from flows.answer_sheet import AnswerSheet
from flows.vocabulary import LANGUAGES
from instruments.answers import answered
from instruments.items import Kind
from instruments.loading import Shelf, library_ids
from instruments.scoring import score, score_as_reached
from tests.support.instruments import answers, instrument

ITEMS = """\
items:
  - {id: a, range: [0, 3], text: Q}
  - {id: b, range: [0, 3], text: Q}
  - {id: c, range: [0, 3], text: Q, if: a != 0}
scores:
  inner: {sum: [b]}
"""
# Their owners' keys pro-rate, which reads nothing into a missing item.
PRO_RATED = {
    "sdq": "emotional conduct hyperactivity peer prosocial internalising externalising total",
    "rcads": "separation social generalised panic obsessive_compulsive depression total_anxiety total",
}


@pytest.mark.parametrize(
    ("rule", "row", "expected"),
    [
        ("sum: [a, b], min_answered: 1, fill: 0", "3 -", "3"),
        ("sum: [a, b], min_answered: 1, fill: 0", "3", None),
        ("sum: [a, b], min_answered: 1", "3", "6"),
        ("mean: [b, c], min_answered: 1", "0 2 x", "2"),
        ("mean: [b, c], min_answered: 1", "1 2", None),
        ("sum: [b, c], not_asked: 0", "0 2 x", "2"),
        ("sum: [b, c], not_asked: 0", "1 2", None),
        ("sum: [a, inner], min_answered: 1, fill: 0", "3 -", "3"),
        ("sum: [a, inner], min_answered: 1, fill: 0", "3", None),
        ("formula: a + (b if answered(b) else 0)", "3 -", "3"),
        ("formula: a + (b if answered(b) else 0)", "3", None),
        ("formula: a >= 2 or b >= 2", "3", "1"),
    ],
)
def test_nothing_is_read_into_an_item_that_was_never_reached(rule, row, expected):
    assert score_as_reached(instrument(f"{ITEMS}  s: {{{rule}}}"), answers("abc", row))["s"] == expected


def breaks(form, end):
    """The answers after each question, of somebody who always chooses one end of the scale."""
    sheet = AnswerSheet((form,), {})
    while question := sheet.current():
        item = question.item
        codes = list(item.codes) or [str(item.min or 0), str(item.max or 1)]
        sheet = sheet.with_answer(question, answered("words" if item.kind is Kind.TEXT else codes[end]))
        yield sheet.of(form)


@pytest.mark.parametrize("name", library_ids())
def test_no_library_score_of_a_broken_off_form_could_be_changed_by_going_on(name):
    form = Shelf().get(name, LANGUAGES).instrument
    pro_rated = PRO_RATED.get(name.split("_")[0], "").split()
    lowest, highest = ([*breaks(form, end)] for end in (0, -1))
    for own, other in ((lowest, highest), (highest, lowest)):
        assert score_as_reached(form, own[-1]) == score(form, own[-1])
        for so_far in own[:-1]:
            found = {n: v for n, v in score_as_reached(form, so_far).items() if v is not None and n not in pro_rated}
            for rest in (own[-1], other[-1]) if found else ():
                assert found.items() <= score(form, {**rest, **so_far}).items(), list(so_far)[-1]
