import errno
import json
import subprocess
import sys

import pytest

from console.analysis.exports.dataset import plain
from storage.tables import AuditEntry


def disclosures(store):
    entries = store.do(lambda tx: tx.all(AuditEntry, action="exported"))
    return [[each.detail["kind"], *(flag for flag, is_on in each.detail.items() if is_on is True)] for each in entries]


def test_the_arms_and_free_text_leave_only_with_an_audit_entry(store, checkback, out):
    for flags in ([], ["--masked"], ["--unblinded"], ["--with-text"]):
        said = checkback("export", "dataset", "--format", "csv", "--out", out / "trial.csv", *flags)
    assert disclosures(store) == [["dataset", "masked"], ["dataset", "unblinded"], ["dataset", "with_text"]]
    assert sorted(path.name for path in out.iterdir()) == ["trial.csv", "trial_codebook.csv", "trial_labels.R"]
    assert "trial_labels.R" in said


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("dataset --masked", "needs --format"),
        ("dataset --masked --format xslx --out {out}", "Did you mean 'xlsx'?"),
        ("dataset --masked --format csv --out {out}/absent/a.csv", "there is no such folder"),
        ("dataset --masked --format csv --out {study}/study.yaml", "is not replaced"),
        ("dataset --masked --unblinded --format csv --out {out}", "Choose one"),
        ("dataset --excel --format csv --out {out}", "Use --format xlsx"),
        ("answers --masked", "go with `export dataset`"),
    ],
)
def test_a_mistake_is_explained_and_changes_nothing(store, checkback, out, words, remedy):
    arguments = [word.format(out=out, study=store.folder.path) for word in words.split()]
    assert remedy in checkback.refusal("export", *arguments)
    assert (disclosures(store), list(out.iterdir())) == ([], [])


def test_a_full_disk_leaves_the_last_export_as_it_was(checkback, out, monkeypatch):
    def fail(columns):
        raise OSError(errno.ENOSPC, "No space left on device")

    (out / "dataset.csv").write_text("the last export")
    monkeypatch.setattr(plain, "codebook_rows", fail)
    assert "No space left" in checkback.refusal("export", "dataset", "--format", "csv", "--out", out)
    assert {path.name: path.read_text() for path in out.iterdir()} == {"dataset.csv": "the last export"}


def test_heavy_libraries_wait_until_they_are_needed():
    modules = "console.analysis.exports.dataset, console.analysis.report.page"
    code = f"import json, sys, {modules}; print(json.dumps(list(sys.modules)))"
    loaded = json.loads(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout)
    assert not {"pandas", "numpy", "pyreadstat", "openpyxl"}.intersection(loaded)
