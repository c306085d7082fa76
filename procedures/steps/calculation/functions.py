"""The functions that a formula may call."""

import math
from collections.abc import Callable, Sequence
from statistics import correlation, fmean, linear_regression

from chromtui.metrology.statistics import deviation, student

# Each takes single figures, and goes item by item over lists.
OF_FIGURES: dict[str, Callable[..., float]] = {
    "abs": abs,
    "sqrt": math.sqrt,
    "log10": math.log10,
    "ln": math.log,
    "exp": math.exp,
    "student": student,
    "choose": lambda number, *figures: _choose(number, figures),
    "min": min,
    "max": max,
}
# Each takes whole lists and gives one figure. With several arguments, `min` and `max` are of the kind above.
OF_LISTS: dict[str, Callable[..., float]] = {
    "mean": fmean,
    "sd": deviation,
    "rsd": lambda values: deviation(values) / abs(fmean(values)),
    "min": min,
    "max": max,
    "sum": math.fsum,
    "count": len,
    "slope": lambda x, y: linear_regression(x, y).slope,
    "intercept": lambda x, y: linear_regression(x, y).intercept,
    "correlation": correlation,
}
OF_A_LINE = ("slope", "intercept", "correlation")
# What these give is about as large as what they take.
KEEP_THE_SIZE = ("mean", "min", "max", "sum", "count", "sqrt", "student")
NAMES = tuple(dict.fromkeys([*OF_FIGURES, *OF_LISTS]))


def _choose(number: float, figures: Sequence[float]) -> float:
    if number not in range(1, len(figures) + 1):
        raise ValueError("no such item")
    return figures[int(number) - 1]


def takes(name: str, count: int) -> bool:
    """Whether the function can have so many arguments."""
    if name in ("min", "max", "choose"):
        return count >= (2 if name == "choose" else 1)
    return count == (2 if name in (*OF_A_LINE, "student") else 1)


def is_of_lists(name: str, count: int) -> bool:
    return name in OF_LISTS and (name not in OF_FIGURES or count == 1)
