"""The pharmacopoeias' figures of a peak. Each is NaN where it cannot be had."""

import numpy as np

from chromtui.analysis.sampling import Indices
from chromtui.trace import Array

_WIDTHS, _FEWEST = 5, 20


def symmetry(retention: Array, at_twentieth: Array) -> Array:
    """W₀.₀₅/2f: the width at a twentieth of the height, over twice its part before the top."""
    front = retention - at_twentieth[0]
    return np.asarray((at_twentieth[1] - at_twentieth[0]) / np.where(front > 0, 2 * front, np.nan))


def plates(retention: Array, width: Array) -> Array:
    """5.54·(t/W½)²."""
    return np.where(retention > 0, 5.54 * (retention / width) ** 2, np.nan)


def resolutions(retention: Array, width: Array) -> Array:
    """1.18·Δt/(W½₁ + W½₂), from the peak before."""
    return np.concatenate([[np.nan], 1.18 * np.diff(retention) / (width[1:] + width[:-1])])[: len(width)]


def peak_free(count: int, bound: Indices) -> tuple[Indices, Indices]:
    """The first and past-the-last samples of the stretches that lie outside all bounds."""
    order = np.argsort(bound[0])
    first, stop = np.r_[0, np.maximum.accumulate(bound[1, order]) + 1], np.r_[bound[0, order], count]
    return first[stop > first], stop[stop > first]


def signal_to_noise(time: Array, signal: Array, bound: Indices, height: Array, width: Array) -> Array:
    """2H/h, where h is the range, about a straight line, of the nearest five widths that hold no peak.

    `bound` has the peaks' first and last samples, and may go on with those of other stretches to be avoided.
    """
    ratio = np.full(len(height), np.nan)
    first, stop = peak_free(len(time), bound)
    bound = bound[:, : len(height)]
    if not len(first):
        return ratio
    step = (time[bound[1]] - time[bound[0]]) / (bound[1] - bound[0])
    length = np.maximum(np.nan_to_num(np.ceil(_WIDTHS * width / step) + 1, nan=len(time)), _FEWEST).astype(np.intp)
    begin = np.full(len(height), -1)
    for rows in np.array_split(np.arange(len(height)), len(height) // 256 + 1):
        spare, middle = stop - first - length[rows, None], bound[:, rows].sum(0)[:, None] // 2
        # Where there is room, keep clear of the last of a tail.
        margin = np.minimum(spare // 2, length[rows, None])
        starts = np.minimum(np.maximum(middle, first + margin), first + spare - margin)
        away = np.where(spare >= 0, np.abs(starts + length[rows, None] / 2 - middle), np.inf)
        begin[rows] = np.where(np.isfinite(away.min(1)), starts[np.arange(len(rows)), away.argmin(1)], -1)
    if not len(rows := np.flatnonzero(begin >= 0)):
        return ratio
    length = length[rows]
    heads = np.cumsum(length) - length
    index = np.arange(length.sum()) + np.repeat(begin[rows] - heads, length)
    x, y = (each - np.repeat(np.add.reduceat(each, heads) / length, length) for each in (time[index], signal[index]))
    y -= x * np.repeat(np.add.reduceat(x * y, heads) / np.add.reduceat(x * x, heads), length)
    swing = np.maximum.reduceat(y, heads) - np.minimum.reduceat(y, heads)
    ratio[rows] = 2 * height[rows] / np.where(swing > 1e-12 * height[rows], swing, np.nan)
    return ratio
