"""Noise of the zero signal, by the three rules that the documents use."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from chromtui.analysis.pulses import Pulse, single_pulses
from chromtui.analysis.sampling import CONSTANT, Indices, cell_means, check_baseline, stacked, windows
from chromtui.figures import exact
from chromtui.messages import Msg, UserError
from chromtui.trace import Array, Trace

NoiseMethod = Literal["peak-to-peak", "astm", "sigma"]
DEFAULT_WINDOWS = {"peak-to-peak": 20.0, "astm": 60.0}
_NO_WINDOW = Msg("this method needs a window: the control peak's width at half height")


@dataclass(frozen=True)
class Noise:
    """`band` is the deciding (or a typical) window and its lower line, as t0, t1, low0, low1."""

    value: float
    pulses: tuple[Pulse, ...] = ()
    band: tuple[float, float, float, float] | None = None


def measure_noise(trace: Trace, method: NoiseMethod, window: float | None = None, count_pulses: bool = False) -> Noise:
    """`window` defaults to 20 s for peak-to-peak and 60 s for ASTM. Pulses are listed even when counted in."""
    if window is not None and window <= 0:
        raise UserError(Msg("the window must be longer than zero"))
    if method == "peak-to-peak":
        noise = _peak_to_peak(trace, window or DEFAULT_WINDOWS[method], count_pulses)
    elif method == "astm":
        noise = _astm(trace, window or DEFAULT_WINDOWS[method])
    elif window:
        noise = _sigma(trace, window)
    else:
        raise UserError(_NO_WINDOW)
    # What is left of a ruled line is rounding error, and would give a detection limit of zero.
    if not noise.value > 1e-12 * max(abs(trace.signal.min()), abs(trace.signal.max())):
        raise UserError(CONSTANT)
    return noise


def _windows(trace: Trace, length: float, shift: float, points: int) -> tuple[Indices, Indices]:
    step = check_baseline(trace, length)
    if length >= (points - 1) * step:
        firsts, stops = windows(trace.time, length, max(shift, step / 2), step)
        if (full := stops - firsts >= points).mean() > 0.5:
            return firsts[full], stops[full]
    text = Msg("a window of {length} holds fewer than {points} samples: record at a higher rate")
    raise UserError(text(length=exact(length, "s", 3), points=points))


def _band(trace: Trace, first: int, stop: int, slope: float, low: float) -> tuple[float, float, float, float]:
    start, end, level = float(trace.time[first]), float(trace.time[stop - 1]), float(trace.signal[first] + low)
    return start, end, level, level + float(slope) * (end - start)


def _peak_to_peak(trace: Trace, length: float, count_pulses: bool) -> Noise:
    """The largest, over windows moved by a tenth, of the narrowest band between two parallel lines."""
    firsts, stops = _windows(trace, length, length / 10, 5)
    stops = np.minimum(stops + 1, len(trace.time))
    stops -= trace.time[stops - 1] - trace.time[firsts] > length * (1 + 1e-6)
    pulses = single_pulses(trace)
    bridged = () if count_pulses else pulses
    slope, ceiling = _ceilings(trace, firsts, stops)
    for pulse in bridged:
        first, last = np.searchsorted(trace.time, [pulse.start, pulse.end])
        ceiling[np.searchsorted(stops, first) : np.searchsorted(firsts, last, "right")] = np.inf
    best, band, count = 0.0, None, 32
    waiting = np.argsort(-ceiling, kind="stable")
    # Any slope gives a band at least as wide as the narrowest, so most windows need no search.
    while len(waiting := waiting[ceiling[waiting] > best]):
        rows, waiting, count = np.sort(waiting[:count]), waiting[count:], 4 * count
        for time, signal, _ in stacked(trace, firsts[rows], stops[rows]):
            batch, rows = rows[: len(time)], rows[len(time) :]
            _bridge(trace, bridged, firsts[batch], time, signal)
            bound = np.ptp(signal - slope[batch, None] * time, axis=1)
            if len(group := np.flatnonzero(bound > best)):
                widths, slopes, lows = _narrowest(time[group], signal[group], slope[batch[group]], bound[group])
                if widths[at := widths.argmax()] > best:
                    row = batch[group[at]]
                    best, band = float(widths[at]), _band(trace, firsts[row], stops[row], slopes[at], lows[at])
    return Noise(best, pulses, band)


def _ceilings(trace: Trace, firsts: Indices, stops: Indices) -> tuple[Array, Array]:
    """Each window's rough slope, and a width that its band cannot exceed, from the extremes of its tenths."""
    edges = _tenths(firsts, stops)
    high, low = np.maximum.reduceat(trace.signal, edges), np.minimum.reduceat(trace.signal, edges)
    begin, end = trace.time[edges], trace.time[np.append(edges[1:], len(trace.time)) - 1]
    means, middle = cell_means(trace.signal, edges), (begin + end) / 2
    first, last = np.searchsorted(edges, firsts), np.searchsorted(edges, stops) - 1
    slope = (means[last] - means[first]) / np.maximum(middle[last] - middle[first], 1e-9)
    top, bottom = np.full(len(firsts), -np.inf), np.full(len(firsts), np.inf)
    for step in range(int((last - first).max()) + 1):
        cell = np.minimum(first + step, last)
        rise, slack = slope * (middle[cell] - middle[first]), np.abs(slope) * (end[cell] - begin[cell]) / 2
        top, bottom = np.maximum(top, high[cell] - rise + slack), np.minimum(bottom, low[cell] - rise - slack)
    return slope, top - bottom


def _tenths(firsts: Indices, stops: Indices) -> Indices:
    """Where the windows begin, and on at the same pace to the end of the last."""
    edges = np.concatenate([firsts, np.linspace(firsts[-1], stops[-1], 10, endpoint=False).astype(np.intp)])
    return np.asarray(edges[np.diff(edges, prepend=-1) > 0])


def _bridge(trace: Trace, pulses: tuple[Pulse, ...], firsts: Indices, time: Array, signal: Array) -> None:
    """Replace each pulse, in the stacked windows, by the straight line between its feet."""
    starts = trace.time[firsts]
    for pulse in pulses:
        if len(rows := np.flatnonzero((starts < pulse.end) & (starts + time[:, -1] > pulse.start))):
            feet, clock = [pulse.start, pulse.end], time[rows] + starts[rows, None]
            line = np.interp(clock, feet, trace.signal[np.searchsorted(trace.time, feet)])
            within = (clock > pulse.start) & (clock < pulse.end)
            signal[rows] = np.where(within, line - trace.signal[firsts[rows], None], signal[rows])


def _narrowest(time: Array, signal: Array, slope: Array, bound: Array) -> tuple[Array, Array, Array]:
    """Width, slope and lower intercept of each row's narrowest band. The width is convex in the slope: bisect."""
    reach = 2 * bound / time[:, -1]
    for _ in range(22):
        rest = signal - slope[:, None] * time
        reach = reach / 2
        slope = slope + np.where(rest.argmax(1) > rest.argmin(1), reach, -reach)
    rest = signal - slope[:, None] * time
    return np.ptp(rest, axis=1), slope, rest.min(1)


def _astm(trace: Trace, length: float) -> Noise:
    """The mean, over cycles that overlap by a tenth, of max minus min about each cycle's least-squares line."""
    firsts, stops = _windows(trace, length, 0.9 * length, 7)
    parts = []
    for time, signal, real in stacked(trace, firsts, stops):
        centred = (time - time.mean(1, where=real, keepdims=True)) * real
        slope = (centred * signal).sum(1) / (centred * centred).sum(1)
        rest = signal - slope[:, None] * time
        parts.append([np.ptp(rest, axis=1), slope, rest.min(1)])
    swings, slopes, lows = np.concatenate(parts, axis=1)
    at = np.abs(swings - swings.mean()).argmin()
    return Noise(float(swings.mean()), (), _band(trace, firsts[at], stops[at], slopes[at], lows[at]))


def _sigma(trace: Trace, length: float) -> Noise:
    """The median, over consecutive windows, of 1.96 standard deviations."""
    firsts, stops = _windows(trace, length, length, 3)
    if len(firsts) == 1 and len(trace.time) - stops[0] == 1:
        stops += 1
    parts = [[y.std(1, ddof=1, where=real), y.mean(1, where=real)] for _, y, real in stacked(trace, firsts, stops)]
    deviations, means = np.concatenate(parts, axis=1)
    middle = float(np.median(deviations))
    at = np.abs(deviations - middle).argmin()
    return Noise(1.96 * middle, (), _band(trace, firsts[at], stops[at], 0.0, means[at] - 0.98 * middle))
