"""The baseline under each peak, fitted to the signal on both sides of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chromtui.analysis.cells import Cells, Mask, pick
from chromtui.analysis.sampling import Indices
from chromtui.trace import Array

PARTS = 8
# Decay rates tried for a tail, per length of the fitted stretch. The slowest is as good as a parabola.
_RATES = np.geomspace(0.05, 10, 16)


@dataclass(eq=False, repr=False)
class Baselines:
    """For each peak, level + slope·x + bend·exp(−rate·x), where x is the time from `origin`."""

    origin: Array
    level: Array
    slope: Array
    bend: Array
    rate: Array

    def __getitem__(self, rows: Indices) -> "Baselines":
        return Baselines(self.origin[rows], self.level[rows], self.slope[rows], self.bend[rows], self.rate[rows])

    def __setitem__(self, rows: Indices, other: "Baselines") -> None:
        for own, new in zip(vars(self).values(), vars(other).values(), strict=True):
            own[rows] = new

    def __call__(self, time: Array | Indices) -> Array:
        """At a row of times for each peak."""
        line = self.level[:, None] + self.slope[:, None] * (time - self.origin[:, None])
        return line + self.curve(time) if self.bend.any() else line

    def curve(self, time: Array | Indices) -> Array:
        """The exponential term alone."""
        return self.bend[:, None] * np.exp(np.minimum(self.rate[:, None] * (self.origin[:, None] - time), 50))

    def area(self, start: Array, end: Array) -> Array:
        curve = -np.diff(self.curve(np.transpose([start, end])))[:, 0] / np.where(self.rate, self.rate, 1)
        return np.asarray((self.level + self.slope * ((start + end) / 2 - self.origin)) * (end - start) + curve)


class Curves(NamedTuple):
    """The best curves, the scatter of the flanks about each, and how much of their sum of squares it explains."""

    baselines: Baselines
    misfit: Array
    gain: Array

    def proven(self, noise: Array, size: Array, strictly: bool, known: bool) -> Mask:
        """Whether the flanks clearly bend, or are `known` to, and lie on the curve to within their `noise`."""
        # The peak's own tail, left in the flank, looks like an arch, so an arch needs more proof.
        proof = np.where(self.baselines.bend > 0, 30, 150) * (1 if strictly else 0.3)
        allowed = np.clip(0.003 * np.sqrt(np.abs(self.gain)), (0.001 if strictly else 0.02) * size, 0.02 * size)
        bent = self.gain > proof * np.maximum(self.misfit, noise) ** 2
        return np.asarray((bent | known) & (self.misfit < 2 * noise + allowed))


def through(time: Array, level: Array) -> Baselines:
    """The lines through two points each; the arguments' first row is the earlier points."""
    slope = (level[1] - level[0]) / np.where(time[1] > time[0], time[1] - time[0], np.inf)
    return Baselines(time[0].copy(), level[0].copy(), slope, np.zeros_like(slope), np.zeros_like(slope))


def straight_baselines(clock: Cells, cells: Cells, first: Indices, stop: Indices) -> Baselines:
    """The lines through the means of both flanks. `first` and `stop` have a row for each side."""
    return through(clock.mean(first, stop), cells.mean(first, stop))


def curved_baselines(clock: Cells, cells: Cells, first: Indices, stop: Indices) -> Curves:
    """A decaying tail over a straight line, by least squares through both flanks."""
    time, level = (np.hstack(list(each.parts(first, stop, PARTS))) for each in (clock, cells))
    origin, length = time[:, 0], time[:, -1] - time[:, 0]
    x = (time - origin[:, None]) / length[:, None]
    widths = np.repeat((x[:, [PARTS - 1, -1]] - x[:, [0, PARTS]]) / (PARTS - 1), PARTS, 1)
    centred = x - x.mean(1, keepdims=True)
    unit = centred / np.sqrt((centred**2).sum(1, keepdims=True))

    def unexplained(values: Array) -> Array:
        values = values - values.mean(-1, keepdims=True)
        return np.asarray(values - (values * unit).sum(-1, keepdims=True) * unit)

    rest, rates, step = unexplained(level), np.tile(_RATES[:, None], len(x)), _RATES[1] / _RATES[0]
    every = np.arange(len(x))
    for _ in range(4):
        # The mean of an exponential over a cell lies a little above its value in the middle.
        decays = np.exp(-rates[..., None] * x) * (1 + (rates[..., None] * widths) ** 2 / 24)
        shapes = unexplained(decays)
        products = (shapes * rest).sum(-1)
        bends = products / (shapes**2).sum(-1)
        best = (bends * products).argmax(0)
        rate, step = rates[best, every], step**0.25
        rates = rate * step ** np.arange(-3.0, 4.0)[:, None]
    bend = pick(bends.T, best)
    level = level - bend[:, None] * decays[best, every]
    slope = (level * centred).sum(1) / (centred**2).sum(1)
    squares = (unexplained(level) ** 2).sum(1)
    baselines = Baselines(origin, level.mean(1) - slope * x.mean(1), slope / length, bend, rate / length)
    return Curves(baselines, np.sqrt(squares / (2 * PARTS - 4)), (rest**2).sum(1) - squares)
