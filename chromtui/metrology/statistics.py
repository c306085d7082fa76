"""Statistics of repeat injections."""

import math
from collections.abc import Sequence
from statistics import fmean, linear_regression
from typing import Literal

# Unit conversion must not push a figure that sits on its limit over it.
SLACK = 1e-9


def at_most(value: float, limit: float) -> bool:
    """Inclusive, and never true of NaN or infinity."""
    return math.isfinite(value) and value <= limit + abs(limit) * SLACK


def at_least(value: float, limit: float) -> bool:
    return at_most(-value, -limit)


def within(value: float, bounds: Sequence[float]) -> bool:
    return at_least(value, bounds[0]) and at_most(value, bounds[1])


def deviation(values: Sequence[float]) -> float:
    """The sample standard deviation."""
    mean = fmean(values)
    return math.sqrt(math.fsum((value - mean) ** 2 for value in values) / (len(values) - 1))


def rsd(values: Sequence[float]) -> float:
    """Relative standard deviation, %. МП-820-2025 10.2.5, and the same in the other documents."""
    return 100 * deviation(values) / fmean(values)


def largest_residual(x: Sequence[float], y: Sequence[float]) -> float:
    """The largest distance of `y` from its least-squares line, in the unit of `y`."""
    slope, intercept = linear_regression(x, y)
    return max(abs(b - slope * a - intercept) for a, b in zip(x, y, strict=True))


def _student_two_tails(t: float, freedom: int) -> float:
    """P(|T| > t), by the finite series for whole degrees of freedom. scipy's costs three numpys to import."""
    angle = math.atan(t / math.sqrt(freedom))
    odd = freedom % 2
    term, total = math.cos(angle) ** odd, 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    inside = math.sin(angle) * total
    return 1 - (2 / math.pi * (angle + inside) if odd else inside)


def grubbs_probability(statistic: float, count: int) -> float:
    """The two-sided significance of Grubbs' statistic among `count` values (ISO 5725-2, 7.3.4)."""
    room = (count - 1) ** 2 - count * statistic**2
    if room <= 0:
        return 0.0
    return count * _student_two_tails(statistic * math.sqrt(count * (count - 2) / room), count - 2)


def grubbs(values: Sequence[float], resolution: float = 0) -> tuple[int, Literal["straggler", "outlier"]] | None:
    """The index of the value that stands apart at 5 % (a straggler) or 1 % (an outlier), if one does.

    Each value stands for anything within half of `resolution` of it, and one stands apart only if it would wherever
    they lay: nearer to the others by the whole of it, and the others more scattered by half of it.
    """
    count = len(values)
    if count < 4 or not deviation(values):
        return None
    mean = fmean(values)
    index = max(range(count), key=lambda i: abs(values[i] - mean))
    others = [*values[:index], *values[index + 1 :]]
    gap = abs(values[index] - fmean(others)) - resolution
    if gap <= 0:
        return None
    scatter = deviation(others) + resolution / 2
    spread = math.sqrt((count - 2) / (count - 1) * scatter**2 + gap**2 / count)
    probability = grubbs_probability((count - 1) / count * gap / spread, count)
    return None if probability >= 0.05 else (index, "outlier" if probability < 0.01 else "straggler")


def student(confidence: float, freedom: float) -> float:
    """Student's two-sided coefficient, such as 2.571 for 0.95 and 5. Raises ValueError where there is none."""
    if not 0 < confidence <= 0.9999 or freedom not in range(1, 1001):
        raise ValueError("no such coefficient")
    low, high = 0.0, 1e4
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if _student_two_tails(middle, int(freedom)) > 1 - confidence else (low, middle)
    return low
