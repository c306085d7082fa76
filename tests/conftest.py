import gc
import os
import signal

import pytest
from hypothesis import settings

from chromtui.messages import set_language

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

# Hundreds of commands are started: let them keep their bytecode, and not start a pool of threads each.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ["OPENBLAS_NUM_THREADS"] = "1"

# As the commands set it.
gc.set_threshold(50_000)

# Started in the background or under nohup, we would pass "ignore" on to the processes that the tests signal.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)


def pytest_collection_finish():
    # Else every collection of garbage walks all that the tests have imported.
    gc.freeze()


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test has a data folder of its own, and starts in English."""
    monkeypatch.setenv("CHROMTUI_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    set_language("en")
    return tmp_path / "home"


@pytest.fixture
def clock(monkeypatch):
    from tests.clock import Clock

    return Clock(monkeypatch)
