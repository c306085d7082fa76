"""How finely a series' figures were given. No test of outliers may look finer than that."""

import math
from collections.abc import Sequence

from chromtui.units import last_digit, split_quantity
from procedures.definition.outcome import Row

# A vendor prints times and areas by the second or by the minute, and we keep them by the second.
_TIME_UNITS = (1, 60)
# The most digits that a vendor's report prints.
_MOST_DIGITS = 7


def resolution(rows: Sequence[Row], parameter: str) -> float:
    """The step between two figures that can just be told apart, in the unit that the rows' figures are in."""
    rows = [row for row in rows if parameter in row.figures]
    written = [row for row in rows if not row.injection.has_chromatogram and parameter in row.injection.values]
    reported = [row.figures[parameter] for row in rows if row.injection.source.details.get("figures") == "vendor"]
    # A spreadsheet drops trailing zeros, so the finest figure speaks for its column.
    steps = [min((_last_digit(row, parameter) for row in written), default=0), _printed_step(reported)]
    if parameter == "retention":
        steps += [row.injection.source.details.get("sampling", 0) for row in rows]
    return max(steps)


def _last_digit(row: Row, parameter: str) -> float:
    text = row.injection.values[parameter]
    return row.figures[parameter] * last_digit(text) / split_quantity(text)[0]


def _printed_step(figures: Sequence[float]) -> float:
    """The coarsest decimal step on which all the figures lie. Zero where they were not rounded."""
    steps = [0.0]
    for unit in _TIME_UNITS if figures else ():
        leading = math.floor(math.log10(max(figures) / unit))
        # Nobody prints fewer than three digits, however round the figures happen to be.
        candidates = (unit * 10.0 ** (leading - n) for n in range(2, _MOST_DIGITS))
        steps.append(next((step for step in candidates if all(_is_multiple(x, step) for x in figures)), 0))
    return max(steps)


def _is_multiple(figure: float, step: float) -> bool:
    return abs(figure / step - round(figure / step)) < 1e-4
