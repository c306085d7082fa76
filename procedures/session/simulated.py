"""What a demonstration's instrument is like, by the procedure's own limits. Its signal gets the ordinary analysis."""

from chromtui.metrology.formulas import GAUSSIAN_AREA, detection_limit, sensitivity
from chromtui.units import parse_quantity
from procedures.definition import usual
from procedures.definition.context import Context
from procedures.definition.findings import InputRange, Replicates
from procedures.steps.base import Step
from procedures.steps.procedure_file.procedure import Procedure
from procedures.steps.qualification.general import General
from procedures.steps.series import detection
from procedures.steps.series.common import Series

BAD_INJECTION = 3
_WIDTH_S = 6.0
# Where nothing in the procedure tells, by the detector's unit.
_NOISE = {"V": 2e-5, "A": 5e-14, "AU": 3e-5, "RIU": 5e-9, "counts": 20}
_OTHER_NOISE = 0.005


def retention(step: Series) -> float:
    return 0.65 * step.run


def _limits(context: Context, step: str) -> dict[str, float]:
    """A step's own, with those of the steps that are computed from it and of the baselines that go with them."""
    computed = [later for kind in ("detection", "sensitivity") for later in context.resting_on(step, kind)]
    baselines = [name for name, each in context.plan.items() if each.kind == "baseline"]
    paired = [name for name in baselines if any(name in context.plan[later].sources for later in computed)]
    limits = context.limits(step)
    for other in () if step in baselines else (*(paired or baselines)[-1:], *computed):
        own = ("noise", "drift") if other in baselines else ("detection_limit", "sensitivity")
        limits |= {name: value for name, value in context.limits(other).items() if name in own}
    return limits


def _noise(context: Context, limits: dict[str, float]) -> float:
    unit, _, equivalents = context.signal
    if "noise" not in limits and (example := context.detector.examples.get("noise")) and unit == context.detector.unit:
        return 0.35 * parse_quantity(example, unit, equivalents)
    return 0.35 * limits.get("noise", _NOISE.get(unit, _OTHER_NOISE))


def _area(context: Context, limits: dict[str, float], series: Replicates) -> float:
    """One that puts the detection limit, or the sensitivity, well inside its limit."""
    mass, noise = detection.mass(context, series), _noise(context, limits)
    if "sensitivity" in limits:
        return 3 * limits["sensitivity"] / sensitivity(1, mass)
    if "detection_limit" in limits:
        return detection_limit(noise, mass, 0.4 * limits["detection_limit"], detection.carrier_flow(context, series))
    area, bounds = 50_000 * noise * _WIDTH_S * GAUSSIAN_AREA, usual.bounds(context, "area")
    return min(max(area, 3 * bounds.usual[0]), bounds.usual[1] / 3) if bounds else area


def _peak(context: Context, step: Series, first_id: str, fault: str | None) -> dict[str, float]:
    first, mixture = context.findings[first_id], step.mixture(context)
    assert isinstance(first, Replicates) and first.mixture and mixture
    later, seconds = first_id != step.id, context.resting_on(first_id, "stability")
    limits = _limits(context, first_id)
    for second in seconds:
        limits |= {name: value for name, value in context.limits(second).items() if name.startswith("change_")}

    def tightest(*names: str) -> float:
        return min(limits.get(f"{figure}_{name}", 100) for figure in ("rsd", "change") for name in names)

    area = _area(context, limits, first) * mixture.concentration / first.mixture.concentration
    # Where there is no second series to show the loss, the first one must.
    if fault == "lost-sensitivity" and (later or not seconds):
        area *= 0.85 if later else 0.2
    scattered = fault == "scatter"
    return {
        "retention": retention(step),
        "width": min(_WIDTH_S, retention(step) / 15),
        "area": area,
        "area_rsd": 15 if scattered else min(0.5, tightest("area", "height") / 4),
        "retention_rsd": 3 * limits.get("rsd_retention", 0.5) if scattered else min(0.08, tightest("retention") / 4),
        "bad_injection": BAD_INJECTION
        if fault == "bad-injection" and not later and not context.facts.of(step.id).injections
        else 0,
    }


def simulated(procedure: Procedure, context: Context, step: Step, fault: str | None) -> dict[str, float]:
    """The simulator's settings during a step."""
    series = [each for each in context.plan[step.id].sources if context.plan[each].kind == "injections"]
    # A second series and a blank are run on the instrument as it was for the first.
    first = series[0] if series and step.kind != "baseline" else step.id
    limits, converter = _limits(context, first), context.found(step.id, InputRange)
    noise = _noise(context, limits)
    settings = {
        "rate": converter.rate if converter else 5,
        "level": 0 if converter else 300 * noise,
        "noise": noise * ((6 if "noise" in limits else 15) if fault == "noise" else 1),
        "drift": limits.get("drift", noise) * (3 if fault == "drift" else 0.25),
        "range": converter.top if converter else 1,
        "gain_error": -0.01 if fault == "lost-sensitivity" else 1e-4,
    }
    if isinstance(step, Series):
        settings |= _peak(context, step, first if step.kind == "stability" else step.id, fault)
    for other in procedure.steps:
        resting = isinstance(step, Series) and other.id in context.resting_on(first, other.kind)
        if isinstance(other, General) and (other is step or resting):
            settings |= other.simulated(context, step, settings)
    if width := settings.get("width"):
        settings["rate"] = max(settings["rate"], round(12 / width))
    return settings
