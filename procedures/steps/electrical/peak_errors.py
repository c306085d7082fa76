"""The errors of heights and areas on a test chromatogram. МультиХром 4.3.1."""

import math
from collections.abc import Collection

from pydantic import PositiveFloat, PositiveInt

from chromtui.figures import Figure, exact
from chromtui.messages import Counted, Msg, join
from chromtui.metrology import formulas
from chromtui.metrology.statistics import rsd
from procedures.definition.characteristics import PEAK_ERROR, RSD
from procedures.definition.context import Context
from procedures.definition.fields import Field, Readings, Values
from procedures.definition.findings import InputRange, ZeroSignal
from procedures.definition.model import Seconds
from procedures.definition.outcome import Judgement, Table
from procedures.definition.result import Formula, Result, Working, worst
from procedures.doubts.coincidences import nominal_copied
from procedures.steps.electrical.converter import input_top
from procedures.steps.electrical.playback import LIMIT, PEAK, Playback, listed, per_peak
from procedures.steps.reading.measurement import Measurement, Readable, Recording

_UNITS = {"height": "V", "area": "V·s"}
_FORMULA = Formula("100·(Y − Y0)/Y0", "Q = (Y - Y_0) / Y_0 dot 100")


class PeakErrors(Playback):
    count: PositiveInt = 10
    # The first peak as a share of the range, and each next one as a share of the one before.
    first: PositiveFloat
    ratio: PositiveFloat = 1
    width: Seconds = 5
    spacing: Seconds = 40
    # The scatter is reported too.
    rsd: bool = False

    grounds = ("conditions", "converter", "baseline")
    faults = ("lost-sensitivity",)

    def _heights(self, context: Context) -> list[float]:
        return [input_top(context, self) * self.first * self.ratio**n for n in range(self.count)]

    def nominal_fields(self, context: Context) -> list[Field]:
        heights = self._heights(context)
        areas = [height * self.width * formulas.GAUSSIAN_AREA for height in heights]
        return [
            per_peak("nominal_height", Msg("Nominal heights"), "V", heights),
            per_peak("nominal_area", Msg("Nominal areas"), "V·s", areas),
        ]

    def can_fail(self, context: Context) -> bool:
        return True

    def fields(self, context: Context, values: Values) -> list[Field]:
        return [
            *self.nominal_fields(context),
            per_peak("height", Msg("Measured heights"), "V"),
            per_peak("area", Msg("Measured areas"), "V·s"),
        ]

    def recording(self, context: Context) -> Recording:
        peaks = tuple((self.spacing * n, height, self.width) for n, height in enumerate(self._heights(context), 1))
        return Recording(self.spacing * (self.count + 1), "playback", peaks=peaks)

    def measure(self, context: Context, file: Readable, options: Readings) -> Measurement:
        found, details = self.tallest(context, file, options, len(options["nominal_height"]), tuple(_UNITS))
        values: dict[str, str] = {}
        for name, unit in _UNITS.items():
            values |= {f"nominal_{name}": listed(options[f"nominal_{name}"], unit), name: listed(found[name], unit)}
        return Measurement(values, details)

    def _is_this_test(self, heights: list[float], top: float) -> bool:
        """The limit widens as peaks shrink, so small ones could never fail."""
        # "0.9 V of the range" may mean volts or a share; equal peaks have no stated height.
        least = self.first * min(top, 1) * (0.8 if self.ratio < 1 else 0.2)
        falls = math.isclose(min(heights) / max(heights), self.ratio ** (self.count - 1), rel_tol=0.1)
        return falls and max(heights) >= least

    def marks(self, out: Judgement) -> list[object]:
        return [out.values[name] for name in _UNITS]

    def judge(self, context: Context, out: Judgement) -> None:
        zero, converter = context.needed(self.id, ZeroSignal), context.needed(self.id, InputRange)
        values, heights = out.values, out.values["nominal_height"]
        if len(heights) < self.count:
            out.problems.append(Counted("The test needs {n} peak.", "The test needs {n} peaks.", n=self.count))
        elif not self._is_this_test(heights, converter.top):
            text = Msg("The nominal heights are not those of this test.")
            out.problems.append(text)
        for field in (each for each in out.fields if each.key in _UNITS):
            out.doubts += nominal_copied(field, values[field.key], values[f"nominal_{field.key}"])
        limits = [formulas.peak_error_limit(zero.noise, height) for height in heights]
        errors = {name: self._errors(context, name, values, limits) for name in _UNITS}
        out.results += map(worst, errors.values())
        if self.rsd and len(heights) > 1:
            out.results += [Result(RSD[name], rsd(values[name])) for name in errors]

        heading = [Msg("h, V"), "δh, %", Msg("S, V·s"), "δS, %", join(", ", [LIMIT, "%"])]
        rows: list[list[object]] = []
        for n, limit in enumerate(limits):
            cells = (cell for name in _UNITS for cell in (Figure(values[name][n], digits=6), errors[name][n].cell()))
            rows.append([n + 1, *cells, Figure(limit)])
        out.tables.append(Table(self.title, ["№", *heading], rows))
        self.note_integration(out)

    def _errors(self, context: Context, name: str, values: Readings, limits: list[float]) -> list[Result]:
        results, unit = [], _UNITS[name]
        peaks = zip(values[name], values[f"nominal_{name}"], limits, strict=True)
        for number, (value, nominal, limit) in enumerate(peaks, 1):
            inputs = Msg(
                "Y = {y}; Y0 = {nominal}; limit 0.2 + 200·Δx/H", y=exact(value, unit), nominal=exact(nominal, unit)
            )
            error, working = formulas.relative_error(value, nominal), Working(inputs, _FORMULA)
            results.append(
                self.hold(context, PEAK_ERROR[name], error, limit=limit, working=working, qualifier=PEAK(n=number))
            )
        return results

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return tuple(_UNITS)
