import pytest

from console.analysis.exports.arms import Arms
from console.analysis.exports.dataset import write_dataset
from tests.console.analysis.exports.trial import Trial


@pytest.fixture
def trial(store):
    return Trial(store).play()


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


@pytest.fixture
def export(store, out):
    def write(format_name, arms=Arms.POOLED, with_text=False):
        with store.database.read() as tx:
            return write_dataset(tx, store.study, format_name, out, arms, with_text)

    return write
