"""The baseline under a peak, fitted to the signal on both sides of it."""

from dataclasses import dataclass

import numpy as np

from chromtui.trace import Array

_CELLS = 8
# Decay rates tried for a tail, per length of the fitted stretch. The slowest is as good as a parabola.
_RATES = np.geomspace(0.05, 10, 30)


@dataclass(frozen=True)
class Baseline:
    """level + slope·x + bend·exp(−rate·x), where x is the time from `origin`."""

    origin: float
    level: float
    slope: float
    bend: float = 0.0
    rate: float = 0.0

    def __call__(self, time: Array) -> Array:
        x = time - self.origin
        line = self.level + self.slope * x
        return line + self.bend * np.exp(np.minimum(-self.rate * x, 50)) if self.bend else line


def straight_baseline(time: Array, signal: Array, before: slice, after: slice) -> Baseline:
    """The line through the means of both flanks."""
    t0, t1 = float(time[before].mean()), float(time[after].mean())
    y0, y1 = float(signal[before].mean()), float(signal[after].mean())
    return Baseline(t0, y0, (y1 - y0) / (t1 - t0) if t1 > t0 else 0.0)


def curved_baseline(
    time: Array, signal: Array, before: slice, after: slice, sigma: float, misfit: float
) -> Baseline | None:
    """A decaying tail over a straight line, if both flanks lie on one to within the noise plus `misfit`."""
    counts = [flank.stop - flank.start for flank in (before, after)]
    if min(counts) < max(4, (after.start - before.stop) // 12):
        return None
    cells = [np.arange(min(n, _CELLS)) * n // min(n, _CELLS) for n in counts]

    firsts = np.concatenate([cells[0], counts[0] + cells[1], [sum(counts)]])

    def means(left: Array, right: Array) -> Array:
        return np.asarray(np.add.reduceat(np.concatenate([left, right]), firsts[:-1]) / (firsts[1:] - firsts[:-1]))

    origin, length = float(time[before.start]), float(time[after.stop - 1] - time[before.start])
    left, right = ((time[flank] - origin) / length for flank in (before, after))
    x, y = means(left, right), means(signal[before], signal[after])
    spread = np.maximum(means(left**2, right**2) - x**2, 0)
    centred, freedom = x - x.mean(), len(x) - 4

    def unexplained(values: Array) -> Array:
        values = values - values.mean(-1, keepdims=True)
        return np.asarray(values - (values * centred).sum(-1, keepdims=True) / (centred**2).sum() * centred)

    rest, rates, noise = unexplained(y), _RATES, sigma**2 * len(x) / sum(counts)
    if (rest**2).sum() <= 30 * noise:
        return None
    for _ in range(3):
        # The mean of an exponential over a cell lies a little above its value in the middle.
        decays = np.exp(-rates[:, None] * x) * (1 + rates[:, None] ** 2 * spread / 2)
        shapes = unexplained(decays)
        bends = (shapes * rest).sum(1) / (shapes**2).sum(1)
        squares = ((rest - bends[:, None] * shapes) ** 2).sum(1)
        best = int(squares.argmin())
        rate, rates = float(rates[best]), np.linspace(rates[max(best - 1, 0)], rates[min(best + 1, len(rates) - 1)], 21)
    gain = (rest**2).sum() - squares[best]
    scatter = max(squares[best] / freedom, noise)
    # A solvent's tail sags. The peak's own tail, left in the flank, looks like an arch, so an arch needs more proof.
    if gain <= (30 if bends[best] > 0 else 150) * scatter or squares[best] > freedom * (2 * sigma + misfit) ** 2:
        return None
    y = y - bends[best] * decays[best]
    slope = float((y * centred).sum() / (centred**2).sum())
    # A quick fall followed by a rise is the way from one neighbour to the next, and no tail.
    if rate > 3 and slope * np.sign(bends[best]) > max(0.2 * abs(bends[best]), 3 * squares[best] ** 0.5):
        return None
    return Baseline(origin, float(y.mean() - slope * x.mean()), slope / length, float(bends[best]), rate / length)
