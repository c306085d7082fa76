"""Noise and drift of the zero signal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from chromtui.figures import Figure, exact, span
from chromtui.messages import Msg, UserError
from procedures.definition import usual
from procedures.definition.characteristics import DRIFT, LABELS, NOISE
from procedures.definition.context import Context
from procedures.definition.fields import Bounds, Field, Readings, Values, peek, quantity, stored, yes_no
from procedures.definition.findings import Room, ZeroSignal
from procedures.definition.mistakes import Mistake
from procedures.definition.model import Seconds
from procedures.definition.outcome import Judgement
from procedures.definition.paper import Touch
from procedures.definition.quantities import symbol
from procedures.definition.result import Characteristic, Result
from procedures.definition.rows import width_of
from procedures.definition.section import Page, Section, titled_tables
from procedures.definition.source import Details, caveats
from procedures.doubts.baseline import hidden_in_the_record
from procedures.doubts.files import against_the_session
from procedures.doubts.slips import near_limit
from procedures.steps.base import Measured, Step
from procedures.steps.baseline import measuring
from procedures.steps.baseline.methods import (
    LEAST_LENGTH_S,
    LEAST_WIDTHS,
    METHODS,
    SCALED_SHIFT,
    DriftRule,
    NoiseRule,
    pulses_table,
    working,
)
from procedures.steps.demonstration import zero_signal
from procedures.steps.reading import readout
from procedures.steps.reading.file_options import file_fields
from procedures.steps.reading.measurement import Measurement, Readable, Recording, Unusable

if TYPE_CHECKING:
    from chromtui.trace import Trace

_NO_OSCILLATIONS = yes_no(
    "no_oscillations", Msg("No oscillations can be seen"), default="no", attested=True, steers=True
)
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
    noise: NoiseRule = NoiseRule.model_construct(method="peak-to-peak")
    drift: DriftRule | None = None
    # Readings may come from an amplifier or a chart recorder.
    analog: bool = False

    grounds = ("conditions", "settle")
    topic = "zero-signal"
    faults = ("noise", "drift")
    is_zero_signal = True

    def mistakes(self) -> Iterator[Mistake]:
        yield from super().mistakes()
        text = Msg("must last at least {least} and lie within the record's {duration}")
        duration = self.shortest or self.duration
        for key, rule in (("noise", self.noise), ("drift", self.drift)):
            if rule:
                room, least = duration - (rule.start or 0), LEAST_LENGTH_S[rule.method]
                if not least <= (rule.length or room) <= room:
                    yield Mistake(key, text(least=span(least), duration=span(duration)))

    def _period(self) -> float:
        """Within which the drift's largest shift is taken: an hour, or all of a shorter stretch."""
        assert self.drift
        return min(self.drift.length or (self.shortest or self.duration) - (self.drift.start or 0), 3600)

    def _is_scaled(self) -> bool:
        return bool(self.drift and self.drift.method == "largest-shift" and self._period() < 3600)

    def may_lack_limit(self, group: tuple[str, ...], steps: Sequence[Step]) -> bool:
        """Only a figure that a later step uses, or a noise that the file does not speak of."""
        later = steps[[step.id for step in steps].index(self.id) + 1 :]
        cited = any(f"{symbol(self.id)}.{group[0]}" in step.cites() for step in later)
        needed = any("baseline" in step.needs() for step in later)
        return cited or (group == ("noise",) and (needed or self._is_of_drift_alone()))

    def _is_of_drift_alone(self) -> bool:
        return bool(self.drift) and "noise" not in self.model_fields_set

    def _needs_noise(self, context: Context) -> bool:
        used = "noise" in context.cited_of(self.id) or any(self.id in each.sources for each in context.plan.values())
        return used or not self._is_of_drift_alone() or self._has_limit(context)

    def _has_limit(self, context: Context) -> bool:
        return "noise" in context.limits(self.id) or context.awaits_limits(self.id, ("noise",))

    def characteristics(self) -> list[Characteristic]:
        return [*([NOISE] if self.noise.judged else []), *([DRIFT] if self.drift else [])]

    def reveals(self, fault: str) -> bool:
        return fault == "noise" or (fault == "drift" and self.drift is not None)

    def bench(self, context: Context) -> dict[str, float]:
        return zero_signal(context, self.id, like=self.id)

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
            more |= {
                "bounds": self._bounds(context, name) if bounded else None,
                "help": SCALED_SHIFT if name == "drift" and self._is_scaled() else METHODS[method],
            }
            return quantity(name, LABELS[name], unit + per, shown + per, equivalents=equivalents, **more)

        fields = [*readout.fields(context, values), _NO_OSCILLATIONS] if self.analog else []
        if self.analog and peek(_NO_OSCILLATIONS, values):
            fields.append(quantity("full_scale", _FULL_SCALE, unit, shown, example="250", help=_OF_THE_SCALE))
        else:
            optional = not self._needs_noise(context)
            fields.append(figure("noise", self.noise.method, "", direct, example="0.02", optional=optional))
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
        trace, unit = opened.whole_trace(), context.signal.unit
        try:
            plan = self._noise_plan(context, options)
            noise, details = measuring.noise(trace, plan, context.limits(self.id).get("noise"))
            values = {"noise": stored(noise, unit)}
            if self.drift:
                drift, of_drift = measuring.drift(trace, self.drift, self._period())
                values["drift"], details = stored(drift, f"{unit}/h"), details | of_drift
        except UserError as error:
            raise Unusable(error) from None
        return Measurement(values, opened.identity | details)

    def _noise_plan(self, context: Context, options: Readings) -> measuring.NoisePlan:
        rule, window, needed = self.noise, None, self.shortest or self.duration
        if rule.method == "sigma":
            window = options.get("window") or self._peak_width(context)
            if not window:
                raise UserError(Msg("The peak's width is not known; give it as the window."))
            needed = LEAST_WIDTHS * window
        if "noise_from" in options:
            length = rule.length or window or needed
            rule = rule.model_copy(update={"start": options["noise_from"], "length": length})
            needed = max(needed, options["noise_from"] + length)
        return measuring.NoisePlan(rule, window, options.get("count_pulses", False), needed)

    def results_so_far(self, context: Context, trace: "Trace") -> list[Result]:
        window = self.recording(context).duration / 100 if self.noise.method == "sigma" else None
        noise, drift = measuring.so_far(trace, self.noise, window, self.drift)
        return [self.hold(context, each, x) for each, x in ((NOISE, noise), (DRIFT, drift)) if x is not None]

    def noise_of(self, trace: "Trace", peak_width: float | None, negative: bool) -> float | None:
        from chromtui.analysis.baseline_checks import working_noise

        return working_noise(trace, self.noise.method, peak_width if self.noise.method == "sigma" else None, negative)

    def judge(self, context: Context, out: Judgement) -> ZeroSignal | None:
        source, gain = out.facts.source, readout.of(out.values).gain
        out.notes += readout.notes(context, out.values)
        noise = self._noise(out, gain) if out.values.keys() & {"noise", "full_scale"} else None
        if noise is not None:
            out.results.append(self._noise_result(context, noise, source.details))
        if self.drift:
            drift = gain * out.values["drift"]
            of_drift = working(self.drift.method, source.details.get("drift"), self._is_scaled())
            # A drift may be near zero by chance, so a typed one is doubted only where a prefix would explain it.
            characteristic = replace(DRIFT, too_good=1000) if drift and not source.file else DRIFT
            out.results.append(self.hold(context, characteristic, drift, working=of_drift))
        self._check_window(context, out)
        if "noise_from" in source.options:
            out.note(Msg("The verifier chose the stretch for the noise."), printed=False)
        if source.details.get("pulses"):
            out.tables.append(pulses_table(source.details["pulses"], context))
        out.doubts += hidden_in_the_record(source, noise or 0, context.signal.unit, context.limits(self.id))
        room = context.found(self.id, Room)
        out.doubts += against_the_session(context, [source], room.at if room else None)
        out.warnings += caveats([source])
        return None if noise is None else ZeroSignal(noise)

    def _noise(self, out: Judgement, gain: float) -> float:
        values = out.values
        noise: float = gain * (values["noise"] if "noise" in values else 0.005 * values["full_scale"])
        if "full_scale" in values:
            out.note(Msg("No oscillations were seen, so the noise is 0.5 % of the scale."))
        if values.get("photomultiplier", 0) > 10:
            noise /= 0.1 * values["photomultiplier"]
            text = Msg("The noise is divided by 0.1 · {x} for the photomultiplier.")
            out.note(text(x=exact(values["photomultiplier"], "A/lm")))
        return noise

    def _noise_result(self, context: Context, noise: float, details: Details) -> Result:
        how = working(self.noise.method, details.get("noise"))
        if not self.noise.judged:
            return Result(replace(NOISE, unit=context.signal.unit), noise, working=how)
        # Where the file states what is usual, that has been checked instead.
        has_own_range = "noise" in context.detector.plausible and "noise" in context.detector.limits
        return self.hold(context, replace(NOISE, too_good=None) if has_own_range else NOISE, noise, working=how)

    def _check_window(self, context: Context, out: Judgement) -> None:
        window, width = out.facts.source.details.get("window"), self._peak_width(context)
        if not window or not width:
            return
        out.note(Msg("The noise window is {x}.", x=Figure(window, "s")))
        if not 0.8 <= window / width <= 1.25:
            text = Msg("The window must equal the peak's width, {x}. Work the noise out again.")
            out.problems.append(text(x=Figure(width, "s")))

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        section, source = super().section(context, out, page), out.facts.source
        departures = []
        if "noise_from" in source.options and (stretch := source.details.get("noise")):
            start, end = (Figure(round(edge / 60, 2), trim=True) for edge in stretch)
            departures.append(Msg("The verifier chose the stretch for the noise: minutes {a} to {b}.", a=start, b=end))
        pulses: frozenset[Touch] = frozenset(["pulses"] if source.details.get("pulses") else [])
        touches = section.touches | readout.touches(out.values) | pulses
        # No prescribed form has a place for the table of pulses.
        tables = titled_tables(self.title, out.tables)
        return replace(section, form=(), tables=tables, departures=departures, touches=touches)
