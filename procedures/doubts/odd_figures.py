"""A figure that is out of place among its fellows, or far from what it was meant to be."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from chromtui.figures import Figure, exact
from chromtui.messages import Msg
from chromtui.metrology.statistics import grubbs, within
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, stored
from procedures.definition.outcome import Judgement, Row
from procedures.definition.result import Result
from procedures.definition.rows import column, scatter
from procedures.doubts.code import Code
from procedures.doubts.magnitudes import name_of, weigh
from procedures.doubts.slips import asking, likely, likely_in_list

# A bubble takes a part of a dose. A figure this many times off its neighbours was misread or mistyped.
_FAR = 3
# Readings of one steady input agree far better than this.
_READINGS_APART = 1.1
# A reading this many allowances from its set point is more likely mistyped than measured.
_ALLOWANCES = 8
# Amounts within this share of each other are one level.
_SAME_LEVEL = 0.2

FAR_FROM_OTHERS = Code(
    "far-from-others",
    f"An injection's figure or a repeated reading is {_FAR} times off the others, or the readings at one factor of an "
    f"attenuator are {_READINGS_APART - 1:.0%} apart.",
    explains_results=True,
)
FAR_FROM_NOMINAL = Code(
    "far-from-nominal", f"A measured content is {_FAR} times off its certificate's.", explains_results=True
)
FAR_FROM_SET = Code(
    "far-from-set",
    f"A reading is more than {_ALLOWANCES} times its tolerance away from the set point.",
    explains_results=True,
)
FAR_FROM_SERIES = Code(
    "far-from-series", "A typed figure of a peak, or a standard's area, is far from what the series itself gives."
)
STRAY_LEVEL = Code(
    "stray-level", f"One level's response for its amount is {_FAR} times off the other levels'.", explains_results=True
)
OUT_OF_ORDER = Code("out-of-order", "More substance gave less response.")
DECIDING = Code("deciding", "One typed figure is an outlier, and it alone puts the RSD over its limit.")


def check_cells(out: Judgement, fields: Sequence[Field], earlier: Sequence[Row]) -> None:
    """Each figure against its bounds and its column. A whole column that is off is one doubt, at its first cell."""
    for field in fields:
        rows = [row for row in out.rows if row.retained and field.key in row.injection.values]
        middle = _middle(field, rows, earlier)
        weighed = False
        for row in rows:
            number, text = row.injection.number, row.injection.values[field.key]
            value = field.read(text)
            if middle and not within(value, (middle / _FAR, middle * _FAR)):
                out.doubts.append(_far_from_column(field, row, middle))
            elif not weighed:
                weighed = weigh(out, field, value, "" if row.injection.has_chromatogram else text, number)


def _middle(field: Field, rows: Sequence[Row], earlier: Sequence[Row]) -> float | None:
    texts = [row.injection.values[field.key] for row in rows]
    # Of two that disagree, the first series tells which is off.
    if len(texts) == 2:
        texts += filter(None, [row.injection.values.get(field.key) for row in earlier if row.retained][:1])
    return median(map(field.read, texts)) if len(texts) > 1 else None


def _far_from_column(field: Field, row: Row, middle: float) -> Doubt:
    number, typed = row.injection.number, row.injection.values[field.key]
    others = field.shown(stored(float(f"{middle:.3g}"), field.base))
    text = Msg("Injection {n}: {what} is {value}, far from the others' {middle}.")
    said = text(n=number, what=name_of(field), value=field.shown(typed), middle=others)
    correction = "" if row.injection.has_chromatogram else likely(field, typed, (0.7 * middle, 1.4 * middle))
    return asking(FAR_FROM_OTHERS.doubt(said, field.key, number), correction)


def deciding_injection(rows: Sequence[Row], parameter: str, rsd: Result) -> Iterator[Doubt]:
    """One mistyped digit must not make an instrument unfit."""
    retained = [row for row in rows if row.retained]
    if rsd.passed is not False or not (test := grubbs(column(retained, parameter))):
        return
    injection = retained.pop(test[0]).injection
    if not injection.has_chromatogram and scatter(retained)[parameter] <= (rsd.limit or 0):
        text = Msg("Injection {n} alone puts “{what}” over its limit. Check that it is typed right.")
        yield DECIDING.doubt(text(n=injection.number, what=rsd.label), parameter, injection.number)


def readings_apart(key: str, factor: float, readings: Sequence[float]) -> Iterator[Doubt]:
    if max(readings) > _READINGS_APART * min(readings):
        yield FAR_FROM_OTHERS.doubt(Msg("The readings at factor {x} are far apart.", x=exact(factor)), key)


def stray_reading(field: Field, typed: str) -> Iterator[Doubt]:
    """Of repeated readings, one that is far from others which agree with each other."""
    readings = field.read(typed)
    for place, reading in enumerate(readings if len(readings) > 2 else ()):
        others = [*readings[:place], *readings[place + 1 :]]
        middle = median(others)
        agree = middle and all(within(each / middle, (1 / _READINGS_APART, _READINGS_APART)) for each in others)
        if agree and not within(reading / middle, (1 / _FAR, _FAR)):
            text = Msg("{what}: value {n} is {value}, far from the others' {middle}.")
            said = text(
                what=field.label, n=place + 1, value=exact(reading, field.base), middle=exact(middle, field.base)
            )
            low, high = sorted((0.9 * middle, 1.1 * middle))
            correction = likely_in_list(field, typed, place, (low, high)) if field.base else ""
            yield FAR_FROM_OTHERS.doubt(said, field.key, correction=correction)
            return


def far_from_certificate(field: Field, typed: str, certified: float) -> Iterator[Doubt]:
    if not within(field.read(typed), (certified / _FAR, certified * _FAR)):
        doubt = FAR_FROM_NOMINAL.doubt(Msg("The content measured is far from the certificate's."), field.key)
        yield asking(doubt, likely(field, typed, (certified / 2, certified * 2)))


class SetReading(NamedTuple):
    point: float
    # How far from the point it may be; 0 where that has no limit.
    allowance: float
    value: float

    @property
    def reach(self) -> float:
        """How far from its set point even a faulty instrument is likely to be; a tenth of it is always too far."""
        if not self.allowance:
            return 0.5 * abs(self.point)
        far = _ALLOWANCES * self.allowance
        return max(min(far, 0.8 * abs(self.point) or far), 2 * self.allowance)


def far_from_set(readings: Sequence[SetReading], unit: str, field: Field, typed: str) -> Iterator[Doubt]:
    """Of the first such reading. `typed` is the field's text, where that holds the readings themselves."""
    text = Msg("{x} is far from the set point, {at}. Check the figure, its unit and its row.")
    for row, each in enumerate(readings):
        if each.reach and abs(each.value - each.point) > each.reach:
            near = each.point - each.reach / 2, each.point + each.reach / 2
            said = text(x=exact(each.value, unit, 4), at=exact(each.point, unit))
            yield FAR_FROM_SET.doubt(
                said, field.key, correction=likely_in_list(field, typed, row, near) if typed else ""
            )
            return


def stray_level(levels: Sequence[tuple[float, float]], field: Field, typed: str) -> Iterator[Doubt]:
    """Each level is an amount and its response."""
    typical = median(response / amount for amount, response in levels)
    off, row = max((abs(math.log10(y / x / typical)), row) for row, (x, y) in enumerate(levels))
    if off > math.log10(_FAR):
        expected = typical * levels[row][0]
        text = Msg("In row {n} the response is far out of proportion. Check the figure and its row.", n=row + 1)
        yield STRAY_LEVEL.doubt(
            text, field.key, correction=likely_in_list(field, typed, row, (0.8 * expected, 1.25 * expected))
        )


def levels_out_of_order(levels: Sequence[tuple[float, float]], key: str) -> Iterator[Doubt]:
    if any(b[0] > a[0] * (1 + _SAME_LEVEL) and b[1] < a[1] for a, b in pairwise(sorted(levels))):
        yield OUT_OF_ORDER.doubt(Msg("A larger amount gave a smaller response. Are the rows in order?"), key)


def standard_unlike_the_series(key: str, area: float, mean: float, unit: str) -> Iterator[Doubt]:
    """The standard before a blank is as strong as the series' solution, or up to a few hundred times stronger."""
    if not 0.5 <= area / mean <= 300:
        text = Msg("It is far from the series' mean area, {x}. Check the unit.", x=Figure(mean, unit, 4).scaled())
        yield FAR_FROM_SERIES.doubt(text, key)


def peak_figure_unlike_ours(key: str, typed: float, ours: Sequence[float], from_chromatograms: bool) -> Iterator[Doubt]:
    # Programs differ much in the stretch that they take the noise from.
    factor = {"symmetry": 1.25, "signal_to_noise": 5}.get(key, 2 if from_chromatograms else 4)
    if ours and not min(ours) / factor <= typed <= max(ours) * factor:
        nearest = min(ours, key=lambda each: abs(each - typed))
        yield FAR_FROM_SERIES.doubt(Msg("The series' own figures give {x}.", x=Figure(nearest)), key)
