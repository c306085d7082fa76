"""The injector's carry-over: what a blank shows of the standard that went before it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from chromtui.figures import Figure, exact, span
from chromtui.messages import Msg, UserError, join
from chromtui.metrology.qualification import carry_over
from procedures.definition import usual
from procedures.definition.context import Context, NotYet
from procedures.definition.fields import REQUIRED, Field, Readings, Values, quantity, stored
from procedures.definition.findings import Replicates, ZeroSignal
from procedures.definition.model import Seconds
from procedures.definition.outcome import Judgement
from procedures.definition.result import Characteristic, Working
from procedures.definition.source import Details
from procedures.doubts.odd_figures import standard_unlike_the_series
from procedures.doubts.peaks import odd_blank
from procedures.steps.base import Measured, Step
from procedures.steps.reading import picking
from procedures.steps.reading.measurement import Measurement, OpenedChannel, Readable, Recording, Unusable

_CARRY_OVER = Characteristic("carry_over", Msg("Carry-over"), "%", names_its_step=True)
# As far from the series' retention time as the control peak itself is followed.
_REACH = 0.1


class CarryOver(Measured):
    # A stronger standard than the series' goes before the blank, and its area is entered here.
    own_standard: bool = False
    # The usual length of one chromatogram.
    run: Seconds = 300

    grounds = ("conditions", "injections")
    reads = ("baseline",)
    faults = ("carry-over",)

    def needs(self) -> tuple[str, ...]:
        return ("injections",)

    def characteristics(self) -> list[Characteristic]:
        return [_CARRY_OVER]

    def _area(self, context: Context, key: str, label: Msg, **more: Any) -> Field:
        return quantity(key, label, *context.signal.units("area"), equivalents=context.signal.equivalents, **more)

    def _standard(self, context: Context) -> list[Field]:
        label = Msg("The standard's peak area")
        standard = self._area(context, "standard", label, example="21000", bounds=usual.bounds(context, "area"))
        return [standard] if self.own_standard else []

    def fields(self, context: Context, values: Values) -> list[Field]:
        about = Msg("Of the peak at the control substance's time. Enter 0 if there is none.")
        label = Msg("The blank's peak area")
        blank = self._area(context, "blank", label, sign="not-negative", example="0.4", help=about)
        return [*self._standard(context), blank]

    def _residue(self, context: Context) -> float:
        """The area in a demonstration's blank."""
        standard = context.means(self.id).get("area", 0) * (10 if self.own_standard else 1)
        return standard * self.allowed["carry_over"] / 100 * (3 if self.faulty(context) else 0.3)

    def sample(self, context: Context, field: Field) -> str:
        areas = {"blank": self._residue(context), "standard": 10 * context.means(self.id).get("area", 0)}
        if field.key in areas:
            return f"{areas[field.key] / field.parse(f'1 {field.unit}'):.5g}"
        return super().sample(context, field)

    def simulated(self, context: Context, step: Step, usual: Mapping[str, float]) -> Mapping[str, float]:
        if step is not self:
            return {}
        means = context.means(self.id)
        return {"retention": means.get("retention", 1), "width": means.get("width", 6), "area": self._residue(context)}

    def recording(self, context: Context) -> Recording:
        return Recording(max(self.run, (1 + 3 * _REACH) * context.means(self.id).get("retention", 0)))

    def options(self, context: Context) -> list[Field]:
        standard = [replace(one, optional=True) for one in self._standard(context)]
        if standard and context.demo:
            standard = [replace(standard[0], default=self.sample(context, standard[0]))]
        # The blank is read as the series was: a peak that points down would otherwise go unseen.
        series = context.found(self.id, Replicates)
        before = (
            next((row.injection.source.options for row in reversed(series.rows) if row.retained), {}) if series else {}
        )
        reading = (one for one in picking.peak_options(context.signal) if one.key != "peak")
        return [*standard, *(replace(one, default=before.get(one.key, one.default)) for one in reading)]

    def measure(self, context: Context, file: Readable, options: Readings) -> Measurement:
        opened, means = file.channel(context.signal, options), context.means(self.id)
        if "retention" not in means:
            text = Msg("The series has no retention times to find the peak by. Type the blank's area in.")
            raise Unusable(text)
        if self.own_standard and "standard" not in options:
            raise UserError(REQUIRED, "standard")
        at = means["retention"]
        reach = max(_REACH * at, means.get("width", 0))
        vendors = opened.channel.trace is None or options.get("figures") == "vendor"
        _check_blank(opened, vendors, at - reach, at + reach)
        peaks = opened.channel.peaks if vendors else picking.our_peaks(opened, options)
        near = [peak for peak in peaks if abs(peak.retention - at) <= reach]
        if any(peak.area is None for peak in near):
            raise Unusable(Msg("The file's table has no areas."))
        details: Details = {**opened.identity, "figures": "vendor" if vendors else "ours"}
        areas = {"blank": 0.0}
        # Of several, the largest: that can only count against the injector.
        if peak := max(near, key=lambda peak: abs(peak.area or 0), default=None):
            picking.refuse_spoilt(getattr(peak, "flags", ()))
            details["vendor" if vendors else "ours"] = picking.figures_of(peak)
            areas["blank"] = abs(peak.area or 0)
        if "standard" in options:
            areas["standard"] = options["standard"]
        return Measurement({key: stored(area, f"{context.signal.unit}·s") for key, area in areas.items()}, details)

    def judge(self, context: Context, out: Judgement) -> None:
        means, blank = context.means(self.id), out.values["blank"]
        if not (standard := out.values.get("standard", means.get("area"))):
            raise NotYet
        unit = f"{context.signal.unit}·s"
        whole = Figure(standard, unit, 5).scaled()
        working = join("", ["100·Sb/S = 100 · ", exact(blank, unit, 4).to(whole.unit), " / ", whole])
        out.results.append(self.hold(context, _CARRY_OVER, carry_over(blank, standard), working=Working(working)))
        if not blank:
            out.note(Msg("The blank shows no peak of the substance."))
        out.doubts += odd_blank("blank", blank, standard, self.allowed["carry_over"], self._area_of_noise(context))
        if "standard" in out.values and "area" in means:
            out.doubts += standard_unlike_the_series("standard", standard, means["area"], unit)

    def _area_of_noise(self, context: Context) -> float:
        """The area of a peak that is as high as the baseline's noise."""
        means, zero = context.means(self.id), context.found(self.id, ZeroSignal)
        width = means.get("width") or (means["area"] / means["height"] if {"area", "height"} <= means.keys() else 3)
        return zero.noise * width if zero else 0


def _check_blank(opened: OpenedChannel, vendors: bool, start: float, end: float) -> None:
    """Raises `Unusable` unless the file can show that there is no peak between these times."""
    trace = opened.channel.trace
    if trace is not None and not trace.time[0] <= start < end <= opened.whole_trace().time[-1]:
        raise Unusable(Msg("The record must run past the peak's time, {at}.", at=span(end + 1)))
    if vendors and not opened.channel.peaks:
        raise Unusable(Msg("The file has no table of peaks. If the blank has none, type 0 in."))
    if trace is not None and any(gap[0] < end and gap[1] > start for gap in trace.gaps):
        picking.refuse_spoilt(["gap"])
