"""What the hardware tests share."""

import contextlib
import os
from pathlib import Path

import numpy as np

from hardware.bench import save_device
from hardware.device import ROLES
from hardware.job import Job
from hardware.recorder import Follower, status
from hardware.simulator.devices import Converter
from tests.support import wait_for


def counter(rate=50, **options):
    """A converter whose reading is the number of the sample, so that any loss shows."""
    return Converter(lambda t: round(t * rate), rate, **options)


def job_for(converter, settings=(), **fields):
    rate = {} if converter.timed else {"rate": str(converter.rate)}
    return Job({"signal": converter.device(**{"unit": "V", **rate, **dict(settings)})}, **fields)


def ended(folder):
    wait_for(lambda: not status(folder).alive)
    return status(folder)


def reaches(folder, state, runs=None):
    wait_for(lambda: (now := status(folder)).state == state and runs in (None, len(now.runs)))


def rows(path):
    follower = Follower(path)
    parts = [follower.read()]
    while follower.behind:
        parts.append(follower.read())
    return tuple(np.concatenate(column) for column in zip(*parts, strict=True))


def grows(path, more=10):
    had = len(rows(path)[0])
    wait_for(lambda: len(rows(path)[0]) >= had + more)


def marks(path, kind):
    lines = path.read_text().splitlines()
    return [tuple(map(float, line.split()[2:4])) for line in lines if line.startswith(f"# {kind}:")]


def last_line(path):
    return path.read_text().splitlines()[-1]


def processes(folder):
    """The recorder of this very folder and its children, parents first."""
    parents, own = {}, set()
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            parents[int(process.name)] = int((process / "stat").read_text().rpartition(")")[2].split()[1])
            if os.fsencode(folder) in (process / "cmdline").read_bytes().split(b"\0"):
                own.add(int(process.name))
    return [pid for pid in own if parents[pid] not in own] + [pid for pid in parents if parents[pid] in own]


def is_gone(pid):
    try:
        return not Path(f"/proc/{pid}/cmdline").read_bytes()
    except OSError:
        return True


def save_bench(devices):
    for role in ROLES:
        save_device(role, devices.get(role))
