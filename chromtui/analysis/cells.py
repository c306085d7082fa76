"""Means of any stretches of a signal, many at a time. All peaks are worked on together, each as a row of such cells."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from chromtui.analysis.sampling import Indices
from chromtui.trace import Array

Mask = NDArray[np.bool_]
Number = TypeVar("Number", bound=np.generic)


class Cells:
    def __init__(self, values: Array) -> None:
        self.values, self.count = values, len(values)
        self._sums = np.zeros(len(values) + 1)
        np.cumsum(values - values[0], out=self._sums[1:])

    def mean(self, first: Indices, stop: Indices) -> Array:
        """Of each `values[first:stop]`. A cell is cut to the record, and keeps at least one sample."""
        first = np.minimum(np.maximum(first, 0), self.count - 1)
        stop = np.minimum(np.maximum(stop, first + 1), self.count)
        return np.asarray((self._sums.take(stop) - self._sums.take(first)) / (stop - first) + self.values[0])

    def row(self, first: Indices, size: Indices, count: int) -> Array:
        """A row of `count` adjacent cells of `size` samples from each `first`."""
        edges = first[:, None] + size[:, None] * np.arange(count + 1)
        return self.mean(edges[:, :-1], edges[:, 1:])

    def parts(self, first: Indices, stop: Indices, count: int) -> Array:
        """Each stretch cut into `count` cells."""
        edges = first[..., None] + (stop - first)[..., None] * np.arange(count + 1) // count
        return self.mean(edges[..., :-1], edges[..., 1:])


def pick(rows: NDArray[Number], columns: Indices) -> NDArray[Number]:
    """One value from each row."""
    return np.asarray(rows.take(columns + np.arange(0, rows.size, rows.shape[-1]).reshape(columns.shape)))


def first_true(rows: Mask) -> Indices:
    """The first true column of each row, or the last column where none is."""
    return np.asarray(np.where(rows.any(-1), rows.argmax(-1), rows.shape[-1] - 1))


def crossing(distance: Array, above: Array, level: Array) -> Array:
    """How far out each row first sinks to its `level`; NaN where it never does."""
    below = above <= level[..., None]
    after = np.maximum(below.argmax(-1), 1) + np.arange(0, above.size, above.shape[-1]).reshape(above.shape[:-1])
    high, low, near, far = (each.take(after - back) for each in (above, distance) for back in (1, 0))
    share = np.maximum(high - level, 0) / np.where(high > low, high - low, np.inf)
    return np.where(np.minimum(high, low) <= level, near + share * (far - near), np.nan)


def pairs(first: Indices, stop: Indices) -> tuple[Indices, Indices]:
    """Each row's number with each number of its range."""
    counts = stop - first
    return np.repeat(np.arange(len(first)), counts), np.arange(counts.sum()) + np.repeat(stop - counts.cumsum(), counts)


def neighbours(count: int, reach: int) -> Indices:
    """For each of `count` rows, the `reach` rows before it and after it. At the ends the outermost repeats."""
    return np.asarray(np.clip(np.arange(count)[:, None] + np.arange(-reach, reach + 1), 0, max(count - 1, 0)))
