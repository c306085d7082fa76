"""The zero signal of a demonstration's instrument, by the procedure's own limits. It gets the ordinary analysis."""

import random

from chromtui.units import parse_quantity
from procedures.definition.context import Context
from procedures.definition.findings import InputRange

# Where nothing in the procedure tells, by the detector's unit.
_NOISE = {"V": 2e-5, "A": 5e-14, "AU": 3e-5, "RIU": 5e-9, "counts": 20}
_OTHER_NOISE = 0.005
# The one that has a bubble, under the fault `bad-injection`.
BAD_INJECTION = 3


def fault(context: Context) -> str | None:
    return context.demo.fault if context.demo else None


def dice(context: Context, step: str) -> random.Random:
    """A demonstration's scatter, the same each time that the step's form is drawn."""
    return random.Random(f"{step} {context.demo.seed if context.demo else 0}")


def limits_in_view(context: Context, step: str) -> dict[str, float]:
    """A step's own, with those of the steps that are computed from it and of the baselines that go with them."""
    computed = [later for kind in ("detection", "sensitivity") for later in context.resting_on(step, kind)]
    baselines = [name for name, each in context.plan.items() if each.kind == "baseline"]
    paired = [name for name in baselines if any(name in context.plan[later].sources for later in computed)]
    limits = context.limits(step)
    for other in () if step in baselines else (*(paired or baselines)[-1:], *computed):
        own = ("noise", "drift") if other in baselines else ("detection_limit", "sensitivity")
        limits |= {name: value for name, value in context.limits(other).items() if name in own}
    return limits


def sound_noise(context: Context, limits: dict[str, float]) -> float:
    unit, _, equivalents = context.signal
    if "noise" not in limits and (example := context.detector.examples.get("noise")) and unit == context.detector.unit:
        return 0.35 * parse_quantity(example, unit, equivalents)
    return 0.35 * limits.get("noise", _NOISE.get(unit, _OTHER_NOISE))


def zero_signal(context: Context, step: str, like: str) -> dict[str, float]:
    """The simulator's settings during `step`, for an instrument that meets the limits of the step `like`."""
    limits, converter = limits_in_view(context, like), context.found(step, InputRange)
    noise = sound_noise(context, limits)
    noisier = (6 if "noise" in limits else 15) if fault(context) == "noise" else 1
    return {
        "rate": converter.rate if converter else 5,
        "level": 0 if converter else 300 * noise,
        "noise": noise * noisier,
        "drift": limits.get("drift", noise) * (3 if fault(context) == "drift" else 0.25),
        "range": converter.top if converter else 1,
        "gain_error": -0.01 if fault(context) == "lost-sensitivity" else 1e-4,
    }
