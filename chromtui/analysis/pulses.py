"""Single pulses on a baseline, which the documents do not count as noise."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chromtui.analysis.sampling import BLOCK, cell_means, cell_starts, quantile, resolution
from chromtui.trace import Array, Trace

_CELL, _CELLS_AROUND = 2.0, 15
_LONGEST = 30.0
MOST, WITHIN = 3, 600.0


@dataclass(frozen=True)
class Pulse:
    """The time of its top, its length at half height, its signed height, and its feet."""

    time: float
    length: float
    height: float
    start: float
    end: float


def single_pulses(trace: Trace) -> tuple[Pulse, ...]:
    """Pulses that do not repeat: no more than three in any ten minutes, and fewer in a shorter record."""
    pulses = _pulses(trace)
    most = min(MOST, max(1, round(MOST * trace.duration / WITHIN)))
    repeating: set[int] = set()
    for at in range(len(pulses) - most):
        if pulses[at + most].time - pulses[at].time <= WITHIN:
            repeating.update(range(at, at + most + 1))
    return tuple(pulse for at, pulse in enumerate(pulses) if at not in repeating)


def _pulses(trace: Trace) -> list[Pulse]:
    time, signal = trace.time, trace.signal
    firsts = cell_starts(time, _CELL)
    if len(firsts) < 16:
        return []
    centres, means = cell_means(time, firsts), cell_means(signal, firsts)
    # The running median needs the drift out of the way, or it bends at the record's ends.
    slope = quantile((means[8:] - means[:-8]) / (centres[8:] - centres[:-8]))
    around = sliding_window_view(np.pad(means - slope * centres, _CELLS_AROUND, "reflect"), 2 * _CELLS_AROUND + 1)
    # `interp` would copy a column at every call.
    course = np.sort(around, axis=1)[:, _CELLS_AROUND].copy()

    def excess(part: slice) -> Array:
        return np.asarray(signal[part] - slope * time[part] - np.interp(time[part], centres, course))

    edges, per_block = np.r_[firsts, len(time)], max(BLOCK * len(firsts) // len(time), 1)
    tops = np.concatenate(
        [
            np.maximum.reduceat(np.abs(excess(slice(cut[0], cut[-1]))), cut[:-1] - cut[0])
            for cut in (edges[at : at + per_block + 1] for at in range(0, len(firsts), per_block))
        ]
    )
    sigma = quantile(np.abs(excess(slice(None, None, len(time) // BLOCK + 1))), 0.8) / 1.2816
    usual = quantile(np.maximum.reduceat(tops, np.arange(0, len(tops), 10)))
    limit = max(6 * sigma, 2 * usual, 2.5 * resolution(signal), 1e-12 * float(np.abs(means).max()))

    pulses: list[Pulse] = []
    done = 0
    for cell in np.flatnonzero(tops > limit):
        if edges[cell + 1] <= done:
            continue
        begin, stop = np.searchsorted(time, [centres[cell] - _LONGEST, centres[cell] + _LONGEST])
        t, rest = time[begin:stop], excess(slice(begin, stop))
        hits = np.flatnonzero(np.abs(rest[: edges[cell + 1] - begin]) > limit)
        while len(hits := hits[hits + begin >= max(done, edges[cell])]):
            hit, hits = hits[0], hits[1:]
            lobe = rest * np.sign(rest[hit])
            quiet = np.flatnonzero(lobe <= 0.5 * sigma + 1e-3 * limit)
            after = int(np.searchsorted(quiet, hit))
            done = begin + (quiet[after] if after < len(quiet) else len(t))
            if 0 < after < len(quiet) and (pulse := _pulse(t, rest, quiet[after - 1], quiet[after])):
                before, later = np.interp([pulse.start - 2 * _CELL, pulse.end + 2 * _CELL], centres, course)
                # A step of the baseline does not come back, and stays in the noise.
                if abs(later - before) < 0.5 * abs(pulse.height):
                    pulses.append(pulse)
    return pulses


def _pulse(time: Array, excess: Array, left: int, right: int) -> Pulse | None:
    if time[right] - time[left] > _LONGEST:
        return None
    size = np.abs(excess[left + 1 : right])
    top = left + 1 + int(size.argmax())
    length = (size >= size.max() / 2).sum() * (time[right] - time[left]) / (right - left)
    return Pulse(float(time[top]), float(length), float(excess[top]), float(time[left]), float(time[right]))
