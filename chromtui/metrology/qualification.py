"""The formulas of the general kinds of step. Masses are in g, volumes in cm³ and times in s."""

from collections.abc import Sequence
from statistics import correlation, linear_regression
from typing import NamedTuple

from chromtui.metrology.statistics import rsd


def allowance(set_point: float, absolute: float = 0, relative: float = 0) -> float:
    """The larger of an absolute allowance and one in % of the set point."""
    return max(absolute, abs(set_point) * relative / 100)


def delivered_volume(mass: float, density: float) -> float:
    """cm³, from a density in g/cm³. The air's buoyancy, about 0.1 % for water, is not corrected for."""
    return mass / density


def flow(volume: float, time: float) -> float:
    """cm³/s."""
    return volume / time


def share(signal: float, zero: float, full: float) -> float:
    """A gradient's step in %, from the signals at 0 and at 100 %."""
    return 100 * (signal - zero) / (full - zero)


def carry_over(blank: float, standard: float) -> float:
    """%, from two areas."""
    return 100 * blank / standard


class Calibration(NamedTuple):
    slope: float
    intercept: float
    correlation: float
    # The RSD of response over amount, %.
    scatter: float


def calibration(amounts: Sequence[float], responses: Sequence[float]) -> Calibration:
    """The unweighted least-squares line. A response that never changes correlates with nothing."""
    slope, intercept = linear_regression(amounts, responses)
    r = min(correlation(amounts, responses), 1) if len(set(responses)) > 1 else 0
    return Calibration(slope, intercept, r, rsd([y / x for x, y in zip(amounts, responses, strict=True)]))
