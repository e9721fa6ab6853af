from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, pairwise
from random import Random
from statistics import mean

import pytest

from instruments.mistakes import InputError
from scheduler.records.people import find_participant
from storage.tables import Allocation, Draw
from tests.support.folders import family
from tests.support.world import TESTER
from trial import allocation
from trial.drawing import Rules, Urn

EVEN = {"a": 1, "b": 1}
BLOCKS = "arms: [a, b]\nrandomisation: {method: blocks, block_sizes: [2, 4], strata: {site: site}}\n"


def simulate(rules, seed, size):
    urn, random, drawn = Urn(rules, f"{seed:064x}", {}), Random(seed), []
    for _ in range(size):
        strata = {name: random.choice("xxyz") for name in rules.strata}
        drawn.append((strata, urn.draw(strata)))
        urn.count(*drawn[-1])
    return drawn


def gap(drawn, **levels):
    return sum(1 if arm == "a" else -1 for strata, arm in drawn if levels.items() <= strata.items())


def test_blocks_keep_every_stratum_within_half_the_largest_block_and_vary_in_size():
    uneven_after_twelve = 0
    for seed in range(100):
        drawn = simulate(Rules("blocks", EVEN, ["site"], [2, 4, 6]), seed, 200)
        for site in "xyz":
            course = list(accumulate(1 if arm == "a" else -1 for strata, arm in drawn if strata["site"] == site))
            assert max(map(abs, course)) <= 3
            uneven_after_twelve += course[11] != 0
    assert uneven_after_twelve > 30, "blocks of any one of the sizes would always be even there"


@pytest.mark.parametrize(
    "rules", [Rules("blocks", EVEN, [], [4, 6]), Rules("minimisation", EVEN, ["site"], chance="0.8")]
)
def test_each_place_is_as_likely_to_get_either_arm(rules):
    firsts = Counter((place, arm) for seed in range(1000) for place, (_, arm) in enumerate(simulate(rules, seed, 6)))
    assert all(440 < firsts[place, "a"] < 560 for place in range(6))


def test_minimisation_balances_every_factor_far_better_than_a_coin():
    factors = ["disorder", "autism", "age", "disability"]
    trials = [simulate(Rules("minimisation", EVEN, factors, chance="0.8"), seed, 334) for seed in range(20)]
    gaps = [abs(gap(drawn, **{name: level})) for drawn in trials for name in factors for level in "xyz"]
    assert mean(gaps) < 2.5 and max(gaps) <= 10  # a coin would leave a mean gap of about 8


def test_minimisation_takes_the_best_arm_as_often_as_it_is_told():
    drawn = simulate(Rules("minimisation", EVEN, [], chance="0.8"), 1, 4000)
    course = [0, *accumulate(1 if arm == "a" else -1 for _, arm in drawn)]
    assert mean(abs(after) < abs(before) for before, after in pairwise(course) if before) == pytest.approx(
        0.8, abs=0.03
    )


@pytest.mark.parametrize(
    "rules",
    [Rules("blocks", {"a": 2, "b": 1}, ["s"], [3, 6]), Rules("minimisation", {"a": 2, "b": 1}, ["s"], chance="0.9")],
)
def test_an_uneven_ratio_is_kept(rules):
    assert Counter(arm for _, arm in simulate(rules, 3, 600))["a"] == pytest.approx(400, abs=8)


def test_what_a_seed_draws_never_changes_between_releases():
    schemes = (Rules("blocks", EVEN, [], [2, 4]), Rules("minimisation", EVEN, [], chance="0.8"))
    assert ["".join(arm for _, arm in simulate(rules, 7, 16)) for rules in schemes] == [
        "ababbbaaababaabb",
        "baabbabbaaabaabb",
    ]


def enrolled(store, rules=BLOCKS, count=12):
    store.folder.append("study.yaml", rules)
    store.enrol(*(family(f"H{n}", randomised="", site=("North", "South")[n % 2]) for n in range(count)))
    study = store.study

    def randomise(number):
        try:
            return store.do(lambda tx: allocation.randomise(tx, study, TESTER, find_participant(tx, f"H{number}")).arm)
        except InputError as error:
            return str(error)

    return randomise


def test_people_who_click_at_once_get_one_draw_each_and_none_twice(store):
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(enrolled(store), [number for number in range(12) for _ in range(2)]))
    assert sum("already randomised" in each for each in results) == 12
    assert store.do(allocation.verify) == (12, [])


@pytest.mark.parametrize(
    ("table", "fault"), [(Allocation, "is not in the arm"), (Draw, "is not what the scheme gives")]
)
def test_a_changed_arm_is_found(store, table, fault):
    arms = list(map(enrolled(store), range(4)))
    store.do(lambda tx: tx.change(tx.all(table)[2], arm="b" if arms[2] == "a" else "a"))
    assert fault in store.do(allocation.verify)[1][0]


def test_the_scheme_cannot_change_by_accident(store, checkback):
    enrolled(store)(0)
    store.folder.edit("study.yaml", "[2, 4], strata", "[2], strata")
    assert "a new 'version'" in checkback.refusal("randomise", "H1")
    store.folder.edit("study.yaml", "method: blocks", "version: 2, method: blocks")
    checkback("randomise", "H1")
    assert "All 2 draws" in checkback("allocation", "verify")


def test_an_uploaded_list_is_followed_in_order_and_never_shown(store, checkback):
    randomise = enrolled(store, "arms: [alpha, beta]\nrandomisation: {method: list, strata: {site: site}}\n")
    path = store.folder.path / "list.csv"
    path.write_text("No;Site;Arm\n1;NORTH;beta\n2;South;alpha\n3;North;gamma\n")
    assert "row 4, column arm" in (said := checkback.refusal("allocation", "upload", path)) and "gamma" not in said
    path.write_text(path.read_text().replace("gamma", "Alpha"))
    assert "site north: 2 places" in checkback("allocation", "upload", path)
    assert "already uploaded" in checkback.refusal("allocation", "upload", path)
    assert [randomise(n)[:26] for n in (0, 2, 1, 4)] == ["beta", "alpha", "alpha", "The list has no place left"]
    assert store.do(allocation.verify) == (3, [])
