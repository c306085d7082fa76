"""Where each peak begins and ends, and which baseline it stands on."""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from chromtui.analysis.baseline import PARTS, Baselines, curved_baselines, straight_baselines
from chromtui.analysis.cells import Cells, Mask, crossing, neighbours, pick
from chromtui.analysis.detection import Bulges
from chromtui.analysis.feet import Feet, reach, stand
from chromtui.analysis.sampling import Indices
from chromtui.analysis.scales import Scale, noise_of_means
from chromtui.analysis.sides import WAYS, Sides, sides_of, stretch
from chromtui.trace import Array

_NEIGHBOURS = 12
# A peak this many times lower than its neighbour, or narrower, is skimmed off it.
_DWARF = 5
_ROUNDS = 5


class Outlines(NamedTuple):
    bulges: Bulges
    feet: Feet
    curved: Mask
    # It shares its baseline with a neighbour.
    grouped: Mask
    # Feet that would also be reasonable.
    others: list[Feet]
    # The deviation of the baseline's level that the fast noise causes.
    wobble: Array


class Outliner:
    """Outlines the peaks of an evenly sampled signal."""

    def __init__(self, cells: Cells, scales: list[Scale], bulges: Bulges) -> None:
        self.cells, self.scales, self.bulges = cells, scales, bulges
        self.clock = Cells(np.arange(cells.count, dtype=np.float64))
        self.near = near = neighbours(len(bulges), _NEIGHBOURS)
        size, span = bulges.size, bulges.span
        self.slight = (_DWARF * size[near] < size[:, None]) & (span[near] < 2 * span[:, None])
        self.slight |= _DWARF * span[near] < span[:, None]
        # A tangent passes under slight neighbours by itself, and a far wider one is ground.
        free = self._nearest(bulges.top[near], ~self.slight & (span[near] <= _DWARF * span[:, None]))
        self.sides = sides_of(cells, scales, bulges.top, span, free)
        self.room = self.sides.column(free)

    def outline(self, bent: bool = False) -> Outlines:
        """With `bent`, the ground is known to curve, though this signal may not show it."""
        feet = stand(self.cells, self.sides, self._short_of_riders(reach(self.sides, self.room)), self.room)
        others = self._others(feet)
        grouped = self._group(feet, others)
        rows = self._curve(feet, np.flatnonzero(~grouped), bent)
        for other, way in zip(others, cycle((WAYS, -WAYS))):
            # The other curves go through the inner or the outer two thirds of the flanks.
            part, third = feet[rows], (feet.stop - feet.first)[:, rows] // 3
            other[rows] = Feet(part.bound, part.first + third * (way < 0), part.stop - third * (way > 0))
        counts, curved = feet.stop - feet.first, np.zeros(len(grouped), bool)
        curved[rows] = True
        wobble = np.hypot(*noise_of_means(self.scales, np.minimum(counts, 2)) * np.sqrt(np.minimum(2 / counts, 1))) / 2
        return Outlines(self.bulges, feet, curved, grouped, others, wobble)

    def _nearest(self, places: Indices, among: Mask) -> Indices:
        """On each side, how far off the nearest of those neighbours' `places` is."""
        offset = (self.near - np.arange(len(self.near))[:, None]) * WAYS[..., None]
        distance = (places - self.bulges.top[:, None]) * WAYS[..., None]
        return np.asarray(np.where(among & (offset > 0), distance, self.cells.count).min(-1))

    def _short_of_riders(self, last: Indices) -> Indices:
        """A bound must not come to lie on a small neighbour: the tangent stops at its top, and so finds the valley."""
        top, span, size, near = self.bulges.top, self.bulges.span, self.bulges.size, self.near
        notable = self.slight & (3 * span[near] > span[:, None]) & (200 * size[near] > size[:, None])
        cut = notable & (np.abs(top[near] - top[:, None]) + span[near] > self.sides.edge(last)[..., None])
        return np.minimum(last, self.sides.column(self._nearest(top[near], cut)))

    def _lines(self, feet: Feet) -> Baselines:
        return straight_baselines(self.clock, self.cells, feet.first, feet.stop)

    def _others(self, feet: Feet) -> list[Feet]:
        """With the bounds drawn in by a quarter of the way to half height, and with them twice as far from it."""
        distance = np.abs(feet.bound - self.sides.top)
        above = self.sides.upto(self.sides.column(distance)).above(self._lines(feet))
        half = np.fmin(crossing(above.distance, above.level, above.level[..., 0] / 2), distance)
        nearer = np.minimum(half + np.maximum(0.75 * (distance - half), above.span / 2), distance)
        # Feet far longer than any tail of this width may be a hump of the ground.
        nearer = np.minimum(nearer, np.maximum(7 * half, 2.4 * half.sum(0)))
        lasts = (np.minimum(above.column(each), self.room) for each in (nearer, 2 * distance - half))
        return [stand(self.cells, self.sides, last, self.room) for last in lasts]

    def _group(self, feet: Feet, others: list[Feet]) -> Mask:
        """Put peaks on one baseline, parted by perpendiculars, where their overlap is what raises the valley."""
        top, span, near = self.bulges.top, self.bulges.span, self.near
        grouped = np.zeros(len(top), bool)
        carried = (feet.bound[0, :, None] < top[near]) & (top[near] < feet.bound[1, :, None]) & self.slight
        rows = np.delete(np.arange(len(top)), near[carried])
        one, other = rows[:-1], rows[1:]
        narrow = np.minimum(span[one], span[other])
        joined = feet.bound[0, other] - feet.bound[1, one] < narrow
        joined &= np.maximum(span[one], span[other]) < _DWARF * narrow
        if not joined.any():
            return grouped
        others.append(self._dropped(feet, one[joined], other[joined]))
        places = top[one, None] + (top[other] - top[one])[:, None] * np.arange(1, 40) // 40
        levels = self.cells.mean(places - narrow[:, None] // 16, places + narrow[:, None] // 16 + 1)
        facing = self.sides.upto(self.sides.column(2 * self.sides.span)).take(np.array([other, one]))
        for _ in range(_ROUNDS):
            heads, group = np.flatnonzero(np.r_[True, ~joined]), np.cumsum(np.r_[False, ~joined])
            ends = rows[np.array([heads, np.r_[heads[1:], len(rows)] - 1])]
            common, several = feet[ends[0]], np.flatnonzero(ends[0] < ends[1])
            sides, room = self.sides.take(ends[:, several]), self.room[[[0], [1]], ends[:, several]]
            common[several] = stand(self.cells, sides, reach(sides, room), room)
            lines = self._lines(common)[group[1:]]
            above = levels - lines(places)
            valley = pick(places, above.argmin(1))
            parted = joined & ~_overlap(
                facing.above(lines), valley, above.min(1), self._astray(common, ends)[group[1:]]
            )
            joined &= ~parted
            if not parted.any() or not joined.any():
                break
        # A group that was still falling apart has no baseline of its own.
        joined &= np.bincount(group[1:], parted)[group[1:]] == 0
        members = np.flatnonzero(np.r_[joined, False] | np.r_[False, joined])
        shared = common[group[members]]
        shared.bound[0] = np.where(np.r_[False, joined], np.r_[0, valley], common.bound[0, group])[members]
        shared.bound[1] = np.where(np.r_[joined, False], np.r_[valley, 0], common.bound[1, group])[members]
        others[0][rows[members]] = feet[rows[members]]
        feet[rows[members]], grouped[rows[members]] = shared, True
        return grouped

    def _astray(self, feet: Feet, ends: Indices) -> Array:
        """How far the lowest ground beyond a group's feet lies from its baseline, on the worse side."""
        span = self.bulges.span[ends]
        first, stop = stretch(feet.bound, 0 * span, 5 * span)
        first, stop = np.maximum(first, 0), np.minimum(stop, self.cells.count)
        above = self.cells.parts(first, stop, 10) - self._lines(feet)(self.clock.parts(first, stop, 10))
        return np.asarray(np.abs(above.min(-1)).max(0))

    def _dropped(self, feet: Feet, one: Indices, other: Indices) -> Feet:
        """With the baseline taken to the far feet of touching neighbours, where that lowers it."""
        dropped, top = feet.copy(), self.bulges.top[:, None].astype(np.float64)
        for side, own, beside in ((0, other, one), (1, one, other)):
            dropped.first[side, own], dropped.stop[side, own] = feet.first[side, beside], feet.stop[side, beside]
        higher = np.flatnonzero(self._lines(dropped)(top) > self._lines(feet)(top))
        dropped[higher] = feet[higher]
        return dropped

    def _curve(self, feet: Feet, rows: Indices, bent: bool) -> Indices:
        """Where both flanks lie on one smooth curve, as on a solvent's tail, it is the baseline. Returns those rows."""
        top, span, size, near = self.bulges.top, self.bulges.span, self.bulges.size, self.near
        hosts = (feet.bound[0, near] < top[:, None]) & (top[:, None] < feet.bound[1, near])
        hosts |= size[near] > 10 * size[:, None]
        facing = np.where(hosts, top[near] - WAYS[..., None] * span[near], feet.bound[::-1][:, near])
        space = np.minimum(self._nearest(facing, 100 * size[near] > size[:, None]), self.sides.record)
        # A steep slope hides most of a tail from the tangent, so the first look is from farther out.
        distance = np.maximum(np.abs(feet.bound - top), 1.2 * span)[:, rows] * np.array([[1.1], [2.0]])
        for final in (False, False, True):
            inner = np.minimum(distance, space[:, rows] - np.maximum(distance.sum(0) / 5, PARTS)).astype(np.intp)
            roomy = (inner > 0.6 * distance).all(0)
            rows, inner = rows[roomy], inner[:, roomy]
            if not len(rows):
                return rows
            outer = np.minimum(
                inner + np.maximum(np.clip(inner, inner.sum(0) // 3, inner.sum(0) // 2), 12), space[:, rows]
            )
            first, stop = stretch(top[rows], inner, outer)
            curves = curved_baselines(self.clock, self.cells, first, stop)
            count = (outer - inner).min(0) / PARTS
            white = self.scales[0].noise / np.sqrt(count)
            noise = np.clip(noise_of_means(self.scales, count), white, 3 * white)
            kept = np.flatnonzero(curves.proven(noise, size[rows], final, bent))
            if not len(rows := rows[kept]):
                return rows
            if not final:
                sides = self.sides.take(rows).above(curves.baselines[kept])._replace(rough=np.zeros((2, len(rows))))
                room = np.minimum(self.room[:, rows], sides.column(outer[:, kept]))
                distance = pick(sides.distance, reach(sides, room))
        feet[rows] = Feet(top[rows] + WAYS * inner[:, kept], first[:, kept], stop[:, kept])
        return rows


def _overlap(facing: Sides, valley: Indices, level: Array, astray: Array) -> Mask:
    """Whether two peaks' facing sides, continued to the valley, account for its `level` above the common baseline."""
    height = np.maximum(facing.level[..., 0], 1e-300)
    half, quarter = (crossing(facing.distance, facing.level, share * height) for share in (0.5, 0.25))
    # On raised ground a side seems to fall slowly, so its span sets a limit.
    halving = np.fmin(np.maximum(quarter - half, 0.1), 0.45 * facing.span)
    halvings = 1 + np.maximum(np.abs(valley - facing.top) - np.fmin(half, 0.9 * facing.span), 0) / halving
    lower = height.min(0)
    # A high valley may as well be a far taller neighbour's tail, or the ground itself where none other is in sight.
    alike = ((4 * lower > height.max(0)) & (astray < 0.03 * lower)) | (level < 0.04 * lower)
    return np.asarray(alike & (level > 2e-4 * lower) & (level < (height * 0.5**halvings).sum(0)))


def outline_between(signal: Array, first: int, last: int) -> Outlines:
    """One peak between given samples. The level at a bound is a short mean, lest one noisy sample tilt the baseline."""
    length, end = last - first + 1, len(signal) - 1

    def feet(shift: int) -> Feet:
        bound = np.clip(np.array([[first], [last]]) + WAYS * shift, 0, end)
        half = np.minimum(length // 50, np.minimum(bound, end - bound))
        return Feet(bound, bound - half, bound + half + 1)

    above = signal[first : last + 1] - np.linspace(signal[first], signal[last], length)
    span, places = max(int((above > above.max() / 2).sum()), 2), np.arange(length)
    top = first + Cells(above).mean(places - span // 10, places + span // 10 + 1).argmax(0, keepdims=True)
    no, zero = np.zeros(1, bool), np.zeros(1)
    bulges = Bulges(top, np.array([span]), zero, zero, no)
    return Outlines(bulges, feet(0), no, no, [feet(-(length // 20)), feet(length // 20)], zero)
