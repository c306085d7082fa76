"""Where the peaks are: stretches that bulge more than this record's own noise does, on any time scale."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from chromtui.analysis.sampling import quantile
from chromtui.trace import Array

_SIGMAS = 7.0


@dataclass
class Bulge:
    """A concave stretch in sample numbers, roughly from one inflection to the other."""

    top: int
    left: int
    right: int
    # About half the peak's height, and the least that counted as a bulge on its scale.
    size: float
    limit: float
    growing: bool = True
    # It has swallowed a neighbour that no valley parts from it.
    shouldered: bool = False

    @property
    def span(self) -> int:
        return self.right - self.left


def smoothed(signal: Array, first: int, stop: int, half: int) -> Array:
    """`signal[first:stop]` as means of `2·half + 1` samples, or fewer at the record's ends."""
    if half < 1:
        return signal[first:stop]
    begin, end = max(first - half, 0), min(stop + half, len(signal))
    sums = np.concatenate([[0.0], np.cumsum(signal[begin:end] - signal[first])])
    index = np.arange(first, stop)
    reach = np.minimum(half, np.minimum(index, len(signal) - 1 - index))
    return np.asarray((sums[index + reach + 1 - begin] - sums[index - reach - begin]) / (2 * reach + 1) + signal[first])


def find_bulges(signal: Array, floor: float) -> list[Bulge]:
    """One bulge a peak, in order. `floor` is the least size that the signal's resolution allows."""
    found: list[Bulge] = []
    for scale in _scales(signal, floor):
        tops = [bulge.top for bulge in found]
        for bulge in scale:
            held = found[bisect_left(tops, bulge.left, hi=len(tops)) : bisect_right(tops, bulge.right, hi=len(tops))]
            if len(held) == 1 and held[0].growing:
                _grow(held[0], bulge)
            elif all(bulge.size > 3 * other.size for other in held):
                found.append(bulge)
            else:
                for other in held:
                    other.growing = False
        found.sort(key=lambda bulge: bulge.top)
    standing = [_stands_out(signal, bulge) for bulge in found]
    peaks: list[Bulge] = []
    for bulge in (bulge for bulge, stands in zip(found, standing, strict=True) if stands):
        while peaks and not _apart(signal, peaks[-1], bulge):
            bulge = _merged(signal, peaks.pop(), bulge)
        peaks.append(bulge)
    tops = [peak.top for peak in peaks]
    for bulge in (bulge for bulge, stands in zip(found, standing, strict=True) if not stands):
        at = bisect_left(tops, bulge.top)
        for peak in peaks[max(at - 1, 0) : at + 1]:
            beside = peak.span / 2 < abs(peak.top - bulge.top) < 2 * peak.span
            peak.shouldered |= beside and bulge.size > 0.03 * peak.size
    return peaks


def _scales(signal: Array, floor: float) -> Iterator[list[Bulge]]:
    """The bulges of the signal, then of its means in twos, in fours and so on."""
    size, noise = 1, 0.0
    while len(signal) >= (28 if size > 1 else 9):
        smooth = (signal[:-2] + 2 * signal[1:-1] + signal[2:]) / 4
        bend = smooth[2:-2] - (smooth[:-4] + smooth[4:]) / 2
        # A low quantile sees the baseline between crowded peaks. No noise averages out faster than white noise.
        noise = max(quantile(np.abs(bend), 0.3) / 0.3853, noise / 1.5)
        limit = max(_SIGMAS * noise * (1 + 5 / len(bend) ** 0.5), floor)
        bulges = []
        if len(high := np.flatnonzero(bend > limit)):
            # Noise cannot cut one bulge in two: only a stretch that is clearly hollow does.
            hollows = np.searchsorted(np.flatnonzero(bend < -0.3 * limit), high)
            flat = np.concatenate([[-1], np.flatnonzero(bend <= 0), [len(bend)]])
            cuts = np.flatnonzero((np.diff(hollows) > 0) | (np.diff(np.searchsorted(flat, high)) > 8)) + 1
            for run in np.split(high, cuts):
                top = run[bend[run].argmax()]
                strong = run[bend[run] > 0.1 * bend[top]]
                left, right = flat[np.searchsorted(flat, strong[0]) - 1], flat[np.searchsorted(flat, strong[-1])]
                room = strong[-1] - strong[0] + 2
                places = (top, max(left, strong[0] - room) + 0.5, min(right, strong[-1] + room) - 0.5)
                at, begin, end = (round((place + 3.5) * size - 0.5) for place in places)
                bulges.append(Bulge(at, min(begin, at - 1), max(end, at + 1), float(bend[top]), limit))
        yield bulges
        signal, size = (signal[: len(signal) - 1 : 2] + signal[1::2]) / 2, 2 * size


def _grow(bulge: Bulge, coarser: Bulge) -> None:
    """A bulge grows with the scale until the scale matches the peak's width."""
    if coarser.size > 1.6 * bulge.size:
        bulge.top, bulge.left, bulge.right, bulge.limit = coarser.top, coarser.left, coarser.right, coarser.limit
    else:
        bulge.growing = False
    bulge.size = max(bulge.size, coarser.size)


def _stands_out(signal: Array, bulge: Bulge) -> bool:
    """Whether the signal falls away on both sides, as it does not at a step or at the rim of a dip."""
    span = bulge.span
    first, stop = max(bulge.left - 2 * span, 0), min(bulge.right + 2 * span + 1, len(signal))
    near = smoothed(signal, first, stop, span // 8)
    reach = min(span, len(near) - 1)
    before, after = (near[reach] - near[0]) / reach, (near[-1] - near[-1 - reach]) / reach
    for slope in (0.0, (before + after) / 2) if before * after > 0 else (0.0,):
        level = near - slope * np.arange(len(near))
        left, right = max(bulge.left - first, 0), bulge.right - first
        top = left + int(level[left : right + 1].argmax())
        falls = level[top] - level[max(left - span, 0) : top + 1].min(), level[top] - level[top : right + span].min()
        if min(falls) > max(0.6 * bulge.limit, 0.05 * min(max(falls), 2 * bulge.size)):
            bulge.top = first + top
            return True
    # The corner of a flat top falls away only beyond the other corner.
    highest = signal[max(bulge.left, 0) : bulge.right + 1].max()
    return bool(highest > signal.max() - 0.1 * bulge.size and max(signal[0], signal[-1]) < highest - 2 * bulge.size)


def valley(signal: Array, one: Bulge, other: Bulge) -> tuple[int, float]:
    """The lowest sample between two tops, and how far it lies below the lower of them."""
    if other.top <= one.top:
        return one.top, 0.0
    between = smoothed(signal, one.top, other.top + 1, min(one.span, other.span) // 8)
    return one.top + int(between.argmin()), float(min(between[0], between[-1]) - between.min())


def _apart(signal: Array, one: Bulge, other: Bulge) -> bool:
    small = min(one, other, key=lambda bulge: bulge.size)
    if valley(signal, one, other)[1] > max(0.6 * small.limit, 0.05 * small.size):
        return True
    # On a slope there may be no valley, but the signal still sags below the line between the tops.
    if other.left - one.right < small.span:
        return False
    between = smoothed(signal, one.top, other.top + 1, small.span // 8)
    return bool((np.linspace(between[0], between[-1], len(between)) - between).max() > 0.5 * small.size)


def _merged(signal: Array, one: Bulge, other: Bulge) -> Bulge:
    small, large = sorted((one, other), key=lambda bulge: bulge.size)
    higher = max(one, other, key=lambda bulge: signal[bulge.top])
    shouldered = large.shouldered or (small.size > 0.1 * large.size and one.right <= other.left)
    left, right = min(one.left, other.left), max(one.right, other.right)
    return Bulge(higher.top, left, right, large.size, large.limit, False, shouldered)
