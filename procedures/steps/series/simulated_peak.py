"""The control peak of a demonstration's instrument."""

from chromtui.metrology.formulas import GAUSSIAN_AREA, detection_limit, sensitivity
from procedures.definition import usual
from procedures.definition.characteristics import CHANGE, RSD
from procedures.definition.context import Context
from procedures.definition.findings import Mixture, Replicates
from procedures.steps.base import Series
from procedures.steps.demonstration import BAD_INJECTION, fault, limits_in_view, sound_noise
from procedures.steps.series import detection

_WIDTH_S = 6.0


def _area(context: Context, limits: dict[str, float], series: Replicates) -> float:
    """One that puts the detection limit, or the sensitivity, well inside its limit."""
    mass, noise = detection.mass(context, series) if series.mixture else 0, sound_noise(context, limits)
    if mass and "sensitivity" in limits:
        return 3 * limits["sensitivity"] / sensitivity(1, mass)
    if mass and "detection_limit" in limits:
        return detection_limit(noise, mass, 0.4 * limits["detection_limit"], detection.carrier_flow(context, series))
    area, bounds = 50_000 * noise * _WIDTH_S * GAUSSIAN_AREA, usual.bounds(context, "area")
    return min(max(area, 3 * bounds.usual[0]), bounds.usual[1] / 3) if bounds else area


def peak(context: Context, step: Series, mixture: Mixture | None) -> dict[str, float]:
    first_id = (step.is_later and context.source(step.id, "injections")) or step.id
    first = context.findings[first_id]
    assert isinstance(first, Replicates)
    later_series = context.resting_on(first_id, "stability")
    limits = limits_in_view(context, first_id)
    for later in later_series:
        limits |= {each.name: x for each in CHANGE.values() if (x := context.limits(later).get(each.name))}

    def tightest(*parameters: str) -> float:
        return min(limits.get(table[name].name, 100) for table in (RSD, CHANGE) for name in parameters)

    area = _area(context, limits, first)
    if mixture and first.mixture:
        area *= mixture.concentration / first.mixture.concentration
    # Where there is no second series to show the loss, the first one must.
    if fault(context) == "lost-sensitivity" and (step.is_later or not later_series):
        area *= 0.85 if step.is_later else 0.2
    scattered, retention = fault(context) == "scatter", step.simulated_retention()
    has_bubble = fault(context) == "bad-injection" and not step.is_later and not context.facts.of(step.id).injections
    return {
        "retention": retention,
        "width": min(_WIDTH_S, retention / 15),
        "area": area,
        "area_rsd": 15 if scattered else min(0.5, tightest("area", "height") / 4),
        "retention_rsd": 3 * limits.get("rsd_retention", 0.5) if scattered else min(0.08, tightest("retention") / 4),
        "bad_injection": BAD_INJECTION if has_bubble else 0,
    }
