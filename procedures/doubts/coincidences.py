"""Figures that agree too well to have been measured. Rounded ones agree by chance, so each test weighs that chance."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import combinations
from statistics import fmean

from chromtui.messages import Msg
from chromtui.metrology.statistics import rsd
from chromtui.units import split_quantity
from procedures.definition.outcome import Judgement, Row

# In %: no sound series scatters much less than this.
_LEAST_SCATTER = {"retention": 0.05, "height": 0.4, "area": 0.4}
# A doubt is raised where chance would do the same in fewer series than this.
_UNLIKELY = 0.02
_SIZES = ("area", "height")


def resolution(rows: Iterable[Row], name: str) -> float:
    """The last written digit of a column, in % of its figures. Zero for one that was not written."""
    numbers = [split_quantity(text)[0] for row in rows if (text := row.injection.values.get(name))]
    places = (min(int(Decimal(repr(number)).normalize().as_tuple().exponent), 0) for number in numbers)
    return 100 * 10.0 ** min(places) / fmean(numbers) if numbers else 0


def _chances(rows: Sequence[Row]) -> dict[str, float]:
    """For each full column, the chance that two of its figures are written alike."""
    chances = {}
    for name, least in _LEAST_SCATTER.items():
        if len(having := [row for row in rows if name in row.figures]) > 1:
            scatter = max(rsd([row.figures[name] for row in having]), least)
            chances[name] = min(resolution(having, name) / (2 * math.sqrt(math.pi) * scatter), 1)
    return chances


def check_repeats(out: Judgement) -> None:
    """Repeats flatter the scatter."""
    rows = [row for row in out.rows if row.retained]
    chances = {name: p for name, p in _chances(rows).items() if all(name in row.figures for row in rows)}
    columns = {name: [row.figures[name] for row in rows] for name in chances}
    for name in filter(chances.__contains__, _SIZES):
        if len(set(columns[name])) == 1 and chances[name] ** (len(rows) - 1) < _UNLIKELY / 10:
            text = Msg("Every injection has the same figure.")
            out.doubt("identical", text, name)
            return
    if chances.keys().isdisjoint(_SIZES):
        return
    first: dict[tuple[float, ...], int] = {}
    for row, figures in zip(rows, zip(*columns.values(), strict=True), strict=True):
        number = row.injection.number
        if (
            first.setdefault(figures, number) != number
            and math.prod(chances.values()) * math.comb(len(rows), 2) < _UNLIKELY
        ):
            text = Msg("Injections {a} and {b} have the same figures.")
            out.doubt("identical", text(a=first[figures], b=number), injection=number)
    if len(rows) > 3:
        _check_columns(out, rows, columns, chances)


def _check_columns(
    out: Judgement, rows: Sequence[Row], columns: dict[str, list[float]], chances: dict[str, float]
) -> None:
    for a, b in combinations(columns, 2):
        ratios = [x / y for x, y in zip(columns[a], columns[b], strict=True)]
        if len(set(columns[a])) > 3 and "retention" in (a, b) and rsd(ratios) < rsd(columns[a]) / 50:
            text = Msg("This column rises and falls exactly with the retention times. Is it the right column?")
            out.doubt("wrong-column", text, b)
    last = rows[-1]
    # A table's own reader has asked about its rows.
    if last.injection.source.file or "area" not in columns or not last.injection.values.get("area"):
        return
    shares = [split_quantity(row.injection.values.get("area", "0"))[0] for row in rows]
    if all(95 <= share <= 100 for share in shares) and rsd(columns["area"]) < _LEAST_SCATTER["area"] / 2:
        text = Msg("Every area is just under 100. Is this the column “Area, %”?")
        out.doubt("wrong-column", text, "area")
    off = (100 * abs(values[-1] / fmean(values[:-1]) - 1) / resolution(rows, name) for name, values in columns.items())
    if all(digits <= 0.55 for digits in off) and math.prod(chances.values()) < _UNLIKELY / 2:
        text = Msg("Injection {n} equals the mean of the others.")
        out.doubt("table-row", text(n=last.injection.number), injection=last.injection.number)


def check_copied(out: Judgement, earlier: Sequence[Row]) -> None:
    """A later series' column, or one of its rows, against the first series."""
    rows, earlier = ([row for row in each if row.retained] for each in (out.rows, earlier))
    chances = _chances(earlier)
    text = Msg("Injection {n} has the very figures of one in the first series.")
    for name in filter(chances.__contains__, _SIZES):
        known = {row.figures.get(name): row for row in earlier}
        found = [(row, known[row.figures[name]]) for row in rows if name in row.figures and row.figures[name] in known]
        suspects = (
            found
            if found and len(found) == len(rows) and min(len(known) * chances[name], 1) ** len(rows) < _UNLIKELY
            else []
        )
        for row, other in found:
            shared = row.figures.keys() & chances.keys()
            chance = math.prod(chances[each] for each in shared) * len(rows) * len(earlier)
            if chance < _UNLIKELY and all(row.figures[each] == other.figures.get(each) for each in shared):
                suspects = suspects or [(row, other)]
        if suspects:
            out.doubt("copied", text(n=suspects[0][0].injection.number))
            return
