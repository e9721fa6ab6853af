import os
import re
import shutil
import socket
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from console.simulation.rehearsal import running, screening
from console.simulation.rehearsal.costs import Costs
from console.simulation.rehearsal.evidence import Evidence, Line
from tests.support.command import Command

ODD = Path(__file__).with_name("odd")


@pytest.fixture
def odd(tmp_path):
    return Path(shutil.copytree(ODD, tmp_path / "odd"))


def without_settings(path):
    return Command(path, CHECKBACK_SECRET_KEY=None)


def test_it_touches_neither_the_studys_database_nor_its_settings_nor_the_network(folder, monkeypatch):
    (folder.path / "checkback.db").write_bytes(b"real data")
    (folder.path / ".env").write_text("CHECKBACK_SECRET_KEY=spoilt\nTWILIO_FROM=spoilt\n")
    before = {path: path.read_bytes() for path in folder.path.rglob("*") if path.is_file()}
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("It tried to connect."))
    result = without_settings(folder.path).attempt("rehearse", "--participants", 2)
    assert (result.exit_code, result.stdout) == (0, "")
    assert "100%" in result.stderr
    (folder.path / "rehearsal.html").unlink()
    assert {path: path.read_bytes() for path in folder.path.rglob("*") if path.is_file()} == before


def test_a_study_unlike_any_template_is_kept_for_a_statistician(odd):
    (odd / "roster.csv").write_text("id,name\n1,A real child\n")
    without_settings(odd)("rehearse", "--participants", 6, "--price", "0,25", "--keep")
    kept = without_settings(odd / "rehearsal")
    answers = kept.table("export", "answers", "--unblinded", "--with-text")
    assert len({row["participant"] for row in answers if row["arm"]}) == 6
    assert all(row["participant"].startswith("MADE-UP-") for row in answers)
    assert {"naps", "where", "hours", "day", "mood", "note"} <= {row["item"] for row in answers if row["value"]}
    assert {row["arm"] for row in answers if row["timepoint"] == "visit"} == {"a"}
    kept("allocation", "verify")
    kept("audit", "verify")
    assert not (odd / "rehearsal/roster.csv").exists()
    assert (odd / "rehearsal/.env").stat().st_mode & 0o077 == 0
    assert b"falling asleep" not in (odd / "rehearsal/checkback.db").read_bytes()

    report = (odd / "rehearsal.html").read_text(encoding="utf-8")
    segments, cost = re.search(r"<b>([\d,]+)</b>SMS segments.*?<b>([\d,.]+)</b>at 0.25", report, re.DOTALL).groups()
    assert float(cost.replace(",", "")) == int(segments.replace(",", "")) * 0.25 > 0
    assert "Outside GSM-7: ☺ (U+263A)" in report
    assert "chat only" in report
    assert "&lt;script&gt;" in report
    assert not re.search(r"<script|<b>study|src=|href=\"[^#]", report)


def test_a_seed_gives_the_same_report_in_any_process(odd):
    def report(seed):
        without_settings(odd)("rehearse", "--participants=2", f"--seed={seed}")
        return (odd / "rehearsal.html").read_text(encoding="utf-8")

    command = [sys.executable, "-c", "from console.cli.main import main; main()", "-C", odd, "rehearse"]
    environment = os.environ | {"PYTHONHASHSEED": "7", "PYTHONPATH": str(ODD.parents[4])}
    subprocess.run([*command, "--participants=2", "--seed=5", "--out", odd / "other.html"], env=environment, check=True)
    elsewhere = (odd / "other.html").read_text(encoding="utf-8")
    assert report(5) == elsewhere
    assert report(6).replace("Seed 6", "Seed 5") != elsewhere


def test_many_participants_are_played_in_groups_whose_figures_add_up(folder, monkeypatch):
    monkeypatch.setattr(running, "GROUP", 2)
    assert "3 of 3 got in" in without_settings(folder.path)("rehearse", "--participants", 3)
    assert "played in 2 independent groups" in (folder.path / "rehearsal.html").read_text(encoding="utf-8")


def test_an_intake_that_nobody_can_pass_ends_and_is_named(odd, monkeypatch):
    monkeypatch.setattr(screening, "_TRIES", 5)
    study = odd / "study.yaml"
    study.write_text(study.read_text().replace("weight > 40", "weight > 40 and weight < 30"))
    said = without_settings(odd)("rehearse", "--participants", 1)
    assert "Only 0 of 8 families got in. Most stopped at the step 'old_enough'" in said


@pytest.mark.parametrize(
    ("option", "value", "remedy"),
    [
        ("--price", "5 kr", "without its currency"),
        ("--price", "NaN", "without its currency"),
        ("--price", "-1", "from 0 to 1000"),
        ("--out", "{}/study.yaml", "ends in .html"),
        ("--out", "{}/nowhere/report.html", "Create its folder"),
        ("--keep", "{}", "is not an empty folder"),
        ("--keep", "{}/instruments/kept", "among the study's own files"),
    ],
)
def test_a_mistaken_option_is_refused_before_anything_is_played(folder, option, value, remedy):
    said = without_settings(folder.path).refusal("rehearse", f"{option}={value.format(folder.path)}")
    assert remedy in said
    assert "Rehearsing" not in said


def test_costs_count_segments_and_blame_the_character():
    long, emoji, evidence, costs = "a" * 161, "☺" + "a" * 140, Evidence(), Costs()
    evidence.handsets["sms", "+1"] = [
        Line(None, long, 1, "parent", "reply", "x.q1"),
        Line(None, "1"),
        Line(None, emoji, 2, "parent", "reply", "x.q2"),
        Line(None, "short", 3, "parent", "reminder"),
    ]
    evidence.handsets["telegram", "7"] = [Line(None, long, 4, "parent", "reply", "x.q1")]
    costs.count(evidence)
    assert (costs.sent["parent"], costs.on_telegram["parent"], costs.received) == (2 + 3 + 1, 2, 1)
    assert [(each.name, each.segments) for each in costs.costliest(5)] == [("x.q2", 3), ("x.q1", 2)]
    assert costs.characters() == Counter("☺")
