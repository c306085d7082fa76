"""Second looks at a baseline: what its figures of noise and drift may hide. Each is None where it cannot be had."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Literal

import numpy as np

from chromtui.analysis.noise import DEFAULT_WINDOWS, NoiseMethod, measure_noise
from chromtui.analysis.peaks import find_peaks
from chromtui.analysis.pulses import MOST, WITHIN, Pulse
from chromtui.analysis.sampling import cell_means, quantile, time_step, windows
from chromtui.analysis.suitability import peak_free
from chromtui.messages import UserError
from chromtui.trace import Trace

_MINUTE = 60.0
_MOST_WINDOWS = 24


def noise_outside(
    trace: Trace, start: float, end: float, method: NoiseMethod, window: float | None = None, count_pulses: bool = False
) -> float | None:
    """The larger of the noises before `start` and after `end`, each of a minute or more."""
    parts = trace.between(-np.inf, start), trace.between(end, np.inf)
    long = (part for part in parts if part.duration >= _MINUTE)
    return max(_noises(long, method, window, count_pulses), default=None)


def working_noise(
    trace: Trace, method: NoiseMethod, window: float | None = None, negative: bool = False
) -> float | None:
    """The noise of a chromatogram's level, peak-free parts: the lower quartile over windows that hold no peak.

    That passes over tails and peaks too small to be found, and reads a little below a baseline's own figure.
    """
    if not (length := window or DEFAULT_WINDOWS.get(method)) or len(trace.time) < 3:
        return None
    bounds = np.array([(peak.start, peak.end) for peak in find_peaks(trace, negative)]).reshape(-1, 2).T
    first, stop = peak_free(len(trace.time), np.searchsorted(trace.time, bounds))
    free = zip(trace.time[first], trace.time[stop - 1], strict=True)
    starts = [at for begin, end in free for at in np.arange(begin, end - length, length)]
    parts = (trace.between(at, at + length) for at in starts[:: len(starts) // _MOST_WINDOWS + 1])
    noises = _noises(parts, method, length, True)
    return quantile(np.array(noises), 0.25) if len(noises) > 1 else None


def _noises(parts: Iterable[Trace], method: NoiseMethod, window: float | None, count_pulses: bool) -> list[float]:
    noises = []
    for part in parts:
        with suppress(UserError):
            noises.append(measure_noise(part, method, window, count_pulses).value)
    return noises


def pulse_pattern(pulses: Sequence[Pulse]) -> Literal["regular", "frequent"] | None:
    """Whether pulses that were set aside as single keep time to 3 %, or are one short of counting as noise."""
    times = np.sort([pulse.time for pulse in pulses])
    gaps = np.diff(times)
    if len(gaps) > 1 and np.mean(np.abs(gaps / quantile(gaps) - 1) < 0.03) > 0.6:
        return "regular"
    return "frequent" if (times[MOST - 1 :] - times[: max(len(times) - MOST + 1, 0)] <= WITHIN).any() else None


def hump(trace: Trace) -> float | None:
    """The largest departure, with its sign, of the one-minute means from their line. It needs five minutes."""
    if trace.duration < 5 * _MINUTE:
        return None
    firsts, stops = windows(trace.time, _MINUTE, _MINUTE, time_step(trace.time))
    time, means = (cell_means(values[: stops[-1]], firsts[stops > firsts]) for values in (trace.time, trace.signal))
    time, means = time - time.mean(), means - means.mean()
    rest = means - time * (time @ means) / max(time @ time, 1e-9)
    return float(rest[np.abs(rest).argmax()])
