"""Negative peaks, which would drag the baseline down and make the ground beside them look like a peak."""

import numpy as np

from chromtui.analysis.sampling import quantile
from chromtui.trace import Array

_PARTS, _AROUND = 32, 5


def fill_dips(signal: Array, sigma: float) -> Array:
    """A copy with every short, deep dip below the level on both its sides filled to that level."""
    filled, size = signal.copy(), len(signal) // _PARTS
    if size < 4:
        return filled
    for at in range(2 * size, len(signal) - 3 * size + 1, size):
        first, stop = max(at - _AROUND * size, 0), at + (_AROUND + 1) * size
        sides = signal[first : at - size], signal[at + 2 * size : stop]
        (level, lowest), (other, other_lowest) = sorted((quantile(side, 0.3), quantile(side, 0.1)) for side in sides)
        # Ground that is merely the lowest for some way around lies little below the rest.
        depth = 10 * max(sigma, level - lowest, (other - other_lowest) / 3)
        deep = np.flatnonzero(signal[at : at + size] < level - depth) + at
        rims = np.flatnonzero(signal[first:stop] >= level - depth / 10) + first
        for after in dict.fromkeys(np.searchsorted(rims, deep).tolist()):
            if 0 < after < len(rims) and rims[after] - rims[after - 1] < 4 * size:
                filled[rims[after - 1] + 1 : rims[after]] = level - depth / 10
    return filled
