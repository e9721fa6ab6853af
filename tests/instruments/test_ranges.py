from random import Random

import pytest

from console.analysis.report.axes import Axes
from instruments.answers import answered
from instruments.documents import parse_document
from instruments.loading import Shelf, library_ids, load_instrument
from instruments.numbers import as_number
from instruments.ranges import range_of
from instruments.scoring import score

ITEMS = """\
id: trial
version: 1
title: Trial
items:
  - {id: q1..q3, range: [1, 4], text: How much?}
  - {id: extra, range: [1, 4], if: q1 > 1, text: And then?}
  - {id: hours, type: number, min: 0, text: How long?}
scores:
  raw: {sum: [q1..q3]}
"""


@pytest.mark.parametrize(
    ("scale", "expected"),
    [
        ("sum: [q1..q3], reverse: [q2]", (1 + 1 + 1, 4 + 4 + 4)),
        ("mean: [q1..q3]", (1, 4)),
        ("sum: [q1..q3], recode: {1: 0, 2: 0, 3: 1, 4: 2}", (0, 2 + 2 + 2)),
        ("sum: [q1, extra], not_asked: 0", (1 + 0, 4 + 4)),
        ("formula: (12 - raw) * 100 / 9", (0, 100)),
        ("formula: 'max(q1, q2 + 1) if q3 > 1 else missing'", (2, 5)),
        ("formula: abs(q1 - q2)", (0, 3)),
        ("formula: raw >= 6", (0, 1)),
        ("formula: raw, lookup: {3: 20, 12: 80}", (20, 80)),
        ("formula: raw, by: q1, norms: {1: [5, 2], 2: [6, 1]}", (20, 110)),
        ("formula: hours, chart: [0, 24]", (0, 24)),
        ("formula: raw + hours", None),
        ("formula: raw / (q1 - 2)", None),
        ("needs_key: true", None),
    ],
)
def test_a_scores_range_follows_from_its_key(scale, expected):
    instrument = load_instrument(parse_document(f"{ITEMS}  total: {{{scale}}}\n", "trial.yaml")).instrument
    assert range_of(instrument, "total") == expected


def test_no_library_score_falls_outside_its_range():
    random, compared = Random(1), 0
    for instrument in (Shelf().get(name).instrument for name in library_ids()):
        for pick in (lambda codes: codes[0], lambda codes: codes[-1], random.choice):
            answers = {item.id: answered(pick(item.codes)) for item in instrument.items if item.codes}
            for name, shown in score(instrument, answers).items():
                if (value := as_number(shown or "")) is not None and (ends := range_of(instrument, name)):
                    assert ends[0] - 0.01 <= value <= ends[1] + 0.01, (instrument.id, name)
                    compared += 1
    assert compared > 200


@pytest.mark.parametrize(
    ("scale", "values", "ticks"),
    [
        ((0, 27), [3, 4], [0, 5, 10, 15, 20, 27]),
        ((1, 10), [5], list(range(1, 11))),
        ((36, 252), [100], [36, 100, 150, 200, 252]),
        ((0, 6), [7], list(range(8))),
    ],
)
def test_a_chart_runs_from_one_end_of_the_scale_to_the_other(scale, values, ticks):
    assert Axes.spanning((), scale, values).ticks == ticks
