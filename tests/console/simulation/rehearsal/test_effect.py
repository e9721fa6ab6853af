from datetime import UTC, datetime, timedelta
from random import Random
from statistics import fmean, variance
from types import SimpleNamespace

import pytest

from console.simulation.made_up_families import RELIEF, SEVERITY
from console.simulation.rehearsal.effect import Effect
from console.simulation.rehearsal.evidence import Occasion
from console.simulation.rehearsal.families import Family
from console.simulation.rehearsal.forms import as_asked, draw_form
from instruments.scoring import score
from scheduler.protocol.loading import load_study
from scheduler.protocol.scaffold import TEMPLATES
from tests.support.command import Command

CAME = datetime(2022, 1, 3, tzinfo=UTC)


def in_arm(arm, weeks):
    """All that the effect asks of a transaction."""
    return SimpleNamespace(now=CAME + timedelta(weeks=weeks), first=lambda *_, **__: arm and SimpleNamespace(arm=arm))


def distance(template, size, timepoint, weeks, name, scale):
    """The first arm minus the second, in standard deviations, over 300 families in each."""
    study, random = load_study(TEMPLATES / template), Random(1)
    effect, instrument, arms = Effect(study, size), study.files[name].instrument, []
    for arm in study.arms:
        arms.append(scores := [])
        for number in range(300):
            family = Family(number, {}, random, CAME, random.uniform(*SEVERITY), random.uniform(*RELIEF))
            level = effect.level(in_arm(arm, weeks), family, Occasion("", timepoint, "", 1), instrument)
            scores.append(float(score(instrument, as_asked(instrument, draw_form(instrument, random, level)))[scale]))
    return (fmean(arms[0]) - fmean(arms[1])) / fmean(map(variance, arms)) ** 0.5


@pytest.mark.parametrize(
    ("template", "size", "timepoint", "weeks", "instrument", "scale", "expected"),
    [
        ("mind_my_mind", 1, "week_18", 22, "sdq_parent_followup", "impact", -1),  # most lie at its floor by then
        ("pride", 0.5, "week_6", 8, "sdq_self_followup", "total", -0.5),
        ("pride", 1, "week_6", 8, "swemwbs", "total", 1),  # more well-being is better
        ("mars", -1, "t3", 14, "caps_ca", "total", 1),
        ("mars", 0, "t3", 14, "caps_ca", "total", 0),
    ],
)
def test_the_arms_part_by_the_size_asked_for(template, size, timepoint, weeks, instrument, scale, expected):
    assert distance(template, size, timepoint, weeks, instrument, scale) == pytest.approx(expected, abs=0.25)


@pytest.mark.parametrize(
    ("arm", "timepoint", "instrument", "is_moved"),
    [
        ("treatment", "week_2", "sxs_parent", True),
        ("treatment", "baseline", "sdq_teacher", False),
        ("treatment", "session", "session_record", False),
        (None, "week_2", "sxs_parent", False),
    ],
)
def test_only_scores_that_follow_the_draw_are_moved(arm, timepoint, instrument, is_moved):
    study, family = load_study(TEMPLATES / "mind_my_mind"), Family(1, {}, Random(1), CAME, 0.5, 0)
    level = Effect(study, 1).level(
        in_arm(arm, 5), family, Occasion("", timepoint, "", 1), study.files[instrument].instrument
    )
    assert (level != 0.5) is is_moved


def test_a_low_level_gives_a_low_score_also_where_yes_is_listed_before_no():
    ecbi = load_study(TEMPLATES / "mind_my_mind").files["ecbi"].instrument
    scores = score(ecbi, as_asked(ecbi, draw_form(ecbi, Random(1), -1)))
    assert (scores["intensity"], scores["problem"]) == ("36", "0")


def test_the_effect_reaches_the_stored_answers_and_the_folder_says_so(folder):
    folder.append("study.yaml", "arms: [treatment, usual_care]\n")
    Command(folder.path, CHECKBACK_SECRET_KEY=None)("rehearse", "--participants", 4, "--effect", 3, "--keep")
    kept, ratings = folder.path / "rehearsal", {"treatment": [], "usual_care": []}
    for row in Command(kept, CHECKBACK_SECRET_KEY=None).table("export", "answers", "--unblinded"):
        if row["instrument"] == "top_problem" and row["value"]:
            ratings[row["arm"]].append(int(row["value"]))
    assert fmean(ratings["treatment"]) < fmean(ratings["usual_care"]) - 2
    assert "better by 3 standard deviations" in (kept / "MADE-UP.txt").read_text()


@pytest.mark.parametrize(("size", "remedy"), [("1", "List them in study.yaml"), ("nan", "number"), ("4", "range")])
def test_an_effect_that_cannot_be_planted_is_refused(folder, size, remedy):
    assert remedy in Command(folder.path).refusal("rehearse", "--effect", size)
