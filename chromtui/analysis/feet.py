"""How far a peak reaches, judged by its own shape. Repeated injections so get the same bounds, whatever the noise."""

import math

import numpy as np

from chromtui.analysis.detection import Bulge, smoothed
from chromtui.trace import Array

# A peak ends where its tail, continued as an exponential, sinks to this share of its height.
_FOOT = 1e-4
_LEVELS = (0.5, 0.2, 0.05, 0.02)
_CAP = 2.0


def reach(side: Array, sigma: float, averaged: int) -> int:
    """Samples from the top to the foot. `side` runs outwards from the top, in means of `averaged` samples."""
    if side[0] <= 0:
        return 1
    noise = sigma / side[0]
    levels = [level for at, level in enumerate(_LEVELS) if at < 2 or level > 4 * noise / math.sqrt(averaged)]
    places = np.interp(np.negative(levels), -np.minimum.accumulate(side / side[0]), np.arange(len(side)))
    decays = np.diff(places) / -np.diff(np.log(levels))
    # A tail that dies ever more slowly has become a step or a wave of the baseline.
    decay = min(decays[-1], _CAP * decays[0])
    place = min(places[-1], places[1] + decay * math.log(levels[1] / levels[-1]) + places[1] * 0.5)
    return int(place + decay * math.log(levels[-1] / min(max(_FOOT, 0.03 * noise), 0.002))) + 2


def rough_feet(signal: Array, bulge: Bulge, low: int, high: int, sigma: float) -> tuple[int, int]:
    """The feet over a tangent drawn under the peak between samples `low` and `high`. They may lie past those."""
    top, half = bulge.top, bulge.span // 8
    left, right = 3 * bulge.span, 4 * bulge.span
    for _ in range(7):
        first, last = max(top - left, min(low, top - 1), 0), min(top + right, max(high, top + 1), len(signal) - 1)
        near = smoothed(signal, first, last + 1, half)
        above = near - _tangent(near, top - first)
        before, after = (reach(side, sigma, 2 * half + 1) for side in (above[top - first :: -1], above[top - first :]))
        # Where the tangent rests on the window's very edge, the peak may well go on beyond it.
        edge = len(near) // 20 + 1
        wider = first > low and 2 * before > left and above[: top - first + 1].argmin() < edge
        longer = last < high and 2 * after > right and above[top - first :][::-1].argmin() < edge
        if not (wider or longer):
            break
        left, right = left * (1 + bool(wider)), right * (1 + bool(longer))
    return top - before, top + after


def _tangent(signal: Array, top: int) -> Array:
    """The straight line that touches the signal from below on both sides of `top`."""
    index = np.arange(len(signal))
    if not 0 < top < len(signal) - 1:
        return np.full(len(signal), signal.min())
    left, right = int(signal[:top].argmin()), -1
    for _ in range(20):
        slopes = (signal[top + 1 :] - signal[left]) / (index[top + 1 :] - left)
        if right == (right := top + 1 + int(slopes.argmin())):
            break
        left = int(((signal[right] - signal[:top]) / (right - index[:top])).argmax())
    return np.asarray(signal[left] + (signal[right] - signal[left]) / (right - left) * (index - left))
