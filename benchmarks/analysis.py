"""Speed, memory and accuracy of the analysis. See docs/performance.md.

python -m benchmarks.analysis [speed] [memory] [accuracy] [traps] [series] [rivals] [--rivals PYTHON]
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
from scipy.io import netcdf_file

from chromtui.analysis.control import find_control, integrate_series
from chromtui.analysis.peaks import find_peaks
from tests.analysis import real, simulated, traps
from tests.support import SHARED

CHROMTUI = str(Path(sys.executable).with_name("chromtui"))
OPENREADOUT = "import json, sys, openreadout; print(json.dumps(openreadout.analyze(sys.argv[1], 'peaks')))"
PATIENCE = 60
# Seeds that the tests do not use, and that no constant was chosen on.
FRESH = 2000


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


def write_aia(path, time, signal):
    with netcdf_file(path, "w") as file:
        file.dataset_completeness, file.aia_template_revision, file.detector_unit = "C1", "1.0", "mV"
        file.createDimension("point_number", len(time))
        file.createVariable("ordinate_values", "d", ["point_number"])[:] = signal
        file.createVariable("actual_sampling_interval", "d", []).data[...] = np.ptp(time) / (len(time) - 1)
        file.createVariable("actual_delay_time", "d", []).data[...] = time[0]


def run(folder, *command):
    """Seconds, processor seconds and peak megabytes of a whole process. It keeps its byte code, as if installed."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "compiled")}
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def compare(folder, commands):
    least = np.min([[run(folder, *command)[:2] for command in commands.values()] for _ in range(8)], axis=0)
    for name, (seconds, used), (ratio, used_ratio) in zip(commands, least, least / least[0], strict=True):
        print(f"{name}: {seconds:.3f} s, {ratio:.2f} times the first (processor: {used:.3f} s, {used_ratio:.2f} times)")


def speed(folder):
    commands = {"import numpy": (sys.executable, "-c", "import numpy")}
    for rate in (10, 100):
        write_record(path := folder / f"{rate}.csv", 4800, rate)
        # Without its first line the record is a plain table, the slower way in.
        path.write_text(path.read_text().partition("\n")[2])
        commands[f"80 min at {rate} Hz"] = (CHROMTUI, "analyze", path)
    commands["80 min at 10 Hz, --json"] = (*commands["80 min at 10 Hz"], "--json")
    compare(folder, commands)

    random, time = np.random.default_rng(0), np.arange(48000) / 10
    peaks = (random.uniform(100, 5000) * simulated.shape(time, centre, 1.5, 0.5) for centre in np.arange(20, 4790, 16))
    write_aia(path := folder / "crowded.cdf", time, sum(peaks) + random.normal(size=len(time)))
    ours, theirs = (CHROMTUI, "analyze", path, "--json"), (sys.executable, "-c", OPENREADOUT, path)
    compare(folder, {"299 peaks, openreadout": theirs, "299 peaks, chromtui": ours})


def memory(folder):
    write_record(path := folder / "long.csv", 48 * 3600, 100)
    print("48 h at 100 Hz: {:.1f} s (processor: {:.1f} s), {:.0f} MB".format(*run(folder, CHROMTUI, "analyze", path)))


def accuracy(_):
    for kind in simulated.KINDS:
        shares, wrong = [], 0
        for rate in simulated.RATES:
            for seed in range(FRESH, FRESH + 20):
                trace, truths, swing = simulated.chromatogram(seed, rate, kind)
                peaks = find_peaks(trace)
                wrong += len(peaks) != len(truths)
                for truth in truths[-3:]:
                    peak = min(peaks, key=lambda peak: abs(peak.retention - truth.retention))
                    shares.append(max(simulated.shares(peak, truth, swing, rate, kind)))
        inside = sum(share <= 1 for share in shares)
        print(f"{kind}: {inside} of {len(shares)} within the limits, worst {max(shares):.2f}; {wrong} wrong counts")


def trapped(_):
    for trap in traps.TRAPS:
        cases = [traps.trapped(trap, seed) for seed in range(FRESH, FRESH + 100)]
        shares = [traps.worst(find_peaks(case.trace), case) / case.tolerance for case in cases]
        print(f"{trap.__name__}: in {sum(share <= 1 for share in shares)} of {len(cases)} records every peak is right")


def series(_):
    for fault in traps.FAULTS:
        misses = []
        for seed in range(FRESH, FRESH + 10):
            traces, truths = traps.replicates(fault, seed)
            alone = [find_control(trace, 80) for trace in traces]
            together = integrate_series(traces, [peak.retention for peak in alone])
            misses.append([abs(traps.rsd(peaks) - traps.rsd(truths)) for peaks in (together, alone)])
        (good, good_alone), (worst, worst_alone) = (np.array(misses) <= 0.1).sum(0), np.max(misses, 0)
        print(
            f"{fault}: RSD within 0.1 point in {good} of {len(misses)} series, worst {worst:.2f}"
            f" (each injection by itself: {good_alone}, worst {worst_alone:.2f})"
        )


def rivals(folder, python=None):
    known = (simulated.chromatogram(FRESH + seed, 2.5, kind) for kind in simulated.KINDS[:3] for seed in range(4))
    groups = {
        "known peaks": [traps.Case(trace, truths[-3:], 0.02) for trace, truths, _ in known],
        "traps": [traps.trapped(trap, FRESH + seed) for trap in traps.TRAPS for seed in range(4)],
    } | {group: list(real.cases(group)) for group in real.GROUPS if SHARED.exists()}
    interpreters = {"chromtui": sys.executable, "openreadout": sys.executable, "mocca2": python, "hplc-py": python}
    for group, cases in groups.items():
        # The rivals expect signals of an ordinary size.
        factors = [1000 / np.ptp(case.trace.signal) for case in cases]
        files = [folder / f"{at}.npy" for at in range(len(cases))]
        for case, factor, file in zip(cases, factors, files, strict=True):
            np.save(file, [case.trace.time, case.trace.signal * factor])
            write_aia(file.with_suffix(".cdf"), case.trace.time, case.trace.signal * factor)
        for name in filter(interpreters.get, interpreters):
            command = [interpreters[name], Path(__file__).with_name("rivals.py"), name, *files]
            try:
                output = subprocess.run(command, stdout=subprocess.PIPE, timeout=PATIENCE, check=True).stdout
            except subprocess.TimeoutExpired as late:
                output = late.stdout or b""
            results = [json.loads(line) for line in output.splitlines() if line.startswith(b"{")]
            print(f"{group}, {name}: {len(results)} of {len(cases)} records done; {score(cases, factors, results)}")


def score(cases, factors, results):
    """Each true peak is matched with the largest one found within half its width."""
    errors, inside, silent = [], 0, 0
    for case, factor, result in zip(cases, factors, results, strict=False):
        for truth in case.truths:
            near = [(area, flag) for at, area, flag in result["peaks"] if abs(at - truth.retention) < truth.width / 2]
            area, flagged = max(near, default=(0, False))
            errors.append(error := abs(area / factor / truth.area - 1))
            inside, silent = inside + (error <= case.tolerance), silent + (error > 0.1 and not flagged)
    return errors and (
        f"{inside} of {len(errors)} areas within tolerance, median error {100 * np.median(errors):.2f} %, {silent} lost"
        f" or 10 % off unflagged, median {1000 * np.median([result['seconds'] for result in results]):.0f} ms a record"
    )


if __name__ == "__main__":
    parts = {
        "speed": speed,
        "memory": memory,
        "accuracy": accuracy,
        "traps": trapped,
        "series": series,
        "rivals": rivals,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--rivals", metavar="PYTHON", help="an interpreter that has benchmarks/rivals.txt installed")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for part in arguments.parts:
            parts[part](Path(scratch))
        if arguments.rivals:
            rivals(Path(scratch), arguments.rivals)
