import re
from pathlib import Path

import pytest

from flows.sms import costly_characters
from flows.vocabulary import LANGUAGES
from instruments.answers import answered
from instruments.examples import failing_examples
from instruments.loading import Shelf, library_ids
from instruments.scoring import first_band, rules_met

OURS = {"top_problem", "youth_top_problems", "background", "service_use", "school_attendance", "booklet_use"}
TABLE = (Path(__file__).parents[2] / "docs/library.md").read_text(encoding="utf-8")


def library(name):
    return Shelf().get(name, LANGUAGES)


@pytest.mark.parametrize("name", library_ids())
def test_every_key_has_worked_examples_that_hold(name):
    instrument = library(name).instrument
    assert list(failing_examples(instrument)) == []
    assert bool(instrument.examples) == (len(instrument.scores) > len(instrument.keys_needed))
    assert all(getattr(instrument.about, part) for part in ("owner", "licence", "ages", "key"))


@pytest.mark.parametrize("name", library_ids())
def test_only_our_own_instruments_have_wording_and_it_is_cheap_to_send(name):
    file = library(name)
    assert any(slot.texts for slot in file.slots) == (not file.gaps) == (name in OURS)
    texts = [text for slot in file.slots for language, text in slot.texts.items() if language not in ("hi", "ar")]
    assert costly_characters("".join(texts).replace("Sí", "")) == []  # Spanish cannot say yes without it


@pytest.mark.parametrize("name", library_ids())
def test_the_manual_says_whether_each_key_was_checked(name):
    [row] = [line for line in TABLE.splitlines() if re.match(rf"\|[^|]*`{name}`", line)]
    instrument = library(name).instrument
    assert ("**needs" in row) == bool(instrument.keys_needed)
    assert row.endswith("| No |") == (not instrument.about.checked)


@pytest.mark.parametrize(
    ("name", "fillers"),
    [("scas_child", {11, 17, 26, 31, 38, 43, 45}), ("scas_parent", {39}), ("ders", set()), ("ades", set())],
)
def test_subscales_share_out_the_items_without_overlap(name, fillers):
    instrument = library(name).instrument
    parts = [part for scale, rule in instrument.scores.items() if scale != "total" for part in rule.parts]
    assert sorted(parts) == sorted(set(instrument.by_id) - {f"q{n}" for n in fillers})


def test_rcads_total_anxiety_is_made_of_the_five_anxiety_scales():
    scores = library("rcads_child").instrument.scores
    five = [scores[name].parts for name in ("separation", "social", "generalised", "panic", "obsessive_compulsive")]
    assert sorted(scores["anxiety_points"].parts) == sorted(part for parts in five for part in parts)
    assert sorted([*scores["anxiety_points"].parts, *scores["depression"].parts]) == sorted(scores["all_points"].parts)


@pytest.mark.parametrize(
    ("name", "scale", "bands"),
    [
        ("sdq_parent", "total", {13: "close_to_average", 14: "slightly_raised", 17: "high", 20: "very_high"}),
        ("sdq_parent", "prosocial", {8: "close_to_average", 7: "slightly_lowered", 6: "low", 5: "very_low"}),
        ("sdq_teacher_followup", "total", {11: "close_to_average", 12: "slightly_raised", 19: "very_high"}),
        ("sdq_self", "conduct", {3: "close_to_average", 4: "slightly_raised", 6: "very_high"}),
        ("sdq_parent_2_4", "total", {20: None}),
        ("phq9", "total", {4: "minimal", 5: "mild", 19: "moderately_severe", 20: "severe"}),
        ("cries13", "total", {29: "negative", 30: "positive"}),
    ],
)
def test_bands_begin_at_their_published_scores(name, scale, bands):
    rule = library(name).instrument.scores[scale]
    assert {score: first_band(rule, str(score)) for score in bands} == bands


@pytest.mark.parametrize(
    ("name", "item", "code", "fires"),
    [
        ("phq9", "q9", "1", True),
        ("phq9", "q8", "3", False),
        ("mfq_child", "q16", "2", True),
        ("mfq_child", "q16", "1", False),
        ("mfq_parent", "q19", "1", True),
    ],
)
def test_a_safety_item_fires_on_its_own(name, item, code, fires):
    assert bool(rules_met(library(name).instrument, {item: answered(code)})) == fires
