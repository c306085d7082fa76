"""What spoils a peak: a flat top, the record's edge, a hole in the record."""

import numpy as np

from chromtui.analysis.cells import Mask
from chromtui.analysis.sampling import Indices
from chromtui.analysis.shape import Shapes
from chromtui.trace import Array, Trace


def clipped(trace: Trace, shapes: Shapes, bound: Indices, sigma: float, step: float) -> Mask:
    time, signal, flat = trace.time, trace.signal, np.zeros(len(shapes.height), bool)
    highest = np.maximum.reduceat(signal, bound.T.ravel())[::2] >= signal.max() - 0.01 * shapes.height
    half = np.where(np.isnan(shapes.at_half), time[bound], shapes.at_half)
    first, stop = np.searchsorted(time, half)
    for at in np.flatnonzero((stop - first > 2) & (shapes.height > 6 * sigma) & (highest | (shapes.bluntness > 0.44))):
        upper = slice(first[at], stop[at])
        flat[at] = _is_flat(time[upper], signal[upper], shapes.height[at], half[1, at] - half[0, at], sigma, step)
    return flat


def _is_flat(time: Array, signal: Array, height: float, width: float, sigma: float, step: float) -> bool:
    """Whether the top is flatter than a peak of this width can be, given the noise and the converter's `step`."""
    highest = np.flatnonzero(signal == signal.max())
    flat = float(time[highest[-1]] - time[highest[0]])
    # A Gaussian falls by ln 2·(flat/width)² of its height over a stretch `flat` around its top.
    level = len(highest) > 2 and len(highest) == highest[-1] - highest[0] + 1
    if level and 0.69 * height * (flat / width) ** 2 > 2.5 * max(step, sigma):
        return True
    # An amplifier that saturates ahead of the converter leaves noise on the flat.
    margin = max(0.01 * height, 5 * sigma, 1.5 * step)
    near = time[signal >= signal.max() - margin]
    return (
        margin < 0.1 * height and len(near) > 3 and near[-1] - near[0] > (0.17 + 1.8 * (margin / height) ** 0.5) * width
    )


def truncated(time: Array, shapes: Shapes, bound: Indices, ends: Array, sigma: float) -> Mask:
    """The record's edge is too near the top, or holds up one of the baseline's `ends` and so hides the rest."""
    edges = time[[0, -1], None]
    half = np.abs(np.where(np.isnan(shapes.at_half), time[bound], shapes.at_half) - shapes.retention)
    raised = ends - ends[::-1] > 0.01 * shapes.height + 4 * sigma
    near = np.abs(edges - shapes.retention) < 2.6 * half
    return np.asarray(((np.abs(time[bound] - edges) <= half) & (raised | near)).any(0))


def gapped(trace: Trace, shapes: Shapes, bound: Indices, interval: float) -> Mask:
    longest = np.maximum.reduceat(np.diff(trace.time, append=trace.time[-1]), bound.T.ravel())[::2]
    broken = longest > np.fmax(5 * interval, shapes.width / 4)
    for start, end in trace.gaps:
        broken |= (start < trace.time[bound[1]]) & (end > trace.time[bound[0]])
    return np.asarray(broken)
