"""How much the signal bends, and how much of that is noise, in means of one, two, four… samples."""

import math
from typing import NamedTuple

import numpy as np

from chromtui.analysis.sampling import Indices, quantile
from chromtui.trace import Array

_SIGMAS = 7.0
# Quantiles of the size of a normal deviate, and the bend of white noise of deviation 1.
_NORMAL, _WHITE = {0.3: 0.3853, 0.8: 1.2816}, 0.66
_ENOUGH = 1 << 15


class Scale(NamedTuple):
    size: int
    bend: Array
    # The deviation of a mean of `size` samples, and the least bend that is not noise.
    noise: float
    limit: float


class Lobes(NamedTuple):
    """Stretches that bulge, in sample numbers, with their greatest bend, the limit it passed and the scale's number."""

    middle: Indices
    span: Indices
    size: Array
    limit: Array
    scale: Indices


def find_lobes(scales: list[Scale], sign: int) -> Lobes:
    """Those that bulge up (1) or down (-1), on all scales."""
    found = [_lobes(scale.bend if sign > 0 else -scale.bend, scale.limit, scale.size) for scale in scales]
    middle, span, size = (np.concatenate(column) for column in zip(*found, strict=True))
    number = np.repeat(np.arange(len(scales)), [len(each[0]) for each in found])
    return Lobes(middle, span, size, np.array([scale.limit for scale in scales])[number], number)


def _lobes(bend: Array, limit: float, size: int) -> tuple[Indices, Indices, Array]:
    if not len(high := np.flatnonzero(bend > limit)):
        return high, high, bend[high]
    flat = np.concatenate([[-1], np.flatnonzero(bend <= 0), [len(bend)]])
    runs = np.searchsorted(flat, high)
    firsts = np.flatnonzero(np.diff(runs, prepend=-1))
    sizes = np.maximum.reduceat(bend[high], firsts)
    # Ground that curves the same way must not draw the lobe out.
    strong = bend[high] >= 0.25 * np.repeat(sizes, np.diff(firsts, append=len(high)))
    begin = np.minimum.reduceat(np.where(strong, high, len(bend)), firsts)
    end = np.maximum.reduceat(np.where(strong, high, 0), firsts)
    room = (end - begin) / 2 + 2
    begin = np.maximum(flat[runs[firsts] - 1] + 0.5, begin - room)
    end = np.minimum(flat[runs[firsts]] - 0.5, end + room)
    middles = ((begin + end) / 2 + 3.5) * size
    return middles.astype(np.intp), np.maximum((end - begin) * size, 2).astype(np.intp), sizes


def fast_noise(signal: Array, step: float) -> float:
    """The standard deviation of the fast noise, from differences, which a smooth baseline does not reach."""

    def seen(lag: int, order: int) -> float:
        # As `_deviation` of all the differences, without taking those that it would skip.
        count = len(signal[::lag]) - order
        firsts = np.arange(0, count * lag, (count // _ENOUGH + 1) * lag)
        differences = np.diff(signal[firsts + lag * np.arange(order + 1)[:, None]], order, axis=0)[0]
        return quantile(np.abs(differences), 0.3) / _NORMAL[0.3] / math.sqrt(math.comb(2 * order, order))

    # The last term is for computed signals, whose only noise is rounding.
    least = max(0.4 * step, 1e-9 * float(np.ptp(signal)))
    if len(signal) < 100:
        return max(seen(1, 2), least)
    # A detector's filter hides the noise between adjacent samples; crowded peaks feign it between distant ones.
    adjacent = seen(1, 4)
    return max(adjacent, min(seen(4, 4), 4 * adjacent), least)


def find_scales(signal: Array, floor: float) -> list[Scale]:
    """`floor` is the least bend that the signal's resolution allows."""
    scales: list[Scale] = []
    size, noise = 1, 0.0
    while len(signal) >= (20 if size > 1 else 9):
        smooth = (signal[:-2] + signal[2:]) * 0.25 + signal[1:-1] * 0.5
        bend = (smooth[:-4] + smooth[4:]) * -0.5 + smooth[2:-2]
        seen = _deviation(bend)
        if seen > noise:
            seen = min(seen, _crowded_noise(smooth, noise))
        # No noise averages out faster than white noise.
        noise = max(seen, noise / 1.5)
        scales.append(Scale(size, bend, noise / _WHITE, max(_SIGMAS * noise * (1 + 5 / len(bend) ** 0.5), floor)))
        signal, size = (signal[: len(signal) - 1 : 2] + signal[1::2]) * 0.5, 2 * size
    return _unmasked(scales, floor)


def _unmasked(scales: list[Scale], floor: float) -> list[Scale]:
    """True noise stops growing at a finer scale than the peaks'. What grows all the way is small peaks."""
    bends = [float(scale.bend.max()) for scale in scales]
    clear = [bend if bend > 3 * scale.limit else 0 for bend, scale in zip(bends, scales, strict=True)]
    if not any(clear):
        return scales
    own = clear.index(max(clear))
    noises = [scale.noise for scale in scales]
    first = min(own + 1, len(scales) - 1)
    while first and noises[first] > 1.8 * noises[first - 1]:
        first -= 1
    for at in range(first + 1, own + 1):
        # Noise and ripple keep to one size, where peaks come in all sizes.
        if _deviation(scales[at].bend, 0.8) < 1.3 * _deviation(scales[at].bend):
            continue
        noise = min(noises[at], max(2 * scales[at - 1].noise, noises[at] / 6))
        scales[at] = scales[at]._replace(noise=noise, limit=max(scales[at].limit * noise / noises[at], floor))
    return scales


def noise_of_means(scales: list[Scale], counts: Indices | Array) -> Array:
    """The deviation of a mean of so many samples. Filtered and wandering noise average out slowly, or not at all."""
    noises = [scales[0].noise]
    for scale in scales[1:]:
        # What grows faster than a random walk does is peaks.
        noises.append(min(scale.noise, noises[-1] * 2**0.5))
    return np.interp(counts, [scale.size for scale in scales], noises)


def _deviation(values: Array, share: float = 0.3) -> float:
    """From a quantile of the sizes, as if the values were normal. A low one sees the baseline between the peaks."""
    return quantile(np.abs(values[:: len(values) // _ENOUGH + 1]), share) / _NORMAL[share]


def _crowded_noise(signal: Array, finer: float) -> float:
    """Where peaks fill the record, the noise is the scatter of the valleys between them. Otherwise infinity.

    Peaks rise from a common floor and leave most of the signal near it. Noise and ripple go both ways alike.
    """
    if len(signal) > _ENOUGH:
        return math.inf
    lows = np.flatnonzero((signal[1:-1] < signal[:-2]) & (signal[1:-1] <= signal[2:])) + 1
    lows = np.concatenate([[0] * int(signal[0] < signal[1]), lows, [len(signal) - 1] * int(signal[-1] < signal[-2])])
    if len(lows := lows.astype(np.intp)) < 3:
        return math.inf
    levels = signal[lows]
    chords = levels[:-2] + (levels[2:] - levels[:-2]) * (lows[1:-1] - lows[:-2]) / (lows[2:] - lows[:-2])
    scatter = quantile(np.abs(levels[1:-1] - chords))
    above = signal[lows[0] : lows[-1]] - np.interp(np.arange(lows[0], lows[-1]), lows, levels)
    low, middle, high = np.sort(above)[(np.array([0.15, 0.5, 0.85]) * len(above)).astype(np.intp)].tolist()
    # A few valleys may line up by chance.
    chance = (4 + 40 / (len(lows) - 2) ** 2) * scatter
    if high <= 2 * chance or high - middle < 1.4 * (middle - low):
        return math.inf
    return min(max(2 * scatter, finer), 2 * finer if finer and middle > chance else math.inf)
