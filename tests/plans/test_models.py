"""The helpers' models, held against a published fit and against other packages. The data ship with R's packages."""

from pathlib import Path

from console.analysis.exports import analysis
from tests.plans.r import needs_r, rscript


@needs_r
def test_the_helpers_agree_with_the_reference_fits():
    done = rscript(Path(analysis.__file__).with_name("helpers"), Path(__file__).with_name("reference_fits.R"))
    assert done.returncode == 0, done.stdout + done.stderr


@needs_r
def test_the_helpers_guard_against_misleading_numbers():
    done = rscript(Path(analysis.__file__).with_name("helpers"), Path(__file__).with_name("guards.R"))
    assert done.returncode == 0, done.stdout + done.stderr
