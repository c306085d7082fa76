"""The baseline under a peak, fitted to the signal on both sides of it."""

from dataclasses import dataclass

import numpy as np

from chromtui.analysis.sampling import cell_means
from chromtui.trace import Array

_CELLS = 8
# Decay rates tried for a tail, per length of the fitted stretch. The slowest is as good as a parabola.
_RATES = np.geomspace(0.05, 12, 160)[:, None]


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


def fit_baseline(time: Array, signal: Array, before: slice, after: slice, may_bend: bool = True) -> Baseline:
    """The line through the means of both flanks, or a decaying tail where the flanks clearly lie on one."""
    t0, t1 = float(time[before].mean()), float(time[after].mean())
    y0, y1 = float(signal[before].mean()), float(signal[after].mean())
    line = Baseline(t0, y0, (y1 - y0) / (t1 - t0) if t1 > t0 else 0.0)
    counts = [flank.stop - flank.start for flank in (before, after)]
    if not may_bend or min(counts) < 4:
        return line
    cells = [np.arange(min(n, _CELLS)) * n // min(n, _CELLS) for n in counts]
    t, y = (np.concatenate([cell_means(v[before], cells[0]), cell_means(v[after], cells[1])]) for v in (time, signal))
    x = (t - t[0]) / (t[-1] - t[0])
    centred = x - x.mean()

    def unexplained(values: Array) -> Array:
        values = values - values.mean(-1, keepdims=True)
        return np.asarray(values - (values * centred).sum(-1, keepdims=True) / (centred**2).sum() * centred)

    rest, shapes = unexplained(y), unexplained(np.exp(-_RATES * x))
    bends = (shapes * rest).sum(1) / (shapes**2).sum(1)
    misfits = ((rest - bends[:, None] * shapes) ** 2).sum(1)
    # A fast decay seen in the first cells alone is a neighbour's foot: take the slowest that fits about as well.
    best = int((misfits <= misfits.min() * (1 + 2 / (len(x) - 4))).argmax())
    gain = ((rest**2).sum() - misfits[best]) * (len(x) - 4)
    # A solvent's tail sags. The peak's own tail, left in the flank, looks like an arch, so an arch needs more proof.
    if gain <= (15 if bends[best] > 0 else 150) * misfits[best]:
        return line
    rate, length = float(_RATES[best, 0]), float(t[-1] - t[0])
    y = y - bends[best] * np.exp(-rate * x)
    slope = float((y * centred).sum() / (centred**2).sum())
    return Baseline(float(t[0]), float(y.mean() - slope * x.mean()), slope / length, float(bends[best]), rate / length)
