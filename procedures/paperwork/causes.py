"""The usual causes of a failed result, from service manuals. For the screen only: a protocol states no guesses."""

from chromtui.messages import Msg, Wording
from procedures.verdict.assessment import Assessment

_DOSE = Msg(
    "Scatter of area or height points to the injection or the sample: the syringe or valve, bubbles, a leaking "
    "septum, an evaporating solution."
)
_RETENTION = Msg(
    "Unsteady retention points to the flow or the temperature: a leak, the pump or regulator, the oven, "
    "too little settling."
)
_RESPONSE = Msg(
    "A weak response: check the solution's concentration, the dose, the split and the detector's settings; then "
    "look for a leak or a dirty detector. High noise also raises the detection limit."
)
_CHANGE = Msg(
    "A change of signal over time: a solution that has evaporated or aged, a worn septum, falling cylinder "
    "pressure, a change in the room."
)
_WIRING = Msg("Check the source and the meter first: their warm-up, ranges, wiring and earth.")
_CAUSES = {
    "noise": Msg(
        "Noise: whatever was changed last, loose connections, a dirty detector, a new cylinder or eluent. "
        "Spikes in every run are electrical."
    ),
    "drift": Msg("Drift: too little settling, an unconditioned column, a leaking septum, a changing room temperature."),
    "accuracy_error": Msg("An error of measurement: an old calibration, or the control sample's preparation."),
    **dict.fromkeys(("rsd_area", "rsd_height"), _DOSE),
    **dict.fromkeys(("rsd_retention", "change_retention"), _RETENTION),
    **dict.fromkeys(("detection_limit", "sensitivity"), _RESPONSE),
    **dict.fromkeys(("change_area", "change_height"), _CHANGE),
    **dict.fromkeys(("attenuator_error", "linearity", "height_error", "area_error", "retention_error"), _WIRING),
}


def usual_causes(assessment: Assessment) -> list[Wording]:
    """One sentence or two for each way in which the instrument failed."""
    failed = (outcome for outcome in assessment.outcomes if outcome.status == "failed")
    missed = (result.name for outcome in failed for result in outcome.results if result.passed is False)
    # A bare converter has no column or detector to blame.
    electrical = not assessment.context.detector.substances
    return list(dict.fromkeys(_WIRING if electrical else _CAUSES[name] for name in missed if name in _CAUSES))
