"""An instrument's history: each signed result against its limit, verification after verification."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from chromtui.messages import Msg, UserError, Wording, join
from procedures.definition.characteristics import STANDARD
from procedures.definition.entries.closing import SignedResult
from procedures.definition.result import Characteristic, Result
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
        sign = ("≥≤", (">=", "<="))[ascii_only][result.of.side != "at-least"]
        share = f"{result.share:.0%}".replace("%", " %") if result.share < 10 else "> 999 %"
        mark = EXAMPLE if self.row.session.example else "" if result.passed else "!"
        allowed = join(" ", [sign, limit]) if result.opposite is None else result.allowed()
        plotted = [allowed, bar(result.share, width, ascii_only), f"{share:>5}", mark]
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


def _characteristics(row: Row) -> dict[str, Characteristic]:
    """Some results are named by their procedure."""
    from procedures.session.session import Session  # most histories need none of the step kinds

    with contextlib.suppress(UserError):
        return {name: result.of for name, result in Session(row.session.folder).assessment.results.items()}
    return {}


def _result(characteristic: Characteristic, signed: SignedResult) -> Result:
    """Most results do not keep which way their limit points, but the verdict tells."""
    of = replace(characteristic, unit=signed["unit"], ideal=None)
    if "at_most" in signed:
        return Result(of, signed["value"]).between(signed.get("at_least"), signed["at_most"])
    result = Result(of, signed["value"], signed["limit"])
    if result.passed == signed["passed"]:
        return result
    return replace(result, of=replace(of, side="at-most" if of.side == "at-least" else "at-least"))


def trends(rows: Sequence[Row]) -> list[Trend]:
    """Of the results that have a limit, by instrument and detector. The rows come in the order of time."""
    detectors: dict[tuple[str, ...], dict[str, list[tuple[Row, SignedResult]]]] = {}
    for row in rows:
        results = detectors.setdefault((*row.session.identity, row.session.detector), {})
        for name, signed in signed_results(row.session).items():
            if signed["limit"] is not None:
                results.setdefault(name, []).append((row, signed))
    made = []
    for results in detectors.values():
        known = dict(STANDARD)
        for name, history in results.items():
            last = history[-1][0]
            if name not in known:
                known = _characteristics(last) | known
            of = known.get(name) or Characteristic(name, join("", [name]), "")
            made.append(Trend(last, of.label, [Point(row, _result(of, signed)) for row, signed in history]))
    return made
