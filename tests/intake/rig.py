"""Sessions at a series, and their keepers."""

import contextlib
import json
import os
import signal
from datetime import datetime, timedelta

import pytest

from chromtui.store.locks import is_held
from chromtui.units import parse_quantity
from procedures.intake.status import LOCK
from tests.records import F80, record, run
from tests.support import chromtui, wait_for


def at_the_series(folder, procedure=F80, detector="fid", **keys):
    """An open session whose first series is set up and has no injection yet."""
    made = record(procedure, detector)
    made.pop("stability", None)
    made["injections"] = {"volume": "1 µL", "carrier_flow": "60 cm3/min", **keys}
    session = run(made, folder)
    return session, session.procedure.step("injections")


def in_the_wait(folder, seconds_left):
    made = record(F80)
    del made["stability"]
    ended = datetime.now().astimezone() - timedelta(hours=8, seconds=-seconds_left)
    made["conditions"]["at"], made["injections"]["finished"] = ended - timedelta(hours=3), ended
    return run(made, folder)


def injections(session, step="injections"):
    session.refresh()
    return session.facts.of(step).injections


def areas(session, step="injections"):
    """In pA·s, to the nearest ten."""
    return [
        round(parse_quantity(each.values["area"], "A·s") * 1e12, -1) if each.values else None
        for each in injections(session, step)
    ]


def status(session):
    (only,) = json.loads(chromtui("status", session.id, "--json").stdout)
    return only


def kill_keeper(folder):
    """By the process id that it wrote into the lock that it holds."""

    def gone():
        if not is_held(folder / LOCK):
            return True
        with contextlib.suppress(ValueError, ProcessLookupError, FileNotFoundError):
            pid = int((folder / LOCK).read_text())
            with open(f"/proc/{pid}/cmdline", "rb") as file:  # noqa: PTH123
                if os.fsencode(folder) in file.read():
                    os.kill(pid, signal.SIGKILL)
        return False

    wait_for(gone)


@pytest.fixture(autouse=True)
def no_keeper_outlives_its_test(tmp_path):
    yield
    for lock in tmp_path.rglob(LOCK):
        kill_keeper(lock.parent)
