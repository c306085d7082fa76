"""Where each peak begins and ends, and which baseline it stands on."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from chromtui.analysis.baseline import Baseline, fit_baseline
from chromtui.analysis.detection import Bulge, smoothed, valley
from chromtui.trace import Array

# A peak ends where its tail, continued as an exponential, sinks to this share of its height.
_FOOT = 1e-4
_LEVELS = (0.5, 0.2, 0.05, 0.01, 0.002)


@dataclass
class Stretch:
    """One peak's first and last sample."""

    bulge: Bulge
    first: int
    last: int
    baseline: Baseline
    # The record ends before the peak does.
    cut: bool = False


class Outliner:
    """Outlines the peaks of an evenly sampled signal whose noise has the deviation `sigma`."""

    def __init__(self, time: Array, signal: Array, sigma: float) -> None:
        self.time, self.signal, self.sigma = time, signal.copy(), sigma

    def outline(self, bulges: list[Bulge]) -> Iterator[Stretch]:
        """Small peaks on the flank of a large one come first, and are then smoothed away from under it."""
        bulges = list(bulges)
        hosts = [self._host(bulges, at) for at in range(len(bulges))]
        riders = [at for at, host in enumerate(hosts) if host is not None]
        while riders:
            run = [riders.pop(0)]
            while riders and riders[0] == run[-1] + 1:
                run.append(riders.pop(0))
            before, after = bulges[max(run[0] - 1, 0)], bulges[min(run[-1] + 1, len(bulges) - 1)]
            low = self._border(before, bulges[run[0]]) if run[0] else 0
            high = self._border(bulges[run[-1]], after) if run[-1] + 1 < len(bulges) else len(self.signal) - 1
            skimmed = list(self._row([bulges[at] for at in run], low, high))
            yield from skimmed
            for stretch in skimmed:
                part = slice(stretch.first, stretch.last + 1)
                self.signal[part] = stretch.baseline(self.time[part])
        rest = [bulge for bulge, host in zip(bulges, hosts, strict=True) if host is None]
        yield from self._row(rest, 0, len(self.signal) - 1)

    def _host(self, bulges: list[Bulge], at: int) -> Bulge | None:
        """The far larger peak, if any, on whose flank this one rides clear of its top."""
        rider, host = bulges[at], None
        for other in bulges[max(at - 12, 0) : at + 4]:
            if _dwarfs(other, rider):
                room = max(rider.left - other.right, other.left - rider.right)
                if room < 1.5 * rider.span + 0.5 * other.span:
                    return None
                if room < (30 if other.top < rider.top else 3) * other.span:
                    host = other
        return host

    def _border(self, one: Bulge, other: Bulge) -> int:
        """How far a rider may reach towards its neighbour."""
        lowest = valley(self.signal, one, other)[0]
        if _dwarfs(one, other):
            return min(lowest, max(one.right + 2 * one.span, (one.right + other.left) // 2))
        return lowest

    def _row(self, bulges: list[Bulge], low: int, high: int) -> Iterator[Stretch]:
        """Neighbouring peaks between samples `low` and `high`: alone where there is room, otherwise in groups."""
        if not bulges:
            return
        valleys = [low, *(valley(self.signal, *pair)[0] for pair in pairwise(bulges)), high]
        # On a slope the lowest point hugs the later peak, so each may also look as far as halfway.
        halfway = [low, *((one.right + other.left) // 2 for one, other in pairwise(bulges)), high]
        feet = [
            self._feet(bulge, min(valleys[at], halfway[at]), max(valleys[at + 1], halfway[at + 1]))
            for at, bulge in enumerate(bulges)
        ]
        begin = 0
        for at in range(1, len(bulges) + 1):
            if at == len(bulges) or feet[at - 1][1] < feet[at][0]:
                free = (
                    max(feet[begin - 1][1], low) if begin else low,
                    min(feet[at][0], high) if at < len(feet) else high,
                )
                edges = [feet[begin][0], *valleys[begin + 1 : at], feet[at - 1][1]]
                yield from self._group(bulges[begin:at], edges, *free)
                begin = at

    def _flanks(self, first: int, last: int, low: int, high: int, length: int) -> tuple[slice, slice]:
        return slice(max(first - length, min(low, first)), first + 1), slice(
            last, min(last + length, max(high, last)) + 1
        )

    def _feet(self, bulge: Bulge, low: int, high: int) -> tuple[int, int]:
        """The bounds that the peak's own shape asks for. They may lie past `low` and `high`."""
        top, half = bulge.top, bulge.span // 8
        low, high = max(min(low, top - 1), 0), min(max(high, top + 1), len(self.signal) - 1)
        feet = bulge.left - 2 * bulge.span, bulge.right + 3 * bulge.span
        for _ in range(4):
            first, last = max(feet[0], low), min(feet[1], high)
            flanks = self._flanks(first, last, low, high, max((last - first) // 3, 8))
            begin, stop = flanks[0].start, flanks[1].stop
            above = smoothed(self.signal, begin, stop, half)
            above = above - fit_baseline(self.time, self.signal, *flanks)(self.time[begin:stop])
            if above[top - begin] <= 0:
                return max(bulge.left, low), min(bulge.right, high)
            noise = self.sigma / above[top - begin]
            sides = above[top - begin :: -1], above[top - begin :]
            left, right = (_reach(side / side[0], noise, 2 * half + 1) for side in sides)
            feet, earlier = (top - left, top + right), feet
            if abs(feet[0] - earlier[0]) + abs(feet[1] - earlier[1]) <= 0.05 * (left + right):
                break
        return feet

    def _group(self, bulges: list[Bulge], edges: list[int], low: int, high: int) -> Iterator[Stretch]:
        """Peaks on one baseline, parted by perpendiculars. A valley that reaches the baseline parts the group."""
        first, last = max(edges[0], low), min(edges[-1], high)
        if last - first < 2:
            return
        length = max((last - first) // (2 * len(bulges)), 12)
        baseline = fit_baseline(self.time, self.signal, *self._flanks(first, last, low, high, length))
        inner = [min(max(edge, first), last) for edge in edges[1:-1]]
        if inner:
            half = min(bulge.span for bulge in bulges) // 8
            above = np.array([smoothed(self.signal, at, at + 1, half)[0] for at in inner]) - baseline(self.time[inner])
            if above[at := int(above.argmin())] < -3 * self.sigma:
                yield from self._group(bulges[: at + 1], edges[: at + 2], low, inner[at])
                yield from self._group(bulges[at + 1 :], edges[at + 1 :], inner[at], high)
                return
        for bulge, (begin, end) in zip(bulges, pairwise([first, *inner, last]), strict=True):
            lost = (begin == 0 and edges[0] < -0.25 * (bulge.top - edges[0])) or (
                end == len(self.signal) - 1 and edges[-1] - end > 0.25 * (edges[-1] - bulge.top)
            )
            if end - begin >= 2:
                yield Stretch(bulge, begin, end, baseline, lost)


def _dwarfs(large: Bulge, small: Bulge) -> bool:
    return large.size > 10 * small.size or (large.size > small.size and large.span > 3 * small.span)


def _reach(side: Array, noise: float, averaged: int) -> int:
    """Samples from the top to the foot, along one `side` scaled to a height of 1."""
    levels = [level for at, level in enumerate(_LEVELS) if at < 2 or level > 4 * noise / math.sqrt(averaged)]
    lowest = np.minimum.accumulate(side)
    places = np.interp([-level for level in levels], -lowest, np.arange(len(side)))
    decay = (places[-1] - places[-2]) / math.log(levels[-2] / levels[-1])
    return math.ceil(places[-1] + decay * math.log(levels[-1] / min(max(_FOOT, 0.03 * noise), 0.002))) + 1
