"""What a baseline's figures of noise and drift may hide."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median

from chromtui.figures import Figure
from chromtui.messages import Msg
from procedures.definition.doubt import Doubt
from procedures.definition.outcome import Row
from procedures.definition.result import Result
from procedures.definition.source import Source
from procedures.doubts.code import Code

# Two stretches of one sound baseline differ by up to 1.5 times.
_WORSE = 2
# A working chromatogram may be noisier than the zero signal: it is doubted at this, or where the limit is at stake.
_MUCH_WORSE = 4
_HUMP_OVER_NOISE = 3
# A hump is doubted over an hour's drift, or over this many limits of noise.
_WANDER = 8
# Longer and taller than this, a pulse is a peak.
_PULSE_S, _PULSE_OVER_NOISE = 3, 300

NOISE_OUTSIDE = Code(
    "noise-outside",
    f"Outside the stretch that was used, the noise is {_WORSE} times as large. Unless the verifier chose the stretch, "
    "it must also be over the limit.",
)
WORKING_NOISE = Code(
    "working-noise",
    f"The injections' chromatograms are {_MUCH_WORSE} times as noisy as the zero signal, or {_WORSE} times where that "
    "would fail the detection limit.",
)
PULSES = Code("pulses", "The pulses that were set aside as single ones come regularly or often.")
NOT_A_BASELINE = Code(
    "not-a-baseline", f"A pulse is over {_PULSE_S} s long and {_PULSE_OVER_NOISE} times the noise, like a peak."
)
HUMP = Code("hump", "The baseline strays far from its slope, which neither the noise nor the drift shows.")


def _size(value: float, unit: str) -> Figure:
    return Figure(abs(value), unit).scaled()


def hidden_in_the_record(source: Source, noise: float, unit: str, limits: Mapping[str, float]) -> Iterator[Doubt]:
    yield from _noise_outside(source, noise, unit, limits.get("noise", 0))
    if source.details.get("regular_pulses"):
        text = Msg(
            "The pulses that were set aside as single ones come regularly or often. Pulses that repeat are noise."
        )
        yield PULSES.doubt(text)
    if drift_limit := limits.get("drift"):
        harmless = min(drift_limit, _WANDER * limits.get("noise", drift_limit))
        yield from _hump(source, max(harmless, _HUMP_OVER_NOISE * noise), unit)
    yield from _peak_among_pulses(source, noise, unit)


def _noise_outside(source: Source, noise: float, unit: str, limit: float) -> Iterator[Doubt]:
    outside = source.details.get("outside_noise") or 0
    chosen = "noise_from" in source.options
    if outside > _WORSE * noise and (chosen or outside > limit):
        text = Msg("Outside the noise's stretch the record swings by {outside}, against {noise} within it.")
        yield NOISE_OUTSIDE.doubt(text(outside=_size(outside, unit), noise=_size(noise, unit)))


def _hump(source: Source, harmless: float, unit: str) -> Iterator[Doubt]:
    if abs(hump := source.details.get("hump") or 0) > harmless:
        text = Msg("The baseline strays {hump} from its slope, which neither the noise nor the drift shows.")
        yield HUMP.doubt(text(hump=_size(hump, unit)))


def _peak_among_pulses(source: Source, noise: float, unit: str) -> Iterator[Doubt]:
    text = Msg("The “pulse” at {time} is {height} tall and {length} long. Is this a record with nothing injected?")
    for time, length, height in source.details.get("pulses", ()):
        if length > _PULSE_S and abs(height) > _PULSE_OVER_NOISE * noise:
            said = text(time=Figure(time / 60, "min"), height=_size(height, unit), length=Figure(length, "s", 2))
            yield NOT_A_BASELINE.doubt(said)
            return


def noisier_at_work(rows: Sequence[Row], noise: float, unit: str, detection_limit: Result) -> Iterator[Doubt]:
    """МП-820-2025 10.1.4 takes the detection limit's noise from a level part of a working chromatogram."""
    noises = [each for row in rows if row.retained and (each := row.injection.source.details.get("working_noise"))]
    ratio = median(noises or [0]) / noise
    if ratio > _MUCH_WORSE or (ratio > _WORSE and ratio * detection_limit.share > 1):
        text = Msg(
            "The injections' chromatograms have a noise of {working}, and {noise} was taken from the zero signal."
        )
        yield WORKING_NOISE.doubt(text(working=_size(ratio * noise, unit), noise=_size(noise, unit)))
