"""What the recorder costs: processor time at 100 Hz, and memory over 48 hours' worth of simulated samples.

python benchmarks/recorder.py [--seconds 60] [--rate 100]
"""

import argparse
import contextlib
import math
import os
import sys
import tempfile
import time
from pathlib import Path

from hardware.job import Job, Simulation
from hardware.recorder import launch, status, stop
from hardware.simulator.devices import Converter

CPU_LIMIT_PERCENT, GROWTH_LIMIT_MB = 2.0, 4.0


def recorder_of(folder: Path) -> Path:
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if os.fsencode(folder) in (process / "cmdline").read_bytes().split(b"\0"):
                return process
    raise LookupError(folder)


def cpu_seconds(process: Path) -> float:
    fields = (process / "stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def cpu_percent(folder: Path, seconds: float) -> float:
    with Converter(math.sin, rate=100) as converter:
        launch(folder, Job({"signal": converter.device(unit="mV", rate="100")}, duration=seconds + 60))
        process = recorder_of(folder)
        time.sleep(2)
        before, began = cpu_seconds(process), time.monotonic()
        time.sleep(seconds)
        share = (cpu_seconds(process) - before) / (time.monotonic() - began)
        assert status(folder).state == "recording"
        stop(folder)
        while status(folder).alive:
            time.sleep(0.1)
    return 100 * share


def memory_mb(folder: Path, rate: float) -> list[float]:
    launch(folder, Job(duration=48 * 3600, simulation=Simulation(speed=10_000, rate=rate, level=0.01, noise=1e-5)))
    process, sizes = recorder_of(folder), []
    while status(folder).alive:
        with contextlib.suppress(OSError):
            sizes.append(int((process / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6)
        time.sleep(0.2)
    assert [(run.outcome, run.gaps) for run in status(folder).runs] == [("complete", 0)]
    return [size for size in sizes if size]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="how long to measure processor time")
    parser.add_argument("--rate", type=float, default=100, help="Hz of the 48 hours; 100 needs 450 MB of disk")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as root:
        cpu = cpu_percent(Path(root, "cpu"), options.seconds)
        print(f"processor at 100 Hz: {cpu:.2f} % of a core (limit {CPU_LIMIT_PERCENT:g} %)", flush=True)
        sizes = memory_mb(Path(root, "memory"), options.rate)
    tenth = max(len(sizes) // 10, 1)
    first, last = max(sizes[:tenth]), max(sizes[-tenth:])
    print(
        f"memory over {48 * 3600 * options.rate:,.0f} samples: {first:.1f} MB in the first tenth, "
        f"{last:.1f} MB in the last, {max(sizes):.1f} MB at most"
    )
    return int(cpu >= CPU_LIMIT_PERCENT or last - first > GROWTH_LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())
