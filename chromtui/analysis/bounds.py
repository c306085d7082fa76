"""Where each peak begins and ends, and which baseline it stands on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from chromtui.analysis.baseline import Baseline, curved_baseline, straight_baseline
from chromtui.analysis.detection import Bulge, smoothed, valley
from chromtui.analysis.feet import reach, rough_feet
from chromtui.trace import Array

# How many neighbours on each side may carry a peak.
_NEIGHBOURS = 12
_SPLIT = 3e-4
# How well a curved baseline must fit the flanks, per bulge: while the bounds are sought, and in the end.
_LOOSE, _TIGHT = 0.02, 0.002


@dataclass(eq=False)
class Stretch:
    """One peak's first and last sample."""

    bulge: Bulge
    first: int
    last: int
    baseline: Baseline | None = None
    # The record ends before the peak does.
    cut: bool = False
    rides: bool = False

    @property
    def length(self) -> int:
        return self.last - self.first

    def dwarfs(self, other: "Stretch") -> bool:
        taller = self.bulge.size > 10 * other.bulge.size and 2 * self.length > other.length
        return taller or self.length > 4 * other.length


class Outliner:
    """Outlines the peaks of an evenly sampled signal whose noise has the deviation `sigma`."""

    def __init__(self, time: Array, signal: Array, sigma: float) -> None:
        self.time, self.signal, self.sigma = time, signal.copy(), sigma

    def outline(self, bulges: list[Bulge]) -> Iterator[Stretch]:
        """Small peaks that ride on a large one come first, and are then smoothed away from under it."""
        peaks, end = self._rough(bulges), len(self.signal) - 1
        # With its riders gone, a solvent's tail shows its whole length, and may turn out to carry more.
        for _ in range(4):
            riding = [_rides(peak, peaks[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS]) for at, peak in enumerate(peaks)]
            if all(riding) or not any(riding):
                break
            for run in (list(group) for rides, group in groupby(range(len(peaks)), riding.__getitem__) if rides):
                low = self._room(peaks[run[0]], peaks[run[0] - 1]) if run[0] else 0
                high = self._room(peaks[run[-1]], peaks[run[-1] + 1]) if run[-1] + 1 < len(peaks) else end
                for rider in list(self._row([peaks[at] for at in run], low, high)):
                    assert rider.baseline
                    yield replace(rider, rides=True)
                    self.signal[rider.first : rider.last] = rider.baseline(self.time[rider.first : rider.last])
            peaks = self._rough([peak.bulge for peak, rides in zip(peaks, riding, strict=True) if not rides])
        yield from self._row(peaks, 0, end)

    def _room(self, rider: Stretch, other: Stretch) -> int:
        """How near to its neighbour a rider's flank may go: to its foot, or else to the valley or well up its tail."""
        if other.bulge.top > rider.bulge.top:
            return max(other.first, valley(self.signal, rider.bulge, other.bulge)[0])
        lowest = valley(self.signal, other.bulge, rider.bulge)[0]
        if other.last < rider.first or not other.dwarfs(rider):
            return min(other.last, max(lowest, rider.first))
        return min(lowest, max(other.bulge.top + other.bulge.span * 2 // 3, rider.first - 2 * rider.length))

    def _rough(self, bulges: list[Bulge]) -> list[Stretch]:
        """A tangent passes under small neighbours by itself; only a neighbour of like size stops it."""
        peaks = []
        for at, bulge in enumerate(bulges):
            alike = [b.top for b in bulges[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS] if b.size > bulge.size / 3]
            low = max((top for top in alike if top < bulge.top), default=0)
            high = min((top for top in alike if top > bulge.top), default=len(self.signal) - 1)
            peaks.append(Stretch(bulge, *rough_feet(self.signal, bulge, low, high, self.sigma)))
        return peaks

    def _row(self, peaks: list[Stretch], low: int, high: int) -> Iterator[Stretch]:
        """Neighbours between samples `low` and `high`: alone where their feet are apart, otherwise in groups."""
        groups: list[list[Stretch]] = []
        for peak in peaks:
            if groups and peak.first - groups[-1][-1].last < 0.15 * min(peak.length, groups[-1][-1].length):
                groups[-1].append(peak)
            else:
                groups.append([peak])
        for at, group in enumerate(groups):
            before = groups[at - 1][-1].last if at else low
            after = groups[at + 1][0].first if at + 1 < len(groups) else high
            valleys = [valley(self.signal, one.bulge, other.bulge)[0] for one, other in pairwise(group)]
            pending = [(group, valleys, max(before, low), min(after, high))]
            while pending:
                yield from self._group(*pending.pop(), pending)

    def _group(
        self,
        peaks: list[Stretch],
        valleys: list[int],
        low: int,
        high: int,
        pending: list[tuple[list[Stretch], list[int], int, int]],
    ) -> Iterator[Stretch]:
        """Peaks on one baseline, parted by perpendiculars. Where a valley reaches it, both halves go to `pending`."""
        head, tail = peaks[0].bulge, peaks[-1].bulge
        low, high = max(min(low, head.top - 1), 0), min(max(high, tail.top + 1), len(self.signal) - 1)
        feet = peaks[0].first, peaks[-1].last
        for _ in range(5):
            first, last, baseline = self._settle(peaks, feet, low, high, _LOOSE)
            before, after = _flanks(first, last, low, high, len(peaks))
            left, right = self._sides(head, tail, before.start, after.stop - 1, baseline)
            earlier = feet
            feet = (
                head.top - reach(left, self.sigma, head.span // 8 * 2 + 1),
                tail.top + reach(right, self.sigma, tail.span // 8 * 2 + 1),
            )
            if abs(feet[0] - earlier[0]) + abs(feet[1] - earlier[1]) <= 0.03 * (last - first):
                break
        first, last, baseline = self._settle(peaks, feet, low, high, _TIGHT)
        if valleys:
            half = min(peak.bulge.span for peak in peaks) // 8
            levels = np.array([smoothed(self.signal, at, at + 1, half)[0] for at in valleys])
            sizes = np.array([min(one.bulge.size, other.bulge.size) for one, other in pairwise(peaks)])
            above = levels - baseline(self.time[valleys]) - 2 * _SPLIT * sizes
            for at, (one, other) in enumerate(pairwise(peaks)):
                # Low ground that goes on for far longer than a peak lasts is that peak's baseline.
                if _is_ground(peaks[: at + 1], other) or _is_ground(peaks[at + 1 :], one):
                    above[at] = -np.inf
            if above[at := int(above.argmin())] < -2 * self.sigma:
                pending.append((peaks[at + 1 :], valleys[at + 1 :], valleys[at], high))
                pending.append((peaks[: at + 1], valleys[:at], low, valleys[at]))
                return
        for peak, (begin, end) in zip(peaks, pairwise([first, *valleys, last]), strict=True):
            # Over half of the way to a foot lies below a hundredth of the height.
            top = peak.bulge.top
            cut = top < 0.6 * (top - peak.first) or len(self.signal) - 1 - top < 0.6 * (peak.last - top)
            if end - begin >= 2:
                yield Stretch(peak.bulge, begin, end, baseline, cut)

    def _sides(self, head: Bulge, tail: Bulge, first: int, last: int, baseline: Baseline) -> tuple[Array, Array]:
        """The signal above the baseline, outwards from the first and the last top."""
        before, after = (
            smoothed(self.signal, begin, end + 1, bulge.span // 8) - baseline(self.time[begin : end + 1])
            for bulge, begin, end in ((head, first, head.top), (tail, tail.top, last))
        )
        return before[::-1], after

    def _settle(
        self, peaks: list[Stretch], feet: tuple[int, int], low: int, high: int, misfit: float
    ) -> tuple[int, int, Baseline]:
        """The final bounds and baseline. A straight one is drawn in until it no longer cuts through the signal."""
        head, tail = peaks[0].bulge, peaks[-1].bulge
        first, last = max(feet[0], low), min(feet[1], high)
        before, after = _flanks(first, last, low, high, len(peaks))
        size = min(head.size, tail.size)
        # A steep slope hides most of a tail from the tangent, so the first look also tries farther out.
        farther = [(min(3 * last - 2 * tail.top, high), 1)] if misfit == _LOOSE else []
        for end, shorter in [(last, 1), (last, 3), *farther]:
            flanks = _flanks(first, end, low, high, shorter * len(peaks))
            if curve := curved_baseline(self.time, self.signal, *flanks, self.sigma, misfit * size):
                return first, end, curve
        # No more of the flanks than it takes to quieten the noise: the farther, the more they hold of other things.
        enough = int(min(self.sigma / (1e-4 * size), 1e3) ** 2) + 1
        before, after = (
            slice(max(before.start, first - enough), first + 1),
            slice(last, min(after.stop, last + enough + 1)),
        )
        line = straight_baseline(self.time, self.signal, before, after)
        for _ in range(4):
            left, right = self._sides(head, tail, first, last, line)
            if min(left.min(), right.min()) >= -5 * self.sigma:
                break
            if left.min() < right.min():
                first = head.top - max(int(left.argmin()), 1)
                before = slice(max(first - min(head.span // 8, enough - 1), low), first + 1)
            else:
                last = tail.top + max(int(right.argmin()), 1)
                after = slice(last, min(last + min(tail.span // 8, enough - 1), high) + 1)
            line = straight_baseline(self.time, self.signal, before, after)
        return first, last, line


def _flanks(first: int, last: int, low: int, high: int, count: int) -> tuple[slice, slice]:
    """The signal beside the bounds: on each side half the length of one of `count` peaks."""
    first, last = max(first, low), min(last, high)
    length = max((last - first) // (2 * count), 12)
    return slice(max(first - length, low), first + 1), slice(last, min(last + length, high) + 1)


def _is_ground(row: list[Stretch], peak: Stretch) -> bool:
    return row[-1].last - row[0].first > 2 * peak.length and all(20 * low.bulge.size < peak.bulge.size for low in row)


def _rides(peak: Stretch, neighbours: list[Stretch]) -> bool:
    """Whether it stands within a far larger or wider peak, and clear of that one's top."""
    own = peak.bulge
    hosts = [
        other.bulge
        for other in neighbours
        if other.dwarfs(peak) and other.first < peak.last and peak.first < other.last
    ]
    clear = (abs(own.top - b.top) > 2 * own.span + b.span for b in hosts if b.size > own.size / 5)
    return bool(hosts) and all(clear)
