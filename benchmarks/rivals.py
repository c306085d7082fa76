"""One integrator, with its default settings, on the signals of analysis.py: a line of JSON for each."""

import json
import sys
import time
from pathlib import Path

import numpy as np


def chromtui():
    from chromtui.analysis.peaks import find_peaks
    from chromtui.trace import Trace

    return lambda t, y: [(peak.retention, peak.area) for peak in find_peaks(Trace(t, y))]


def hplc_py():
    import pandas
    from hplc.quant import Chromatogram

    def integrate(t, y):
        # It counts in minutes, and its areas are sums of samples.
        peaks = Chromatogram(pandas.DataFrame({"time": t / 60, "signal": y})).fit_peaks(verbose=False)
        return list(zip(peaks.retention_time * 60, peaks.area * (t[1] - t[0]), strict=True))

    return integrate


def mocca2():
    from mocca2 import estimate_baseline, find_peaks

    def integrate(t, y):
        y = y - estimate_baseline(y)
        return [(t[peak.maximum], y[peak.left : peak.right].sum() * (t[1] - t[0])) for peak in find_peaks(y)]

    return integrate


if __name__ == "__main__":
    integrate = {"chromtui": chromtui, "hplc-py": hplc_py, "mocca2": mocca2}[sys.argv[1]]()
    for case in json.loads(Path(sys.argv[2]).read_text()):
        start = time.perf_counter()
        try:
            found = integrate(np.array(case["time"]), np.array(case["signal"]))
        except (RuntimeError, ValueError) as error:
            print(error, file=sys.stderr)
            found = []
        print(json.dumps({"seconds": time.perf_counter() - start, "peaks": found}), flush=True)
