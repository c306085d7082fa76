"""What the samples themselves allow: their step, their resolution, and the holes between them."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from chromtui.figures import Figure, exact, span
from chromtui.messages import Msg, UserError
from chromtui.trace import Array, Trace

Indices = NDArray[np.intp]
# Long records are worked through in blocks of this many samples, so that no second copy is ever held.
BLOCK = 1 << 18

CONSTANT = Msg("the signal is constant, so nothing can be measured: check the detector, the cable and the range")


def quantile(values: Array, share: float = 0.5) -> float:
    """The value that `share` of `values` lie below. numpy's own costs an import and interpolates."""
    at = min(int(share * len(values)), len(values) - 1)
    return float(np.partition(values, at)[at])


def time_step(time: Array) -> float:
    stride = len(time) // 4096 * 2 + 1
    return quantile(time[1::stride] - time[:-1:stride])


def resolution(signal: Array) -> float:
    """The converter's step: the least difference between two levels, if levels recur; otherwise 0."""
    levels = np.diff(np.sort(signal[:: len(signal) // BLOCK + 1]))
    steps = levels[levels > 0]
    return float(steps.min()) if 0 < len(steps) < 0.9 * len(levels) else 0.0


def in_minutes(seconds: float) -> Figure:
    return Figure(seconds / 60, "min", 4)


def first_gap(trace: Trace, longest: float) -> tuple[float, float] | None:
    """A declared gap, or a step of the time column above `longest`."""
    for gap in trace.gaps:
        return gap
    for at in range(0, len(trace.time), BLOCK):
        time = trace.time[at : at + BLOCK + 1]
        for hole in np.flatnonzero(np.diff(time) > longest):
            return float(time[hole]), float(time[hole + 1])
    return None


def check_baseline(trace: Trace, least: float) -> float:
    """Refuse a record shorter than `least` seconds, broken or constant. Returns its time step."""
    step = time_step(trace.time) if len(trace.time) > 2 else 0.0
    if not step or trace.duration + min(2.01 * step, 0.35 * least) < least:
        text = Msg("the record is too short: {got} of the {least} needed")
        raise UserError(text(got=span(trace.duration), least=span(least) if least >= 60 else exact(least, "s", 3)))
    if gap := first_gap(trace, max(5 * step, 1.0)):
        text = Msg("the record has a gap from {start} to {end}: choose an unbroken range or record again")
        raise UserError(text(start=in_minutes(gap[0]), end=in_minutes(gap[1])))
    firsts = cell_starts(trace.time, 30.0)
    swings = np.maximum.reduceat(trace.signal, firsts) - np.minimum.reduceat(trace.signal, firsts)
    if trace.signal.min() == trace.signal.max():
        raise UserError(CONSTANT)
    # A quiet signal may rest on one level of a coarse converter; a lively one that stops has frozen or saturated.
    still = np.flatnonzero((swings[:-2] == 0) & (swings[1:-1] == 0))
    if len(still) and (lively := swings[swings > 0]).size > 3 and quantile(lively) > 5 * resolution(trace.signal):
        text = Msg("the signal stands still for a minute or more from {start}: it has frozen or left the range")
        raise UserError(text(start=Figure(float(trace.time[firsts[still[0]]]) / 60, "min")))
    return step


def cell_starts(time: Array, length: float) -> Indices:
    """The first sample of each consecutive stretch of `length` seconds that holds any."""
    firsts = np.searchsorted(time, np.arange(time[0], time[-1], max(length, (time[-1] - time[0]) / len(time))) - 1e-7)
    return firsts[np.diff(firsts, prepend=-1) > 0]


def cell_means(values: Array, firsts: Indices) -> Array:
    return np.add.reduceat(values, firsts) / np.diff(firsts, append=len(values))


def windows(time: Array, length: float, shift: float, step: float) -> tuple[Indices, Indices]:
    """First and past-the-last samples of whole windows. The last may be two samples short."""
    count = int(max(time[-1] - time[0] + min(2.01 * step, 0.35 * length) - length, 0) / shift) + 1
    starts = time[0] + shift * np.arange(count) - 1e-3 * step
    return np.searchsorted(time, starts), np.searchsorted(time, starts + length)


def stacked(trace: Trace, firsts: Indices, stops: Indices) -> Iterator[tuple[Array, Array, NDArray[np.bool_]]]:
    """Windows as rows, a batch at a time: time and signal from each one's first sample, and which cells are real.

    A shorter window repeats its last sample.
    """
    size = int((stops - firsts).max())
    batch = max(BLOCK // 4 // size, 1)
    for at in range(0, len(firsts), batch):
        index, stop = firsts[at : at + batch, None] + np.arange(size), stops[at : at + batch, None]
        real, index = index < stop, np.minimum(index, stop - 1)
        time, signal = trace.time[index], trace.signal[index]
        yield time - time[:, :1], signal - signal[:, :1], real
