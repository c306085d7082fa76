"""The characteristics that the verification documents judge, with their words on the screens and on paper."""

from typing import Any

from chromtui.messages import Msg
from procedures.definition import causes
from procedures.definition.model import DETECTOR_LIMITS
from procedures.definition.result import Characteristic, Side, Term

# Noise, scatter and what follows from them are never near zero, so a hundredth of the limit is more likely a slip.
NEVER_ZERO = 100


def _named(name: str, short: Msg, unit: str, on_paper: Msg | None = None, **more: Any) -> Characteristic:
    return Characteristic(name, Term(name, short, on_paper), unit, of_detector=name in DETECTOR_LIMITS, **more)


def _rsd(parameter: str, short: Msg, on_paper: Msg, cause: Msg) -> Characteristic:
    return _named(f"rsd_{parameter}", short, "%", on_paper, optional=True, too_good=NEVER_ZERO, cause=cause)


def _change(parameter: str, short: Msg, on_paper: Msg, cause: Msg) -> Characteristic:
    return _named(f"change_{parameter}", short, "%", on_paper, side="either", optional=True, cause=cause)


def _electrical(name: str, short: Msg, unit: str, on_paper: Msg, side: Side = "either") -> Characteristic:
    return _named(name, short, unit, on_paper, side=side, cause=causes.WIRING)


CONCENTRATION = _named("concentration", Msg("Concentration"), "g/cm3", digits=4, on_screen="mg/dm3")
SOLUTION_ERROR = _named("solution_error", Msg("Error of preparation"), "%", of_instrument=False)
SOLUTION_UNCERTAINTY = _named(
    "solution_uncertainty", Msg("Expanded uncertainty, k = 2"), "%", Msg("Expanded uncertainty, k = 2", "term on paper")
)
# The units of these three are the detector's, and `Step.hold` puts them in.
NOISE = _named(
    "noise", Msg("Noise"), "", Msg("Noise of the zero signal"), too_good=NEVER_ZERO, steady=True, cause=causes.NOISE
)
DRIFT = _named("drift", Msg("Drift"), "", Msg("Drift of the zero signal"), side="either", cause=causes.DRIFT)
_OF_RESPONSE: dict[str, Any] = {
    "too_good": NEVER_ZERO,
    "steady": True,
    "names_its_step": True,
    "cause": causes.RESPONSE,
}
DETECTION_LIMIT = _named("detection_limit", Msg("Detection limit"), "", reads_on=True, **_OF_RESPONSE)
SENSITIVITY = _named("sensitivity", Msg("Sensitivity"), "mV·s/g", side="at-least", **_OF_RESPONSE)
RSD = {
    "retention": _rsd(
        "retention", Msg("RSD of retention time"), Msg("RSD of retention time", "term on paper"), causes.RETENTION
    ),
    "height": _rsd("height", Msg("RSD of height"), Msg("RSD of peak height"), causes.DOSE),
    "area": _rsd("area", Msg("RSD of area"), Msg("RSD of peak area"), causes.DOSE),
}
CHANGE = {
    "retention": _change(
        "retention", Msg("Change of retention time"), Msg("Change of retention time", "term on paper"), causes.RETENTION
    ),
    "height": _change("height", Msg("Change of height"), Msg("Change of peak height"), causes.CHANGE),
    "area": _change("area", Msg("Change of area"), Msg("Change of peak area"), causes.CHANGE),
}
ACCURACY_ERROR = _named(
    "accuracy_error",
    Msg("Error of measurement"),
    "",
    Msg("Error of measurement", "term on paper"),
    side="either",
    cause=causes.CALIBRATION,
)
ATTENUATOR_ERROR = _electrical(
    "attenuator_error", Msg("Attenuator error"), "%", Msg("Error of the attenuation factor", "term on paper")
)
LINEARITY = _electrical("linearity", Msg("Linearity error"), "%", Msg("Linearity error, of the range"), "at-most")
PEAK_ERROR = {
    "height": _electrical("height_error", Msg("Error of height"), "%", Msg("Relative error of peak height")),
    "area": _electrical("area_error", Msg("Error of area"), "%", Msg("Relative error of peak area")),
}
RETENTION_ERROR = _electrical(
    "retention_error", Msg("Error of retention time"), "s", Msg("Absolute error of retention time")
)

STANDARD = {
    each.name: each
    for each in (
        *(CONCENTRATION, SOLUTION_ERROR, SOLUTION_UNCERTAINTY, NOISE, DRIFT, DETECTION_LIMIT, SENSITIVITY),
        *(*RSD.values(), *CHANGE.values(), ACCURACY_ERROR),
        *(ATTENUATOR_ERROR, LINEARITY, *PEAK_ERROR.values(), RETENTION_ERROR),
    )
}
LABELS = {name: each.label for name, each in STANDARD.items()}
