"""The errors of retention times on a test chromatogram. МультиХром 4.3.2."""

from collections.abc import Iterator
from typing import Annotated

import pydantic

from chromtui.figures import Figure, exact, from_to, span
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.formulas import retention_error_limit
from chromtui.metrology.statistics import at_most, within
from procedures.definition.characteristics import RETENTION_ERROR
from procedures.definition.context import Context
from procedures.definition.fields import Field, Readings, Values
from procedures.definition.findings import InputRange
from procedures.definition.model import Hertz, Seconds
from procedures.definition.outcome import Judgement, Table
from procedures.definition.result import Formula, Working, worst
from procedures.doubts.coincidences import nominal_copied
from procedures.steps.electrical.converter import input_top
from procedures.steps.electrical.playback import PEAK, Playback, listed, per_peak
from procedures.steps.reading.measurement import Measurement, Readable, Recording

_FORMULA = Formula("T0 − T", "Delta T = T_0 - T")
_MEASURED = Msg("Measured times")
_HEADING = (
    Msg("Nominal, s"),
    Msg("Measured, s"),
    Msg("Error, s"),
    Msg("Limit, s"),
)


class RetentionErrors(Playback):
    rates: list[Hertz]
    longest: Seconds
    widths: tuple[Seconds, Seconds]
    # As a share of the range.
    least_height: pydantic.PositiveFloat
    # The chromatogram that the bench plays: each peak's time and width.
    peaks: Annotated[list[tuple[Seconds, Seconds]], pydantic.Field(min_length=2)]

    grounds = ("conditions", "converter")

    def nominal_fields(self, context: Context) -> list[Field]:
        times, widths = zip(*self.peaks, strict=True)
        return [
            per_peak("nominal", Msg("Nominal times"), "s", times, sign="not-negative"),
            per_peak("width", Msg("Widths at half height"), "s", widths),
        ]

    def can_fail(self, context: Context) -> bool:
        return True

    def fields(self, context: Context, values: Values) -> list[Field]:
        return [
            *self.nominal_fields(context),
            per_peak("measured", _MEASURED, "s", sign="not-negative"),
            per_peak("height", Msg("Heights"), "V", optional=True),
        ]

    def recording(self, context: Context) -> Recording:
        height = input_top(context, self) * (1 + self.least_height) / 2
        end = max(time + 6 * width for time, width in self.peaks)
        return Recording(end, "playback", peaks=tuple((time, height, width) for time, width in self.peaks), areas=False)

    def measure(self, context: Context, file: Readable, options: Readings) -> Measurement:
        found, details = self.tallest(context, file, options, len(options["nominal"]), ("retention", "height"))
        values = {key: listed(options[key], "s") for key in ("nominal", "width")}
        values |= {"measured": listed(found["retention"], "s"), "height": listed(found["height"], "V")}
        return Measurement(values, details)

    def _broken_rules(self, values: Readings, rate: float, top: float) -> Iterator[Wording]:
        if len(set(values["nominal"])) < 2:
            yield Msg("At least two peaks are needed.")
        if not any(within(rate, (each, each)) for each in self.rates):
            rates = join(" / ", (exact(each, "Hz") for each in self.rates))
            yield Msg("This test runs at {rates}.", rates=rates)
        if not at_most(max(values["nominal"]), self.longest):
            text = Msg("The chromatogram may last {time} at most.")
            yield text(time=span(self.longest))
        if not all(within(width, self.widths) for width in values["width"]):
            yield Msg("Peaks must be {x} wide.", x=from_to(self.widths, "s"))
        # The converter's own error may put the top a little above the range.
        if not all(within(height / top, (self.least_height, 1.01)) for height in values.get("height", ())):
            text = Msg("Peaks must be {a} to {b} tall.")
            yield text(a=Figure(self.least_height * top, "V"), b=exact(top, "V"))

    def judge(self, context: Context, out: Judgement) -> None:
        converter, values = context.needed(self.id, InputRange), out.values
        out.problems += self._broken_rules(values, converter.rate, converter.top)
        out.doubts += nominal_copied(out.field_of("measured"), values["measured"], values["nominal"])
        # Times count from the first peak, the reference.
        nominals, times = ([each - values[key][0] for each in values[key]] for key in ("nominal", "measured"))
        errors, rows = [], []
        for n, (nominal, time, width) in enumerate(zip(nominals, times, values["width"], strict=True), 1):
            limit = retention_error_limit(converter.rate, width)
            inputs = Msg("{nominal} − {t}; limit 0.2/F + 0.1·W", nominal=exact(nominal, "s"), t=exact(time, "s"))
            working = Working(inputs, _FORMULA, lead=f"{_FORMULA.plain} = ")
            errors.append(
                self.hold(context, RETENTION_ERROR, nominal - time, limit=limit, working=working, qualifier=PEAK(n=n))
            )
            rows.append([n, *(exact(round(x, 3), digits=8) for x in (nominal, time)), errors[-1].cell(), exact(limit)])
        out.results.append(worst(errors[1:] or errors))
        out.tables.append(Table(self.title, ["№", *_HEADING], rows))
        if "height" not in values:
            out.note(Msg("The verifier attests the peaks' heights."))
        self.note_integration(out)
