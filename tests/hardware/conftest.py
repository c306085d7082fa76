import pytest

from hardware.recorder import status, stop
from tests.support import wait_for


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "job"


@pytest.fixture(autouse=True)
def no_recorder_outlives_its_test(tmp_path):
    yield
    for control in tmp_path.rglob("control"):
        wait_for(lambda job=control.parent: stop(job) or not status(job).alive)
