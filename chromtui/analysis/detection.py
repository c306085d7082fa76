"""Where the peaks are: stretches that bulge more than this record's own noise does, on any time scale."""

from dataclasses import dataclass

import numpy as np

from chromtui.analysis.cells import Cells, Mask, first_true, neighbours, pairs, pick
from chromtui.analysis.sampling import Indices
from chromtui.analysis.scales import Lobes, Scale, find_lobes
from chromtui.trace import Array

# A lobe is seen in cells of a fifth of its length, so many to each side.
_SIDE = 13


@dataclass(eq=False, repr=False)
class Bulges:
    """One for each peak, in order, in sample numbers."""

    top: Indices
    # Roughly from one inflection to the other.
    span: Indices
    # About half the peak's height, and the least that counted as a bulge on its scale.
    size: Array
    limit: Array
    # It has swallowed a neighbour that no valley parts from it.
    shouldered: Mask

    def __getitem__(self, rows: Mask | Indices) -> "Bulges":
        return Bulges(self.top[rows], self.span[rows], self.size[rows], self.limit[rows], self.shouldered[rows])

    def __len__(self) -> int:
        return len(self.top)


def find_bulges(cells: Cells, scales: list[Scale]) -> Bulges:
    lobes = find_lobes(scales, 1)
    top, stands = _standing(cells, lobes)
    # A row for each peak: its top, span, size and limit.
    table, found = np.transpose([top, lobes.span, lobes.size, lobes.limit]), np.empty((0, 4))
    for scale in range(len(scales)):
        if (rows := stands & (lobes.scale == scale)).any():
            found = _linked(found, table[rows], lobes.middle[rows])
    top, span = found.T[:2].astype(np.intp)
    bulges = Bulges(top, span, found[:, 2], found[:, 3], np.zeros(len(top), bool))
    return _merged(cells, bulges[~_blemishes(cells, bulges)])


def _standing(cells: Cells, lobes: Lobes) -> tuple[Indices, Mask]:
    """Each lobe's top, and whether it is a peak's: a step, a corner and the rim of a dip bulge too."""
    middle, span, size, limit, _ = lobes
    width = np.maximum((span + 2) // 5, 1)
    rows = cells.row(middle - _SIDE * width - width // 2, width, 2 * _SIDE + 1)
    highest = _SIDE - 3 + rows[:, _SIDE - 3 : _SIDE + 4].argmax(1)
    outwards = np.arange(_SIDE - 2)
    every = np.arange(len(rows))[:, None]
    # On level ground the signal falls away on both sides, before it rises any higher.
    sides = rows[every, highest[:, None] + np.stack([-outwards, outwards])[:, None]] - pick(rows, highest)[:, None]
    fall = -np.where(np.maximum.accumulate(sides, -1) > 0, 0, sides).min(-1).max(0)
    falls = fall > np.maximum(0.6 * limit, 0.25 * size)
    # On a slope it may have no top, but it sags into a foot on both sides.
    sides = np.stack([rows[:, _SIDE::-1], rows[:, _SIDE:]])
    sides = sides - sides[..., :1]
    slopes = sides[..., 1:] / np.arange(1, _SIDE + 1)
    beyond = np.maximum.accumulate(slopes[..., ::-1], -1)[..., ::-1]
    sag = ((beyond - slopes) * np.arange(1, _SIDE + 1))[..., : _SIDE // 2 + 1].max(-1).min(0)
    sags = (sag > np.maximum(0.6 * limit, 0.25 * size)) & (np.minimum(middle, cells.count - middle) > 1.5 * span)
    top = np.where(falls, middle + (highest - _SIDE) * width, middle)
    return np.clip(top, 1, cells.count - 2), falls | sags


def _linked(found: Array, coarser: Array, middle: Indices) -> Array:
    """A peak's lobe grows with the scale until the scale matches its width. A lobe over several peaks is none."""
    top, span, size, _ = coarser.T
    first = np.searchsorted(found[:, 0], np.minimum(middle - span / 2, top - span / 4))
    lobe, held = pairs(first, np.searchsorted(found[:, 0], np.maximum(middle + span / 2, top + span / 4), "right"))
    sizes, largest = found[held, 2], np.zeros(len(top))
    np.maximum.at(largest, lobe, sizes)
    major = 4 * sizes > largest[lobe]
    grows = major & (np.bincount(lobe[major], minlength=len(top))[lobe] == 1)
    grows &= (size[lobe] > 1.5 * sizes) & (span[lobe] <= 3 * found[held, 1])
    new = size > 3 * largest
    found[held[grows]], new[lobe[grows]] = coarser[lobe[grows]], False
    found = np.concatenate([found, coarser[new]])
    return found[np.argsort(found[:, 0], kind="stable")]


def _blemishes(cells: Cells, bulges: Bulges) -> Mask:
    """Bumps that belong to the far larger and wider peak under them, as those of a ragged top do."""
    top, span, size = bulges.top, bulges.span, bulges.size
    width = np.maximum(span // 2, 1)
    rows = cells.row(top - 14 * width, width, 28)
    bends = np.abs(rows[:, 1:-1] - (rows[:, :-2] + rows[:, 2:]) / 2)
    # A true peak is alone of its kind, where raggedness goes on to both sides.
    alone = size > 6 * np.sort(np.hstack([bends[:, :9], bends[:, -9:]]))[:, 8]
    blemish = np.zeros(len(top), bool)
    wide = (span > 1.5 * span.min(initial=cells.count)) & (size > 3 * size.min(initial=np.inf))
    hosts = np.flatnonzero(wide & (span < cells.count / 3))
    host, bump = pairs(*(np.searchsorted(top, top[hosts] + way * span[hosts]) for way in (-3, 3)))
    host = hosts[host]
    share, narrower, away = size[bump] / size[host], span[host] / span[bump], abs(top[bump] - top[host]) / span[host]
    on_top, within, glitch = away < 0.6, away < 1.5, span[bump] <= 4
    ragged = ~alone[bump] & within & (share < np.where(on_top, 1 / 6, 1 / 25)) & (narrower < 150)
    ragged &= on_top | (narrower > 6)
    ragged |= on_top & (share < np.where(narrower < 20, 1 / 12, 1 / 50))
    ragged |= (away < 1) & (share < 1 / 100)
    # A hump as wide as a gradient's carries true peaks.
    ragged &= span[host] < cells.count / 12
    glitch &= (within & (share < 1 / 4)) | ((share < 1 / 50) & (narrower > 12))
    second_top = on_top & (share < 1 / 3) & (narrower > 1.5) & (narrower < 5)
    bulges.shouldered[host[second_top & (share > 1 / 8) & (size[bump] > 3 * bulges.limit[bump]) & (away > 0.1)]] = True
    blemish[bump[second_top | ((ragged | glitch) & (narrower > 2.5))]] = True
    return blemish


def _merged(cells: Cells, bulges: Bulges) -> Bulges:
    """Neighbours of like width are one peak, unless a valley parts them or, on a slope, a long sag."""
    while len(bulges) > 1:
        top, span, size = bulges.top, bulges.span, bulges.size
        near = neighbours(len(top), 4)[:, 5:]
        alike = (np.maximum(span[near], span[:, None]) < 4 * np.minimum(span[near], span[:, None])) | (
            (np.maximum(size[near], size[:, None]) < 4 * np.minimum(size[near], size[:, None]))
            & (np.maximum(span[near], span[:, None]) < 6 * np.minimum(span[near], span[:, None]))
        )
        one, other = np.arange(len(top)), near[np.arange(len(top)), first_true(alike)]
        close = alike.any(1) & (other > one) & (top[other] - top < 2 * (span + span[other]))
        one, other = one[close], other[close]
        small, large = np.where(size[one] < size[other], [one, other], [other, one])
        half = np.minimum(span[one], span[other])[:, None] // 10
        places = top[one, None] + (top[other] - top[one])[:, None] * np.arange(25) // 24
        between = cells.mean(places - half, places + half + 1)
        ends = np.minimum(np.maximum.accumulate(between, 1), np.maximum.accumulate(between[:, ::-1], 1)[:, ::-1])
        valley = (ends - between).max(1) > np.maximum(0.6 * bulges.limit[small], 0.1 * size[small])
        sag = (np.linspace(between[:, 0], between[:, -1], 25).T - between).max(1) > 0.5 * size[small]
        joined = ~valley & ~(sag & (top[other] - top[one] > (span[one] + span[other]) / 2 + span[small] / 2))
        if not joined.any():
            break
        small, large = small[joined], large[joined]
        shoulder = (size[small] > 0.03 * size[large]) & (np.abs(top[small] - top[large]) > 0.6 * span[large])
        bulges.shouldered[large[shoulder]] = True
        bulges = bulges[np.delete(np.arange(len(top)), small)]
    return bulges
