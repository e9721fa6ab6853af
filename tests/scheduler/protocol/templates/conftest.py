import pytest

from tests.support.templates import Trial


@pytest.fixture
async def trial(tmp_path, request):
    trial = Trial(tmp_path, request.module.__name__.rpartition("test_")[2])
    yield trial
    await trial.stop()
    trial.database.close()
