"""One integrator, with its default settings, on the signals of analysis.py: a line of JSON for each."""

import json
import sys
import time
from pathlib import Path

import numpy as np


def chromtui():
    from chromtui.analysis.peaks import find_peaks
    from chromtui.trace import Trace

    return lambda t, y, _: [(peak.retention, peak.area, bool(peak.flags)) for peak in find_peaks(Trace(t, y))]


def openreadout():
    from openreadout import analyze

    def integrate(t, y, file):
        # It takes no arrays, so it reads the same samples from an AIA file. It counts in minutes.
        peaks = analyze(file, "peaks")["chromatograms"][0]["peaks"]
        return [(peak["rt_min"] * 60, peak["area"] * 60, False) for peak in peaks]

    return integrate


def hplc_py():
    import pandas
    from hplc.quant import Chromatogram

    def integrate(t, y, _):
        # It counts in minutes, and its areas are sums of samples.
        peaks = Chromatogram(pandas.DataFrame({"time": t / 60, "signal": y})).fit_peaks(verbose=False)
        return [(row.retention_time * 60, row.area * (t[1] - t[0]), False) for row in peaks.itertuples()]

    return integrate


def mocca2():
    from mocca2 import estimate_baseline, find_peaks

    def integrate(t, y, _):
        y = y - estimate_baseline(y)
        return [(t[peak.maximum], y[peak.left : peak.right].sum() * (t[1] - t[0]), False) for peak in find_peaks(y)]

    return integrate


if __name__ == "__main__":
    integrate = {"chromtui": chromtui, "openreadout": openreadout, "hplc-py": hplc_py, "mocca2": mocca2}[sys.argv[1]]()
    for file in map(Path, sys.argv[2:]):
        t, y = np.load(file)
        start = time.process_time()
        try:
            found = integrate(t, y, file.with_suffix(".cdf"))
        except (RuntimeError, ValueError) as error:
            print(error, file=sys.stderr)
            found = []
        print(json.dumps({"seconds": time.process_time() - start, "peaks": found}), flush=True)
