"""Peaks: found without any setting, or integrated between bounds that the operator gives."""

import math
from dataclasses import dataclass, replace

import numpy as np

from chromtui.analysis.baseline import Baseline, straight_baseline
from chromtui.analysis.bounds import Outliner
from chromtui.analysis.detection import find_bulges
from chromtui.analysis.dips import fill_dips
from chromtui.analysis.sampling import first_gap, quantile, resolution, time_step
from chromtui.analysis.shape import apex, area_under, calmed, crossings, is_clipped
from chromtui.messages import Msg, UserError
from chromtui.trace import Array, Trace

FLAG_NAMES = {
    "clipped": Msg("clipped", "срезан"),
    "fused": Msg("fused", "не разделён"),
    "truncated": Msg("truncated", "оборван"),
    "gap": Msg("gap", "разрыв"),
    "uncertain": Msg("area uncertain", "площадь ненадёжна"),
    "negative": Msg("negative", "отрицательный"),
}
# A longer record is searched in overlapping parts, which bounds the memory needed.
_PART, _OVERLAP = 1 << 20, 1 << 17


@dataclass(frozen=True)
class Peak:
    """Seconds and the trace's unit. Height and area are positive for a negative peak too; `width` is at half height."""

    retention: float
    height: float
    area: float
    width: float | None
    start: float
    end: float
    base_start: float
    base_end: float
    flags: tuple[str, ...] = ()
    # How far other reasonable baselines and bounds would move the area, in the area's unit.
    uncertainty: float = 0.0
    symmetry: float | None = None
    plates: float | None = None
    # From the peak before.
    resolution: float | None = None
    signal_to_noise: float | None = None


def find_peaks(trace: Trace, negative: bool = False) -> list[Peak]:
    """The peaks in order of time; with `negative`, those that point down instead."""
    peaks: list[Peak] = []
    for at in range(0, len(trace.time), _PART):
        part = slice(max(at - _OVERLAP, 0), at + _PART + _OVERLAP)
        own = trace.time[at : at + _PART + 1]
        piece = replace(trace, time=trace.time[part], signal=-trace.signal[part] if negative else trace.signal[part])
        peaks += [peak for peak in _search(piece) if own[0] <= peak.retention < own[-1]]
    return sorted(map(_turned, peaks) if negative else peaks, key=lambda peak: peak.retention)


def integrate(trace: Trace, start: float, end: float, negative: bool = False) -> Peak:
    """The peak above the straight line that joins the signal at `start` and at `end`."""
    part = trace.between(start, end)
    if len(part.time) < 3:
        raise UserError(Msg("the bounds hold fewer than three samples", "между границами меньше трёх отсчётов"))
    around = trace.between(start - part.duration, end + part.duration)
    around = replace(around, signal=-around.signal if negative else around.signal)
    first = int(np.searchsorted(around.time, part.time[0]))
    last = first + len(part.time) - 1
    # The level at a bound is a short mean, lest one noisy sample tilt the baseline.
    halves = (min(len(part.time) // 50, at, len(around.time) - 1 - at) for at in (first, last))
    before, after = (slice(at - half, at + half + 1) for at, half in zip((first, last), halves, strict=True))
    baseline = straight_baseline(around.time, around.signal, before, after)
    step = resolution(around.signal)
    peak = _measure(around, slice(first, last + 1), baseline, _scatter(around.signal, step), step)
    if peak is None:
        raise UserError(Msg("there is no peak between these bounds", "между этими границами нет пика"))
    return _turned(peak) if negative else peak


def _search(trace: Trace) -> list[Peak]:
    time, signal = trace.time, trace.signal
    if len(time) < 9 or not (extent := float(np.ptp(signal))):
        return []
    step = resolution(signal)
    sigma = _scatter(signal, step)
    signal = fill_dips(signal, sigma)
    grid, even, interval = time, signal, time_step(time)
    if np.ptp(np.diff(time)) > 1e-3 * interval:
        grid = np.linspace(time[0], time[-1], min(round(trace.duration / interval) + 1, 2 * len(time)))
        even = np.interp(grid, time, signal)
    # The last two terms are for computed signals, whose only noise is rounding.
    bulges = find_bulges(even, max(1.5 * step, 1e-6 * extent, 1e-12 * float(np.abs(signal).max())))
    peaks, left = [], replace(trace, signal=signal.copy())
    stretches = list(Outliner(grid, even, sigma).outline(bulges))
    for stretch in stretches:
        assert stretch.baseline
        first, last = np.searchsorted(time, grid[[stretch.first, stretch.last]] - interval / 2)
        part = slice(first, last + 1)
        peak = _measure(left, part, stretch.baseline, sigma, step) if last - first > 1 else None
        if peak and peak.height > max(6 * sigma, stretch.bulge.limit) and (peak.width or np.inf) > 1.2 * interval:
            flags = set(peak.flags) | ({"truncated"} if stretch.cut or _ends_high(peak, trace) else set())
            flags |= {"fused"} if stretch.bulge.shouldered and "clipped" not in flags else set()
            peaks.append(replace(peak, flags=tuple(flag for flag in FLAG_NAMES if flag in flags)))
        # A rider's area must not count again in the peak that carries it.
        if peak and stretch.rides:
            left.signal[first + 1 : last] = stretch.baseline(time[first + 1 : last])
    return peaks


def _ends_high(peak: Peak, trace: Trace) -> bool:
    """Whether the record's edge holds up one end of the baseline, which then hides that the peak goes on."""
    rise, near = (peak.base_end - peak.base_start) / peak.height, (peak.width or 0) / 2
    return bool(
        (rise > 0.01 and peak.end + near >= trace.time[-1]) or (rise < -0.01 and peak.start - near <= trace.time[0])
    )


def _scatter(signal: Array, step: float) -> float:
    """The standard deviation of the fast noise, from differences, which a smooth baseline does not reach."""

    def seen(lag: int, order: int) -> float:
        differences = np.diff(signal[::lag], order)
        return quantile(np.abs(differences), 0.3) / 0.3853 / math.sqrt(math.comb(2 * order, order))

    if len(signal) < 100:
        return max(seen(1, 2), 0.4 * step)
    # A detector's filter hides the noise between adjacent samples; crowded peaks feign it between distant ones.
    return max(seen(1, 4), min(seen(4, 4), 4 * seen(1, 2)), 0.4 * step)


def _measure(trace: Trace, part: slice, baseline: Baseline, sigma: float, step: float) -> Peak | None:
    time, signal = trace.time[part], trace.signal[part]
    base = baseline(time)
    above = signal - base
    area, calm = area_under(time, above), calmed(above)
    top = int(calm.argmax())
    if area <= 0 or calm[top] <= 0:
        return None
    retention, height = apex(time, above, calm, top, sigma)
    half = crossings(time, calm, top, height / 2)
    width = half[1] - half[0] if half else None
    start, end, flags = float(time[0]), float(time[-1]), []
    upper = calm > calm[top] / 2
    if is_clipped(time[upper], signal[upper], height, width or end - start, sigma, step):
        flags.append("clipped")
        height = float(calm[top])
    if max(calm[0], calm[-1]) > 0.01 * height + 4 * sigma:
        flags.append("fused")
    if first_gap(trace.between(start, end), max(5 * time_step(time), (width or 0) / 4)):
        flags.append("gap")
    return Peak(retention, height, area, width, start, end, float(base[0]), float(base[-1]), tuple(flags))


def _turned(peak: Peak) -> Peak:
    return replace(peak, base_start=-peak.base_start, base_end=-peak.base_end, flags=(*peak.flags, "negative"))
