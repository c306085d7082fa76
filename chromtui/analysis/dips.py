"""Negative peaks, which would drag the baseline down and make the ground beside them look like a peak."""

import numpy as np

from chromtui.analysis.cells import Cells
from chromtui.analysis.scales import Scale, find_lobes
from chromtui.trace import Array

# A dip is seen in cells of a third of its length: so many to each side, of which the nearest are its own.
_SIDE, _OWN = 24, 4
_CLEAR = 8


def fill_dips(cells: Cells, scales: list[Scale]) -> Array | None:
    """A copy with every dip filled to the ground, or None where there is none.

    A dip lies far below the signal on both its sides, of which one at least is level ground. A valley does not.
    """
    middle, span, _, limit, _ = find_lobes(scales, -1)
    # Most lobes show on several scales, and one look is enough.
    octave = np.log2(span).astype(np.intp)
    once = list(dict(zip(((middle >> octave - 1) * 64 + octave).tolist(), range(len(span)), strict=True)).values())
    middle, size, limit = middle[once], np.maximum(span[once] // 3, 1), limit[once]
    first = middle - _SIDE * size
    rows = cells.row(first, size, 2 * _SIDE)
    places = np.arange(2 * _SIDE) - _SIDE + 0.5
    within = np.abs(middle[:, None] + places * size[:, None] - cells.count / 2) < cells.count / 2
    rows[~within] = np.nan
    slope = _quantiles(rows[:, 3:] - rows[:, :-3], 0.5)[0] / 3
    rows -= slope[:, None] * places
    sides = np.stack([rows[:, : _SIDE - _OWN], rows[:, _SIDE + _OWN :]])
    low, level, high = _quantiles(sides, 0.2, 0.35, 0.55)
    depth = level.min(0) - rows[:, _SIDE - 1 : _SIDE + 1].min(1)
    grounded = (level - level.min(0) < depth / 4) & (np.isfinite(sides).sum(-1) >= 14)
    spread = np.where(grounded, high - low, np.inf).min(0)
    room = np.minimum(middle, cells.count - middle) > (_OWN + 3) * size
    dips = np.flatnonzero(room & (depth > np.maximum(_CLEAR * spread, limit)))
    if not len(dips):
        return None
    filled = cells.values.copy()
    for at in dips[np.argsort(-depth[dips])]:
        begin, stop = max(first[at], 0), min(first[at] + 2 * _SIDE * size[at], cells.count)
        ground = level[:, at].min() + slope[at] * (np.arange(begin, stop) - middle[at] + 0.5) / size[at]
        for slack in (0, 0.003, 0.03):
            rims = np.flatnonzero(filled[begin:stop] >= ground - slack * depth[at])
            if 0 < (after := int(np.searchsorted(rims, middle[at] - begin))) < len(rims):
                hollow = slice(rims[after - 1] + 1, rims[after])
                filled[begin:stop][hollow] = ground[hollow]
                break
    return filled


def _quantiles(rows: Array, *shares: float) -> list[Array]:
    """Of each row's cells that lie within the record."""
    ordered, counts = np.sort(rows), np.isfinite(rows).sum(-1, keepdims=True)
    return [np.take_along_axis(ordered, (share * counts).astype(np.intp), -1)[..., 0] for share in shares]
