"""An instrument's history: each signed result against its limit, verification after verification."""

import contextlib
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from chromtui.messages import Msg, UserError, Wording, join, say
from procedures.definition.result import LABELS, Result
from procedures.paperwork.register.rows import EXAMPLE, Row, day_words
from procedures.session.catalog import signed_results

LEGEND = Msg("A bar is the share of the limit that the result used; the upright line is the limit.")
# The bar has room for this many limits.
_REACH = 1.25


class Point(NamedTuple):
    row: Row
    result: Result

    def cells(self, width: int, ascii_only: bool = False) -> list[object]:
        result = self.result
        value, limit = result.figures()
        sign = ("≥≤", (">=", "<="))[ascii_only][not result.floor]
        share = f"{result.share:.0%}".replace("%", " %") if result.share < 10 else "> 999 %"
        mark = EXAMPLE if self.row.session.example else "" if result.passed else "!"
        plotted = [join(" ", [sign, limit]), bar(result.share, width, ascii_only), f"{share:>5}", mark]
        return [day_words(self.row.session.day), value, *plotted]


class Trend(NamedTuple):
    row: Row
    label: Wording
    points: list[Point]


def bar(share: float, width: int, ascii_only: bool = False) -> str:
    """A result past its limit always shows past the line, and one within it never does."""
    full, empty, line = "#.|" if ascii_only else "█░│"
    inside = round((width - 1) / _REACH)
    used = min(math.ceil(min(share, _REACH) * inside - 1e-9), width - 1)
    return (full * min(used, inside)).ljust(inside, empty) + line + (full * (used - inside)).ljust(width - 1 - inside)


def _titles(row: Row) -> dict[str, Wording]:
    """Some results are named by their procedure."""
    from procedures.session.session import Session  # most histories need none of the step kinds

    with contextlib.suppress(UserError):
        results = Session(row.session.folder).assessment.results
        return {name: result.label for name, result in results.items()}
    return {}


def trends(rows: Sequence[Row]) -> list[Trend]:
    """Of the results that have a limit, by instrument and detector. The rows come in the order of time."""
    detectors: defaultdict[tuple[str, ...], defaultdict[str, list[Point]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        for name, signed in signed_results(row.session).items():
            value, limit = signed["value"], signed["limit"]
            if limit:
                # A closing does not say which way a limit points, but its verdict does.
                floor = signed["passed"] != Result(name, value, signed["unit"], limit).passed
                point = Point(row, Result(name, value, signed["unit"], limit, floor))
                detectors[*row.session.identity, row.session.detector][name].append(point)
    made = []
    for results in detectors.values():
        titles: dict[str, Wording] = {**LABELS}
        for name, points in results.items():
            if name not in titles:
                titles = _titles(points[-1].row) | titles
            made.append(Trend(points[-1].row, titles.get(name, join("", [say(name)])), points))
    return made
