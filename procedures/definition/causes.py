"""The usual causes of a failed result, from service manuals. For the screen only: a protocol states no guesses."""

from chromtui.messages import Msg

DOSE = Msg(
    "Scatter of area or height points to the injection or the sample: the syringe or valve, bubbles, a leaking "
    "septum, an evaporating solution."
)
RETENTION = Msg(
    "Unsteady retention points to the flow or the temperature: a leak, the pump or regulator, the oven, "
    "too little settling."
)
RESPONSE = Msg(
    "A weak response: check the solution's concentration, the dose, the split and the detector's settings; then "
    "look for a leak or a dirty detector. High noise also raises the detection limit."
)
CHANGE = Msg(
    "A change of signal over time: a solution that has evaporated or aged, a worn septum, falling cylinder "
    "pressure, a change in the room."
)
WIRING = Msg("Check the source and the meter first: their warm-up, ranges, wiring and earth.")
NOISE = Msg(
    "Noise: whatever was changed last, loose connections, a dirty detector, a new cylinder or eluent. "
    "Spikes in every run are electrical."
)
DRIFT = Msg("Drift: too little settling, an unconditioned column, a leaking septum, a changing room temperature.")
CALIBRATION = Msg("An error of measurement: an old calibration, or the control sample's preparation.")
