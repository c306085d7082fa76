"""Each peak's two sides, as cells that widen outwards from its top. Distances are in samples."""

from typing import NamedTuple

import numpy as np

from chromtui.analysis.baseline import Baselines
from chromtui.analysis.cells import Cells
from chromtui.analysis.sampling import Indices
from chromtui.analysis.scales import Scale, noise_of_means
from chromtui.trace import Array

WAYS = np.array([[-1], [1]])
# The first cell is a fourteenth of the span, and the last ends some fifty spans out.
_EDGES = np.sinh(0.085 * np.arange(57)) / 0.085
_FINENESS = 14


def outward_edges(span: Indices) -> Indices:
    """For each peak, the distances from its top at which its cells begin."""
    return np.asarray(np.maximum(span / _FINENESS, 1)[:, None] * _EDGES, np.intp)


def stretch(top: Indices, near: Indices, far: Indices) -> tuple[Indices, Indices]:
    """The first and past-the-last samples of what lies from `near` to `far` on each side of the top."""
    return np.where(WAYS < 0, top - far + 1, top + near), np.where(WAYS < 0, top - near + 1, top + far)


class Sides(NamedTuple):
    """The axes are the side (before the top, then after it), the peak and the cell."""

    top: Indices
    span: Indices
    # How many samples the record has on that side, and how uneven the ground is on the peak's own scale.
    record: Indices
    rough: Array
    distance: Array
    level: Array
    noise: Array

    def take(self, rows: Indices) -> "Sides":
        """Some peaks. With a row for each side, a group takes its first peak's front and its last one's tail."""
        return Sides._make(np.asarray(each[[[0], [1]], rows]) for each in self)

    def upto(self, last: Indices) -> "Sides":
        """Without the cells that no side needs."""
        stop = max(int(last.max(initial=0)) + 1, 3)
        return Sides(*self[:4], self.distance[..., :stop], self.level[..., :stop], self.noise[..., :stop])

    def above(self, baselines: Baselines) -> "Sides":
        return self._replace(level=self.level - baselines(self.place))

    @property
    def place(self) -> Array:
        return np.asarray(self.top[..., None] + WAYS[..., None] * self.distance)

    def edge(self, column: Indices) -> Indices:
        """How far out a cell begins."""
        return np.asarray(np.minimum(np.maximum(self.span / _FINENESS, 1) * _EDGES[column], self.record), np.intp)

    def column(self, distance: Array | Indices) -> Indices:
        """The cell that lies so far out, or the last one within the record."""
        within = np.minimum(np.floor(distance) + 1, self.record) / np.maximum(self.span / _FINENESS, 1)
        return np.asarray(np.searchsorted(_EDGES[2:-1], within) + 1)


def sides_of(cells: Cells, scales: list[Scale], top: Indices, span: Indices, free: Indices) -> Sides:
    """`free` is how far off the neighbours are."""
    record = np.array([top + 1, cells.count - top])
    edges = np.minimum(outward_edges(span), record[..., None])
    near, far, at = np.minimum(edges[..., :-1], edges[..., -1:] - 1), edges[..., 1:], top[:, None]
    level = np.array([cells.mean(at - far[0] + 1, at - near[0] + 1), cells.mean(at + near[1], at + far[1])])
    ground = cells.parts(*stretch(top, 2 * span, 9 * span), 14)
    bends = np.sort(ground[..., 2:-2] - (ground[..., :-4] + ground[..., 4:]) / 2)
    # One uneven side may be the peak's own tail, so the smoother side counts.
    rough = np.where((np.minimum(free, record) > 8 * span).all(0), (bends[..., 7] - bends[..., 2]).min(0), 0)
    top, span, rough = (np.array([each, each]) for each in (top, span, rough))
    return Sides(top, span, record, rough, (near + far - 1) / 2, level, noise_of_means(scales, far - near))
