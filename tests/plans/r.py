"""Runs R on an exported analysis, and reads what it wrote."""

import csv
import os
import shutil
import subprocess

import pytest

needs_r = pytest.mark.skipif(
    not shutil.which("Rscript") and not os.environ.get("CI"), reason="needs Rscript on the PATH"
)


def rscript(folder, *arguments):
    # In the C locale, as on a bare server: letters outside ASCII must come through all the same.
    environment = os.environ | {"LC_ALL": "C"}
    return subprocess.run(["Rscript", *arguments], cwd=folder, env=environment, capture_output=True, text=True)


class Results:
    def __init__(self, folder, exit_code=0):
        done = rscript(folder, "run.R", "imputations=2")
        assert done.returncode == exit_code, done.stderr
        self.page = (folder / "results.html").read_text(encoding="utf-8")
        with (folder / "results.csv").open(encoding="utf-8", newline="") as file:
            self.rows = list(csv.DictReader(file))

    def where(self, **wanted):
        return [row for row in self.rows if wanted.items() <= row.items()]
