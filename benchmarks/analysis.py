"""Speed, memory and accuracy of the analysis, on simulated signals. See docs/performance.md.

python -m benchmarks.analysis [speed] [memory] [accuracy] [--rivals PYTHON]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from chromtui.analysis.peaks import find_peaks
from tests.analysis import simulated

CHROMTUI = str(Path(sys.executable).with_name("chromtui"))
PATIENCE = 60


def write_record(path, seconds, rate):
    """A simulated record with a peak every ten minutes."""
    random, time = np.random.default_rng(0), np.arange(600 * rate) / rate
    curve = simulated.peak(time, 300, 3, 1e-2, 1)[0]
    with path.open("w") as file:
        file.write("# chromtui record 1\n# simulated: yes\ntime (s),signal (V)\n")
        for start in range(0, seconds, 600):
            rows = np.c_[time + start, curve + random.normal(1e-3, 1e-6, len(time))]
            file.write("%.2f,%.8f\n" * len(rows) % tuple(rows.ravel().tolist()))
        file.write("# end: complete\n")


def run(*command):
    """Seconds and peak megabytes of a whole process."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6


def speed(folder):
    commands = {"import numpy": (sys.executable, "-c", "import numpy")}
    for rate in (10, 100):
        write_record(path := folder / f"{rate}.csv", 4800, rate)
        # Without its first line the record is a plain table, the slower way in.
        path.write_text(path.read_text().partition("\n")[2])
        commands[f"80 min at {rate} Hz"] = (CHROMTUI, "analyze", path)
    least = np.min([[run(*command)[0] for command in commands.values()] for _ in range(7)], axis=0)
    for name, seconds, before in zip(commands, least, [least[0], *least], strict=False):
        print(f"{name}: {seconds:.3f} s, {seconds / before:.1f} times the line above")


def memory(folder):
    write_record(path := folder / "long.csv", 48 * 3600, 100)
    print("48 h at 100 Hz: {:.1f} s, {:.0f} MB".format(*run(CHROMTUI, "analyze", path)))


def accuracy(seeds=20):
    for kind in simulated.KINDS:
        shares, wrong = [], 0
        for rate in simulated.RATES:
            for seed in range(1000, 1000 + seeds):
                trace, truths, swing = simulated.chromatogram(seed, rate, kind)
                peaks = find_peaks(trace)
                wrong += len(peaks) != len(truths)
                for truth in truths[-3:]:
                    peak = min(peaks, key=lambda peak: abs(peak.retention - truth.retention))
                    shares.append(max(simulated.shares(peak, truth, swing, rate, kind)))
        inside = sum(share <= 1 for share in shares)
        print(f"{kind}: {inside} of {len(shares)} within the limits, worst {max(shares):.2f}; {wrong} wrong counts")


def rivals(folder, python, rate):
    cases = [simulated.chromatogram(seed, rate, kind) for kind in simulated.KINDS[:3] for seed in range(1000, 1004)]
    # The rivals expect signals of an ordinary size, so each is scaled to a noise of 1.
    signals = [{"time": t.time.tolist(), "signal": (t.signal / swing).tolist()} for t, _, swing in cases]
    (path := folder / "signals.json").write_text(json.dumps(signals))
    for name, interpreter in (("chromtui", sys.executable), ("mocca2", python), ("hplc-py", python)):
        command = [interpreter, Path(__file__).with_name("rivals.py"), name, path]
        try:
            output = subprocess.run(command, capture_output=True, timeout=PATIENCE, check=True).stdout
        except subprocess.TimeoutExpired as late:
            output = late.stdout or b""
        results, errors = [json.loads(line) for line in output.splitlines() if line.startswith(b"{")], []
        for (_, truths, swing), result in zip(cases, results, strict=False):
            for truth in truths[-3:]:
                near = [area for at, area in result["peaks"] if abs(at - truth.retention) < truth.width]
                errors.append(100 * abs(sum(near) * swing / truth.area - 1))
        if not results:
            print(f"{name} at {rate} Hz: no signal done in {PATIENCE} s")
            continue
        print(
            f"{name} at {rate} Hz: {len(results)} of {len(cases)} signals done, "
            f"median area error {np.median(errors):.3f} %, "
            f"{sum(error < 2 for error in errors)} of {len(errors)} within 2 %, "
            f"median {1000 * np.median([result['seconds'] for result in results]):.0f} ms a signal"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="speed, memory, accuracy")
    parser.add_argument("--rivals", metavar="PYTHON", help="an interpreter that has benchmarks/rivals.txt installed")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for part in arguments.parts:
            {"speed": speed, "memory": memory, "accuracy": lambda _: accuracy()}[part](Path(scratch))
        for rate in (2.5, 25) if arguments.rivals else ():
            rivals(Path(scratch), arguments.rivals, rate)
