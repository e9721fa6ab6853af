"""The manual's commands run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from tests.support.command import Command

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def follow(page, folder):
    """Returns what each command printed."""
    printed = []
    for kind, text in blocks(page):
        if kind == "sh":
            printed += [Command(folder)(*shlex.split(line, comments=True)[1:]) for line in text.splitlines()]
        else:
            (folder / {"csv": "roster.csv", "yaml": "study.yaml"}[kind]).write_text(text, encoding="utf-8")
    return "".join(printed)


def test_the_first_study_can_be_followed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "week_2, parent: due 2035-01-29" in follow("first-study.md", tmp_path)
    assert (tmp_path / "trial.xlsx").exists()


def test_a_questionnaire_can_be_added_as_the_page_says(tmp_path):
    checkback = Command(tmp_path)
    checkback("init")
    found = blocks("adding-a-questionnaire.md") + blocks("changing-a-study.md")
    instrument, ask, languages = (text for kind, text in found if kind == "yaml")
    (tmp_path / "instruments/sleep.yaml").write_text(instrument, encoding="utf-8")
    study = (tmp_path / "study.yaml").read_text(encoding="utf-8").replace("    ask:\n", f"    ask:\n{ask}", 1)
    (tmp_path / "study.yaml").write_text(re.sub("languages:.*\n", languages, study), encoding="utf-8")
    lines = (line for kind, text in found if kind == "sh" for line in text.splitlines())
    assert "sleep: items 2" in "".join(checkback(*shlex.split(line, comments=True)[1:]) for line in lines)
    assert "have nightmares?" in (tmp_path / "protocol.html").read_text(encoding="utf-8")


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_way_from_screening_to_the_lock_can_be_followed(tmp_path):
    printed = follow("conduct.md", tmp_path)
    assert "EX-0001 is randomised" in printed and "The data are locked." in printed


def test_the_accounts_and_the_web_forms_settings_are_as_described(folder):
    assert "b.lind,coordinator,North" in follow("console.md", folder.path)
    folder.append("study.yaml", "".join(text for _, text in blocks("web-form.md")))
    assert "3 instruments" in Command(folder.path)("check")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_page_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], (
                path,
                anchor,
            )
