"""The top and the widths of peaks, from their samples above the baseline."""

from typing import NamedTuple

import numpy as np

from chromtui.analysis.baseline import Baselines
from chromtui.analysis.cells import Cells, crossing, pick
from chromtui.analysis.sampling import Indices
from chromtui.analysis.sides import WAYS, outward_edges
from chromtui.trace import Array

_POINTS = 21
_FINE = np.linspace(-1, 1, 81)


class Shapes(NamedTuple):
    """Times have a row for the way up and one for the way down, with NaN where the bounds come first."""

    retention: Array
    height: Array
    at_half: Array
    at_twentieth: Array
    # The width near the top over that at half height: 0.39 for a Gaussian.
    bluntness: Array
    # How far the higher bound stands above the baseline.
    edge: Array

    @property
    def width(self) -> Array:
        return np.asarray(self.at_half[1] - self.at_half[0])


def measure_shapes(
    clock: Cells, cells: Cells, baselines: Baselines, top: Indices, span: Indices, bound: Indices, sigma: float
) -> Shapes:
    def above(first: Indices, stop: Indices) -> tuple[Array, Array]:
        time = clock.mean(first, stop)
        return time, cells.mean(first, stop) - baselines(time)

    half = span[:, None] // 24
    places = np.clip(top[:, None] + np.arange(-16, 17) * np.maximum(span[:, None] // 24, 1), *bound[..., None])
    calm = above(places - half, places + half + 1)[1]
    calm[np.abs(places - top[:, None]) > span[:, None]] = -np.inf
    top, rough = pick(places, calm.argmax(1)), np.maximum(calm.max(1), 1e-300)

    outwards = outward_edges(span)
    places = np.clip(top[:, None] + WAYS[..., None] * outwards, *bound[..., None])
    halves = np.gradient(outwards, axis=1).astype(np.intp) // 2
    time, level = above(places - halves, places + halves + 1)
    # A noisier peak lends more of itself to the fit of its top.
    lent = np.clip(40 * sigma, 0.1 * rough, 0.55 * rough)
    cap = crossing(places.astype(np.float64), level, rough - lent)
    cap = np.where(np.isnan(cap), bound, cap)
    first = np.maximum(np.minimum(np.ceil(cap[0]).astype(np.intp), top - 2), bound[0])
    stop = np.minimum(np.maximum(cap[1].astype(np.intp), top + 2), bound[1]) + 1
    size = -((first - stop) // _POINTS)
    edges = first[:, None] + size[:, None] * np.arange(_POINTS + 1)
    times, levels = above(edges[:, :-1], edges[:, 1:])
    shares = np.where(edges[:, :-1] < stop[:, None], np.clip(levels, 0, 3 * rough[:, None]) / rough[:, None], 0)
    retention, share = _apex(times, shares, np.where(rough > 100 * sigma, 4, 3))
    fitted = np.isfinite(share)
    retention, height = np.where(fitted, retention, clock.values[top]), np.where(fitted, share, 1) * rough

    at_top, at_half = (crossing(time, level, share * height) for share in (0.9, 0.5))
    # Low on a flank it is the logarithm that runs straight between samples.
    low = np.log(np.maximum(level, 1e-3 * height[:, None]))
    at_twentieth = crossing(time, low, np.log(0.05 * height))
    bluntness = (at_top[1] - at_top[0]) / np.maximum(at_half[1] - at_half[0], 1e-300)
    edge = above(bound.T - half, bound.T + half + 1)[1].max(1)
    return Shapes(retention, height, at_half, at_twentieth, bluntness, edge)


def _apex(time: Array, share: Array, degree: Indices) -> tuple[Array, Array]:
    """The top of a polynomial through the logarithm of the highest samples; NaN where it has none among them.

    The logarithm of a Gaussian is a parabola, so three samples are enough.
    """
    used = (share > 0.02) & (share < 2)
    weight = np.where(used, share, 0)
    begin, end = pick(time, used.argmax(1)), pick(time[:, ::-1], used[:, ::-1].argmax(1))
    middle, radius = (begin + end) / 2, np.maximum((end - begin) / 2, 1e-9)
    x = np.where(used, (time - middle[:, None]) / radius[:, None], 0)
    wanted = np.arange(5) <= np.minimum(degree, used.sum(1) - 1)[:, None]
    terms = np.vander(x.ravel(), 5, increasing=True).reshape(*x.shape, 5) * weight[..., None] * wanted[:, None]
    normal = terms.mT @ terms + np.eye(5) * (~wanted[:, None] + 1e-12)
    fit = np.linalg.solve(normal, terms.mT @ (np.log(np.where(used, share, 1)) * weight)[..., None])[..., 0]
    curve = fit @ np.vander(_FINE, 5, increasing=True).T
    best = curve.argmax(1)
    inner = np.clip(best, 1, len(_FINE) - 2)
    before, at, after = (pick(curve, inner + way) for way in (-1, 0, 1))
    shift = (after - before) / 2 / np.maximum(2 * at - before - after, 1e-300)
    sound = (best == inner) & (np.abs(at) < 0.3)
    shift, at = np.where(sound, shift, np.nan), np.where(sound, at, np.nan)
    return middle + radius * (_FINE[inner] + shift * (_FINE[1] - _FINE[0])), np.exp(at + shift * (after - before) / 4)


def running_area(time: Array, signal: Array) -> Array:
    """Trapezoids, less the error that they make on a curve. With even steps those errors cancel by themselves."""
    steps = np.diff(time)
    parts = (signal[1:] + signal[:-1]) * steps * 0.5
    if steps.max() > 1.01 * steps.min():
        curvature = np.pad(2 * np.diff(np.diff(signal) / steps) / (steps[1:] + steps[:-1]), 1)
        parts -= np.where(steps < 5 * steps.mean(), steps**3 * (curvature[1:] + curvature[:-1]) / 24, 0)
    return np.concatenate([[0.0], np.cumsum(parts)])
