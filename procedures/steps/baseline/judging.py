"""Noise and drift of the zero signal."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self

from pydantic import model_validator

from chromtui.figures import Figure, exact, span
from chromtui.messages import Msg, UserError
from procedures.definition import usual
from procedures.definition.context import Context
from procedures.definition.fields import Bounds, Field, Readings, Values, peek, quantity, stored, yes_no
from procedures.definition.findings import Room, ZeroSignal
from procedures.definition.model import Seconds, refusal
from procedures.definition.outcome import Judgement
from procedures.definition.result import LABELS, Result
from procedures.definition.source import Details
from procedures.doubts.baseline import check_record
from procedures.doubts.files import check_files
from procedures.doubts.magnitudes import near_limit
from procedures.doubts.peaks import width_of
from procedures.steps.base import Measured, Measurement, Readable, Recording, Unusable
from procedures.steps.baseline.methods import (
    LEAST_LENGTH_S,
    LEAST_WIDTHS,
    METHODS,
    DriftRule,
    NoiseRule,
    pulses_table,
    working,
)
from procedures.steps.reading import readout
from procedures.steps.reading.file_options import file_fields

if TYPE_CHECKING:
    from chromtui.trace import Trace

_NO_OSCILLATIONS = yes_no("no_oscillations", Msg("No oscillations can be seen"), default="no", attested=True)
_FULL_SCALE = Msg("Full scale of the meter")
_OF_THE_SCALE = Msg("The noise is taken as 0.5 % of it.")
_PHOTOMULTIPLIER = quantity(
    "photomultiplier",
    Msg("Photomultiplier's sensitivity"),
    "A/lm",
    optional=True,
    example="30",
    bounds=usual.GENERAL["photomultiplier"],
)
_NOISE_FROM = quantity(
    "noise_from",
    Msg("Take the noise from"),
    "s",
    "min",
    sign="not-negative",
    optional=True,
    example="5",
    help=Msg("To take the noise on another even stretch, give the minute where it begins. The protocol says so."),
)
_WINDOW = quantity("window", Msg("Peak's width, if not measured"), "s", optional=True, example="5")
_COUNT_PULSES = yes_no("count_pulses", Msg("Count single pulses as noise"), optional=True, default="no")


class Baseline(Measured):
    duration: Seconds
    # The shortest record that is accepted, where the document names no length.
    shortest: Seconds | None = None
    noise: NoiseRule
    drift: DriftRule | None = None
    # Readings may come from an amplifier or a chart recorder.
    analog: bool = False

    grounds = ("conditions", "settle")

    @model_validator(mode="after")
    def _can_be_measured(self) -> Self:
        text = Msg("must last at least {least} and lie within the record's {duration}")
        duration = self.shortest or self.duration
        for key, rule in (("noise", self.noise), ("drift", self.drift)):
            if rule:
                room, least = duration - (rule.start or 0), LEAST_LENGTH_S[rule.method]
                if not least <= (rule.length or room) <= room:
                    raise refusal(text(least=span(least), duration=span(duration)), key)
        return self

    def judges(self) -> list[tuple[str, ...]]:
        return [*([("noise",)] if self.noise.judged else []), *([("drift",)] if self.drift else [])]

    def read_kinds(self) -> tuple[str, ...]:
        return ("injections",) if self.noise.method == "sigma" else ()

    def _peak_width(self, context: Context) -> float | None:
        means = context.means(self.id)
        return means.get("width") or width_of(means)

    def _bounds(self, context: Context, name: str) -> Bounds | None:
        bounds, limit = usual.bounds(context, name), context.limits(self.id).get(name)
        return bounds._replace(expected=near_limit(limit)) if bounds and limit else bounds

    def fields(self, context: Context, values: Values) -> list[Field]:
        unit, shown, equivalents = readout.raw_signal(context, values.get("readout", ""))
        direct = values.get("readout", "digital") == "digital"

        def figure(name: str, method: str, per: str, bounded: bool, **more: Any) -> Field:
            more |= {"bounds": self._bounds(context, name) if bounded else None, "help": METHODS[method]}
            return quantity(name, LABELS[name], unit + per, shown + per, equivalents=equivalents, **more)

        fields = [*readout.fields(context, values), _NO_OSCILLATIONS] if self.analog else []
        if self.analog and peek(_NO_OSCILLATIONS, values):
            fields.append(quantity("full_scale", _FULL_SCALE, unit, shown, example="250", help=_OF_THE_SCALE))
        else:
            fields.append(figure("noise", self.noise.method, "", direct, example="0.02"))
        if self.drift:
            # A measured drift is as small as it happens to be.
            typed = not context.facts.of(self.id).source.file
            fields.append(figure("drift", self.drift.method, "/h", direct and typed, sign="any", example="-0.5"))
        return [
            *fields,
            *[_PHOTOMULTIPLIER] * ("amplifier.input" in values and context.header.get("detector") == "fpd"),
        ]

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        return readout.implied(values)

    def recording(self, context: Context) -> Recording:
        width = self._peak_width(context)
        return Recording(max(self.duration, (LEAST_WIDTHS + 1) * (width or 0)))

    def options(self, context: Context) -> list[Field]:
        return [*file_fields(context.signal), _NOISE_FROM, _WINDOW if self.noise.method == "sigma" else _COUNT_PULSES]

    def measure(self, context: Context, file: Readable, options: Readings) -> Measurement:
        opened = file.channel(context.signal, options)
        trace = opened.whole_trace()
        try:
            values, details = self._measure(context, trace, options)
        except UserError as error:
            raise Unusable(error) from None
        return Measurement(values, opened.identity | details)

    def _measure(self, context: Context, trace: "Trace", options: Readings) -> Measurement:
        from chromtui.analysis import baseline_checks
        from chromtui.analysis.drift import measure_drift
        from chromtui.analysis.noise import measure_noise

        window, rule = None, self.noise
        needed = self.shortest or self.duration
        if rule.method == "sigma":
            window = options.get("window") or self._peak_width(context)
            if not window:
                raise UserError(Msg("The peak's width is not known; give it as the window."))
            needed = LEAST_WIDTHS * window
        if "noise_from" in options:
            rule = rule.model_copy(update={"start": options["noise_from"], "length": rule.length or window or needed})
            needed = max(needed, options["noise_from"] + rule.length)
        # A run of 30 min ends a sample or two before 30:00.
        if trace.duration * (1 + 2 / max(len(trace.time) - 1, 1)) < needed:
            text = Msg("The record lasts {got}; {wanted} are needed.")
            raise UserError(text(got=span(trace.duration), wanted=span(needed)))

        how = rule.method, window, options.get("count_pulses", False)
        start, end = rule.of(trace)
        noise = measure_noise(trace.between(start, end), *how)
        # The other methods average pulses away and do not list them.
        pulses = noise.pulses
        if rule.method != "peak-to-peak":
            with suppress(UserError):
                pulses = measure_noise(trace.between(start, end), "peak-to-peak").pulses
        pattern = baseline_checks.pulse_pattern(pulses)
        # Real records have a few small pulses close together, which would not matter even if they were counted.
        tall = any(abs(each.height) > context.limits(self.id).get("noise", 2 * noise.value) for each in pulses)
        values = {"noise": stored(noise.value, context.signal.unit)}
        details: Details = {
            "noise": [float(edge - trace.time[0]) for edge in (start, end)],
            "band": [float(x) for x in noise.band] if noise.band else None,
            "pulses": [[float(pulse.time), float(pulse.length), float(pulse.height)] for pulse in noise.pulses],
            "window": window,
            "outside_noise": baseline_checks.noise_outside(trace, start, end, *how),
            "regular_pulses": pattern == "regular" or (pattern == "frequent" and tall),
        }
        if self.drift:
            stretch = self.drift.of(trace)
            values["drift"] = stored(
                measure_drift(trace.between(*stretch), self.drift.method), f"{context.signal.unit}/h"
            )
            details["drift"] = [float(edge - trace.time[0]) for edge in stretch]
            if self.drift.method != "largest-shift":
                details["hump"] = baseline_checks.hump(trace.between(*stretch))
        return Measurement(values, details)

    def judge(self, context: Context, out: Judgement) -> ZeroSignal:
        values, gain = out.values, readout.of(out.values).gain
        noise = gain * (values["noise"] if "noise" in values else 0.005 * values["full_scale"])
        out.notes += readout.notes(context, values)
        if "full_scale" in values:
            out.notes.append(Msg("No oscillations were seen, so the noise is 0.5 % of the scale."))
        if values.get("photomultiplier", 0) > 10:
            noise /= 0.1 * values["photomultiplier"]
            text = Msg("The noise is divided by 0.1 · {x} for the photomultiplier.")
            out.notes.append(text(x=exact(values["photomultiplier"], "A/lm")))
        details = out.facts.source.details
        of_noise = working(self.noise.method, details.get("noise"))
        if self.noise.judged:
            self.hold(context, out, "noise", noise, working=of_noise)
        else:
            out.results.append(Result("noise", noise, context.signal.unit, working=of_noise))
        if self.drift:
            of_drift = working(self.drift.method, details.get("drift"))
            self.hold(context, out, "drift", gain * values["drift"], working=of_drift)
        if (window := details.get("window")) and (width := self._peak_width(context)):
            out.notes.append(Msg("The noise window is {x}.", x=Figure(window, "s")))
            if not 0.8 <= window / width <= 1.25:
                text = Msg("The window must equal the peak's width, {x}. Work the noise out again.")
                out.problems.append(text(x=Figure(width, "s")))
        if "noise_from" in out.facts.source.options:
            out.notes.append(Msg("The verifier chose the stretch for the noise."))
        if details.get("pulses"):
            out.tables.append(pulses_table(details["pulses"], context))
        check_record(out, noise, context.signal.unit, context.limits(self.id))
        room = context.found(self.id, Room)
        check_files(context, out, [out.facts.source], room.at if room else None)
        return ZeroSignal(noise)
