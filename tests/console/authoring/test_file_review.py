"""Study files as an editor or a word processor leaves them."""

import pytest

from console.authoring.file_review import warnings
from console.cli.workspace import harmless
from instruments.documents import parse_document
from instruments.expressions import Expression, ExpressionError
from instruments.files import opened
from instruments.mistakes import InputError
from scheduler.protocol.loading import load_study
from tests.support.command import Command


@pytest.mark.parametrize(
    ("line", "caution"),
    [
        ("en: Think of problem #1. How is it?", "'#1. How is it?' is left out"),
        ("en: Your phone # at home", "'# at home' is left out"),
        ("contact: room #4", "'#4' is left out"),
        ("en: !Important question", "'!Important' is left out"),
        ("da: &more words", "'&more' is left out"),
        ("risk_phrases: [“end it”]", "are read as part of it"),
        ('en: "Think of problem #1"', None),
        ("en: How is it?  # from the old form", None),
        ("late: 9 days # agreed in May", None),
        ("a: &shared words\nb: *shared", None),
    ],
)
def test_text_that_yaml_drops_or_keeps_unexpectedly_is_named(line, caution):
    found = parse_document(f"id: x\n{line}\n", "x.yaml").cautions
    assert [each.startswith("x.yaml:2: ") and caution in each for each in found] == ([True] if caution else [])


@pytest.mark.parametrize(
    ("name", "good", "typed", "cause"),
    [
        ("study.yaml", "at: 18 weeks", "at: 18\u00a0weeks", "no-break space"),
        ("study.yaml", "at: 18 weeks", "at:\u00a018 weeks", "no-break space"),
        ("study.yaml", "  teacher:", "\u00a0\u00a0teacher:", "no-break space"),
        ("study.yaml", "  - id: week_18", "  – id: week_18", "plain hyphen"),
        ("study.yaml", "age >= 10", "age ≥ 10", "write >= instead"),
        ("study.yaml", "age >= 10", "sex == ‘female’", "curly quotes"),
        ("instruments/nights.yaml", "en: A lot,", "en: “A lot, really”,", "Curly quotes"),
        ("instruments/nights.yaml", "en: A lot,", "en: Like #1,", "begins a comment"),
    ],
)
def test_a_mistake_that_cannot_be_seen_is_given_its_cause(folder, name, good, typed, cause):
    folder.edit(name, good, typed)
    with pytest.raises(InputError, match=f"{name}:[0-9]+: .*{cause}"):
        load_study(folder.path)


def test_night_hours_and_files_that_nothing_reads_are_queried(folder):
    assert not list(warnings(load_study(folder.path), folder.path))
    folder.edit("study.yaml", "14:00-18:00", "2:00-6:00")
    folder.edit("study.yaml", "      - {instrument: mood, of: [child], if: age >= 10}\n", "")
    (folder.path / "instruments/phq9.yaml.txt").touch()
    hours, unasked, unread = warnings(load_study(folder.path), folder.path)
    assert "study.yaml:13:" in hours and "14:00-18:00" in hours
    assert "no timepoint asks 'mood'" in unasked and "phq9.yaml.txt is not read" in unread


@pytest.mark.parametrize("name", ["study.yaml", "instruments/mood.yaml"])
def test_a_missing_file_that_an_editor_renamed_is_pointed_out(folder, name):
    (folder.path / name).rename(folder.path / f"{name}.txt")
    assert f"{name}.txt is not read" in Command(folder.path).refusal("check")


def test_brackets_are_blamed_when_they_are_the_cause():
    for source, cause in (("(" * 300 + "1" + ")" * 300, "too many brackets"), ("(a + 1", "do not pair up")):
        with pytest.raises(ExpressionError, match=cause):
            Expression(source)
    with pytest.raises(InputError, match=r"too many brackets: .*more than 100"):
        parse_document("id: x\n# " + "[" * 101, "x.yaml")


def test_nobody_is_told_to_split_a_scan(tmp_path):
    (path := tmp_path / "consent.pdf").write_bytes(b"%PDF-" + bytes(2**20))
    with pytest.raises(InputError, match=r"1 MB\. Scan or photograph it at a lower"), opened(path, path.name, 2**20):
        pass


def test_what_a_terminal_would_obey_is_spelled_out():
    assert harmless("all \x1b[31mfine\rgone\r\nø\t") == "all \\x1b[31mfine\\rgone\r\nø\t"


def test_wording_for_an_instrument_that_nobody_is_asked_is_named(folder):
    (folder.path / "wording").mkdir()
    (folder.path / "wording/own.csv").write_text("instrument,part,item,code,en\ngad7,item,q1,,A made-up question?\n")
    assert list(warnings(load_study(folder.path), folder.path)) == [
        "the wording for gad7 is not used, since no timepoint asks for that."
    ]


@pytest.mark.parametrize(
    ("written", "days"),
    [("mon-fri", "mon tue wed thu fri"), ("Sat – Mon", "sat sun mon"), ("[mon-wed, fri]", "mon tue wed fri")],
)
def test_a_run_of_days_stands_for_each_of_them(folder, written, days):
    folder.edit("study.yaml", "[mon, tue, wed, thu, fri]", written)
    assert load_study(folder.path).roles["teacher"].days == tuple(days.split())
