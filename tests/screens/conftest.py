import time

import pytest

from tests.hardware.conftest import no_recorder_outlives_its_test  # noqa: F401
from tests.intake.rig import no_keeper_outlives_its_test  # noqa: F401


@pytest.fixture(autouse=True)
def moscow(monkeypatch):
    """The records' own zone, so that typed and shown times are theirs."""
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "MSK-3")
        time.tzset()
        yield
    time.tzset()
