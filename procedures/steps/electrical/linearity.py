"""A converter's linearity, from a staircase. МультиХром 4.2.1."""

from collections.abc import Collection
from itertools import pairwise
from typing import Any

from pydantic import PositiveInt

from chromtui.figures import Figure, exact
from chromtui.formats.staircase import read_staircase
from chromtui.messages import Msg, join
from chromtui.metrology.statistics import largest_residual
from procedures.definition.characteristics import LINEARITY
from procedures.definition.context import Context
from procedures.definition.fields import Field, Readings, Values, quantity, stored, words
from procedures.definition.findings import InputRange
from procedures.definition.outcome import Judgement, Table
from procedures.definition.result import Characteristic, Formula, Working
from procedures.doubts.coincidences import nominal_copied
from procedures.steps.base import Measured
from procedures.steps.electrical.converter import input_top
from procedures.steps.reading.measurement import Measurement, Readable, Recording

_REFERENCE, _READING = (
    Msg("Voltmeter's readings"),
    Msg("Converter's means"),
)
_FORMULA = Formula("100·max|X − U|/Umax", "Q = (max abs(X_j - U_j)) / U_max dot 100")
# The staircase must reach this near to both ends of the range.
_ENDS = 0.1
# A bow is largest in the middle, so the middle cannot be stepped over.
_WIDEST_STEP = 0.55
# About what the bench takes to settle at a level and average it.
_LEVEL_S = 6


class Linearity(Measured):
    levels: PositiveInt = 11

    grounds = ("conditions", "converter")
    has_signal = False

    def characteristics(self) -> list[Characteristic]:
        return [LINEARITY]

    def fields(self, context: Context, values: Values) -> list[Field]:
        more: dict[str, Any] = {"sign": "any", "many": True, "example": "0; 0.25; 0.5; 0.75; 1"}
        return [quantity("reference", _REFERENCE, "V", **more), quantity("reading", _READING, "V", **more)]

    def recording(self, context: Context) -> Recording:
        top = input_top(context, self)
        levels = tuple(top * n / max(self.levels - 1, 1) for n in range(self.levels))
        return Recording(_LEVEL_S * self.levels, "staircase", levels)

    def options(self, context: Context) -> list[Field]:
        about = Msg("The file has a line for each level: the voltmeter's reading, then the converter's mean.")
        label = Msg("Unit, if the file gives none")
        return [words("unit", label, default="V", example="V", help=about)]

    def measure(self, context: Context, file: Readable, options: Readings) -> Measurement:
        pairs = read_staircase(file.text(), options["unit"])
        columns = ("; ".join(stored(value, "V") for value in column) for column in zip(*pairs, strict=True))
        return Measurement(dict(zip(("reference", "reading"), columns, strict=True)), {})

    def marks(self, out: Judgement) -> list[object]:
        return [out.values["reading"]]

    def judge(self, context: Context, out: Judgement) -> None:
        top = context.needed(self.id, InputRange).top
        reference, reading = out.values["reference"], out.values["reading"]
        if (
            max((b - a for a, b in pairwise(sorted(reference))), default=top) > _WIDEST_STEP * top
            or min(reference) > _ENDS * top
            or not 1 - _ENDS <= max(reference) / top <= 1 + _ENDS
        ):
            text = Msg(
                "The staircase must run from zero to {top}, the range entered, in steps of half of that at most."
            )
            out.problems.append(text(top=exact(top, "V")))
            return
        # A dead converter lies on a perfect straight line.
        if not 0.5 < (max(reading) - min(reading)) / (max(reference) - min(reference)) < 2:
            out.problems.append(Msg("The converter does not follow the voltmeter: check the wiring and the units."))
        out.doubts += nominal_copied(out.field_of("reading"), reading, reference)
        deviation = largest_residual(reference, reading)
        inputs = join("", ["100 · ", Figure(deviation, "V").scaled(), " / ", exact(top, "V")])
        working = Working(inputs, _FORMULA, lead=f"{_FORMULA.plain} = ")
        out.results.append(self.hold(context, LINEARITY, 100 * deviation / top, working=working))
        rows = [[exact(round(x, 7), "V", 8) for x in pair] for pair in zip(reference, reading, strict=True)]
        out.tables.append(Table(self.title, [_REFERENCE, _READING], rows))

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return ("reference", "reading") if out.tables else ()
