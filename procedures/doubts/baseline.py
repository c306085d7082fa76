"""What a baseline's figures of noise and drift may hide."""

from collections.abc import Mapping, Sequence
from statistics import median

from chromtui.figures import Figure
from chromtui.messages import Msg
from procedures.definition.outcome import Judgement, Row
from procedures.definition.result import Result

# Two stretches of one sound baseline differ by up to 1.5 times.
_WORSE = 2
# A working chromatogram may be noisier than the zero signal: it is doubted at this, or where the limit is at stake.
_MUCH_WORSE = 4
_HUMP_OVER_NOISE = 3
# A hump is doubted over an hour's drift, or over this many limits of noise.
_WANDER = 8
# Longer and taller than this, a pulse is a peak.
_PULSE_S, _PULSE_OVER_NOISE = 3, 300


def check_record(out: Judgement, noise: float, unit: str, limits: Mapping[str, float]) -> None:
    details, limit = out.facts.source.details, limits.get("noise")

    def shown(value: float) -> Figure:
        return Figure(abs(value), unit).scaled()

    chosen = "noise_from" in out.facts.source.options
    if (outside := details.get("outside_noise")) and outside > max(_WORSE * noise, 0 if chosen else limit or 0):
        text = Msg("Outside the noise's stretch the record swings by {outside}, against {noise} within it.")
        out.doubt("noise-outside", text(outside=shown(outside), noise=shown(noise)))
    if details.get("regular_pulses"):
        text = Msg(
            "The pulses that were set aside as single ones come regularly or often. Pulses that repeat are noise."
        )
        out.doubt("pulses", text)
    hump, drift = details.get("hump"), limits.get("drift")
    if hump and drift and abs(hump) > max(min(drift, _WANDER * (limit or drift)), _HUMP_OVER_NOISE * noise):
        text = Msg("The baseline strays {hump} from its slope, which neither the noise nor the drift shows.")
        out.doubt("hump", text(hump=shown(hump)))
    for time, length, height in details.get("pulses", ()):
        if length > _PULSE_S and abs(height) > _PULSE_OVER_NOISE * noise:
            text = Msg(
                "The “pulse” at {time} is {height} tall and {length} long. Is this a record with nothing injected?"
            )(time=Figure(time / 60, "min"), height=shown(height), length=Figure(length, "s", 2))
            out.doubt("not-a-baseline", text)
            break


def check_working(out: Judgement, rows: Sequence[Row], noise: float, unit: str, result: Result) -> None:
    """МП-820-2025 10.1.4 takes the detection limit's noise from a level part of a working chromatogram."""
    noises = [each for row in rows if row.retained and (each := row.injection.source.details.get("working_noise"))]
    ratio = median(noises or [0]) / noise
    if ratio > _MUCH_WORSE or (ratio > _WORSE and ratio * result.share > 1):
        text = Msg(
            "The injections' chromatograms have a noise of {working}, and {noise} was taken from the zero signal."
        )
        working, taken = (Figure(value, unit).scaled() for value in (ratio * noise, noise))
        out.doubt("working-noise", text(working=working, noise=taken))
