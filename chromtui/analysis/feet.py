"""Where a peak meets the ground: as far out as its own shape says it reaches, on a line that cuts no signal."""

from dataclasses import dataclass

import numpy as np

from chromtui.analysis.baseline import Baselines, through
from chromtui.analysis.cells import Cells, crossing, first_true, pick
from chromtui.analysis.sampling import Indices
from chromtui.analysis.sides import WAYS, Sides, stretch
from chromtui.trace import Array

# The shares of its height through which a side is followed down.
_LEVELS = np.array([0.5, 0.2, 0.05, 0.02])
# A peak ends where its tail, continued as an exponential, sinks to a share of its height: the least on smooth ground.
_FOOT, _ROUGH_FOOT = 1e-4, 1e-2
_TINY = 1e-300


@dataclass(eq=False, repr=False)
class Feet:
    """In sample numbers, with a row for each side: the bounds, and the stretches through which the baseline goes."""

    bound: Indices
    first: Indices
    stop: Indices

    def __getitem__(self, rows: Indices) -> "Feet":
        return Feet(self.bound[:, rows], self.first[:, rows], self.stop[:, rows])

    def __setitem__(self, rows: Indices, other: "Feet") -> None:
        self.bound[:, rows], self.first[:, rows], self.stop[:, rows] = other.bound, other.first, other.stop

    def copy(self) -> "Feet":
        return Feet(self.bound.copy(), self.first.copy(), self.stop.copy())


def reach(sides: Sides, room: Indices) -> Indices:
    """The cell in which each side ends, no farther out than `room`."""
    last = np.minimum(sides.column(2 * sides.span), room)
    noise, height = pick(sides.noise, sides.column(sides.span)), _height(sides, last)
    foot = np.clip(np.maximum(0.1 * noise, 0.6 * sides.rough) / height, _FOOT, _ROUGH_FOOT)
    # On smooth ground the tangent looks a little farther, lest a bump on the tail hold it up.
    look, unclear = 4 * (sides.rough < 0.002 * height), np.maximum(4 * noise, 2 * sides.rough)
    rows = np.arange(last.shape[1])
    for _ in range(6):
        window = np.minimum(last + look, room)[:, rows]
        some = sides.upto(window).take(rows)
        above = some.above(_tangent(some, window)[1])
        earlier = last[:, rows]
        end = _end(above, foot[:, rows], unclear[:, rows])
        last[:, rows] = np.minimum(some.column(end), room[:, rows])
        if not len(rows := rows[(last[:, rows] > earlier).any(0)]):
            break
    return _turn(sides.upto(last + 2), last)


def stand(cells: Cells, sides: Sides, last: Indices, room: Indices) -> Feet:
    """The baseline goes through the mean signal just beyond cell `last`, unless it would cut the signal on the way."""
    near, beyond, height = sides.edge(last), sides.edge(last + 1), _height(sides, last)
    # No more of the flank than it takes to quieten the noise: the farther, the more it holds of other things.
    quiet = np.maximum(2e-4 * height, 0.1 * sides.rough)
    enough = (beyond - near) * (np.minimum(pick(sides.noise, last), 1e3 * quiet) / quiet) ** 2
    far = np.minimum(near + np.minimum(enough, 1.5 * sides.span), sides.edge(room + 1)).astype(np.intp)
    far, sides = np.maximum(far, beyond), sides.upto(last)
    # The lowest of noisy cells lies too low, so a cell must be clearly lower than the flank to count.
    level, distance = sides.level + np.minimum(3 * sides.noise, 0.1 * height[..., None]), sides.distance.copy()
    np.put_along_axis(level, last[..., None], cells.mean(*stretch(sides.top, near, far))[..., None], -1)
    np.put_along_axis(distance, last[..., None], ((near + far - 1) / 2)[..., None], -1)
    touch = _tangent(sides._replace(level=level, distance=distance), last)[0]
    bound = sides.top + WAYS * pick(sides.distance, touch).astype(np.intp)
    return Feet(bound, *stretch(sides.top, sides.edge(touch), np.where(touch == last, far, sides.edge(touch + 1))))


def _tangent(sides: Sides, last: Indices) -> tuple[Indices, Baselines]:
    """The cells, up to `last`, at which a straight line touches the signal from below; and that line."""
    sides = sides.upto(last)
    place = sides.place[..., 1:]
    level = np.where(np.arange(place.shape[-1]) < last[..., None], sides.level[..., 1:], np.inf)
    every, left = np.arange(last.shape[1]), last[0] - 1
    for _ in range(3):
        right = ((level[1] - level[0, every, left, None]) / (place[1] - place[0, every, left, None])).argmin(1)
        earlier = left
        left = ((level[0] - level[1, every, right, None]) / (place[1, every, right, None] - place[0])).argmin(1)
        if (left == earlier).all():
            break
    touch = np.array([left, right])
    return touch + 1, through(pick(place, touch), pick(level, touch))


def _height(sides: Sides, last: Indices) -> Array:
    ground = _tangent(sides, last)[1](sides.top[..., None])
    return np.maximum((sides.level[..., :1] - ground)[..., 0], _TINY)


def _end(above: Sides, foot: Array, unclear: Array) -> Array:
    """How far out each side sinks to `foot`, continued from the lowest level that stands clear of `unclear`."""
    height = np.maximum(above.level[..., :3].max(-1), _TINY)
    levels = _LEVELS[:, None, None] * height
    places = np.fmin([crossing(above.distance, above.level, level) for level in levels], above.distance[..., -1])
    # The distances in which the tail falls e times.
    decays = np.diff(places, axis=0) / -np.diff(np.log(_LEVELS))[:, None, None]
    lowest = 1 + (levels[2:] > unclear).sum(0)
    share = _LEVELS[lowest]
    # A tail that dies ever more slowly has become a step or a wave of the baseline.
    decay = np.clip(np.choose(lowest - 1, decays), 0, 2 * decays[0])
    place = np.minimum(np.choose(lowest, places), 1.5 * places[1] + decay * np.log(_LEVELS[1] / share))
    # Real peaks have broader feet than their flanks foretell, and on smooth ground it costs nothing to take them in.
    least = 2.4 * places[0].sum(0) * (foot < 10 * _FOOT)
    return np.asarray(np.maximum(place + decay * np.log(share / foot) + 1, least))


def _turn(sides: Sides, last: Indices) -> Indices:
    """Where the signal, having come down, stops levelling out and bulges again. Beyond that lies something else."""
    level, distance = sides.above(_tangent(sides, last)[1]).level, sides.distance
    height = level[..., :3].max(-1)
    steps = np.maximum(distance[..., 2:] - distance[..., :-2], 1)
    slope, error = (level[..., 2:] - level[..., :-2]) / steps, 3 * sides.noise[..., 1:-1] / steps
    down = np.minimum.accumulate(level, -1)[..., 1:-1] < 0.08 * height[..., None]
    sure = np.where(down, slope - error, -np.inf)
    turns = np.maximum.accumulate(sure, -1) - (slope + error) > (0.003 * height / sides.span)[..., None]
    flattest = np.where(np.arange(sure.shape[-1]) <= first_true(turns)[..., None], sure, -np.inf).argmax(-1) + 1
    turn = np.where(turns.any(-1), np.minimum(flattest, last), last)
    if (turn == last).all():
        return last
    # A bump on the peak's own tail is passed: the fall that follows it is no more than that tail accounts for.
    touch = _tangent(sides, turn)[0]
    half, fifth = (crossing(distance, level, share * height) for share in _LEVELS[:2])
    own = 0.2 * height * 0.4 ** np.maximum((pick(distance, touch) - fifth) / np.maximum(fifth - half, 0.1), 0)
    return np.where(pick(level, touch) > 3 * own, turn, last)
