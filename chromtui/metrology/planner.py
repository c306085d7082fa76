"""Finds the weighing and dilutions that reach a range with the smallest error in few steps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from chromtui.metrology.glassware import Glass
from chromtui.metrology.solution import Dilution, Solution, Weighing
from chromtui.metrology.statistics import at_least, at_most, within

MOST_DILUTIONS = 4
# One more step is worth taking only where it cuts the error to this share.
_WORTH_A_STEP = 0.8
# Nobody weighs to the digit, so a weighing aims this far inside the range where it can.
_MARGIN = 0.2

Chain = tuple[Dilution, ...]


@dataclass(frozen=True)
class Request:
    content: float
    content_error: float
    target: tuple[float, float]
    flasks: tuple[Glass, ...]
    pipettes: tuple[Glass, ...]
    # The masses that may be weighed; None for a certified solution.
    masses: tuple[float, float] | None = None
    balance_error: float = 0
    readings: int = 1
    largest_error: float = math.inf
    # Whether a graduated pipette may deliver tenths of its capacity.
    tenths: bool = True


@lru_cache(maxsize=32)
def _chains(
    flasks: tuple[Glass, ...], pipettes: tuple[Glass, ...], tenths: bool, steps: int
) -> list[tuple[float, float, Chain]]:
    """For each overall factor that so many steps can give: the factor, the least sum of squares, the chain."""
    if steps == 0:
        return [(1.0, 0.0, ())]
    options: Iterator[tuple[float, float, Chain]]
    if steps == 1:
        singles = (
            Dilution(p.volume * n / 10, p, f)
            for p in pipettes
            for f in flasks
            for n in range(10, 0 if tenths else 9, -1)
        )
        options = ((d.factor, sum(x**2 for x in d.limits), (d,)) for d in singles if d.factor <= 0.5)
    else:
        options = (
            (factor * last[0], squares + last[1], chain + last[2])
            for factor, squares, chain in _chains(flasks, pipettes, tenths, steps - 1)
            for last in _chains(flasks, pipettes, tenths, 1)
        )
    best: dict[int, tuple[float, float, Chain]] = {}
    for option in options:
        # Factors within 2 % serve alike, which keeps the search small.
        key = round(math.log(option[0]) * (1e6 if steps == 1 else 50))
        if key not in best or option[1] < best[key][1] - 1e-12:
            best[key] = option
    return list(best.values())


def _candidates(request: Request, steps: int, margin: float) -> Iterator[Solution]:
    low, high = request.target
    for factor, _, chain in _chains(request.flasks, request.pipettes, request.tenths, steps):
        solution = Solution(request.content, request.content_error, None, chain)
        if request.masses is None:
            if within(request.content * factor, request.target):
                yield solution
            continue
        for flask in request.flasks:
            per_gram = request.content / 100 / flask.volume * factor
            mass = min(request.masses[1], math.floor((high - margin * (high - low)) / per_gram * 1e4 + 1e-6) / 1e4)
            if within(mass, request.masses) and at_least(mass * per_gram, low + margin * (high - low)):
                yield replace(solution, weighing=Weighing(mass, request.balance_error, flask, request.readings))


@lru_cache(maxsize=32)
def plan(request: Request) -> Solution | None:
    """The recipe to follow, or None where this material and glassware cannot give one."""
    return _best(request, _MARGIN) or _best(request, 0)


def _best(request: Request, margin: float) -> Solution | None:
    middle = math.sqrt(math.prod(request.target))
    chosen = None
    for steps in range(MOST_DILUTIONS + 1):
        best = min(
            (each for each in _candidates(request, steps, margin) if at_most(each.error, request.largest_error)),
            key=lambda each: (round(each.error, 6), abs(math.log(each.concentration / middle))),
            default=None,
        )
        if chosen:
            return best if best and best.error < _WORTH_A_STEP * chosen.error else chosen
        chosen = best
    return chosen
