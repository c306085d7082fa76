"""Faults of one or two samples: an electrical spike, or a reading that the converter gave twice."""

import numpy as np

from chromtui.analysis.sampling import Indices
from chromtui.trace import Array


def mend_spikes(time: Array, signal: Array, sigma: float) -> Array:
    """A copy in which samples that leave an otherwise smooth course are put back on it."""
    mended = signal.copy()
    suspects = np.flatnonzero(np.abs(np.diff(signal, 2)) > 9 * sigma) + 1
    suspects = suspects[(suspects > 2) & (suspects < len(signal) - 4)]
    for length, clearance in ((1, 5), (2, 10)):
        around = suspects[:, None] + np.array([-2, -1, length, length + 1])
        inside = suspects[:, None] + np.arange(length)
        t, y = time[around], mended[around]
        slopes = np.diff(y) / np.diff(t)
        chord = y[:, 1:2] + slopes[:, 1:2] * (time[inside] - t[:, 1:2])
        # What the neighbours themselves bend by: a narrow peak draws them along, and a spike does not.
        bend = np.abs(np.diff(slopes)).max(1) * (t[:, 1] - t[:, 0])
        faulty = np.abs(mended[inside] - chord).min(1) > np.maximum(clearance * bend, 8 * sigma)
        steady = (slopes * np.sign(slopes[:, 1:2]) * (t[:, 1:2] - t[:, :1]) > 8 * sigma).all(1)
        faulty |= steady & (mended[inside] == y[:, 1:2]).all(1)
        if faulty.any():
            mended[inside[faulty]] = _cubic(t[faulty], y[faulty], time, inside[faulty])
    # Near a top the neighbours bend too, but a cubic through the nearest four still meets the next two.
    around, tried = suspects[:, None] + np.array([-2, -1, 1, 2]), suspects[:, None] + np.array([0, -3, 3])
    misses = mended[tried] - _cubic(time[around], mended[around], time, tried)
    faulty = np.abs(misses[:, 0]) > np.maximum(1.2 * np.abs(misses[:, 1:]).max(1), 8 * sigma)
    mended[suspects[faulty]] -= misses[faulty, 0]
    return mended


def _cubic(t: Array, y: Array, time: Array, inside: Indices) -> Array:
    """Through each row's four points, by Lagrange's formula."""
    weights = [
        np.prod([(time[inside] - t[:, [k]]) / (t[:, [j]] - t[:, [k]]) for k in range(4) if k != j], axis=0)
        for j in range(4)
    ]
    return np.asarray(np.sum([weight * y[:, [j]] for j, weight in enumerate(weights)], axis=0))
