"""Drift of the zero signal, per hour and signed."""

from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chromtui.analysis.sampling import BLOCK, cell_means, check_baseline, windows
from chromtui.trace import Trace

DriftMethod = Literal["slope", "largest-shift", "end-to-end"]
_MINUTE, _HOUR = 60.0, 3600.0


def measure_drift(trace: Trace, method: DriftMethod, period: float = _HOUR) -> float:
    """The largest shift is looked for within any `period` of seconds, and scaled from that to an hour."""
    if method == "largest-shift":
        return _largest_shift(trace, period) * (_HOUR / period)
    return _slope(trace) if method == "slope" else _end_to_end(trace)


def _slope(trace: Trace) -> float:
    """The slope of the least-squares line."""
    check_baseline(trace, _MINUTE)
    middle, level, product, square = trace.time.mean(), trace.signal.mean(), 0.0, 0.0
    for at in range(0, len(trace.time), BLOCK):
        time = trace.time[at : at + BLOCK] - middle
        product += float((time * (trace.signal[at : at + BLOCK] - level)).sum())
        square += float((time * time).sum())
    return product / square * _HOUR


def _largest_shift(trace: Trace, period: float) -> float:
    """Max minus min of one-minute means within any period; negative where the max comes first."""
    firsts, stops = windows(trace.time, _MINUTE, _MINUTE, check_baseline(trace, period))
    means = cell_means(trace.signal[: stops[-1]], firsts[stops > firsts])
    periods = sliding_window_view(means, min(round(period / _MINUTE), len(means)))
    if period < _HOUR and periods.shape[1] > 1:
        periods = _with_edges(periods, period)
    worst = periods[np.ptp(periods, axis=1).argmax()]
    return float(np.ptp(worst)) * (1 if worst.argmax() >= worst.argmin() else -1)


def _with_edges(periods: np.ndarray, period: float) -> np.ndarray:
    """A minute's mean stands at its middle, so the means alone would miss a tenth of ten minutes' steady drift."""
    beyond = (period / _MINUTE - (periods.shape[1] - 1)) / 2
    first, last = periods[:, :1], periods[:, -1:]
    return np.hstack([first + beyond * (first - periods[:, 1:2]), periods, last + beyond * (last - periods[:, -2:-1])])


def _end_to_end(trace: Trace) -> float:
    """The difference of the last and first minute's means, over the time between them."""
    length = _MINUTE - 1e-3 * check_baseline(trace, 2 * _MINUTE)
    start, end = float(trace.time[0]), float(trace.time[-1])
    first, last = trace.between(start, start + length), trace.between(end - length, end)
    return float((last.signal.mean() - first.signal.mean()) / (last.time.mean() - first.time.mean())) * _HOUR
