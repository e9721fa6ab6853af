"""The command that sets the scripts beside the data. Running them is tried in tests/plans."""

import csv
import errno
import shutil

import pytest

from console.analysis.exports import analysis
from scheduler.protocol.scaffold import template_names, write_study
from tests.console.analysis.exports.test_command import disclosures


@pytest.fixture
def plan(store):
    (store.folder.path / "analysis").mkdir(exist_ok=True)
    for old in (store.folder.path / "analysis").iterdir():
        old.unlink()
    (script := store.folder.path / "analysis" / "plan.R").write_text("say('Ours')\n")
    return script


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("template", template_names())
def test_a_new_study_has_its_templates_scripts(tmp_path, template):
    scripts = [name for name in write_study(tmp_path, template) if name.startswith("analysis/")]
    assert scripts and all((tmp_path / name).read_bytes().isascii() for name in scripts)


@pytest.mark.parametrize(
    ("flags", "blinding"), [([], "pooled"), (["--masked"], "masked"), (["--unblinded"], "unblinded")]
)
def test_the_data_are_those_of_export_dataset_and_the_arms_are_audited(
    trial, store, checkback, plan, out, flags, blinding
):
    checkback("export", "analysis", "--out", out / "a", *flags)
    assert disclosures(store) == [["analysis", blinding]] * bool(flags)
    checkback("export", "dataset", "--format", "csv", "--out", out, *flags)
    written = files(out / "a")
    assert written["dataset.csv"] == (out / "dataset.csv").read_bytes()
    assert written["analysis/plan.R"] == plan.read_bytes()
    assert {"run.R", "helpers/models.R", "dataset_labels.R", "report.html"} <= set(written)
    assert dict(csv.reader(written["about.csv"].decode().splitlines()))["blinding"] == blinding


def test_another_format_comes_beside_the_one_that_r_reads(checkback, plan, out):
    checkback("export", "analysis", "--out", out, "--format", "xlsx")
    assert {"dataset.csv", "dataset.xlsx"} <= set(files(out))


def test_without_r_it_says_what_to_install(checkback, plan, out, monkeypatch):
    monkeypatch.setenv("PATH", "")
    said = checkback("export", "analysis", "--out", out)
    assert "r-base-core" in said and "r-cran-lmertest" in said and '"lmerTest"' in said


def test_a_study_without_scripts_is_told_how_to_get_them(store, checkback, plan, out):
    shutil.rmtree(plan.parent)
    assert "init --template starter" in checkback.refusal("export", "analysis", "--out", out, "--unblinded")
    assert (disclosures(store), files(out)) == ([], {})


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("", "--out FOLDER"),
        ("--out {out} --excel", "--out FOLDER"),
        ("--out {out} --unblinded", "Choose one"),
        ("--out {out} --format xslx", "Did you mean 'xlsx'?"),
        ("--out {out} --format redcap", "Use `export dataset`"),
        ("--out {out}/absent/a", "there is no such folder"),
        ("--out {study}", "neither an empty folder nor an earlier analysis"),
        ("--out {study}/study.yaml", "neither an empty folder nor an earlier analysis"),
        ("--out {study}/analysis", "where the study keeps its scripts"),
    ],
)
def test_a_mistake_is_explained_and_changes_nothing(store, checkback, plan, out, words, remedy):
    arguments = [word.format(out=out, study=store.folder.path) for word in words.split()]
    assert remedy in checkback.refusal("export", "analysis", "--masked", *arguments)
    assert (disclosures(store), files(out), list(files(plan.parent))) == ([], {}, ["plan.R"])


def test_exporting_again_takes_away_the_old_results_and_scripts(checkback, plan, out):
    checkback("export", "analysis", "--out", out, "--format", "xlsx")
    (out / "results.html").write_text("Of the earlier data")
    (out / "notes.txt").write_text("Mine")
    plan.rename(plan.with_name("renamed.R"))
    checkback("export", "analysis", "--out", out)
    assert not {"results.html", "analysis/plan.R", "dataset.xlsx"} & set(files(out))
    assert {"notes.txt", "analysis/renamed.R"} <= set(files(out))


def test_a_script_that_was_changed_beside_the_data_is_not_lost(checkback, plan, out):
    checkback("export", "analysis", "--out", out)
    (out / "analysis" / "plan.R").write_text("say('A day of work')\n")
    assert "would be lost" in checkback.refusal("export", "analysis", "--out", out)
    shutil.copy(out / "analysis" / "plan.R", plan)
    checkback("export", "analysis", "--out", out)
    assert b"A day of work" in files(out)["analysis/plan.R"]


def test_blind_and_unblinded_files_never_share_a_folder(checkback, plan, out):
    checkback("export", "analysis", "--out", out, "--unblinded")
    assert "holds an analysis that is unblinded" in checkback.refusal("export", "analysis", "--out", out)


def test_a_full_disk_leaves_the_last_analysis_as_it_was(checkback, plan, out, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    checkback("export", "analysis", "--out", out)
    (out / "results.csv").write_text("kept")
    before = files(out)
    monkeypatch.setattr(analysis, "write_csv", fail)
    assert "No space left" in checkback.refusal("export", "analysis", "--out", out)
    assert files(out) == before
