"""Noise and drift from a record of the zero signal."""

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from chromtui.figures import span
from chromtui.messages import Msg, UserError
from procedures.definition.source import Details
from procedures.steps.baseline.methods import DriftRule, NoiseRule, Stretch

if TYPE_CHECKING:
    from chromtui.trace import Trace

# While a recording goes on, a stretch that has only begun gives way to all that there is.
_LEAST_STRETCH_S = 120


class NoisePlan(NamedTuple):
    rule: NoiseRule
    window: float | None
    count_pulses: bool
    # The seconds that the record must last.
    needed: float


def noise(trace: "Trace", plan: NoisePlan, limit: float | None) -> tuple[float, Details]:
    from chromtui.analysis import baseline_checks
    from chromtui.analysis.noise import measure_noise

    # A run of 30 min ends a sample or two before 30:00.
    if trace.duration * (1 + 2 / max(len(trace.time) - 1, 1)) < plan.needed:
        text = Msg("The record lasts {got}; {wanted} are needed.")
        raise UserError(text(got=span(trace.duration), wanted=span(plan.needed)))
    how = plan.rule.method, plan.window, plan.count_pulses
    start, end = plan.rule.of(trace)
    found = measure_noise(trace.between(start, end), *how)
    # The other methods average pulses away and do not list them.
    pulses = found.pulses
    if plan.rule.method != "peak-to-peak":
        with suppress(UserError):
            pulses = measure_noise(trace.between(start, end), "peak-to-peak").pulses
    pattern = baseline_checks.pulse_pattern(pulses)
    # Real records have a few small pulses close together, which would not matter even if they were counted.
    tall = any(abs(each.height) > (limit or 2 * found.value) for each in pulses)
    return found.value, {
        "noise": [float(edge - trace.time[0]) for edge in (start, end)],
        "band": [float(x) for x in found.band] if found.band else None,
        "pulses": [[float(pulse.time), float(pulse.length), float(pulse.height)] for pulse in found.pulses],
        "window": plan.window,
        "outside_noise": baseline_checks.noise_outside(trace, start, end, *how),
        "regular_pulses": pattern == "regular" or (pattern == "frequent" and tall),
    }


def drift(trace: "Trace", rule: DriftRule, period: float) -> tuple[float, Details]:
    from chromtui.analysis import baseline_checks
    from chromtui.analysis.drift import measure_drift

    stretch = rule.of(trace)
    value = measure_drift(trace.between(*stretch), rule.method, period)
    details: Details = {"drift": [float(edge - trace.time[0]) for edge in stretch]}
    if rule.method != "largest-shift":
        details["hump"] = baseline_checks.hump(trace.between(*stretch))
    return value, details


def so_far(
    trace: "Trace", of_noise: NoiseRule, window: float | None, of_drift: DriftRule | None
) -> tuple[float | None, float | None]:
    """The noise and the drift, by the document's own methods on what there is of their stretches."""
    from chromtui.analysis.drift import measure_drift
    from chromtui.analysis.noise import measure_noise

    def part(rule: Stretch) -> "Trace":
        start, end = rule.of(trace)
        return trace.between(start, end) if trace.time[-1] - start > _LEAST_STRETCH_S else trace

    noise_now = None
    with suppress(UserError):
        noise_now = measure_noise(part(of_noise), of_noise.method, window).value
    # A method that needs the whole hour gives way to the slope until then.
    for rule in (of_drift, of_drift.model_copy(update={"method": "slope"})) if of_drift else ():
        with suppress(UserError):
            return noise_now, measure_drift(part(rule), rule.method)
    return noise_now, None
