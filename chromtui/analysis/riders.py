"""Small peaks within the bounds of larger ones, their hosts. `gross` areas still hold those of the riders."""

import numpy as np

from chromtui.analysis.cells import Mask, pairs
from chromtui.analysis.detection import Bulges
from chromtui.analysis.sampling import Indices
from chromtui.trace import Array


def absorb(bulges: Bulges, height: Array, gross: Array, top: Indices, bound: Indices, real: Mask) -> tuple[Mask, Mask]:
    """Which peaks are left once the riders that are mere corners of their hosts are gone; and which have shoulders."""
    hosts, riders = _pairs(gross, top, bound, real)
    span, share, real = bulges.span[hosts], height[riders] / height[hosts], real.copy()
    alike = 10 * bulges.span[riders] > span
    # Its baseline runs up to the host's top, or cuts off far more than the bulge that was seen.
    corner = alike & (np.abs(bound[:, riders] - top[hosts]).min(0) < 0.2 * span)
    real[riders[corner | (height[riders] > 10 * bulges.size[riders])]] = False
    # Skimming finds only a part of a neighbour that stands high on a flank.
    away = np.abs(top[riders] - top[hosts]) / span
    shoulder = real[riders] & (5 * bulges.span[riders] > span) & (away < 2.5)
    shoulder &= share > np.where(away < 1.5, 0.01, 0.03)
    shouldered = bulges.shouldered.copy()
    shouldered[hosts[shoulder]] = shouldered[riders[shoulder]] = True
    return real, shouldered


def net_areas(gross: Array, top: Indices, bound: Indices, real: Mask) -> Array:
    """A rider's area must not count again in its host. Riders may have riders of their own."""
    area = gross
    for _ in range(3):
        area = gross - carried(area, gross, top, bound, real)
    return area


def carried(area: Array, gross: Array, top: Indices, bound: Indices, real: Mask) -> Array:
    """The sum of the riders' areas between each peak's bounds."""
    hosts, riders = _pairs(gross, top, bound, real)
    return np.bincount(hosts, np.maximum(area[riders], 0), len(top)).astype(np.float64)


def _pairs(gross: Array, top: Indices, bound: Indices, real: Mask) -> tuple[Indices, Indices]:
    order = np.flatnonzero(real)[np.argsort(top[real])]
    first = np.searchsorted(top[order], bound[0], "right")
    hosts, places = pairs(first, np.maximum(np.searchsorted(top[order], bound[1]), first))
    smaller = real[hosts] & (gross[order[places]] < gross[hosts])
    return hosts[smaller], order[places[smaller]]
