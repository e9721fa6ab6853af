import re
from pathlib import Path

from console.analysis.exports.dataset import FORMATS, dataset_paths
from tests.support.command import Command

ROOT = Path(__file__).parents[2]


def example(page):
    return re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)[1]


def test_the_manuals_study_and_instrument_are_valid(tmp_path):
    (tmp_path / "instruments").mkdir()
    (tmp_path / "instruments/sleep.yaml").write_text(example("instruments.md"), encoding="utf-8")
    (tmp_path / "study.yaml").write_text(example("study.md") + "      - {instrument: sleep, of: [parent]}\n")
    assert "2 instruments" in Command(tmp_path)("check")


def test_the_manual_lists_the_columns_that_are_exported(folder):
    listed = re.findall(r"^\| `(\w+)` \| `(participant, .*)` \|$", (ROOT / "docs/exports.md").read_text(), re.MULTILINE)
    assert len(listed) == 8
    for kind, columns in listed:
        assert Command(folder.path)("export", kind).strip() == columns.replace(" ", "")


def test_the_manual_lists_the_files_of_each_format(tmp_path):
    listed = re.findall(r"^\| `(\w+)` \| `(trial\..*?)` \|", (ROOT / "docs/exports.md").read_text(), re.MULTILINE)
    assert [name for name, _ in listed] == list(FORMATS)
    for name, files in listed:
        data, *_ = names = files.split(", ")
        assert [path.name for path in dataset_paths(name, tmp_path / data)] == names


def test_the_manuals_example_of_a_key_is_accepted(folder):
    folder.edit("study.yaml", "instrument: nights, of: [teacher]", "instrument: esq_parent, of: [teacher]")
    folder.append("study.yaml", example("library.md"))
    assert "licence holder's key" not in Command(folder.path)("check")
