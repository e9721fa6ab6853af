"""Each template's scripts, run by R on a small rehearsal. `make plans` runs these, and `make test` does not."""

import csv
import re

import pytest

from scheduler.protocol.scaffold import template_names
from tests.plans.r import Results, needs_r, rscript
from tests.support.command import Command

pytestmark = needs_r

# How many are rehearsed, and the primary outcomes. The effect is large, so that so few can show it.
PLANS = {
    "starter": (12, ["Top problem, parent"]),
    "pride": (16, ["SDQ total difficulties", "Top problems (YTP)"]),
    "mice": (18, ["SDQ total difficulties"]),
    "mars": (12, ["CAPS-CA severity"]),
    "mind_my_mind": (12, ["SDQ impact, parent"]),
}
EFFECT = 3


def checkback(folder, *arguments):
    Command(folder, CHECKBACK_SECRET_KEY=None)(*arguments)


@pytest.fixture(scope="module")
def rehearsed(tmp_path_factory):
    """Each is played once, however many tests export it."""
    kept = {}

    def rehearse(template, effect=EFFECT, with_arms=True):
        if (key := (template, effect, with_arms)) not in kept:
            study, size = tmp_path_factory.mktemp(template), PLANS[template][0]
            checkback(study, "init", "--template", template)
            if template == "starter" and with_arms:
                with (study / "study.yaml").open("a", encoding="utf-8") as file:
                    file.write("arms: [treatment, usual_care]\n")
            checkback(study, "rehearse", "--participants", size, "--weeks", 2, "--effect", effect, "--keep")
            kept[key] = study / "rehearsal"
        return kept[key]

    return rehearse


@pytest.fixture
def exported(tmp_path):
    def export(study, *flags):
        checkback(study, "export", "analysis", "--out", tmp_path / "the analysis", *flags)
        return tmp_path / "the analysis"

    return export


def change_dataset(folder, change):
    with (folder / "dataset.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    with (folder / "dataset.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(change(rows))


def only_as_far_as_the_primary(folder):
    for script in (folder / "analysis").glob("[4-9]_*.R"):
        script.unlink()
    return folder


def test_every_template_is_tried():
    assert sorted(PLANS) == template_names()


@pytest.mark.parametrize("template", PLANS)
def test_the_primary_analysis_finds_a_planted_effect(rehearsed, exported, template):
    results = Results(exported(rehearsed(template), "--unblinded"))
    primary = results.where(analysis="primary")
    assert [row["outcome"] for row in primary] == PLANS[template][1]
    for row in primary:
        first_arm_is_lower = float(row["lower"]) > 0 if template == "mars" else float(row["upper"]) < 0
        assert first_arm_is_lower and float(row["p"]) < 0.05, row
    assert results.where(analysis="secondary", status="ok") and results.where(analysis="sensitivity", status="ok")
    assert all(row["note"] for row in results.rows if row["status"] != "ok")
    assert all(row["estimate"] for row in results.where(status="ok"))
    assert "Our choice." in results.page and "Left out</h2>" in results.page and "Made-up data." in results.page
    assert "Columns that the export lacks" not in results.page
    if template == "mars":  # direct treatment was made far worse
        assert primary[0]["non_inferiority"] == "Not shown"
    if template == "mice":  # the library has no key for PedsQL
        assert {row["status"] for row in results.where(outcome="PedsQL sleep")} == {"no data"}
        assert "PedsQL sleep, month 6" in results.page.partition("What could not be estimated</h2>")[2]
    if template == "mind_my_mind":
        tables = [f"Table {number}." for number in range(1, 6)] + [f"Appendix table {number}." for number in (1, 2, 3)]
        assert all(f">{each}" in results.page for each in ("Figure 1.", "Figure 2.", *tables))
        assert_the_gate_shuts_at_the_first_failure([row for row in results.rows if row["gatekeeping"]])
        assert {row["favours"] for row in results.where(gatekeeping="Significant")} == {"treatment"}


def assert_the_gate_shuts_at_the_first_failure(rows):
    passed = next((place for place, row in enumerate(rows) if not row["p"] or float(row["p"]) >= 0.05), 11)
    expected = ["Significant"] * passed + ["Stops here"] + ["Not tested"] * 10
    assert [row["gatekeeping"] for row in rows] == expected[:11]


def with_every_other_child_in_the_other_arm(rows):
    arms = sorted({row["arm"] for row in rows} - {""})
    children = sorted({(row["arm"], row["participant"]) for row in rows if row["arm"]})
    mixed = {child: arms[place % 2] for place, (_, child) in enumerate(children)}
    return [row | {"arm": mixed.get(row["participant"], "")} for row in rows]


@pytest.mark.parametrize("template", PLANS)
def test_it_finds_none_when_there_is_none(rehearsed, exported, template):
    """Only the starter is rehearsed anew, which is slow. The others get arms that say nothing of the effect."""
    if template == "starter":
        folder = exported(rehearsed(template, effect=0), "--unblinded")
    else:
        folder = exported(rehearsed(template), "--unblinded")
        change_dataset(folder, with_every_other_child_in_the_other_arm)
    primary = Results(only_as_far_as_the_primary(folder)).where(analysis="primary")
    # Not 0.05, at which one of the six would fail by chance after every fourth change to the rehearsal.
    assert primary and all(float(row["p"]) > 0.005 for row in primary), primary


@pytest.mark.parametrize("template", PLANS)
def test_a_blind_export_is_described_and_not_compared(rehearsed, exported, template):
    results = Results(exported(rehearsed(template)))
    assert {(row["status"], row["estimate"]) for row in results.where(analysis="primary")} == {("blind", "")}
    assert not results.where(status="failed") and not any(row["comparison"] for row in results.rows)
    assert {row.get("gatekeeping", "") for row in results.rows} <= {"", "Not judged"}
    assert "<strong>Blind.</strong>" in results.page
    assert not re.search(r"(?i)usual.care|counselling|phased", results.page)


def test_non_inferiority_is_judged_the_same_way_whichever_arm_the_study_lists_first(rehearsed, exported):
    folder = only_as_far_as_the_primary(exported(rehearsed("mars"), "--unblinded"))
    with (folder / "dataset_labels.R").open("a", encoding="utf-8") as file:
        file.write('dataset$arm <- factor(dataset$arm, c("direct", "phased"))\n')
    [row] = Results(folder).where(analysis="primary")
    assert (row["comparison"], row["non_inferiority"]) == ("direct - phased", "Not shown")


def test_a_masked_export_has_letters_and_says_that_the_therapist_is_missing(rehearsed, exported):
    results = Results(only_as_far_as_the_primary(exported(rehearsed("mice"), "--masked")))
    [row] = results.where(analysis="primary")
    assert (row["comparison"], float(row["p"]) < 0.05) == ("A - B", True)
    assert "no therapist effect" in row["note"] and "cluster" not in row["model"]
    assert not re.search(r"(?i)usual.care", results.page)


@pytest.mark.parametrize("template", PLANS)
def test_a_study_with_nobody_in_it_gets_a_page_that_says_so(tmp_path, exported, template):
    checkback(tmp_path / "new", "init", "--template", template)
    results = Results(exported(tmp_path / "new", "--unblinded"))
    assert {row["status"] for row in results.rows} <= {"no data", "not estimable"}
    assert results.where(analysis="primary")


def test_the_starter_without_arms_gives_the_change_over_time(rehearsed, exported):
    [row] = Results(exported(rehearsed("starter", 0, with_arms=False))).where(analysis="primary")
    assert (row["comparison"], float(row["upper"]) < 0) == ("week_18 - week_2", True)


def test_what_people_typed_stays_text(rehearsed, exported):
    folder, typed = exported(rehearsed("mice"), "--unblinded"), '=<b onclick="x">Næstved</b>", stop(1), "'
    change_dataset(
        folder, lambda rows: [row | {"site": typed, "sex": row["sex"].replace("female", typed)} for row in rows]
    )
    (folder / "analysis" / "9_site.R").write_text('record("secondary", people$site[1], no_data("None."))')
    for script in (folder / "analysis").glob("[3-5]_*.R"):
        script.unlink()
    results = Results(folder)
    assert "<b " not in results.page and "&lt;b onclick=&quot;x&quot;&gt;Næstved" in results.page
    assert results.rows[-1]["outcome"] == f"'{typed}"


def test_a_broken_step_and_a_fit_that_does_not_converge_are_shown_and_the_rest_runs(rehearsed, exported):
    folder = exported(rehearsed("starter"), "--unblinded")
    (folder / "analysis" / "a_first.R").write_text("""
        misspelt()
        stalled <- record("secondary", "Stalled", {
          rows <- visits("parent_top_problem_q1", "week_18", baseline = NA)
          model <- glm(value ~ arm, poisson, rows, control = list(maxit = 1))
          difference(new_fit(model, rows, "poisson"))
        })
        show_results("One step only", list(stalled))
    """)
    results = Results(folder, exit_code=1)
    assert "misspelt" in results.where(status="failed")[0]["note"] and "A script broke." in results.page
    assert results.where(outcome="Stalled", status="not converged") and "<td>Not converged</td>" in results.page
    assert results.where(analysis="primary", status="ok")


def test_a_missing_package_and_a_mistyped_setting_are_explained(rehearsed, exported):
    folder = exported(rehearsed("starter"))
    assert "imputations=N" in rscript(folder, "run.R", "imputation=5").stderr
    script = (folder / "run.R").read_text().replace('"mice")', '"mice", "Absent")')
    (folder / "run.R").write_text(script)
    done = rscript(folder, "run.R")
    assert done.returncode == 1 and "apt-get install --no-install-recommends r-cran-absent" in done.stderr
